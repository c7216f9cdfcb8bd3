package diff_test

import (
	"fmt"
	"slices"
	"testing"

	"epic/ast"
	"epic/internal/modeltest"
	"epic/internal/operator"
	"epic/internal/symbolic/diff"
)

func TestDerivatives(t *testing.T) {
	for _, c := range []struct{ expr, by, want string }{
		{"a*x^3", "x", "a*3*x^2"},
		{"a/x", "x", "-a/x^2"},
		{"a^x", "x", "a^x*ln(a)"},
		{"exp(-a*t)", "t", "-a*exp(-a*t)"},
		{"sin(a)", "x", "0"},
		{"max(x, a, 2*x)", "x", "if(x >= max(a, 2*x), 1, if(a >= 2*x, 0, 2))"},
		{"if(x > 1, 3*x, a)", "x", "if(x > 1, 3, 0)"},
		{"if(x > 1, x + a, x)", "x", "1"},
		{"floor(x)", "x", "0"},
		{"x*x(t - 1)", "x", "x(t - 1)"},
	} {
		rate := modeltest.Model(t, "x' = "+c.expr).Compartments[0].Rate
		if got := diff.Diff(rate, c.by).String(); got != c.want {
			t.Errorf("%s by %s is %s, want %s", c.expr, c.by, got, c.want)
		}
	}
}

func TestEveryOperatorOfTheTableCanBeDifferentiated(t *testing.T) {
	for _, op := range operator.All() {
		e := ast.New(op, slices.Repeat([]*ast.Expr{ast.Name("a")}, operator.Of(op).Operands)...)
		if got := diff.Diff(e, "x"); !got.IsInt(0) {
			t.Errorf("%v has the derivative %v by another name", e, got)
		}
	}
}

func TestTheJacobianIsSparseAndSeesThroughDefinitions(t *testing.T) {
	m := modeltest.Model(t, "force = b*I; S' = -force*S; I' = force*S - g*I; R' = g*I + floor(R)")
	var got []string
	for _, e := range diff.Jacobian(m) {
		got = append(got, fmt.Sprintf("%d,%d: %v", e.Row, e.Column, e.Expr))
	}
	want := []string{"0,0: -force", "0,1: -b*S", "1,0: force", "1,1: b*S - g", "2,1: g"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

// As a tree, x squared 60 times has 2^60 leaves.
func TestSharedPartsAreDifferentiatedOnce(t *testing.T) {
	e := ast.Name("x")
	for range 60 {
		e = ast.Mul(e, e)
	}
	nodes := 0
	ast.Walk(diff.Diff(e, "x"), func(*ast.Expr) bool {
		nodes++
		return true
	})
	if nodes > 4*60 {
		t.Errorf("the derivative has %d nodes", nodes)
	}
}
