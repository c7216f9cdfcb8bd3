package analyze

// The equilibria are found twice and independently: as formulas, and as states at the model's values. A
// report shows each state under the formula that gives it, which is called its origin. This file matches
// them, by evaluating the formulas.

import (
	"math"
	"slices"

	"epic/internal/analysis/equilibria"
	"epic/internal/symbolic/field"
)

// Distances are relative to the largest compartment of a state.
const (
	// maxDistance is that beyond which a formula does not give a state. It allows for a numerical search.
	maxDistance = 1e-5
	// secondChoice is the distance given to a match that is to count only if there is no better one.
	secondChoice = 1e-6
	// A later formula must be closer by more than tie, so that rounding does not choose between two that agree.
	tie = 1e-9
)

// findOrigins says which formula gives each state at the values. Special values may have states that none gives.
func (a *analyst) findOrigins() {
	result := a.result
	if result.AtValues == nil {
		return
	}
	result.Origins = result.Origins[:len(a.states())] // the audit may have dropped some
	for k, state := range a.states() {
		lowest := maxDistance
		for origin, e := range result.General.Equilibria {
			d := a.distance(e, state)
			// A switch such as max(N, 1) cuts a family into pieces with the same formulas, one for each origin.
			if len(state.Free) > 0 && slices.Contains(result.Origins[:k], origin) {
				d += secondChoice
			}
			if d < lowest-tie {
				result.Origins[k], lowest = origin, d
			}
		}
	}
}

// distance is how far a state is from what the formulas give. For a family, it is 0 if the same compartments
// are empty. It is +Inf if the two are not of one kind.
func (a *analyst) distance(e equilibria.Equilibrium, state equilibria.State) float64 {
	s, b := a.system, e.Branch
	distance := 0.0
	if a.mayBeMember(state, e) {
		distance = secondChoice // so that a formula for this one state comes first
	} else if len(e.Free) != len(state.Free) {
		return math.Inf(1)
	}
	sample, size := a.sampleAt(state)
	if b.HasRoot() && len(e.Free) == 0 {
		// The state gives the root a value, which must satisfy the polynomial.
		if force, ok := b.Forces[b.Root]; ok {
			sample.Set(b.Root, sample.Of(force))
		} else if !slices.Contains(s.States, b.Root) {
			return a.distanceByZeros(e, state)
		}
		residual, terms := b.Minimal.EvalFloat(sample.Var)
		distance = math.Abs(residual) / terms
		if e.Root == nil && e.Conjugate*sample.Var(b.Root) < 0 {
			return math.Inf(1) // it is the other square root
		}
	}
	isFamily := len(state.Free) > 0
	for i, x := range state.Point {
		formula := b.Point[s.States[i]]
		switch {
		case a.isCounter(i) || x == 0 && formula.IsZero():
		case !isFamily:
			distance = max(distance, math.Abs(sample.Of(formula)-x)/size)
		case x == 0 || formula.IsZero():
			return math.Inf(1)
		}
	}
	return distance
}

// mayBeMember reports whether a single state may belong to a family of equilibria. A numerical search may
// land on a member, and cannot tell that it is one. A sum that is conserved only at the values selects one too.
func (a *analyst) mayBeMember(state equilibria.State, family equilibria.Equilibrium) bool {
	if len(family.Free) == 0 || len(state.Free) > 0 || family.Branch.HasRoot() {
		return false
	}
	return a.result.AtValues.Gap != nil || len(a.result.AlsoConserved) > 0
}

// sampleAt returns the model's values with the compartments at a state, and the largest of those.
func (a *analyst) sampleAt(state equilibria.State) (sample *field.Sample, size float64) {
	sample, _ = a.system.Sample()
	for i, x := range state.Point {
		if !math.IsNaN(x) {
			sample.Set(a.system.States[i], x)
			size = max(size, math.Abs(x))
		}
	}
	return sample, size
}

// isCounter reports whether the formulas or the states at the values set compartment i aside.
func (a *analyst) isCounter(i int) bool { return a.structure.IsCounter(i) || a.atValues.IsCounter(i) }

// distanceByZeros compares only which compartments are zero, for formulas whose root cannot be evaluated.
func (a *analyst) distanceByZeros(e equilibria.Equilibrium, state equilibria.State) float64 {
	for i, x := range state.Point {
		if !a.isCounter(i) && (x == 0) != e.Point[i].IsInt(0) {
			return math.Inf(1)
		}
	}
	return secondChoice
}
