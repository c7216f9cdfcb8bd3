package optimize

import (
	"context"
	"math"
	"slices"

	"epic/internal/operator"
)

const (
	// The first damping is this share of the largest curvature, which suits a start that may be far off.
	firstDamping = 1e-3
	// After a failed step the damping is multiplied by this, and by twice as much after each further failure.
	firstGrowth = 2.0
	// After a good step it is multiplied by no less than this.
	fastestDecay = 0.1
	// A step that promises this many times less than what ends the descent would drown in rounding. The damping is
	// then divided by the same number.
	tooShort = 100
)

// A Function sets q to its model at x, or reports that it is not defined there.
type Function func(x []float64, q *Quadratic) (defined bool)

// A Box bounds each variable. One whose bounds are equal is held fixed.
type Box struct{ Lo, Hi []float64 }

func (b Box) clamp(j int, x float64) float64 { return min(max(x, b.Lo[j]), b.Hi[j]) }

// Settings say when to stop.
type Settings struct {
	// A minimum is reached when the model promises a gain of at most Relative*|value| + Absolute.
	Relative, Absolute float64
	Evaluations        int // the most that a descent may make
	// Stride bounds the change of each variable in one step.
	Stride float64
}

// A Minimum is the lowest point that a descent reached.
type Minimum struct {
	X     []float64
	Value float64    // +Inf if the function is not defined at the start
	Model *Quadratic // at X
	// Promise is the gain that the model at X still promises.
	Promise     float64
	Evaluations int
	// Stalled says that no step was found that keeps the promise, as at a kink.
	Stalled bool
}

// Descend runs Levenberg and Marquardt's method from start. Damping is the same for all variables, which should be
// of like scale, as logarithms are: scaling it by curvature lets idle variables run off to infinity.
func Descend(ctx context.Context, f Function, start []float64, box Box, s Settings) Minimum {
	n := len(start)
	x, trial := slices.Clone(start), make([]float64, n)
	for j := range x {
		x[j] = box.clamp(j, x[j])
	}
	here, there := newQuadratic(n), newQuadratic(n)
	if !f(x, here) || !here.isFinite() {
		return Minimum{X: x, Value: math.Inf(1), Promise: math.Inf(1), Evaluations: 1}
	}
	steps := newStepper(n)
	damping, growth := 0.0, firstGrowth
	for j := range n {
		damping = max(damping, firstDamping*here.Curvature[j*n+j])
	}
	for evaluations := 1; ; evaluations++ {
		steps.confine(x, box, s.Stride)
		promise := here.gain(steps.solve(here, 0))
		result := Minimum{X: x, Value: here.Value, Model: here, Promise: promise, Evaluations: evaluations}
		enough := s.Relative*math.Abs(here.Value) + s.Absolute
		if promise <= enough || evaluations >= s.Evaluations || ctx.Err() != nil {
			return result
		}

		// A step that is too short is lengthened, unless a longer one has just failed.
		d := steps.solve(here, damping)
		for here.gain(d) <= enough/tooShort {
			if hasJustFailed := growth > firstGrowth; hasJustFailed || damping == 0 {
				result.Stalled = true
				return result
			}
			damping /= tooShort
			d = steps.solve(here, damping)
		}

		for j := range x {
			trial[j] = box.clamp(j, x[j]+d[j])
		}
		if !f(trial, there) || !there.isFinite() || there.Value >= here.Value {
			halving := here.gain(d) / operator.Dot(d, d) / 2 // about the damping that halves this step
			damping = max(damping*growth, halving)
			growth *= 2
			continue
		}
		// The agreement is 1 if the step gains what the model promised, and -1 if it gains nothing.
		agreement := 2*(here.Value-there.Value)/here.gain(d) - 1
		damping *= max(fastestDecay, 1-agreement*agreement*agreement)
		growth = firstGrowth
		x, trial = trial, x
		here, there = there, here
	}
}
