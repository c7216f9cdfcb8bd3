package wide

import (
	"math"

	"epic/internal/operator"
)

// A Number is fraction * 2^exponent. The zero value is 0.
//
// The fraction stays between 1/span and span, so that the product of two is a
// normal float64. It is moved into the exponent only when it leaves that
// range, so most numbers have the exponent 0 and cost little more than a float64.
type Number struct {
	fraction float64
	exponent int64
}

const (
	// span is a little below the square root of the largest float64.
	span = 0x1p500
	// A shift by more than this many bits takes any fraction out of the range of a float64.
	longestShift = 1600
	// Past this exponent a number is 0 or infinite. A float64 still counts such exponents exactly.
	maxExponent = 1 << 52
	// smallestNormal is the least float64 that has all its digits.
	smallestNormal = 0x1p-1022
)

// From returns x as a Number.
func From(x float64) Number { return Ldexp(x, 0) }

// Ldexp returns fraction * 2^exponent.
func Ldexp(fraction float64, exponent int64) Number {
	if size := math.Abs(fraction); 1/span <= size && size <= span {
		return Number{fraction, exponent}
	}
	return normalized(fraction, exponent)
}

func normalized(fraction float64, exponent int64) Number {
	if fraction == 0 || !operator.Finite(fraction) {
		return Number{fraction: fraction}
	}
	fraction, shift := math.Frexp(fraction)
	return Number{fraction, exponent + int64(shift)}
}

// Frexp returns a fraction of a size from 1/2 to 1, and the power of two that makes x of it.
// Zero, infinity and NaN are their own fractions, with the exponent 0.
func (x Number) Frexp() (fraction float64, exponent int64) {
	x = normalized(x.fraction, x.exponent)
	return x.fraction, x.exponent
}

// Float returns the nearest float64, which may be 0 or infinite.
func (x Number) Float() float64 {
	if x.exponent == 0 {
		return x.fraction
	}
	return shifted(x.fraction, x.exponent)
}

func shifted(fraction float64, bits int64) float64 {
	if bits < -longestShift {
		return math.Copysign(0, fraction)
	}
	return math.Ldexp(fraction, int(min(bits, longestShift)))
}

// IsZero reports whether x is exactly 0.
func (x Number) IsZero() bool { return x.fraction == 0 }

// Fits reports whether [Number.Float] loses nothing.
func (x Number) Fits() bool { return x.exponent == 0 || isNormal(x.Float()) }

func isNormal(x float64) bool { return smallestNormal <= math.Abs(x) && operator.Finite(x) }

// Neg returns -x.
func (x Number) Neg() Number { return Number{-x.fraction, x.exponent} }

// Abs returns |x|.
func (x Number) Abs() Number { return Number{math.Abs(x.fraction), x.exponent} }

// Mul returns x*y.
func (x Number) Mul(y Number) Number { return Ldexp(x.fraction*y.fraction, x.exponent+y.exponent) }

// Div returns x/y.
func (x Number) Div(y Number) Number { return Ldexp(x.fraction/y.fraction, x.exponent-y.exponent) }

// Add returns x + y.
func (x Number) Add(y Number) Number {
	switch {
	case x.exponent == y.exponent:
		return Ldexp(x.fraction+y.fraction, x.exponent)
	case x.IsZero():
		return y
	case y.IsZero():
		return x
	case x.exponent < y.exponent:
		x, y = y, x
	}
	return Ldexp(x.fraction+shifted(y.fraction, y.exponent-x.exponent), x.exponent)
}

// Sub returns x - y.
func (x Number) Sub(y Number) Number { return x.Add(y.Neg()) }

// Less reports whether x < y. It is false if either is NaN.
func (x Number) Less(y Number) bool { return x.Sub(y).fraction < 0 }

// Log returns the natural logarithm.
func (x Number) Log() float64 {
	if x.Fits() {
		return math.Log(x.Float())
	}
	return math.Log(x.fraction) + float64(x.exponent)*math.Ln2
}

// Exp returns e^x, as e^(x - k ln 2) * 2^k where a float64 cannot hold it.
func Exp(x float64) Number {
	plain := math.Exp(x)
	k := math.Round(x / math.Ln2)
	if isNormal(plain) || !(math.Abs(k) < maxExponent) {
		return From(plain)
	}
	return Ldexp(math.Exp(math.FMA(-k, math.Ln2, x)), int64(k))
}
