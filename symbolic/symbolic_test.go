package symbolic_test

import (
	"math"
	"strings"
	"testing"

	"epic/ast"
	"epic/internal/modeltest"
	"epic/symbolic"
)

func TestEvaluatePrefersGivenValuesToTheModels(t *testing.T) {
	m := modeltest.Model(t, "x' = -k*y; y = 2*x + t; z = y + x(0); k = 3; x(0) = k + 1")
	for _, c := range []struct {
		text   string
		values map[string]float64
		want   float64
	}{
		{"k", nil, 3},
		{"z", map[string]float64{"x": 1, "t": 5}, 11},
		{"z", map[string]float64{"y": 1, "k": 9}, 11},
		{"z", map[string]float64{"y": 1, "x(0)": 7}, 8},
		{"k > 2 and k < pi", nil, 1},
		{"k > 3", nil, 0},
	} {
		got, err := symbolic.Evaluate(m, modeltest.Expr(t, c.text), c.values)
		if got != c.want || err != nil {
			t.Errorf("%s at %v: got %v, %v; want %v", c.text, c.values, got, err, c.want)
		}
	}
}

func TestEvaluateRefusesWhatHasNoValue(t *testing.T) {
	values := map[string]float64{"a": 0, "b": -1}
	for _, text := range []string{"c", "t", "1/a", "sqrt(b)", "ln(a)", "exp(-1e6*b)"} {
		if got, err := symbolic.Evaluate(nil, modeltest.Expr(t, text), values); err == nil {
			t.Errorf("%s is %v", text, got)
		}
	}
	if got, err := symbolic.Evaluate(nil, modeltest.Expr(t, "a"), map[string]float64{"a": math.NaN()}); err == nil {
		t.Errorf("NaN is taken for %v", got)
	}
	delayed := modeltest.Model(t, "x' = -x(t - 1)")
	if got, err := symbolic.Evaluate(delayed, delayed.Compartments[0].Rate, map[string]float64{"x": 1}); err == nil {
		t.Errorf("a past value is %v", got)
	}
}

// The endemic state is S = 1/R0 and I = mu*(R0 - 1)/beta, with R0 = 3. The analysis abbreviates R0, so
// the formulas have values only if they have been written out.
func TestEquilibriaCanBeEvaluated(t *testing.T) {
	m := modeltest.Model(t, sirWithBirths)
	found, complete, err := symbolic.Equilibria(t.Context(), m)
	if len(found) != 2 || !complete || err != nil {
		t.Fatalf("got %v, %v, %v", found, complete, err)
	}
	for k, want := range [][]float64{{1, 0, 1, 0}, {1.0 / 3, 1.0 / 30, 1, 1}} {
		e := found[k]
		for i, formula := range append(e.Point, e.FeasibleIf, e.StableIf) {
			if got, err := symbolic.Evaluate(m, formula, nil); err != nil || math.Abs(got-want[i]) > 1e-15 {
				t.Errorf("%v is %v, %v; want %v", formula, got, err, want[i])
			}
		}
	}
}

func TestAModelWithoutDiseaseHasNoR0(t *testing.T) {
	for _, model := range []string{"x' = 1 - x", "x' = cos(t) - x", "x(t+1) = x/2", "x' = 1 - x(t - 1)"} {
		r0, err := symbolic.R0(t.Context(), modeltest.Model(t, model))
		if err == nil || strings.Contains(err.Error(), "%!") {
			t.Errorf("%s: got %v, %v", model, r0, err)
		}
	}
}

func TestATotalStaysAConstantInAnEquilibrium(t *testing.T) {
	m := modeltest.Model(t, "S -> I : b*S*I/N; I -> S : g*I; N = S + I; b = 0.5; g = 0.2")
	found, _, err := symbolic.Equilibria(t.Context(), m)
	if err != nil || len(found) != 2 {
		t.Fatal(found, err)
	}
	for k, want := range []float64{1000, 400} { // S is N, or N*g/b
		got, err := symbolic.Evaluate(m, found[k].Point[0], map[string]float64{"N": 1000})
		if err != nil || math.Abs(got-want) > 1e-9 {
			t.Errorf("S = %s is %v (%v), want %v", found[k].Point[0], got, err, want)
		}
	}
}

func TestR0DoesNotFallWithTheImmune(t *testing.T) {
	m := modeltest.Model(t, "S -> I : b*S*I/N; I -> R : g*I; N = S + I + R; b = 0.5; g = 0.2\n"+
		"S(0) = 499; I(0) = 1; R(0) = 500")
	r0, err := symbolic.R0(t.Context(), m)
	if err != nil || r0.Formula.String() != "b/g" || math.Abs(r0.Value-2.5) > 1e-12 {
		t.Errorf("R0 = %v = %v (%v), want b/g = 2.5", r0.Formula, r0.Value, err)
	}
}

func TestSubstituteKnowsTime(t *testing.T) {
	rate := modeltest.Model(t, "x' = x*t").Compartments[0].Rate
	if got := symbolic.Substitute(rate, map[string]*ast.Expr{"t": ast.Int(2), "x": nil}); got.String() != "2*x" {
		t.Errorf("got %s, want 2*x", got)
	}
}
