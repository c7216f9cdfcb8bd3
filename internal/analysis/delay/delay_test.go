package delay

import (
	"math"
	"slices"
	"testing"

	"epic/ast"
	"epic/internal/model/exact"
	"epic/internal/model/steady"
	"epic/internal/model/structure"
	"epic/internal/modeltest"
	"epic/internal/numeric/code"
	"epic/internal/symbolic/budget"
)

// The characteristic function is z^2 + b*I*(z + g*(1 - exp(-z*tau))) at any S and I with b*S = g.
func TestEquation(t *testing.T) {
	m := modeltest.Model(t, "S' = -b*S*I + g*I(t - tau); I' = b*S*I - g*I; b = 0.5; g = 0.2; tau = 60")
	var formulas *Formulas
	var factors []*ast.Expr
	var err error
	meter := budget.New(t.Context(), budget.Second)
	spent := meter.Try(budget.Second, func() {
		formulas = NewFormulas(exact.General(meter, structure.Of(meter, m)))
		factors, err = formulas.Equation(nil)
	})
	if spent != nil || err != nil || len(factors) != 1 {
		t.Fatal(factors, spent, err)
	}
	const z, infected = 1.0 / 60, 0.3
	atZ := map[string]*ast.Expr{formulas.Root: ast.Div(ast.Int(1), ast.Int(60))}
	f, err := code.NewFunction(m, ast.Substitute(factors[0], atZ))
	if err != nil {
		t.Fatal(err)
	}
	got, want := f.At(0, []float64{0.4, infected})[0], z*z+0.5*infected*(z+0.2*(1-1/math.E))
	if math.Abs(got-want) > 1e-15 {
		t.Errorf("%s is %v, want %v", factors[0], got, want)
	}
}

// Every state with y = 0 is at rest, and y' = -x*y(t - 1) decays exactly if 0 < x < pi/2.
func TestAlong(t *testing.T) {
	m := modeltest.Model(t, "x' = y; y' = -x*y(t - 1)")
	l, err := steady.NewLineariser(m, []*ast.Expr{m.Compartments[0].Rate, m.Compartments[1].Rate})
	if err != nil {
		t.Fatal(err)
	}
	got := Along(t.Context(), l, 3, 1, func(x float64) []float64 {
		if x < 0 {
			return nil
		}
		return []float64{x, 0}
	})
	want := []Part{{From: 0, To: math.Pi / 2, Attracts: true}, {From: math.Pi / 2, To: 3}}
	if !slices.EqualFunc(got, want, func(a, b Part) bool {
		return a.Attracts == b.Attracts && math.Abs(a.From-b.From)+math.Abs(a.To-b.To) < 1e-9
	}) {
		t.Errorf("got %v, want %v", got, want)
	}
}
