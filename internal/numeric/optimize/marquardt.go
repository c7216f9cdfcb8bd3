// Package optimize minimises sums of squares, and functions that look like
// them nearby, within a box.
package optimize

import (
	"context"
	"math"
	"slices"

	"epic/internal/operator"
)

// A Quadratic is a function near a point: f(x + d) ≈ Value + 2 Slope·d + d·Curvature·d.
// For a sum of squares r·r with Jacobian J, Slope is Jᵀr and Curvature is JᵀJ.
type Quadratic struct {
	Value     float64
	Slope     []float64
	Curvature []float64 // row by row; positive semidefinite
}

// newQuadratic returns the zero function of n variables.
func newQuadratic(n int) *Quadratic {
	return &Quadratic{Slope: make([]float64, n), Curvature: make([]float64, n*n)}
}

// SetSquares makes q the Gauss-Newton model of residuals whose Jacobian is given row by row.
func (q *Quadratic) SetSquares(residuals, jacobian []float64) {
	n := len(q.Slope)
	q.Value = 0
	clear(q.Slope)
	clear(q.Curvature)
	for i, r := range residuals {
		q.AddSquare(1, r, jacobian[i*n:(i+1)*n])
	}
}

// AddSquare adds weight times the square of a residual with the given gradient.
func (q *Quadratic) AddSquare(weight, residual float64, gradient []float64) {
	q.Value += weight * residual * residual
	for j, a := range gradient {
		q.Slope[j] += weight * a * residual
		for k, b := range gradient {
			q.Curvature[j*len(gradient)+k] += weight * a * b
		}
	}
}

// gain returns how far q falls over the step d.
func (q *Quadratic) gain(d []float64) float64 {
	n, change := len(d), 0.0
	for j := range d {
		row := 2 * q.Slope[j]
		for k := range d {
			row += q.Curvature[j*n+k] * d[k]
		}
		change += row * d[j]
	}
	return -change
}

func (q *Quadratic) finite() bool {
	sum := q.Value
	for j, g := range q.Slope {
		sum += g + q.Curvature[j*len(q.Slope)+j]
	}
	return operator.Finite(sum)
}

// A Function sets q to its model at x, or reports that it is not defined there.
type Function func(x []float64, q *Quadratic) (defined bool)

// A Box bounds each variable. One whose bounds are equal is held fixed.
type Box struct{ Lo, Hi []float64 }

// Settings say when to stop.
type Settings struct {
	// A minimum is reached when the model promises a gain of at most Relative*|value| + Absolute.
	Relative, Absolute float64
	Evaluations        int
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

// Descend runs Levenberg and Marquardt's method from start, with the damping
// rule of Nielsen (Damping parameter in Marquardt's method, 1999). Damping is
// the same for all variables, which should be of like scale, as logarithms
// are: scaling it by curvature lets idle variables run off to infinity.
func Descend(ctx context.Context, f Function, start []float64, box Box, s Settings) Minimum {
	n := len(start)
	x, trial := slices.Clone(start), make([]float64, n)
	for j := range x {
		x[j] = min(max(x[j], box.Lo[j]), box.Hi[j])
	}
	here, there := newQuadratic(n), newQuadratic(n)
	if !f(x, here) || !here.finite() {
		return Minimum{X: x, Value: math.Inf(1), Promise: math.Inf(1), Evaluations: 1}
	}
	steps := newStepper(n)
	damping, growth := 0.0, 2.0
	for j := range n {
		damping = max(damping, 1e-3*here.Curvature[j*n+j])
	}
	for evaluations := 1; ; {
		steps.confine(x, box, s.Stride)
		result := Minimum{X: x, Value: here.Value, Model: here, Promise: here.gain(steps.solve(here, 0)), Evaluations: evaluations}
		enough := s.Relative*math.Abs(here.Value) + s.Absolute
		if result.Promise <= enough || evaluations >= s.Evaluations || ctx.Err() != nil {
			return result
		}
		d := steps.solve(here, damping)
		// So short a step would drown in rounding. That is the end only if a longer one has just failed.
		for here.gain(d) <= enough/100 {
			if growth > 2 || damping == 0 {
				result.Stalled = true
				return result
			}
			damping /= 100
			d = steps.solve(here, damping)
		}
		for j := range x {
			trial[j] = min(max(x[j]+d[j], box.Lo[j]), box.Hi[j])
		}
		evaluations++
		if !f(trial, there) || !there.finite() || there.Value >= here.Value {
			// Damping of this size halves the step, however small it had become.
			damping = max(damping*growth, here.gain(d)/operator.Dot(d, d)/2)
			growth *= 2
			continue
		}
		agreement := 2*(here.Value-there.Value)/here.gain(d) - 1
		damping *= max(0.1, 1-agreement*agreement*agreement)
		growth = 2
		x, trial, here, there = trial, x, there, here
	}
}
