package grammar

import (
	"errors"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/alecthomas/participle/v2"

	"epic/internal/dsl/source"
)

// This file words the error for a statement that the parser refused. The parser knows only where it stopped, so the
// tokens around that place are compared with the slips that people make, to offer a fix.

// usage shows how a kind of statement is written.
func usage(kind Kind, first token) string {
	if first.Type == keywordToken && first.Value == "for" {
		return "a loop reads: for i in 1..n: dS[i]/dt = …"
	}
	return [...]string{
		Equation:  "a statement reads: dS/dt = -beta*S*I, or beta = 0.4; a comment starts with #",
		Flow:      "a flow reads: S -> I : beta*S*I",
		Assume:    "an assumption reads: assume 0 <= eta < 1, or assume x real",
		Infected:  "list the compartments: infected E, I",
		Infection: "list the terms: infection beta*S*I",
		When:      "an event reads: when I > 50: beta = beta/3, S = S - 10",
		Every:     "an event reads: every 7: D = D + 100",
		Point:     "a point reads: point E0: S = N, I = 0",
		Claim: "a claim reads: claim at E0 given R0 < 1 with values: stable; " +
			"the colon stands only after at, without, given or with values",
	}[kind]
}

// explainStatement knows the forms of statement that people bring from other languages and from paper.
func explainStatement(err error, tokens []token, kind Kind) *source.Diagnostic {
	fix := usage(kind, tokens[0])
	if known, ok := errors.AsType[*source.Diagnostic](err); ok {
		return known
	}
	// starts reports whether the statement begins with these tokens, where "" stands for any.
	starts := func(values ...string) bool {
		matches := func(t token, value string) bool { return value == "" || t.Value == value }
		return len(tokens) >= len(values) && slices.EqualFunc(tokens[:len(values)], values, matches)
	}
	hasColon := outerIndex(tokens, ":") >= 0
	hasContext := starts("claim", "") && isContextWord(tokens[1])
	switch {
	case starts("", "<", "-"), kind == Equation && starts("", ":"):
		return tokens[1].errorf(`a value is given with "="`).WithFix("write %s = …", tokens[0].short())
	case starts("d", "/", "dt", ""):
		return tokens[0].errorf("the compartment belongs in the numerator").WithFix("write d%s/dt", tokens[3].short())
	case starts("d", "", "/", "dt"):
		return tokens[0].errorf("a rate is written without a space").WithFix("write d%s/dt", tokens[1].short())
	case starts("", "'", "'"):
		return tokens[2].errorf("only first derivatives can be given").
			WithFix("give %s' a name and an equation of its own", tokens[0].short())
	case kind == Claim && hasContext && !hasColon:
		return tokens[1].errorf(`a colon is missing after the part that starts with "%s"`, tokens[1].Value).
			WithFix("%s", fix)
	case kind == Flow && !hasColon:
		return tokens[outerIndex(tokens, "->")].errorf("this flow needs a colon and then its rate").WithFix("%s", fix)
	case kind == Equation && outerIndex(tokens, "=") < 0 && !starts("/", "/"):
		return tokens[0].errorf(`this is no equation, flow or value: it has no "=" or "->"`).WithFix("%s", fix)
	}
	return explain(err, tokens, fix)
}

// explain says why the parser stopped, from the token at which it did and the one before. fix is offered if
// nothing better is known.
func explain(err error, tokens []token, fix string) *source.Diagnostic {
	if known, ok := errors.AsType[*source.Diagnostic](err); ok {
		return known
	}
	i := len(tokens)
	if stop, ok := errors.AsType[participle.Error](err); ok && stop.Position().Line > 0 {
		i = slices.IndexFunc(tokens, func(t token) bool { return t.Pos == stop.Position() && t.end >= 0 })
	}
	switch {
	case i <= 0:
		return tokens[0].errorf("nothing can start with %q", tokens[0].short()).WithFix("%s", fix)
	case i == len(tokens):
		return explainEnd(tokens[i-1], fix)
	}
	if d := explainNumber(tokens, i); d != nil {
		return d
	}
	before, t := tokens[i-1], tokens[i]
	followsPower := i >= 3 && tokens[i-2].is("^")
	if followsPower && t.is("(") && isFunctionName(tokens[i-3].Value) {
		return tokens[i-2].errorf("the power of a function stands after its brackets").
			WithFix("write %s(…)^%s", tokens[i-3].Value, before.short())
	}
	if d := explainClaim(tokens, i); d != nil {
		return d
	}
	areOperands := endsOperand(before) && startsOperand(&t.Token) && !isBinary(t)
	switch {
	case t.is("/") && before.is("/"):
		return before.errorf("a comment starts with #").WithFix("write # in place of //")
	case t.is(";"):
		return t.errorf("a semicolon cannot stand inside these brackets").WithFix("write a matrix as [1, 2; 3, 4]")
	case t.is(",") && i+1 == len(tokens):
		return t.errorf("nothing follows this comma").WithFix("remove it")
	case t.is(",") && fix == usage(Equation, token{}):
		return t.errorf("a comma cannot stand here").
			WithFix("put each statement on its own line, or separate them with ;")
	case isBinary(before) || before.opens() || before.is(","):
		return t.errorf("a number or a name is missing between %q and %q", before.Value, t.short())
	case areOperands && !lacksPunctuation(tokens, i):
		return explainGap(before, t)
	}
	return t.errorf("%q cannot stand here", t.short()).WithFix("%s", fix)
}

