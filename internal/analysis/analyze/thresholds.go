package analyze

import (
	"epic/internal/analysis/equilibria"
	"epic/internal/analysis/threshold"
	"epic/internal/symbolic/budget"
)

// Thresholds say what R0 answers to, and how fast things change near the equilibria.
type Thresholds struct {
	Growth *threshold.Growth // nil if it is not known
	// Strains are those of R0, or none if Gap is set.
	Strains []threshold.Strain
	Gap     error
	// Joint are the levers that bring several strains below 1 together.
	Joint []threshold.Lever
	// Oscillations has an entry for each state at the values, which is nil where there is none.
	Oscillations []*threshold.Oscillation
}

// extra runs a part that adds to the analysis. It may take one part in so many of the whole budget,
// and a quarter of what the analysis has taken, so that it slows no model down by much.
func (a *analyst) extra(parts budget.Work, work func()) error {
	return a.meter.Try((a.meter.Used()+a.meter.Left())/parts+a.meter.Used()/4, work)
}

func (a *analyst) findThresholds() {
	t := &a.Thresholds
	for k := 0; a.AtValues != nil && !a.Delayed && k < len(a.AtValues.States); k++ {
		state := a.AtValues.States[k]
		o := threshold.OscillationOf(state.Eigenvalues, a.Model.Discrete)
		if o != nil && state.Kind == equilibria.Centre {
			o.Rate = 0
		}
		t.Oscillations = append(t.Oscillations, o)
	}
	if a.number == nil || len(a.number.Strains) == 0 {
		return
	}
	// Without the work for it, the growth stays unknown.
	_ = a.extra(100, func() { t.Growth = threshold.EarlyGrowth(a.system, a.number) })
	t.Gap = a.extra(100, func() {
		var strains []threshold.Strain
		for k, strain := range a.number.Strains {
			strains = append(strains, threshold.Strain{Name: strain.Name, Value: a.R0.Strains[k].Value, Levers: threshold.Levers(a.system, strain)})
		}
		if t.Strains = strains; len(strains) > 1 {
			t.Joint = threshold.Joint(strains)
		}
	})
}
