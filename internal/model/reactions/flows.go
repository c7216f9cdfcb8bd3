// Package reactions reads a model's equations as events that move, make and remove individuals.
//
// A [Scheme] sorts the gains and losses of all compartments by how they depend on the state, and
// says what drives each. It is what decides which compartments are infected.
//
// A [Network] is the arrows of a flow diagram. Flows that the user wrote are kept, and a loss of
// one compartment that is a gain of another becomes a flow between them. Which terms belong
// together is a reading of the equations, but the flows always add up to them exactly.
package reactions

import (
	"slices"
	"strings"

	"epic/ast"
)

// A Flow is one arrow. From or To is "" for the outside.
type Flow struct {
	From, To string
	Rate     *ast.Expr
	// Driven says that From gives rise to the flow and loses nothing by it, as a cell makes virus.
	Driven bool
}

// A Network is compartments and the flows between them.
type Network struct {
	Compartments []string
	Flows        []Flow
	Definitions  []ast.Definition // the model's, which rates may use
	Inferred     bool             // some flows were read from equations
	PerStep      bool             // time is discrete
	// Group is the index, such as "[3]", to which [Network.OneGroup] has narrowed the network.
	Group string
}

// Of returns the network of a model, with at most one arrow of a kind between two compartments.
func Of(m *ast.Model) Network {
	n := Network{Definitions: m.Definitions, PerStep: m.Discrete}
	a := newAlgebra(m)
	written := map[string]bool{}
	var moves []move
	for _, f := range m.Flows {
		written[f.From], written[f.To] = true, true
		moves = append(moves, move{f.From, f.To, a.product(f.Rate)})
	}
	var entries []entry
	for _, c := range m.Compartments {
		n.Compartments = append(n.Compartments, c.Name)
		if !written[c.Name] {
			n.Inferred = true
			entries = append(entries, a.entries(c, m.Discrete)...)
		}
	}
	n.Flows = a.merge(append(moves, a.pair(entries)...))
	return n
}

// merge adds up the moves that have the same ends.
func (a *algebra) merge(moves []move) []Flow {
	var arrows []Flow
	terms := map[Flow][]term{}
	for _, mv := range moves {
		arrow := Flow{From: mv.from, To: mv.to}
		if mv.from == mv.to {
			continue
		}
		if mv.from == "" {
			arrow.From = a.driver(mv)
			arrow.Driven = arrow.From != ""
		}
		if terms[arrow] == nil {
			arrows = append(arrows, arrow)
		}
		terms[arrow] = append(terms[arrow], mv.rate)
	}
	for i, arrow := range arrows {
		arrows[i].Rate = a.total(terms[arrow])
	}
	return arrows
}

// driver returns the one other compartment to which an inflow is proportional, or "".
func (a *algebra) driver(mv move) string {
	var drivers []string
	for _, f := range mv.rate.factors {
		if name := f.expr.Name(); !f.below && a.compartments[name] && name != mv.to && f.expr.Op() != ast.OpInitial {
			drivers = append(drivers, name)
		}
	}
	if len(drivers) != 1 {
		return ""
	}
	return drivers[0]
}

// OneGroup narrows a network of indexed compartments to those with its middle index, those
// without an index, and whatever exchanges flows with the former. It leaves any other as it is.
func (n Network) OneGroup() Network {
	index := func(name string) string {
		if i := strings.IndexByte(name, '['); i >= 0 {
			return name[i:]
		}
		return ""
	}
	var indices []string
	seen := map[string]bool{"": true}
	for _, name := range n.Compartments {
		if !seen[index(name)] {
			seen[index(name)] = true
			indices = append(indices, index(name))
		}
	}
	if len(indices) < 2 {
		return n
	}
	n.Group = indices[(len(indices)-1)/2]
	n.Flows = slices.DeleteFunc(slices.Clone(n.Flows), func(f Flow) bool {
		from, to := index(f.From), index(f.To)
		return from != n.Group && to != n.Group && from+to != ""
	})
	touched := map[string]bool{}
	for _, f := range n.Flows {
		touched[f.From], touched[f.To] = true, true
	}
	n.Compartments = slices.DeleteFunc(slices.Clone(n.Compartments), func(name string) bool {
		return !touched[name] && index(name) != n.Group && index(name) != ""
	})
	return n
}
