package dynamics

// This file chooses the end of a run. It runs the model loosely towards a far time, for a limited number of
// steps. The steps grow without bound as a model comes to rest, so a few hundred cover any time scale. The
// end is the time from which every compartment stays near its last value, rounded up.

import (
	"context"
	"math"
	"slices"

	"epic/ast"
	"epic/internal/numeric/integrate"
)

const (
	// DefaultUntil is the horizon of a model that does not settle.
	DefaultUntil = 100

	// farFuture is beyond the course of any epidemic, even in minutes.
	farFuture = 1e7
	// trialRelTol is looser than a real run's, since only the rough course matters.
	trialRelTol = 1e-6
	// The trial must cost little beside the run itself. It ends after trialSteps, or for a large model when
	// the steps times the compartments reach trialWork.
	trialSteps, trialWork = 2000, 400_000

	// A compartment has settled once it stays within this share of its range from where it ends.
	settledShare = 0.01
	// A change of this share of the last value is rounding. A compartment that never moves shows nothing else.
	roundingShare = 1e-9
	// Any run is near its last state just before its end. So rest counts only if the trial went on to at least
	// this multiple of the time at which it began.
	confirmation = 3
)

// Horizon returns a round time by which the model has settled, and true; or
// DefaultUntil and false if a short trial run does not see it settle.
func Horizon(ctx context.Context, m *ast.Model) (until float64, settles bool) {
	if len(m.Compartments) == 0 {
		return DefaultUntil, false
	}
	times, states, err := trialRun(ctx, m)
	if err != nil { // The real run will meet the same fault, and report it.
		return DefaultUntil, false
	}
	first := firstSettled(states)
	neverMoves := first == 0
	if neverMoves || confirmation*times[first] > times[len(times)-1] {
		return DefaultUntil, false
	}
	return roundUp(times[first]), true
}

// trialRun returns the time and the state at the start of each step.
func trialRun(ctx context.Context, m *ast.Model) (times []float64, states [][]float64, err error) {
	system, err := Compile(m, integrate.Spec{})
	if err != nil {
		return nil, nil, err
	}
	// The solver's own limit on steps would be a failure, so the trial counts them itself.
	runner, err := system.NewRunner(integrate.Options{RelTol: trialRelTol, MaxSteps: math.MaxInt32})
	if err != nil {
		return nil, nil, err
	}
	maxSteps := min(trialSteps, trialWork/len(m.Compartments))
	err = runner.Steps(ctx, farFuture, func(s *integrate.Step) error {
		times = append(times, s.T0)
		states = append(states, slices.Clone(s.Y0))
		if len(times) > maxSteps {
			return integrate.ErrStop
		}
		return nil
	})
	return times, states, err
}

// firstSettled returns the index from which on all compartments have settled.
func firstSettled(states [][]float64) int {
	first := 0
	for i, last := range states[len(states)-1] {
		farthest := 0.0
		for _, state := range states {
			farthest = max(farthest, math.Abs(state[i]-last))
		}
		tolerance := settledShare*farthest + roundingShare*math.Abs(last)
		for k := first; k < len(states); k++ {
			if math.Abs(states[k][i]-last) > tolerance {
				first = k + 1
			}
		}
	}
	return first
}

// roundUp returns the next number that is 1, 2 or 5 times a power of ten.
func roundUp(x float64) float64 {
	power := math.Pow10(int(math.Floor(math.Log10(x))))
	for _, digit := range []float64{1, 2, 5} {
		if digit*power >= x {
			return digit * power
		}
	}
	return 10 * power
}
