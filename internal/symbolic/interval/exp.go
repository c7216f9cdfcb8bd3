package interval

import "math/big"

// The exponential, the logarithms and the hyperbolic functions. A method that takes a rational encloses the value at
// that one point.

// expLimit is a little above rangeBits * ln(2), so exp is out of range beyond it.
const expLimit = rangeBits * 7 / 10

func (a arith) exp(x Interval) (Interval, error) {
	if compareWith(x.Hi, expLimit, 1) > 0 {
		return Interval{}, errTooLarge
	}
	return monotone(x, a.expAt), nil
}

// expAt halves x until the series is quick, and squares the result as often. x is at most expLimit.
func (a arith) expAt(x *big.Rat) Interval {
	if compareWith(x, -expLimit, 1) < 0 {
		return Interval{new(big.Rat), powerOfTwo(-rangeBits)}
	}
	halvings := max(0, magnitude(x)+2) // which leave |x| < 1/2
	fine := a.finer(halvings)          // each squaring doubles the relative error
	y := fine.series(a.product(x, powerOfTwo(-halvings)), expStep)
	for range halvings {
		y = fine.mul(y, y)
	}
	return y
}

// ln is for a positive x. It takes out a power of 2, and then uses ln(x) = 2 atanh((x - 1)/(x + 1)).
func (a arith) ln(x *big.Rat) Interval {
	if compareWith(x, 1, 2) < 0 || compareWith(x, 2, 1) > 0 {
		k := magnitude(x)
		return a.add(a.ln(a.product(x, powerOfTwo(-k))), a.scale(a.ln(big.NewRat(2, 1)), int64(k), 1))
	}
	return a.scale(a.oddSeries(a.cayley(x), 1, atanStep), 2, 1)
}

// cayley returns (x - 1)/(x + 1), which is at most 1/3 in magnitude for x from 1/2 to 2.
func (a arith) cayley(x *big.Rat) *big.Rat {
	return a.over(a.sub(Exact(x), whole(1)), a.add(Exact(x), whole(1))).Lo
}

// log10 is exact at the powers of ten.
func (a arith) log10(x *big.Rat) Interval {
	y := a.over(a.ln(x), a.ln(big.NewRat(10, 1)))
	if first, last := y.integers(); first.Cmp(last) == 0 {
		power, err := a.wholePower(whole(10), first)
		if err == nil && power.IsExact() && power.Lo.Cmp(x) == 0 {
			return Exact(new(big.Rat).SetInt(first))
		}
	}
	return y
}

// growing is monotone for a function that grows like exp, and so may be out of range.
func growing(x Interval, f func(*big.Rat) Interval) (Interval, error) {
	if compareWith(x.abs().Hi, expLimit, 1) > 0 {
		return Interval{}, errTooLarge
	}
	return monotone(x, f), nil
}

// sinh uses its own series near 0, where the difference of two exponentials would cancel.
func (a arith) sinh(x *big.Rat) Interval {
	if magnitude(x) < 0 {
		return a.oddSeries(x, 1, sinStep)
	}
	return a.scale(a.sub(a.expAt(x), a.expAt(new(big.Rat).Neg(x))), 1, 2)
}

func (a arith) cosh(x *big.Rat) Interval {
	return maximum(whole(1), a.scale(a.add(a.expAt(x), a.expAt(new(big.Rat).Neg(x))), 1, 2))
}

// tanh is (1 - exp(-2x))/(1 + exp(-2x)) away from 0, which stays in range for any positive x.
func (a arith) tanh(x *big.Rat) Interval {
	switch {
	case magnitude(x) < 0:
		return a.over(a.sinh(x), a.cosh(x))
	case x.Sign() < 0:
		return a.tanh(new(big.Rat).Neg(x)).neg()
	}
	decay := a.expAt(a.product(x, big.NewRat(-2, 1)))
	return a.over(a.sub(whole(1), decay), a.add(whole(1), decay))
}

// sech is 2 exp(-x)/(1 + exp(-2x)), for an x that is not negative.
func (a arith) sech(x *big.Rat) Interval {
	decay := a.expAt(new(big.Rat).Neg(x))
	return minimum(whole(1), a.over(a.scale(decay, 2, 1), a.add(whole(1), a.mul(decay, decay))))
}
