package grammar

import (
	"errors"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/alecthomas/participle/v2"

	"epic/ast"
	"epic/internal/dsl/source"
)

func (t token) errorf(format string, args ...any) *source.Diagnostic {
	return source.Errorf(place(t.Pos), format, args...)
}

// short returns the token's text, cut to a length that suits a message.
func (t token) short() string {
	if runes := []rune(t.Value); len(runes) > 40 {
		return string(runes[:40]) + "…"
	}
	return t.Value
}

// screen finds the faults that need no grammar: stray characters, blanks and unmatched brackets.
func screen(tokens []token) *source.Diagnostic {
	var open []token
	for i, t := range tokens {
		switch {
		case t.Type == strayToken:
			return explainStray(tokens, i)
		case t.is("{") && i > 0 && tokens[i-1].Type == nameToken && tokens[i-1].touches(t):
			return t.errorf("the character %q has no meaning here", t.Value).WithFix("group with ( ), and write a subscript as in beta_h")
		case t.is("∂") && i == 0:
			return t.errorf("the character %q has no meaning here", t.Value).WithFix("write a rate as dS/dt")
		case t.is("?"):
			return t.errorf("this blank is not filled in yet").WithFix("write your answer in place of the ?")
		case t.opens():
			if open = append(open, t); len(open) > MaxNesting {
				return t.errorf("this expression is nested deeper than the limit of %d levels", MaxNesting)
			}
		case t.closes() && len(open) == 0:
			return t.errorf("this %s closes no bracket", t.Value).WithFix("remove it, or open the bracket where it should start")
		case t.closes():
			last := open[len(open)-1]
			if open = open[:len(open)-1]; closer(last) != t.Value {
				return t.errorf("the %s at line %d, column %d is closed by %s", last.Value, last.Pos.Line, last.Pos.Column, t.Value).
					WithFix("close it with %s", closer(last))
			}
		}
	}
	if len(open) > 0 {
		last := open[len(open)-1]
		return last.errorf("this %s is never closed", last.Value).WithFix("add %s where the bracket should end", closer(last))
	}
	return nil
}

func closer(opening token) string {
	return map[string]string{"(": ")", "[": "]", "{": "}"}[opening.Value]
}

func explainStray(tokens []token, i int) *source.Diagnostic {
	t := tokens[i]
	if !utf8.ValidString(t.Value) {
		return t.errorf("the byte 0x%X is not UTF-8 text; the file may be in an old code page, or not be text at all", t.Value).
			WithFix("save the file as UTF-8")
	}
	d := t.errorf("the character %q has no meaning here", t.Value)
	switch t.Value {
	case "%":
		d.Fix = "start a comment with #; write 5% as 0.05, and a remainder as mod(a, b)"
	case "\\":
		d.Fix = `write a name such as \beta without the backslash; a line goes on if it ends with an operator`
	case "|":
		d.Fix = `write abs(x) or det(M) for |x| or |M|, and join conditions with "or"`
	case "&":
		d.Fix = `join conditions with "and"`
	case "!":
		d.Fix = `write "not" before a condition, or != between numbers`
	case "√":
		d.Fix = "write sqrt(x)"
	case "∑":
		d.Fix = "write sum(i in 1..n: …)"
	case "∓":
		d.Fix = "write -(±…) for the other sign"
	case "⇒", "⟹":
		d.Fix = "write what is supposed first: claim given R0 < 1: …"
	case "\x1b":
		d.Fix = "remove the colour codes, which come with text copied from a terminal"
	case "∅":
		d.Fix = "leave that side of the flow empty"
	case ".":
		d.Fix = "remove it; a name may hold _ but no full stop"
		if i+2 < len(tokens) && tokens[i+2].is("(") && tokens[i+1].Type == nameToken {
			d.Fix = "write a function before its argument, as in det(J)"
		}
	case `"`, "“", "”", "$", "`":
		d.Fix = "remove it"
	}
	return d
}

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
		Claim:     "a claim reads: claim at E0 given R0 < 1 with values: stable; the colon stands only after at, without, given or with values",
	}[kind]
}

