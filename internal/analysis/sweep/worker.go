package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	r0 "epic/internal/analysis/reproduction"
	"epic/internal/numeric/code"
	"epic/internal/numeric/integrate"
	"epic/internal/numeric/vector"
	"epic/internal/operator"
)

// A worker computes rows. It belongs to one goroutine.
type worker struct {
	*Sweep
	frame                    *code.Frame
	initial, fixed, assembly *code.Machine
	pieces                   *code.Frame

	r0      *r0.Function // nil if no result needs it
	runner  *integrate.Runner
	lanes   *integrate.Lanes // nil if the model does not suit them
	summary integrate.Summary

	rows    [vector.Width]pendingRow
	pending [vector.Width]*pendingRow // those of them that are not done
	earlier []float64                 // a row as a shorter run left it
}

func (s *Sweep) newWorker(ctx context.Context) (w *worker, err error) {
	w = &worker{Sweep: s, frame: s.fixed.Layout.NewFrame(), pieces: s.columns.assembly.Layout.NewFrame()}
	copy(w.frame.Parameters, s.values)
	w.initial, w.fixed, w.assembly = w.frame.Bind(s.initial), w.frame.Bind(s.fixed), w.pieces.Bind(s.columns.assembly)
	if w.r0, err = s.newR0(ctx); err != nil {
		return nil, err
	}
	if s.system == nil {
		return w, nil
	}
	if w.runner, err = s.system.NewRunner(s.options); err != nil {
		return nil, err
	}
	copy(w.runner.Parameters, s.values)
	w.summary = s.system.NewSummary(len(s.columns.peaked))
	if s.Settles {
		w.summary.Ending = s.system.NewEnding()
	}
	if s.inLanes {
		w.lanes = w.runner.NewLanes(w.summary)
	}
	return w, nil
}

// fill computes the rows of a block. It fails only if ctx ends.
func (w *worker) fill(ctx context.Context, b *Block) error {
	for first := b.From; first < b.To; first += vector.Width {
		rows := w.rows[:min(b.To-first, vector.Width)]
		for k := range rows {
			rows[k], w.pending[k] = pendingRow{values: b.Row(first + int64(k))}, &rows[k]
			w.Design.At(first+int64(k), rows[k].values)
		}
		if err := w.compute(ctx, w.pending[:len(rows)]); err != nil {
			return err
		}
		for k, row := range rows {
			if row.note != nil {
				row.note.Row = first + int64(k)
				b.Notes = append(b.Notes, *row.note)
			}
		}
	}
	return nil
}

// A pendingRow is a row of a block, with what there is to say about it so far.
type pendingRow struct {
	values []float64
	note   *Note
}

// compute runs up to a full set of lanes to each end in turn, and leaves out the rows that are done.
func (w *worker) compute(ctx context.Context, rows []*pendingRow) error {
	for _, end := range w.ends {
		if err := w.runLanes(ctx, rows, end); err != nil {
			return err
		}
		left := rows[:0]
		for lane, row := range rows {
			if !w.advance(ctx, row, lane, end) {
				left = append(left, row)
			}
		}
		if rows = left; len(rows) == 0 || ctx.Err() != nil {
			break
		}
	}
	return ctx.Err()
}

// advance gives a row its results at end, and reports whether it is done.
// If the run fails, the row keeps those of a shorter one.
func (w *worker) advance(ctx context.Context, row *pendingRow, lane int, end float64) (done bool) {
	w.earlier = append(w.earlier[:0], row.values...)
	note := w.complete(ctx, row.values, lane, end)
	if note != nil && note.Failed {
		if row.note != nil {
			copy(row.values, w.earlier)
			note = joined(row.note, note, ", and a longer run fails: ")
		}
		row.note = note
		return true
	}
	unsettled := w.unsettled(end)
	if unsettled != nil {
		note = joined(unsettled, note, ", and ")
	}
	row.note = note
	return unsettled == nil
}

// runLanes runs some rows at once, if the model suits that.
func (w *worker) runLanes(ctx context.Context, rows []*pendingRow, end float64) error {
	if w.lanes == nil {
		return nil
	}
	for axis, i := range w.varied {
		values := w.lanes.Parameter(i)
		for lane, row := range rows {
			values[lane] = row.values[axis]
		}
	}
	return w.lanes.Run(ctx, len(rows), end)
}

