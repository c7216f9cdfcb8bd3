package stability_test

import (
	"fmt"
	"strings"
	"testing"

	"epic/internal/analysis/reproduction"
	"epic/internal/analysis/stability"
	"epic/internal/model/exact"
	"epic/internal/model/structure"
	"epic/internal/modeltest"
	"epic/internal/report/notation"
	"epic/internal/symbolic/budget"
)

// judge analyses the equilibrium with the given coordinates, which exists where the condition holds.
func judge(t *testing.T, model, point, exists string) stability.Result {
	t.Helper()
	meter := budget.New(t.Context(), budget.Unlimited)
	s := exact.General(meter, structure.Of(meter, modeltest.Model(t, model)))
	r0, _ := reproduction.Find(s) // not every model has one
	c := stability.Case{System: s, Branch: exact.Branch{Point: exact.Point{}}, Open: true}
	for i, text := range strings.Split(point, ",") {
		x, err := s.PlainReader(nil).Read(modeltest.Expr(t, text))
		if err != nil {
			t.Fatal(err)
		}
		c.Branch.Point[s.States[i]] = x
	}
	if !s.IsEquilibrium(c.Branch.Point) {
		t.Fatalf("%s is no equilibrium of %s", point, model)
	}
	if exists != "" {
		c.Given = s.Atoms(s.PlainReader(nil), modeltest.Expr(t, exists))
	}
	return stability.Of(c, r0, notation.New(s, r0))
}

func TestConditionsOfTextbookModels(t *testing.T) {
	const (
		sir         = "S' = A - b*S*I - m*S; I' = b*S*I - g*I"
		seir        = "S' = m - b*S*I - m*S; E' = b*S*I - k*E; I' = s*E - g*I"
		brusselator = "x' = a - (b + 1)*x + x^2*y; y' = b*x - x^2*y"
		chain       = "x' = a - x + c*z; y' = x - y; z' = y - z"
	)
	for _, c := range []struct{ model, point, exists, want string }{
		{sir, "A/m, 0", "", "R0 < 1"},
		{sir, "g/b, A/g - m/b", "A*b > g*m", "true"},
		{seir, "1, 0, 0", "", "R0 < 1"},
		{brusselator, "a, b/a", "", "1 + a^2 > b"},
		{chain, "a/(1 - c), a/(1 - c), a/(1 - c)", "", "c < 1"},
		{"x(t+1) = r*x*(1 - x)", "1 - 1/r", "r > 1", "R0 < 3"}, // where R0 = r
	} {
		result := judge(t, c.model, c.point, c.exists)
		if got := fmt.Sprint(result.Condition); got != c.want || result.Unlisted != 0 {
			t.Errorf("%s is stable at %s if %s, want %s; %d unlisted", c.model, c.point, got, c.want, result.Unlisted)
		}
	}
}

func TestLotkaVolterraIsNeutral(t *testing.T) {
	result := judge(t, "x' = a*x - b*x*y; y' = c*x*y - d*y", "d/c, a/b", "")
	if !result.Neutral || len(result.Pairs) != 1 || fmt.Sprint(result.Pairs[0].Square) != "-a*d" {
		t.Errorf("got %+v, want the eigenvalues ± sqrt(-a*d)", result)
	}
}

func TestASaddleWithoutTraceIsNotNeutral(t *testing.T) {
	result := judge(t, "x' = a*(y - 1); y' = b*(x - 1)", "1, 1", "")
	if result.Neutral || result.Borderline || fmt.Sprint(result.Condition) != "false" {
		t.Errorf("got %+v", result)
	}
}

func TestNoConditionOnASwitch(t *testing.T) {
	if result := judge(t, "x' = 1 - max(x, 1)", "1", ""); result.Condition != nil || result.Unlisted != 1 {
		t.Errorf("got %+v", result)
	}
}
