package integrate

import (
	"context"
	"math"

	"epic/internal/operator"
)

// iterate is the main loop for difference equations, whose dynamics give the next state and not a rate. The
// state holds from each whole time to the next, so each step that is visited is a level line.
func (r *Runner) iterate(ctx context.Context, visit func(*Step) error) error {
	const iterationsPerContextCheck = 64
	s, next := r.step, r.dynamics.Out[:r.size]
	for {
		r.load(s.T0, s.Y0)
		r.dynamics.Run()
		if r.scaling.on {
			r.scaling.stopIfUnneeded()
		}
		r.control.restart()
		r.warnOfNegativesAfterJump()
		if err := r.fireEvents(s.T0); err != nil {
			return err
		}
		if s.T0 >= r.until {
			return nil
		}
		if r.Stats.Steps%iterationsPerContextCheck == 0 && ctx.Err() != nil {
			return ctx.Err()
		}

		s.T1 = math.Min(s.T0+1, r.until)
		isWhole := s.T1 == s.T0+1 // otherwise the run ends before the next state is reached
		if !r.scaling.on && r.mayUnderflow(next) {
			r.scaling.startAndRerun(r.dynamics)
		}
		if i := operator.FirstNonFinite(next); i >= 0 && isWhole {
			return r.blameRate(i)
		}
		s.Line()
		if r.history != nil {
			r.history.record(s)
		}
		if err := visit(s); err != nil {
			return err
		}

		s.T0 = s.T1
		if !isWhole {
			return nil
		}
		if r.scaling.on {
			for i := range next {
				r.scaling.assign(i, r.dynamics.WideOutput(i))
			}
		} else {
			copy(s.Y0, next)
		}
		r.Stats.Steps++
	}
}

// mayUnderflow reports whether the next state needs scaling. One step can take a compartment from any size to
// below the range of a float64, so a new 0 counts as tiny.
func (r *Runner) mayUnderflow(next []float64) bool {
	for i, y := range next {
		if size := math.Abs(y); size < smallDivisor && r.step.Y0[i] != 0 {
			r.scaling.notice(i, max(size, smallestFloor))
		}
	}
	return r.scaling.wanted
}
