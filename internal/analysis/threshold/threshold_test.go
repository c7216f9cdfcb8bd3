package threshold_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"testing"

	"epic/ast"
	"epic/internal/analysis/reproduction"
	"epic/internal/analysis/threshold"
	"epic/internal/model/exact"
	"epic/internal/model/structure"
	"epic/internal/modeltest"
	"epic/internal/symbolic/budget"
)

func numberOf(t *testing.T, text string) *reproduction.Number {
	t.Helper()
	meter := budget.New(t.Context(), budget.Unlimited)
	n, err := reproduction.Find(exact.General(meter, structure.Of(meter, modeltest.Model(t, text))))
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func near(q threshold.Quantity, want float64) bool {
	return q.Value != nil && math.Abs(q.Value.Float-want) < 1e-12
}

// Here R0 = b*exp(-d)/(g + m) = 2*exp(-1/2).
func TestElasticitiesAndCriticalValues(t *testing.T) {
	n := numberOf(t, "I' = b*exp(-d)*I*(1 - I) - (g + m)*I; b = 8; d = 0.5; g = 3; m = 1")
	survival := math.Exp(-0.5)
	want := map[string]struct {
		elasticity, critical float64
		safe                 threshold.Side
	}{
		"b": {1, 4 / survival, threshold.Below},
		"d": {-0.5, math.Ln2, threshold.Above},
		"g": {-0.75, 8*survival - 1, threshold.Above},
		"m": {-0.25, 8*survival - 3, threshold.Above},
	}
	found := threshold.Sensitivities(n, n.Strains[0])
	if len(found) != len(want) {
		t.Fatalf("got %+v", found)
	}
	for _, s := range found {
		w := want[s.Name]
		if !near(s.Elasticity, w.elasticity) {
			t.Errorf("the elasticity in %s is %v, want %v", s.Name, s.Elasticity.Formula, w.elasticity)
		}
		if len(s.Critical) != 1 || !near(s.Critical[0].Quantity, w.critical) || s.Critical[0].Safe != w.safe {
			t.Errorf("the critical values of %s are %+v, want %+v", s.Name, s.Critical, w)
		}
	}
}

func TestCriticalValuesWithoutValues(t *testing.T) {
	n := numberOf(t, "I' = b*I*(1 - I) - g*I")
	var got []string
	for _, s := range threshold.Sensitivities(n, n.Strains[0]) {
		got = append(got, fmt.Sprint(s.Name, " ", s.Critical[0].Formula, " ", s.Critical[0].Safe, " ", s.Complete))
	}
	if fmt.Sprint(got) != "[b g -1 true g b 1 true]" {
		t.Errorf("got %q", got)
	}
}

func TestJointTakesTheLastStrainToGo(t *testing.T) {
	strain := func(formula string, value float64, safe threshold.Side) threshold.Strain {
		q := threshold.Quantity{Formula: ast.Name(formula), Value: &exact.Number{Float: value}}
		s := threshold.Sensitivity{Name: "p", Critical: []threshold.CriticalValue{{Quantity: q, Safe: safe}}}
		return threshold.Strain{Sensitivities: []threshold.Sensitivity{s}}
	}
	unaffected := func(r0 float64) threshold.Strain { return threshold.Strain{Value: &exact.Number{Float: r0}} }
	for _, c := range []struct {
		strains []threshold.Strain
		want    string
	}{
		{[]threshold.Strain{strain("a", 1, threshold.Above), strain("b", 2, threshold.Above)}, "max(a, b) 2"},
		{[]threshold.Strain{strain("a", 1, threshold.Below), strain("b", 2, threshold.Below)}, "min(a, b) 1"},
		{[]threshold.Strain{strain("a", 1, threshold.Below), strain("b", 2, threshold.Above)}, ""},
		{[]threshold.Strain{strain("a", 1, threshold.Below), unaffected(0.5)}, "a 1"},
		{[]threshold.Strain{strain("a", 1, threshold.Below), unaffected(2)}, ""},
	} {
		got := ""
		for _, s := range threshold.Joint(c.strains) {
			got += fmt.Sprint(s.Critical[0].Formula, " ", s.Critical[0].Value.Float)
		}
		if got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestEarlyGrowth(t *testing.T) {
	for model, rate := range map[string]float64{
		"I' = b*I*(1 - I) - g*I; b = 3; g = 1":                       2,
		"E' = b*I*(1 - I) - k*E; I' = k*E - I; b = 3; k = 1":         math.Sqrt(3) - 1,
		"E' = b*I*(1 - I) - E; P' = E - P; I' = P - I; b = 8":        1, // since (rate + 1)^3 = b
		"I(t+1) = I + b*I*(1 - I) - g*I; b = 1; g = 0.5; I(0) = 0.1": math.Log(1.5),
	} {
		if g := threshold.EarlyGrowth(numberOf(t, model)); g == nil || math.Abs(g.Rate-rate) > 1e-12 {
			t.Errorf("%s: got %+v, want the rate %v", model, g, rate)
		}
	}
}

func TestOscillationOf(t *testing.T) {
	o := threshold.OscillationOf([]complex128{-0.1, -2 + 5i, -2 - 5i, -0.5 + 2i, -0.5 - 2i}, false)
	if o.Period != math.Pi || o.DampingTime() != 2 {
		t.Errorf("got %+v", o)
	}
	// A map that turns by a quarter and halves has a period of four steps.
	o = threshold.OscillationOf([]complex128{cmplx.Rect(0.5, math.Pi/2)}, true)
	if math.Abs(o.Period-4) > 1e-12 || math.Abs(o.Rate+math.Ln2) > 1e-12 {
		t.Errorf("got %+v", o)
	}
	if o := threshold.OscillationOf([]complex128{-1, 2}, false); o != nil {
		t.Errorf("real eigenvalues gave %+v", o)
	}
}
