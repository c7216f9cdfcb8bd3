package integrate

import (
	"math"

	"epic/internal/operator"
)

// maxSignWarnings bounds the warnings about negative compartments in one run.
const maxSignWarnings = 10

// A sign is what is known about a compartment's being negative.
type sign struct {
	below  bool // it is below zero, though perhaps only by rounding
	since  float64
	warned bool
}

// bounded reports whether compartment i is assumed not to be negative.
func (r *Runner) bounded(i int) bool {
	lo := r.compartment(i).Range.Lo
	return lo != nil && lo.Sign() >= 0
}

// unremarkable reports whether the step ends with finite values, none of them newly negative or in need of a scale.
func (r *Runner) unremarkable() bool {
	for i, y := range r.step.Y1 {
		if smallDivisor <= y && y <= math.MaxFloat64 || y == 0 {
			continue
		}
		if !operator.Finite(y) || y < 0 && !r.signs[i].warned {
			return false
		}
		if size := math.Abs(y); size < smallDivisor {
			r.scaling.notice(i, size)
		}
	}
	return !r.scaling.wanted
}

// watchSigns warns of compartments that turn negative in the step, against their ranges.
func (r *Runner) watchSigns() {
	s := r.step
	for i, y := range s.Y1 {
		dips := s.F0[i] < 0 && s.F1[i] > 0 && s.Y0[i]+(s.T1-s.T0)*s.F0[i] < 0
		if g := &r.signs[i]; !g.warned && (y < 0 || s.Y0[i] < 0 || dips) {
			r.watchSign(i, dips)
		}
	}
}

func (r *Runner) watchSign(i int, dips bool) {
	s, g := r.step, &r.signs[i]
	if !r.bounded(i) {
		g.warned = true
		return
	}
	lowest := s.T1
	if dips {
		lowest = bisect(s.T0, s.T1, func(t float64) bool { return s.Slope(i, t) > 0 })
	}
	if s.Y0[i] < s.Value(i, lowest) {
		lowest = s.T0
	}
	switch {
	case s.Value(i, lowest) >= 0:
		return
	case s.Y0[i] >= 0:
		g.since = bisect(s.T0, lowest, func(t float64) bool { return s.Value(i, t) < 0 })
	case !g.below:
		g.since = s.T0
	}
	g.below = s.Y1[i] < 0
	if -s.Value(i, lowest) > r.control.negligible(i) {
		r.warnNegative(i, g.since)
	}
}

func (r *Runner) warnNegative(i int, t float64) {
	r.signs[i].warned = true
	if c := r.compartment(i); len(r.Warnings) < maxSignWarnings {
		r.warn(t, c.Pos, "%s turns negative at %s", c.Name, When(t))
	} else if len(r.Warnings) == maxSignWarnings {
		r.warn(t, c.Pos, "%s turns negative at %s; any others that do are not listed", c.Name, When(t))
	}
}

// warnOfNegatives looks at a state that was reached by a jump.
func (r *Runner) warnOfNegatives() {
	for i, y := range r.step.Y0 {
		if y >= 0 || r.signs[i].warned {
			continue
		}
		if r.bounded(i) && -y > r.control.negligible(i) {
			r.warnNegative(i, r.step.T0)
		}
	}
}
