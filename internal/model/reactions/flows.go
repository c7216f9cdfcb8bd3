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
	hasWrittenFlows := map[string]bool{}
	var moves []move
	for _, f := range m.Flows {
		hasWrittenFlows[f.From], hasWrittenFlows[f.To] = true, true
		moves = append(moves, move{from: f.From, to: f.To, rate: a.product(f.Rate)})
	}
	var unpaired []contribution
	for _, c := range m.Compartments {
		n.Compartments = append(n.Compartments, c.Name)
		if !hasWrittenFlows[c.Name] {
			n.Inferred = true
			unpaired = append(unpaired, a.contributions(c, m.Discrete)...)
		}
	}
	n.Flows = a.merge(append(moves, a.pair(unpaired)...))
	return n
}

// merge adds up the moves that have the same ends. An inflow that one compartment drives starts there.
func (a *algebra) merge(moves []move) []Flow {
	var arrows []Flow
	rates := map[Flow][]term{}
	for _, mv := range moves {
		if mv.from == mv.to {
			continue
		}
		arrow := Flow{From: mv.from, To: mv.to}
		if mv.from == "" {
			arrow.From = a.driver(mv)
			arrow.Driven = arrow.From != ""
		}
		if rates[arrow] == nil {
			arrows = append(arrows, arrow)
		}
		rates[arrow] = append(rates[arrow], mv.rate)
	}
	for i, arrow := range arrows {
		arrows[i].Rate = a.total(rates[arrow])
	}
	return arrows
}

// driver returns the one other compartment to which an inflow is proportional, or "".
func (a *algebra) driver(mv move) string {
	var drivers []string
	for _, f := range mv.rate.factors {
		if !f.below && a.isCompartment(f.expr) && f.expr.Name() != mv.to {
			drivers = append(drivers, f.expr.Name())
		}
	}
	if len(drivers) != 1 {
		return ""
	}
	return drivers[0]
}

// groupOf returns the index of a compartment with its brackets, or "" if it has none.
func groupOf(name string) string {
	if i := strings.IndexByte(name, '['); i >= 0 {
		return name[i:]
	}
	return ""
}

// OneGroup narrows a network of indexed compartments, which is too large to draw, to a typical part: the
// compartments with its middle index, whatever exchanges flows with them, and those without an index.
// It leaves any other network as it is.
func (n Network) OneGroup() Network {
	var groups []string
	seen := map[string]bool{"": true}
	for _, name := range n.Compartments {
		if group := groupOf(name); !seen[group] {
			seen[group] = true
			groups = append(groups, group)
		}
	}
	if len(groups) < 2 {
		return n
	}
	n.Group = groups[(len(groups)-1)/2]
	n.Flows = slices.DeleteFunc(slices.Clone(n.Flows), func(f Flow) bool {
		from, to := groupOf(f.From), groupOf(f.To)
		touchesGroup := from == n.Group || to == n.Group
		hasNoIndex := from == "" && to == ""
		return !touchesGroup && !hasNoIndex
	})
	touched := map[string]bool{}
	for _, f := range n.Flows {
		touched[f.From], touched[f.To] = true, true
	}
	n.Compartments = slices.DeleteFunc(slices.Clone(n.Compartments), func(name string) bool {
		return !touched[name] && groupOf(name) != n.Group && groupOf(name) != ""
	})
	return n
}