// explainStatement knows the habits that people bring from other languages and from paper.
func explainStatement(err error, tokens []token, kind Kind) *source.Diagnostic {
	fix := usage(kind, tokens[0])
	var known *source.Diagnostic
	if errors.As(err, &known) {
		return known
	}
	starts := func(values ...string) bool {
		return len(tokens) >= len(values) && slices.EqualFunc(tokens[:len(values)], values, func(t token, v string) bool {
			return v == "" || t.Value == v
		})
	}
	switch {
	case starts("", "<", "-"), kind == Equation && starts("", ":"):
		return tokens[1].errorf(`a value is given with "="`).WithFix("write %s = …", tokens[0].short())
	case starts("d", "/", "dt", ""):
		return tokens[0].errorf("the compartment belongs in the numerator").WithFix("write d%s/dt", tokens[3].short())
	case starts("d", "", "/", "dt"):
		return tokens[0].errorf("a rate is written without a space").WithFix("write d%s/dt", tokens[1].short())
	case starts("", "'", "'"):
		return tokens[2].errorf("only first derivatives can be given").WithFix("give %s' a name and an equation of its own", tokens[0].short())
	case kind == Claim && outerIndex(tokens, ":") < 0 && (starts("claim", "at") || starts("claim", "given") || starts("claim", "with") || starts("claim", "without")):
		return tokens[1].errorf(`a colon is missing after the part that starts with "%s"`, tokens[1].Value).WithFix("%s", fix)
	case kind == Flow && outerIndex(tokens, ":") < 0:
		return tokens[outerIndex(tokens, "->")].errorf("this flow needs a colon and then its rate").WithFix("%s", fix)
	case kind == Equation && outerIndex(tokens, "=") < 0 && !starts("/", "/"):
		return tokens[0].errorf(`this is no equation, flow or value: it has no "=" or "->"`).WithFix("%s", fix)
	}
	return explain(err, tokens, fix)
}

// explain says why the parser stopped, from the token at which it did and the one before.
func explain(err error, tokens []token, fix string) *source.Diagnostic {
	var known *source.Diagnostic
	if errors.As(err, &known) {
		return known
	}
	i := len(tokens)
	if stop := participle.Error(nil); errors.As(err, &stop) && stop.Position().Line > 0 {
		i = slices.IndexFunc(tokens, func(t token) bool { return t.Pos == stop.Position() && t.end >= 0 })
	}
	switch {
	case i <= 0:
		return tokens[0].errorf("nothing can start with %q", tokens[0].short()).WithFix("%s", fix)
	case i == len(tokens):
		return explainEnd(tokens[i-1], fix)
	}
	before, t := tokens[i-1], tokens[i]
	if d := explainNumber(tokens, i); d != nil {
		return d
	}
	switch {
	case t.is("(") && i >= 3 && tokens[i-2].is("^") && isFunctionName(tokens[i-3].Value):
		return tokens[i-2].errorf("the power of a function stands after its brackets").WithFix("write %s(…)^%s", tokens[i-3].Value, before.short())
	case tokens[0].Value == "claim" && (t.is("'") && before.is("'") || i >= 3 && tokens[i-3].isWord("d") && tokens[i-2].is("^")):
		return t.errorf("this is no way to write a second derivative here").WithFix("write diff(I, t, 2)")
	case tokens[0].Value == "claim" && t.isWord("if"):
		return t.errorf(`"if" cannot join two conditions`).WithFix(`write "iff" for "exactly when", or suppose the condition: claim given R0 < 1: stable`)
	case tokens[0].Value == "claim" && t.isWord("roots"):
		return before.errorf("a list holds only the eigenvalues themselves").WithFix("claim the polynomial: charpoly(z) = (z + mu)*(z^2 + a1*z + a2)")
	case t.is("/") && before.is("/"):
		return before.errorf("a comment starts with #").WithFix("write # in place of //")
	case t.is(";"):
		return t.errorf("a semicolon cannot stand inside these brackets").WithFix("write a matrix as [1, 2; 3, 4]")
	case t.is(">") && before.is("=") && tokens[0].Value == "claim":
		return before.errorf("a claim has no sign for \"implies\"").WithFix("write what is supposed first: claim given R0 < 1: …")
	case t.is(",") && i+1 == len(tokens):
		return t.errorf("nothing follows this comma").WithFix("remove it")
	case t.is(",") && fix == usage(Equation, token{}):
		return t.errorf("a comma cannot stand here").WithFix("put each statement on its own line, or separate them with ;")
	case isBinary(before) || before.opens() || before.is(","):
		return t.errorf("a number or a name is missing between %q and %q", before.Value, t.short())
	case endsOperand(before) && startsOperand(&t.Token) && !isBinary(t) && !isHeading(tokens, i):
		return explainGap(before, t)
	}
	return t.errorf("%q cannot stand here", t.short()).WithFix("%s", fix)
}

