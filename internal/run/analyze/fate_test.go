package analyze_test

import (
	"math"
	"slices"
	"testing"

	"epic/internal/report/findings"
)

func TestFate(t *testing.T) {
	const bistable = "x' = x*(1 - x)*(x - 1/4)"
	for name, c := range map[string]struct {
		model string
		kind  findings.FateKind
		rest  []float64
	}{
		"above the divide": {bistable + "; x(0) = 0.3", findings.AtRest, []float64{1}},
		"below the divide": {bistable + "; x(0) = 0.2", findings.AtRest, []float64{0}},
		"growth":           {"x' = x; x(0) = 1", findings.Unbounded, nil},
		"cycle":            {"x' = x - x*y; y' = x*y - y; x(0) = 2; y(0) = 1", findings.Undecided, nil},
	} {
		if fate := analysisOf(t, c.model).Fate; fate.Kind != c.kind || !slices.Equal(fate.Rest, c.rest) {
			t.Errorf("%s: got %+v", name, fate)
		}
	}
}

func TestEachStateStandsUnderItsFormula(t *testing.T) {
	a := analysisOf(t, "x' = x*(r*x - x^2 - h); r = 3; h = 2")
	if !slices.Equal(a.Origins, []int{0, 1, 1}) {
		t.Errorf("the states %v have the origins %v", a.AtValues.States, a.Origins)
	}
}

// Hutchinson's equation loses its stability where r*tau = pi/2.
func TestOnsetOfOscillation(t *testing.T) {
	onsets := analysisOf(t, "x' = r*x*(1 - x(t - tau)); r = 1; tau = 1; x(0) = 0.5").Delays.Onsets
	if len(onsets) != 1 || len(onsets[0].Points) != 1 {
		t.Fatalf("got %+v", onsets)
	}
	if got := onsets[0].Points[0].Value; !within(got, math.Pi/2, 1e-6) {
		t.Errorf("oscillation sets in at %v", got)
	}
}
