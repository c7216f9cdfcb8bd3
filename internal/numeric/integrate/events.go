package integrate

import (
	"fmt"
	"math"
	"slices"

	"epic/ast"
	"epic/internal/numeric/code"
	"epic/internal/operator"
)

// Events change compartments or parameters between two steps. "when c" fires each time its condition turns true.
// The condition is made of switches, so a step ends there. "every p" fires at the multiples of p, which are stops.

const (
	// maxCascade bounds the rounds of events that set each other off at one instant.
	maxCascade = 1000
	// An event repeats if it fires again within this share of the time so far, plus this many instants.
	repeatShareOfTime, repeatInstants = 1e-9, 64
	// After more repeats in a row than this, its times are piling up, like those of a bouncing ball.
	maxRepeats = 4
)

// An event is the state of one of the model's events in a run.
type event struct {
	source  *ast.Event
	output  int           // of the dynamics: its condition or period
	values  *code.Machine // output k is the new value of targets[k]
	targets []code.Reg

	isPending bool    // it is to fire at the present time
	held      bool    // its condition held when it was last looked at
	lastFired float64 // a time
	repeats   int

	period float64 // NaN for a condition
	grid   Grid    // the multiples of the period
	due    float64 // the next of them; infinite for a condition
}

func newEvents(r *Runner) []event {
	events := make([]event, len(r.system.changes))
	for i, changes := range r.system.changes {
		events[i] = event{
			source: &r.system.Layout.Model.Events[i], output: r.size + i,
			values: r.frame.Bind(changes.program), targets: changes.targets,
		}
	}
	return events
}

func (e *event) hasCondition() bool { return e.source.When != nil }

// StartWarnings returns the warnings about events that a run would give before its first step.
func (r *Runner) StartWarnings() []Warning {
	if r.reset(0) != nil {
		return nil
	}
	return r.Warnings
}

// resetEvents looks at the conditions just before the start. One that holds from the start has not turned true,
// but t = 0 and t >= 0 have.
func (r *Runner) resetEvents() error {
	r.frame.Set(-instant(0), r.step.Y0)
	r.dynamics.Run()
	for i := range r.events {
		e := &r.events[i]
		e.held, e.isPending = r.dynamics.Out[e.output] != 0, false
		e.lastFired, e.repeats = math.Inf(-1), 0
		e.period, e.due = math.NaN(), math.Inf(1)
		if fault := r.schedule(e, 0); fault != nil {
			return fault
		}
		if e.hasCondition() && r.dynamics.Out[e.output] == 1 && e.wouldChange() {
			r.warn(0, e.source.Pos, "%s already holds at t = 0, so this event does not fire until it has been false; "+
				"to start with its changes made, put them in the initial values", code.Quote(e.source.When))
		}
	}
	return nil
}

// wouldChange reports whether firing now would make a difference. It makes none for the half of a pair such as
// "when I < off: c = 1" that describes how the run starts.
func (e *event) wouldChange() bool {
	e.values.Run()
	for k, target := range e.targets {
		if *e.values.Reg(target) != e.values.Out[k] {
			return true
		}
	}
	return false
}

// schedule finds the next time after t of a periodic event. Another event may have changed the period.
func (r *Runner) schedule(e *event, t float64) *code.Fault {
	if e.hasCondition() {
		return nil
	}
	if period := r.dynamics.Out[e.output]; period != e.period {
		if !(period > 0) || !operator.Finite(period) {
			problem := fmt.Sprintf("the period of this event is %g, but it must be positive", period)
			return &code.Fault{Pos: e.source.Pos, Problem: problem}
		}
		if limit := r.options.MaxSteps; (r.until-t)/period > float64(limit) {
			problem := fmt.Sprintf("an event every %g takes more than the limit of %d steps", period, limit)
			return &code.Fault{Pos: e.source.Pos, Problem: problem}
		}
		e.period, e.grid = period, NewGrid(period)
	}
	e.due = e.grid.At(e.grid.firstAfter(t))
	return nil
}

