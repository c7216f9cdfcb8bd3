package invariant_test

import (
	"fmt"
	"testing"

	"epic/ast"
	"epic/internal/analysis/invariant"
	"epic/internal/model/exact"
	"epic/internal/model/structure"
	"epic/internal/modeltest"
	"epic/internal/symbolic/budget"
)

func TestTextbookIntegrals(t *testing.T) {
	for model, want := range map[string]string{
		"S -> I: b*S*I; I -> R: g*I":              "[S + I - g/b*ln(S)]",
		"S -> E: b*S*I; E -> I: k*E; I -> R: g*I": "[S + E + I - g/b*ln(S)]",
		"x' = a*x - b*x*y; y' = c*x*y - d*y":      "[c*x + b*y - d*ln(x) - a*ln(y)]",
		"x' = -y; y' = x":                         "[x^2 + y^2]",
		// With waning immunity there is a stable spiral, near which nothing but the total can be constant.
		"S -> I: b*S*I; I -> R: g*I; R -> S: w*R": "[]",
	} {
		meter := budget.New(t.Context(), budget.Unlimited)
		var formulas []*ast.Expr
		for _, h := range invariant.Find(exact.General(meter, structure.Of(meter, modeltest.Model(t, model)))) {
			formulas = append(formulas, h.Formula)
		}
		if got := fmt.Sprint(formulas); got != want {
			t.Errorf("%s: got %s, want %s", model, got, want)
		}
	}
}
