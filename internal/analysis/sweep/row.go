package sweep

// This file computes the results of one row. It gathers each piece of the columns from its source (a
// formula, R0, or the run), and assembles the columns from them. A result that is no number is traced back
// to its piece, so that the row's note can say why.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"epic/internal/numeric/code"
	"epic/internal/numeric/integrate"
	"epic/internal/operator"
)

// computeRow adds the results at end to a row that has the values of its axes, and that had the given lane
// if there are lanes. It returns what there is to say about them, if anything.
func (w *worker) computeRow(ctx context.Context, row []float64, lane int, end float64) *Note {
	results := row[len(w.sweep.varied):]
	if brokenAssumption := w.computeFixed(row); brokenAssumption != nil {
		for i := range results {
			results[i] = math.NaN()
		}
		return brokenAssumption
	}
	note := w.summarize(ctx, row, lane, end)
	runFailed := note.isFailure()
	var noR0 error
	for k, p := range w.sweep.columns.pieces {
		switch {
		case p.source == fromFormula:
			w.pieces.Parameters[k] = w.fixed.Out[p.index]
		case p.source == fromR0:
			w.pieces.Parameters[k], noR0 = w.r0OfRow()
		case runFailed:
			w.pieces.Parameters[k] = math.NaN()
		default:
			w.pieces.Parameters[k] = w.pieceOfRun(p)
		}
	}
	w.pieces.Refresh()
	copy(results, w.assembly.Out)
	if column := operator.FirstNonFinite(results); column >= 0 && !runFailed {
		return w.explain(column, results[column], end, noR0)
	}
	return note
}

// setAxes copies the values of the axes from a row to their places among the parameters.
func (s *Sweep) setAxes(parameters, row []float64) {
	for axis, i := range s.varied {
		parameters[i] = row[axis]
	}
}

// computeFixed computes what needs no run. It returns a note if the row's values break an assumption.
func (w *worker) computeFixed(row []float64) *Note {
	if len(w.fixed.Out) == 0 && w.r0 == nil {
		return nil
	}
	// The initial values follow from the parameters, and the fixed pieces from both.
	w.sweep.setAxes(w.frame.Parameters, row)
	w.frame.Refresh()
	copy(w.frame.Initial, w.initial.Out)
	w.frame.Refresh()

	truths := w.fixed.Out[len(w.sweep.columns.fixed):][:len(w.sweep.assumptions)]
	broken := slices.Index(truths, 0)
	if broken < 0 {
		return nil
	}
	condition := w.sweep.assumptions[broken]
	return failure(condition.Pos(), "the values break the assumption "+code.Quote(condition))
}

// summarize fills in w.summary, from the row's lane or else by a run of its own. It returns the run's
// failure or first warning.
func (w *worker) summarize(ctx context.Context, row []float64, lane int, end float64) *Note {
	if w.runner == nil {
		return nil
	}
	if w.lanes != nil && w.lanes.Summary(lane, w.summary) {
		return nil
	}
	w.sweep.setAxes(w.runner.Parameters, row)
	if err := w.runner.Summarize(ctx, end, w.summary); err != nil {
		return failureOfRun(err)
	}
	if warnings := w.runner.Warnings; len(warnings) > 0 {
		return &Note{Pos: warnings[0].Pos, Message: warnings[0].Message}
	}
	return nil
}

func failureOfRun(err error) *Note {
	if f, ok := errors.AsType[*integrate.Failure](err); ok {
		return failure(f.Pos, f.Problem)
	}
	if f, ok := errors.AsType[*code.Fault](err); ok {
		return failure(f.Pos, f.Problem)
	}
	return &Note{Failed: true, Message: err.Error()}
}

// pieceOfRun returns a final value, a peak or its time, from the summary of a run that has succeeded.
func (w *worker) pieceOfRun(p piece) float64 {
	if p.source == fromEnd {
		return w.summary.Final[w.shownIndex(p)]
	}
	peak := w.summary.Peaks[p.index]
	if p.source == fromPeakTime && operator.Finite(peak.Value) { // A peak that is no number has no time.
		return peak.T
	}
	return peak.Value
}

// shownIndex returns the place of a final value among the expressions that the system shows, after the peaks.
func (w *worker) shownIndex(p piece) int { return len(w.summary.Peaks) + p.index }

// explain says why a column is no number, though the run has succeeded. It blames the first such piece, and
// if there is none, the arithmetic on them.
func (w *worker) explain(column int, value, end float64, noR0 error) *Note {
	for _, k := range w.sweep.columns.uses[column] {
		if x := w.pieces.Parameters[k]; !operator.Finite(x) {
			return w.explainPiece(w.sweep.columns.pieces[k], x, end, noR0)
		}
	}
	return &Note{Failed: true, Message: fmt.Sprintf("column %d is %v", len(w.sweep.varied)+column+1, value)}
}

func (w *worker) explainPiece(p piece, value, end float64, noR0 error) *Note {
	switch p.source {
	case fromFormula:
		fault := w.fixed.Blame(w.fixed.Output(p.index))
		return failure(fault.Pos, fault.Problem)
	case fromR0:
		why := cmp.Or(noR0, errors.New("its formula has no value"))
		return &Note{Failed: true, Message: "there is no R0: " + why.Error()}
	case fromEnd:
		fault := w.runner.Blame(w.shownIndex(p))
		return failure(fault.Pos, fault.Problem+", at "+integrate.When(end))
	default:
		e := w.sweep.columns.peaked[p.index]
		when := integrate.When(w.summary.Peaks[p.index].T)
		return failure(e.Pos(), fmt.Sprintf("%s has no peak, because it is %v at %s", code.Quote(e), value, when))
	}
}
