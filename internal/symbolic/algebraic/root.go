package algebraic

import (
	"cmp"
	"math/big"
	"slices"

	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/poly"
)

// A Root is a real algebraic number. An irrational one is held as its minimal polynomial, and an
// interval that holds no other root of that. The interval narrows whenever more digits are asked for.
type Root struct {
	ring  *poly.Ring
	exact *big.Rat // nil unless the number is rational; then the rest is unset

	minimal poly.Poly // in rootVar
	index   int       // among the real roots of minimal, ascending
	bracket *bracket  // of the number's magnitude
	sign    int
}

// Rational returns x as a Root.
func Rational(m *budget.Meter, x *big.Rat) *Root {
	return &Root{ring: poly.NewRing(m), exact: new(big.Rat).Set(x)}
}

// RealRoots returns the distinct real roots of p in ascending order. A constant, even 0, has none.
func RealRoots(m *budget.Meter, p Poly) []*Root {
	ring := poly.NewRing(m)
	_, factors := ring.Factor(p.frac(ring).Num())
	var roots []*Root
	for _, f := range factors {
		roots = append(roots, irreducibleRoots(ring, f.Poly)...)
	}
	slices.SortFunc(roots, (*Root).Compare)
	return roots
}

// irreducibleRoots returns the real roots of an irreducible polynomial in ascending order. The negative
// ones are the positive roots of p(-x).
func irreducibleRoots(ring *poly.Ring, minimal poly.Poly) []*Root {
	p := integersOf(minimal)
	if p.degree() == 1 {
		ring.Meter.Spend(budget.GCD(p[0].BitLen(), p[1].BitLen()))
		x := new(big.Rat).SetFrac(p[0], p[1])
		return []*Root{{ring: ring, exact: x.Neg(x)}}
	}
	var roots []*Root
	add := func(brackets []*bracket, sign int) {
		for _, b := range brackets {
			roots = append(roots, &Root{ring: ring, minimal: minimal, index: len(roots), bracket: b, sign: sign})
		}
	}
	negative := positiveRoots(ring.Meter, p.mirrored())
	slices.Reverse(negative)
	add(negative, -1)
	add(positiveRoots(ring.Meter, p), 1)
	return roots
}

// Rat returns the number, if it is rational.
func (r *Root) Rat() (*big.Rat, bool) {
	if r.exact == nil {
		return nil, false
	}
	return new(big.Rat).Set(r.exact), true
}

// Minimal returns the irreducible polynomial, with coprime integer coefficients, of which r is a root.
func (r *Root) Minimal() Poly {
	if r.exact != nil {
		return Poly{new(big.Rat).SetInt(new(big.Int).Neg(r.exact.Num())), new(big.Rat).SetInt(r.exact.Denom())}
	}
	return integersOf(r.minimal).rationals()
}

// Bounds returns an interval of relative width at most 2^-bits that holds r.
// Its ends are equal if r is rational, and otherwise both have the sign of r.
func (r *Root) Bounds(bits int) (lo, hi *big.Rat) {
	return r.Value(Ratio{Num: Poly{new(big.Rat), big.NewRat(1, 1)}}, bits)
}

// approximation returns an irrational r with a relative error below 2^(1-prec).
func (r *Root) approximation(prec uint) *big.Float {
	r.bracket.refine(int(prec) + 1)
	x := new(big.Float).SetPrec(prec).SetInt(r.bracket.lo)
	if r.sign < 0 {
		x.Neg(x)
	}
	return x.SetMantExp(x, r.bracket.exp)
}

// Compare returns -1, 0 or 1 as r is below, equal to or above s.
func (r *Root) Compare(s *Root) int {
	switch {
	case r.exact != nil && s.exact != nil:
		r.ring.Meter.Spend(2 * budget.Product(ratBits(r.exact), ratBits(s.exact)))
		return r.exact.Cmp(s.exact)
	case r.exact == nil && s.exact == nil && r.minimal.Equal(s.minimal):
		return cmp.Compare(r.index, s.index)
	}
	// The minimal polynomials differ, so the numbers do, and narrow enough bounds will part them.
	for bits := 16; ; bits *= 2 {
		rLo, rHi := r.Bounds(bits)
		sLo, sHi := s.Bounds(bits)
		switch {
		case rHi.Cmp(sLo) < 0:
			return -1
		case sHi.Cmp(rLo) < 0:
			return 1
		}
	}
}

// ratBits returns the length of the longer of the numerator and the denominator.
func ratBits(x *big.Rat) int { return max(x.Num().BitLen(), x.Denom().BitLen()) }
