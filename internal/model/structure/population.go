package structure

import (
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/graph"
)

// This file follows individuals through the model: which compartments make up one population, how large
// that is, who is born into it, and what its initial state would be without the infection.

// A Population is the compartments among which the same individuals move. It need not be conserved.
type Population struct {
	Members []int
	// Naive are the susceptible members that hold those who have never been infected.
	Naive []int
	// Size is a parameter, 1, the name of a conserved total, or the sum of the initial values. It is nil
	// if the model says nothing of it.
	Size *ast.Expr
}

// Populations returns those that have susceptible members.
func (s *Structure) Populations() []Population {
	moves := s.moveGraph(s.setOf(s.Counters...).complement())
	recovered := s.setOf()
	for _, i := range s.Infected {
		recovered.add(moves[i])
	}
	var populations []Population
	for _, members := range moves.Undirected().Components() {
		susceptible := filter(members, s.setOf(s.Susceptible...).has)
		if len(susceptible) == 0 {
			continue
		}
		p := Population{Members: members, Naive: filter(susceptible, recovered.lacks), Size: s.sizeOf(members)}
		if len(p.Naive) == 0 { // The recovered return to the same compartment, as in an SIS model.
			p.Naive = susceptible
		}
		populations = append(populations, p)
	}
	return populations
}

// sizeOf returns the Size of a population. It prefers a conserved total, then a parameter that the
// initial values add up to, then the divisor of the incidence, and last the initial values themselves.
func (s *Structure) sizeOf(members []int) *ast.Expr {
	heads := Conserved{Weights: slices.Repeat([]*big.Int{new(big.Int)}, len(s.Changes))}
	for _, i := range members {
		heads.Weights[i] = big.NewInt(1)
	}
	start := heads.Start(s.Model)
	if len(s.Unstarted(members)) > 0 {
		start = nil
	}
	for _, c := range s.Conserved {
		isThisPopulation := c.isHeadCount() && slices.Equal(c.Members(), members)
		// A total from initial values that leave out the susceptible is not the size of the population.
		if isThisPopulation && (start != nil || c.Start(s.Model) == nil) {
			return c.Total()
		}
	}
	switch name, naming := s.size(heads, start); {
	case naming.IsParameter():
		return ast.Name(name)
	case naming == Proportions:
		return ast.Int(1)
	}
	// The sum is not conserved, so some may have no compartment, as the recovered do where R is left out.
	if divisors := s.incidenceDivisors(members); len(divisors) == 1 {
		return ast.Name(divisors[0])
	}
	if start != nil && s.isBelowOne(start) {
		return ast.Int(1)
	}
	return start
}

// isBelowOne reports whether a sum of initial values is less than one individual, and so is a proportion.
func (s *Structure) isBelowOne(start *ast.Expr) bool {
	gap, ok := s.valueOf(ast.New(ast.OpSub, s.Model.Inliner()(start), ast.Int(1)))
	return ok && gap.Hi.Sign() < 0
}

// Replenished says of each compartment whether births or immigration reach it without the infection.
func (s *Structure) Replenished() []bool {
	infected := s.setOf(s.Infected...)
	var sources []int
	for _, birth := range s.uninfectedBirths(infected) {
		sources = append(sources, birth.Of)
	}
	return s.moveGraph(infected.complement()).Reach(sources...)
}

// Breeding returns the uninfected compartments whose births need parents, so that none come while they are empty.
func (s *Structure) Breeding() []int {
	breeding := s.setOf()
	for _, birth := range s.uninfectedBirths(s.setOf(s.Infected...)) {
		for _, parent := range slices.Concat(birth.Causes...) {
			breeding[parent] = !s.IsInfected(parent)
		}
	}
	return graph.Members(breeding)
}

// HealthyStart returns the initial state without its infection, in which each compartment's name
// stands for its initial value. Where a conserved sum holds the infected, they are put in the member
// that matters least to the others: by preference one that nobody leaves, and a susceptible one last.
func (s *Structure) HealthyStart() []*ast.Expr {
	start := make([]*ast.Expr, len(s.Changes))
	for i, c := range s.Model.Compartments {
		start[i] = ast.Name(c.Name)
		if s.IsInfected(i) || s.IsCounter(i) {
			start[i] = ast.Int(0)
		}
	}
	if len(s.Conserved) == 0 {
		return start
	}
	// A sum's Own is the latest of its members in the order, and so the most inert.
	inertness := func(i int) int {
		switch {
		case s.IsInfected(i):
			return 0
		case slices.Contains(s.Susceptible, i):
			return 1
		case len(s.scheme.Losses[i]) > 0:
			return 2
		}
		return 3
	}
	order := slices.DeleteFunc(s.All(), s.IsCounter)
	slices.SortStableFunc(order, func(a, b int) int { return inertness(a) - inertness(b) })
	for _, sum := range s.conservedSums(order, true) {
		if s.IsInfected(sum.Own) {
			continue
		}
		for _, i := range s.Infected {
			share := ast.Number(new(big.Rat).SetFrac(sum.Weights[i], sum.Weights[sum.Own]))
			start[sum.Own] = ast.Add(start[sum.Own], ast.Mul(share, ast.Name(s.Model.Compartments[i].Name)))
		}
	}
	return start
}
