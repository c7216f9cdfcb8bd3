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
		if x := big.NewRat(n, 1); (lo == nil || lo.Cmp(x) < 0) && (hi == nil || x.Cmp(hi) < 0) {
			return x
		}
	}
	if a == nil {
		a = b
	}
	if lo != nil && lo.Sign() >= 0 {
		return roundBetween(a.ring.Meter, lo, hi)
	}
	if lo != nil {
		lo.Neg(lo)
	}
	x := roundBetween(a.ring.Meter, hi.Neg(hi), lo)
	return x.Neg(x)
}

// gap returns an interval that is nearly all of that from a to b.
func gap(a, b *Root) (lo, hi *big.Rat) {
	switch {
	case a == nil:
		hi, _ = b.Bounds(32)
		return nil, hi
	case b == nil:
		_, lo = a.Bounds(32)
		return lo, nil
	case a.Compare(b) >= 0:
		panic("algebraic: Between needs a below b")
	}
	for bits := 32; ; bits *= 2 {
		outerLo, lo := a.Bounds(bits)
		hi, outerHi := b.Bounds(bits)
		inner, outer := new(big.Rat).Sub(hi, lo), new(big.Rat).Sub(outerHi, outerLo)
		if inner.Cmp(outer.Mul(outer, big.NewRat(999, 1000))) > 0 {
			return lo, hi
		}
	}
}

// roundBetween is Between for a lo that is not negative, and an interval that does not hold 1.
func roundBetween(m *budget.Meter, lo, hi *big.Rat) *big.Rat {
	ten := big.NewRat(10, 1)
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
		if lo.Cmp(x) < 0 && x.Cmp(hi) < 0 {
			return x
		}
	}
}
