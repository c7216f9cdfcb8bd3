package analyze

import (
	"math"
	"slices"

	"epic/internal/analysis/equilibria"
)

// findOrigins says which formula gives each state at the values. Special values may have states that none gives.
func (a *analyst) findOrigins() {
	if a.AtValues == nil {
		return
	}
	a.Origins = a.Origins[:len(a.AtValues.States)]
	for k, state := range a.AtValues.States {
		lowest := 1e-5
		for origin, e := range a.General.Equilibria {
			d := a.distance(e, state)
			// A switch such as max(N, 1) cuts a family into pieces with the same formulas, one for each origin.
			if len(state.Free) > 0 && slices.Contains(a.Origins[:k], origin) {
				d += 1e-6
			}
			if d < lowest-1e-9 {
				a.Origins[k], lowest = origin, d
			}
		}
	}
}

// distance is how far, relative to the largest compartment, a state is from what the formulas give.
func (a *analyst) distance(e equilibria.Equilibrium, state equilibria.State) float64 {
	s, b := a.system, e.Branch
	// A numerical search may land on a member of a family, and cannot tell that it is one. A sum that
	// is conserved only at the values picks a member too.
	picked := a.AtValues.Gap != nil || len(a.AlsoConserved) > 0
	member := len(e.Free) > 0 && len(state.Free) == 0 && picked && !b.HasRoot()
	if len(e.Free) != len(state.Free) && !member {
		return math.Inf(1)
	}
	sample, _ := s.Sample()
	size := 0.0
	for i, x := range state.Point {
		if !math.IsNaN(x) {
			sample.Set(s.States[i], x)
			size = max(size, math.Abs(x))
		}
	}
	distance := 0.0
	if member {
		distance = 1e-6 // so that a formula for this one state comes first
	}
	if b.HasRoot() && len(e.Free) == 0 {
		if force, ok := b.Forces[b.Root]; ok {
			sample.Set(b.Root, sample.Of(force))
		} else if !slices.Contains(s.States, b.Root) {
			return a.mismatch(e, state)
		}
		sum, terms := b.Minimal.EvalFloat(sample.Var)
		if distance = math.Abs(sum) / terms; e.Root == nil && e.Conjugate*sample.Var(b.Root) < 0 {
			return math.Inf(1)
		}
	}
	for i, x := range state.Point {
		formula := b.Point[s.States[i]]
		if a.isCounter(i) {
			continue
		}
		if len(state.Free) > 0 && (x == 0) != formula.IsZero() {
			return math.Inf(1)
		}
		if len(state.Free) == 0 && (x != 0 || !formula.IsZero()) {
			distance = max(distance, math.Abs(sample.Of(formula)-x)/size)
		}
	}
	return distance
}

// isCounter reports whether the formulas or the states at the values set compartment i aside.
func (a *analyst) isCounter(i int) bool { return a.structure.IsCounter(i) || a.valued.IsCounter(i) }

// mismatch compares only which compartments are zero.
func (a *analyst) mismatch(e equilibria.Equilibrium, state equilibria.State) float64 {
	for i, x := range state.Point {
		if !a.isCounter(i) && (x == 0) != e.Point[i].IsInt(0) {
			return math.Inf(1)
		}
	}
	return 1e-6
}
