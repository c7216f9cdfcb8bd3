package integrate

import (
	"context"
	"errors"
	"slices"

	"epic/internal/numeric/code"
	"epic/internal/numeric/ode"
	"epic/internal/operator"
)

// A Step is a piece of the solution, with dense output. No event or switch lies inside one.
type Step = ode.Step

// ErrStop is what a callback returns to end a run early, without an error.
var ErrStop = errors.New("stop the run")

// Stats count the work of a run.
type Stats struct {
	Steps, Rejected int
	Implicit        int // how many of the steps were implicit
	Events          int
}

// A Runner runs a system again and again. It belongs to one goroutine. It keeps its memory from one run to the
// next, so that the run of a smooth model allocates nothing.
type Runner struct {
	// Parameters are the values of Layout.Parameters with which each run starts.
	Parameters []float64
	// Start, unless nil, is the state at t = 0, in place of the model's initial values.
	Start []float64

	Stats    Stats     // of the last run
	Warnings []Warning // of the last run

	system  *System
	options Options
	size    int     // the number of compartments
	until   float64 // the end of this run
	// nextWanted is the next time that the caller asks about. A step that ends before it need not be visited.
	nextWanted float64

	// The frame holds the time, state and parameters, which all the machines read. Events change its parameters.
	frame                   *code.Frame
	initial, dynamics, show *code.Machine // show is nil if a row is the state
	field                   ode.Field     // the dynamics as the methods see them
	evaluators              evaluators
	step                    *Step // between two steps, its start is the present time and state
	row                     []float64

	stepper    stepper
	control    errorControl
	scaling    scaling
	switches   switches
	sliding    sliding
	events     []event
	history    *history     // nil without delays
	negatives  []negativity // of each compartment
	peakFinder *peakFinder  // nil until a peak is wanted
}

// NewRunner returns a runner with the model's own values.
func (s *System) NewRunner(options Options) (*Runner, error) {
	if err := options.Check(); err != nil {
		return nil, err
	}
	n, frame := len(s.Layout.Model.Compartments), s.Layout.NewFrame()
	r := &Runner{
		Parameters: s.Values(), system: s, options: options.withDefaults(s.isDiscrete()), size: n,
		frame: frame, initial: frame.Bind(s.Initial), dynamics: frame.Bind(s.Dynamics),
		step: ode.NewStep(n), row: make([]float64, n), negatives: make([]negativity, n),
	}
	if s.Show != nil {
		r.show = frame.Bind(s.Show)
	}
	r.field = ode.Field{Time: frame.Time, State: frame.State, Rate: r.dynamics.Out[:n]}
	r.evaluators = newEvaluators(r)
	r.control = newErrorControl(r)
	r.scaling = scaling{runner: r, magnified: s.Dynamics.Magnified()}
	r.stepper = newStepper(r)
	r.switches = newSwitches(r)
	r.sliding = sliding{runner: r}
	r.events = newEvents(r)
	r.history = newHistory(r)
	return r, nil
}

// Steps runs from 0 to until, and hands visit each step, which is valid only during the call. The last has no
// length: it holds the final state, after any event at that time, or the last good state of a run that fails.
// A compartment below 1e-308 is 0 there, though the run carries it on and [Runner.Row] can show its logarithm.
//
// The error is visit's, the context's, a [*Failure], or one that says why no run could start.
func (r *Runner) Steps(ctx context.Context, until float64, visit func(*Step) error) error {
	r.nextWanted = 0
	return r.run(ctx, until, func(s *Step) error { return visit(r.scaling.unscaled(s)) })
}

// Sample runs to the last of the times, and hands emit the row at each: the shown expressions, or else the
// state. A row is valid only during the call. At the time of an event it shows the state after it. Errors are
// as for Steps.
func (r *Runner) Sample(ctx context.Context, times Times, emit func(t float64, row []float64) error) error {
	const rowsPerContextCheck = 1024 // one long step may hold any number of rows
	count := times.Len()
	if count == 0 {
		return nil
	}
	r.nextWanted = times.At(0)
	if !(r.nextWanted >= 0) {
		return errors.New("a run starts at t = 0, and no time can come before that")
	}
	if list, ok := times.(List); ok && (!slices.IsSorted(list) || operator.FirstNonFinite(list) >= 0) {
		return errors.New("the times of a run must be finite and in rising order")
	}
	emitted := 0
	return r.run(ctx, times.At(count-1), func(s *Step) error {
		for emitted < count && belongsToStep(r.nextWanted, s) {
			if err := emit(r.nextWanted, r.Row(s, r.nextWanted)); err != nil {
				return err
			}
			emitted++
			if emitted == count {
				break
			}
			r.nextWanted = times.At(emitted)
			if emitted%rowsPerContextCheck == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
		}
		return nil
	})
}

