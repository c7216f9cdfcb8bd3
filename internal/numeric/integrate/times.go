package integrate

import "math"

// ShortestSpan is the shortest run or spacing that is safely longer than an instant.
const ShortestSpan = 1e-80

// instant returns the span within which two times near t count as one. It is a few roundings of t. At t = 0 it is
// tiny but not 0, so that there is a time just before the start and one just after.
func instant(t float64) float64 { return 0x1p-50*math.Abs(t) + 1e-100 }

// A Grid gives the multiples of a spacing. Where the spacing is a simple fraction they are rounded once, so that
// three times 0.1 is 0.3.
type Grid struct{ numerator, denominator float64 }

// NewGrid looks for a fraction p/q that rounds to a positive spacing, among the convergents of its continued fraction.
func NewGrid(spacing float64) Grid {
	// Longer fractions match by chance, and the multiples of their numerators would soon be rounded.
	const largestNumerator, largestDenominator = 1e12, 1e9
	p, lastP := 1.0, 0.0
	q, lastQ := 0.0, 1.0
	for x := spacing; q < largestDenominator && p < largestNumerator; {
		whole := math.Floor(x)
		p, lastP = whole*p+lastP, p
		q, lastQ = whole*q+lastQ, q
		if p/q == spacing {
			return Grid{p, q}
		}
		x = 1 / (x - whole)
	}
	return Grid{spacing, 1}
}

// At returns k times the spacing.
func (g Grid) At(k int) float64 { return float64(k) * g.numerator / g.denominator }

// firstAfter returns the first positive k whose multiple is later than t by more than an instant.
func (g Grid) firstAfter(t float64) int {
	const largestExact = 1 << 53 // of the whole numbers in a float64
	const maxCorrections = 8     // they would not end for a spacing that is lost in the rounding of t
	k := max(1, int(min(t*g.denominator/g.numerator, largestExact)))
	for tries := 0; tries < maxCorrections && g.At(k) <= t+instant(t); tries++ {
		k++
	}
	return k
}

// Times are the times of rows, in rising order and none negative.
type Times interface {
	Len() int
	At(k int) float64
}

// A List is times one by one.
type List []float64

// Len returns the number of times.
func (l List) Len() int { return len(l) }

// At returns time k.
func (l List) At(k int) float64 { return l[k] }

// Every returns the multiples of spacing from 0 and before until, and then until.
func Every(spacing, until float64) Times {
	grid := NewGrid(spacing)
	count := grid.firstAfter(until)
	if grid.At(count-1) < until-instant(until) { // the end is no multiple
		count++
	}
	return regularTimes{grid, count, until}
}

type regularTimes struct {
	grid  Grid
	count int
	until float64
}

func (r regularTimes) Len() int { return r.count }

func (r regularTimes) At(k int) float64 {
	if k == r.count-1 {
		return r.until
	}
	return r.grid.At(k)
}
