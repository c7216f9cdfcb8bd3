package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"epic/ast"
	"epic/internal/analysis/sweep"
	"epic/internal/report/figure"
	"epic/internal/report/sweepreport"
	"epic/internal/report/table"
)

// sweepOutputs are the places to which the rows of a sweep go.
type sweepOutputs struct {
	*app
	report sweepreport.Report

	table  string // a path, "-" for standard output, or "" for no table
	format table.Format

	figures []string
	picture *sweepreport.Picture

	prcc   string
	ranker *sweep.Ranker

	tally sweep.Tally
}

// newOutputs finds fault with the outputs before the time for a sweep is spent.
func (f *sweepFlags) newOutputs(a *app, job *sweepJob) (o *sweepOutputs, err error) {
	o = &sweepOutputs{app: a, report: job.report, prcc: f.prcc}
	for _, path := range f.outputs {
		if _, err := figure.FormatOf(path); err == nil {
			o.figures = append(o.figures, path)
		} else if o.format, err = table.FormatOf(path); err != nil {
			return nil, fmt.Errorf("cannot write %q: its name must end in .csv, .tsv or .dat for a table, or .svg, .png or .pdf for a figure", path)
		} else if o.table != "" {
			return nil, errors.New("a sweep writes one table, and any number of figures")
		} else {
			o.table = path
		}
	}
	if o.table == "" && o.figures == nil && f.prcc != "-" {
		o.table = "-"
	}
	if err := o.check(); err != nil {
		return nil, err
	}
	if o.figures != nil {
		if o.picture, err = job.report.NewPicture(); err != nil {
			return nil, err
		}
	}
	if f.prcc != "" {
		if _, err := table.FormatOf(f.prcc); err != nil {
			return nil, err
		}
		o.ranker, err = job.NewRanker()
	}
	return o, err
}

// check objects to outputs that cannot be written, or that would replace an input or each other.
func (o *sweepOutputs) check() error {
	paths := append([]string{o.table, o.prcc}, o.figures...)
	paths = slices.DeleteFunc(paths, func(path string) bool { return path == "" })
	return checkOutputs(paths, o.inputs)
}

// write sends to all outputs the span of rows that produce hands to its consumer.
func (o *sweepOutputs) write(ctx context.Context, span sweep.Span, produce func(sweep.Consumer) error) error {
	gather := func(w io.Writer) error { return o.gather(w, span, produce) }
	var err error
	if o.table == "" {
		err = gather(nil)
	} else {
		err = o.app.write(ctx, o.table, gather)
	}
	if err != nil {
		return err
	}
	if o.remark(); o.tally.Rows > 0 && o.tally.Empty == o.tally.Rows {
		return &exitError{exitUnfinished, errors.New("no row has a result")}
	}
	for _, path := range o.figures {
		if err := o.writeFigure(ctx, path, o.picture.Figure()); err != nil {
			return err
		}
	}
	if o.ranker == nil {
		return nil
	}
	format, _ := table.FormatOf(o.prcc)
	return o.app.write(ctx, o.prcc, func(w io.Writer) error { return o.report.Correlations(w, format, o.ranker.Correlations()) })
}

// gather writes the table to w, unless that is nil, and keeps what the other outputs need.
func (o *sweepOutputs) gather(w io.Writer, span sweep.Span, produce func(sweep.Consumer) error) error {
	show, wipe := o.progress()
	defer wipe()
	if o.table == "-" && isTerminal(o.stdout) { // the rows are progress enough
		show = func(string, int, int) {}
	}
	consumer := sweep.Consumer{Take: func(b *sweep.Block) (err error) {
		o.tally.Add(b, len(o.report.Design.Axes))
		if o.picture != nil {
			o.picture.Add(b)
		}
		if o.ranker != nil {
			o.ranker.Add(b)
		}
		if show("sweeping", int(o.tally.Rows), int(span.To-span.From)); w != nil {
			_, err = w.Write(b.Text)
		}
		return err
	}}
	if w != nil {
		consumer.Prepare = func(b *sweep.Block) { b.Text = o.report.AppendRows(b.Text[:0], b, o.format) }
		if err := o.report.Heading(w, o.format); err != nil {
			return err
		}
	}
	return produce(consumer)
}

// remark shows the first rows that failed or drew a warning, and counts them all.
func (o *sweepOutputs) remark() {
	t := o.tally
	for _, r := range t.First {
		o.warn(r.Pos, "with %s: %s", o.report.Place(r.At), r.Message)
	}
	hint := ""
	if !o.report.Status && t.Failed+t.Warned > int64(len(t.First)) {
		hint = "; --status gives each row's reason"
	}
	if t.Failed > 0 {
		o.warn(ast.Pos{}, "%d of %d rows failed, and hold NaN or Inf where there is no result%s", t.Failed, t.Rows, hint)
	}
	if t.Warned > 1 {
		o.warn(ast.Pos{}, "%d of %d rows drew a warning%s", t.Warned, t.Rows, hint)
	}
}