// fireEvents fires what is due at time t, and then, round after round, whatever that sets off. The dynamics have
// just been run on the frame, and it leaves them so.
func (r *Runner) fireEvents(t float64) error {
	if len(r.events) == 0 {
		return nil
	}
	for i := range r.events {
		r.events[i].isPending = r.events[i].due <= t+instant(t)
	}
	r.switches.atMeeting(r.noteConditions)
	for round := 0; ; round++ {
		r.noteConditions()
		last, err := r.firePending()
		if err != nil || last == nil {
			return err
		}
		if round == maxCascade {
			return r.fail(last.source.Pos, "events set each other off without end at %s", When(t))
		}
		r.sliding.releaseAfterEvent()
		r.switches.update(false)
		r.switches.forgetTimedFlip()
		for i := range r.events {
			if fault := r.schedule(&r.events[i], t); fault != nil {
				return r.failAt(t, fault)
			}
		}
	}
}

// noteConditions makes the events pending whose conditions have turned true.
func (r *Runner) noteConditions() {
	for i := range r.events {
		e := &r.events[i]
		if e.hasCondition() {
			holds := r.dynamics.Out[e.output] == 1
			e.isPending = e.isPending || holds && !e.held
			e.held = holds
		}
	}
}

// firePending fires the pending events in the order of the file. It returns the last, or nil if there was none.
func (r *Runner) firePending() (last *event, err error) {
	for i := range r.events {
		e := &r.events[i]
		if e.hasCondition() && math.IsNaN(r.dynamics.Out[e.output]) {
			return nil, r.blame(r.dynamics, e.output)
		}
		if !e.isPending {
			continue
		}
		if err := r.fire(e); err != nil {
			return nil, err
		}
		last = e
	}
	return last, nil
}

func (r *Runner) fire(e *event) error {
	t := r.step.T0
	if gap := t - e.lastFired; gap > repeatShareOfTime*t+repeatInstants*instant(0) {
		e.repeats = 0
	} else if gap > 0 { // with no gap it is part of a cascade, which has a bound of its own
		e.repeats++
	}
	if e.hasCondition() && e.repeats > maxRepeats {
		return r.fail(e.source.Pos, "this event fires again and again without end at %s; "+
			"to hold the state at a threshold, use if(…) in its rate", When(t))
	}
	e.isPending, e.lastFired = false, t

	e.values.Run()
	if i := operator.FirstNonFinite(e.values.Out); i >= 0 {
		return r.blame(e.values, i)
	}
	if !r.scaling.on && r.options.AbsTol == 0 && slices.ContainsFunc(e.values.Out, mayHaveUnderflowed) {
		r.scaling.startAndRerun(e.values)
	}
	r.applyChanges(e)
	r.Stats.Events++
	r.warnOfNegativesAfterJump()
	return nil
}

func mayHaveUnderflowed(x float64) bool { return math.Abs(x) < deepSize }

// applyChanges gives the targets of an event the values that have just been computed.
func (r *Runner) applyChanges(e *event) {
	layout, changesParameter := r.system.Layout, false
	for k, target := range e.targets {
		value := e.values.Out[k]
		switch i := layout.StateIndex(target); {
		case target >= layout.ParameterReg(0):
			*e.values.Reg(target) = value
			changesParameter = true
			if r.scaling.on && !e.values.WideOutput(k).Fits() {
				r.scaling.warnOfLoss(e.source.Pos, e.source.Changes[k].Name,
					"a parameter cannot hold a value below 1e-308")
			}
		case r.scaling.on:
			r.scaling.assign(i, e.values.WideOutput(k))
		default:
			r.frame.State[i], r.step.Y0[i] = value, value
		}
	}
	if changesParameter {
		r.frame.Refresh()
	}
}
