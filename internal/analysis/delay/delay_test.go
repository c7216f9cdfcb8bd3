package delay

import (
	"math"
	"testing"

	"epic/ast"
	"epic/internal/model/exact"
	"epic/internal/model/steady"
	"epic/internal/model/structure"
	"epic/internal/modeltest"
	"epic/internal/numeric/code"
	"epic/internal/symbolic/budget"
)

func inField(t *testing.T, text string, work func(*exact.System)) {
	t.Helper()
	program := modeltest.Program(t, text)
	meter := budget.New(t.Context(), budget.Second)
	if err := meter.Try(budget.Second, func() { work(exact.General(meter, structure.Of(meter, program.Model))) }); err != nil {
		t.Fatal(err)
	}
}

func TestEquationAndBalance(t *testing.T) {
	inField(t, "S' = -b*S*I + g*I(t - tau); I' = b*S*I - g*I; b = 0.5; g = 0.2; tau = 60; S(0) = 0.9; I(0) = 0.001", func(s *exact.System) {
		formulas := NewFormulas(s)
		factors, err := formulas.Equation(nil)
		if err != nil || len(factors) != 1 {
			t.Fatal(factors, err)
		}
		balances := steady.Balances(s.Field.Meter, s.Structure)
		if len(balances) != 1 || !balances[0].Known {
			t.Fatalf("balances %v, want one", balances)
		}
		f, err := code.NewFunction(s.Model, ast.Substitute(factors[0], map[string]*ast.Expr{formulas.Root: ast.Div(ast.Int(1), ast.Int(60))}), balances[0].AtRest())
		if err != nil {
			t.Fatal(err)
		}
		const z, infected = 1.0 / 60, 0.3
		got := f.At(0, []float64{0.4, infected})
		if want := z*z + 0.5*infected*(z+0.2*(1-1/math.E)); math.Abs(got[0]-want) > 1e-15 {
			t.Errorf("%s is %v, want %v", factors[0], got[0], want)
		}
		if want := 0.4 + infected*(1+0.2*60); math.Abs(got[1]-want) > 1e-14 {
			t.Errorf("%s is %v, want %v", balances[0].AtRest(), got[1], want)
		}
	})
}
