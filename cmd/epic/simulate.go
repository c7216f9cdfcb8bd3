package main

import (
	"cmp"
	"context"
	"io"

	"github.com/spf13/cobra"

	"epic/internal/analysis/simulate"
	"epic/internal/numeric/integrate"
	"epic/internal/report/table"
)

type simulateFlags struct {
	until, every, output string
	show                 []string
	stats                bool
	solverFlags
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
	flags.StringVar(&f.until, "until", "", "the last time `T` (default: when the model has settled, or else 100)")
	flags.StringVar(&f.every, "every", "", "the time `DT` between rows (default: 100 to 1000 rows)")
	flags.StringArrayVar(&f.show, "show", nil, "the columns, as `EXPR,...` (default: the compartments)")
	flags.StringVarP(&f.output, "output", "o", "", "write to `FILE`: .csv, .tsv, or .dat for gnuplot")
	f.register(cmd)
	flags.BoolVar(&f.stats, "stats", false, "count the solver's steps on standard error")
	return cmd
}

func (f *simulateFlags) run(ctx context.Context, a *app, paths []string) error {
	format, err := table.FormatOf(f.output)
	if err != nil {
		return err
	}
	if err := checkOutput(f.output, paths); err != nil {
		return err
	}
	program, err := a.load(paths)
	if err != nil {
		return err
	}
	request, heading, err := f.request(ctx, a)
	if err != nil {
		return err
	}
	f.warnOfFixedSteps(a, request.Options)
	a.noteUnstarted()

	var result simulate.Result
	var failure error // which leaves the rows before it in the output
	err = a.write(ctx, f.output, func(w io.Writer) (err error) {
		rows, started := table.NewWriter(w, format), false
		result, err = simulate.Run(ctx, program.Model, request, func(t float64, row []float64) error {
			if !started {
				if started = true; rows.Heading(heading...) != nil {
					return integrate.ErrStop // write reports the cause
				}
			}
			rows.Numbers(t)
			rows.Numbers(row...)
			return rows.EndRow()
		})
		if started && is[*integrate.Failure](err) {
			failure, err = err, nil
		}
		return err
	})
	a.warnAll(result.Warnings)
	if s := result.Stats; f.stats {
		a.note("%d steps, of which %d implicit; %d more rejected; %d events", s.Steps, s.Implicit, s.Rejected, s.Events)
	}
	return cmp.Or(err, failure)
}

func (f *simulateFlags) request(ctx context.Context, a *app) (r simulate.Request, heading []string, err error) {
	columns, err := a.program.Columns("--show", f.show...)
	if err != nil {
		return r, nil, err
	}
	heading = []string{"t"}
	for _, c := range columns {
		r.Show, heading = append(r.Show, c.Expr), append(heading, c.Heading)
	}
	if r.Show == nil {
		heading = append(heading, a.program.Model.CompartmentNames()...)
	}
	if r.Options, err = f.options(a.program); err != nil {
		return r, nil, err
	}
	if r.Every, err = positiveFlag(a.program, "--every", f.every); err != nil {
		return r, nil, err
	}
	r.Until, err = a.until(ctx, f.until)
	return r, heading, err
}
