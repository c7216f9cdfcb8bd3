package structure

import (
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/symbolic/poly"
)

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
	return !slices.ContainsFunc(c.Weights, func(weight *big.Int) bool { return weight.Sign() < 0 || weight.BitLen() > 1 })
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
		start = ast.Add(start, ast.Mul(ast.Number(new(big.Rat).SetInt(weight)), ast.Named(ast.OpInitial, m.Compartments[i].Name)))
	}
	return start
}

// All returns the indices of all compartments.
func (s *Structure) All() []int {
	all := make([]int, len(s.Changes))
	for i := range all {
		all[i] = i
	}
	return all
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
		p, rates := s.probe(seed), make([]uint64, len(s.Changes))
		p.steady = steady
		for i, change := range s.Changes {
			rates[i] = p.value(change)
		}
		return rates
	})
}

func (s *Structure) findConserved() {
	basis := s.conservedSums(s.infectedFirst(slices.DeleteFunc(s.All(), s.IsCounter)), false)
	slices.SortFunc(basis, func(a, b Combination) int { return a.Own - b.Own })
	removeNegativeWeights(basis)
	for _, c := range basis {
		s.Conserved = append(s.Conserved, Conserved{Weights: c.Weights, Removed: c.Own})
	}
	for k := range s.Conserved {
		c := &s.Conserved[k]
		c.Sum = ast.Int(0)
		for i, weight := range c.Weights {
			c.Sum = ast.Add(c.Sum, ast.Mul(ast.Number(new(big.Rat).SetInt(weight)), ast.Name(s.Model.Compartments[i].Name)))
		}
	}
	s.nameTotals()
}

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

// A Relaxing is a sum of compartments whose rate is a constant less a parameter times the sum, as
// the whole population's is when everybody dies at one rate.
type Relaxing struct {
	Combination
	Rate string
}

// Relaxing returns such sums of two or more kept compartments, no two of which share one.
func (s *Structure) Relaxing() []Relaxing {
	var found []Relaxing
	unused := s.Kept()
	for _, parameter := range s.Model.Parameters {
		rate := ast.Name(parameter.Name)
		for _, c := range s.relations(s.infectedFirst(unused), func(seed uint64) []uint64 {
			here, there := s.probe(seed), s.probe(seed)
			there.state = s.probe(seed << 20).state
			differences := make([]uint64, len(s.Changes))
			for _, i := range unused {
				moved := poly.MulMod(here.value(rate), subMod(there.state[i], here.state[i]))
				differences[i] = addMod(subMod(there.value(s.Changes[i]), here.value(s.Changes[i])), moved)
			}
			return differences
		}) {
			members := c.Members()
			if len(members) > 1 && !slices.ContainsFunc(members, func(i int) bool { return !slices.Contains(unused, i) }) {
				found = append(found, Relaxing{c, parameter.Name})
				unused = slices.DeleteFunc(slices.Clone(unused), func(i int) bool { return slices.Contains(members, i) })
			}
		}
	}
	return found
}
