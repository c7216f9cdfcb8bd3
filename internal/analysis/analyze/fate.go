package analyze

import (
	"errors"
	"math"
	"slices"

	"epic/internal/analysis/equilibria"
	"epic/internal/analysis/simulate"
	"epic/internal/numeric/solve"
)

// A Fate is where a simulation from the initial values goes.
type Fate struct {
	Start, End []float64
	T          float64 // the time of End
	// Settles says that End is at rest. State is the one at the values that it is, or -1.
	Settles bool
	State   int
	Failure error // why the run stopped early, if it did
}

// Rest returns End with zeros for what is left of the compartments that are dying away.
func (f *Fate) Rest() []float64 {
	size := max(slices.Max(f.End), -slices.Min(f.End))
	point := slices.Clone(f.End)
	for i, x := range point {
		if math.Abs(x) < 1e-4*size {
			point[i] = 0
		}
	}
	return point
}

// Limits on the run, which is not to make the analysis slow.
const (
	fateSteps     = 20_000
	fateWork      = 2_000_000 // steps times compartments
	fateCloseness = 1e-3
)

func (a *analyst) fate() *Fate {
	m := a.Model
	if !m.HasInitialValues() || a.Timed || len(m.Events) > 0 {
		return nil
	}
	compiled, err := simulate.Compile(m, solve.Spec{})
	if err != nil {
		return nil
	}
	runner, err := compiled.NewRunner(solve.Options{RelTol: 1e-7})
	if err != nil {
		return nil
	}
	fate := &Fate{State: -1}
	until, settles := a.horizon()
	steps := 0
	err = runner.Steps(a.ctx, until, func(step *solve.Step) error {
		if fate.Start == nil {
			fate.Start = slices.Clone(runner.Row(step, 0))
		}
		fate.T, fate.End = step.T1, append(fate.End[:0], runner.Row(step, step.T1)...)
		if fate.State = a.stateNear(fate.End, true); fate.State >= 0 {
			return solve.ErrStop
		}
		if steps++; steps > fateSteps || steps*len(fate.End) > fateWork {
			settles = false
			return solve.ErrStop
		}
		return nil
	})
	if _, failed := errors.AsType[*solve.Failure](err); failed && fate.Start != nil {
		fate.Failure = err
	} else if err != nil {
		return nil
	}
	if fate.Failure == nil && fate.State < 0 {
		fate.State = a.stateNear(fate.End, false)
	}
	fate.Settles = fate.Failure == nil && (settles || fate.State >= 0)
	return fate
}

// horizon returns a time by which the slowest stable mode has died away, or else the simulator's guess.
func (a *analyst) horizon() (until float64, settles bool) {
	for k := 0; a.AtValues != nil && k < len(a.AtValues.States); k++ {
		if state := a.AtValues.States[k]; state.Stability == equilibria.Stable && len(state.Eigenvalues) > 0 && !a.Model.Discrete {
			until = max(until, -1000/real(state.Eigenvalues[0]))
		}
	}
	if until > 0 && until < 1e100 {
		return until, false
	}
	until, settles = simulate.Horizon(a.ctx, a.Model)
	if settles || a.Model.Discrete {
		until *= 10 // to be at rest in the digits that are shown
	}
	return until, settles
}

// stateNear returns the state at the values that x is at, or -1. Only a stable one counts before the
// end of a run, since a solution may pass close by any other.
func (a *analyst) stateNear(x []float64, stable bool) int {
	if a.AtValues == nil {
		return -1
	}
	return slices.IndexFunc(a.AtValues.States, func(state equilibria.State) bool {
		if state.Stability != equilibria.Stable && (stable || len(state.Free) > 0) {
			return false
		}
		size := 0.0
		for _, want := range state.Point {
			size = max(size, math.Abs(want))
		}
		for i, want := range state.Point {
			slack := math.Abs(want)
			if want == 0 {
				slack = fateCloseness * min(1, max(size, 1e-3))
			}
			if math.Abs(x[i]-want) > fateCloseness*slack {
				return false
			}
		}
		return true
	})
}
