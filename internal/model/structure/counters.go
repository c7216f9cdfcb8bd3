package structure

import (
	"slices"

	"epic/ast"
)

// This file finds the compartments that only keep a count, such as the deaths or all cases so far. They
// grow for ever while the disease is endemic, so the model would have no endemic equilibrium with them.

// IsCounter reports whether compartment i is one of the Counters.
func (s *Structure) IsCounter(i int) bool { return slices.Contains(s.Counters, i) }

// findCounters takes the compartments that nothing depends on and nothing leaves, but for those
// that a conserved population needs, as R in an SIR model.
func (s *Structure) findCounters() {
	used := s.setOf(s.Uses(ast.New(ast.OpList, s.Changes...))...)
	if s.Model.Discrete {
		used = s.usedByOthers()
	}
	sinks := s.setOf()
	for i := range sinks {
		sinks[i] = !used[i] && !s.IsInfected(i) && s.onlyAccumulates(i)
	}
	if sinks.isEmpty() || sinks.complement().isEmpty() {
		return
	}
	// With the sinks last, each gets a conserved sum of its own where there is one.
	order := slices.Concat(sinks.complement().members(), sinks.members())
	sums := s.conservedSums(order, false)
	removeNegativeWeights(sums)
	if s.Delayed {
		sums = append(sums, s.conservedSums(order, true)...)
	}
	for _, sum := range sums {
		if members := s.setOf(sum.Members()...); negatives(sum.Weights) == 0 && s.isPopulation(members) {
			sinks = sinks.without(members)
		}
	}
	s.Counters = sinks.members()
}

// usedByOthers returns the compartments on which the change of another depends.
func (s *Structure) usedByOthers() set {
	used := s.setOf()
	for i, change := range s.Changes {
		for _, j := range s.Uses(change) {
			used[j] = used[j] || j != i
		}
	}
	return used
}

// onlyAccumulates reports whether compartment i has no loss. In discrete time, C(t+1) = C + … has
// the loss C in its change, and must not depend on C on balance.
func (s *Structure) onlyAccumulates(i int) bool {
	if !s.Model.Discrete {
		return len(s.scheme.Losses[i]) == 0
	}
	here, there := s.modularPoint(0), s.modularPoint(0)
	there.state[i]++
	return len(s.scheme.Losses[i]) == 1 && here.value(s.Changes[i]) == there.value(s.Changes[i])
}

// isPopulation reports whether a conserved sum follows its members all through their infection.
// S plus the count of all infections is conserved too, but is no population.
func (s *Structure) isPopulation(members set) bool {
	if len(s.Infected) == 0 {
		return true
	}
	reached := s.moveGraph(s.setOf(s.Infected...)).Reach(members.members()...)
	return members.hasAny(s.Infected) && members.hasAll(set(reached).members())
}

// WithoutCounters returns the model without its counters, and without the events and definitions
// that may use them.
func (s *Structure) WithoutCounters() *ast.Model {
	if len(s.Counters) == 0 {
		return s.Model
	}
	m, counters := *s.Model, s.setOf(s.Counters...)
	inline := s.Model.Inliner()
	isFreeOfCounters := func(e *ast.Expr) bool { return !counters.hasAny(s.Uses(e)) }
	// An initial value may be written in terms of a counter's.
	withStarts := func(e *ast.Expr) *ast.Expr {
		return ast.Rewrite(e, func(node *ast.Expr) *ast.Expr {
			if node.Op() != ast.OpInitial || !counters[s.index[node.Name()]] {
				return node
			}
			if start := inline(node); start.Op() != ast.OpInitial {
				return start
			}
			return ast.Int(0)
		})
	}
	m.Compartments = filter(m.Compartments, func(c ast.Compartment) bool { return !counters[s.index[c.Name]] })
	m.Definitions = filter(m.Definitions, func(d ast.Definition) bool { return isFreeOfCounters(d.Expr) })
	m.Assumptions = filter(m.Assumptions, isFreeOfCounters)
	m.Flows, m.Events = nil, nil
	return rewritten(&m, withStarts)
}
