package structure

import (
	"math/big"
	"slices"
	"strconv"

	"epic/ast"
	"epic/internal/symbolic/poly"
)

// A Conserved is a sum of compartments, with whole weights, that no solution changes.
type Conserved struct {
	Weights []*big.Int
	Sum     *ast.Expr
	// Name is that of its total: a definition that equals Sum, the parameter to which the initial
	// values add up, or a new one.
	Name        string
	IsParameter bool
	// Removed is a compartment that follows from the totals and the compartments that are not removed.
	Removed int
}

// Positive reports whether no weight is negative, so that the total is positive if the compartments are.
func (c Conserved) Positive() bool { return negatives(c.Weights) == 0 }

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

// Kept returns the compartments that no conserved sum removes.
func (s *Structure) Kept() []int {
	return slices.DeleteFunc(s.All(), func(i int) bool {
		return slices.ContainsFunc(s.Conserved, func(c Conserved) bool { return c.Removed == i })
	})
}

func (s *Structure) findConserved() {
	basis := s.relations(s.infectedFirst(s.All()), func(seed uint64) []uint64 {
		p, rates := s.probe(seed), make([]uint64, len(s.Changes))
		for i, change := range s.Changes {
			rates[i] = p.value(change)
		}
		return rates
	})
	slices.SortFunc(basis, func(a, b Combination) int { return a.Own - b.Own })
	for _, c := range basis {
		s.Conserved = append(s.Conserved, Conserved{Weights: c.Weights, Removed: c.Own})
	}
	s.removeNegativeWeights()
	taken := map[string]bool{}
	for _, p := range s.Model.Parameters {
		taken[p.Name] = true
	}
	for k := range s.Conserved {
		c := &s.Conserved[k]
		c.Sum = ast.Int(0)
		for i, weight := range c.Weights {
			c.Sum = ast.Add(c.Sum, ast.Mul(ast.Number(new(big.Rat).SetInt(weight)), ast.Name(s.Model.Compartments[i].Name)))
		}
		s.nameTotal(k, taken)
		taken[c.Name] = true
	}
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
func (s *Structure) removeNegativeWeights() {
	for improved := true; improved; {
		improved = false
		for k, c := range s.Conserved {
			for _, other := range s.Conserved {
				if negatives(c.Weights) == 0 || other.Removed == c.Removed {
					continue
				}
				sum := make([]*big.Int, len(c.Weights))
				for i := range sum {
					sum[i] = new(big.Int).Add(c.Weights[i], other.Weights[i])
				}
				if negatives(sum) < negatives(s.Conserved[k].Weights) {
					s.Conserved[k].Weights, improved = sum, true
				}
			}
		}
	}
}

func (s *Structure) nameTotal(k int, taken map[string]bool) {
	c := &s.Conserved[k]
	p := s.probe(0)
	for _, d := range s.Model.Definitions {
		if p.value(d.Expr) == p.value(c.Sum) {
			c.Name = d.Name
			return
		}
	}
	if start := c.Start(s.Model); start != nil {
		for _, parameter := range s.Model.Parameters {
			shared := slices.ContainsFunc(s.Conserved[:k], func(other Conserved) bool { return other.Name == parameter.Name })
			if !shared && p.value(ast.Name(parameter.Name)) == p.value(start) {
				c.Name, c.IsParameter = parameter.Name, true
				return
			}
		}
	}
	c.Name = "N"
	if len(s.Conserved) > 1 {
		c.Name += strconv.Itoa(k + 1)
	}
	for {
		if _, isCompartment := s.index[c.Name]; !isCompartment && !taken[c.Name] && s.Definitions[c.Name] == nil {
			return
		}
		c.Name += "_total"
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
			members := slices.DeleteFunc(s.All(), func(i int) bool { return c.Weights[i].Sign() == 0 })
			if len(members) > 1 && !slices.ContainsFunc(members, func(i int) bool { return !slices.Contains(unused, i) }) {
				found = append(found, Relaxing{c, parameter.Name})
				unused = slices.DeleteFunc(slices.Clone(unused), func(i int) bool { return slices.Contains(members, i) })
			}
		}
	}
	return found
}

// Tallies returns the uninfected compartments on which no rate depends, such as a count of deaths.
func (s *Structure) Tallies() []int {
	used := s.Uses(ast.New(ast.OpList, s.Changes...))
	return slices.DeleteFunc(s.All(), func(i int) bool { return s.IsInfected(i) || slices.Contains(used, i) })
}
