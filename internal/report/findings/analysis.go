package findings

import (
	"slices"
	"strconv"

	"epic/ast"
	"epic/internal/analysis/equilibria"
	"epic/internal/model/exact"
	"epic/internal/model/structure"
	"epic/internal/symbolic/matrix"
)

// An Analysis is all that was found out about a model. Its formulas use the model's names, the
// totals of the conserved sums and the names in Where.
//
// Equilibria are given twice: as formulas for generic parameters (General), and as numbers at the
// values that the model gives its parameters (AtValues). The latter are called states.
type Analysis struct {
	Model *ast.Model
	// Values are those of the parameters, in their order. An entry is nil where there is none.
	Values []*exact.Number
	// Missing are the parameters and totals that the numbers need and that have no value.
	Missing []string
	// Where are the model's definitions and then the abbreviations, each after those that it uses.
	Where []ast.Definition
	// Timed says that the rates depend on t, and Delayed that they depend on past values.
	Timed, Delayed bool
	Delays         *Delays // nil without delays
	// Counters are the compartments that only accumulate, which the general equilibria set aside.
	Counters []int

	Jacobian  [][]*ast.Expr // nil if the model is too large
	Conserved []Conserved
	// AlsoConserved are sums that are conserved only because some parameters are 0. Their totals
	// select the states at the values.
	AlsoConserved []Conserved
	R0            *R0
	NoR0          error // why R0 is nil
	// Invader says that the compartments which play the part of the infected are no disease, but a
	// predator or the like. It is set even if there is no R0.
	Invader  bool
	General  equilibria.General
	AtValues *equilibria.AtValues // nil if values are missing or the rates depend on t
	// Origins gives, for each state at the values, the index of its general equilibrium, or -1.
	Origins []int
	Fate    *Fate // nil without values

	Thresholds  Thresholds
	ClosedForms ClosedForms
	// Withheld describes each result that was found, but failed a cross-check and is not given.
	Withheld []string
}

// A Conserved is a conserved sum, and the value of its total if it has one.
type Conserved struct {
	structure.Conserved
	Total *exact.Number
}

// IsEpidemic reports whether the model has a disease with a reproduction number.
func (a *Analysis) IsEpidemic() bool { return a.R0 != nil && !a.R0.Invader && len(a.R0.Strains) > 0 }

// InfectedPresent reports whether an infected compartment is not zero at a point.
func (a *Analysis) InfectedPresent(point []float64) bool {
	return a.R0 != nil && slices.ContainsFunc(a.R0.Infected, func(i int) bool { return point[i] != 0 })
}

// EndemicBelowThreshold reports whether, at the values, an endemic state exists though R0 < 1.
// That is the mark of a backward bifurcation.
func (a *Analysis) EndemicBelowThreshold() bool {
	if a.AtValues == nil || !a.IsEpidemic() {
		return false
	}
	// With free compartments R0 describes only the start, and is no threshold of the whole model.
	if a.R0.Value == nil || a.R0.Value.Float >= 1 || len(a.R0.Free) > 0 {
		return false
	}
	// R0 says nothing about a state that lacks, say, the predators of the disease-free one. Such a
	// state counts only if it is stable.
	lacksOthers := func(s equilibria.State) bool {
		return slices.ContainsFunc(a.R0.Present, func(i int) bool { return s.Point[i] == 0 })
	}
	return slices.ContainsFunc(a.AtValues.States, func(s equilibria.State) bool {
		return a.InfectedPresent(s.Point) && (s.Stability == matrix.Stable || !lacksOthers(s))
	})
}

// StateName returns the name of state k at the values: that of its general equilibrium, or if it has
// none a name that follows theirs. Several states of one formula are told apart by letters, as E1a
// and E1b, or by numbers if the letters do not suffice.
func (a *Analysis) StateName(k int) string {
	origin := a.Origins[k]
	earlier, all := count(a.Origins[:k], origin), count(a.Origins, origin)
	if origin < 0 {
		return "E" + strconv.Itoa(len(a.General.Equilibria)+earlier)
	}
	const letters = 26
	name := "E" + strconv.Itoa(origin)
	switch {
	case all > letters:
		return name + "." + strconv.Itoa(earlier+1)
	case all > 1:
		return name + string(rune('a'+earlier))
	}
	return name
}

func count(origins []int, origin int) (n int) {
	for _, other := range origins {
		if other == origin {
			n++
		}
	}
	return n
}
