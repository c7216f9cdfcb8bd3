package fit

import (
	"math"

	"epic/ast"
	"epic/internal/operator"
)

// A scale maps a variable x that may be any number onto a range, so that a
// step of 1 in x is a factor of about e in the distance from the nearer bound.
type scale struct {
	lo, hi float64 // infinite where there is no bound
	unit   float64 // without bounds: the size below which the map is linear
}

func scaleOf(r ast.Range, guess float64) scale {
	s := scale{unit: 1}
	s.lo, s.hi = r.Floats()
	if math.Abs(guess) > 0 {
		s.unit = math.Abs(guess)
	}
	return s
}

func (s scale) bounds() (below, above bool) { return operator.Finite(s.lo), operator.Finite(s.hi) }

// value returns the point of the range for x. It rises with x.
func (s scale) value(x float64) float64 {
	switch below, above := s.bounds(); {
	case below && above:
		return s.lo + (s.hi-s.lo)/(1+math.Exp(-x))
	case below:
		return s.lo + math.Exp(x)
	case above:
		return s.hi - math.Exp(-x)
	}
	return s.unit * math.Sinh(x)
}

// slope is the derivative of value.
func (s scale) slope(x float64) float64 {
	switch below, above := s.bounds(); {
	case below && above:
		return (s.hi - s.lo) / (2 + 2*math.Cosh(x))
	case below:
		return math.Exp(x)
	case above:
		return math.Exp(-x)
	}
	return s.unit * math.Cosh(x)
}

// variable is the inverse of value. It is not finite on a bound or beyond it.
func (s scale) variable(value float64) float64 {
	switch below, above := s.bounds(); {
	case below && above:
		return math.Log((value - s.lo) / (s.hi - value))
	case below:
		return math.Log(value - s.lo)
	case above:
		return -math.Log(s.hi - value)
	}
	return math.Asinh(value / s.unit)
}

// reach returns how far x may go: to 1e±40, but never so near a bound that rounding lands on it.
func (s scale) reach() (lo, hi float64) {
	const far, near = 92, 1e-13
	lo, hi = -far, far
	if below, above := s.bounds(); below && above {
		lo, hi = -far, 30
	}
	if operator.Finite(s.lo) && s.lo != 0 {
		lo = s.variable(s.lo + near*min(math.Abs(s.lo), 1e9*(s.hi-s.lo)))
	}
	if operator.Finite(s.hi) && s.hi != 0 {
		hi = s.variable(s.hi - near*min(math.Abs(s.hi), 1e9*(s.hi-s.lo)))
	}
	return lo, hi
}

// interval returns value ± width, taken on the scale of x so that it stays in the range.
func (s scale) interval(value, width float64) Interval {
	if below, above := s.bounds(); !below && !above {
		return Interval{value - width, value + width}
	}
	x := s.variable(value)
	half := width / s.slope(x)
	return Interval{s.value(x - half), s.value(x + half)}
}

// An unknown is a parameter or initial value that is estimated.
type unknown struct {
	name   string // as the user writes it
	symbol string // of its parameter
	expr   *ast.Expr
	scale
	within ast.Range
	guess  float64 // as a variable; NaN without one inside the range
}
