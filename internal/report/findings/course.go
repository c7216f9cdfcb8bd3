package findings

// This file holds what is known of the model's course in time: by simulation, and in closed form.

import (
	"slices"

	"epic/internal/analysis/outbreak"
	"epic/internal/analysis/solution"
	"epic/internal/model/exact"
)

// A FateKind is how a simulation ends.
type FateKind string

// The kinds. Their values are those of the JSON.
const (
	AtRest    FateKind = "equilibrium"
	Unbounded FateKind = "unbounded"
	Undecided FateKind = "unknown"
)

// A Fate is where a simulation from the initial values goes. Counters play no part in it.
type Fate struct {
	Kind       FateKind
	Start, End []float64
	T          float64 // the time of End
	// Rest is where it comes to rest, if it does, with NaN for a counter. State is the index of the
	// state at the values that this is, or -1.
	Rest    []float64
	State   int
	Failure error // why the run stopped early, if it did
	// Negative are the compartments that end well below 0, though their range does not allow it.
	Negative []int
	// Reached says of each compartment whether it was ever other than 0.
	Reached []bool
}

// WasPresent reports whether one of the compartments was ever other than 0.
func (f *Fate) WasPresent(compartments []int) bool {
	return slices.ContainsFunc(compartments, func(i int) bool { return f.Reached[i] })
}

// ClosedForms are what can be said in formulas about the course of a model.
type ClosedForms struct {
	Invariants []exact.FirstIntegral
	Solution   *solution.Solution // nil if there is none
	Alone      []Alone
	Outbreak   Outbreak
	// Gap is set if the work ran out in the search for invariants or for a solution.
	Gap error
}

// Alone is the solution for one strain or species, with its rivals absent from the start.
type Alone struct {
	Compartment int
	Absent      []int
	Solution    *solution.Solution
}

// An Outbreak is an epidemic that ends.
type Outbreak struct {
	Infected []int
	Course   *outbreak.Course // nil without values, or if it was not seen to end
	Peaks    []outbreak.PeakSize
	Finals   []outbreak.FinalSize
}
