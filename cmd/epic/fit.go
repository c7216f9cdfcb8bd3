package main

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"epic/internal/report/figure"
	"epic/internal/report/table"
	"epic/internal/run"
)

type fitFlags struct {
	request run.FitRequest
	json    bool
	outputs []string
}

func fitCommand(a *app) *cobra.Command {
	var f fitFlags
	cmd := &cobra.Command{
		Use:   "fit MODEL… DATA",
		Short: "Estimate parameters and initial values from data",
		Long: `Fit a model to the columns of a CSV, TSV or xlsx file by maximum likelihood, from
many starts. Print estimates, standard errors, 95% intervals, R0 and AIC, and warn
of what the data cannot tell.

A column measures any expression: I, Vi + Vni, a rate such as dR/dt, or over each
reporting interval count(beta*S*I) or increase(D). Without --observe, the columns
that are named like compartments are fitted.`,
		Example: `  epic fit examples/sir.epi examples/influenza.csv --estimate r,a --observe in_bed=I
  epic fit seir.epi weekly.xlsx --estimate 'beta,rho,I(0)' --observe 'cases=rho*count(sigma*E)' \
      --errors negbin --profile -o fit.svg -o fitted.epi`,
		Args:              needFiles(2, "a model file and a data file"),
		ValidArgsFunction: completeFiles("epi", "xml", "sbml", "csv", "tsv", "txt", "xlsx"),
		RunE:              func(cmd *cobra.Command, paths []string) error { return f.run(cmd.Context(), a, paths) },
	}
	flags, r := cmd.Flags(), &f.request
	flags.SortFlags = false
	flags.StringArrayVar(&r.Estimate, "estimate", nil,
		"the parameters and initial values to estimate, as `NAME,…` or 'I(0)'")
	flags.StringArrayVar(&r.Observe, "observe", nil, "what a column measures, as `COLUMN=EXPR`; repeatable")
	flags.StringVar(&r.Errors, "errors", "normal", "the `KIND` of error: "+strings.Join(run.ErrorNames(), ", "))
	flags.BoolVar(&r.Profile, "profile", false, "find the intervals by profile likelihood")
	flags.BoolVar(&f.json, "json", false, "print JSON")
	flags.StringArrayVarP(&f.outputs, "output", "o", nil,
		"also write `FILE`: a figure (.svg, .png, .pdf), the fitted model (.epi) "+
			"or fitted values (.csv, .tsv); repeatable")
	flags.StringVar(&r.Starts, "starts", "", "search from `N` starts (default: until the best fit is found repeatedly)")
	flags.StringVar(&r.Seed, "seed", "", "scatter the starts from the seed `N` (default 0)")
	flags.StringVar(&r.MaxSteps, "max-steps", "",
		"pass over values at which a run takes more than `N` steps (default: by the first guess)")
	flags.StringVar(&r.Data.Time, "time", "", "the `COLUMN` of times or dates (default: found by its name or contents)")
	flags.StringVar(&r.Data.Start, "start", "", "the `DATE` at which t is 0 (default: the earliest)")
	flags.StringVar(&r.Data.Interval, "interval", "",
		"the `LENGTH` of a reporting interval, or 'rows' (default: the even spacing of the rows)")
	flags.StringVar(&r.Data.Dates, "dates", "", "the `ORDER` in a date such as 03/04/2020: dmy, mdy or ymd")
	flags.StringVar(&r.Data.Decimal, "decimal", "", "the decimal `SIGN` in a number such as 1,234: point or comma")
	flags.StringVar(&r.Data.Sheet, "sheet", "", "the `NAME` of a workbook's sheet")
	flags.StringVar(&r.Data.Encoding, "encoding", "", "the code `PAGE` of text that is not Unicode (default cp1252)")
	completeChoices(cmd, "errors", run.ErrorNames()...)
	completeChoices(cmd, "dates", "dmy", "mdy", "ymd")
	completeChoices(cmd, "decimal", "point", "comma")
	return cmd
}

func (f *fitFlags) run(ctx context.Context, a *app, paths []string) error {
	last := len(paths) - 1
	f.request.Input = a.input(paths[:last])
	f.request.Data.Path = paths[last]
	a.inputs = append(a.inputs, paths[last])
	writers, err := f.writers(a)
	if err != nil {
		return err
	}
	fitted, err := run.Fit(ctx, disk{}, f.request)
	a.bar.wipe()
	if err != nil {
		return err
	}
	if err := a.writePlain(ctx, stdoutPath, fitted, f.json); err != nil {
		return err
	}
	for i, writer := range writers {
		if err := a.write(ctx, f.outputs[i], func(w io.Writer) error { return writer(fitted, w) }); err != nil {
			return err
		}
	}
	if !fitted.Converged() {
		return &exitError{code: exitUnfinished}
	}
	return nil
}

// A fitWriter writes one file of -o.
type fitWriter func(*run.Fitted, io.Writer) error

// writers returns a writer for each -o. It finds fault with them before the time for a fit is spent.
func (f *fitFlags) writers(a *app) ([]fitWriter, error) {
	var writers []fitWriter
	for _, path := range f.outputs {
		writer, err := fitWriterFor(path)
		if err != nil {
			return nil, err
		}
		writers = append(writers, writer)
	}
	return writers, checkOutputs(append([]string{stdoutPath}, f.outputs...), a.inputs)
}

func fitWriterFor(path string) (fitWriter, error) {
	if extensionOf(path) == ".epi" {
		return (*run.Fitted).WriteModel, nil
	}
	if format, err := figure.FormatOf(path); err == nil {
		return func(f *run.Fitted, w io.Writer) error { return f.Drawing().Write(w, format) }, nil
	}
	if format, err := table.FormatOf(path); err == nil && extensionOf(path) != "" {
		return func(f *run.Fitted, w io.Writer) error { return f.WriteTable(w, format) }, nil
	}
	return nil, fmt.Errorf("cannot write %q: its name must end in .svg, .png or .pdf for a figure, "+
		".epi for the fitted model, or .csv or .tsv for fitted values", path)
}
