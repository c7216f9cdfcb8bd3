package grammar_test

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"epic/ast"
	"epic/internal/dsl/grammar"
)

// shape prints a node with its operator first and every operation in brackets.
func shape(n *grammar.Node) string {
	head := n.Text
	switch n.Form {
	case grammar.Operation:
		head = n.Op.String()
	case grammar.List:
		head = "list"
	case grammar.EitherSign:
		head = "±"
	case grammar.Prime:
		head += "'"
	}
	for _, index := range n.Indices {
		head += "[" + shape(index) + "]"
	}
	if len(n.Args) == 0 {
		return head
	}
	for _, arg := range n.Args {
		head += " " + shape(arg)
	}
	return "(" + head + ")"
}

func TestExpressionsGroupAsOnPaper(t *testing.T) {
	for text, want := range map[string]string{
		"a - b - c":          "(- (- a b) c)",
		"a + b*c":            "(+ a (* b c))",
		"a/b*c":              "(* (/ a b) c)",
		"2^3^2":              "(^ 2 (^ 3 2))",
		"-x^2":               "(- (^ x 2))",
		"h^-1*k":             "(* (^ h (- 1)) k)",
		"a/-b*c":             "(* (/ a (- b)) c)",
		"0 < x <= 1":         "(and (< 0 x) (<= x 1))",
		"not a and b or c":   "(or (and (not a) b) c)",
		"a ± b":              "(+ a (± b))",
		"c[i, j+1]*S'(t)":    "(* c[i][(+ j 1)] S')",
		"1*∂f/∂x + ∂/∂y(g)":  "(+ (* 1 (diff f x)) (diff g y))",
		"β·S² − µ×N⁻¹":       "(- (* β (^ S 2)) (* μ (^ N (- 1))))",
		"x**2 ≥ 1e−3 # note": "(>= (^ x 2) 1e-3)",
	} {
		n, problem := grammar.ParseExpr("e", text, 1)
		if problem != nil {
			t.Errorf("%s: %v", text, problem)
		} else if got := shape(n); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestOtherNotationsBecomeThePlainOne(t *testing.T) {
	body := func(text string) string {
		s := grammar.ParseClaim("-e", text, 1)
		if s.Problem != nil {
			t.Fatalf("%s: %v", text, s.Problem)
		}
		return shape(s.Body)
	}
	for text, plain := range map[string]string{
		"J = [a -b; c - d e]":           "J = [[a, -b], [c - d, e]]",
		"J = [a b]\n[c d]":              "J = [[a, b], [c, d]]",
		"J = Matrix([[a, b], [c, d]])":  "J = [[a, b], [c, d]]",
		"J = matrix([a, b], [c, d])":    "J = [[a, b], [c, d]]",
		"x = (a, f(b, c))":              "x = [a, f(b, c)]",
		"eigenvalues = -a (2 times), b": "eigenvalues = [-a, -a, b]",
		"eigenvalues = [a; b] and x":    "eigenvalues = [a, b] and x",
		"not stable spiral":             "not (stable and spiral)",
		"a <=> b":                       "a iff b",
	} {
		if got, want := body(text), body(plain); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
	if got := body("S* - I* = S*-1"); got != "(= (- S* I*) (* S (- 1)))" {
		t.Errorf("stars are read as %s", got)
	}
}

func TestStatementsEndAndTakeTheirKinds(t *testing.T) {
	const equation, flow = grammar.Equation, grammar.Flow
	for text, want := range map[string][]grammar.Kind{
		"a = 1; b = 2\nc = 3":             {equation, equation, equation},
		"a = 1 +\n 2\n - 3":               {equation},
		"a = f(1,\n 2)":                   {equation},
		"S -> I :\n k\n-> S : b":          {flow, flow},
		"infected E,\n I":                 {grammar.Infected},
		"infected -> recovered : k":       {flow},
		"when = 1\nwhen t > 1: a = 2":     {equation, grammar.When},
		"for i in 1..n: assume x[i] real": {grammar.Assume},
		"claim x = S*\npoint P: S = 1":    {grammar.Claim, grammar.Point},
	} {
		var got []grammar.Kind
		for _, s := range grammar.Parse("m", text, 1) {
			if s.Problem != nil {
				t.Errorf("%q: %v", text, s.Problem)
			}
			got = append(got, s.Kind)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%q: got the kinds %v, want %v", text, got, want)
		}
	}
}

func TestAnOpenBracketSpoilsOnlyItsStatement(t *testing.T) {
	statements := grammar.Parse("m", "a = (1 + b\nc = 2", 10)
	if len(statements) != 2 || statements[0].Problem == nil || statements[1].Problem != nil {
		t.Fatalf("got %+v", statements)
	}
	if got := statements[0]; got.Problem.Pos.String() != "m:10:5" || !slices.Equal(got.Names, []string{"a", "b"}) {
		t.Errorf("got %v with the names %v", got.Problem, got.Names)
	}
}

func TestGarbledNumbersAreSuspected(t *testing.T) {
	for text, fix := range map[string]string{
		"b = 2.5 × 10−5": "write 2.5e-5",
		"N = 2.5 × 105":  "write 2.5e5",
		"p = 0.2–0.5":    "if it is a range",
		"N = 2.5*105":    "",
		"p = 0.5 - 0.2":  "",
	} {
		found := grammar.Parse("m", text, 1)[0].Misreadings
		if (len(found) == 0) != (fix == "") || len(found) > 0 && !strings.HasPrefix(found[0].Warning.Fix, fix) {
			t.Errorf("%s: got %v, want %q", text, found, fix)
		}
	}
}

func TestNumeralsAreExactAndBounded(t *testing.T) {
	for text, want := range map[string]string{
		"0.1": "1/10", "2.5E-3": "1/400", "1e1001": "", "0x10": "", strings.Repeat("1", grammar.MaxDigits+1): "",
	} {
		got := ""
		if n, problem := grammar.Numeral(text, ast.Pos{}); problem == nil {
			got = n.Value.RatString()
		}
		if got != want {
			t.Errorf("%.20s: got %q, want %q", text, got, want)
		}
	}
}

func TestValuesFindsEachRightSide(t *testing.T) {
	const text = "a = 1/7 # rate\nS (0) = [9, N - 1]\nfor i in 1..2: b[i] = 3"
	got := map[string]string{}
	for name, span := range grammar.Values(text) {
		got[name] = text[span.From:span.To]
	}
	want := map[string]string{"a": "1/7", "S(0)": "[9, N - 1]", "S[1](0)": "9", "S[2](0)": "N - 1"}
	if !maps.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestSpellWritesPiOnlyWhereItIsReadSo(t *testing.T) {
	pi := ast.New(ast.OpPi)
	e := ast.New(ast.OpMul, pi, ast.New(ast.OpSin, pi))
	for isTaken, want := range map[bool]string{false: "acos(-1)*sin(pi)", true: "acos(-1)*sin(acos(-1))"} {
		if got := grammar.Spell(e, isTaken); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
