package structure

import (
	"math/big"
	"slices"

	"epic/ast"
)

// This file finds the weighted sums of compartments that no solution changes. Each lets the analyses
// remove one compartment, and without that the equilibria would come in families and have an eigenvalue 0.

// A Conserved is a sum of compartments, with whole weights, that no solution changes.
type Conserved struct {
	Weights []*big.Int
	Sum     *ast.Expr
	// Name is that of its total: a definition, a parameter or a new one, as Naming says.
	Name string
	Naming
	// Removed is a compartment that follows from the totals and the compartments that are not removed.
	Removed int
}

// Positive reports whether no weight is negative, so that the total is positive if the compartments are.
func (c Conserved) Positive() bool { return negatives(c.Weights) == 0 }

// Members returns the compartments that stand in the sum.
func (c Conserved) Members() []int { return Combination{Weights: c.Weights}.Members() }

// At returns the sum at a state.
func (c Conserved) At(state []float64) float64 {
	sum := 0.0
	for _, i := range c.Members() {
		weight, _ := c.Weights[i].Float64()
		sum += weight * state[i]
	}
	return sum
}

// isHeadCount reports whether the sum counts each member once.
func (c Conserved) isHeadCount() bool {
	isNeitherZeroNorOne := func(weight *big.Int) bool { return weight.Sign() < 0 || weight.BitLen() > 1 }
	return !slices.ContainsFunc(c.Weights, isNeitherZeroNorOne)
}

// Total returns what stands for the total in formulas: its name, or 1.
func (c Conserved) Total() *ast.Expr {
	if c.Naming == Proportions {
		return ast.Int(1)
	}
	return ast.Name(c.Name)
}

// Value returns the total in terms of initial values and parameters, or nil if the model does not give it.
func (c Conserved) Value(m *ast.Model) *ast.Expr {
	if c.Naming == ByIncidence {
		return ast.Name(c.Name)
	}
	return c.Start(m)
}

// Start returns the total in terms of the initial values, of which a missing one is 0. It is nil
// if all are missing.
func (c Conserved) Start(m *ast.Model) *ast.Expr {
	var start *ast.Expr
	for i, weight := range c.Weights {
		if weight.Sign() == 0 || m.Compartments[i].Initial == nil {
			continue
		}
		if start == nil {
			start = ast.Int(0)
		}
		start = ast.Add(start, weighted(weight, ast.Named(ast.OpInitial, m.Compartments[i].Name)))
	}
	return start
}

// Kept returns the compartments that are no counters, and that no conserved sum removes.
func (s *Structure) Kept() []int {
	return slices.DeleteFunc(s.All(), func(i int) bool {
		return s.IsCounter(i) || slices.ContainsFunc(s.Conserved, func(c Conserved) bool { return c.Removed == i })
	})
}

// conservedSums returns a basis of the conserved sums of some compartments, as [Structure.relations] does.
// With steady set, a delayed value counts as the present one.
func (s *Structure) conservedSums(compartments []int, steady bool) []Combination {
	return s.relations(compartments, func(seed uint64) []uint64 {
		p, rates := s.modularPoint(seed), make([]uint64, len(s.Changes))
		p.steady = steady
		for i, change := range s.Changes {
			rates[i] = p.value(change)
		}
		return rates
	})
}

// weighted returns a whole number times e.
func weighted(weight *big.Int, e *ast.Expr) *ast.Expr {
	return ast.Mul(ast.Number(new(big.Rat).SetInt(weight)), e)
}

// findConserved sets Conserved. The infected come first in the search, so that a sum removes an
// uninfected compartment where it can, and the infected keep their own equations.
func (s *Structure) findConserved() {
	basis := s.conservedSums(s.infectedFirst(slices.DeleteFunc(s.All(), s.IsCounter)), false)
	slices.SortFunc(basis, func(a, b Combination) int { return a.Own - b.Own })
	removeNegativeWeights(basis)
	for _, c := range basis {
		sum := ast.Int(0)
		for i, weight := range c.Weights {
			sum = ast.Add(sum, weighted(weight, ast.Name(s.Model.Compartments[i].Name)))
		}
		s.Conserved = append(s.Conserved, Conserved{Weights: c.Weights, Sum: sum, Removed: c.Own})
	}
	s.nameTotals()
}

// negatives counts the weights below zero.
func negatives(weights []*big.Int) int {
	count := 0
	for _, weight := range weights {
		if weight.Sign() < 0 {
			count++
		}
	}
	return count
}

// removeNegativeWeights adds sums to each other, so that S - E + P and E + C become S + C + P and E + C.
func removeNegativeWeights(sums []Combination) {
	for improved := true; improved; {
		improved = false
		for k, c := range sums {
			for _, other := range sums {
				if negatives(c.Weights) == 0 || other.Own == c.Own {
					continue
				}
				sum := make([]*big.Int, len(c.Weights))
				for i := range sum {
					sum[i] = new(big.Int).Add(c.Weights[i], other.Weights[i])
				}
				if negatives(sum) < negatives(sums[k].Weights) {
					sums[k].Weights, improved = sum, true
				}
			}
		}
	}
}
