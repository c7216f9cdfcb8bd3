package dynamics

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

	farFuture = 1e7
	// trialWork bounds the steps of the trial run, times the compartments.
	trialWork, trialSteps = 400_000, 2000
	// A compartment has settled once it stays within this share of its range from where it ends.
	settledShare = 0.01
)

// Horizon returns a round time by which the model has settled, and true; or
// DefaultUntil and false if a short trial run does not see it settle.
func Horizon(ctx context.Context, m *ast.Model) (until float64, settles bool) {
	system, err := Compile(m, integrate.Spec{})
	if err != nil || len(m.Compartments) == 0 {
		return DefaultUntil, false
	}
	runner, err := system.NewRunner(integrate.Options{RelTol: 1e-6, MaxSteps: math.MaxInt32})
	if err != nil {
		return DefaultUntil, false
	}
	var times []float64
	var states [][]float64
	err = runner.Steps(ctx, farFuture, func(s *integrate.Step) error {
		times, states = append(times, s.T0), append(states, slices.Clone(s.Y0))
		if len(times) > min(trialSteps, trialWork/len(s.Y0)) {
			return integrate.ErrStop
		}
		return nil
	})
	if err != nil {
		return DefaultUntil, false
	}
	first := firstSettled(states)
	if first == 0 || 3*times[first] > times[len(times)-1] {
		return DefaultUntil, false
	}
	return roundUp(times[first]), true
}

// firstSettled returns the index from which on all compartments have settled.
func firstSettled(states [][]float64) int {
	first := 0
	for i, end := range states[len(states)-1] {
		reach := 0.0
		for _, state := range states {
			reach = max(reach, math.Abs(state[i]-end))
		}
		for k := first; k < len(states); k++ {
			if math.Abs(states[k][i]-end) > settledShare*reach+1e-9*math.Abs(end) {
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
