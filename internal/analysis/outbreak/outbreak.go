// Package outbreak describes an epidemic that ends: its peak and its final size, as numbers from a
// simulation and as formulas from the invariants.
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

const (
	tolerance = 1e-11 // of the integrator
	// A compartment has vanished below this share of its peak, and is at rest if at its present rate
	// it would take this many times the run so far to change by its own size.
	vanished, restingRuns = 1e-11, 1e10
	// farFuture is how long a run goes on in which an event or a rate with t may start a new wave.
	farFuture = 1e6
	forever   = 1e18
	stepWork  = 300 // for each compartment and each of its terms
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
	work := 2 * budget.Microsecond
	for i := range s.States {
		work += budget.Work(stepWork * (1 + len(s.FoldedTerms(i))) / 4)
	}
	w := watch{infected: s.Infected, discrete: s.Model.Discrete}
	memory, earliest := longestLag(s), 0.0
	if s.Timed || len(s.Model.Events) > 0 {
		earliest = farFuture
	}
	until := forever
	if s.Model.Discrete || !compiled.Smooth() {
		// The runner refuses a run that is sure to take too many steps.
		until = 2 * farFuture
	}
	since := math.Inf(1) // when it came to rest
	ended := false
	seasons := fade{runner: runner, infected: s.Infected, from: lastChange(s)}
	err = runner.Steps(ctx, until, func(step *integrate.Step) error {
		s.Field.Meter.Spend(work)
		if w.see(step); step.T1 == step.T0 {
			return nil
		}
		looksOver := w.isOver(step)
		if seasons.isComplete(step, looksOver) {
			ended = true
			return integrate.ErrStop
		}
		if !looksOver || runner.IsRecovering() {
			since = math.Inf(1)
			return nil
		}
		since = min(since, step.T1)
		if ended = step.T1 >= max(earliest, since+memory); ended {
			return integrate.ErrStop
		}
		return nil
	})
	if err != nil || !ended || !slices.ContainsFunc(s.Infected, func(i int) bool { return w.Peaks[i].Value > 0 }) {
		return nil
	}
	return &w.Course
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

// A watch follows a run.
type watch struct {
	Course
	infected []int
	discrete bool
	summits  []*integrate.PeakWatch // they fill in Peaks
	// before is the state from which the last step's change is measured. In discrete time a state
	// holds throughout its step, so that is the state of the step before.
	before, last []float64
}

func (w *watch) see(step *integrate.Step) {
	if w.Start == nil {
		w.Start, w.Final = slices.Clone(step.Y0), make([]float64, len(step.Y0))
		w.Peaks = make([]integrate.Peak, len(step.Y0))
		for range step.Y0 {
			w.summits = append(w.summits, integrate.NewPeakWatch(tolerance))
		}
	}
	if !w.discrete {
		w.before = step.Y0
	} else if step.T1 > step.T0 {
		w.before, w.last = w.last, slices.Clone(step.Y0)
	}
	for i, summit := range w.summits {
		summit.See(step.T0, step.Y0[i])
		if !w.discrete && step.T1 > step.T0 && step.F0[i] > 0 && step.F1[i] < 0 {
			if t, ok := roots.Brent(func(t float64) float64 { return step.Slope(i, t) }, step.T0, step.T1); ok {
				summit.See(t, step.Value(i, t))
			}
		}
		summit.See(step.T1, step.Y1[i])
		w.Peaks[i] = summit.Peak()
	}
}

// isOver reports whether the outbreak has ended with a step, and if so sets the final values.
func (w *watch) isOver(step *integrate.Step) bool {
	if w.before == nil {
		return false
	}
	for i, x := range step.Y1 {
		drift := math.Abs(x-w.before[i]) / (step.T1 - step.T0) * step.T1
		isSmall, isInfected := math.Abs(x) <= vanished*w.Peaks[i].Value, slices.Contains(w.infected, i)
		switch {
		case isSmall && (x <= w.before[i] || x < 0) && (isInfected || drift > 1e-3*math.Abs(x)):
			w.Final[i] = 0
		case !isInfected && drift*restingRuns <= math.Abs(x):
			w.Final[i] = x
		default:
			return false
		}
	}
	return true
}