// belongsToStep reports whether the row at time t, which no earlier step has given, is to be read from s. The
// end of a step belongs to the next one, which starts after the events at that time.
func belongsToStep(t float64, s *Step) bool {
	return t+instant(t) < s.T1 || isFinal(s) && t <= s.T1
}

// isFinal reports whether s is the step of no length that closes a run.
func isFinal(s *Step) bool { return s.T0 == s.T1 }

// Final runs to until and returns the row there, which the next run overwrites.
func (r *Runner) Final(ctx context.Context, until float64) (last []float64, err error) {
	err = r.Sample(ctx, List{until}, func(_ float64, row []float64) error {
		last = row
		return nil
	})
	return last, err
}

// Row returns the shown expressions, or else the state, at a time in the step that is being visited. The next
// call overwrites it.
func (r *Runner) Row(s *Step, t float64) []float64 {
	if r.scaling.on {
		r.step.At(t, r.row) // s may be an unscaled copy, which has lost what is tiny
		r.load(t, r.row)
		copy(r.row, r.frame.State)
	} else {
		s.At(t, r.row)
	}
	if r.show == nil {
		return r.row
	}
	if !r.scaling.on {
		r.frame.Set(t, r.row)
	}
	r.history.setShowing(true)
	r.show.Run()
	r.history.setShowing(false)
	return r.show.Out
}

// IsRecovering reports whether a compartment that may show as 0 is growing, in the step that is being visited.
func (r *Runner) IsRecovering() bool {
	for i := range r.size {
		if r.scaling.isRecovering(i) {
			return true
		}
	}
	return false
}

// Blame says why column i of the last row of shown expressions is NaN or infinite.
func (r *Runner) Blame(i int) *code.Fault { return r.show.Blame(r.show.Output(i)) }

// run makes one run. It hands visit the runner's own step, in which compartments may be scaled.
func (r *Runner) run(ctx context.Context, until float64, visit func(*Step) error) error {
	if err := r.reset(until); err != nil {
		return err
	}
	defer r.scaling.stop()
	var err error
	if r.system.isDiscrete() {
		err = r.iterate(ctx, visit)
	} else {
		err = r.integrate(ctx, visit)
	}
	if _, failed := errors.AsType[*Failure](err); err == nil || failed {
		r.step.T1 = r.step.T0
		r.step.Line()
		visitErr := visit(r.step)
		if !failed {
			err = visitErr
		}
	}
	if errors.Is(err, ErrStop) {
		return nil
	}
	return err
}

// reset puts everything at t = 0, so that nothing is left of the last run.
func (r *Runner) reset(until float64) error {
	r.until, r.Stats, r.Warnings = until, Stats{}, nil
	if err := r.checkRun(); err != nil {
		return err
	}
	if fault := r.loadStart(); fault != nil {
		return fault
	}
	r.evaluators.hasMetNaN = false
	clear(r.negatives)
	r.scaling.reset()
	r.control.reset()
	r.stepper.reset()
	r.switches.reset()
	r.sliding.reset()
	if r.history != nil {
		if fault := r.history.reset(); fault != nil {
			return fault
		}
	}
	return r.resetEvents()
}

func (r *Runner) checkRun() error {
	if missing := r.system.Missing(r.Parameters); missing != nil {
		return missing
	}
	if r.Start != nil && (len(r.Start) != r.size || operator.FirstNonFinite(r.Start) >= 0) {
		return errors.New("the start of a run needs a finite number for each compartment")
	}
	return r.system.CheckEnd(r.until, r.options)
}

// loadStart puts the parameters and the initial values into the frame and the step. The frame is refreshed
// twice, because initial values depend on parameters, and a rate may depend on an initial value.
func (r *Runner) loadStart() *code.Fault {
	frame, s := r.frame, r.step
	copy(frame.Parameters, r.Parameters)
	frame.Refresh()
	if r.Start != nil {
		copy(frame.Initial, r.Start)
	} else {
		copy(frame.Initial, r.initial.Out)
	}
	if i := operator.FirstNonFinite(frame.Initial); i >= 0 {
		return r.initial.Blame(r.initial.Output(i))
	}
	frame.Refresh()
	s.T0, s.T1 = 0, 0
	copy(s.Y0, frame.Initial)
	clear(s.F0)
	return nil
}
