package analyze

import (
	"errors"
	"math"
	"slices"

	"epic/internal/analysis/equilibria"
	"epic/internal/model/dynamics"
	"epic/internal/numeric/integrate"
	"epic/internal/report/findings"
	"epic/internal/symbolic/matrix"
)

// Limits on the run, which is not to make the analysis slow.
const (
	fateSteps     = 20_000
	fateWork      = 2_000_000 // steps times compartments
	fateCloseness = 1e-3
	farFuture     = 1e18
	// unbounded is the multiple of the start and of every equilibrium beyond which a run has no bound.
	unbounded = 1e12
	// restingChange is the share by which a compartment at rest may change in the second half of a run.
	restingChange = 1e-6
	// What is below negligible of the largest compartment is 0, as is what is below dwindling and still halves.
	negligible, dwindling = 1e-12, 1e-4
)

// A run is the state of the search for a fate.
type run struct {
	*analyst
	*findings.Fate
	counters []int
	// halfway is a state from a half to a quarter of the way, and latest the one that will replace it.
	halfway, latest, previous []float64
	latestT                   float64
}

func (a *analyst) fate() *findings.Fate {
	m := a.Model
	if !m.HasInitialValues() || a.Timed || len(m.Events) > 0 {
		return nil
	}
	compiled, err := dynamics.Compile(m, integrate.Spec{})
	if err != nil {
		return nil
	}
	runner, err := compiled.NewRunner(integrate.Options{RelTol: 1e-7})
	if err != nil {
		return nil
	}
	r := run{analyst: a, Fate: &findings.Fate{Kind: findings.Undecided, State: -1}}
	if a.valued != nil {
		r.counters = a.valued.Counters
	}
	enough, until := a.horizon(compiled.Smooth())
	steps := 0
	err = runner.Steps(a.ctx, until, func(step *integrate.Step) error {
		r.see(runner, step)
		steps++
		cutShort := steps > fateSteps || steps*len(r.End) > fateWork
		r.State = r.stateNear(true)
		if r.State >= 0 || r.isUnbounded() || cutShort || r.T >= enough && r.isStill() {
			return integrate.ErrStop
		}
		return nil
	})
	if _, failed := errors.AsType[*integrate.Failure](err); failed && r.Start != nil {
		r.Failure = err
	} else if err != nil || r.Start == nil {
		return nil
	}
	r.conclude(runner.IsRecovering())
	return r.Fate
}

func (r *run) see(runner *integrate.Runner, step *integrate.Step) {
	if r.Start == nil {
		r.Start = slices.Clone(runner.Row(step, 0))
		r.End, r.halfway, r.latest = r.Start, r.Start, r.Start
		r.Reached = make([]bool, len(r.Start))
	}
	r.previous = r.End
	r.T, r.End = step.T1, slices.Clone(runner.Row(step, step.T1))
	for i, x := range r.End {
		r.Reached[i] = r.Reached[i] || x != 0 || r.previous[i] != 0
	}
	if r.T >= 2*r.latestT {
		r.halfway, r.latest, r.latestT = r.latest, r.End, r.T
	}
}

// conclude sets the kind. It is told whether a compartment that shows as 0 is growing.
func (r *run) conclude(recovering bool) {
	for i, c := range r.Model.Compartments {
		if c.Range.Lo != nil && c.Range.Lo.Sign() >= 0 && r.End[i] < -dwindling*r.size(r.End) {
			r.Negative = append(r.Negative, i)
		}
	}
	if r.isUnbounded() {
		r.Kind = findings.Unbounded
		return
	}
	if r.Failure != nil || recovering && r.State < 0 {
		return
	}
	if r.State < 0 {
		r.State = r.stateNear(false)
	}
	switch {
	case r.State >= 0:
		r.Rest = slices.Clone(r.AtValues.States[r.State].Point)
	case r.isStill():
		r.Rest = r.withoutRemnants()
	default:
		return
	}
	r.Kind = findings.AtRest
	for _, i := range r.counters {
		r.Rest[i] = math.NaN()
	}
}

