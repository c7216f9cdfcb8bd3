package integrate

import "math"

// A Grid gives the multiples of a spacing. Where the spacing is a simple
// fraction they are rounded once, so that three times 0.1 is 0.3.
type Grid struct{ numerator, denominator float64 }

// NewGrid finds the fraction among the convergents of a positive spacing.
func NewGrid(spacing float64) Grid {
	p, q, lastP, lastQ := 1.0, 0.0, 0.0, 1.0
	for x := spacing; q < 1e9 && p < 1e12; x = 1 / (x - math.Floor(x)) {
		whole := math.Floor(x)
		p, q, lastP, lastQ = whole*p+lastP, whole*q+lastQ, p, q
		if p/q == spacing {
			return Grid{p, q}
		}
	}
	return Grid{spacing, 1}
}

// At returns k times the spacing.
func (g Grid) At(k int) float64 { return float64(k) * g.numerator / g.denominator }

// after returns the first k whose multiple is clearly later than t.
func (g Grid) after(t float64) int {
	k := max(1, int(min(t*g.denominator/g.numerator, 1<<53)))
	for tries := 0; tries < 8 && g.At(k) <= t+instant(t); tries++ {
		k++
	}
	return k
}

// ShortestSpan is the shortest run or spacing that is safely longer than an instant.
const ShortestSpan = 1e-80

// instant is the span within which two times near t count as one.
func instant(t float64) float64 { return 0x1p-50*math.Abs(t) + 1e-100 }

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
	g := NewGrid(spacing)
	count := g.after(until)
	if g.At(count-1) < until-instant(until) {
		count++
	}
	return regular{g, count, until}
}

type regular struct {
	grid  Grid
	count int
	until float64
}

func (r regular) Len() int { return r.count }

func (r regular) At(k int) float64 {
	if k == r.count-1 {
		return r.until
	}
	return r.grid.At(k)
}
