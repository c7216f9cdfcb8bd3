package integrate

import (
	"fmt"
	"math"
	"slices"

	"epic/ast"
	"epic/internal/numeric/code"
	"epic/internal/operator"
)

// maxCascade bounds the rounds of events that set each other off at one instant.
const maxCascade = 1000

// An event that fires this often in a row, each time within a billionth of the time so far, is piling up.
const maxRepeats = 4

type event struct {
	*ast.Event
	output  int // of the dynamics: its condition or period
	values  *code.Machine
	targets []code.Reg

	holds, pending bool
	fired          float64 // when it last did
	repeats        int

	period float64
	grid   Grid
	due    float64 // infinite for a condition
}

func newEvents(r *Runner) []event {
	events := make([]event, len(r.system.changes))
	for i, c := range r.system.changes {
		events[i] = event{
			Event: &r.system.Layout.Model.Events[i], output: len(r.row) + i,
			values: r.frame.Bind(c.program), targets: c.targets,
		}
	}
	return events
}

// resetEvents looks at the conditions just before the start. One that holds
// from the start has not turned true, but t = 0 and t >= 0 have.
func (r *Runner) resetEvents() error {
	r.frame.Set(-instant(0), r.step.Y0)
	r.dynamics.Run()
	for i := range r.events {
		e := &r.events[i]
		e.holds, e.pending, e.period, e.due = r.dynamics.Out[e.output] != 0, false, math.NaN(), math.Inf(1)
		e.fired, e.repeats = math.Inf(-1), 0
		if fault := r.schedule(e, 0); fault != nil {
			return fault
		}
		if e.When != nil && r.dynamics.Out[e.output] == 1 && e.wouldChange() {
			r.warn(0, e.Pos, "%s already holds at t = 0, so this event does not fire until it has been false; "+
				"to start with its changes made, put them in the initial values", code.Quote(e.When))
		}
	}
	return nil
}

// StartWarnings returns the warnings about events that a run would give before its first step.
func (r *Runner) StartWarnings() []Warning {
	if r.reset(0) != nil {
		return nil
	}
	return r.Warnings
}

// wouldChange reports whether firing now would make a difference. It makes none for the
// half of a pair such as "when I < off: c = 1" that describes how the run starts.
func (e *event) wouldChange() bool {
	e.values.Run()
	for k, target := range e.targets {
		if *e.values.Reg(target) != e.values.Out[k] {
			return true
		}
	}
	return false
}

func isPeriodic(e ast.Event) bool { return e.Every != nil }

// schedule finds the next time after t of an event with a period, which another event may have changed.
func (r *Runner) schedule(e *event, t float64) *code.Fault {
	if e.Every == nil {
		return nil
	}
	if period := r.dynamics.Out[e.output]; period != e.period {
		if !(period > 0) || !operator.Finite(period) {
			return &code.Fault{Pos: e.Pos, Problem: fmt.Sprintf("the period of this event is %g, but it must be positive", period)}
		}
		if (r.until-t)/period > float64(r.options.MaxSteps) {
			return &code.Fault{Pos: e.Pos, Problem: fmt.Sprintf(
				"an event every %g takes more than the limit of %d steps", period, r.options.MaxSteps)}
		}
		e.period, e.grid = period, NewGrid(period)
	}
	e.due = e.grid.At(e.grid.after(t))
	return nil
}

// fireEvents fires, in the order of the file, what is due at time t, and then
// whatever that sets off. The dynamics have just been run on the frame.
func (r *Runner) fireEvents(t float64) error {
	if len(r.events) == 0 {
		return nil
	}
	for i := range r.events {
		e := &r.events[i]
		e.pending = e.due <= t+instant(t)
	}
	r.switches.atMeeting(r.noteConditions)
	for round := 0; ; round++ {
		r.noteConditions()
		var last *event
		for i := range r.events {
			e := &r.events[i]
			if e.When != nil && math.IsNaN(r.dynamics.Out[e.output]) {
				return r.blame(r.dynamics, e.output)
			}
			if e.pending {
				if err := r.fire(e); err != nil {
					return err
				}
				last = e
			}
		}
		if last == nil {
			return nil
		}
		if round == maxCascade {
			return r.fail(last.Pos, "events set each other off without end at %s", When(t))
		}
		r.switches.jolt()
		r.switches.update(false)
		r.switches.tick = math.NaN()
		for i := range r.events {
			if fault := r.schedule(&r.events[i], t); fault != nil {
				return r.fail(fault.Pos, "%s, at %s", fault.Problem, When(t))
			}
		}
	}
}

func (r *Runner) noteConditions() {
	for i := range r.events {
		if e := &r.events[i]; e.When != nil {
			holds := r.dynamics.Out[e.output] == 1
			e.pending, e.holds = e.pending || holds && !e.holds, holds
		}
	}
}

func (r *Runner) fire(e *event) error {
	t := r.step.T0
	if gap := t - e.fired; gap > 1e-9*t+64*instant(0) {
		e.repeats = 0
	} else if gap > 0 {
		e.repeats++
	}
	if e.When != nil && e.repeats > maxRepeats {
		return r.fail(e.Pos, "this event fires again and again without end at %s; to hold the state at a threshold, use if(…) in its rate", When(t))
	}
	e.pending, e.fired = false, t
	e.values.Run()
	if i := operator.FirstNonFinite(e.values.Out); i >= 0 {
		return r.blame(e.values, i)
	}
	if !r.scaling.on && r.options.AbsTol == 0 && slices.ContainsFunc(e.values.Out, isDeepOrZero) {
		r.scaling.repeat(e.values)
	}
	r.applyChanges(e)
	r.Stats.Events++
	r.warnOfNegatives()
	return nil
}

// applyChanges gives the targets of an event the values that have just been computed.
func (r *Runner) applyChanges(e *event) {
	layout, refresh := r.system.Layout, false
	for k, target := range e.targets {
		value, i := e.values.Out[k], int(target-layout.StateReg(0))
		switch {
		case target >= layout.ParameterReg(0):
			*e.values.Reg(target), refresh = value, true
			if r.scaling.on && !e.values.Wide(e.values.Output(k)).Fits() {
				r.scaling.warnOnce(e.Pos, "%s underflows at %s: a parameter cannot hold a value below 1e-308",
					e.Changes[k].Name, When(r.step.T0))
			}
		case r.scaling.on:
			r.scaling.assign(i, e.values.Wide(e.values.Output(k)))
		default:
			r.frame.State[i], r.step.Y0[i] = value, value
		}
	}
	if refresh {
		r.frame.Refresh()
	}
}
