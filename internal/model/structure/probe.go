package structure

import (
	"hash/fnv"
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// A probe evaluates expressions modulo a prime at a random point, which tells identities from
// non-identities but for a chance near 2^-50 (Schwartz 1980). A function is a hash of its arguments.
type probe struct {
	*Structure
	seed  uint64
	state []uint64
	known map[*ast.Expr]uint64
	// steady takes a delayed value to be the present one.
	steady bool
}

func (s *Structure) probe(seed uint64) *probe {
	p := &probe{Structure: s, seed: field.Scramble(seed), known: map[*ast.Expr]uint64{}}
	for i := range s.Changes {
		p.state = append(p.state, field.Scramble(p.seed+uint64(i))%poly.Prime)
	}
	return p
}

func addMod(a, b uint64) uint64 { return (a + b) % poly.Prime }
func subMod(a, b uint64) uint64 { return (a + poly.Prime - b) % poly.Prime }

func (p *probe) value(e *ast.Expr) uint64 {
	x, ok := p.known[e]
	if !ok {
		p.meter.Spend(150)
		x = p.compute(e)
		p.known[e] = x
	}
	return x
}

func (p *probe) compute(e *ast.Expr) uint64 {
	i, isCompartment := p.index[e.Name()]
	switch op := e.Op(); {
	case op == ast.OpNumber:
		prime := new(big.Int).SetUint64(poly.Prime)
		num, den := new(big.Int).Mod(e.Value().Num(), prime), new(big.Int).Mod(e.Value().Denom(), prime)
		return poly.MulMod(num.Uint64(), inverse(den.Uint64()))
	case isCompartment && (op == ast.OpName || op == ast.OpDelay && p.steady):
		return p.state[i]
	case op == ast.OpName && p.Definitions[e.Name()] != nil:
		return p.value(p.Definitions[e.Name()])
	case op == ast.OpInitial && isCompartment && p.Model.Compartments[i].Initial != nil:
		return p.value(p.Model.Compartments[i].Initial)
	case op == ast.OpNeg:
		return subMod(0, p.value(e.Arg(0)))
	case op == ast.OpAdd:
		return addMod(p.value(e.Arg(0)), p.value(e.Arg(1)))
	case op == ast.OpSub:
		return subMod(p.value(e.Arg(0)), p.value(e.Arg(1)))
	case op == ast.OpMul:
		return poly.MulMod(p.value(e.Arg(0)), p.value(e.Arg(1)))
	case op == ast.OpDiv:
		p.meter.Spend(500)
		return poly.MulMod(p.value(e.Arg(0)), inverse(p.value(e.Arg(1))))
	case op == ast.OpPow && p.value(e.Arg(1)) <= 16:
		x := uint64(1)
		for range p.value(e.Arg(1)) {
			x = poly.MulMod(x, p.value(e.Arg(0)))
		}
		return x
	}
	name := fnv.New64a()
	_, _ = name.Write([]byte(e.Name())) // a hash never fails to write
	x := field.Scramble(p.seed ^ name.Sum64() + uint64(e.Op()))
	for _, arg := range e.Args() {
		x = field.Scramble(x + p.value(arg))
	}
	return x % poly.Prime
}

func inverse(x uint64) uint64 {
	if x == 1 {
		return 1
	}
	return poly.InvMod(x)
}

// same reports whether a and b are equal for all values.
func (s *Structure) same(a, b *ast.Expr) bool {
	p := s.probe(0)
	return p.value(a) == p.value(b)
}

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

// relations returns a basis of the combinations of the given columns that vanish at every sample.
// A column that comes later in the list is more likely to be a combination's own.
func (s *Structure) relations(columns []int, sample func(seed uint64) []uint64) []Combination {
	n := len(columns)
	rows := map[int][]uint64{} // in reduced echelon form, by their leading column
	var leads []int
	for seed, useless := uint64(1), 0; useless < 2 && len(rows) < n; seed++ {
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
			useless++
			continue
		}
		scale := poly.InvMod(row[lead])
		for k := range row {
			row[k] = poly.MulMod(row[k], scale)
		}
		for _, other := range leads {
			subtractMultiple(rows[other], row, rows[other][lead])
		}
		rows[lead], leads = row, append(leads, lead)
	}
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
			basis = append(basis, Combination{whole, own})
		}
	}
	return basis
}

func subtractMultiple(row, other []uint64, times uint64) {
	for k := 0; times != 0 && k < len(row); k++ {
		row[k] = subMod(row[k], poly.MulMod(other[k], times))
	}
}

// wholeNumbers returns the smallest multiple, in whole numbers, of the small fractions with the
// given residues, which the extended Euclidean algorithm finds (Wang 1981).
func wholeNumbers(residues []uint64) ([]*big.Int, bool) {
	const bound = 1 << 24
	fractions, scale := make([]*big.Rat, len(residues)), big.NewInt(1)
	for i, x := range residues {
		r0, r1, t0, t1 := int64(poly.Prime), int64(x), int64(0), int64(1)
		for r1 > bound {
			q := r0 / r1
			r0, r1, t0, t1 = r1, r0-q*r1, t1, t0-q*t1
		}
		if t1 > bound || t1 < -bound {
			return nil, false
		}
		fractions[i] = big.NewRat(r1, t1)
		scale.Mul(scale, new(big.Rat).Mul(fractions[i], new(big.Rat).SetInt(scale)).Denom())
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
		direction := s.probe(seed << 20).state
		for step, weight := range []uint64{1, poly.Prime - 2, 1} {
			p := s.probe(seed)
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
