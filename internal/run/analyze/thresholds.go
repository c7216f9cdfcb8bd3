package analyze

// This file gathers how R0 depends on the parameters, how fast an infection grows at first, and the
// oscillations near each equilibrium.

import (
	"errors"
	"slices"

	"epic/internal/analysis/equilibria"
	"epic/internal/analysis/reproduction"
	"epic/internal/analysis/threshold"
	"epic/internal/model/exact"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/matrix"
)

// The growth and the sensitivities may each take one part in so many of the whole budget.
const thresholdParts budget.Work = 100

// errLarge is the gap of the thresholds where each would take many eigenvalue problems of a large matrix.
var errLarge = errors.New("the model is large and R0 has no formula; epic sweep shows how it changes")

func (a *analyst) findThresholds() {
	t := &a.result.Thresholds
	for _, state := range a.states() {
		o := threshold.OscillationOf(state.Eigenvalues, a.model.Discrete)
		if o != nil && state.Kind == matrix.Centre {
			o.Rate = 0 // which is known exactly, whatever rounding left
		}
		t.Oscillations = append(t.Oscillations, o)
	}
	if a.number == nil || len(a.number.Strains) == 0 {
		return
	}
	// Without the work for it, the growth stays unknown.
	_ = a.extra(thresholdParts, func() { t.Growth = threshold.EarlyGrowth(a.number) })
	if t.Growth == nil && a.result.Delayed {
		t.Growth = a.delayedGrowth()
	}
	isTooLarge := func(s reproduction.Strain) bool { return !s.Closed && len(s.Compartments) > largeModel }
	if slices.ContainsFunc(a.number.Strains, isTooLarge) {
		t.Gap = errLarge
		return
	}
	t.Gap = a.extra(thresholdParts, a.findSensitivities)
}

// findSensitivities gives those of all strains, or of none if the work runs out.
func (a *analyst) findSensitivities() {
	var strains []threshold.Strain
	for k, strain := range a.number.Strains {
		strains = append(strains, threshold.Strain{
			Name:          strain.Name,
			Value:         a.result.R0.Strains[k].Value,
			Sensitivities: threshold.Sensitivities(a.number, strain),
		})
	}
	a.result.Thresholds.Strains = strains
	if len(strains) > 1 {
		a.result.Thresholds.Joint = threshold.Joint(strains)
	}
}

// delayedGrowth is the rightmost characteristic root at the only disease-free state, if the infection
// invades that. Otherwise that root may belong to the uninfected compartments, and the growth is nil.
func (a *analyst) delayedGrowth() *threshold.Growth {
	r0 := a.result.R0.Value
	if r0 == nil || r0.Float <= 1 || a.model.Discrete {
		return nil
	}
	isEndemic := func(s equilibria.State) bool { return a.result.InfectedPresent(s.Point) }
	states := slices.DeleteFunc(slices.Clone(a.states()), isEndemic)
	if len(states) != 1 || len(states[0].Free) > 0 || len(states[0].Eigenvalues) == 0 {
		return nil
	}
	root := states[0].Eigenvalues[0]
	if imag(root) != 0 || real(root) <= 0 {
		return nil
	}
	return &threshold.Growth{Quantity: threshold.Quantity{Value: &exact.Number{Float: real(root)}}, Rate: real(root)}
}
