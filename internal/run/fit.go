package run

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"strings"

	"epic/ast"
	"epic/internal/analysis/fit"
	"epic/internal/data"
	"epic/internal/dsl"
	"epic/internal/report/fitreport"
	"epic/internal/report/table"
)

// A FitRequest asks for the values at which a model is likeliest to have given some data.
type FitRequest struct {
	Input    Input
	Data     DataFile
	Estimate []string // lists of the parameters and initial values to estimate
	Observe  []string // what each column measures, as COLUMN=EXPR
	Errors   string   // one of ErrorNames
	Profile  bool     // whether to find the intervals by profile likelihood
	Starts   string   // how many descents to make
	Seed     string   // from which the starts are scattered
	MaxSteps string   // of one run
}

// A DataFile is a table of observations, with what the user says about its reading. All but Path may be "".
type DataFile struct {
	Path     string
	Time     string // the column of times or dates
	Start    string // the date at which t is 0
	Interval string // the length of a reporting interval, or "rows" for the time since the last row
	Dates    string // the order in a date such as 03/04/2020: dmy, mdy or ymd
	Decimal  string // the decimal sign: point or comma
	Sheet    string // of a workbook
	Encoding string // the code page of text that is not Unicode
}

// ErrorNames returns the values that [FitRequest.Errors] may have. The first is the default.
func ErrorNames() []string { return fit.ErrorNames }

// These bounds are far beyond what a fit can use, and keep each number within an int of 32 bits.
const (
	maxFitStarts = 100_000
	maxFitSeed   = 1_000_000_000
	maxFitSteps  = 1_000_000_000
)

// Fitted is the result of [Fit].
type Fitted struct {
	Report  fitreport.Report
	program *dsl.Program
}

// Converged reports whether the search came to an end. If not, the result is the best that it reached.
func (f *Fitted) Converged() bool { return f.Report.Converged }

// WriteText writes the estimates for a person.
func (f *Fitted) WriteText(w io.Writer) error { return f.Report.WriteText(w) }

// WriteJSON writes the estimates for a program.
func (f *Fitted) WriteJSON(w io.Writer) error { return f.Report.WriteJSON(w) }

// WriteTable writes each observation with its fitted value.
func (f *Fitted) WriteTable(w io.Writer, format table.Format) error {
	return f.Report.Table(table.NewWriter(w, format))
}

// WriteModel writes the model's files as one, with the estimates in place of the first guesses.
func (f *Fitted) WriteModel(w io.Writer) error {
	text, err := f.program.Revise(f.Report.Settings()...)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(w, "%s\n%s", text, f.Report.Comment())
	return err
}

// Drawing returns the figure of the data, the fit and the residuals.
func (f *Fitted) Drawing() Drawing { return Drawing{f.Report.Figure()} }

// Fit estimates parameters and initial values by maximum likelihood.
func Fit(ctx context.Context, fsys fs.FS, request FitRequest) (*Fitted, error) {
	if strings.EqualFold(filepath.Ext(request.Data.Path), ".epi") {
		return nil, fmt.Errorf("%s is a model, but the last file must be the data", request.Data.Path)
	}
	return withModel(fsys, request.Input, func(m *model) (*Fitted, error) { return request.run(ctx, fsys, m) })
}

func (r FitRequest) run(ctx context.Context, fsys fs.FS, m *model) (*Fitted, error) {
	options, err := r.options(m)
	if err != nil {
		return nil, err
	}
	problem := fit.Problem{Model: m.program.Model}
	if problem.Estimate, err = r.unknowns(m); err != nil {
		return nil, err
	}
	if r.Errors != "" {
		if problem.Errors, err = fit.ParseErrors(r.Errors); err != nil {
			return nil, err
		}
	}
	report := fitreport.Report{ModelFile: strings.Join(r.Input.Paths, ", "), DataFile: r.Data.Path}
	if report.Data, err = r.readData(fsys, m, problem.Errors); err != nil {
		return nil, err
	}
	problem.Series = report.Data.Series
	if report.Result, err = fit.Run(ctx, problem, options); err != nil {
		return nil, err
	}
	for _, text := range report.AllWarnings() {
		m.warn(m.warning(ast.Pos{}, "%s", text))
	}
	return &Fitted{Report: report, program: m.program}, nil
}

