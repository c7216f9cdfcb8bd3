package integrate

import (
	"context"
	"errors"
	"fmt"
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

// A Runner runs a system again and again. It belongs to one goroutine.
type Runner struct {
	// Parameters are the values of Layout.Parameters with which each run starts.
	Parameters []float64
	// Start, unless nil, is the state at t = 0, in place of the model's initial values.
	Start []float64

	Stats    Stats     // of the last run
	Warnings []Warning // of the last run

	system  *System
	options Options
	until   float64
	quiet   float64 // no step that ends before this time is of interest to the caller

	frame                   *code.Frame
	initial, dynamics, show *code.Machine
	field                   ode.Field
	step                    *Step
	row                     []float64

	control  control
	scaling  scaling
	stepper  stepper
	switches switches
	events   []event
	history  *history // nil without delays
	signs    []sign
	finder   *peakFinder // nil until a peak is wanted
	guarded  bool        // see evalGuarded
}

// NewRunner returns a runner with the model's own values.
func (s *System) NewRunner(options Options) (*Runner, error) {
	if err := options.Check(); err != nil {
		return nil, err
	}
	m := s.Layout.Model
	n, frame := len(m.Compartments), s.Layout.NewFrame()
	r := &Runner{
		Parameters: s.Values(), system: s, options: options.withDefaults(m.Discrete),
		frame: frame, initial: frame.Bind(s.Initial), dynamics: frame.Bind(s.Dynamics),
		step: ode.NewStep(n), row: make([]float64, n), signs: make([]sign, n),
	}
	if s.Show != nil {
		r.show = frame.Bind(s.Show)
	}
	r.field = ode.Field{Time: frame.Time, State: frame.State, Rate: r.dynamics.Out[:n]}
	r.control = newControl(r)
	r.scaling = scaling{r: r, magnified: s.Dynamics.Magnified()}
	r.stepper = newStepper(r)
	r.switches = newSwitches(r)
	r.events = newEvents(r)
	r.history = newHistory(r)
	return r, nil
}

// Set gives a parameter, or a free initial value such as "S(0)", its value for later runs.
func (r *Runner) Set(name string, value float64) error {
	i, ok := r.system.Layout.Parameter(name)
	if !ok {
		return fmt.Errorf("%s is not a parameter of the model", name)
	}
	r.Parameters[i] = value
	return nil
}

// Steps runs from 0 to until, and hands visit each step, which is valid only
// during the call. The last has no length: it holds the final state, after any
// event at that time, or the last good state of a run that fails.
// A compartment below 1e-308 is 0 there, though the run carries it on and [Runner.Row] can show its logarithm.
//
// The error is visit's, the context's, a [*Failure], or one that says why no run could start.
func (r *Runner) Steps(ctx context.Context, until float64, visit func(*Step) error) error {
	r.quiet = 0
	return r.run(ctx, until, func(s *Step) error { return visit(r.scaling.unscaled(s)) })
}

// Sample runs to the last of the times, and hands emit the row at each: the
// shown expressions, or else the state. A row is valid only during the call.
// At the time of an event it shows the state after it. Errors are as for Steps.
func (r *Runner) Sample(ctx context.Context, times Times, emit func(t float64, row []float64) error) error {
	count, k := times.Len(), 0
	if count == 0 {
		return nil
	}
	next := times.At(0)
	if !(next >= 0) {
		return errors.New("a run starts at t = 0, and no time can come before that")
	}
	if list, ok := times.(List); ok && (!slices.IsSorted(list) || operator.FirstNonFinite(list) >= 0) {
		return errors.New("the times of a run must be finite and in rising order")
	}
	r.quiet = next
	return r.run(ctx, times.At(count-1), func(s *Step) error {
		for k < count && (next+instant(next) < s.T1 || s.T0 == s.T1 && next <= s.T1) {
			if err := emit(next, r.Row(s, next)); err != nil {
				return err
			}
			if k++; k == count {
				break
			}
			r.quiet = times.At(k)
			if next = r.quiet; k%1024 == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
		}
		return nil
	})
}

// Final runs to until and returns the row there, which the next run overwrites.
func (r *Runner) Final(ctx context.Context, until float64) (last []float64, err error) {
	err = r.Sample(ctx, List{until}, func(_ float64, row []float64) error {
		last = row
		return nil
	})
	return last, err
}

// Row returns the shown expressions, or else the state, at a time in the step
// that is being visited. The next call overwrites it.
func (r *Runner) Row(s *Step, t float64) []float64 {
	if r.scaling.on {
		r.step.At(t, r.row) // s may be a copy that has lost what is tiny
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
	if r.history != nil {
		r.history.showing = true
		defer func() { r.history.showing = false }()
	}
	r.show.Run()
	return r.show.Out
}

// IsRecovering reports whether a compartment that may show as 0 is growing, in the step that is being visited.
func (r *Runner) IsRecovering() bool {
	for i := range r.row {
		if r.scaling.isRecovering(i) {
			return true
		}
	}
	return false
}

// Blame says why column i of the last row of shown expressions is NaN or infinite.
func (r *Runner) Blame(i int) *code.Fault { return r.show.Blame(r.show.Output(i)) }

// run hands visit the runner's own step, in which compartments may be scaled.
func (r *Runner) run(ctx context.Context, until float64, visit func(*Step) error) error {
	if err := r.reset(until); err != nil {
		return err
	}
	defer r.scaling.stop()
	var err error
	if r.system.Layout.Model.Discrete {
		err = r.iterate(ctx, visit)
	} else {
		err = r.integrate(ctx, visit)
	}
	if _, failed := errors.AsType[*Failure](err); err == nil || failed {
		r.step.T1 = r.step.T0
		r.step.Line()
		if last := visit(r.step); err == nil {
			err = last
		}
	}
	if errors.Is(err, ErrStop) {
		return nil
	}
	return err
}

func (r *Runner) reset(until float64) error {
	r.until, r.Stats, r.Warnings, r.guarded = until, Stats{}, nil, false
	if err := r.checkRun(); err != nil {
		return err
	}
	f, s := r.frame, r.step
	copy(f.Parameters, r.Parameters)
	f.Refresh()
	if r.Start != nil {
		copy(f.Initial, r.Start)
	} else if copy(f.Initial, r.initial.Out); operator.FirstNonFinite(f.Initial) >= 0 {
		return r.initial.Blame(r.initial.Output(operator.FirstNonFinite(f.Initial)))
	}
	f.Refresh()
	s.T0, s.T1 = 0, 0
	copy(s.Y0, f.Initial)
	clear(s.F0)
	clear(r.signs)
	r.scaling.warned, r.scaling.hopeless = false, 0
	r.control.reset()
	r.stepper.reset()
	r.switches.reset()
	if r.history != nil {
		if fault := r.history.reset(); fault != nil {
			return fault
		}
	}
	return r.resetEvents()
}

func (r *Runner) checkRun() error {
	missing := r.system.Missing(r.Parameters)
	switch {
	case missing != nil:
		return missing
	case r.Start != nil && (len(r.Start) != len(r.row) || operator.FirstNonFinite(r.Start) >= 0):
		return errors.New("the start of a run needs a finite number for each compartment")
	}
	return r.system.CheckEnd(r.until, r.options)
}
