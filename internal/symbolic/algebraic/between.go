package algebraic

import (
	"math"
	"math/big"

	"epic/internal/symbolic/budget"
)

// Between returns a round number strictly between a and b: 0 or ±1 where
// possible, and otherwise a short decimal. A nil a stands for -∞, a nil b for +∞.
// It panics unless a is below b.
func Between(a, b *Root) *big.Rat {
	if a == nil && b == nil {
		return new(big.Rat)
	}
	lo, hi := gap(a, b)
	for _, n := range []int64{0, 1, -1} {
		if x := big.NewRat(n, 1); isInside(x, lo, hi) {
			return x
		}
	}
	if a == nil {
		a = b
	}
	if lo != nil && lo.Sign() >= 0 {
		return roundBetween(a.ring.Meter, lo, hi)
	}
	// The interval is negative, so its mirror image is searched.
	if lo != nil {
		lo.Neg(lo)
	}
	x := roundBetween(a.ring.Meter, hi.Neg(hi), lo)
	return x.Neg(x)
}

// isInside reports whether lo < x < hi, where a nil bound is infinite.
func isInside(x, lo, hi *big.Rat) bool {
	return (lo == nil || lo.Cmp(x) < 0) && (hi == nil || x.Cmp(hi) < 0)
}

// gap returns rational bounds within a and b, which hold at least 999 thousandths of the interval if it is finite.
func gap(a, b *Root) (lo, hi *big.Rat) {
	const firstBits = 32
	switch {
	case a == nil:
		hi, _ = b.Bounds(firstBits)
		return nil, hi
	case b == nil:
		_, lo = a.Bounds(firstBits)
		return lo, nil
	case a.Compare(b) >= 0:
		panic("algebraic: Between needs a below b")
	}
	for bits := firstBits; ; bits *= 2 {
		outerLo, lo := a.Bounds(bits)
		hi, outerHi := b.Bounds(bits)
		inner, outer := new(big.Rat).Sub(hi, lo), new(big.Rat).Sub(outerHi, outerLo)
		if inner.Cmp(outer.Mul(outer, big.NewRat(999, 1000))) > 0 {
			return lo, hi
		}
	}
}

// roundBetween is Between for a lo that is not negative, and an interval that does not hold 1. It rounds
// the middle of the interval to a step of ever smaller powers of ten, until the result lies inside.
func roundBetween(m *budget.Meter, lo, hi *big.Rat) *big.Rat {
	ten := big.NewRat(10, 1)
	// In a long interval, the number stays of the order of lo.
	if hi == nil {
		hi = new(big.Rat).Mul(lo, big.NewRat(3, 1))
	} else if near := new(big.Rat).Mul(lo, ten); lo.Cmp(big.NewRat(1, 1)) >= 0 && near.Cmp(hi) < 0 {
		hi = near
	}
	size := ratBits(lo) + ratBits(hi)
	m.Spend(20 * budget.GCD(size, size))
	width, middle := new(big.Rat).Sub(hi, lo), new(big.Rat).Add(lo, hi)
	middle.Quo(middle, big.NewRat(2, 1))
	// A step above the width has at most one multiple inside, so no coarser step finds another.
	digits := int64(math.Ceil(float64(width.Num().BitLen()-width.Denom().BitLen()+1) * math.Log10(2)))
	step := new(big.Rat).SetInt(new(big.Int).Exp(ten.Num(), big.NewInt(max(digits, -digits)), nil))
	if digits < 0 {
		step.Inv(step)
	}
	for ; ; step.Quo(step, ten) {
		x := new(big.Rat).Quo(middle, step)
		x.Add(x, big.NewRat(1, 2))
		x.Mul(x.SetInt(new(big.Int).Quo(x.Num(), x.Denom())), step)
		if isInside(x, lo, hi) {
			return x
		}
	}
}
