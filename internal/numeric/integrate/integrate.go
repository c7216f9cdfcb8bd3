package integrate

import (
	"context"

	"epic/internal/operator"
)

// integrate takes steps to r.until. Each ends at the next known stop or before
// it, and is cut short where a switch that depends on the state flips.
func (r *Runner) integrate(ctx context.Context, visit func(*Step) error) error {
	s := r.step
	if err := r.cross(0); err != nil {
		return err
	}
	for round := 0; s.T0 < r.until; round++ {
		if round%16 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if r.Stats.Steps >= r.options.MaxSteps {
			return r.tooManySteps()
		}
		if i := operator.FirstNonFinite(s.F0); i >= 0 {
			return r.diagnose(i, func() { r.field.At(s.T0, s.Y0, s.F0) })
		}
		stop := r.nextStop()
		if err := r.stepper.take(stop); err != nil {
			return err
		}
		r.Stats.Steps++
		flipped := r.switches.cut(s)
		r.watchSigns()
		r.control.observe()
		if r.history != nil {
			r.history.record(s)
		}
		if err := visit(s); err != nil {
			return err
		}
		width := s.T1 - s.T0
		s.Advance()
		if r.scaling.on || r.scaling.wanted {
			r.scaling.rescale(width)
		}
		if released := r.switches.release(true); released || flipped || s.T0 == stop {
			if err := r.cross(s.T0); err != nil {
				return err
			}
		}
	}
	if len(r.events) == 0 {
		return nil
	}
	// An event that rounding puts just after the end belongs to the last row.
	return r.cross(r.until + instant(r.until))
}

// nextStop returns the next time that a step must not pass.
func (r *Runner) nextStop() float64 {
	stop := min(r.until, r.switches.nextTick())
	for i := range r.events {
		stop = min(stop, r.events[i].due)
	}
	if r.history != nil {
		stop = min(stop, r.history.nextKink())
	}
	return stop
}

// cross moves the switches to their values at time t and fires the events that
// are due, so that a step can start from there.
func (r *Runner) cross(t float64) error {
	s, before := r.step, r.Stats.Events
	r.load(t, s.Y0)
	flipped := r.switches.update(true)
	if err := r.fireEvents(t); err != nil {
		return err
	}
	if err := r.switches.settle(r.Stats.Events > before); err != nil {
		return err
	}
	if r.switches.release(false) {
		flipped = r.switches.update(false) || flipped
		if err := r.fireEvents(t); err != nil {
			return err
		}
	}
	fired := r.Stats.Events > before
	if r.history != nil {
		if fault := r.history.cross(fired, flipped); fault != nil {
			return r.fail(fault.Pos, "%s, at %s", fault.Problem, When(t))
		}
	}
	r.chooseField()
	r.field.At(s.T0, s.Y0, s.F0)
	r.control.restart()
	r.stepper.restart(fired)
	if !r.scaling.on {
		r.scaling.noticeState(s.Y0)
	}
	if r.scaling.on || r.scaling.wanted {
		r.scaling.rescale(0)
	}
	return nil
}

// chooseField picks the cheapest way to evaluate the rates that is right for now.
func (r *Runner) chooseField() {
	switch w := &r.switches; {
	case len(w.surfaces) > 0:
		r.field.Eval = w.slide
	case r.guarded || len(w.all) > 0 || r.scaling.on:
		r.field.Eval = w.guard
	default:
		r.field.Eval = w.plain
	}
}

// evalGuarded evaluates the rates in two more ways if they are no numbers,
// since a trial state may lie where the solution never goes. A held branch may
// have no value past its switch, as in if(x > 1, sqrt(x - 1), 0). And a
// compartment that is zero to within the tolerance may be just below it under a
// root or a power. The state itself is never changed.
func (r *Runner) evalGuarded() {
	rates, state := r.field.Rate, r.field.State
	r.scaling.unscaleState()
	r.dynamics.RunHeld()
	r.scaling.scaleRates(r.dynamics)
	if operator.FirstNonFinite(rates) < 0 {
		return
	}
	free := r.switches.freeMachine()
	if free.Run(); operator.FirstNonFinite(free.Out[:len(rates)]) >= 0 {
		trial := r.control.spare
		copy(trial, state)
		for i, x := range state {
			if x < 0 && -x <= r.control.negligible(i) {
				state[i] = 0
			}
		}
		r.scaling.unscaleState()
		free.Run()
		copy(state, trial)
		r.scaling.unscaleState()
	}
	copy(r.dynamics.Out[:len(rates)], free.Out)
	r.scaling.scaleRates(free)
}
