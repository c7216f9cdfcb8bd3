package compose_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"epic/ast"
	"epic/internal/dsl/constant"
	"epic/internal/modeltest"
	"epic/internal/modeltest/compose"
)

// ratesAtStart returns the rate of each compartment at the initial values.
func ratesAtStart(t *testing.T, m *ast.Model) map[string]float64 {
	t.Helper()
	values := map[string]*ast.Expr{}
	for _, c := range m.Compartments {
		values[c.Name] = c.Initial
	}
	for _, p := range m.Parameters {
		values[p.Name] = p.Value
	}
	inline := m.Inliner()
	rates := map[string]float64{}
	for _, c := range m.Compartments {
		rate, err := new(constant.Evaluator).Eval(ast.Substitute(inline(c.Rate), values))
		if err != nil {
			t.Fatalf("%s: %v", c.Rate, err)
		}
		rates[c.Name] = rate.Float()
	}
	return rates
}

func TestEveryStyleWritesTheSameModel(t *testing.T) {
	const rounding = 1e-7 // values are written with 12 digits, and rates reach some thousands
	rng := rand.New(rand.NewPCG(1, 2))
	for range 50 {
		m, style := compose.Draw(rng), compose.DrawStyle(rng)
		plain := ratesAtStart(t, modeltest.Model(t, m.Text(compose.Style{})))
		styled := ratesAtStart(t, modeltest.Model(t, m.Text(style)))
		for _, name := range m.Compartments {
			if got := styled[m.Name(style, name)] * style.Unit(); math.Abs(got-plain[name]) > rounding {
				t.Errorf("%s in the style %+v: %s has the rate %g, not %g", m, style, name, got, plain[name])
			}
		}
	}
}

func TestTheSIRModelHasItsTextbookR0(t *testing.T) {
	const rounding = 1e-12
	sir := []string{"balanced births", "lasting immunity", "direct", "standard incidence"}
	rng := rand.New(rand.NewPCG(3, 4))
	for range 20_000 {
		m := compose.Draw(rng)
		if !slices.Equal(m.Parts, sir) {
			continue
		}
		exit := m.Values["gamma"] + m.Values["mu"]
		if math.Abs(m.R0-m.Values["beta"]/exit) > rounding || math.Abs(m.Critical()-exit) > rounding {
			t.Errorf("R0 is %g and the critical beta is %g at %v", m.R0, m.Critical(), m.Values)
		}
		return
	}
	t.Fatal("no SIR model was drawn")
}
