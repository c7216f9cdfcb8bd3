package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"epic/ast"
	"epic/internal/analysis/fit"
	"epic/internal/data"
	"epic/internal/dsl"
	"epic/internal/report/figure"
	"epic/internal/report/fitreport"
	"epic/internal/report/table"
)

type fitFlags struct {
	estimate, observe, outputs               []string
	errors, interval, starts, seed, maxSteps string
	json, profile                            bool

	time, start, dates, decimal, sheet, encoding string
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
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringArrayVar(&f.estimate, "estimate", nil, "the parameters and initial values to estimate, as `NAME,…` or 'I(0)'")
	flags.StringArrayVar(&f.observe, "observe", nil, "what a column measures, as `COLUMN=EXPR`; repeatable")
	flags.StringVar(&f.errors, "errors", "normal", "the `KIND` of error: "+strings.Join(fit.ErrorNames, ", "))
	flags.BoolVar(&f.profile, "profile", false, "find the intervals by profile likelihood")
	flags.BoolVar(&f.json, "json", false, "print JSON")
	flags.StringArrayVarP(&f.outputs, "output", "o", nil, "also write `FILE`: a figure (.svg, .png, .pdf), the fitted model (.epi) or fitted values (.csv, .tsv); repeatable")
	flags.StringVar(&f.starts, "starts", "", "search from `N` starts (default: until the best fit is found repeatedly)")
	flags.StringVar(&f.seed, "seed", "", "scatter the starts from the seed `N` (default 0)")
	flags.StringVar(&f.maxSteps, "max-steps", "", "pass over values at which a run takes more than `N` steps (default: by the first guess)")
	flags.StringVar(&f.time, "time", "", "the `COLUMN` of times or dates (default: found by its name or contents)")
	flags.StringVar(&f.start, "start", "", "the `DATE` at which t is 0 (default: the earliest)")
	flags.StringVar(&f.interval, "interval", "", "the `LENGTH` of a reporting interval, or 'rows' (default: the even spacing of the rows)")
	flags.StringVar(&f.dates, "dates", "", "the `ORDER` in a date such as 03/04/2020: dmy, mdy or ymd")
	flags.StringVar(&f.decimal, "decimal", "", "the decimal `SIGN` in a number such as 1,234: point or comma")
	flags.StringVar(&f.sheet, "sheet", "", "the `NAME` of a workbook's sheet")
	flags.StringVar(&f.encoding, "encoding", "", "the code `PAGE` of text that is not Unicode (default cp1252)")
	for name, choices := range map[string][]string{"errors": fit.ErrorNames, "dates": {"dmy", "mdy", "ymd"}, "decimal": {"point", "comma"}} {
		_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
	}
	return cmd
}

func (f *fitFlags) run(ctx context.Context, a *app, paths []string) error {
	models, dataFile := paths[:len(paths)-1], paths[len(paths)-1]
	if extensionOf(dataFile) == ".epi" {
		return fmt.Errorf("%s is a model, but the last file must be the data", dataFile)
	}
	program, err := a.load(models)
	if err != nil {
		return err
	}
	a.inputs = append(a.inputs, dataFile)
	outputs, err := f.checkOutputs(a)
	if err != nil {
		return err
	}
	options, err := f.searchOptions(program)
	if err != nil {
		return err
	}
	report := fitreport.Report{ModelFile: strings.Join(models, ", "), DataFile: dataFile}
	problem := fit.Problem{Model: program.Model}
	if problem.Estimate, err = f.unknowns(program); err != nil {
		return err
	}
	if problem.Errors, err = fit.ParseErrors(f.errors); err != nil {
		return err
	}
	if report.Data, err = f.readData(program, dataFile, problem.Errors); err != nil {
		return err
	}
	problem.Series = report.Data.Series
	var wipe func()
	options.Progress, wipe = a.progress()
	report.Result, err = fit.Run(ctx, problem, options)
	if wipe(); err != nil {
		return err
	}
	return f.present(ctx, a, report, outputs)
}

func (f *fitFlags) present(ctx context.Context, a *app, report fitreport.Report, outputs []fitOutput) error {
	for _, warning := range report.AllWarnings() {
		a.warn(ast.Pos{}, "%s", warning)
	}
	show := report.WriteText
	if f.json {
		show = report.WriteJSON
	}
	if err := a.write(ctx, "", show); err != nil {
		return err
	}
	for i, output := range outputs {
		if err := a.write(ctx, f.outputs[i], func(w io.Writer) error { return output(w, report) }); err != nil {
			return err
		}
	}
	if !report.Converged {
		return &exitError{code: exitUnfinished}
	}
	return nil
}

