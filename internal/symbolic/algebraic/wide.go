package algebraic

import (
	"math"
	"math/big"
)

// A wide is the complex number mant * 2^exp: the precision of a float64 without its limits of range.
type wide struct {
	mant complex128 // 0, or with its larger part between 1/2 and 1
	exp  int
}

// newWide returns mant * 2^exp for any finite mant.
func newWide(mant complex128, exp int) wide {
	_, shift := math.Frexp(max(math.Abs(real(mant)), math.Abs(imag(mant))))
	return wide{scale(mant, -shift), exp + shift}
}

// scale returns z * 2^exp.
func scale(z complex128, exp int) complex128 {
	return complex(math.Ldexp(real(z), exp), math.Ldexp(imag(z), exp))
}

// wideOf rounds the complex number with the given parts.
func wideOf(re, im *big.Float) wide {
	x, xExp := split(re)
	y, yExp := split(im)
	return wide{complex(x, 0), xExp}.add(wide{complex(0, y), yExp})
}

// split is math.Frexp for a big.Float.
func split(x *big.Float) (mant float64, exp int) {
	var short big.Float
	exp = short.SetPrec(53).Set(x).MantExp(&short)
	mant, _ = short.Float64()
	return mant, exp
}

// log2 returns the binary logarithm of the magnitude of x.
func log2(x *big.Float) float64 {
	mant, exp := split(x)
	return math.Log2(math.Abs(mant)) + float64(exp)
}

func (a wide) isZero() bool { return a.mant == 0 }

func (a wide) log2() float64 {
	x, y := real(a.mant), imag(a.mant)
	return math.Log2(x*x+y*y)/2 + float64(a.exp)
}

func (a wide) add(b wide) wide {
	switch {
	case a.isZero():
		return b
	case b.isZero():
		return a
	case a.exp < b.exp:
		a, b = b, a
	}
	return newWide(a.mant+scale(b.mant, b.exp-a.exp), a.exp)
}

func (a wide) sub(b wide) wide { return a.add(wide{-b.mant, b.exp}) }

func (a wide) mul(b wide) wide { return newWide(a.mant*b.mant, a.exp+b.exp) }

// inv returns 1/a, where a is not 0.
func (a wide) inv() wide { return newWide(1/a.mant, -a.exp) }

// parts returns the real and imaginary parts.
func (a wide) parts() (re, im *big.Float) {
	re, im = big.NewFloat(real(a.mant)), big.NewFloat(imag(a.mant))
	return re.SetMantExp(re, a.exp), im.SetMantExp(im, a.exp)
}
