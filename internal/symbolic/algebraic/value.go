package algebraic

import (
	"math"
	"math/big"
	"slices"

	"epic/internal/symbolic/budget"
)

// This file evaluates rational functions at a root. At a rational root that is exact. At an irrational
// one it is Horner's rule in floating point with a bound on the error, at a precision that doubles until
// the bound is small beside the value. That never happens if the value is 0, which is so just if the
// minimal polynomial divides the numerator.

const zeroDenominator = "algebraic: the denominator is zero at the root"

// Vanishes reports whether p is zero at r.
func (r *Root) Vanishes(p Poly) bool { return r.Sign(Ratio{Num: p}) == 0 }

// Sign returns the sign of f at r. Like every method that takes a Ratio, it panics if the denominator
// is zero there.
func (r *Root) Sign(f Ratio) int {
	if r.exact != nil {
		num, den := r.quotient(f)
		return num.Sign() * den.Sign()
	}
	return r.estimate(f, 2).Sign()
}

// floatBits is the accuracy from which a value is rounded to a float64. At more than twice its 53 bits,
// the first rounding almost never changes the second.
const floatBits = 120

// Float returns f at r, rounded. A value too small for a float64 becomes the least one of its sign.
func (r *Root) Float(f Ratio) float64 { return toFloat(r.estimate(f, floatBits)) }

// toFloat rounds x, and keeps its sign where it would underflow.
func toFloat(x *big.Float) float64 {
	if f, _ := x.Float64(); f != 0 {
		return f
	}
	return float64(x.Sign()) * math.SmallestNonzeroFloat64
}

// Value returns an interval of relative width at most 2^-bits that holds f at r. Both
// ends have the sign of the value. They are equal if that is 0, r is rational or f is constant.
func (r *Root) Value(f Ratio, bits int) (lo, hi *big.Rat) {
	if r.exact != nil || f.isConst() {
		lo = r.rational(f)
		return lo, new(big.Rat).Set(lo)
	}
	bits = max(bits, 0) + 3
	x := r.estimate(f, bits)
	size := int(x.Prec()) + max(x.MantExp(nil), -x.MantExp(nil))
	r.ring.Meter.Spend(2 * budget.GCD(size, size))
	margin := new(big.Float).SetMantExp(new(big.Float).Abs(x), 1-bits)
	lo, _ = new(big.Float).SetPrec(uint(bits+8)).SetMode(big.ToNegativeInf).Sub(x, margin).Rat(nil)
	hi, _ = new(big.Float).SetPrec(uint(bits+8)).SetMode(big.ToPositiveInf).Add(x, margin).Rat(nil)
	return lo, hi
}

// quotient returns f at r, not in lowest terms, where r is rational or f constant.
func (r *Root) quotient(f Ratio) (num, den *big.Int) {
	x, m := r.exact, r.ring.Meter
	if x == nil {
		x = new(big.Rat)
	}
	num, den = f.Num.at(m, x)
	if len(f.Den) == 0 {
		return num, den
	}
	below, above := f.Den.at(m, x)
	if below.Sign() == 0 {
		panic(zeroDenominator)
	}
	m.Spend(budget.Product(num.BitLen(), above.BitLen()) + budget.Product(den.BitLen(), below.BitLen()))
	return num.Mul(num, above), den.Mul(den, below)
}

// rational is quotient in lowest terms.
func (r *Root) rational(f Ratio) *big.Rat {
	num, den := r.quotient(f)
	r.ring.Meter.Spend(budget.GCD(num.BitLen(), den.BitLen()))
	return new(big.Rat).SetFrac(num, den)
}

// estimate returns f at r with a relative error below 2^-bits.
func (r *Root) estimate(f Ratio, bits int) *big.Float {
	r.ring.Meter.Spend(3 * budget.Product(bits, bits))
	x := new(big.Float).SetPrec(uint(bits + 4))
	if r.exact != nil {
		num, den := r.quotient(f)
		return x.Quo(new(big.Float).SetInt(num), new(big.Float).SetInt(den))
	}
	if len(f.Den) == 0 {
		return x.Set(r.estimatePoly(f.Num, bits+2))
	}
	den := r.estimatePoly(f.Den, bits+2)
	if den.Sign() == 0 {
		panic(zeroDenominator)
	}
	return x.Quo(r.estimatePoly(f.Num, bits+2), den)
}

// estimatePoly is estimate for a polynomial at an irrational root.
func (r *Root) estimatePoly(p Poly, bits int) *big.Float {
	p = p.trim()
	if len(p) == 0 {
		return new(big.Float)
	}
	// A polynomial of lower degree than the minimal one is not zero at the root.
	mayVanish := len(p) > r.bracket.p.degree()
	// The first precision has at least 32 bits to spare, and is a whole number of words.
	for prec := (bits + 95) &^ 63; ; prec *= 2 {
		value, logError := r.horner(p, uint(prec))
		accuracy := log2(value) - logError
		if accuracy > float64(bits+1) {
			return value
		}
		if mayVanish && accuracy < 1 {
			q, _ := p.cleared(r.ring.Meter)
			if _, divides := r.ring.Divide(q.sparse(rootVar), r.minimal); divides {
				return new(big.Float)
			}
			mayVanish = false
		}
	}
}

// horner returns p at r, and log2 of a bound on the error. Each term suffers at most
// 4 roundings for each degree, if the error in r counts as 2, and 2 more of its own.
func (r *Root) horner(p Poly, prec uint) (value *big.Float, logError float64) {
	x := r.approximation(prec)
	value = new(big.Float).SetPrec(prec)
	product, term := new(big.Float).SetPrec(prec), new(big.Float).SetPrec(prec)
	largest, logX := math.Inf(-1), log2(x)
	for k, c := range slices.Backward(p) {
		r.ring.Meter.Spend(100 + budget.Product(int(prec), int(prec)))
		product.Mul(value, x)
		if isZero(c) {
			value.Set(product)
			continue
		}
		r.ring.Meter.Spend(300 + 2*budget.Product(int(prec), ratBits(c)))
		value.Add(product, term.SetRat(c))
		largest = max(largest, float64(term.MantExp(nil))+float64(k)*logX)
	}
	return value, largest + math.Log2(float64(8*len(p)*len(p))) - float64(prec)
}
