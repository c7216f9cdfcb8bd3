package interval

import (
	"errors"
	"math/big"
)

var (
	// ErrUndefined reports that an expression certainly has no real value.
	ErrUndefined = errors.New("the value is not defined")
	// errUndecided reports that the bounds do not settle the question. More bits may.
	errUndecided = errors.New("the bounds do not decide")
)

// An Interval is the real numbers from Lo to Hi, both included.
// Intervals share their ends, so those are read-only.
type Interval struct{ Lo, Hi *big.Rat }

// Exact returns the interval that holds only x.
func Exact(x *big.Rat) Interval { return Interval{x, x} }

func whole(n int64) Interval { return Exact(big.NewRat(n, 1)) }

// IsExact reports whether x holds only one number.
func (x Interval) IsExact() bool {
	return x.Lo == x.Hi || x.Lo.Num().Cmp(x.Hi.Num()) == 0 && x.Lo.Denom().Cmp(x.Hi.Denom()) == 0
}

// Mid returns the middle of x.
func (x Interval) Mid() *big.Rat {
	if x.IsExact() {
		return new(big.Rat).Set(x.Lo)
	}
	sum := new(big.Rat).Add(x.Lo, x.Hi)
	return sum.Mul(sum, big.NewRat(1, 2))
}

// Sign returns the sign that all numbers in x have, if they have the same.
func (x Interval) Sign() (sign int, known bool) {
	if x.Lo.Sign() != x.Hi.Sign() {
		return 0, false
	}
	return x.Lo.Sign(), true
}

func (x Interval) isZero() bool { return x.Lo.Sign() == 0 && x.Hi.Sign() == 0 }

func (x Interval) neg() Interval {
	return Interval{new(big.Rat).Neg(x.Hi), new(big.Rat).Neg(x.Lo)}
}

func (x Interval) abs() Interval {
	switch {
	case x.Lo.Sign() >= 0:
		return x
	case x.Hi.Sign() <= 0:
		return x.neg()
	}
	return Interval{new(big.Rat), greater(new(big.Rat).Neg(x.Lo), x.Hi)}
}

func (x Interval) floor() Interval {
	return Interval{new(big.Rat).SetInt(floor(x.Lo)), new(big.Rat).SetInt(floor(x.Hi))}
}

func (x Interval) ceil() Interval { return x.neg().floor().neg() }

// integers returns the least and the greatest integer in x. The first is the greater if there is none.
func (x Interval) integers() (first, last *big.Int) {
	first = floor(new(big.Rat).Neg(x.Lo))
	return first.Neg(first), floor(x.Hi)
}

// size returns the length in bits of the longest integer in the ends of x.
func (x Interval) size() int { return max(size(x.Lo), size(x.Hi)) }

// hull returns the smallest interval that holds both.
func hull(x, y Interval) Interval { return Interval{lesser(x.Lo, y.Lo), greater(x.Hi, y.Hi)} }

func minimum(x, y Interval) Interval { return Interval{lesser(x.Lo, y.Lo), lesser(x.Hi, y.Hi)} }

func maximum(x, y Interval) Interval { return Interval{greater(x.Lo, y.Lo), greater(x.Hi, y.Hi)} }

func lesser(x, y *big.Rat) *big.Rat {
	if x.Cmp(y) <= 0 {
		return x
	}
	return y
}

func greater(x, y *big.Rat) *big.Rat {
	if x.Cmp(y) >= 0 {
		return x
	}
	return y
}

func floor(x *big.Rat) *big.Int { return new(big.Int).Div(x.Num(), x.Denom()) }

// size returns the length in bits of the numerator or the denominator, whichever is longer.
func size(x *big.Rat) int { return max(x.Num().BitLen(), x.Denom().BitLen()) }

// magnitude is about log2|x|. It returns k such that 2^(k-1) < |x| < 2^(k+1), unless x is 0.
func magnitude(x *big.Rat) int { return x.Num().BitLen() - x.Denom().BitLen() }

func powerOfTwo(k int) *big.Rat {
	x := new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(1), uint(max(k, -k))))
	if k < 0 {
		x.Inv(x)
	}
	return x
}

// compareWith compares x with num/den.
func compareWith(x *big.Rat, num, den int64) int { return x.Cmp(big.NewRat(num, den)) }
