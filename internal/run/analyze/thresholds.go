package analyze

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

// errLarge is the gap of the thresholds where each would take many eigenvalue problems of a large matrix.
var errLarge = errors.New("the model is large and R0 has no formula; epic sweep shows how it changes")

// extra runs a part that adds to the analysis. It may take one part in so many of the whole budget,
// and a quarter of what the analysis has taken, so that it slows no model down by much.
func (a *analyst) extra(parts budget.Work, work func()) error {
	return a.meter.Try((a.meter.Used()+a.meter.Left())/parts+a.meter.Used()/4, work)
}

func (a *analyst) findThresholds() {
	t := &a.Thresholds
	for k := 0; a.AtValues != nil && k < len(a.AtValues.States); k++ {
		state := a.AtValues.States[k]
		o := threshold.OscillationOf(state.Eigenvalues, a.Model.Discrete)
		if o != nil && state.Kind == matrix.Centre {
			o.Rate = 0
		}
		t.Oscillations = append(t.Oscillations, o)
	}
	if a.number == nil || len(a.number.Strains) == 0 {
		return
	}
	// Without the work for it, the growth stays unknown.
	_ = a.extra(100, func() { t.Growth = threshold.EarlyGrowth(a.number) })
	if t.Growth == nil && a.Delayed {
		t.Growth = a.delayedGrowth()
	}
	if slices.ContainsFunc(a.number.Strains, func(s reproduction.Strain) bool { return !s.Closed && len(s.Compartments) > largeModel }) {
		t.Gap = errLarge
		return
	}
	t.Gap = a.extra(100, func() {
		var strains []threshold.Strain
		for k, strain := range a.number.Strains {
			strains = append(strains, threshold.Strain{Name: strain.Name, Value: a.R0.Strains[k].Value, Sensitivities: threshold.Sensitivities(a.number, strain)})
		}
		if t.Strains = strains; len(strains) > 1 {
			t.Joint = threshold.Joint(strains)
		}
	})
}

// delayedGrowth is the rightmost root at the only disease-free state, if the infection invades that.
func (a *analyst) delayedGrowth() *threshold.Growth {
	if a.AtValues == nil || a.R0.Value == nil || a.R0.Value.Float <= 1 || a.Model.Discrete {
		return nil
	}
	states := slices.DeleteFunc(slices.Clone(a.AtValues.States), func(s equilibria.State) bool { return a.InfectedPresent(s.Point) })
	if len(states) != 1 || len(states[0].Free) > 0 || len(states[0].Eigenvalues) == 0 {
		return nil
	}
	root := states[0].Eigenvalues[0]
	if imag(root) != 0 || real(root) <= 0 {
		return nil
	}
	return &threshold.Growth{Quantity: threshold.Quantity{Value: &exact.Number{Float: real(root)}}, Rate: real(root)}
}
