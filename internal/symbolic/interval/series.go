package interval

import (
	"math/big"

	"epic/internal/symbolic/budget"
)

// A stepRatio gives the factor, at most 1, from one coefficient of a power series to the kth.
type stepRatio func(k int64) (num, den int64)

// These give the series of exp(y), and, with y = -x^2, those of sin(x)/x, cos(x) and atan(x)/x.

func expStep(k int64) (num, den int64)  { return 1, k }
func sinStep(k int64) (num, den int64)  { return 1, 2 * k * (2*k + 1) }
func cosStep(k int64) (num, den int64)  { return 1, 2 * k * (2*k - 1) }
func atanStep(k int64) (num, den int64) { return 2*k - 1, 2*k + 1 }

// termError bounds the error of each term of a series, in units of the last place.
const termError = 6

// series sums a power series that starts with 1, in fixed point. It needs |y| <= 1, and
// each term at most half of the last. A step then halves a term's error and adds at most
// 3 units to it, so each term is within 6 units, and so is the sum of all that are left out.
func (a arith) series(y *big.Rat, step stepRatio) Interval {
	if y.Sign() == 0 {
		return whole(1)
	}
	point := a.prec + guardBits // the bits after the binary point
	a.meter.Spend(budget.Product(size(y)+point, point) + 2*budget.GCD(point, point))
	unit := new(big.Int).Lsh(big.NewInt(1), uint(point))
	factor := new(big.Int).Lsh(y.Num(), uint(point))
	factor.Abs(factor.Quo(factor, y.Denom()))
	sum, term := new(big.Int).Set(unit), new(big.Int).Set(unit) // term is without its sign
	product, small := new(big.Int), new(big.Int)
	k := int64(1)
	for ; term.Sign() != 0; k++ {
		a.meter.Spend(50 + budget.Product(term.BitLen(), point+256))
		num, den := step(k)
		term.Rsh(product.Mul(term, factor), uint(point))
		term.Quo(product.Mul(term, small.SetInt64(num)), small.SetInt64(den))
		if y.Sign() < 0 && k%2 == 1 {
			sum.Sub(sum, term)
		} else {
			sum.Add(sum, term)
		}
	}
	errorBound := big.NewInt(termError * k)
	return Interval{
		new(big.Rat).SetFrac(new(big.Int).Sub(sum, errorBound), unit),
		new(big.Rat).SetFrac(sum.Add(sum, errorBound), unit),
	}
}

// oddSeries returns x times a series in sign * x^2: a circular function for -1 and a hyperbolic one for 1.
func (a arith) oddSeries(x *big.Rat, sign int, step stepRatio) Interval {
	square := a.product(x, x)
	if sign < 0 {
		square.Neg(square)
	}
	return a.mul(Exact(x), a.series(square, step))
}
