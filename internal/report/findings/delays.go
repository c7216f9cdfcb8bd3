package findings

import (
	"epic/ast"
	"epic/internal/analysis/bifurcate"
	"epic/internal/analysis/delay"
	"epic/internal/analysis/equilibria"
	"epic/internal/model/exact"
	"epic/internal/model/steady"
)

// Delays is what is special to a model with delays. Its states at the values have infinitely many
// characteristic roots, of which the rightmost stand as their eigenvalues.
type Delays struct {
	// Equations has the factors of the characteristic function, in the variable named Root, for each
	// general equilibrium. An entry is nil where they were not found.
	Root      string
	Equations [][]*ast.Expr
	// Balances are the sums that are conserved only together with what is in transit, and Members the
	// equilibria at which they have their initial values.
	Balances []Balance
	Members  *equilibria.AtValues
	Families []Family
	Onsets   []Onset
}

// A Balance is a conserved quantity, with its value for the initial history if that is known.
type Balance struct {
	steady.Balance
	Total *exact.Number
}

// A Family is the stability along a line of equilibria.
type Family struct {
	State int // the index among the states at the values
	Parts []delay.Part
}

// An Onset is where stability is lost or regained through oscillation as a delay changes.
type Onset struct {
	Axis   bifurcate.Axis
	Points []bifurcate.Point
}
