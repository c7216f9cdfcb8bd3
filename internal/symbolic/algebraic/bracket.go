package algebraic

import (
	"math/big"

	"epic/internal/symbolic/budget"
)

// This file narrows an interval around a root by quadratic interval refinement (Abbott 2006). The secant
// predicts in which of many equal parts the root lies, and the signs at the ends of that part confirm it.
// Each success squares the number of parts. Each failure takes its square root, down to plain bisection.

// A bracket holds exactly one root of p between lo * 2^exp and hi * 2^exp, which are positive.
// The root is irrational, so p is zero at no point that is tried.
type bracket struct {
	meter   *budget.Meter
	p       integers
	lo, hi  *big.Int
	exp     int
	lowSign int // of p at the lower end
	stride  int // the bits that the next secant step tries to gain
}

// newBracket rounds the ends of an isolating interval inwards, finely enough to keep the root.
func newBracket(m *budget.Meter, p integers, end, other *big.Rat) *bracket {
	if end.Cmp(other) > 0 {
		end, other = other, end
	}
	m.Spend(2 * budget.GCD(ratBits(end)+ratBits(other), ratBits(end)+ratBits(other)))
	magnitude := func(x *big.Rat) int { return x.Num().BitLen() - x.Denom().BitLen() }
	finest := min(magnitude(end), magnitude(new(big.Rat).Sub(other, end)))
	// Both ends get some extra bits, and more until the sign still changes between them.
	for extra := 4; ; extra *= 2 {
		exp := finest - extra
		floor := func(x *big.Rat) *big.Int {
			n := new(big.Int).Lsh(x.Num(), uint(max(-exp, 0)))
			return n.Rsh(n.Quo(n, x.Denom()), uint(max(exp, 0)))
		}
		lo, hi := floor(end), floor(other)
		lo.Add(lo, big.NewInt(1))
		if sign := p.atDyadic(m, lo, exp).Sign(); sign != p.atDyadic(m, hi, exp).Sign() {
			return &bracket{meter: m, p: p, lo: lo, hi: hi, exp: exp, lowSign: sign, stride: 2}
		}
	}
}

func (b *bracket) lower() *big.Float {
	x := new(big.Float).SetInt(b.lo)
	return x.SetMantExp(x, b.exp)
}

// refine narrows the bracket to a relative width below 2^-bits.
func (b *bracket) refine(bits int) {
	for b.hi.BitLen() > b.lo.BitLen()+1 { // far apart, so halve the range of exponents
		b.cut(new(big.Int).Lsh(big.NewInt(1), uint(b.lo.BitLen()+b.hi.BitLen()-1)/2))
	}
	for {
		width := new(big.Int).Sub(b.hi, b.lo)
		missing := bits - (b.lo.BitLen() - 1 - width.BitLen())
		if missing <= 0 {
			return
		}
		stride := min(b.stride, missing+2)
		if b.secant(width, stride) {
			b.stride = max(b.stride, 2*stride)
		} else {
			b.stride = max(1, stride/2)
		}
	}
}

// secant cuts the bracket into about 2^stride parts, and reports whether the root is within one part of
// where the secant crosses zero. The bracket narrows in either case.
func (b *bracket) secant(width *big.Int, stride int) bool {
	// Keep just the digits that this step needs.
	shift := max(0, stride+1-width.BitLen())
	b.meter.Spend(budget.Product(b.hi.BitLen()+shift, 0).Times(10))
	b.lo, b.hi, b.exp = b.lo.Lsh(b.lo, uint(shift)), b.hi.Lsh(b.hi, uint(shift)), b.exp-shift
	width.Lsh(width, uint(shift))
	part := new(big.Int).Rsh(width, uint(stride))
	guess := new(big.Int).Add(b.lo, part)
	if stride == 1 {
		b.cut(guess)
		return true
	}
	low, high := b.p.atDyadic(b.meter, b.lo, b.exp), b.p.atDyadic(b.meter, b.hi, b.exp)
	b.meter.Spend(2 * budget.Product(low.BitLen(), width.BitLen()))
	// The secant is zero at lo + width*low/(low - high).
	guess.Mul(width, low)
	guess.Quo(guess, high.Sub(low, high))
	guess.Add(b.lo, guess)
	b.cut(new(big.Int).Sub(guess, part))
	b.cut(guess.Add(guess, part))
	return width.Sub(b.hi, b.lo).Cmp(part.Lsh(part, 1)) <= 0
}

// cut keeps the side of x that holds the root. It does nothing if x is not inside the bracket.
func (b *bracket) cut(x *big.Int) {
	switch {
	case x.Cmp(b.lo) <= 0 || x.Cmp(b.hi) >= 0:
	case b.p.atDyadic(b.meter, x, b.exp).Sign() == b.lowSign:
		b.lo = x
	default:
		b.hi = x
	}
}
