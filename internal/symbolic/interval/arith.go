package interval

import (
	"fmt"
	"math/big"

	"epic/internal/operator"
	"epic/internal/symbolic/budget"
)

// rangeBits limits inexact numbers, whose fractions would otherwise grow without bound. Those below 2^-rangeBits
// are not told from 0, and a power above 2^rangeBits is refused.
const rangeBits = 1 << 16

var errTooLarge = fmt.Errorf("%w: a number is too large", errUndecided)

// An arith is arithmetic on intervals that rounds inexact ends outwards to prec bits.
type arith struct {
	meter *budget.Meter
	prec  int
}

// finer returns the arithmetic with more bits, for a step that will lose about that many.
func (a arith) finer(bits int) arith { return arith{a.meter, a.prec + bits} }

// charge pays for a sum or product of two rationals. Its gcd is cheap unless a denominator is long.
func (a arith) charge(x, y *big.Rat) {
	num := x.Num().BitLen() + y.Num().BitLen()
	den := x.Denom().BitLen() + y.Denom().BitLen()
	a.meter.Spend(2*budget.Product(size(x), size(y)) + budget.GCD(max(num, den), den))
}

func (a arith) sum(x, y *big.Rat) *big.Rat {
	a.charge(x, y)
	return new(big.Rat).Add(x, y)
}

func (a arith) product(x, y *big.Rat) *big.Rat {
	a.charge(x, y)
	return new(big.Rat).Mul(x, y)
}

// outward rounds x, even if it is exact.
func (a arith) outward(x Interval) Interval {
	return Interval{a.round(x.Lo, big.ToNegativeInf), a.round(x.Hi, big.ToPositiveInf)}
}

// round shortens x to the precision, in the given direction. A tiny x becomes 0 or ±2^-rangeBits.
func (a arith) round(x *big.Rat, mode big.RoundingMode) *big.Rat {
	switch {
	case size(x) <= a.prec:
		return x
	case magnitude(x) >= -rangeBits:
		a.meter.Spend(2*budget.Product(size(x), a.prec) + budget.GCD(a.prec, a.prec))
		rounded, _ := new(big.Float).SetPrec(uint(a.prec)).SetMode(mode).SetRat(x).Rat(nil)
		return rounded
	case x.Sign() > 0 && mode == big.ToPositiveInf:
		return powerOfTwo(-rangeBits)
	case x.Sign() < 0 && mode == big.ToNegativeInf:
		return new(big.Rat).Neg(powerOfTwo(-rangeBits))
	}
	return new(big.Rat)
}

func (a arith) add(x, y Interval) Interval {
	if x.IsExact() && y.IsExact() {
		return Exact(a.sum(x.Lo, y.Lo))
	}
	return a.outward(Interval{a.sum(x.Lo, y.Lo), a.sum(x.Hi, y.Hi)})
}

func (a arith) sub(x, y Interval) Interval { return a.add(x, y.neg()) }

// mul makes both operands reach above 0, if it can, so that the usual case takes two products and not four.
func (a arith) mul(x, y Interval) Interval {
	switch {
	case x.IsExact() && y.IsExact():
		return Exact(a.product(x.Lo, y.Lo))
	case x.Lo.Sign() < 0 && x.Hi.Sign() <= 0:
		return a.mul(x.neg(), y).neg()
	case y.Lo.Sign() < 0 && y.Hi.Sign() <= 0:
		return a.mul(x, y.neg()).neg()
	case x.Lo.Sign() >= 0 && y.Lo.Sign() >= 0:
		return a.outward(Interval{a.product(x.Lo, y.Lo), a.product(x.Hi, y.Hi)})
	}
	return a.outward(Interval{ // both upper ends are at least 0, and a lower end is below it
		lesser(a.product(x.Lo, y.Hi), a.product(x.Hi, y.Lo)),
		greater(a.product(x.Lo, y.Lo), a.product(x.Hi, y.Hi)),
	})
}

// scale returns x * num/den.
func (a arith) scale(x Interval, num, den int64) Interval {
	return a.mul(x, Exact(big.NewRat(num, den)))
}

// over returns x/y, where y does not hold 0.
func (a arith) over(x, y Interval) Interval {
	return a.mul(x, Interval{new(big.Rat).Inv(y.Hi), new(big.Rat).Inv(y.Lo)})
}

func (a arith) div(x, y Interval) (Interval, error) {
	sign, known := y.Sign()
	switch {
	case !known:
		return Interval{}, errUndecided
	case sign == 0:
		return Interval{}, ErrUndefined
	}
	return a.over(x, y), nil
}

func (a arith) mod(x, y Interval) (Interval, error) {
	quotient, err := a.div(x, y)
	if err != nil {
		return Interval{}, err
	}
	if times := quotient.floor(); times.IsExact() {
		return a.sub(x, a.mul(y, times)), nil
	}
	return hull(whole(0), y), nil // it may wrap round
}

// monotone encloses, on x, a function that only rises or only falls there.
func monotone(x Interval, f func(*big.Rat) Interval) Interval {
	if x.IsExact() {
		return f(x.Lo)
	}
	return hull(f(x.Lo), f(x.Hi))
}

// within returns nil if x lies from lo to hi, of which either may be nil for no bound. The error says whether all
// of x lies outside, or only a part.
func within(x Interval, lo, hi *big.Rat) error {
	switch {
	case lo != nil && x.Hi.Cmp(lo) < 0, hi != nil && x.Lo.Cmp(hi) > 0:
		return ErrUndefined
	case lo != nil && x.Lo.Cmp(lo) < 0, hi != nil && x.Hi.Cmp(hi) > 0:
		return errUndecided
	}
	return nil
}

// withinDomain is within for the operand of a function, by its row in the table of operators.
func withinDomain(x Interval, row *operator.Row) error {
	switch {
	case row.Domain == operator.UnitInterval:
		return within(x, big.NewRat(-1, 1), big.NewRat(1, 1))
	case row.Domain != operator.NonNegative:
		return nil
	case row.Pole != operator.ZeroOperand:
		return within(x, new(big.Rat), nil)
	case x.Hi.Sign() <= 0:
		return ErrUndefined
	case x.Lo.Sign() <= 0:
		return errUndecided
	}
	return nil
}
