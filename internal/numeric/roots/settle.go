package roots

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// An Outcome says where a flow goes.
type Outcome uint8

// The outcomes.
const (
	Lost    Outcome = iota // it was not seen to go anywhere
	AtRest                 // to a zero of the rates
	Escaped                // beyond any bound
)

const (
	// EscapeFactor is the multiple of the start beyond which a flow has escaped.
	EscapeFactor = 1e30
	// vanished is the share of its largest value below which an unknown may be on its way to zero.
	vanished = 1e-15
	// lostInRounding is the same where the rates are zero already. Near a double zero they are so early.
	lostInRounding = 1e-12
	// maxDefect is the share of an unknown by which a step may miss the implicit Euler equation.
	maxDefect = 0.05
	// quickDecay is the fall of the rates in one step beyond which longer steps only add rounding errors.
	quickDecay = 0.1
	// A step that follows the flow makes the next longer by stepGrowth, and one that fails is cut by stepCut.
	stepGrowth, stepCut = 2, 4
	// maxCuts is enough to come down from the longest first step.
	maxCuts = 80
	// maxSteps ends a flow that does not settle, as on a cycle.
	maxSteps = 3000
)

// A Settler finds the state at which the flow x' = F(x) comes to rest, by pseudo-transient continuation
// (Kelley and Keyes 1998): linearly implicit Euler steps, (I/h - J)*d = F(x), with h growing until they
// are Newton's. Unlike Newton's method it finds the zero that attracts the start, and it keeps every
// weighted sum that the flow keeps. It may also end at an unstable focus, so check the eigenvalues.
type Settler struct {
	// FirstStep is the first h, as a share of the fastest time scale.
	FirstStep float64

	system System
	signed []bool

	// peak is the largest size that each unknown has had. The rest is the state and work space.
	x, f, step, peak, trial, trialF, defect []float64
	jacobian                                []float64
	lu                                      blas64.General
	pivots                                  []int
}

// NewSettler returns a settler for a system whose F gives exactly 0 for a rate that is only rounding. It needs
// the Jacobian, and not the Scale. Signed says of each unknown whether it may be negative.
func NewSettler(s System, signed []bool) *Settler {
	n := len(signed)
	vector := func() []float64 { return make([]float64, n) }
	return &Settler{
		FirstStep: 0.5, system: s, signed: signed,
		x: vector(), f: vector(), step: vector(), peak: vector(), trial: vector(), trialF: vector(), defect: vector(),
		jacobian: make([]float64, n*n), pivots: make([]int, n),
		lu: blas64.General{Rows: n, Cols: n, Stride: max(n, 1), Data: make([]float64, n*n)},
	}
}

// Settle follows the flow from start, and returns the last state that it reached.
func (s *Settler) Settle(start []float64) ([]float64, Outcome) {
	copy(s.x, start)
	clear(s.peak)
	outcome := s.follow()
	return slices.Clone(s.x), outcome
}

func (s *Settler) follow() Outcome {
	s.system.F(s.x, s.f)
	bound, h := EscapeFactor*max(largest(s.x), 1), 0.0
	for range maxSteps {
		for i, x := range s.x {
			s.peak[i] = max(s.peak[i], math.Abs(x))
		}
		switch {
		case !allFinite(s.f):
			return Lost
		case largest(s.f) == 0:
			s.restsWithout(lostInRounding)
			return AtRest
		case s.restsWithout(vanished):
			return AtRest
		case largest(s.x) > bound:
			return Escaped
		}
		clear(s.jacobian)
		s.system.Jacobian(s.x, s.jacobian)
		if h == 0 {
			h = s.FirstStep / max(largest(s.jacobian), largest(s.f)/bound)
		}
		before := largest(s.f)
		for cuts := 0; !s.try(h); cuts++ {
			if cuts == maxCuts {
				return Lost
			}
			h /= stepCut
		}
		copy(s.x, s.trial)
		copy(s.f, s.trialF)
		if largest(s.f) > quickDecay*before {
			h *= stepGrowth
		}
	}
	return Lost
}

// restsWithout reports whether the state is at rest with 0 for all that is below a share of its peak,
// and if so moves there. Decay alone would never arrive.
func (s *Settler) restsWithout(share float64) bool {
	copy(s.trial, s.x)
	changed := false
	for i, x := range s.x {
		if x != 0 && math.Abs(x) < share*s.peak[i] {
			s.trial[i], changed = 0, true
		}
	}
	if !changed {
		return false
	}
	s.system.F(s.trial, s.trialF)
	if largest(s.trialF) != 0 {
		return false
	}
	copy(s.x, s.trial)
	return true
}

// try takes a step of length h to trial, and reports whether that follows the flow.
func (s *Settler) try(h float64) bool {
	if !s.factorise(h) {
		return false
	}
	copy(s.step, s.f)
	s.solve(s.step)
	rounding := vanished * largest(s.x)
	for i, d := range s.step {
		s.trial[i] = s.x[i] + d
		if s.signed[i] || s.trial[i] >= 0 {
			continue
		}
		// A step may pass zero only by rounding, and by no more than it had to go.
		overshoots := s.x[i] > 0 && s.trial[i] < -s.x[i]
		if s.trial[i] < -rounding || overshoots {
			return false
		}
		s.trial[i] = 0
	}
	s.system.F(s.trial, s.trialF)
	// The defect is the correction that a second Newton step on the implicit Euler equation would make.
	for i, f := range s.trialF {
		s.defect[i] = f - s.step[i]/h
	}
	s.solve(s.defect)
	for i, defect := range s.defect {
		if !(math.Abs(defect) <= maxDefect*(math.Abs(s.x[i])+math.Abs(s.trial[i]))+rounding) {
			return false
		}
	}
	return true
}

// factorise prepares I/h - J, and reports whether its determinant is positive. If it is not, the
// step is too long for a growing mode, and would go against the flow.
func (s *Settler) factorise(h float64) bool {
	n := len(s.x)
	for k, slope := range s.jacobian {
		s.lu.Data[k] = -slope
	}
	for i := range n {
		s.lu.Data[i*n+i] += 1 / h
	}
	if !allFinite(s.lu.Data) || !lapack64.Getrf(s.lu, s.pivots) {
		return false
	}
	positive := true
	for i, row := range s.pivots {
		// A swap of rows and a negative pivot each change the sign.
		if swapped, negative := row != i, s.lu.Data[i*n+i] < 0; swapped != negative {
			positive = !positive
		}
	}
	return positive
}

// solve overwrites b with (I/h - J)^-1 b.
func (s *Settler) solve(b []float64) {
	lapack64.Getrs(blas.NoTrans, s.lu, column(b), s.pivots)
}

// largest returns the greatest size among some numbers.
func largest(values []float64) float64 {
	size := 0.0
	for _, x := range values {
		size = max(size, math.Abs(x))
	}
	return size
}