// A fitOutput writes one file of -o.
type fitOutput func(io.Writer, fitreport.Report) error

// checkOutputs finds fault with -o before the time for a fit is spent.
func (f *fitFlags) checkOutputs(a *app) (outputs []fitOutput, err error) {
	for _, path := range f.outputs {
		picture, notPicture := figure.FormatOf(path)
		rows, notRows := table.FormatOf(path)
		switch extension := extensionOf(path); {
		case notPicture == nil:
			outputs = append(outputs, func(w io.Writer, r fitreport.Report) error { return figure.Write(w, r.Figure(), picture) })
		case extension == ".epi":
			outputs = append(outputs, func(w io.Writer, r fitreport.Report) error {
				text, err := a.program.Revise(r.Settings()...)
				fmt.Fprintf(w, "%s\n%s", text, r.Comment())
				return err
			})
		case notRows == nil && extension != "":
			outputs = append(outputs, func(w io.Writer, r fitreport.Report) error { return r.Table(table.NewWriter(w, rows)) })
		default:
			return nil, fmt.Errorf("cannot write %q: its name must end in .svg, .png or .pdf for a figure, .epi for the fitted model, or .csv or .tsv for fitted values", path)
		}
	}
	return outputs, checkOutputs(append([]string{"-"}, f.outputs...), a.inputs)
}

func (f *fitFlags) searchOptions(p *dsl.Program) (o fit.Options, err error) {
	whole := func(flag, text string, least, most int64) int {
		x, problem := wholeFlag(p, flag, text, least, most)
		err = errors.Join(err, problem)
		return int(x)
	}
	o = fit.Options{Profile: f.profile, Starts: whole("--starts", f.starts, 1, 100_000), Seed: uint64(whole("--seed", f.seed, 0, 1e9))}
	o.MaxSteps = whole("--max-steps", f.maxSteps, 1, 1e9)
	return o, err
}

func (f *fitFlags) unknowns(p *dsl.Program) (names []string, err error) {
	columns, err := p.Adjustables("--estimate", f.estimate...)
	for _, c := range columns {
		names = append(names, c.Expr.String())
	}
	return names, err
}

func (f *fitFlags) readData(p *dsl.Program, path string, kind fit.Errors) (*fit.Data, error) {
	s := fit.Selection{Time: f.time, Start: f.start, SinceLastRow: f.interval == "rows", Errors: kind}
	var err error
	if s.Observations, err = f.observations(p); err != nil {
		return nil, err
	}
	if !s.SinceLastRow {
		if s.Interval, err = positiveFlag(p, "--interval", f.interval); err != nil {
			return nil, err
		}
	}
	options := data.Options{Wanted: s.Wanted(p.Model), Sheet: f.sheet, Encoding: f.encoding}
	if options.Decimal, err = data.ParseDecimal(f.decimal); err != nil {
		return nil, err
	}
	if options.Dates, err = data.ParseDateOrder(f.dates); err != nil {
		return nil, err
	}
	rows, err := data.ReadFile(path, options)
	if err != nil {
		return nil, err
	}
	return fit.Select(rows, p.Model, s)
}

// observations reads each COLUMN=EXPR. A name alone is both.
func (f *fitFlags) observations(p *dsl.Program) (all []fit.Observation, err error) {
	for _, text := range f.observe {
		column, formula, named := strings.Cut(text, "=")
		if !named {
			formula = text
		}
		exprs, err := p.Observations("--observe", formula)
		switch {
		case err != nil && !named:
			return nil, fmt.Errorf("--observe %s does not say what the column measures; write COLUMN=EXPR, as in cases=I", text)
		case named && strings.Contains(formula, ",") && strings.Contains(formula, "=") && err != nil, named && len(exprs) > 1:
			return nil, errors.Join(errors.New("give each column an --observe of its own, with one expression"), err)
		case err != nil:
			return nil, err
		}
		for _, e := range exprs {
			if !named {
				column = e.Heading
			}
			all = append(all, fit.Observation{Column: column, Expr: e.Expr})
		}
	}
	return all, nil
}
