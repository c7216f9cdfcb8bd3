package main

import (
	"cmp"
	"context"
	"io"

	"github.com/spf13/cobra"

	"epic/internal/report/table"
	"epic/internal/run"
)

type simulateFlags struct {
	request run.SimulateRequest
	output  string
	stats   bool
}

func simulateCommand(a *app) *cobra.Command {
	var f simulateFlags
	cmd := &cobra.Command{
		Use:   "simulate MODEL…",
		Short: "Follow a model through time and print a table",
		Long: `Follow a model from t = 0 and print CSV: t, then the compartments or the
expressions of --show. Rows stand at multiples of --every, and the last at --until.

The default solver needs no choosing: it adapts its steps, notices stiffness, and
steps exactly onto events. If a run fails, the rows before that time are kept.`,
		Example: `  epic simulate examples/mrsa.epi --until 365 --every 1
  epic simulate examples/mrsa.epi --show 'H + C, dC/dt' --set 'H(0)=98' -o mrsa.csv
  epic simulate examples/mrsa.epi --method rk4 --step 1/24 --until 50 -o mrsa.dat`,
		Args:              needFiles(1, "a model file"),
		ValidArgsFunction: completeModels(),
		RunE:              func(cmd *cobra.Command, paths []string) error { return f.run(cmd.Context(), a, paths) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.request.Until, "until", "",
		"the last time `T` (default: when the model has settled, or else 100)")
	flags.StringVar(&f.request.Every, "every", "", "the time `DT` between rows (default: 100 to 1000 rows)")
	flags.StringArrayVar(&f.request.Show, "show", nil, "the columns, as `EXPR,...` (default: the compartments)")
	flags.StringVarP(&f.output, "output", "o", "", "write to `FILE`: .csv, .tsv, or .dat for gnuplot")
	addSolverFlags(cmd, &f.request.Solver)
	flags.BoolVar(&f.stats, "stats", false, "count the solver's steps on standard error")
	return cmd
}

func (f *simulateFlags) run(ctx context.Context, a *app, paths []string) error {
	f.request.Input = a.input(paths)
	format, err := table.FormatOf(f.output)
	if err != nil {
		return err
	}
	if err := checkOutput(f.output, a.inputs); err != nil {
		return err
	}
	plan, err := run.Simulate(ctx, disk{}, f.request)
	if err != nil {
		return err
	}
	var result run.Simulated
	err = a.write(ctx, f.output, func(w io.Writer) (err error) {
		result, err = plan.Stream(ctx, w, format)
		return err
	})
	a.warnEach(result.Warnings)
	if f.stats {
		a.Note(result.Effort())
	}
	return cmp.Or(err, result.Failure)
}
