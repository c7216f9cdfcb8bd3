package ode

import "math"

// A Field is f(t, y). Eval reads Time and State and writes Rate, so that no call copies anything.
type Field struct {
	Time        *float64
	State, Rate []float64
	Eval        func()
}

// At sets rate to f(t, y).
func (f *Field) At(t float64, y, rate []float64) {
	*f.Time = t
	copy(f.State, y)
	f.Eval()
	copy(rate, f.Rate)
}

// A Tolerance allows compartment i the error Relative*|y| + Floor[i] in one step.
type Tolerance struct {
	Relative float64
	Floor    []float64
}

// allowed returns the error that compartment i may have in a step between two values. It avoids the built-in max,
// whose care for NaN is slow.
func (tol *Tolerance) allowed(i int, before, after float64) float64 {
	size := math.Abs(before)
	if a := math.Abs(after); a > size {
		size = a
	}
	return tol.Relative*size + tol.Floor[i]
}

// MinFactor is the most that one attempt shrinks a step, since an estimate far above the tolerance means little.
const MinFactor = 0.2

// An Outcome rates an attempted step.
type Outcome struct {
	Error  float64 // in tolerances: at most 1 for a good step, and infinite for one without a result
	Factor float64 // by which to change the step size
	Worst  int     // the compartment with the largest error
}
