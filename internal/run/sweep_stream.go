package run

// This file sends the rows of a sweep to its outputs. The table is written as the rows come, and only
// what a figure or the correlations need stays in memory.

import (
	"context"
	"errors"
	"io"

	"epic/ast"
	"epic/internal/analysis/sweep"
	"epic/internal/dsl/source"
	"epic/internal/report/sweepreport"
	"epic/internal/report/table"
)

// A RowSource hands a consumer the rows of a plan, in order. [SweepPlan.Compute] is one, and a reader of
// the shards that other machines have computed is another.
type RowSource func(context.Context, sweep.Consumer) error

// Compute computes the rows of the plan's shard.
func (p *SweepPlan) Compute(ctx context.Context, consumer sweep.Consumer) error {
	return p.model.locate(p.sweep.Run(ctx, p.span(), p.jobs, consumer))
}

func (p *SweepPlan) span() sweep.Span { return p.request.Design.Part(p.Shard.Part, p.Shard.Count) }

var errNoResult = errors.New("no row has a result")

// Swept is what is left of a sweep after its rows.
type Swept struct {
	// Warnings show the first rows that failed or drew a warning, and count them all.
	Warnings source.Diagnostics
	// Failure, unless nil, says that no row has a result. The table is whole, but there is nothing to draw.
	Failure error

	report  sweepreport.Report
	picture *sweepreport.Picture
	ranker  *sweep.Ranker
}

// Drawing returns the figure. The request must have asked for one.
func (s *Swept) Drawing() Drawing { return Drawing{s.picture.Figure()} }

// WriteCorrelations writes the partial rank correlations. The request must have asked for them.
func (s *Swept) WriteCorrelations(w io.Writer, format table.Format) error {
	return s.report.Correlations(w, format, s.ranker.Correlations())
}

// Stream takes the rows from a source, and writes them to w as a table unless w is nil.
func (p *SweepPlan) Stream(ctx context.Context, rows RowSource, w io.Writer, format table.Format) (*Swept, error) {
	var tally sweep.Tally
	consumer := sweep.Consumer{Take: func(b *sweep.Block) error {
		p.keep(b, &tally)
		if w == nil {
			return nil
		}
		_, err := w.Write(b.Text)
		return err
	}}
	if w != nil {
		if err := p.report.Heading(w, format); err != nil {
			return nil, err
		}
		// Printing numbers can cost as much as computing them, so it is done on all cores too.
		consumer.Prepare = func(b *sweep.Block) { b.Text = p.report.AppendRows(b.Text[:0], b, format) }
	}
	if err := rows(ctx, consumer); err != nil {
		return nil, err
	}
	result := &Swept{Warnings: p.warnings(tally), report: p.report, picture: p.picture, ranker: p.ranker}
	if tally.Rows > 0 && tally.Empty == tally.Rows {
		result.Failure = errNoResult
	}
	return result, nil
}

// keep counts a block, and stores what the outputs other than the table need of it.
func (p *SweepPlan) keep(b *sweep.Block, tally *sweep.Tally) {
	tally.Add(b, len(p.request.Design.Axes))
	if p.picture != nil {
		p.picture.Add(b)
	}
	if p.ranker != nil {
		p.ranker.Add(b)
	}
	p.model.listener.Progress("sweeping", int(tally.Rows), int(p.span().Len()))
}

func (p *SweepPlan) warnings(tally sweep.Tally) source.Diagnostics {
	var warnings source.Diagnostics
	for _, example := range tally.First {
		place := p.report.Place(example.At)
		warnings = append(warnings, p.model.warning(example.Note.Pos, "with %s: %s", place, example.Note.Message))
	}
	hint := ""
	if !p.report.Status && tally.Failed+tally.Warned > int64(len(tally.First)) {
		hint = "; --status gives each row's reason"
	}
	if tally.Failed > 0 {
		warnings = append(warnings, p.model.warning(ast.Pos{},
			"%d of %d rows failed, and hold NaN or Inf where there is no result%s", tally.Failed, tally.Rows, hint))
	}
	if tally.Warned > 1 {
		warnings = append(warnings, p.model.warning(ast.Pos{},
			"%d of %d rows drew a warning%s", tally.Warned, tally.Rows, hint))
	}
	return warnings
}
