package decide

import (
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// maxPower is the highest power of one symbol that is put in place of another.
const maxPower = 400

// normal applies to x the identities between symbols that arithmetic does not know.
func (u *universe) normal(x poly.Frac) poly.Frac {
	if !slices.ContainsFunc(x.Vars(), func(v poly.Var) bool { return u.Symbol(v).Kind != field.Plain }) {
		return x
	}
	x = u.commonExponentials(x)
	for _, v := range slices.Backward(x.Vars()) {
		if n, value, ok := u.powerOf(v); ok && max(x.Num().Degree(v), x.Den().Degree(v)) >= n {
			modulus := u.Minus(u.Raise(field.Of(v), n), value).Num()
			if den := u.Remainder(x.Den(), modulus, v); !den.IsZero() {
				x = u.Over(u.Remainder(x.Num(), modulus, v), den)
			}
		}
	}
	return u.Reduce(x)
}

// powerOf returns a power of v that has a simpler value, as sin(x)^2 and exp(ln(x)/3)^3 have.
func (u *universe) powerOf(v poly.Var) (n int, value poly.Frac, ok bool) {
	switch s := u.Symbol(v); {
	case s.Op == ast.OpSin:
		cos, _ := u.Apply(ast.OpCos, s.Args[0])
		return 2, u.Minus(field.Int(1), u.Times(cos, cos)), true
	case s.Op == ast.OpPow && s.Args[0].Equal(field.Int(-1)):
		return 2, field.Int(1), true
	case s.Op == ast.OpExp && s.Args[0].Den().IsConst():
		q := s.Args[0].Den().Constant()
		if !q.IsInt64() || q.Int64() == 1 || q.Int64() > maxPower {
			break
		}
		value, _ = u.Apply(ast.OpExp, s.Args[0].Num().Frac())
		return int(q.Int64()), value, !slices.ContainsFunc(value.Vars(), func(w poly.Var) bool { return u.Symbol(w).Op == ast.OpExp })
	}
	return 0, value, false
}

// commonExponentials writes exp(t/2) and exp(t/3) as powers of exp(t/6).
func (u *universe) commonExponentials(x poly.Frac) poly.Frac {
	exponentials := slices.DeleteFunc(x.Vars(), func(v poly.Var) bool { return u.Symbol(v).Op != ast.OpExp })
	for len(exponentials) > 1 {
		first := u.Symbol(exponentials[0]).Args[0]
		var related, others []poly.Var
		var ratios []*big.Rat
		scale := big.NewInt(1)
		for _, v := range exponentials {
			ratio, ok := u.Over(u.Symbol(v).Args[0], first).Rat()
			if !ok {
				others = append(others, v)
				continue
			}
			related, ratios = append(related, v), append(ratios, ratio)
			scale.Mul(scale, new(big.Rat).Mul(ratio, new(big.Rat).SetInt(scale)).Denom())
		}
		exponentials = others
		powers := each(ratios, func(r *big.Rat) *big.Int { return new(big.Rat).Mul(r, new(big.Rat).SetInt(scale)).Num() })
		if len(related) == 1 || slices.ContainsFunc(powers, func(n *big.Int) bool { return n.CmpAbs(big.NewInt(maxPower)) > 0 }) {
			continue
		}
		base, _ := u.Apply(ast.OpExp, u.Over(first, poly.Const(scale).Frac()))
		for i, v := range related {
			if y, ok := u.SubstFrac(x, v, u.Raise(base, int(powers[i].Int64()))); ok {
				x = y
			}
		}
	}
	return x
}

// lastRoot returns the square root in p that no other symbol of p depends on.
func (u *universe) lastRoot(p poly.Poly) (poly.Var, bool) {
	for _, v := range slices.Backward(p.Vars()) {
		if u.Symbol(v).Kind == field.Root {
			return v, true
		}
	}
	return 0, false
}

// apart writes p as a + b*v, where v is a square root, and also returns a^2 - (b*v)^2.
func (u *universe) apart(p poly.Poly, v poly.Var) (a, b, norm poly.Poly) {
	radicand := u.Symbol(v).Args[0].Num()
	for power, k := range p.Coeffs(v) {
		if term := u.Mul(k, u.Pow(radicand, power/2)); power%2 == 0 {
			a = u.Add(a, term)
		} else {
			b = u.Add(b, term)
		}
	}
	return a, b, u.Sub(u.Mul(a, a), u.Mul(u.Mul(b, b), radicand))
}

// squared returns an atom with its square roots isolated and squared.
func (u *universe) squared(atom *formula) *formula {
	v, ok := u.lastRoot(atom.quantity.Poly)
	if !ok {
		return atom
	}
	a, b, norm := u.apart(atom.quantity.Poly, v)
	is := func(p poly.Poly, signs field.Signs) *formula { return u.is(p.Frac(), signs).replace(u.squared) }
	exceeds := func(side field.Signs) *formula {
		return anyOf(
			allOf(is(a, side), anyOf(is(b, side|field.Zero), is(norm, field.Positive))),
			allOf(is(b, side), is(norm, field.Negative)))
	}
	var cases []*formula
	for _, side := range []field.Signs{field.Positive, field.Negative} {
		if atom.signs&side != 0 {
			cases = append(cases, exceeds(side))
		}
	}
	if atom.signs&field.Zero != 0 {
		cases = append(cases, allOf(is(norm, field.Zero), is(u.Mul(a, b), field.NonPositive)))
	}
	return allOf(is(u.Symbol(v).Args[0].Num(), field.NonNegative), anyOf(cases...))
}
