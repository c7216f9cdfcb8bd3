package ode

import "math"

// A polynomial is in the fraction of the step that has passed, lowest power first.
type polynomial [8]float64

func (p *polynomial) at(x float64) float64 {
	return p[0] + x*(p[1]+x*(p[2]+x*(p[3]+x*(p[4]+x*(p[5]+x*(p[6]+x*p[7]))))))
}

func (p *polynomial) slope(x float64) float64 {
	return p[1] + x*(2*p[2]+x*(3*p[3]+x*(4*p[4]+x*(5*p[5]+x*(6*p[6]+x*7*p[7])))))
}

// An interpolator builds the dense output of the step that it has just taken.
type interpolator interface{ interpolate(*Step) }

// A Step is the solution from T0 to T1. The caller of a method sets T0, T1, Y0
// and F0, and the method sets the rest.
type Step struct {
	T0, T1 float64
	Y0, Y1 []float64 // the states at the ends
	F0, F1 []float64 // the rates at the ends

	width   float64      // of the step as it was taken, before any Cut
	curves  []polynomial // the dense output of each compartment
	pending interpolator // nil once curves are valid; dense output is built only when asked for
}

// NewStep returns a step for n compartments.
func NewStep(n int) *Step {
	all := make([]float64, 4*n)
	part := func(k int) []float64 { return all[k*n : (k+1)*n : (k+1)*n] }
	return &Step{Y0: part(0), Y1: part(1), F0: part(2), F1: part(3), curves: make([]polynomial, n)}
}

// taken notes that a method has filled in the step. The interpolator is nil if it has set the curves too.
func (s *Step) taken(by interpolator) { s.width, s.pending = s.T1-s.T0, by }

// Interpolate builds the dense output now, which may evaluate the field.
func (s *Step) Interpolate() {
	if by := s.pending; by != nil {
		s.pending = nil
		by.interpolate(s)
	}
}

// Value returns compartment i at time t, or at the nearer end if t is outside the step.
func (s *Step) Value(i int, t float64) float64 {
	switch {
	case t <= s.T0:
		return s.Y0[i]
	case t >= s.T1:
		return s.Y1[i]
	}
	s.Interpolate()
	return s.curves[i].at((t - s.T0) / s.width)
}

// At sets y to the state at time t.
func (s *Step) At(t float64, y []float64) {
	switch {
	case t <= s.T0:
		copy(y, s.Y0)
	case t >= s.T1:
		copy(y, s.Y1)
	default:
		s.Interpolate()
		x := (t - s.T0) / s.width
		for i := range y {
			y[i] = s.curves[i].at(x)
		}
	}
}

// Slope returns the derivative of the dense output of compartment i.
func (s *Step) Slope(i int, t float64) float64 {
	if s.T0 == s.T1 {
		return s.F0[i]
	}
	s.Interpolate()
	return s.curves[i].slope((t-s.T0)/s.width) / s.width
}

// Bounds returns numbers between which compartment i stays from time a to time b.
func (s *Step) Bounds(i int, a, b float64) (lo, hi float64) {
	s.Interpolate()
	// Over a span w, a curve leaves its chord by at most w²/8 times the largest size of its second derivative.
	bend := 0.0 // bounds that derivative
	for k, c := range s.curves[i][2:] {
		bend += float64((k+2)*(k+1)) * math.Abs(c)
	}
	share := (b - a) / s.width
	slack := bend * share * share / 8
	ya, yb := s.Value(i, a), s.Value(i, b)
	if math.Abs(yb-ya) >= 8*slack { // the chord is so steep that the slope cannot change sign
		slack = 0
	}
	return min(ya, yb) - slack, max(ya, yb) + slack
}

// Cut ends the step early, at time t.
func (s *Step) Cut(t float64) {
	if t < s.T1 {
		for i := range s.Y1 {
			s.Y1[i], s.F1[i] = s.Value(i, t), s.Slope(i, t)
		}
		s.T1 = t
	}
}

// Advance makes the end of the step the start of the next. The old start is left in Y1 and F1.
func (s *Step) Advance() {
	s.T0 = s.T1
	s.Y0, s.Y1 = s.Y1, s.Y0
	s.F0, s.F1 = s.F1, s.F0
}

// Line completes the step with a straight line of slope F0.
func (s *Step) Line() {
	s.taken(nil)
	for i, y := range s.Y0 {
		rise := 0.0
		if s.width > 0 { // a step of no length keeps its state even if the rate is NaN
			rise = s.width * s.F0[i]
		}
		s.Y1[i], s.F1[i] = y+rise, s.F0[i]
		s.curves[i] = polynomial{y, rise}
	}
}

// Copy makes s a copy of another step, with its dense output.
func (s *Step) Copy(other *Step) {
	other.Interpolate()
	s.T0, s.T1, s.width, s.pending = other.T0, other.T1, other.width, nil
	copy(s.Y0, other.Y0)
	copy(s.Y1, other.Y1)
	copy(s.F0, other.F0)
	copy(s.F1, other.F1)
	copy(s.curves, other.curves)
}

// SetLine makes compartment i of a copied step a straight line from y0 to y1.
func (s *Step) SetLine(i int, y0, y1 float64) {
	slope := 0.0
	if s.T1 > s.T0 {
		slope = (y1 - y0) / (s.T1 - s.T0)
	}
	s.Y0[i], s.Y1[i], s.F0[i], s.F1[i] = y0, y1, slope, slope
	s.curves[i] = polynomial{y0, slope * s.width}
}

// A Trace is the dense output of some compartments, kept after its step is gone.
type Trace struct {
	T0, T1, width float64
	curves        []polynomial
}

// Keep makes tr the trace of the given compartments, reusing its memory.
func (s *Step) Keep(tr *Trace, compartments []int) {
	s.Interpolate()
	tr.T0, tr.T1, tr.width, tr.curves = s.T0, s.T1, s.width, tr.curves[:0]
	for _, i := range compartments {
		tr.curves = append(tr.curves, s.curves[i])
	}
}

// Value returns the k-th of the kept compartments at time t, or at the nearer end.
func (tr *Trace) Value(k int, t float64) float64 {
	return tr.curves[k].at((min(max(t, tr.T0), tr.T1) - tr.T0) / tr.width)
}

// hermite is the cubic through the ends of a step, with their rates.
type hermite struct{}

func (hermite) interpolate(s *Step) {
	for i, y := range s.Y0 {
		rise, first, last := s.Y1[i]-y, s.width*s.F0[i], s.width*s.F1[i]
		s.curves[i] = polynomial{y, first, 3*rise - 2*first - last, first + last - 2*rise}
	}
}
