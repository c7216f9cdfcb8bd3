package analyze

import (
	"slices"

	"epic/internal/analysis/equilibria"
	"epic/internal/analysis/invariant"
	"epic/internal/analysis/outbreak"
	"epic/internal/analysis/solution"
	"epic/internal/report/findings"
	"epic/internal/report/notation"
	"epic/internal/symbolic/matrix"
)

func (a *analyst) findClosedForms() {
	c := &a.ClosedForms
	c.Gap = a.extra(100, func() { c.Invariants = invariant.Find(a.system) })
	a.findOutbreak()
	if spent := a.extra(40, func() { c.Solution = solution.Find(a.system, notation.New(a.system, a.number), nil) }); spent != nil {
		c.Gap = spent
	} else if c.Solution != nil && c.Solution.Gap != nil {
		c.Gap = c.Solution.Gap
	}
	// These are an aside, and are left out if they are dear.
	_ = a.extra(200, func() { a.findAlone(notation.New(a.system, a.number)) })
}

// maxRivals is the most strains or species that are solved one by one.
const maxRivals = 4

func (a *analyst) findAlone(n *notation.Notation) {
	var rivals [][]int
	if a.R0 != nil && len(a.R0.Strains) > 1 {
		for _, strain := range a.R0.Strains {
			rivals = append(rivals, strain.Compartments)
		}
	} else if len(a.Conserved) == 0 {
		// Species that limit their own growth, as in competition.
		for i := range a.Model.Compartments {
			rivals = append(rivals, []int{i})
		}
	}
	for k := 0; k < len(rivals) && len(rivals) > 1 && len(rivals) <= maxRivals; k++ {
		own, absent := rivals[k][0], slices.Concat(slices.Delete(slices.Clone(rivals), k, k+1)...)
		if whole := a.ClosedForms.Solution; whole != nil && whole.Formulas[own] != nil {
			continue
		}
		if alone := solution.Find(a.system, n, absent); alone != nil && alone.IsLogistic[own] {
			a.ClosedForms.Alone = append(a.ClosedForms.Alone, findings.Alone{Compartment: own, Absent: absent, Solution: alone})
		}
	}
}

func (a *analyst) findOutbreak() {
	s, o := a.system, &a.ClosedForms.Outbreak
	if len(s.Infected) == 0 || s.Invader || a.persists() {
		return
	}
	o.Infected = s.Infected
	var empty []int
	if len(a.Missing) == 0 && s.Model.HasInitialValues() {
		// A run that does not end within its work says nothing.
		_ = a.extra(100, func() { o.Course = outbreak.Simulate(a.ctx, s) })
	}
	switch {
	case o.Course != nil:
		empty = slices.DeleteFunc(s.All(), func(i int) bool { return o.Course.Final[i] != 0 })
	case a.endsInFamily() && (len(a.Missing) > 0 || !s.Model.HasInitialValues()):
		empty = slices.DeleteFunc(s.All(), func(i int) bool { return s.IsCounter(i) || !a.number.DiseaseFree.Point[s.States[i]].IsZero() })
	default:
		return
	}
	// The numbers stand without the formulas.
	_ = a.extra(200, func() { o.Peaks, o.Finals = outbreak.Formulas(s, a.ClosedForms.Invariants, empty, o.Course) })
}

// endsInFamily reports whether the general disease-free states form a family, at one of which an outbreak ends.
func (a *analyst) endsInFamily() bool {
	n := a.number
	return n != nil && !n.Restated && n.DiseaseFree != nil && len(n.DiseaseFree.Free) > 0
}

// persists reports whether the infection is known not to die out, which saves a long run.
func (a *analyst) persists() bool {
	if a.AtValues == nil || len(a.Model.Events) > 0 {
		return false
	}
	if a.Fate != nil && a.Fate.State >= 0 && a.InfectedPresent(a.AtValues.States[a.Fate.State].Point) {
		return true
	}
	return a.AtValues.Gap == nil && !slices.ContainsFunc(a.AtValues.States, func(state equilibria.State) bool {
		return !a.InfectedPresent(state.Point) && (len(state.Free) > 0 || state.Stability != matrix.Unstable)
	})
}