// size returns the largest compartment of a state, without counters and what varies in a family.
func (r *run) size(state []float64) float64 {
	size := 0.0
	for i, x := range state {
		if !slices.Contains(r.counters, i) && !math.IsNaN(x) {
			size = max(size, math.Abs(x))
		}
	}
	return size
}

func (r *run) isUnbounded() bool {
	bound := unbounded * max(r.size(r.Start), 1)
	if r.size(r.End) < bound {
		return false
	}
	isLarge := func(state equilibria.State) bool { return unbounded*r.size(state.Point) > r.size(r.End) }
	return r.size(r.End) > 2*r.size(r.halfway) && (r.AtValues == nil || !slices.ContainsFunc(r.AtValues.States, isLarge))
}

// isStill reports whether nothing has changed in the second half of the run, other than by dying away.
func (r *run) isStill() bool {
	rest := r.withoutRemnants()
	for i, x := range rest {
		changed := math.Abs(x-r.halfway[i]) > restingChange*math.Abs(x) || math.Abs(x-r.previous[i]) > restingChange*math.Abs(x)
		if !slices.Contains(r.counters, i) && (x != 0 && changed || x == 0 && r.isRising(i)) {
			return false
		}
	}
	return true
}

// isRising reports whether compartment i has grown in the last step, and in the second half of the run.
func (r *run) isRising(i int) bool {
	return r.previous[i] > 0 && r.End[i] > r.previous[i] && r.End[i] > r.halfway[i]
}

// withoutRemnants returns the end, with zeros for what is left of the compartments that are dying away.
func (r *run) withoutRemnants() []float64 {
	size := max(r.size(r.End), negligible*r.size(r.Start))
	rest := slices.Clone(r.End)
	for i, x := range r.End {
		halves := math.Abs(x) <= math.Abs(r.halfway[i])/2
		if math.Abs(x) < negligible*size || halves && math.Abs(x) < dwindling*max(size, r.size(r.Start)) {
			rest[i] = 0
		}
	}
	return rest
}

// horizon returns the time from which a run that is still may end, and that at which it must. They
// follow from the slowest stable mode, or else from a trial run.
func (a *analyst) horizon(smooth bool) (enough, until float64) {
	const decays = 1000
	for k := 0; a.AtValues != nil && k < len(a.AtValues.States); k++ {
		if state := a.AtValues.States[k]; state.Stability == matrix.Stable && len(state.Eigenvalues) > 0 && !a.Model.Discrete {
			until = max(until, -decays/real(state.Eigenvalues[0]))
		}
	}
	if until > 0 && until < 1e100 {
		return until, until
	}
	m := a.Model
	if a.valued != nil {
		m = a.valued.WithoutCounters()
	}
	trial, settles := dynamics.Horizon(a.ctx, m)
	// The runner refuses a run that is sure to take too many steps.
	longSteps := smooth && !a.Delayed && !a.Model.Discrete
	switch {
	case settles && longSteps:
		return 10 * trial, farFuture // to be at rest in the digits that are shown
	case settles:
		return 10 * trial, 100 * trial
	case longSteps:
		return farFuture, farFuture
	case a.Model.Discrete:
		return 10 * trial, 10 * trial
	}
	return trial, trial
}

// stateNear returns the state at the values that the run is at, or -1. Only a stable one counts before
// the end of a run, since a solution may pass close by any other.
func (r *run) stateNear(stable bool) int {
	if r.AtValues == nil {
		return -1
	}
	return slices.IndexFunc(r.AtValues.States, func(state equilibria.State) bool {
		if state.Stability != matrix.Stable && (stable || len(state.Free) > 0) {
			return false
		}
		size := r.size(state.Point)
		for i, want := range state.Point {
			slack := math.Abs(want)
			if want == 0 {
				slack = fateCloseness * min(1, max(size, 1e-3))
			}
			leaving := want == 0 && state.Stability != matrix.Stable && r.isRising(i)
			if !slices.Contains(r.counters, i) && (leaving || math.Abs(r.End[i]-want) > fateCloseness*slack) {
				return false
			}
		}
		return true
	})
}
