package integrate

import (
	"context"

	"epic/internal/operator"
)

// This file is the main loop for differential equations. It alternates between taking steps through a smooth
// piece of the solution, and crossing from one piece to the next at a switch, an event or a breakpoint.

// stepsPerContextCheck keeps the cost of looking at the context well below that of the steps.
const stepsPerContextCheck = 16

// integrate takes steps to r.until. Each ends at the next known stop or before it, and is cut short where a
// switch that depends on the state flips.
func (r *Runner) integrate(ctx context.Context, visit func(*Step) error) error {
	s := r.step
	if err := r.startPiece(0); err != nil {
		return err
	}
	for round := 0; s.T0 < r.until; round++ {
		if round%stepsPerContextCheck == 0 && ctx.Err() != nil {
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
		flipped := r.switches.cutAtFlip(s)

		r.warnOfNegativesInStep()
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
		released := r.sliding.release(true)
		if released || flipped || s.T0 == stop {
			if err := r.startPiece(s.T0); err != nil {
				return err
			}
		}
	}
	if len(r.events) == 0 {
		return nil
	}
	// An event that rounding puts just after the end belongs to the last row.
	return r.startPiece(r.until + instant(r.until))
}

// nextStop returns the next time that a step must not pass.
func (r *Runner) nextStop() float64 {
	stop := min(r.until, r.switches.nextTimedFlip())
	for i := range r.events {
		stop = min(stop, r.events[i].due)
	}
	if r.history != nil {
		stop = min(stop, r.history.nextBreakpoint())
	}
	return stop
}

// startPiece begins a smooth piece of the solution at time t. It moves the switches to their values there and
// fires the events that are due. Then it renews all that the method has carried over from the last step.
func (r *Runner) startPiece(t float64) error {
	s, eventsBefore := r.step, r.Stats.Events
	r.load(t, s.Y0)
	flipped := r.switches.update(true)
	if err := r.fireEvents(t); err != nil {
		return err
	}
	if err := r.sliding.noteFlips(r.Stats.Events > eventsBefore); err != nil {
		return err
	}
	// What has just changed may end a sliding motion, which frees its switches to flip and set off more events.
	if r.sliding.release(false) {
		flipped = r.switches.update(false) || flipped
		if err := r.fireEvents(t); err != nil {
			return err
		}
	}
	fired := r.Stats.Events > eventsBefore
	if r.history != nil {
		if fault := r.history.passBreakpoints(fired, flipped); fault != nil {
			return r.failAt(t, fault)
		}
	}

	r.chooseEvaluator()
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
