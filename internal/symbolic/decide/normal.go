package decide

// The field takes sin(x), cos(x), exp(t/2) and exp(t/3) for unrelated symbols. This file applies the
// identities between such symbols, so that more of what is zero comes out as 0.

import (
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// maxPower is the highest power of one symbol that is put in place of another.
const maxPower = 400

// normal returns x with the identities between its symbols applied.
func (s *solver) normal(x poly.Frac) poly.Frac {
	if every(x.Vars(), s.isVariable) {
		return x
	}
	f := s.field
	x = s.commonExponentials(x)
	for _, v := range slices.Backward(x.Vars()) {
		n, value, ok := s.simplePower(v)
		if !ok || max(x.Num().Degree(v), x.Den().Degree(v)) < n {
			continue
		}
		modulus := f.Minus(f.Raise(field.Of(v), n), value).Num()
		if den := f.Remainder(x.Den(), modulus, v); !den.IsZero() {
			x = f.Over(f.Remainder(x.Num(), modulus, v), den)
		}
	}
	return f.Reduce(x)
}

// simplePower returns a power n of v that has a simpler value, if there is one.
func (s *solver) simplePower(v poly.Var) (n int, value poly.Frac, ok bool) {
	f := s.field
	switch symbol := f.Symbol(v); {
	case symbol.Op == ast.OpSin: // sin(x)^2 = 1 - cos(x)^2
		cos, _ := f.Apply(ast.OpCos, symbol.Args[0])
		return 2, f.Minus(field.Int(1), f.Times(cos, cos)), true
	case symbol.Op == ast.OpPow && symbol.Args[0].Equal(field.Int(-1)): // ((-1)^k)^2 = 1
		return 2, field.Int(1), true
	case symbol.Op == ast.OpExp && symbol.Args[0].Den().IsConst(): // exp(ln(x)/q)^q = x
		q := symbol.Args[0].Den().Constant()
		if !q.IsInt64() || q.Int64() == 1 || q.Int64() > maxPower {
			break
		}
		value, _ = f.Apply(ast.OpExp, symbol.Args[0].Num().Frac())
		return int(q.Int64()), value, !slices.ContainsFunc(value.Vars(), s.isExp)
	}
	return 0, value, false
}

// commonExponentials writes exponentials whose exponents have rational ratios as powers of one:
// exp(t/2) and exp(t/3) become powers of exp(t/6).
func (s *solver) commonExponentials(x poly.Frac) poly.Frac {
	f := s.field
	exponentials := filter(x.Vars(), s.isExp)
	for len(exponentials) > 1 {
		first := f.Symbol(exponentials[0]).Args[0]
		var related, others []poly.Var
		var ratios []*big.Rat
		for _, v := range exponentials {
			if ratio, ok := f.Over(f.Symbol(v).Args[0], first).Rat(); ok {
				related = append(related, v)
				ratios = append(ratios, ratio)
			} else {
				others = append(others, v)
			}
		}
		exponentials = others
		powers, denominator := overCommonDenominator(ratios)
		isTooHigh := func(n *big.Int) bool { return n.CmpAbs(big.NewInt(maxPower)) > 0 }
		if len(related) == 1 || slices.ContainsFunc(powers, isTooHigh) {
			continue
		}
		base, _ := f.Apply(ast.OpExp, f.Over(first, poly.Const(denominator).Frac()))
		for i, v := range related {
			if y, ok := f.SubstFrac(x, v, f.Raise(base, int(powers[i].Int64()))); ok {
				x = y
			}
		}
	}
	return x
}

// overCommonDenominator writes fractions over their least common denominator.
func overCommonDenominator(fractions []*big.Rat) (numerators []*big.Int, denominator *big.Int) {
	denominator = big.NewInt(1)
	scaled := func(r *big.Rat) *big.Rat { return new(big.Rat).Mul(r, new(big.Rat).SetInt(denominator)) }
	for _, r := range fractions {
		denominator.Mul(denominator, scaled(r).Denom())
	}
	return mapSlice(fractions, func(r *big.Rat) *big.Int { return scaled(r).Num() }), denominator
}
