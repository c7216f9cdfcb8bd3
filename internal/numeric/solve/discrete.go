package solve

import (
	"context"
	"math"

	"epic/internal/arith"
)

// iterate applies the difference equations. The state holds from each whole time to the next.
func (r *Runner) iterate(ctx context.Context, visit func(*Step) error) error {
	s := r.step
	for {
		r.frame.Set(s.T0, s.Y0)
		r.dynamics.Run()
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
		if i := arith.FirstNonFinite(r.field.Rate); i >= 0 && s.T1 == s.T0+1 {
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
		copy(s.Y0, r.field.Rate)
		r.Stats.Steps++
	}
}
