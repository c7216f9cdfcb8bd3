package figure

import (
	"fmt"
	"math"
	"strconv"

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
	filled bool
	padded bool // something needs room beyond its value
}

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

// largest keeps the difference of any two values on a scale finite.
const largest = math.MaxFloat64 / 4

func (a Axis) scale(data extent) (scale, error) {
	s := scale{log: a.Log, whole: a.Whole}
	chosen := a.Min == a.Max
	if !chosen {
		if !(a.Min < a.Max) || math.IsInf(a.Min, 0) || math.IsInf(a.Max, 0) || a.Log && a.Min <= 0 {
			return s, fmt.Errorf("the axis %q cannot run from %g to %g", a.Label.String(), a.Min, a.Max)
		}
		data = extent{lo: a.Min, hi: a.Max, filled: true}
	} else if a.Zero && !a.Log {
		data.add(0)
	}
	if !data.filled {
		s.hi = 1
		return s, nil
	}
	s.lo, s.hi = s.transform(data.lo), s.transform(data.hi)
	size := max(math.Abs(s.lo), math.Abs(s.hi))
	switch span := s.hi - s.lo; {
	case s.log && span < 1e-9:
		s.lo, s.hi = s.lo-0.5, s.hi+0.5
	case size < 1e-300:
		s.lo, s.hi = 0, 1
	case span <= 1e-11*size: // a constant, but for rounding
		s.lo, s.hi = s.lo-size/10, s.hi+size/10
	case chosen && data.padded:
		s.lo, s.hi = s.lo-0.035*span, s.hi+0.035*span
	}
	return s, nil
}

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
	const far = 1e9
	return min(max((s.transform(v)-s.lo)/(s.hi-s.lo), -far), far)
}

// A tick is a mark at a share of an axis. A minor one has no text.
type tick struct {
	share float64
	text  Text
}

// ticks returns the marks of an axis of a length in points. Room says how much of that length a text takes.
func (s scale) ticks(length float64, room func(Text) float64) []tick {
	for most := min(max(int(length/30), 3), 8); ; most-- {
		ticks := s.linearTicks(most)
		if s.log && s.hi-s.lo >= 1 {
			ticks = s.logTicks(most)
		}
		crowded, end := false, math.Inf(-1)
		for _, t := range ticks {
			if t.text != nil {
				crowded = crowded || t.share*length-room(t.text)/2 < end
				end = t.share*length + room(t.text)/2
			}
		}
		if !crowded || most == 1 {
			return ticks
		}
	}
}

// roundStep returns the least of 1, 2 and 5 times a power of ten that is not below least.
func roundStep(least float64) (digit, power int) {
	power = int(math.Floor(log10(least)))
	for _, digit := range []int{1, 2, 5} {
		if decimal(int64(digit), power) >= least*(1-1e-9) {
			return digit, power
		}
	}
	return 1, power + 1
}

// decimal returns the float nearest to digits times 10^power.
func decimal(digits int64, power int) float64 {
	v, _ := strconv.ParseFloat(fmt.Sprintf("%de%d", digits, power), 64) // out of range gives an infinity, which has no place on a scale
	return v
}

func (s scale) mark(ticks []tick, v float64, text Text) []tick {
	if share := s.share(v); share >= -1e-9 && share <= 1+1e-9 {
		return append(ticks, tick{share, text})
	}
	return ticks
}

func (s scale) linearTicks(most int) []tick {
	lo, hi := s.lo, s.hi
	if s.log {
		lo, hi = math.Pow(10, lo), min(math.Pow(10, hi), math.MaxFloat64)
	}
	least := max((hi-lo)/float64(most), 1e-320)
	if s.whole {
		least = max(least, 1)
	}
	digit, power := roundStep(least)
	step, size := decimal(int64(digit), power), max(math.Abs(lo), math.Abs(hi))
	var ticks []tick
	for k := int64(math.Floor(lo / step)); k <= int64(math.Ceil(hi/step)); k++ {
		v := decimal(k*int64(digit), power)
		digits := strconv.FormatFloat(v, 'f', max(-power, 0), 64)
		if size >= 1e6 || size < 1e-3 {
			digits = strconv.FormatFloat(v, 'e', -1, 64)
		}
		if k == 0 {
			digits = "0"
		}
		ticks = s.mark(ticks, v, numeral(digits))
	}
	return ticks
}

func (s scale) logTicks(most int) []tick {
	decades := s.hi - s.lo
	digit, power := roundStep(max(decades/float64(most+1), 1))
	stride := int(decimal(int64(digit), power))
	plain := s.lo > -4 && s.hi < 5
	var ticks []tick
	for power := int(math.Floor(s.lo)); power <= int(math.Ceil(s.hi)); power++ {
		for digit := int64(1); digit <= 9; digit++ {
			v := decimal(digit, power)
			named := digit == 1 && power%stride == 0 || (digit == 2 || digit == 5) && 3*decades <= float64(most)
			switch {
			case named && plain:
				ticks = s.mark(ticks, v, numeral(strconv.FormatFloat(v, 'f', -1, 64)))
			case named:
				ticks = s.mark(ticks, v, numeral(fmt.Sprintf("%de%d", digit, power)))
			case stride == 1 || digit == 1 && stride <= 5:
				ticks = s.mark(ticks, v, nil)
			}
		}
	}
	return ticks
}

// The room that a tick's text takes along a horizontal and a vertical axis.
func roomAcross(text Text) float64 { return text.Width(smallSize) + 10 }
func roomUp(Text) float64          { return 1.5 * smallSize }

func widest(ticks []tick) float64 {
	width := 0.0
	for _, t := range ticks {
		width = max(width, t.text.Width(smallSize))
	}
	return width
}

// length returns the length of the tick's mark.
func (t tick) length() float64 {
	if t.text == nil {
		return 2
	}
	return 3.5
}
