package fit

// This file takes the series to fit from a table: it matches columns to expressions, refuses values that the model or
// the kind of error cannot explain, and finds the reporting interval of each count.

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"epic/ast"
	"epic/internal/data"
	"epic/internal/numeric/integrate"
)

// An Observation says which expression a column of the data measures.
type Observation struct {
	Column string
	Expr   *ast.Expr
}

// A Selection says what to take from a table.
type Selection struct {
	// Observations, if empty, are the columns that are named like compartments.
	Observations []Observation
	// Time names the time column, and Start the date at which t is 0. Either may be "".
	Time, Start string
	// Interval is the length of a reporting interval. If zero it is the spacing of the rows, which must be even.
	Interval float64
	// SinceLastRow makes each reporting interval start at the time before it, however the rows are spaced.
	SinceLastRow bool
	Errors       Errors
}

// Data are the series that a table holds.
type Data struct {
	Series     []Series // each in order of time
	TimeColumn string
	Origin     *time.Time // the moment t = 0, if the times are dates
	Warnings   []string
}

// Wanted returns the names that the columns of a selection may have.
func (s Selection) Wanted(m *ast.Model) (names []string) {
	for _, o := range s.Observations {
		names = append(names, o.Column)
	}
	if names == nil {
		for _, c := range m.Compartments {
			names = append(names, c.Name)
		}
	}
	if s.Time != "" {
		names = append(names, s.Time)
	}
	return names
}

// Select takes the observed series of a model from a table.
func Select(table *data.Table, m *ast.Model, s Selection) (*Data, error) {
	columns, exprs, err := s.columns(table, m)
	if err != nil {
		return nil, err
	}
	clock, err := table.Clock(s.Time, s.Start, columns)
	if err != nil {
		return nil, err
	}
	if slices.Contains(columns, clock.Column) {
		return nil, fmt.Errorf("the column %q cannot be both the time and an observation", table.Names[clock.Column])
	}
	r := seriesReader{
		selection: s, table: table, clock: clock, discrete: m.Discrete,
		data: &Data{TimeColumn: table.Names[clock.Column], Origin: clock.Origin, Warnings: clock.Warnings},
	}
	for k, column := range columns {
		if err := r.addSeries(column, exprs[k]); err != nil {
			return nil, err
		}
	}
	if len(s.Observations) > 0 {
		for _, c := range m.Compartments {
			i := slices.Index(table.Names, c.Name)
			if i >= 0 && i != clock.Column && !slices.Contains(columns, i) {
				r.warn("the column %s is not used; add --observe %s to fit it too", c.Name, c.Name)
			}
		}
	}
	return r.data, nil
}

// columns returns the columns to fit, and what each measures.
func (s Selection) columns(table *data.Table, m *ast.Model) (columns []int, exprs []*ast.Expr, err error) {
	if len(s.Observations) == 0 {
		return s.compartmentColumns(table, m)
	}
	for _, o := range s.Observations {
		column, err := table.Column(o.Column)
		if err != nil {
			return nil, nil, err
		}
		if slices.Contains(columns, column) {
			return nil, nil, fmt.Errorf("--observe names the column %s twice", o.Column)
		}
		columns = append(columns, column)
		exprs = append(exprs, o.Expr)
	}
	return columns, exprs, nil
}

// compartmentColumns returns the columns that are named like compartments, in any letter case.
func (s Selection) compartmentColumns(table *data.Table, m *ast.Model) (columns []int, exprs []*ast.Expr, err error) {
	for _, c := range m.Compartments {
		found := table.Matches(c.Name)
		isTime := s.Time != "" && slices.Equal(found, table.Matches(s.Time))
		if found == nil || isTime {
			continue
		}
		// An exact spelling wins: a column t is the time and not T, and a column s belongs to s, if there is one.
		if name := table.Names[found[0]]; name != c.Name && (name == "t" || m.CompartmentIndex(name) >= 0) {
			continue
		}
		column, err := table.Column(c.Name)
		if err != nil {
			return nil, nil, err
		}
		if i := slices.Index(columns, column); i >= 0 {
			return nil, nil, fmt.Errorf("the column %q could be %s or %s; say which with --observe",
				table.Names[column], exprs[i], c.Name)
		}
		columns = append(columns, column)
		exprs = append(exprs, ast.Name(c.Name))
	}
	if columns == nil {
		const problem = "no column is named like a compartment; say what one measures with --observe COLUMN=EXPR; "
		return nil, nil, &data.Error{File: table.File, Problem: problem + table.Contents()}
	}
	return columns, exprs, nil
}

const (
	// largestDatum leaves room to square and add up the data without overflow.
	largestDatum = 1e100
	// spacingTolerance is the share of a reporting interval by which rounded times may be off.
	spacingTolerance = 1e-6
)

// A seriesReader adds the columns of a table to the data, one by one.
type seriesReader struct {
	selection Selection
	table     *data.Table
	clock     data.Clock
	discrete  bool
	data      *Data
}

func (r *seriesReader) warn(format string, args ...any) {
	r.data.Warnings = append(r.data.Warnings, fmt.Sprintf(format, args...))
}

