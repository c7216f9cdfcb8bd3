package structure

import (
	"slices"

	"epic/ast"
	"epic/internal/model/reactions"
	"epic/internal/symbolic/budget"
)

// A Structure describes a model. Compartments are known by their index in the model.
type Structure struct {
	// Model is the one given, without guards that change nothing, and without the parameters that sizes or
	// assumed equations fix.
	Model *ast.Model
	// Changes are the rates, or in discrete time the next values less the present ones.
	Changes []*ast.Expr
	// Timed and Delayed say whether a rate depends on t, or on an earlier state.
	Timed, Delayed bool

	// Infected are the compartments of the disease, in ascending order. There may be none.
	Infected []int
	// Invader says that Infected is no disease, but a predator or another population that may invade.
	Invader bool
	// Doubtful are compartments that could be read as infected too.
	Doubtful []int
	// Gains are the terms that add to each infected compartment.
	Gains [][]Gain
	// Susceptible are the uninfected compartments that infection uses up.
	Susceptible []int

	// Counters only keep a count, as of deaths. They need not come to rest at an equilibrium.
	Counters []int
	// Conserved is a basis of the sums that no solution changes.
	Conserved []Conserved

	// Definitions are those of Model, by name.
	Definitions map[string]*ast.Expr

	meter     *budget.Meter
	index     map[string]int // of each compartment
	scheme    *reactions.Scheme
	varied    []string              // the parameters whose values in the model must not be relied on
	degrees   map[*ast.Expr]degree  // those found so far
	withZeros map[string]*Structure // the results of WithZeros so far
}

// Of returns the structure of m, for any values of the varied parameters. It charges meter, and so
// must run inside its Try, as must the methods of the result.
func Of(meter *budget.Meter, m *ast.Model, varied ...string) *Structure {
	n := budget.Work(len(m.Compartments))
	meter.Afford(n * n * n / 2) // The conserved sums will cost at least this, so a huge model fails at once.
	s := &Structure{
		meter: meter, varied: varied, withZeros: map[string]*Structure{},
		Definitions: map[string]*ast.Expr{}, index: map[string]int{}, degrees: map[*ast.Expr]degree{},
	}
	for i, c := range m.Compartments {
		s.index[c.Name] = i
	}
	m = s.withoutGuards(withEqualities(withSizes(m), varied))
	s.Model = m
	for _, d := range m.Definitions {
		s.Definitions[d.Name] = d.Expr
	}
	for _, c := range m.Compartments {
		change := c.Rate
		if m.Discrete {
			change = ast.Sub(change, ast.Name(c.Name))
		}
		s.Changes = append(s.Changes, change)
	}
	all := m.Inliner()(ast.New(ast.OpList, s.Changes...))
	s.Timed, s.Delayed = ast.Has(all, ast.OpTime), ast.Has(all, ast.OpDelay)
	s.scheme = reactions.NewScheme(meter, m, s.Changes)
	s.findInfected()
	s.findCounters()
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

// WithChanges returns m as a system of differential equations with the given rates, and no delays or
// events. With a structure's Changes, that system has the equilibria of the model, in discrete time too.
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

// All returns the indices of all compartments.
func (s *Structure) All() []int {
	all := make([]int, len(s.Changes))
	for i := range all {
		all[i] = i
	}
	return all
}