func (r FitRequest) options(m *model) (fit.Options, error) {
	starts, badStarts := m.whole("--starts", r.Starts, 1, maxFitStarts)
	seed, badSeed := m.whole("--seed", r.Seed, 0, maxFitSeed)
	steps, badSteps := m.whole("--max-steps", r.MaxSteps, 1, maxFitSteps)
	options := fit.Options{
		Starts:   int(starts),
		Seed:     uint64(seed),
		MaxSteps: int(steps),
		Profile:  r.Profile,
		Progress: m.listener.Progress,
	}
	return options, errors.Join(badStarts, badSeed, badSteps)
}

// unknowns returns the names to estimate, such as beta and I(0).
func (r FitRequest) unknowns(m *model) ([]string, error) {
	columns, err := m.program.Adjustables("--estimate", r.Estimate...)
	var names []string
	for _, column := range columns {
		names = append(names, column.Expr.String())
	}
	return names, err
}

// readData reads the table, and picks from it the series that are to be fitted.
func (r FitRequest) readData(fsys fs.FS, m *model, kind fit.Errors) (*fit.Data, error) {
	file := r.Data
	selection := fit.Selection{Time: file.Time, Start: file.Start, SinceLastRow: file.Interval == "rows", Errors: kind}
	for _, text := range r.Observe {
		observations, err := m.readObservations(text)
		if err != nil {
			return nil, err
		}
		selection.Observations = append(selection.Observations, observations...)
	}
	var err error
	if !selection.SinceLastRow {
		if selection.Interval, err = m.positive("--interval", file.Interval); err != nil {
			return nil, err
		}
	}
	options := data.Options{Wanted: selection.Wanted(m.program.Model), Sheet: file.Sheet, Encoding: file.Encoding}
	if options.Decimal, err = data.ParseDecimal(file.Decimal); err != nil {
		return nil, err
	}
	if options.Dates, err = data.ParseDateOrder(file.Dates); err != nil {
		return nil, err
	}
	rows, err := data.ReadFS(fsys, file.Path, options)
	if err != nil {
		return nil, err
	}
	return fit.Select(rows, m.program.Model, selection)
}

// readObservations reads one --observe, which is COLUMN=EXPR or else a list of names.
func (m *model) readObservations(text string) ([]fit.Observation, error) {
	column, formula, namesColumn := strings.Cut(text, "=")
	if !namesColumn {
		return m.readSelfNamedObservations(text)
	}
	exprs, err := m.program.Observations("--observe", formula)
	// A text such as a=I,b=R does not parse, and its error alone would not say what to do.
	seemsTwoColumns := err != nil && strings.Contains(formula, ",") && strings.Contains(formula, "=")
	if seemsTwoColumns || len(exprs) > 1 {
		return nil, errors.Join(errors.New("give each column an --observe of its own, with one expression"), err)
	}
	var observations []fit.Observation
	for _, e := range exprs {
		observations = append(observations, fit.Observation{Column: column, Expr: e.Expr})
	}
	return observations, err
}

// readSelfNamedObservations reads a list of expressions, each of which is also the heading of its column.
func (m *model) readSelfNamedObservations(text string) ([]fit.Observation, error) {
	exprs, err := m.program.Observations("--observe", text)
	if err != nil {
		return nil, fmt.Errorf(
			"--observe %s does not say what the column measures; write COLUMN=EXPR, as in cases=I", text)
	}
	var observations []fit.Observation
	for _, e := range exprs {
		observations = append(observations, fit.Observation{Column: e.Heading, Expr: e.Expr})
	}
	return observations, nil
}
