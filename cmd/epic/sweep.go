package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"epic/internal/report/figure"
	"epic/internal/report/table"
	"epic/internal/run"
)

type sweepFlags struct {
	request run.SweepRequest
	outputs []string
	prcc    string
	cluster clusterFlags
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
	flags, r := cmd.Flags(), &f.request
	flags.SortFlags = false
	flags.StringArrayVar(&r.Vary, "vary", nil,
		"a parameter or initial value and its values, as `NAME=LO:HI:COUNT`; repeatable")
	flags.StringVar(&r.Until, "until", "", "the end `T` of each run (default: each goes on until it has settled)")
	flags.StringArrayVar(&r.Show, "show", nil, "the results, as `EXPR,...` (default: the compartments)")
	flags.StringArrayVarP(&f.outputs, "output", "o", nil,
		"write to `FILE`: a table (.csv, .tsv, .dat) or a figure (.svg, .png, .pdf); repeatable")
	flags.BoolVar(&r.Status, "status", false, "add a column that says ok, or what is wrong with the row")
	flags.StringVar(&r.Samples, "samples", "", "take a Latin hypercube of `N` samples in place of a grid")
	flags.StringVar(&r.Seed, "seed", "", "draw the samples from the seed `N` (default 0)")
	flags.StringVar(&f.prcc, "prcc", "",
		"write partial rank correlations to `FILE`; with -, print them in place of the rows")
	flags.StringVarP(&r.Jobs, "jobs", "j", "", "use `N` cores (default: all)")
	// The tasks of a Slurm job are given the first end as --until, and this to go on from there.
	flags.BoolVar(&r.Settle, "settle", false, "go on past --until, until each row has settled")
	flags.Lookup("settle").Hidden = true
	addSolverFlags(cmd, &r.Solver)
	f.cluster.add(cmd)
	return cmd
}

func (f *sweepFlags) run(cmd *cobra.Command, a *app, args []string) error {
	ctx := cmd.Context()
	paths, err := f.cluster.splitArgs(cmd, args)
	if err != nil {
		return err
	}
	f.request.Input = a.input(paths)
	outputs, err := f.sortOutputs(a)
	if err != nil {
		return err
	}
	f.request.Shard = f.cluster.shard
	f.request.Figure = len(outputs.figures) > 0
	f.request.Correlations = outputs.prcc != ""
	plan, err := run.Sweep(ctx, disk{}, f.request)
	if err != nil {
		return err
	}
	switch {
	case f.cluster.parts != "" && f.cluster.shard != "":
		return f.storeShard(ctx, a, plan)
	case f.cluster.slurm != "" || f.cluster.join != "":
		return f.cluster.joinParts(cmd, a, plan, outputs)
	}
	return outputs.write(ctx, a, plan, plan.Compute)
}

// sweepOutputs are the files to which the rows of a sweep go. A path is "" if that output is not wanted.
type sweepOutputs struct {
	table, prcc             string
	tableFormat, prccFormat table.Format
	figures                 []string
}

// sortOutputs tells the table from the figures in -o, and finds fault with them before any work is done.
func (f *sweepFlags) sortOutputs(a *app) (*sweepOutputs, error) {
	o := &sweepOutputs{prcc: f.prcc}
	for _, path := range f.outputs {
		if err := o.add(path); err != nil {
			return nil, err
		}
	}
	if o.table == "" && len(o.figures) == 0 && o.prcc != stdoutPath {
		o.table = stdoutPath
	}
	if err := o.check(a); err != nil {
		return nil, err
	}
	var err error
	o.prccFormat, err = table.FormatOf(o.prcc)
	return o, err
}

func (o *sweepOutputs) add(path string) error {
	if _, err := figure.FormatOf(path); err == nil {
		o.figures = append(o.figures, path)
		return nil
	}
	format, err := table.FormatOf(path)
	if err != nil {
		return fmt.Errorf("cannot write %q: its name must end in .csv, .tsv or .dat for a table, "+
			"or .svg, .png or .pdf for a figure", path)
	}
	if o.table != "" {
		return errors.New("a sweep writes one table, and any number of figures")
	}
	o.table, o.tableFormat = path, format
	return nil
}

// check objects to outputs that cannot be written, or that would replace an input or each other.
func (o *sweepOutputs) check(a *app) error {
	paths := append([]string{o.table, o.prcc}, o.figures...)
	wanted := slices.DeleteFunc(paths, func(path string) bool { return path == "" })
	return checkOutputs(wanted, a.inputs)
}

// write sends the rows of a source to all the outputs.
func (o *sweepOutputs) write(ctx context.Context, a *app, plan *run.SweepPlan, rows run.RowSource) error {
	swept, err := o.writeTable(ctx, a, plan, rows)
	if err != nil {
		return err
	}
	a.warnEach(swept.Warnings)
	if swept.Failure != nil {
		return swept.Failure
	}
	for _, path := range o.figures {
		if err := a.writeFigure(ctx, path, swept.Drawing()); err != nil {
			return err
		}
	}
	if o.prcc == "" {
		return nil
	}
	return a.write(ctx, o.prcc, func(w io.Writer) error { return swept.WriteCorrelations(w, o.prccFormat) })
}

// writeTable goes through the rows, even if no table is wanted.
func (o *sweepOutputs) writeTable(
	ctx context.Context, a *app, plan *run.SweepPlan, rows run.RowSource,
) (swept *run.Swept, err error) {
	if o.table == stdoutPath && isTerminal(a.stdout) {
		a.bar.hidden = true // The rows are progress enough.
	}
	fill := func(w io.Writer) (err error) {
		defer a.bar.wipe()
		swept, err = plan.Stream(ctx, rows, w, o.tableFormat)
		return err
	}
	if o.table == "" {
		err = fill(nil)
	} else {
		err = a.write(ctx, o.table, fill)
	}
	return swept, err
}
