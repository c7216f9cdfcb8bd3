package analyze

// This file gathers what can be said in formulas about the course of a model: its invariants, its solution
// in time, and the peak and final size of an outbreak.

import (
	"cmp"
	"slices"

	"epic/internal/analysis/equilibria"
	"epic/internal/analysis/invariant"
	"epic/internal/analysis/outbreak"
	"epic/internal/analysis/solution"
	"epic/internal/report/findings"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/matrix"
)

// Each of these may take one part in so many of the whole budget.
const (
	invariantParts budget.Work = 100
	solutionParts  budget.Work = 40
	aloneParts     budget.Work = 200
	courseParts    budget.Work = 100
	finalSizeParts budget.Work = 200
)

func (a *analyst) findClosedForms() {
	c := &a.result.ClosedForms
	c.Gap = a.extra(invariantParts, func() { c.Invariants = invariant.Find(a.system) })
	a.findOutbreak()
	gap := a.extra(solutionParts, func() { c.Solution = solution.Find(a.system, a.notation(), nil) })
	if gap == nil && c.Solution != nil {
		gap = c.Solution.Gap
	}
	c.Gap = cmp.Or(gap, c.Gap)
	// These are an aside, and are left out if they are dear.
	_ = a.extra(aloneParts, a.findAlone)
}

// maxRivals is the most strains or species that are solved one by one.
const maxRivals = 4

// findAlone solves for each strain or species that grows logistically while its rivals are absent.
func (a *analyst) findAlone() {
	c, notation, rivals := &a.result.ClosedForms, a.notation(), a.rivals()
	if len(rivals) < 2 || len(rivals) > maxRivals {
		return
	}
	for k, compartments := range rivals {
		own := compartments[0]
		if c.Solution != nil && c.Solution.Formulas[own] != nil {
			continue
		}
		absent := slices.Concat(slices.Delete(slices.Clone(rivals), k, k+1)...)
		if alone := solution.Find(a.system, notation, absent); alone != nil && alone.IsLogistic[own] {
			c.Alone = append(c.Alone, findings.Alone{Compartment: own, Absent: absent, Solution: alone})
		}
	}
}

// rivals returns the compartments of each strain. Without strains or conserved sums, each compartment is
// taken for a species, as in a model of competition.
func (a *analyst) rivals() (rivals [][]int) {
	if r0 := a.result.R0; r0 != nil && len(r0.Strains) > 1 {
		for _, strain := range r0.Strains {
			rivals = append(rivals, strain.Compartments)
		}
	} else if len(a.result.Conserved) == 0 {
		for i := range a.model.Compartments {
			rivals = append(rivals, []int{i})
		}
	}
	return rivals
}

// findOutbreak describes an epidemic that ends. What is empty at its end is taken from a simulation, or if
// there can be none from the family of disease-free states.
func (a *analyst) findOutbreak() {
	s, c := a.system, &a.result.ClosedForms
	if len(s.Infected) == 0 || s.Invader || a.infectionPersists() {
		return
	}
	o := &c.Outbreak
	o.Infected = s.Infected
	canSimulate := len(a.result.Missing) == 0 && s.Model.HasInitialValues()
	if canSimulate {
		// A run that does not end within its work says nothing.
		_ = a.extra(courseParts, func() { o.Course = outbreak.Simulate(a.ctx, s) })
	}
	var isLeft func(i int) bool
	switch {
	case o.Course != nil:
		isLeft = func(i int) bool { return o.Course.Final[i] != 0 }
	case !canSimulate && a.hasDiseaseFreeFamily():
		isLeft = func(i int) bool { return s.IsCounter(i) || !a.number.DiseaseFree.Point[s.States[i]].IsZero() }
	default:
		return
	}
	empty := slices.DeleteFunc(s.All(), isLeft)
	// The numbers stand without the formulas.
	_ = a.extra(finalSizeParts, func() { o.Peaks, o.Finals = outbreak.Formulas(s, c.Invariants, empty, o.Course) })
}

// hasDiseaseFreeFamily reports whether the general disease-free states form a family. An outbreak then
// ends at one of them.
func (a *analyst) hasDiseaseFreeFamily() bool {
	n := a.number
	if n == nil || n.Restated {
		return false
	}
	return n.DiseaseFree != nil && len(n.DiseaseFree.Free) > 0
}

// infectionPersists reports whether it is known not to die out, which saves a long run. That is so if the
// simulation came to an endemic state, or if every disease-free state is unstable.
func (a *analyst) infectionPersists() bool {
	result := a.result
	if result.AtValues == nil || len(a.model.Events) > 0 {
		return false
	}
	states := result.AtValues.States
	if fate := result.Fate; fate != nil && fate.State >= 0 && result.InfectedPresent(states[fate.State].Point) {
		return true
	}
	mayEndOutbreak := func(state equilibria.State) bool {
		return !result.InfectedPresent(state.Point) && (len(state.Free) > 0 || state.Stability != matrix.Unstable)
	}
	return result.AtValues.Gap == nil && !slices.ContainsFunc(states, mayEndOutbreak)
}
