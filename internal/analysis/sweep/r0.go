package sweep

// This file gives a row its R0, which follows from the row's parameters and initial values without a run.

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"epic/internal/analysis/reproduction"
	"epic/internal/numeric/integrate"
)

// newR0 returns R0 as a function of the values of a row, or nil if no result needs it.
func (s *Sweep) newR0(ctx context.Context) (*reproduction.Function, error) {
	if !s.columns.needsR0 {
		return nil, nil
	}
	var varied []string
	for _, a := range s.Design.Axes {
		varied = append(varied, a.Name)
	}
	f, err := reproduction.NewFunction(ctx, s.layout.Model, varied...)
	if err != nil {
		return nil, fmt.Errorf("R0 cannot be shown: %w", err)
	}
	return f, nil
}

// r0OfRow returns R0 for the row that [worker.computeFixed] saw last.
func (w *worker) r0OfRow() (float64, error) { return w.r0.At(w.frame.Parameters, w.startOfRow()) }

// startOfRow returns the initial values of that row, or nil if neither the model nor the design gives any.
func (w *worker) startOfRow() []float64 {
	if !w.sweep.hasStart {
		return nil
	}
	return w.frame.Initial
}

// checkR0 tries R0 on the first and the last row, and keeps its caveat. It fails if R0 lacks a value that
// every row would lack. Any other error is left to its row.
func (s *Sweep) checkR0(ctx context.Context) error {
	if !s.columns.needsR0 {
		return nil
	}
	w, err := s.newWorker(ctx)
	if err != nil {
		return err
	}
	values := make([]float64, len(s.varied))
	for _, row := range []int64{0, s.Design.Rows() - 1} {
		s.Design.At(row, values)
		w.computeFixed(values)
		s.R0Caveat = cmp.Or(s.R0Caveat, w.r0.Caveat(w.frame.Parameters, w.startOfRow()))
		_, err := w.r0OfRow()
		if errors.Is(err, reproduction.ErrNoStart) {
			return fmt.Errorf("R0 cannot be shown: %w", err)
		}
		if names, ok := errors.AsType[reproduction.MissingValues](err); ok {
			return s.missingParameters(names)
		}
	}
	return ctx.Err()
}

// missingParameters returns the error that a run would give for want of these values, which knows their places.
func (s *Sweep) missingParameters(names []string) integrate.MissingValues {
	m := s.layout.Model
	var missing integrate.MissingValues
	for _, name := range names {
		missing = append(missing, m.Parameters[m.ParameterIndex(name)])
	}
	return missing
}
