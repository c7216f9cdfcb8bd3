package integrate

import (
	"context"
	"math"

	"epic/internal/operator"
)

// iterate applies the difference equations. The state holds from each whole time to the next.
func (r *Runner) iterate(ctx context.Context, visit func(*Step) error) error {
	s, next := r.step, r.dynamics.Out[:len(r.row)]
	for {
		r.load(s.T0, s.Y0)
		r.dynamics.Run()
		if r.scaling.on {
			r.scaling.stopIfShallow()
		}
		r.control.restart()
		r.warnOfNegatives()
		if err := r.fireEvents(s.T0); err != nil {
			return err
		}
		if s.T0 >= r.until {
			return nil
		}
		if r.Stats.Steps%64 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		s.T1 = math.Min(s.T0+1, r.until)
		if !r.scaling.on && r.mayUnderflow(next) {
			r.scaling.repeat(r.dynamics)
		}
		if i := operator.FirstNonFinite(next); i >= 0 && s.T1 == s.T0+1 {
			if math.Abs(s.Y0[i]) > 1e100 {
				return r.unbounded(i)
			}
			return r.blame(r.dynamics, i)
		}
		s.Line()
		if r.history != nil {
			r.history.record(s)
		}
		if err := visit(s); err != nil {
			return err
		}
		if s.T1 < s.T0+1 {
			s.T0 = s.T1
			return nil
		}
		s.T0 = s.T1
		if r.scaling.on {
			for i := range next {
				r.scaling.assign(i, r.dynamics.Wide(r.dynamics.Output(i)))
			}
		} else {
			copy(s.Y0, next)
		}
		r.Stats.Steps++
	}
}

// mayUnderflow reports whether the next state needs scaling. One step can take a compartment from any size to 0.
func (r *Runner) mayUnderflow(next []float64) bool {
	for i, y := range next {
		if size := math.Abs(y); size < smallDivisor && r.step.Y0[i] != 0 {
			r.scaling.notice(i, max(size, smallest))
		}
	}
	return r.scaling.wanted
}
