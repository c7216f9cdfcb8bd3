package interval

import (
	"math"
	"math/big"

	"epic/internal/symbolic/budget"
)

// exactPowerBits is the length beyond which a power of an exact number is rounded.
const exactPowerBits = 1 << 17

// pow returns x^y. As in floating point, 0^0 is 1 and a negative x has only whole powers.
func (a arith) pow(x, y Interval) (Interval, error) {
	if y.IsExact() && y.Lo.IsInt() {
		return a.wholePower(x, y.Lo.Num())
	}
	if err := within(x, new(big.Rat), nil); err != nil {
		if first, last := y.integers(); first.Cmp(last) <= 0 {
			return Interval{}, errUndecided
		}
		return Interval{}, err
	}
	switch {
	case x.isZero() && y.Hi.Sign() < 0:
		return Interval{}, ErrUndefined
	case x.Lo.Sign() == 0 && y.Lo.Sign() <= 0:
		return Interval{}, errUndecided
	}
	low, err := a.realPower(x.Lo, y)
	if err != nil || x.IsExact() {
		return low, err
	}
	high, err := a.realPower(x.Hi, y)
	if err != nil {
		return Interval{}, err
	}
	return hull(low, high), nil
}

// realPower is pow for a positive x, or for 0 and a positive y.
func (a arith) realPower(x *big.Rat, y Interval) (Interval, error) {
	if x.Sign() == 0 {
		return whole(0), nil
	}
	if y.IsExact() && y.Lo.Denom().IsInt64() {
		if n := y.Lo.Denom().Int64(); n == 2 {
			return a.wholePower(a.finer(y.Lo.Num().BitLen()).sqrt(x), y.Lo.Num())
		} else if root, ok := a.exactRoot(x, n); ok {
			return a.wholePower(Exact(root), y.Lo.Num())
		}
	}
	fine := a.finer(20) // exp turns an absolute error into a relative one
	return a.exp(fine.mul(y, fine.ln(x)))
}

func (a arith) wholePower(x Interval, n *big.Int) (Interval, error) {
	switch {
	case n.Sign() == 0:
		return whole(1), nil
	case n.Sign() < 0:
		inverse, err := a.finer(n.BitLen()).div(whole(1), x)
		if err != nil {
			return Interval{}, err
		}
		return a.wholePower(inverse, new(big.Int).Neg(n))
	case n.Bit(0) == 0:
		x = x.abs()
	}
	low, err := a.raise(x.Lo, n)
	if err != nil || x.IsExact() {
		return low, err
	}
	high, err := a.raise(x.Hi, n)
	if err != nil {
		return Interval{}, err
	}
	return a.outward(hull(low, high)), nil
}

// raise returns x^n for a positive n.
func (a arith) raise(x *big.Rat, n *big.Int) (Interval, error) {
	if n.BitLen() < 30 && int64(size(x))*n.Int64() <= exactPowerBits {
		length := size(x) * int(n.Int64())
		a.meter.Spend(400 + budget.Product(length, length))
		power := new(big.Rat).SetInt(new(big.Int).Exp(x.Num(), n, nil))
		power.Denom().Exp(x.Denom(), n, nil) // in place, as powers of coprime numbers need no gcd
		return Exact(power), nil
	}
	fine, power := a.finer(n.BitLen()), whole(1)
	for i := n.BitLen() - 1; i >= 0; i-- {
		if power = fine.outward(fine.mul(power, power)); n.Bit(i) == 1 {
			power = fine.mul(power, Exact(x))
		}
		if max(magnitude(power.Lo), magnitude(power.Hi)) > rangeBits {
			return Interval{}, errTooLarge
		}
	}
	return power, nil
}

// sqrt returns the root of an x that is not negative.
func (a arith) sqrt(x *big.Rat) Interval {
	if root, ok := a.exactRoot(x, 2); ok {
		return Exact(root)
	}
	shift := a.prec - magnitude(x)/2
	a.meter.Spend(rootCost(2 * a.prec))
	root := floor(a.product(x, powerOfTwo(2*shift)))
	below := new(big.Rat).SetInt(root.Sqrt(root))
	return a.mul(Interval{below, a.sum(below, big.NewRat(1, 1))}, Exact(powerOfTwo(-shift)))
}

// rootCost is the work of Newton's method for the root of an integer of that many bits.
func rootCost(bits int) budget.Work {
	return (100 + budget.Product(bits, bits/2)).Times(2 + int(math.Log2(float64(bits+1))))
}

// exactRoot returns the nth root of an x that is not negative, if that is rational.
func (a arith) exactRoot(x *big.Rat, n int64) (*big.Rat, bool) {
	den, ok := a.wholeRoot(x.Denom(), n)
	if !ok {
		return nil, false
	}
	num, ok := a.wholeRoot(x.Num(), n)
	if !ok {
		return nil, false
	}
	a.meter.Spend(budget.GCD(num.BitLen(), den.BitLen()))
	return new(big.Rat).SetFrac(num, den), true
}

// wholeRoot is Newton's method from above, which falls until it reaches the floor of the root.
func (a arith) wholeRoot(x *big.Int, n int64) (*big.Int, bool) {
	bits := int64(x.BitLen())
	if bits <= 1 || bits <= n {
		return x, bits <= 1
	}
	degree, lower := big.NewInt(n), big.NewInt(n-1)
	root := new(big.Int).Lsh(big.NewInt(1), uint((bits+n-1)/n))
	for {
		a.meter.Spend(300 + budget.Product(int(bits), int(bits)))
		quotient, rest := new(big.Int).QuoRem(x, new(big.Int).Exp(root, lower, nil), new(big.Int))
		if order := quotient.Cmp(root); order >= 0 {
			return root, order == 0 && rest.Sign() == 0
		}
		root.Quo(root.Add(root.Mul(root, lower), quotient), degree)
	}
}
