package figure

// This file puts ticks on an axis. They stand at multiples of 1, 2 or 5 times a power of ten, or on a logarithmic axis
// at the powers of ten, and there are as many as leave room for their numerals. Each value is made from its decimal
// digits and not by adding steps, so that its numeral shows no rounding error.

import (
	"fmt"
	"math"
	"strconv"
)

// A tick is a mark at a share of an axis. A minor one has no text.
type tick struct {
	share float64
	text  Text
}

const (
	// An axis is first tried with a step for each tickSpacing of its length, but fewestSteps to mostSteps of them.
	tickSpacing, fewestSteps, mostSteps = 30, 3, 8
	// slack is the relative rounding error that is forgiven where a tick meets an end or a step meets its bound.
	slack = 1e-9
	// leastStep is about the smallest float that still has several digits.
	leastStep = 1e-320
	// The lengths of the marks.
	majorLength, minorLength = 3.5, 2
)

// ticks returns the marks of an axis of a length in points. Room says how much of that length a text takes.
func (s scale) ticks(length float64, room func(Text) float64) []tick {
	choose := s.linearTicks
	if s.log && s.hi-s.lo >= 1 { // Less than a decade is marked as a linear axis is.
		choose = s.logTicks
	}
	for most := min(max(int(length/tickSpacing), fewestSteps), mostSteps); ; most-- {
		if ticks := choose(most); most == 1 || !isCrowded(ticks, length, room) {
			return ticks
		}
	}
}

// isCrowded reports whether the numerals of two ticks would run into each other.
func isCrowded(ticks []tick, length float64, room func(Text) float64) bool {
	end := math.Inf(-1)
	for _, t := range ticks {
		if t.text == nil {
			continue
		}
		middle, half := t.share*length, room(t.text)/2
		if middle-half < end {
			return true
		}
		end = middle + half
	}
	return false
}

// roundStep returns the least of 1, 2 and 5 times a power of ten that is not below least.
func roundStep(least float64) (digit, power int) {
	power = int(math.Floor(log10(least)))
	for _, digit := range []int{1, 2, 5} {
		if decimal(int64(digit), power) >= least*(1-slack) {
			return digit, power
		}
	}
	return 1, power + 1
}

// decimal returns the float nearest to digits times 10^power.
func decimal(digits int64, power int) float64 {
	// What is out of range becomes an infinity, which has no place on a scale.
	v, _ := strconv.ParseFloat(fmt.Sprintf("%de%d", digits, power), 64)
	return v
}

// mark adds a tick at v, if that lies on the axis.
func (s scale) mark(ticks []tick, v float64, text Text) []tick {
	if share := s.share(v); share >= -slack && share <= 1+slack {
		return append(ticks, tick{share, text})
	}
	return ticks
}

// linearTicks divides the axis into at most so many round steps.
func (s scale) linearTicks(most int) []tick {
	lo, hi := s.lo, s.hi
	if s.log {
		lo, hi = math.Pow(10, lo), min(math.Pow(10, hi), math.MaxFloat64)
	}
	least := max((hi-lo)/float64(most), leastStep)
	if s.whole {
		least = max(least, 1)
	}
	digit, power := roundStep(least)
	step, size := decimal(int64(digit), power), max(math.Abs(lo), math.Abs(hi))
	var ticks []tick
	for k := int64(math.Floor(lo / step)); k <= int64(math.Ceil(hi/step)); k++ {
		v := decimal(k*int64(digit), power)
		digits := strconv.FormatFloat(v, 'f', max(-power, 0), 64)
		if needsPower(size) {
			digits = strconv.FormatFloat(v, 'e', -1, 64)
		}
		if k == 0 {
			digits = "0"
		}
		ticks = s.mark(ticks, v, numeral(digits))
	}
	return ticks
}

// logTicks names at most about so many powers of ten, and their doubles and fivefolds too if there is room. Minor
// ticks stand at the other digits, or, where powers are skipped, at those powers.
func (s scale) logTicks(most int) []tick {
	decades := s.hi - s.lo
	digit, power := roundStep(max(decades/float64(most+1), 1))
	stride := int(decimal(int64(digit), power)) // decades from one numeral to the next
	namesThreeADecade := 3*decades <= float64(most)
	isPlain := s.lo > -4 && s.hi < 5 // Numerals in this range are short enough to write out.
	var ticks []tick
	for power := int(math.Floor(s.lo)); power <= int(math.Ceil(s.hi)); power++ {
		for digit := int64(1); digit <= 9; digit++ {
			v := decimal(digit, power)
			isNamed := digit == 1 && power%stride == 0
			if digit == 2 || digit == 5 {
				isNamed = namesThreeADecade
			}
			switch {
			case isNamed && isPlain:
				ticks = s.mark(ticks, v, numeral(strconv.FormatFloat(v, 'f', -1, 64)))
			case isNamed:
				ticks = s.mark(ticks, v, numeral(fmt.Sprintf("%de%d", digit, power)))
			case stride == 1, digit == 1 && stride <= 5:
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
		return minorLength
	}
	return majorLength
}