// explainClaim recognises, at token i, the notations of a hand derivation that claims lack. Else it returns nil.
func explainClaim(tokens []token, i int) *source.Diagnostic {
	if tokens[0].Value != "claim" {
		return nil
	}
	before, t := tokens[i-1], tokens[i]
	followsPowerOfD := i >= 3 && tokens[i-3].isWord("d") && tokens[i-2].is("^")
	switch {
	case t.is("'") && before.is("'"), followsPowerOfD:
		return t.errorf("this is no way to write a second derivative here").WithFix("write diff(I, t, 2)")
	case t.isWord("if"):
		return t.errorf(`"if" cannot join two conditions`).
			WithFix(`write "iff" for "exactly when", or suppose the condition: claim given R0 < 1: stable`)
	case t.isWord("roots"):
		return before.errorf("a list holds only the eigenvalues themselves").
			WithFix("claim the polynomial: charpoly(z) = (z + mu)*(z^2 + a1*z + a2)")
	case t.is(">") && before.is("="):
		return before.errorf(`a claim has no sign for "implies"`).
			WithFix("write what is supposed first: claim given R0 < 1: …")
	}
	return nil
}

// explainEnd explains a statement that stops after the token last, where more was due.
func explainEnd(last token, fix string) *source.Diagnostic {
	if isBinary(last) || last.isAny(",", ":") {
		return last.errorf("nothing follows this %q", last.Value)
	}
	end := position(last.Pos)
	end.Column += utf8.RuneCountInString(last.Value)
	return source.Errorf(end, "this ends too soon").WithFix("%s", fix)
}

// lacksPunctuation reports whether token i is more likely to lack a colon or comma before it than a *.
func lacksPunctuation(tokens []token, i int) bool {
	first := tokens[0]
	if first.Type != keywordToken || first.Value == "claim" || first.Value == "infection" {
		return false
	}
	if first.Value == "assume" {
		return i == 2
	}
	return outerIndex(tokens, ":") < 0
}

// explainGap explains two operands with nothing between them.
func explainGap(before, t token) *source.Diagnostic {
	d := t.errorf("an operator is missing between %q and %q", before.short(), t.short())
	isLetterForTimes := t.Value == "x" && !before.touches(t) || isTimesTen(t.Value)
	switch {
	case t.is("[") || before.Type == numberToken && t.Type == numberToken:
		return d.WithFix("write * to multiply, or a comma between the items of a list")
	case before.Type == nameToken && isFunctionName(before.Value):
		return d.WithFix("write %s(%s)", before.Value, t.short())
	case before.closes() || t.opens():
		return d.WithFix("write * between them to multiply")
	case before.Type == numberToken && isLetterForTimes:
		return d.WithFix("write * to multiply, or a number such as 2e-3")
	case before.Type == numberToken && !before.touches(t):
		return d.WithFix("write %s*%s to multiply; put a unit or a remark after #", before.short(), t.short())
	}
	return d.WithFix("write %s*%s", before.short(), t.short())
}

// isTimesTen recognises the name that the scanner finds in 2.5x10-5.
func isTimesTen(name string) bool { return strings.HasPrefix(strings.ToLower(name), "x10") }

// explainNumber recognises a decimal comma or a separator of thousands at or just before token i.
func explainNumber(tokens []token, i int) *source.Diagnostic {
	for _, comma := range []int{i, i - 1, i - 2} {
		if comma < 1 || comma+1 >= len(tokens) || !tokens[comma].is(",") {
			continue
		}
		whole, part := tokens[comma-1], tokens[comma+1]
		isTight := whole.touches(tokens[comma]) && tokens[comma].touches(part)
		if whole.Type != numberToken || part.Type != numberToken || !isTight {
			continue
		}
		d := tokens[comma].errorf("a number cannot hold a comma")
		if comma+3 < len(tokens) && tokens[comma+2].is(",") && tokens[comma+3].Type == numberToken {
			return d.WithFix("write thousands without a separator, and a list as [1, 2, 3]")
		}
		if digits, _, _ := strings.Cut(part.Value, "."); len(digits) == 3 && whole.Value != "0" {
			return d.WithFix("write %s.%s for a decimal, and thousands without a separator", whole.short(), digits)
		}
		return d.WithFix("write %s.%s", whole.short(), part.short())
	}
	before, t := tokens[i-1], tokens[i]
	group := strings.TrimPrefix(t.Value, "_") // as in 1 000 and 1_000
	if before.Type == numberToken && len(group) >= 3 && strings.Trim(group[:3], "0123456789") == "" {
		return t.errorf("a number cannot hold a separator of thousands").
			WithFix("write its digits together, or as in 1e6")
	}
	return nil
}
