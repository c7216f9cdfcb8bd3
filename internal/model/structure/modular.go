package structure

import (
	"hash/fnv"
	"math/big"

	"epic/ast"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// maxWholePower is the highest exponent that is multiplied out. Any other power is hashed like a function.
const maxWholePower = 16

// A modularPoint evaluates expressions modulo a 61-bit prime, with a random value for each name. Two
// rational functions that differ then have different values, but for a chance near 2^-50 (Schwartz 1980).
// That tests identities far more cheaply than algebra, and without rounding.
//
// The value of a function such as exp is a hash of its arguments. So the same call cancels with itself,
// but no law of the function is known.
type modularPoint struct {
	structure *Structure
	seed      uint64
	state     []uint64 // of the compartments; it must not change once a value has been asked for
	steady    bool     // a delayed value is the present one
	known     map[*ast.Expr]uint64
}

// modularPoint returns the point for a seed.
func (s *Structure) modularPoint(seed uint64) *modularPoint {
	p := &modularPoint{structure: s, seed: field.Scramble(seed), known: map[*ast.Expr]uint64{}}
	for i := range s.Changes {
		p.state = append(p.state, field.Scramble(p.seed+uint64(i))%poly.Prime)
	}
	return p
}

// otherState returns a state that has nothing to do with those of the points for small seeds.
func (s *Structure) otherState(seed uint64) []uint64 { return s.modularPoint(seed << 20).state }

func addMod(a, b uint64) uint64 { return (a + b) % poly.Prime }
func subMod(a, b uint64) uint64 { return (a + poly.Prime - b) % poly.Prime }

func (p *modularPoint) value(e *ast.Expr) uint64 {
	x, ok := p.known[e]
	if !ok {
		p.structure.meter.Spend(150)
		x = p.compute(e)
		p.known[e] = x
	}
	return x
}

func (p *modularPoint) compute(e *ast.Expr) uint64 {
	s, op := p.structure, e.Op()
	i, isCompartment := s.index[e.Name()]
	isPresent := op == ast.OpName || op == ast.OpDelay && p.steady
	switch {
	case op == ast.OpNumber:
		prime := new(big.Int).SetUint64(poly.Prime)
		num, den := new(big.Int).Mod(e.Value().Num(), prime), new(big.Int).Mod(e.Value().Denom(), prime)
		return poly.MulMod(num.Uint64(), inverse(den.Uint64()))
	case isCompartment && isPresent:
		return p.state[i]
	case op == ast.OpName && s.Definitions[e.Name()] != nil:
		return p.value(s.Definitions[e.Name()])
	case op == ast.OpInitial && isCompartment && s.Model.Compartments[i].Initial != nil:
		return p.value(s.Model.Compartments[i].Initial)
	case op == ast.OpNeg:
		return subMod(0, p.value(e.Arg(0)))
	case op == ast.OpAdd:
		return addMod(p.value(e.Arg(0)), p.value(e.Arg(1)))
	case op == ast.OpSub:
		return subMod(p.value(e.Arg(0)), p.value(e.Arg(1)))
	case op == ast.OpMul:
		return poly.MulMod(p.value(e.Arg(0)), p.value(e.Arg(1)))
	case op == ast.OpDiv:
		s.meter.Spend(500)
		return poly.MulMod(p.value(e.Arg(0)), inverse(p.value(e.Arg(1))))
	case op == ast.OpPow && p.value(e.Arg(1)) <= maxWholePower:
		x := uint64(1)
		for range p.value(e.Arg(1)) {
			x = poly.MulMod(x, p.value(e.Arg(0)))
		}
		return x
	}
	return p.hash(e)
}

// hash returns the value of a parameter or function, from its name, operator and arguments.
func (p *modularPoint) hash(e *ast.Expr) uint64 {
	name := fnv.New64a()
	_, _ = name.Write([]byte(e.Name())) // a hash never fails to write
	x := field.Scramble((p.seed ^ name.Sum64()) + uint64(e.Op()))
	for _, arg := range e.Args() {
		x = field.Scramble(x + p.value(arg))
	}
	return x % poly.Prime
}

// inverse returns 1/x. It spares the work for 1, which is the denominator of most numbers.
func inverse(x uint64) uint64 {
	if x == 1 {
		return 1
	}
	return poly.InvMod(x)
}

// same reports whether a and b are equal for all values.
func (s *Structure) same(a, b *ast.Expr) bool {
	p := s.modularPoint(0)
	return p.value(a) == p.value(b)
}
