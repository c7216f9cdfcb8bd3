package analyze

// Local stability does not say where the model goes from its own initial values. This file finds out by a
// simulation, which stops as soon as it is at a stable equilibrium, grows without bound or no longer changes.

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
	fateTolerance = 1e-7 // of the integrator; a tenth of restingChange
	maxFateSteps  = 20_000
	maxFateWork   = 2_000_000 // steps times compartments
)

// How the end of a run is judged.
const (
	// A run is at a known state once each compartment is within this share of its value there.
	closeness = 1e-3
	// unbounded is the multiple of the start and of every equilibrium beyond which a run has no bound.
	unbounded = 1e12
	// restingChange is the share by which a compartment at rest may change in the second half of a run.
	restingChange = 1e-6
	// What is below negligible of the largest compartment is 0, as is what is below dwindling and still halves.
	negligible, dwindling = 1e-12, 1e-4
)

// A trajectory follows a run, and fills in its fate.
type trajectory struct {
	fate     *findings.Fate
	states   []equilibria.State // those at the values
	counters []int
	previous []float64 // the state before the last step
	// halfway is the state at a half to a quarter of the time so far. Each time the time has doubled,
	// nextHalfway takes its place.
	halfway, nextHalfway []float64
	nextHalfwayT         float64
}

// findFate returns nil if there is nothing to simulate, or if the model changes with time.
func (a *analyst) findFate() *findings.Fate {
	m := a.model
	if !m.HasInitialValues() || a.result.Timed || len(m.Events) > 0 {
		return nil
	}
	compiled, err := dynamics.Compile(m, integrate.Spec{})
	if err != nil {
		return nil
	}
	runner, err := compiled.NewRunner(integrate.Options{RelTol: fateTolerance})
	if err != nil {
		return nil
	}
	fate := &findings.Fate{Kind: findings.Undecided, State: -1}
	tr := trajectory{fate: fate, states: a.states()}
	if a.atValues != nil {
		tr.counters = a.atValues.Counters
	}
	earliest, until := a.horizon(compiled.Smooth())
	steps := 0
	err = runner.Steps(a.ctx, until, func(step *integrate.Step) error {
		tr.record(runner, step)
		steps++
		isTooLong := steps > maxFateSteps || steps*len(fate.End) > maxFateWork
		// Only a stable state counts before the end, since a solution may pass close by any other.
		fate.State = slices.IndexFunc(tr.states, func(s equilibria.State) bool {
			return s.Stability == matrix.Stable && tr.isAt(s)
		})
		isDecided := fate.State >= 0 || tr.isUnbounded()
		if isDecided || isTooLong || fate.T >= earliest && tr.isStill() {
			return integrate.ErrStop
		}
		return nil
	})
	_, isFailure := errors.AsType[*integrate.Failure](err)
	if fate.Start == nil || err != nil && !isFailure {
		return nil
	}
	fate.Failure = err
	for i, c := range m.Compartments {
		mustNotBeNegative := c.Range.Lo != nil && c.Range.Lo.Sign() >= 0
		if mustNotBeNegative && fate.End[i] < -dwindling*tr.size(fate.End) {
			fate.Negative = append(fate.Negative, i)
		}
	}
	tr.conclude(runner.IsRecovering())
	return fate
}

// How long a run goes on.
const (
	// decayTimes is that length in units of the slowest decay, which leaves room for a long way to the state.
	decayTimes = 1000
	// longestDecay bounds a length that is worth trying, as an eigenvalue may be nearly zero.
	longestDecay = 1e100
	// farFuture is for a run whose steps can grow without limit.
	farFuture = 1e18
)

// horizon returns the time from which a run that is still may end, and that at which it must. They
// follow from the slowest stable mode, or else from a trial run.
func (a *analyst) horizon(smooth bool) (earliest, until float64) {
	m := a.model
	for _, state := range a.states() {
		if state.Stability == matrix.Stable && len(state.Eigenvalues) > 0 && !m.Discrete {
			until = max(until, -decayTimes/real(state.Eigenvalues[0]))
		}
	}
	if until > 0 && until < longestDecay {
		return until, until
	}
	if a.atValues != nil {
		m = a.atValues.WithoutCounters()
	}
	trial, settles := dynamics.Horizon(a.ctx, m)
	// What looks settled in a plot takes about ten times as long to be so in all the digits that are shown.
	settled := 10 * trial
	// The runner refuses a run that is sure to take too many steps.
	stepsCanGrow := smooth && !a.result.Delayed && !a.model.Discrete
	switch {
	case settles && stepsCanGrow:
		return settled, farFuture
	case settles:
		return settled, 100 * trial
	case stepsCanGrow:
		return farFuture, farFuture
	case a.model.Discrete:
		return settled, settled
	}
	return trial, trial
}

