package bounded

import (
	"math"

	"epic/internal/operator"
)

// A Scale maps a variable x, which may be any number, onto a range. A step of 1 in x changes the distance from
// the nearer bound by a factor of about e.
//
//	both bounds   Lo + (Hi - Lo)/(1 + exp(-x))
//	only Lo       Lo + exp(x)
//	only Hi       Hi - exp(-x)
//	neither       Unit*sinh(x)
type Scale struct {
	Lo, Hi float64 // infinite where there is no bound
	Unit   float64 // without bounds, the size below which the map is linear
}

// NewScale returns the scale of a range. The size of a typical value is its unit, or 1 if that is zero or NaN.
func NewScale(lo, hi, typical float64) Scale {
	if math.Abs(typical) > 0 {
		return Scale{Lo: lo, Hi: hi, Unit: math.Abs(typical)}
	}
	return Scale{Lo: lo, Hi: hi, Unit: 1}
}

// Bounds reports on which sides the range ends.
func (s Scale) Bounds() (below, above bool) { return operator.Finite(s.Lo), operator.Finite(s.Hi) }

// Value returns the point of the range for x. It rises with x.
func (s Scale) Value(x float64) float64 {
	switch below, above := s.Bounds(); {
	case below && above:
		return s.Lo + (s.Hi-s.Lo)/(1+math.Exp(-x))
	case below:
		return s.Lo + math.Exp(x)
	case above:
		return s.Hi - math.Exp(-x)
	}
	return s.Unit * math.Sinh(x)
}

// Slope is the derivative of Value.
func (s Scale) Slope(x float64) float64 {
	switch below, above := s.Bounds(); {
	case below && above:
		return (s.Hi - s.Lo) / (2 + 2*math.Cosh(x))
	case below:
		return math.Exp(x)
	case above:
		return math.Exp(-x)
	}
	return s.Unit * math.Cosh(x)
}

// Variable is the inverse of Value. It is not finite on a bound or beyond it.
func (s Scale) Variable(value float64) float64 {
	switch below, above := s.Bounds(); {
	case below && above:
		return math.Log((value - s.Lo) / (s.Hi - value))
	case below:
		return math.Log(value - s.Lo)
	case above:
		return -math.Log(s.Hi - value)
	}
	return math.Asinh(value / s.Unit)
}

const (
	// farthest is ln 1e40. Products of a few values of that size are still far from overflow.
	farthest = 92
	// farthestLogit keeps 1 + exp(-x) from rounding to 1.
	farthestLogit = 30
	// leastGap is how near a value may come to a bound other than 0, as a share of that bound. It is some
	// hundreds of roundings.
	leastGap = 1e-13
	// narrowRange times the width of a range takes the place of the bound in that share where it is smaller, so
	// that the gap never takes more than a ten-thousandth of the range.
	narrowRange = 1e9
)

// Limits returns how far x may go: to values of about 1e±40, but never so near a bound that rounding lands on it.
func (s Scale) Limits() (lo, hi float64) {
	gap := func(bound float64) float64 { return leastGap * min(math.Abs(bound), narrowRange*(s.Hi-s.Lo)) }
	below, above := s.Bounds()
	lo, hi = -farthest, farthest
	if below && above {
		hi = farthestLogit
	}
	if below && s.Lo != 0 {
		lo = s.Variable(s.Lo + gap(s.Lo))
	}
	if above && s.Hi != 0 {
		hi = s.Variable(s.Hi - gap(s.Hi))
	}
	return lo, hi
}

// Interval returns value ± width. If the range has a bound, the interval is made symmetric in x, so that it
// stays inside.
func (s Scale) Interval(value, width float64) (lo, hi float64) {
	if below, above := s.Bounds(); !below && !above {
		return value - width, value + width
	}
	x := s.Variable(value)
	half := width / s.Slope(x)
	return s.Value(x - half), s.Value(x + half)
}
