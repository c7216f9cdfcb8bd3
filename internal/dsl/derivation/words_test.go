package derivation_test

import (
	"testing"

	"epic/ast"
	"epic/internal/dsl/derivation"
	"epic/internal/modeltest"
)

func TestRoundedKeepsTheDigitsAsTyped(t *testing.T) {
	spell := func(e *ast.Expr) string {
		if e == nil {
			return ""
		}
		return e.String()
	}
	for _, c := range []struct{ text, re, im string }{
		{"-0.20", "-0.20", ""},
		{"1/3", "1/3", ""},
		{"sqrt(-1)", "", "1"},
		{"-(sqrt(-1)*1.30)", "", "-1.30"},
		{"-0.20 + 1.30*sqrt(-1)", "-0.20", "1.30"},
		{"0.20 - 1.30*sqrt(-1)", "0.20", "-1.30"},
		{"a", "", ""},
		{"1/0", "", ""},
		{"1 + 2", "", ""},
		{"1 + a*sqrt(-1)", "", ""},
	} {
		// The resolver makes the imaginary unit from the number -1, where the parser gives the negative of 1.
		e := ast.Rewrite(modeltest.Expr(t, c.text), func(e *ast.Expr) *ast.Expr {
			if e.Op() == ast.OpSqrt {
				return ast.New(ast.OpSqrt, ast.Int(-1))
			}
			return e
		})
		re, im, ok := derivation.Rounded(e)
		if spell(re) != c.re || spell(im) != c.im || ok != (c.re+c.im != "") {
			t.Errorf("%s: got %q, %q, %v", c.text, spell(re), spell(im), ok)
		}
	}
}

func TestAsEntryUndoesEntry(t *testing.T) {
	row, column, ok := derivation.AsEntry(derivation.Entry("S[1,2]", "I[3]"))
	if !ok || row != "S[1,2]" || column != "I[3]" {
		t.Errorf("got %q, %q, %v", row, column, ok)
	}
	if _, _, ok := derivation.AsEntry(ast.Name("jacobian[S, I]")); ok {
		t.Error("a name of the model is taken for an entry")
	}
}

func TestIsMatrix(t *testing.T) {
	jacobian, two := ast.Named(ast.OpWord, "jacobian"), ast.Int(2)
	list := ast.New(ast.OpList, two)
	for e, want := range map[*ast.Expr]bool{
		jacobian:                               true,
		ast.New(ast.OpList, list):              true,
		ast.New(ast.OpMul, two, jacobian):      true,
		ast.New(ast.OpPow, jacobian, two):      true,
		list:                                   false,
		ast.Name("jacobian"):                   false,
		ast.Named(ast.OpWord, "det", jacobian): false,
	} {
		if got := derivation.IsMatrix(e); got != want {
			t.Errorf("%s: got %v", e, got)
		}
	}
}

func TestPointIsFoundByItsName(t *testing.T) {
	d := derivation.Derivation{Points: []derivation.Point{{Name: "E0"}, {Name: "E1", ByOrder: true}}}
	if !d.Point("E1").ByOrder || d.Point("E2").Name != "" {
		t.Errorf("got %v and %v", d.Point("E1"), d.Point("E2"))
	}
}