func (tr *trajectory) record(runner *integrate.Runner, step *integrate.Step) {
	fate := tr.fate
	if fate.Start == nil {
		fate.Start = slices.Clone(runner.Row(step, 0))
		fate.End, tr.halfway, tr.nextHalfway = fate.Start, fate.Start, fate.Start
		fate.Reached = make([]bool, len(fate.Start))
	}
	tr.previous = fate.End
	fate.T, fate.End = step.T1, slices.Clone(runner.Row(step, step.T1))
	for i, x := range fate.End {
		fate.Reached[i] = fate.Reached[i] || x != 0 || tr.previous[i] != 0
	}
	if fate.T >= 2*tr.nextHalfwayT {
		tr.halfway = tr.nextHalfway
		tr.nextHalfway, tr.nextHalfwayT = fate.End, fate.T
	}
}

// conclude sets the kind of the fate. It is told whether a compartment that shows as 0 is growing.
func (tr *trajectory) conclude(recovering bool) {
	fate := tr.fate
	if tr.isUnbounded() {
		fate.Kind = findings.Unbounded
		return
	}
	if fate.Failure != nil || recovering && fate.State < 0 {
		return
	}
	if fate.State < 0 {
		fate.State = slices.IndexFunc(tr.states, func(s equilibria.State) bool {
			return (s.Stability == matrix.Stable || len(s.Free) == 0) && tr.isAt(s)
		})
	}
	switch {
	case fate.State >= 0:
		fate.Rest = slices.Clone(tr.states[fate.State].Point)
	case tr.isStill():
		fate.Rest = tr.withoutRemnants()
	default:
		return
	}
	fate.Kind = findings.AtRest
	for _, i := range tr.counters {
		fate.Rest[i] = math.NaN()
	}
}

func (tr *trajectory) isCounter(i int) bool { return slices.Contains(tr.counters, i) }

// size returns the largest compartment of a state, without counters and what varies in a family.
func (tr *trajectory) size(state []float64) float64 {
	size := 0.0
	for i, x := range state {
		if !tr.isCounter(i) && !math.IsNaN(x) {
			size = max(size, math.Abs(x))
		}
	}
	return size
}

// isAt reports whether the run is close to a state, and not on its way out of an unstable one.
func (tr *trajectory) isAt(state equilibria.State) bool {
	// A compartment that is 0 there has no size of its own to be measured by. It is given a small part of one
	// individual, or of the whole where that is less.
	sizeOfZero := closeness * min(1, max(tr.size(state.Point), closeness))
	for i, want := range state.Point {
		if tr.isCounter(i) {
			continue
		}
		size := math.Abs(want)
		if want == 0 {
			size = sizeOfZero
		}
		isLeaving := want == 0 && state.Stability != matrix.Stable && tr.isRising(i)
		if isLeaving || math.Abs(tr.fate.End[i]-want) > closeness*size {
			return false
		}
	}
	return true
}

// isUnbounded reports whether the run is far beyond its start and every equilibrium, and still grows.
func (tr *trajectory) isUnbounded() bool {
	end := tr.size(tr.fate.End)
	if end < unbounded*max(tr.size(tr.fate.Start), 1) {
		return false
	}
	isComparable := func(state equilibria.State) bool { return unbounded*tr.size(state.Point) > end }
	return end > 2*tr.size(tr.halfway) && !slices.ContainsFunc(tr.states, isComparable)
}

// isStill reports whether nothing has changed in the second half of the run, other than by dying away.
func (tr *trajectory) isStill() bool {
	for i, x := range tr.withoutRemnants() {
		allowed := restingChange * math.Abs(x)
		moves := math.Abs(x-tr.halfway[i]) > allowed || math.Abs(x-tr.previous[i]) > allowed
		if x == 0 {
			moves = tr.isRising(i)
		}
		if moves && !tr.isCounter(i) {
			return false
		}
	}
	return true
}

// isRising reports whether compartment i has grown in the last step, and in the second half of the run.
func (tr *trajectory) isRising(i int) bool {
	end := tr.fate.End[i]
	return tr.previous[i] > 0 && end > tr.previous[i] && end > tr.halfway[i]
}

// withoutRemnants returns the end, with zeros for what is left of the compartments that are dying away.
func (tr *trajectory) withoutRemnants() []float64 {
	startSize := tr.size(tr.fate.Start)
	size := max(tr.size(tr.fate.End), negligible*startSize)
	rest := slices.Clone(tr.fate.End)
	for i, x := range rest {
		halves := math.Abs(x) <= math.Abs(tr.halfway[i])/2
		if math.Abs(x) < negligible*size || halves && math.Abs(x) < dwindling*max(size, startSize) {
			rest[i] = 0
		}
	}
	return rest
}
