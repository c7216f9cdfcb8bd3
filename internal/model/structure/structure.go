// Package structure reads off what a model is made of, without solving anything: the terms of its
// rates, its conserved sums, and its infected compartments.
package structure

import (
	"slices"

	"epic/ast"
	"epic/internal/symbolic/budget"
)

// A Structure describes a model. Compartments are known by their index in the model.
type Structure struct {
	Model *ast.Model
	// Changes are the rates, or in discrete time the next values less the present ones.
	Changes []*ast.Expr
	// Timed and Delayed say whether a rate depends on t, or on an earlier state.
	Timed, Delayed bool
	Conserved      []Conserved
	Infected       []int
	// Infections are the terms of each compartment's rate that count as new infections.
	Infections [][]Term

	Definitions map[string]*ast.Expr
	index       map[string]int
	degrees     map[*ast.Expr]degree
	meter       *budget.Meter
}

// Of returns the structure of m. It charges meter, and so must run inside its Try.
func Of(meter *budget.Meter, m *ast.Model) *Structure {
	n := budget.Work(len(m.Compartments))
	meter.Afford(n * n * n / 2) // which the conserved sums will cost at least
	s := &Structure{
		Model: m, meter: meter,
		Definitions: map[string]*ast.Expr{}, index: map[string]int{}, degrees: map[*ast.Expr]degree{},
	}
	for _, d := range m.Definitions {
		s.Definitions[d.Name] = d.Expr
	}
	inline := m.Inliner()
	for i, c := range m.Compartments {
		s.index[c.Name] = i
		change := c.Rate
		if m.Discrete {
			change = ast.Sub(change, ast.Name(c.Name))
		}
		s.Changes = append(s.Changes, change)
	}
	all := inline(ast.New(ast.OpList, s.Changes...))
	s.Timed, s.Delayed = ast.Has(all, ast.OpTime), ast.Has(all, ast.OpDelay)
	s.findInfected()
	s.findConserved()
	return s
}

// Index finds a compartment by its name.
func (s *Structure) Index(name string) (int, bool) {
	i, ok := s.index[name]
	return i, ok
}

// IsInfected reports whether compartment i is one of the infected.
func (s *Structure) IsInfected(i int) bool { return slices.Contains(s.Infected, i) }

// Names returns the names of some compartments.
func (s *Structure) Names(compartments []int) []string {
	names := make([]string, len(compartments))
	for k, i := range compartments {
		names[k] = s.Model.Compartments[i].Name
	}
	return names
}

// Uses returns the compartments that e depends on, now or with a delay, in ascending order.
func (s *Structure) Uses(e *ast.Expr) []int {
	var used []int
	seen := map[string]bool{}
	var visit func(*ast.Expr) bool
	visit = func(node *ast.Expr) bool {
		s.meter.Spend(100)
		if op := node.Op(); (op == ast.OpName || op == ast.OpDelay) && !seen[node.Name()] {
			seen[node.Name()] = true
			if i, ok := s.index[node.Name()]; ok {
				used = append(used, i)
			} else if def, ok := s.Definitions[node.Name()]; ok {
				ast.Walk(def, visit)
			}
		}
		return true
	}
	ast.Walk(e, visit)
	slices.Sort(used)
	return used
}

// WithoutDelays returns e with present values in place of delayed ones, as at an equilibrium.
func WithoutDelays(e *ast.Expr) *ast.Expr {
	return ast.Rewrite(e, func(node *ast.Expr) *ast.Expr {
		if node.Op() == ast.OpDelay {
			return ast.Name(node.Name())
		}
		return node
	})
}

// WithChanges returns m as a system of differential equations with the given rates, and no delays or events.
func WithChanges(m *ast.Model, changes []*ast.Expr) *ast.Model {
	steady := *m
	steady.Compartments, steady.Definitions = slices.Clone(m.Compartments), slices.Clone(m.Definitions)
	steady.Discrete, steady.Flows, steady.Events, steady.Infections = false, nil, nil, nil
	for i, change := range changes {
		steady.Compartments[i].Rate = WithoutDelays(change)
	}
	for i, d := range steady.Definitions {
		steady.Definitions[i].Expr = WithoutDelays(d.Expr)
	}
	return &steady
}
