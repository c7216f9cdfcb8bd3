package run

// This file turns the request for a sweep into a plan. The plan's rows can then be computed all at once,
// or in shards on several machines, and are written by [SweepPlan.Stream] in either case.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"runtime"

	"epic/ast"
	"epic/internal/analysis/sweep"
	"epic/internal/dsl"
	"epic/internal/model/dynamics"
	"epic/internal/report/sweepreport"
)

// A SweepRequest asks for a row of results at each of many values of the parameters and initial values.
type SweepRequest struct {
	Input   Input
	Vary    []string // each as NAME=LO:HI[:COUNT][:log] or NAME=A,B,…
	Samples string   // the size of a Latin hypercube, in place of a grid
	Seed    string   // of the hypercube
	Show    []string // lists of the results; by default the compartments
	Until   string   // the end of each run; by default each goes on until it has settled
	Settle  bool     // whether to go on past a given Until, until each row has settled
	Solver  Solver
	Jobs    string // how many cores to use; by default all
	Shard   string // I/N, for only part I of N equal parts of the rows

	Status       bool // whether the table has a column that says what is wrong with a row
	Figure       bool // whether to keep what [Swept.Drawing] needs
	Correlations bool // whether to keep what [Swept.WriteCorrelations] needs
}

// maxJobs is beyond the cores of any one machine.
const maxJobs = 4096

// A Shard is part number Part, counted from 1, of Count equal parts of a sweep's rows.
type Shard struct{ Part, Count int }

// A SweepPlan is a request that has been read and compiled. It serves for one call of Stream.
type SweepPlan struct {
	Files   []dsl.File // the model as it was read
	Shard   Shard      // part 1 of 1 for the whole sweep
	Until   float64    // the end of the runs, or their first end if Settles
	Settles bool       // whether a row goes on until it has settled

	model   *model
	widened *ast.Model // the model with ranges that allow all the varied values
	request sweep.Request
	sweep   *sweep.Sweep
	jobs    int
	report  sweepreport.Report
	picture *sweepreport.Picture // nil unless a figure is wanted
	ranker  *sweep.Ranker        // nil unless correlations are wanted
}

// Sweep reads a request, and finds every fault that it can before the time for the rows is spent.
func Sweep(ctx context.Context, fsys fs.FS, request SweepRequest) (*SweepPlan, error) {
	return withModel(fsys, request.Input, func(m *model) (*SweepPlan, error) {
		plan, err := request.read(ctx, m)
		if err != nil {
			return nil, err
		}
		if err := plan.compile(ctx); err != nil {
			return nil, err
		}
		if err := request.prepareOutputs(plan); err != nil {
			return nil, err
		}
		return plan, nil
	})
}

// read returns a plan that has yet to be compiled.
func (r SweepRequest) read(ctx context.Context, m *model) (*SweepPlan, error) {
	design, widened, err := r.design(m)
	if err != nil {
		return nil, err
	}
	plan := &SweepPlan{
		Files:   m.files,
		model:   m,
		widened: widened,
		request: sweep.Request{Design: design, Settle: r.Settle || r.Until == ""},
		report:  sweepreport.Report{Design: design, Status: r.Status},
	}
	columns, err := r.columns(m)
	if err != nil {
		return nil, err
	}
	for _, column := range columns {
		plan.request.Show = append(plan.request.Show, column.Expr)
		plan.report.Results = append(plan.report.Results, column.Heading)
	}
	if plan.request.Options, err = r.Solver.options(m); err != nil {
		return nil, err
	}
	r.Solver.warnOfIdleTolerances(m, plan.request.Options.Method)

	jobs, badJobs := m.whole("--jobs", r.Jobs, 1, maxJobs)
	givenEnd, badEnd := m.nonNegative("--until", r.Until)
	if err := errors.Join(badJobs, badEnd); err != nil {
		return nil, err
	}
	plan.jobs = cmp.Or(int(jobs), runtime.GOMAXPROCS(0))
	plan.request.Until = func() (float64, error) {
		if r.Until != "" {
			return givenEnd, nil
		}
		until, _ := dynamics.Horizon(ctx, m.program.Model)
		return until, ctx.Err()
	}
	return plan, nil
}

// columns returns the results of --show, or else the compartments.
func (r SweepRequest) columns(m *model) ([]dsl.Column, error) {
	columns, err := m.program.Columns("--show", r.Show...)
	if err != nil || len(columns) > 0 {
		return columns, err
	}
	for _, name := range m.program.Model.CompartmentNames() {
		columns = append(columns, dsl.Column{Heading: name, Expr: ast.Name(name)})
	}
	return columns, nil
}

// compile prepares the computing of rows, and tells the user what it has chosen.
func (p *SweepPlan) compile(ctx context.Context) (err error) {
	if p.sweep, err = sweep.New(ctx, p.widened, p.request); err != nil {
		return err
	}
	p.Until, p.Settles = p.sweep.Until, p.sweep.Settles
	if p.sweep.R0Caveat != "" {
		p.model.note("%s", p.sweep.R0Caveat)
	}
	if p.Settles {
		p.model.note("running each row until it has settled, at least to t = %g and at most to t = %g; "+
			"--until sets one end for all", p.Until, p.sweep.Limit())
	}
	if p.sweep.Runs() {
		p.model.noteUnstarted(p.widened)
	}
	return nil
}

// prepareOutputs settles which rows the plan covers, and what is kept of them beside the table.
func (r SweepRequest) prepareOutputs(plan *SweepPlan) (err error) {
	if r.Figure {
		if plan.picture, err = plan.report.NewPicture(); err != nil {
			return err
		}
	}
	if r.Correlations {
		if plan.ranker, err = plan.sweep.NewRanker(); err != nil {
			return err
		}
	}
	if r.Shard == "" {
		plan.Shard = Shard{Part: 1, Count: 1}
		return nil
	}
	if plan.Shard, err = plan.model.readShard(r.Shard); err != nil {
		return err
	}
	if r.Figure || r.Correlations {
		return errors.New(
			"a figure or --prcc needs all the rows, so ask for it with --join or --slurm, and not with --shard")
	}
	return nil
}

// readShard reads I/N. A division within I or N must stand in brackets.
func (m *model) readShard(text string) (Shard, error) {
	usage := fmt.Sprintf("--shard %s: write I/N, where I is from 1 to N and N is at most %d, as in 3/10",
		text, sweep.MaxParts)
	fields := splitOutsideBrackets(text, '/')
	if len(fields) != 2 || fields[0] == "" || fields[1] == "" {
		return Shard{}, errors.New(usage)
	}
	count, err := m.whole("the N of --shard", fields[1], 1, sweep.MaxParts)
	if err != nil {
		return Shard{}, errors.New(usage + "\n" + err.Error())
	}
	part, err := m.whole("the I of --shard", fields[0], 1, count)
	if err != nil {
		return Shard{}, errors.New(usage + "\n" + err.Error())
	}
	return Shard{Part: int(part), Count: int(count)}, nil
}

// ReadPartCount reads the value of a flag that says into how many shards the sweep is divided.
func (p *SweepPlan) ReadPartCount(flag, text string) (int, error) {
	count, err := p.model.whole(flag, text, 1, sweep.MaxParts)
	return int(count), err
}

// Identity spells out all that the rows depend on, so that shards are joined only with those of the same sweep.
func (p *SweepPlan) Identity() string {
	design := p.request.Design
	return fmt.Sprintf("%s\n%v %d %d\n%q\n%v %v %+v", dsl.Format(p.widened),
		design.Axes, design.Samples, design.Seed, p.request.Show, p.Until, p.Settles, p.request.Options)
}