func explainEnd(last token, fix string) *source.Diagnostic {
	if isBinary(last) || last.is(",") || last.is(":") {
		return last.errorf("nothing follows this %q", last.Value)
	}
	pos := ast.Pos{File: last.Pos.Filename, Line: last.Pos.Line, Column: last.Pos.Column + utf8.RuneCountInString(last.Value)}
	return source.Errorf(pos, "this ends too soon").WithFix("%s", fix)
}

// isHeading reports whether token i is more likely to lack a colon or comma before it than a *.
func isHeading(tokens []token, i int) bool {
	first := tokens[0]
	if first.Type != keywordToken || first.Value == "claim" || first.Value == "infection" {
		return false
	}
	if first.Value == "assume" {
		return i == 2
	}
	return outerIndex(tokens, ":") < 0
}

// explainGap is about two operands with nothing between them.
func explainGap(before, t token) *source.Diagnostic {
	d := t.errorf("an operator is missing between %q and %q", before.short(), t.short())
	switch {
	case t.is("[") || before.Type == numberToken && t.Type == numberToken:
		return d.WithFix("write * to multiply, or a comma between the items of a list")
	case before.Type == nameToken && isFunctionName(before.Value):
		return d.WithFix("write %s(%s)", before.Value, t.short())
	case before.closes() || t.opens():
		return d.WithFix("write * between them to multiply")
	case before.Type == numberToken && (t.Value == "x" && !before.touches(t) || isTimesTen(t.Value)):
		return d.WithFix("write * to multiply, or a number such as 2e-3")
	case before.Type == numberToken && !before.touches(t):
		return d.WithFix("write %s*%s to multiply; put a unit or a remark after #", before.short(), t.short())
	}
	return d.WithFix("write %s*%s", before.short(), t.short())
}

// isTimesTen recognises the name that the scanner finds in 2.5x10-5.
func isTimesTen(name string) bool { return strings.HasPrefix(strings.ToLower(name), "x10") }

func isFunctionName(name string) bool {
	_, ok := Function(name)
	return ok
}

// Function returns the built-in function that has the given name.
func Function(name string) (ast.Op, bool) {
	if name == "log" {
		return ast.OpLn, true
	}
	for op := ast.OpExp; op.IsFunction(); op++ {
		if op.String() == name {
			return op, true
		}
	}
	return 0, false
}

// explainNumber recognises a decimal comma or a separator of thousands at or just before token i.
func explainNumber(tokens []token, i int) *source.Diagnostic {
	for _, comma := range []int{i, i - 1, i - 2} {
		if comma < 1 || comma+1 >= len(tokens) || !tokens[comma].is(",") {
			continue
		}
		whole, part := tokens[comma-1], tokens[comma+1]
		if whole.Type != numberToken || part.Type != numberToken || !whole.touches(tokens[comma]) || !tokens[comma].touches(part) {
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
	if group := strings.TrimPrefix(t.Value, "_"); before.Type == numberToken && len(group) >= 3 && strings.Trim(group[:3], "0123456789") == "" {
		return t.errorf("a number cannot hold a separator of thousands").WithFix("write its digits together, or as in 1e6")
	}
	return nil
}
