package structure

import (
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/poly"
)

// This file finds whole-number combinations of the compartments' rates that have some property for all
// values, such as being zero or being linear. Each random point modulo a prime gives one linear equation
// for the weights. The null space of those equations is computed modulo the prime, and its small
// fractions are recovered from their residues.

// A Combination weighs the compartments by whole numbers.
type Combination struct {
	Weights []*big.Int
	// Own has a positive weight here, and none in the other combinations of its list.
	Own int
}

// Members returns the compartments whose weight is not zero.
func (c Combination) Members() []int {
	var members []int
	for i, weight := range c.Weights {
		if weight.Sign() != 0 {
			members = append(members, i)
		}
	}
	return members
}

// relations returns a basis of the combinations of the given columns that vanish at every sample. A sample
// has a value for each compartment. A column that comes later in the list is more likely to be a
// combination's own.
func (s *Structure) relations(columns []int, sample func(seed uint64) []uint64) []Combination {
	rows, leads := s.echelonForm(columns, sample)
	var basis []Combination
	for k, own := range columns {
		if rows[k] != nil {
			continue
		}
		weights := make([]uint64, len(s.Changes))
		weights[own] = 1
		for _, lead := range leads {
			weights[columns[lead]] = subMod(0, rows[lead][k])
		}
		if whole, ok := wholeNumbers(weights); ok {
			basis = append(basis, Combination{Weights: whole, Own: own})
		}
	}
	return basis
}

// echelonForm returns the reduced row echelon form of the samples in the given columns. The rows are
// found by the place of their leading 1, and leads lists those places.
func (s *Structure) echelonForm(columns []int, sample func(seed uint64) []uint64) (rows map[int][]uint64, leads []int) {
	// A random sample that adds nothing shows that the rank is reached. A second one makes sure.
	const confirmations = 2
	n := len(columns)
	rows = map[int][]uint64{}
	dependent := 0
	for seed := uint64(1); dependent < confirmations && len(rows) < n; seed++ {
		s.meter.Spend(budget.Work(8 * n * (1 + len(rows))))
		all, row := sample(seed), make([]uint64, n)
		for k, i := range columns {
			row[k] = all[i]
		}
		for _, lead := range leads {
			subtractMultiple(row, rows[lead], row[lead])
		}
		lead := slices.IndexFunc(row, func(x uint64) bool { return x != 0 })
		if lead < 0 {
			dependent++
			continue
		}
		scale := poly.InvMod(row[lead])
		for k := range row {
			row[k] = poly.MulMod(row[k], scale)
		}
		for _, other := range leads {
			subtractMultiple(rows[other], row, rows[other][lead])
		}
		rows[lead] = row
		leads = append(leads, lead)
	}
	return rows, leads
}

// subtractMultiple subtracts a multiple of another row from row.
func subtractMultiple(row, other []uint64, times uint64) {
	for k := 0; times != 0 && k < len(row); k++ {
		row[k] = subMod(row[k], poly.MulMod(other[k], times))
	}
}

// A Relaxing is a sum of compartments whose rate is a constant less a parameter times the sum, as
// the whole population's is when everybody dies at one rate.
type Relaxing struct {
	Combination
	Rate string // the parameter
}

// Relaxing returns such sums of two or more kept compartments, no two of which share one.
func (s *Structure) Relaxing() []Relaxing {
	var found []Relaxing
	unused := s.setOf(s.Kept()...)
	for _, parameter := range s.Model.Parameters {
		for _, c := range s.relaxingAt(ast.Name(parameter.Name), unused.members()) {
			if members := c.Members(); len(members) > 1 && unused.hasAll(members) {
				found = append(found, Relaxing{Combination: c, Rate: parameter.Name})
				unused = unused.without(s.setOf(members...))
			}
		}
	}
	return found
}

// relaxingAt returns the sums N of some compartments for which N' + rate*N is the same at any two states.
func (s *Structure) relaxingAt(rate *ast.Expr, compartments []int) []Combination {
	return s.relations(s.infectedFirst(compartments), func(seed uint64) []uint64 {
		here, there := s.modularPoint(seed), s.modularPoint(seed)
		there.state = s.otherState(seed)
		differences := make([]uint64, len(s.Changes))
		for _, i := range compartments {
			inDecay := poly.MulMod(here.value(rate), subMod(there.state[i], here.state[i]))
			inChange := subMod(there.value(s.Changes[i]), here.value(s.Changes[i]))
			differences[i] = addMod(inChange, inDecay)
		}
		return differences
	})
}

// wholeNumbers returns the smallest multiple, in whole numbers, of the small fractions with the
// given residues, which the extended Euclidean algorithm finds (Wang 1981).
func wholeNumbers(residues []uint64) ([]*big.Int, bool) {
	// Only one residue in some thousands is a fraction with both parts this small.
	const bound = 1 << 24
	fractions, scale := make([]*big.Rat, len(residues)), big.NewInt(1)
	for i, x := range residues {
		// Each remainder r is t*x modulo the prime, so x is r/t.
		r0, r1 := int64(poly.Prime), int64(x)
		t0, t1 := int64(0), int64(1)
		for r1 > bound {
			q := r0 / r1
			r0, r1 = r1, r0-q*r1
			t0, t1 = t1, t0-q*t1
		}
		if t1 > bound || t1 < -bound {
			return nil, false
		}
		fractions[i] = big.NewRat(r1, t1)
		scaled := new(big.Rat).Mul(fractions[i], new(big.Rat).SetInt(scale))
		scale.Mul(scale, scaled.Denom())
	}
	whole := make([]*big.Int, len(residues))
	for i, x := range fractions {
		whole[i] = x.Mul(x, new(big.Rat).SetInt(scale)).Num()
	}
	return whole, true
}

// LinearCombinations returns combinations of the given compartments' rates in which all that is
// not linear cancels at an equilibrium, as infection does in dS/dt + dE/dt.
func (s *Structure) LinearCombinations(compartments []int) []Combination {
	return s.relations(s.infectedFirst(compartments), func(seed uint64) []uint64 {
		// The second difference along a line is zero just for a linear function.
		difference := make([]uint64, len(s.Changes))
		direction := s.otherState(seed)
		for step, weight := range []uint64{1, poly.Prime - 2, 1} {
			p := s.modularPoint(seed)
			p.steady = true
			for i := range p.state {
				p.state[i] = addMod(p.state[i], poly.MulMod(uint64(step), direction[i]))
			}
			for _, i := range compartments {
				difference[i] = addMod(difference[i], poly.MulMod(weight, p.value(s.Changes[i])))
			}
		}
		return difference
	})
}

// infectedFirst returns the compartments with the infected moved to the front.
func (s *Structure) infectedFirst(compartments []int) []int {
	var infected, others []int
	for _, i := range compartments {
		if s.IsInfected(i) {
			infected = append(infected, i)
		} else {
			others = append(others, i)
		}
	}
	return append(infected, others...)
}
