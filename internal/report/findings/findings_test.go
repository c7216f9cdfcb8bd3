package findings_test

import (
	"fmt"
	"slices"
	"testing"

	"epic/internal/analysis/equilibria"
	"epic/internal/analysis/threshold"
	"epic/internal/model/exact"
	"epic/internal/report/findings"
	"epic/internal/symbolic/matrix"
)

func TestStateNames(t *testing.T) {
	a := findings.Analysis{Origins: []int{0, 1, -1, 1, -1}}
	a.General.Equilibria = make([]equilibria.Equilibrium, 2)
	var names []string
	for k := range a.Origins {
		names = append(names, a.StateName(k))
	}
	if got := fmt.Sprint(names); got != "[E0 E1a E2 E1b E3]" {
		t.Errorf("got %s", got)
	}
	a.Origins = slices.Repeat([]int{1}, 27)
	if got := a.StateName(26); got != "E1.27" {
		t.Errorf("the 27th state of a formula is %s", got)
	}
}

func TestLeadingStrain(t *testing.T) {
	for _, c := range []struct {
		values []*exact.Number
		want   int
	}{
		{[]*exact.Number{{Float: 1}, {Float: 3}, {Float: 2}}, 1},
		{[]*exact.Number{{Float: 3}, {Float: 3}}, -1},
		{[]*exact.Number{{Float: 1}, {Float: 1}, {Float: 2}}, 2},
		{[]*exact.Number{{Float: 3}, nil}, -1},
	} {
		var thresholds findings.Thresholds
		for _, value := range c.values {
			thresholds.Strains = append(thresholds.Strains, threshold.Strain{Value: value})
		}
		if got := thresholds.Leading(); got != c.want {
			t.Errorf("strain %d leads, want %d", got, c.want)
		}
	}
}

// The compartments are the susceptible, the infected, and a predator that is present where R0 is taken.
func TestEndemicBelowThreshold(t *testing.T) {
	for name, c := range map[string]struct {
		r0    float64
		state equilibria.State
		want  bool
	}{
		"endemic":                   {0.9, equilibria.State{Point: []float64{1, 1, 1}}, true},
		"above the threshold":       {1.1, equilibria.State{Point: []float64{1, 1, 1}}, false},
		"disease-free":              {0.9, equilibria.State{Point: []float64{1, 0, 1}}, false},
		"unstable without predator": {0.9, equilibria.State{Point: []float64{1, 1, 0}, Stability: matrix.Unstable}, false},
		"stable without predator":   {0.9, equilibria.State{Point: []float64{1, 1, 0}, Stability: matrix.Stable}, true},
	} {
		r0 := &findings.R0{Infected: []int{1}, Present: []int{0, 2}, Value: &exact.Number{Float: c.r0}}
		r0.Strains = make([]findings.Strain, 1)
		a := findings.Analysis{R0: r0, AtValues: &equilibria.AtValues{States: []equilibria.State{c.state}}}
		if got := a.EndemicBelowThreshold(); got != c.want {
			t.Errorf("%s: got %v", name, got)
		}
	}
}
