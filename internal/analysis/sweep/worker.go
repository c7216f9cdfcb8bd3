package sweep

// A worker fills a block in batches of as many rows as a vector has lanes. Where the model allows, a batch
// is integrated all at once, a row in each lane. A row whose lane drops out, as it does near an event or
// when it proves stiff, is run again by itself, by the same steps. The rows that have not settled at one
// end go on, as a smaller batch, to the next.

import (
	"context"

	"epic/internal/analysis/reproduction"
	"epic/internal/numeric/code"
	"epic/internal/numeric/integrate"
	"epic/internal/numeric/vector"
)

// A worker computes rows. It belongs to one goroutine, and allocates nothing for a row that goes well.
type worker struct {
	sweep *Sweep

	frame          *code.Frame   // the parameters and initial values of the present row
	initial, fixed *code.Machine // the sweep's programs of those names, on that frame
	pieces         *code.Frame   // the pieces of the present row's columns, as parameters
	assembly       *code.Machine // the columns, from those pieces

	r0      *reproduction.Function // nil if no result needs it
	runner  *integrate.Runner      // nil if no result needs a run
	lanes   *integrate.Lanes       // nil if the model does not suit them
	summary integrate.Summary      // of the present row's run

	batch   [vector.Width]pendingRow
	pending [vector.Width]*pendingRow // room to list the rows of the batch that are not done
	earlier []float64                 // a row as a shorter run left it
}

// A pendingRow is a row of a block, with what there is to say about it so far.
type pendingRow struct {
	values []float64 // those of the axes, and then the results
	note   *Note
}

func (s *Sweep) newWorker(ctx context.Context) (w *worker, err error) {
	w = &worker{sweep: s, frame: s.layout.NewFrame(), pieces: s.columns.assembly.Layout.NewFrame()}
	copy(w.frame.Parameters, s.values)
	w.initial = w.frame.Bind(s.initial)
	w.fixed = w.frame.Bind(s.fixed)
	w.assembly = w.pieces.Bind(s.columns.assembly)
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
		batch := w.batch[:min(b.To-first, vector.Width)]
		for k := range batch {
			number := first + int64(k)
			batch[k] = pendingRow{values: b.Row(number)}
			w.sweep.Design.At(number, batch[k].values)
			w.pending[k] = &batch[k]
		}
		if err := w.computeBatch(ctx, w.pending[:len(batch)]); err != nil {
			return err
		}
		for k, row := range batch {
			if row.note != nil {
				row.note.Row = first + int64(k)
				b.Notes = append(b.Notes, *row.note)
			}
		}
	}
	return nil
}

// computeBatch runs the rows to each end in turn, and each time leaves out those that are done.
func (w *worker) computeBatch(ctx context.Context, rows []*pendingRow) error {
	for _, end := range w.sweep.ends {
		if err := w.runLanes(ctx, rows, end); err != nil {
			return err
		}
		left := rows[:0]
		for lane, row := range rows {
			if done := w.advance(ctx, row, lane, end); !done {
				left = append(left, row)
			}
		}
		rows = left
		if len(rows) == 0 || ctx.Err() != nil {
			break
		}
	}
	return ctx.Err()
}

// runLanes runs the rows at once, if the model suits that.
func (w *worker) runLanes(ctx context.Context, rows []*pendingRow, end float64) error {
	if w.lanes == nil {
		return nil
	}
	for axis, i := range w.sweep.varied {
		values := w.lanes.Parameter(i)
		for lane, row := range rows {
			values[lane] = row.values[axis]
		}
	}
	return w.lanes.Run(ctx, len(rows), end)
}

// advance gives a row its results at end, and reports whether it is done.
func (w *worker) advance(ctx context.Context, row *pendingRow, lane int, end float64) (done bool) {
	w.earlier = append(w.earlier[:0], row.values...)
	note := w.computeRow(ctx, row.values, lane, end)
	if note.isFailure() {
		// A row that has a note has had a shorter run, whose results are better than none.
		if row.note != nil {
			copy(row.values, w.earlier)
			note = row.note.joined(", and a longer run fails: ", note)
		}
		row.note = note
		return true
	}
	unsettled := w.sweep.unsettled(w.summary.Ending, end)
	if unsettled == nil {
		row.note = note
		return true
	}
	row.note = unsettled.joined(", and ", note)
	return false
}