// addSeries adds the cells of a column that are not blank, as measurements of e.
func (r *seriesReader) addSeries(column int, e *ast.Expr) error {
	values, err := r.table.Numbers(column)
	if err != nil {
		return err
	}
	var rows []int
	for row, y := range values {
		if math.IsNaN(y) {
			continue
		}
		if err := r.check(row, column, y); err != nil {
			return err
		}
		rows = append(rows, row)
	}
	// The order of the rows must not show in the last digits of the result.
	times := r.clock.Times
	slices.SortFunc(rows, func(a, b int) int {
		return cmp.Or(cmp.Compare(times[a], times[b]), cmp.Compare(values[a], values[b]))
	})
	s := Series{Name: r.table.Names[column], Expr: e}
	for _, row := range rows {
		s.Times = append(s.Times, times[row])
		s.Values = append(s.Values, values[row])
	}
	if needsIntervals(e) && rows != nil {
		if err := r.addIntervals(&s); err != nil {
			return err
		}
	}
	if len(s.Times) == 0 {
		return &data.Error{File: r.table.File, Problem: fmt.Sprintf("the column %q holds no value to fit", s.Name)}
	}
	hasFractions := slices.ContainsFunc(s.Values, func(y float64) bool { return y != math.Floor(y) })
	if errors := r.selection.Errors; hasFractions && !errors.LeastSquares() {
		r.warn("%s errors are for counts, but %s holds fractions; the intervals hold only if its unit is one case",
			errors, s.Name)
	}
	r.data.Series = append(r.data.Series, s)
	return nil
}

// check refuses a datum that no fit could explain.
func (r *seriesReader) check(row, column int, y float64) error {
	errors := r.selection.Errors
	switch t := r.clock.Times[row]; {
	case math.IsNaN(t):
		return r.table.Errorf(row, r.clock.Column, "this row has a value but no time")
	case t < 0 && r.clock.Origin != nil:
		return r.table.Errorf(row, r.clock.Column, "this date is before that of --start, at which the model starts")
	case t < 0:
		return r.table.Errorf(row, r.clock.Column, "the time %g is before t = 0, at which the model starts", t)
	case r.discrete && t != math.Floor(t):
		return r.table.Errorf(row, r.clock.Column, "a model in discrete time has no value at t = %g", t)
	case math.Abs(y) > largestDatum:
		return r.table.Errorf(row, column, "%g is larger than the limit of 1e100", y)
	case errors == Lognormal && y <= 0:
		return r.table.Errorf(row, column,
			"%g has no logarithm; leave the cell blank, or use --errors negbin for counts with zeros", y)
	case !errors.LeastSquares() && y < 0:
		return r.table.Errorf(row, column, "%g is negative, and %s errors are for counts", y, errors)
	}
	return nil
}

// addIntervals finds where each reporting interval starts, and leaves out the counts whose interval starts before
// the model does.
func (r *seriesReader) addIntervals(s *Series) error {
	times := slices.DeleteFunc(slices.Clone(r.clock.Times), math.IsNaN)
	slices.Sort(times)
	times = slices.Compact(times)
	length, err := r.intervalLength(s.Name, times)
	if err != nil {
		return err
	}
	if r.discrete && length != math.Floor(length) {
		return fmt.Errorf("in discrete time a reporting interval is a whole number of steps, unlike %g", length)
	}
	early := 0
	for _, end := range s.Times {
		start := end - length
		if r.selection.SinceLastRow {
			start = 0
			if row, _ := slices.BinarySearch(times, end); row > 0 {
				start = times[row-1]
			}
		}
		if start < -spacingTolerance*length || end == 0 {
			early++
		}
		s.Since = append(s.Since, max(start, 0))
	}
	if early > 0 {
		advice := ""
		if r.clock.Origin != nil {
			advice = "; name an earlier day with --start to keep it"
		}
		r.warn("%s is left out up to %s, since its reporting interval starts before the model does%s",
			s.Name, integrate.When(s.Times[early-1]), advice)
	}
	s.Times, s.Values, s.Since = s.Times[early:], s.Values[early:], s.Since[early:]
	return nil
}

// intervalLength returns the user's length of a reporting interval, or else the spacing of the table's times. That
// must be even: across a wider gap a report may be missing or may cover a longer time, and only the user knows which.
func (r *seriesReader) intervalLength(series string, times []float64) (float64, error) {
	if r.selection.Interval != 0 || r.selection.SinceLastRow {
		return r.selection.Interval, nil
	}
	if len(times) < 2 {
		return 0, fmt.Errorf("one time does not show how long the reporting interval of %s is; give it with --interval",
			series)
	}
	length := times[1] - times[0]
	for i := 2; i < len(times); i++ {
		if gap := times[i] - times[i-1]; math.Abs(gap-length) > spacingTolerance*length {
			return 0, fmt.Errorf("%s is counted in reporting intervals, but the rows are %.6g apart at first and "+
				"%.6g apart before %s; give the length with --interval, or write --interval rows if each count "+
				"covers the time since the row before", series, length, gap, integrate.When(times[i]))
		}
	}
	return length, nil
}
