package figure

import (
	"fmt"
	"math"

	"epic/internal/operator"
)

// An Axis says how one direction of a chart is scaled.
type Axis struct {
	Label Text
	// Log makes the scale logarithmic. Values of zero and below are then left out.
	Log bool
	// Min and Max are the ends. If they are equal, the ends are chosen to hold the data.
	Min, Max float64
	// Zero makes chosen ends include zero, on a linear scale.
	Zero bool
	// Whole puts ticks only at whole numbers.
	Whole bool
}

// An extent gathers the range of the values that an axis must hold.
type extent struct {
	log    bool
	lo, hi float64
	filled bool // it holds a value
	padded bool // something needs room beyond its value
}

// add widens the range. It passes over values that have no place on the axis.
func (e *extent) add(values ...float64) {
	for _, v := range values {
		if !operator.Finite(v) || e.log && v <= 0 {
			continue
		}
		if !e.filled {
			e.lo, e.hi, e.filled = v, v, true
		}
		e.lo, e.hi = min(e.lo, v), max(e.hi, v)
	}
}

// A scale takes values to shares of an axis. Its ends are logarithms to base 10 if log is set.
type scale struct {
	lo, hi     float64
	log, whole bool
}

const (
	// largest keeps the difference of any two values on a scale finite.
	largest = math.MaxFloat64 / 4
	// smallest is the size below which all values are drawn as zero.
	smallest = 1e-300
	// Data count as constant if they vary by less than constantShare of their size, or than constantDecades.
	constantShare, constantDecades = 1e-11, 1e-9
	// padding is the share of the range that is added at each end, so that lines and markers stay off the frame.
	padding = 0.035
)

// scale returns the scale with the axis's own ends, or else one that holds the data.
func (a Axis) scale(data extent) (scale, error) {
	s := scale{log: a.Log, whole: a.Whole}
	switch {
	case a.Min != a.Max:
		isRange := a.Min < a.Max && operator.Finite(a.Min) && operator.Finite(a.Max)
		if !isRange || a.Log && a.Min <= 0 {
			return s, fmt.Errorf("the axis %q cannot run from %g to %g", a.Label.String(), a.Min, a.Max)
		}
		data = extent{lo: a.Min, hi: a.Max, filled: true}
	case a.Zero && !a.Log:
		data.add(0)
	}
	if !data.filled {
		s.hi = 1
		return s, nil
	}
	s.lo, s.hi = s.transform(data.lo), s.transform(data.hi)
	size := max(math.Abs(s.lo), math.Abs(s.hi))
	switch span := s.hi - s.lo; {
	case s.log && span < constantDecades:
		s.lo, s.hi = s.lo-0.5, s.hi+0.5
	case size < smallest:
		s.lo, s.hi = 0, 1
	case span <= constantShare*size:
		s.lo, s.hi = s.lo-size/10, s.hi+size/10
	case data.padded:
		s.lo, s.hi = s.lo-padding*span, s.hi+padding*span
	}
	return s, nil
}

// transform returns v in the terms of the scale's ends, or NaN if it has no place.
func (s scale) transform(v float64) float64 {
	switch {
	case math.IsInf(v, 0) || s.log && v <= 0:
		return math.NaN()
	case s.log:
		return log10(v)
	}
	return min(max(v, -largest), largest)
}

// log10 is right for subnormal numbers too, unlike math.Log10 on some processors.
func log10(v float64) float64 { return math.Log2(v) * (math.Ln2 / math.Ln10) }

// share returns how far along the axis v lies, or NaN if it has no place.
func (s scale) share(v float64) float64 {
	const far = 1e9 // keeps the arithmetic of clipping finite
	return min(max((s.transform(v)-s.lo)/(s.hi-s.lo), -far), far)
}
