package quasi

import (
	"math"
	"math/cmplx"
	"slices"

	"epic/internal/symbolic/budget"
)

// A Term is Coef*z^Power*exp(-Delay*z). Coef may be off by Error and, like Delay, by its rounding.
type Term struct {
	Coef, Error float64
	Power       int
	Delay       float64 // It is not negative.
}

// A Polynomial is z^Degree plus its Terms, which are of lower powers.
type Polynomial struct {
	Degree int
	Terms  []Term
}

// A Box is a rectangle of the complex plane.
type Box struct{ Left, Right, Bottom, Top float64 }

// Overlaps reports whether two boxes share more than a border.
func (b Box) Overlaps(other Box) bool {
	sharesColumns := other.Left < b.Right && b.Left < other.Right
	return sharesColumns && other.Bottom < b.Top && b.Bottom < other.Top
}

const (
	// rounding bounds the relative error of one complex operation, with room to spare.
	rounding = 0x1p-48
	// fujiwaraFactor is the 2 of Fujiwara's bound, with a little more so that no root lies on the bound.
	fujiwaraFactor = 2.01
	// The error of a value, and its change in one step, may be these shares of its size. Together they
	// are well below 1, so the value cannot pass around 0 within a step.
	maxError  = 1.0 / 8
	maxChange = 1.0 / 4
)

// These are charged for each term, to bound it over a step and to evaluate it.
const (
	boundCost budget.Work = 100
	valueCost budget.Work = 400
)

// RootBound returns a size that no root passes whose real part is at least left. Beyond it z^Degree
// outweighs the other terms (Fujiwara's bound).
func (p Polynomial) RootBound(left float64) float64 {
	sizes := make([]float64, p.Degree)
	for _, t := range p.Terms {
		sizes[t.Power] += (math.Abs(t.Coef) + t.Error) * math.Exp(-t.Delay*left)
	}
	bound := 0.0
	for power, size := range sizes {
		bound = max(bound, math.Pow(size, 1/float64(p.Degree-power)))
	}
	return fujiwaraFactor * bound
}

// CountRightOf returns the number of roots whose real part is above left. It returns false if one
// lies too near that line to tell.
func (p Polynomial) CountRightOf(meter *budget.Meter, left float64) (int, bool) {
	bound := max(p.RootBound(left), 2*math.Abs(left))
	return p.Count(meter, Box{Left: left, Right: bound, Bottom: -bound, Top: bound})
}

// Count returns the number of roots in a box, with multiplicity. It returns false if one lies too
// near the border to tell.
func (p Polynomial) Count(meter *budget.Meter, b Box) (int, bool) {
	corners := []complex128{
		complex(b.Left, b.Bottom), complex(b.Right, b.Bottom), complex(b.Right, b.Top), complex(b.Left, b.Top),
	}
	terms := append(slices.Clip(p.Terms), Term{Coef: 1, Power: p.Degree})
	angle := 0.0
	for i, from := range corners {
		turn, ok := turnAlong(meter, terms, from, corners[(i+1)%len(corners)])
		if !ok {
			return 0, false
		}
		angle += turn
	}
	return int(math.Round(angle / (2 * math.Pi))), true
}

// turnAlong returns by what angle the value turns on a line, or false if it comes too near 0 to tell.
// By Taylor's theorem a step of length h changes the value by at most slope*h + curvature*h^2/2.
// The comparisons are written so that NaN fails them.
func turnAlong(meter *budget.Meter, terms []Term, from, to complex128) (angle float64, ok bool) {
	here := valueAt(terms, from)
	for z, h := from, cmplx.Abs(to-from); z != to; h *= 2 {
		size, remaining := cmplx.Abs(here.value), cmplx.Abs(to-z)
		if !(here.noise < maxError*size) || math.IsInf(size, 0) {
			return 0, false
		}
		h = min(h, remaining)
		for h > 0 && !(here.slope*h+curvature(terms, z, h)*h*h/2 < maxChange*size) {
			meter.Spend(boundCost.Times(len(terms)))
			h /= 2
		}
		next := to
		if h < remaining {
			next = z + (to-z)*complex(h/remaining, 0)
		}
		if next == z {
			return 0, false
		}
		meter.Spend(valueCost.Times(len(terms)))
		there := valueAt(terms, next)
		angle += cmplx.Phase(there.value / here.value)
		z, here = next, there
	}
	return angle, true
}

// A sample is a value with bounds on its error and on the size of the derivative.
type sample struct {
	value        complex128
	noise, slope float64
}

func valueAt(terms []Term, z complex128) sample {
	var s sample
	var derivative complex128
	size := cmplx.Abs(z)
	for _, t := range terms {
		power, lower := complex128(1), complex128(0) // These become z^p and its derivative.
		for range t.Power {
			power, lower = power*z, lower*z+power
		}
		decay := cmplx.Exp(complex(-t.Delay, 0) * z)
		s.value += complex(t.Coef, 0) * power * decay
		derivative += complex(t.Coef, 0) * (lower - complex(t.Delay, 0)*power) * decay
		// The power and the sum round once for each operation, and the exponential in step with its argument.
		roundings := float64(t.Power+len(terms)) + t.Delay*size
		doubt := (t.Error + math.Abs(t.Coef)*rounding*roundings) * cmplx.Abs(decay)
		s.noise += doubt * cmplx.Abs(power)
		s.slope += doubt * (cmplx.Abs(lower) + t.Delay*cmplx.Abs(power))
	}
	s.slope += cmplx.Abs(derivative)
	return s
}

// curvature bounds the second derivative within h of z, term by term. That of z^p*exp(-tau*z) is
// z^(p-2)*(p*(p - 1) - 2*p*tau*z + tau^2*z^2)*exp(-tau*z).
func curvature(terms []Term, z complex128, h float64) float64 {
	r, sum := cmplx.Abs(z)+h, 0.0
	for _, t := range terms {
		p, tau := float64(t.Power), t.Delay
		factor := math.Pow(r, p-2) * (p*(p-1) + 2*p*tau*r + tau*tau*r*r)
		sum += (math.Abs(t.Coef) + t.Error) * factor * math.Exp(-tau*(real(z)-h))
	}
	return sum
}
