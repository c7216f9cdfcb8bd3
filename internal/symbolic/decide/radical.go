package decide

// This file removes square roots. A polynomial in a root r is a + b*r, and its sign follows from
// those of a, b and a^2 - (b*r)^2, none of which holds r.

import (
	"slices"

	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// A surd is a + b*r, where r is a square root.
type surd struct {
	a, b poly.Poly
	norm poly.Poly // This is a^2 - (b*r)^2, the product with the conjugate a - b*r.
}

// lastRoot returns the square root in p that was made last, so that no other symbol of p depends on it.
func (s *solver) lastRoot(p poly.Poly) (poly.Var, bool) {
	for _, v := range slices.Backward(p.Vars()) {
		if s.field.Symbol(v).Kind == field.Root {
			return v, true
		}
	}
	return 0, false
}

// isolateRoot writes p as a surd in the square root r.
func (s *solver) isolateRoot(p poly.Poly, r poly.Var) surd {
	f := s.field
	radicand := f.Symbol(r).Args[0].Num()
	var a, b poly.Poly
	for power, k := range p.Coeffs(r) {
		term := f.Mul(k, f.Pow(radicand, power/2))
		if power%2 == 0 {
			a = f.Add(a, term)
		} else {
			b = f.Add(b, term)
		}
	}
	return surd{a: a, b: b, norm: f.Sub(f.Mul(a, a), f.Mul(f.Mul(b, b), radicand))}
}

// withoutRoots returns a formula that says the same as f, with every square root squared away.
func (s *solver) withoutRoots(f *formula) *formula { return f.replace(s.squared) }

func (s *solver) squared(atom *formula) *formula {
	r, ok := s.lastRoot(atom.quantity.poly)
	if !ok {
		return atom
	}
	x := s.isolateRoot(atom.quantity.poly, r)
	is := func(p poly.Poly, signs field.Signs) *formula { return s.withoutRoots(s.hasSign(p.Frac(), signs)) }
	var cases []*formula
	for _, side := range []field.Signs{field.Positive, field.Negative} {
		if atom.signs&side != 0 {
			// Either a lies on this side, and b*r does too or is smaller; or b*r does, and is larger.
			byA := allOf(is(x.a, side), anyOf(is(x.b, side|field.Zero), is(x.norm, field.Positive)))
			byB := allOf(is(x.b, side), is(x.norm, field.Negative))
			cases = append(cases, anyOf(byA, byB))
		}
	}
	if atom.signs&field.Zero != 0 {
		// The two terms are of one size and of opposite signs.
		cases = append(cases, allOf(is(x.norm, field.Zero), is(s.field.Mul(x.a, x.b), field.NonPositive)))
	}
	return allOf(is(s.field.Symbol(r).Args[0].Num(), field.NonNegative), anyOf(cases...))
}

// rationalised takes a square root out of the denominator of a number, by multiplying with the conjugate.
func (s *solver) rationalised(x poly.Frac) poly.Frac {
	r, ok := s.lastRoot(x.Den())
	if !ok {
		return x
	}
	f, den := s.field, s.isolateRoot(x.Den(), r)
	if !den.norm.IsConst() || den.norm.IsZero() {
		return x
	}
	conjugate := f.Sub(den.a, f.Mul(den.b, poly.Variable(r)))
	return s.normal(f.Quo(f.Mul(x.Num(), conjugate), den.norm))
}
