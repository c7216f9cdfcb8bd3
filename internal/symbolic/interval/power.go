package interval

import (
	"math"
	"math/big"

	"epic/internal/symbolic/budget"
)

// Powers and roots. They are exact where the result is rational and not too long, as in (27/8)^(2/3).

const (
	// exactPowerBits is the length beyond which a power of an exact number is rounded.
	exactPowerBits = 1 << 17
	// An exponent of this many bits is far beyond that, and could overflow the estimate of the length.
	hugeExponentBits = 30
	// exponentGuardBits are added for y*ln(x), whose absolute error exp turns into a relative one. It is below
	// expLimit, and so has at most 16 bits before the point.
	exponentGuardBits = 20
)

// pow returns x^y. As in floating point, 0^0 is 1 and a negative x has only whole powers.
func (a arith) pow(x, y Interval) (Interval, error) {
	if y.IsExact() && y.Lo.IsInt() {
		return a.wholePower(x, y.Lo.Num())
	}
	if err := within(x, new(big.Rat), nil); err != nil {
		if first, last := y.integers(); first.Cmp(last) <= 0 { // the exponent may yet be whole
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
		power, degree := y.Lo.Num(), y.Lo.Denom().Int64()
		if degree == 2 {
			return a.wholePower(a.finer(power.BitLen()).sqrt(x), power)
		}
		if root, ok := a.exactRoot(x, degree); ok {
			return a.wholePower(Exact(root), power)
		}
	}
	fine := a.finer(exponentGuardBits)
	return a.exp(fine.mul(y, fine.ln(x)))
}

// wholePower returns x^n, which is monotone in x for an odd n, and in |x| for an even one.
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

// raise returns x^n for a positive n: exactly if that is short enough, and otherwise by repeated squaring.
func (a arith) raise(x *big.Rat, n *big.Int) (Interval, error) {
	if n.BitLen() < hugeExponentBits && int64(size(x))*n.Int64() <= exactPowerBits {
		length := size(x) * int(n.Int64())
		a.meter.Spend(400 + budget.Product(length, length))
		power := new(big.Rat).SetInt(new(big.Int).Exp(x.Num(), n, nil))
		power.Denom().Exp(x.Denom(), n, nil) // in place, as powers of coprime numbers need no gcd
		return Exact(power), nil
	}
	fine, power := a.finer(n.BitLen()), whole(1)
	for i := n.BitLen() - 1; i >= 0; i-- {
		power = fine.outward(fine.mul(power, power))
		if n.Bit(i) == 1 {
			power = fine.mul(power, Exact(x))
		}
		if max(magnitude(power.Lo), magnitude(power.Hi)) > rangeBits {
			return Interval{}, errTooLarge
		}
	}
	return power, nil
}

// sqrt returns the root of an x that is not negative. With r the whole part of the root of x*4^shift, it lies from
// r/2^shift to (r + 1)/2^shift.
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

// wholeRoot returns the nth root of x, if that is whole. It is Newton's method from above,
// r <- ((n - 1)*r + x/r^(n-1))/n, which falls until it reaches the floor of the root.
func (a arith) wholeRoot(x *big.Int, n int64) (*big.Int, bool) {
	bits := int64(x.BitLen())
	if bits <= 1 || bits <= n { // below 2^n, only 0 and 1 are nth powers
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
		root.Mul(root, lower)
		root.Add(root, quotient)
		root.Quo(root, degree)
	}
}
