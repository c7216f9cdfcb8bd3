package decide

import (
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"

	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/poly"
)

// A sampler draws values for some variables. They are short decimals, so that a counterexample is
// easy to read and cheap to confirm. Its generator has a fixed seed, so that verdicts repeat.
type sampler struct {
	solver *solver
	vars   []poly.Var
	random *rand.Rand
}

const (
	// usualSample is the number of the sample of the usual values. Those before it are small whole numbers.
	usualSample = 24
	// firstEndSample is the number from which a sample may lie on the end of a range.
	firstEndSample = 64
	// One sample in extremePeriod spreads over extremeDecades each way, for what fails only in a limit.
	extremePeriod  = 64
	extremeDecades = 40
	// drawCost is charged for each value.
	drawCost budget.Work = 150
)

// sampleDecades gives, in a cycle, the powers of ten over which a sample spreads each way from 1.
var sampleDecades = []int{1, 2, 3, 1, 5, 2, 9, 3}

// draw returns sample n. After the first ones, every third may put variables on the closed ends of
// their ranges, and every fifth gives most of them their usual values.
func (s sampler) draw(n int) []float64 {
	s.solver.meter.Spend(drawCost.Times(len(s.vars) + 1))
	decades := sampleDecades[n%len(sampleDecades)]
	if n%extremePeriod == extremePeriod-1 {
		decades = extremeDecades
	}
	triesEnds, triesUsual := n >= firstEndSample && n%3 == 0, n%5 == usualSample%5
	return mapSlice(s.vars, func(v poly.Var) float64 {
		variable := s.solver.variable(v)
		r := variable.Range
		lo, hi := r.Floats()
		hasLo, hasHi := r.Lo != nil && !r.LoOpen, r.Hi != nil && !r.HiOpen
		size := float64(1+s.random.IntN(9)) * math.Pow10(s.random.IntN(2*decades)-decades)
		switch {
		case n < usualSample:
			return s.inRange(v, float64(1+s.random.IntN(1+(n+3)/4)))
		case triesEnds && hasLo && s.toss():
			return lo
		case triesEnds && hasHi && s.toss():
			return hi
		case triesUsual && variable.Usual != 0 && (n == usualSample || s.random.IntN(3) > 0):
			return variable.Usual
		}
		return s.inRange(v, size)
	})
}

func (s sampler) toss() bool { return s.random.IntN(2) == 0 }

// inRange maps a positive size into the range of v. In a bounded range 1 goes to the middle.
func (s sampler) inRange(v poly.Var, size float64) float64 {
	variable := s.solver.variable(v)
	lo, hi := variable.Range.Floats()
	hasLo, hasHi := !math.IsInf(lo, 0), !math.IsInf(hi, 0)
	switch {
	case variable.Whole:
		return math.Round(size)
	case hasLo && hasHi && size <= 1:
		return lo + (hi-lo)*(size/2)
	case hasLo && hasHi:
		return lo + (hi-lo)*(1-rounded(0.5/size, 1))
	case hasLo:
		return lo + size
	case hasHi:
		return hi - size
	case s.toss():
		return size
	}
	return -size
}

// specialisation returns set n of values for the parameters: first the usual ones and two of small
// whole numbers, and then later samples. Every other set is near the usual values instead, since a
// threshold is seldom far from them.
func (s sampler) specialisation(n int) []float64 {
	number := usualSample + 1 + n
	if first := []int{usualSample, 3, 10}; n < len(first) {
		number = first[n]
	}
	values := s.draw(number)
	if n > 0 && n%2 == 0 {
		return s.nearUsual()
	}
	return values
}

// usualSpread is the standard deviation of the logarithm of a value near the usual one: a factor of about 2.
const usualSpread = 0.7

func (s sampler) nearUsual() []float64 {
	return mapSlice(s.vars, func(v poly.Var) float64 {
		variable := s.solver.variable(v)
		x := variable.Usual * math.Exp(usualSpread*s.random.NormFloat64())
		if x == 0 || variable.Whole || !variable.Range.Contains(decimal(rounded(x, specialDigits))) {
			return s.inRange(v, 0.5)
		}
		return x
	})
}

// A value that is nudged keeps so many digits, and stays within so many powers of ten of 1.
const (
	nudgeDigits  = 7
	nudgeDecades = 12
)

// nudge multiplies up to three of the values by random factors, of which some are very near 1.
func (s sampler) nudge(values []float64) {
	s.solver.meter.Spend(budget.Microsecond)
	spread := math.Pow10(-s.random.IntN(6) / 2 * (1 + s.random.IntN(2))) // This is 1, 0.1, 0.01 or 0.0001.
	for range 1 + s.random.IntN(3) {
		i := s.random.IntN(len(values))
		variable := s.solver.variable(s.vars[i])
		lo, hi := variable.Range.Floats()
		x := rounded(values[i]*math.Exp(spread*s.random.NormFloat64()), nudgeDigits)
		isInside, isModerate := lo < x && x < hi, math.Abs(math.Log10(math.Abs(x))) < nudgeDecades
		if isInside && isModerate && !variable.Whole {
			values[i] = x
		}
	}
}

// simpleValues returns round values in the range of v, the simplest first. There is at least one.
func simpleValues(v Variable) []*big.Rat {
	r := v.Range
	var values []*big.Rat
	for _, simple := range []float64{1, 2, 0.5, 3, 4, 5, 10, 0.1, 0.2, -1, -2, 0, 20, 100, 0.01, 1000, 0.001} {
		x := decimal(simple)
		isAtTop := r.Hi != nil && x.Cmp(r.Hi) == 0
		if r.Contains(x) && !isAtTop && (x.IsInt() || !v.Whole) {
			values = append(values, x)
		}
	}
	switch {
	case len(values) > 0:
		return values
	case r.Hi == nil:
		return []*big.Rat{new(big.Rat).Add(r.Lo, big.NewRat(1, 1))}
	case r.Lo == nil:
		return []*big.Rat{new(big.Rat).Sub(r.Hi, big.NewRat(1, 1))}
	}
	sum := new(big.Rat).Add(r.Lo, r.Hi)
	return []*big.Rat{sum.Quo(sum, big.NewRat(2, 1))}
}

// rounded returns x to so many significant digits.
func rounded(x float64, digits int) float64 {
	y, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64)
	return y
}

// decimalDigits are few enough to drop the rounding errors of a few operations, as in 0.1 + 0.2.
const decimalDigits = 14

// decimal returns the short decimal that x stands for, or 0 if x is not finite.
func decimal(x float64) *big.Rat {
	if r, ok := new(big.Rat).SetString(strconv.FormatFloat(x, 'e', decimalDigits-1, 64)); ok {
		return r
	}
	return new(big.Rat)
}