// put copies the values of the axes from a row to their places among the parameters.
func (w *worker) put(parameters, row []float64) {
	for axis, i := range w.varied {
		parameters[i] = row[axis]
	}
}

// complete adds the results to a row, and returns what there is to say about them, if anything.
func (w *worker) complete(ctx context.Context, row []float64, lane int, end float64) *Note {
	results := row[len(w.varied):]
	if broken := w.computeFixed(row); broken != nil {
		for i := range results {
			results[i] = math.NaN()
		}
		return broken
	}
	var note *Note
	if w.runner != nil && (w.lanes == nil || !w.lanes.Summary(lane, w.summary)) {
		note = w.run(ctx, row, end)
	}
	ran := note == nil || !note.Failed
	var noR0 error
	for k, p := range w.columns.pieces {
		x := math.NaN()
		switch {
		case p.source == fixed:
			x = w.fixed.Out[p.index]
		case p.source == reproduction:
			x, noR0 = w.r0AtFrame()
		case !ran:
		case p.source == final:
			x = w.summary.Final[len(w.summary.Peaks)+p.index]
		case p.source == peakValue || !operator.Finite(w.summary.Peaks[p.index].Value):
			x = w.summary.Peaks[p.index].Value
		default:
			x = w.summary.Peaks[p.index].T
		}
		w.pieces.Parameters[k] = x
	}
	w.pieces.Refresh()
	copy(results, w.assembly.Out)
	if bad := operator.FirstNonFinite(results); bad >= 0 && ran {
		return w.explain(bad, results[bad], end, noR0)
	}
	return note
}

// computeFixed runs what needs no run. It returns a note if the values break an assumption.
func (w *worker) computeFixed(row []float64) *Note {
	if len(w.fixed.Out) == 0 && w.r0 == nil {
		return nil
	}
	w.put(w.frame.Parameters, row)
	w.frame.Refresh()
	copy(w.frame.Initial, w.initial.Out)
	w.frame.Refresh()
	if i := slices.Index(w.fixed.Out[len(w.columns.fixed):][:len(w.assumptions)], 0); i >= 0 {
		condition := w.assumptions[i]
		return &Note{Failed: true, Pos: condition.Pos(), Message: "the values break the assumption " + code.Quote(condition)}
	}
	return nil
}

// run fills in w.summary.
func (w *worker) run(ctx context.Context, row []float64, end float64) *Note {
	w.put(w.runner.Parameters, row)
	err := w.runner.Summarize(ctx, end, w.summary)
	if failure, ok := errors.AsType[*integrate.Failure](err); ok {
		return &Note{Failed: true, Pos: failure.Pos, Message: failure.Problem}
	}
	if fault, ok := errors.AsType[*code.Fault](err); ok {
		return failed(fault)
	}
	if err != nil {
		return &Note{Failed: true, Message: err.Error()}
	}
	if warnings := w.runner.Warnings; len(warnings) > 0 {
		return &Note{Pos: warnings[0].Pos, Message: warnings[0].Message}
	}
	return nil
}

func failed(f *code.Fault) *Note { return &Note{Failed: true, Pos: f.Pos, Message: f.Problem} }

// explain says why a column of a row whose run has succeeded is no number.
func (w *worker) explain(column int, value, end float64, noR0 error) *Note {
	for _, k := range w.columns.uses[column] {
		switch p, x := w.columns.pieces[k], w.pieces.Parameters[k]; {
		case operator.Finite(x):
		case p.source == fixed:
			return failed(w.fixed.Blame(w.fixed.Output(p.index)))
		case p.source == reproduction:
			return &Note{Failed: true, Message: fmt.Sprint("there is no R0: ", cmp.Or(noR0, errors.New("its formula has no value")))}
		case p.source == final:
			note := failed(w.runner.Blame(len(w.summary.Peaks) + p.index))
			note.Message += ", at " + integrate.When(end)
			return note
		default:
			e := w.columns.peaked[p.index]
			return &Note{Failed: true, Pos: e.Pos(), Message: fmt.Sprintf(
				"%s has no peak, because it is %v at %s", code.Quote(e), x, integrate.When(w.summary.Peaks[p.index].T))}
		}
	}
	return &Note{Failed: true, Message: fmt.Sprintf("column %d is %v", len(w.varied)+column+1, value)}
}
