package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	r0 "epic/internal/analysis/reproduction"
	"epic/internal/numeric/integrate"
)

// newR0 returns R0 as a function of the values of a row, or nil if no result needs it.
func (s *Sweep) newR0(ctx context.Context) (*r0.Function, error) {
	if !s.columns.needsR0 {
		return nil, nil
	}
	var varied []string
	for _, a := range s.Design.Axes {
		varied = append(varied, a.Name)
	}
	f, err := r0.NewFunction(ctx, s.fixed.Layout.Model, varied...)
	if err != nil {
		return nil, fmt.Errorf("R0 cannot be shown: %w", err)
	}
	return f, nil
}

// r0AtFrame returns R0 at the values that computeFixed has put in the frame.
func (w *worker) r0AtFrame() (float64, error) { return w.r0.At(w.frame.Parameters, w.givenStart()) }

// givenStart returns the initial values in the frame, or nil if there are none.
func (w *worker) givenStart() []float64 {
	if !w.hasStart {
		return nil
	}
	return w.frame.Initial
}

// checkR0 fails before any work is done if R0 lacks a value, as the first and the last row show.
func (s *Sweep) checkR0(ctx context.Context) error {
	if !s.columns.needsR0 {
		return nil
	}
	w, err := s.newWorker(ctx)
	if err != nil {
		return err
	}
	row := make([]float64, len(s.varied))
	for _, number := range []int64{0, s.Design.Rows() - 1} {
		s.Design.At(number, row)
		w.computeFixed(row)
		s.R0Caveat = cmp.Or(s.R0Caveat, w.r0.Caveat(w.frame.Parameters, w.givenStart()))
		_, err := w.r0AtFrame()
		if errors.Is(err, r0.ErrNoStart) {
			return fmt.Errorf("R0 cannot be shown: %w", err)
		}
		if names, ok := errors.AsType[r0.MissingValues](err); ok {
			m := s.fixed.Layout.Model
			var missing integrate.MissingValues
			for _, name := range names {
				missing = append(missing, m.Parameters[m.ParameterIndex(name)])
			}
			return missing
		}
	}
	return ctx.Err()
}
