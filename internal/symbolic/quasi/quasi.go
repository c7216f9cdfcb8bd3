// Package quasi counts the roots of a quasi-polynomial, a sum of terms c*z^p*exp(-tau*z), such as the
// characteristic function of a delay equation.
//
// By the argument principle, the number of roots in a region is the number of turns that the value
// makes around 0 along its border. Floating point carries a bound on its error, and no step is
// longer than a bound on the second derivative allows, so a count that is returned is certain.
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
	Delay       float64 // not negative
}

// A Polynomial is z^Degree plus its Terms, which are of lower powers.
type Polynomial struct {
	Degree int
	Terms  []Term
}

// A Box is a rectangle of the complex plane.
type Box struct{ Left, Right, Bottom, Top float64 }

// rounding bounds the relative error of one complex operation, with room to spare.
const rounding = 0x1p-48

// Reach returns a size that no root passes whose real part is at least left. Beyond it z^Degree
// outweighs the other terms (Fujiwara's bound).
func (p Polynomial) Reach(left float64) float64 {
	sizes := make([]float64, p.Degree)
	for _, t := range p.Terms {
		sizes[t.Power] += (math.Abs(t.Coef) + t.Error) * math.Exp(-t.Delay*left)
	}
	reach := 0.0
	for power, size := range sizes {
		reach = max(reach, math.Pow(size, 1/float64(p.Degree-power)))
	}
	return 2.01 * reach
}

// CountRightOf returns the number of roots whose real part is above left. It returns false if one
// lies too near that line to tell.
func (p Polynomial) CountRightOf(meter *budget.Meter, left float64) (int, bool) {
	reach := max(p.Reach(left), 2*math.Abs(left))
	return p.Count(meter, Box{Left: left, Right: reach, Bottom: -reach, Top: reach})
}

// Count returns the number of roots in a box, with multiplicity. It returns false if one lies too
// near the border to tell.
func (p Polynomial) Count(meter *budget.Meter, b Box) (int, bool) {
	corners := []complex128{complex(b.Left, b.Bottom), complex(b.Right, b.Bottom), complex(b.Right, b.Top), complex(b.Left, b.Top)}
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

// turnAlong returns by what angle the value turns on a line. A step of length h is safe if
// |f'|*h + max|f”|*h^2/2 is less than half of |f|, since the value then cannot pass around 0.
func turnAlong(meter *budget.Meter, terms []Term, from, to complex128) (angle float64, ok bool) {
	here := valueAt(terms, from)
	for z, h := from, cmplx.Abs(to-from); z != to; h *= 2 {
		size, left := cmplx.Abs(here.value), cmplx.Abs(to-z)
		if !(here.noise < size/8) || math.IsInf(size, 0) { // also if it is NaN
			return 0, false
		}
		h = min(h, left)
		for h > 0 && !(here.slope*h+curvature(terms, z, h)*h*h/2 < size/4) {
			meter.Spend(budget.Work(100).Times(len(terms)))
			h /= 2
		}
		next := to
		if h < left {
			next = z + (to-z)*complex(h/left, 0)
		}
		if next == z {
			return 0, false
		}
		meter.Spend(budget.Work(400).Times(len(terms)))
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
		power, lower := complex128(1), complex128(0) // z^p and its derivative
		for range t.Power {
			power, lower = power*z, lower*z+power
		}
		decay := cmplx.Exp(complex(-t.Delay, 0) * z)
		s.value += complex(t.Coef, 0) * power * decay
		derivative += complex(t.Coef, 0) * (lower - complex(t.Delay, 0)*power) * decay
		doubt := (t.Error + math.Abs(t.Coef)*rounding*(float64(t.Power+len(terms))+t.Delay*size)) * cmplx.Abs(decay)
		s.noise += doubt * cmplx.Abs(power)
		s.slope += doubt * (cmplx.Abs(lower) + t.Delay*cmplx.Abs(power))
	}
	s.slope += cmplx.Abs(derivative)
	return s
}

// curvature bounds the second derivative within h of z, term by term.
func curvature(terms []Term, z complex128, h float64) float64 {
	r, sum := cmplx.Abs(z)+h, 0.0
	for _, t := range terms {
		p, tau := float64(t.Power), t.Delay
		factor := math.Pow(r, p-2) * (p*(p-1) + 2*p*tau*r + tau*tau*r*r)
		sum += (math.Abs(t.Coef) + t.Error) * factor * math.Exp(-tau*(real(z)-h))
	}
	return sum
}
