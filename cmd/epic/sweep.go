package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"

	"github.com/spf13/cobra"

	"epic/ast"
	"epic/internal/analysis/sweep"
	"epic/internal/dsl"
	"epic/internal/model/dynamics"
	"epic/internal/report/sweepreport"
)

type sweepFlags struct {
	vary, show, outputs              []string
	until, samples, seed, jobs, prcc string
	status, settle                   bool
	solverFlags
	clusterFlags
}

func sweepCommand(a *app) *cobra.Command {
	var f sweepFlags
	cmd := &cobra.Command{
		Use:   "sweep MODEL… --vary NAME=LO:HI:COUNT… [--show EXPR,…]",
		Short: "Run a model at many values and print a row for each",
		Long: `Run a model for each combination of the varied values, and print CSV: those
values, then the results. The last --vary changes fastest.

  --vary beta=0.1:0.8:50        50 equal steps, with both ends
  --vary 'I(0)=1:1e4:9:log'     equal ratios
  --vary eta=0,0.5,0.9          a list
  --vary beta=0.1:0.8           with --samples: a range of a Latin hypercube

In --show, an expression means its value at the end. peak(e) is the highest value
of e, peak_time(e) its time, and R0 the reproduction number. Without --until, each
row goes on until it has settled, and one that has not by a limit draws a warning.

A run that fails leaves NaN in its row, and the sweep goes on. The rows do not
depend on --jobs, or on how the sweep is divided for a cluster. With --slurm,
whatever follows -- goes to sbatch.`,
		Example: `  epic sweep examples/mrsa.epi --vary beta_h=0.1:0.8:71 --until 365 --show H,C,R0
  epic sweep examples/sir.epi --vary r=0.001:0.004:200 --vary a=0.2:0.8:200 --until 30 --show 'peak(I)' -o peak.png
  epic sweep examples/sir.epi --vary r=0.001:0.004 --vary a=0.2:0.8 --samples 1000 --until 30 --show 'peak(I)' --prcc -
  epic sweep examples/mrsa.epi --vary beta_h=0.1:0.8:1e8 --until 365 -o big.csv --slurm 100 -- --time=30`,
		Args:              needFiles(1, "a model file"),
		ValidArgsFunction: completeModels(),
		RunE:              func(cmd *cobra.Command, args []string) error { return f.run(cmd, a, args) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringArrayVar(&f.vary, "vary", nil, "a parameter or initial value and its values, as `NAME=LO:HI:COUNT`; repeatable")
	flags.StringVar(&f.until, "until", "", "the end `T` of each run (default: each goes on until it has settled)")
	flags.StringArrayVar(&f.show, "show", nil, "the results, as `EXPR,...` (default: the compartments)")
	flags.StringArrayVarP(&f.outputs, "output", "o", nil, "write to `FILE`: a table (.csv, .tsv, .dat) or a figure (.svg, .png, .pdf); repeatable")
	flags.BoolVar(&f.status, "status", false, "add a column that says ok, or what is wrong with the row")
	flags.StringVar(&f.samples, "samples", "", "take a Latin hypercube of `N` samples in place of a grid")
	flags.StringVar(&f.seed, "seed", "", "draw the samples from the seed `N` (default 0)")
	flags.StringVar(&f.prcc, "prcc", "", "write partial rank correlations to `FILE`; with -, print them in place of the rows")
	flags.StringVarP(&f.jobs, "jobs", "j", "", "use `N` cores (default: all)")
	// The tasks of a Slurm job are given the first end as --until, and this to go on from there.
	flags.BoolVar(&f.settle, "settle", false, "go on past --until, until each row has settled")
	flags.Lookup("settle").Hidden = true
	f.solverFlags.register(cmd)
	f.clusterFlags.register(cmd)
	return cmd
}

// A sweepJob is a sweep with what the command line says about it.
type sweepJob struct {
	*sweep.Sweep
	report sweepreport.Report
	jobs   int
	// identity spells out all that the rows depend on.
	identity func() string
}

func (f *sweepFlags) run(cmd *cobra.Command, a *app, args []string) error {
	ctx := cmd.Context()
	paths, err := f.splitArgs(cmd, args)
	if err != nil {
		return err
	}
	if _, err := a.load(paths); err != nil {
		return err
	}
	job, err := f.job(ctx, a)
	if err != nil {
		return err
	}
	outputs, err := f.newOutputs(a, job)
	if err != nil {
		return err
	}
	switch {
	case f.shard != "":
		err = f.runShard(ctx, job, outputs)
	case f.slurm+f.join != "":
		err = f.runParts(cmd, job, outputs, paths)
	default:
		all := sweep.Span{To: job.Design.Rows()}
		err = outputs.write(ctx, all, job.producer(ctx, all))
	}
	if is[*sweep.Crash](err) {
		return &exitError{exitUnfinished, err}
	}
	return err
}

// producer returns the function that computes a span of rows.
func (j *sweepJob) producer(ctx context.Context, span sweep.Span) func(sweep.Consumer) error {
	return func(c sweep.Consumer) error { return j.Run(ctx, span, j.jobs, c) }
}

func (f *sweepFlags) job(ctx context.Context, a *app) (*sweepJob, error) {
	p := a.program
	design, model, err := f.design(p)
	if err != nil {
		return nil, err
	}
	job := &sweepJob{report: sweepreport.Report{Design: design, Status: f.status}}
	request := sweep.Request{Design: design, Settle: f.settle || f.until == ""}
	request.Until = func() (float64, error) {
		if f.until != "" {
			return numberFlag(p, "--until", f.until)
		}
		until, _ := dynamics.Horizon(ctx, p.Model)
		return until, ctx.Err()
	}
	columns, err := p.Columns("--show", f.show...)
	if err != nil {
		return nil, err
	}
	if len(columns) == 0 {
		for _, c := range model.Compartments {
			columns = append(columns, dsl.Column{Heading: c.Name, Expr: ast.Name(c.Name)})
		}
	}
	for _, c := range columns {
		request.Show, job.report.Results = append(request.Show, c.Expr), append(job.report.Results, c.Heading)
	}
	if request.Options, err = f.options(p); err != nil {
		return nil, err
	}
	f.warnOfFixedSteps(a, request.Options)
	jobs, err := wholeFlag(p, "--jobs", f.jobs, 1, 4096)
	if _, badEnd := numberFlag(p, "--until", f.until); err != nil || badEnd != nil {
		return nil, errors.Join(err, badEnd)
	}
	job.jobs = cmp.Or(int(jobs), runtime.GOMAXPROCS(0))
	if job.Sweep, err = sweep.New(ctx, model, request); err != nil {
		return nil, err
	}
	job.identity = func() string {
		return fmt.Sprintf("%s\n%s\n%v %d %d\n%q\n%v %v %+v", currentVersion(), dsl.Format(model),
			design.Axes, design.Samples, design.Seed, request.Show, job.Until, job.Settles, request.Options)
	}
	if job.R0Caveat != "" {
		a.note("%s", job.R0Caveat)
	}
	if job.Settles {
		a.note("running each row until it has settled, at least to t = %g and at most to t = %g; "+
			"--until sets one end for all", job.Until, job.Limit())
	}
	if job.Runs() {
		a.noteUnstartedOf(model)
	}
	return job, nil
}
