package outbreak

import (
	"context"
	"math"
	"slices"

	"epic/ast"
	"epic/internal/model/dynamics"
	"epic/internal/model/exact"
	"epic/internal/numeric/integrate"
	"epic/internal/numeric/roots"
	"epic/internal/symbolic/budget"
)

// A Course is a simulated outbreak, by compartment.
type Course struct {
	Start, Final []float64
	Peaks        []integrate.Peak
}

// When an outbreak counts as over.
const (
	// tolerance is that of the integrator. It leaves final sizes right in all the digits that are shown.
	tolerance = 1e-11
	// A compartment has vanished below this share of its peak.
	vanished = 1e-11
	// A compartment is at rest if at its present rate it would take this many times the run so far to
	// change by its own size. One that takes fewer than decayingRuns is still on its way.
	restingRuns, decayingRuns = 1e10, 1e3
	// farFuture is how long a run goes on in which an event or a rate with t may start a new wave.
	farFuture = 1e6
	// forever is where any other run stops. Its steps grow so fast that this costs little.
	forever = 1e18
)

// What one step of the integrator costs: stepWork, and termWork for each compartment and each term of its rate.
const (
	stepWork             = 2 * budget.Microsecond
	termWork budget.Work = 75
)

// Simulate follows the model until the infected are gone and all else is at rest. It returns nil if
// there are none to begin with, or if they persist. It charges the system's meter for each step.
func Simulate(ctx context.Context, s *exact.System) *Course {
	compiled, err := dynamics.Compile(s.Model, integrate.Spec{Show: logarithms(s)})
	if err != nil {
		return nil
	}
	runner, err := compiled.NewRunner(integrate.Options{RelTol: tolerance, MaxSteps: math.MaxInt32})
	if err != nil {
		return nil
	}
	work := stepWork
	for i := range s.States {
		work += termWork.Times(1 + len(s.FoldedTerms(i)))
	}
	// The run must be at rest for as long as the past may act, and may not end before the earliest time.
	memory, earliest := longestLag(s), 0.0
	if s.Timed || len(s.Model.Events) > 0 {
		earliest = farFuture
	}
	until := forever
	if s.Model.Discrete || !compiled.Smooth() {
		until = 2 * farFuture // since the runner refuses a run that is sure to take too many steps
	}
	rec := recorder{infected: s.Infected, discrete: s.Model.Discrete}
	seasons := seasonalDecline{runner: runner, infected: s.Infected, periodicFrom: lastChange(s)}
	restingSince := math.Inf(1)
	ended := false
	err = runner.Steps(ctx, until, func(step *integrate.Step) error {
		s.Field.Meter.Spend(work)
		rec.record(step)
		if step.T1 == step.T0 {
			return nil // a jump at an event
		}
		looksOver := rec.looksOver(step)
		switch {
		case seasons.isFinal(step, looksOver):
			ended = true
		case looksOver && !runner.IsRecovering():
			restingSince = min(restingSince, step.T1)
			ended = step.T1 >= max(earliest, restingSince+memory)
		default:
			restingSince = math.Inf(1)
		}
		if ended {
			return integrate.ErrStop
		}
		return nil
	})
	wasPresent := func(i int) bool { return rec.course.Peaks[i].Value > 0 }
	if err != nil || !ended || !slices.ContainsFunc(s.Infected, wasPresent) {
		return nil
	}
	return &rec.course
}

// longestLag is how long the past may still act. It is +Inf if a lag has no value.
func longestLag(s *exact.System) (longest float64) {
	ast.Walk(s.Model.Inliner()(ast.New(ast.OpList, s.Changes...)), func(e *ast.Expr) bool {
		if e.Op() == ast.OpDelay {
			longest = max(longest, valueOrInfinity(s, e.Arg(0)))
		}
		return true
	})
	return longest
}

// A recorder builds up a course from the steps of a run.
type recorder struct {
	course   Course
	infected []int
	discrete bool
	peaks    []*integrate.PeakWatch
	// before is the state from which the last step's change is measured. In discrete time a state
	// holds throughout its step, so that is the state of the step before, and last is that of this one.
	before, last []float64
}

// record notes the start, and the peaks so far.
func (r *recorder) record(step *integrate.Step) {
	if n := len(step.Y0); r.course.Start == nil {
		r.course = Course{Start: slices.Clone(step.Y0), Final: make([]float64, n), Peaks: make([]integrate.Peak, n)}
		for range n {
			r.peaks = append(r.peaks, integrate.NewPeakWatch(tolerance))
		}
	}
	takesTime := step.T1 > step.T0
	if !r.discrete {
		r.before = step.Y0
	} else if takesTime {
		r.before, r.last = r.last, slices.Clone(step.Y0)
	}
	isSmooth := takesTime && !r.discrete
	for i, peak := range r.peaks {
		peak.See(step.T0, step.Y0[i])
		if isSmooth && step.F0[i] > 0 && step.F1[i] < 0 {
			// It turns within the step, where the slope of the interpolant is zero.
			if t, ok := roots.Brent(func(t float64) float64 { return step.Slope(i, t) }, step.T0, step.T1); ok {
				peak.See(t, step.Value(i, t))
			}
		}
		peak.See(step.T1, step.Y1[i])
		r.course.Peaks[i] = peak.Peak()
	}
}

// looksOver reports whether, after a step, the infected have vanished and all else has or is at rest.
// If so, the course has its final values.
func (r *recorder) looksOver(step *integrate.Step) bool {
	if r.before == nil {
		return false
	}
	for i, x := range step.Y1 {
		// The drift is by how much it would change at its present rate, in as long again as the run so far.
		drift := math.Abs(x-r.before[i]) / (step.T1 - step.T0) * step.T1
		isInfected := slices.Contains(r.infected, i)
		isSmall := math.Abs(x) <= vanished*r.course.Peaks[i].Value
		isNotRising := x <= r.before[i] || x < 0
		headsForZero := isInfected || drift*decayingRuns > math.Abs(x)
		switch {
		case isSmall && isNotRising && headsForZero:
			r.course.Final[i] = 0
		case !isInfected && drift*restingRuns <= math.Abs(x):
			r.course.Final[i] = x
		default:
			return false
		}
	}
	return true
}
