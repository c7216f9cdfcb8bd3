package grammar

import (
	"unicode/utf8"

	"epic/internal/dsl/source"
)

// checkTokens finds the faults that need no grammar: stray characters, a ? left to fill in, and unmatched brackets.
// Later stages rely on the brackets being matched.
func checkTokens(tokens []token) *source.Diagnostic {
	var open []token
	for i, t := range tokens {
		switch {
		case t.Type == strayToken:
			return explainStray(tokens, i)
		case t.is("{") && touchesName(tokens, i): // LaTeX, as in beta_{h}
			return t.errorf("the character %q has no meaning here", t.Value).
				WithFix("group with ( ), and write a subscript as in beta_h")
		case t.is("∂") && i == 0:
			return t.errorf("the character %q has no meaning here", t.Value).WithFix("write a rate as dS/dt")
		case t.is("?"):
			return t.errorf("this blank is not filled in yet").WithFix("write your answer in place of the ?")
		case t.opens():
			open = append(open, t)
			if len(open) > MaxNesting {
				return t.errorf("this expression is nested deeper than the limit of %d levels", MaxNesting)
			}
		case t.closes() && len(open) == 0:
			return t.errorf("this %s closes no bracket", t.Value).
				WithFix("remove it, or open the bracket where it should start")
		case t.closes():
			last := open[len(open)-1]
			open = open[:len(open)-1]
			if closer(last) != t.Value {
				return t.errorf("the %s at line %d, column %d is closed by %s",
					last.Value, last.Pos.Line, last.Pos.Column, t.Value).
					WithFix("close it with %s", closer(last))
			}
		}
	}
	if len(open) > 0 {
		last := open[len(open)-1]
		return last.errorf("this %s is never closed", last.Value).
			WithFix("add %s where the bracket should end", closer(last))
	}
	return nil
}

// closer returns the bracket that matches an opening one.
func closer(opening token) string {
	return map[string]string{"(": ")", "[": "]", "{": "}"}[opening.Value]
}

// touchesName reports whether token i follows a name without a blank.
func touchesName(tokens []token, i int) bool {
	return i > 0 && tokens[i-1].Type == nameToken && tokens[i-1].touches(tokens[i])
}

// explainStray explains token i, a character that the language lacks, by what it means elsewhere.
func explainStray(tokens []token, i int) *source.Diagnostic {
	t := tokens[i]
	if !utf8.ValidString(t.Value) {
		return t.errorf("the byte 0x%X is not UTF-8 text; the file may be in an old code page, or not be text at all",
			t.Value).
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
