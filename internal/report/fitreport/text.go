package fitreport

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"epic/internal/analysis/fit"
	"epic/internal/phrase"
)

// A Report is a fit, and where its model and data came from.
type Report struct {
	*fit.Result
	Data                *fit.Data
	ModelFile, DataFile string
}

// AllWarnings returns the warnings about the data and then those about the fit.
func (r Report) AllWarnings() []string {
	var all []string
	for _, w := range slices.Concat(r.Data.Warnings, r.Warnings) {
		all = append(all, phrase.Printable(w))
	}
	return all
}

// origin returns the moment t = 0, or "" if the times are numbers.
func (r Report) origin() string {
	if r.Data.Origin == nil {
		return ""
	}
	return strings.TrimSuffix(r.Data.Origin.Format(time.DateTime), " 00:00:00")
}

// heading says what was fitted to what.
func (r Report) heading() []string {
	errors := [...]string{"normal", "lognormal", "Poisson", "negative-binomial"}[r.Errors]
	lines := []string{
		fmt.Sprintf("%s fitted to %s: %d observations, %s errors", r.ModelFile, r.DataFile, r.Observations, errors),
	}
	for _, s := range r.Series {
		lines = append(lines, fmt.Sprintf("  %s = %s", s.Name, s.Expr))
	}
	if origin := r.origin(); origin != "" {
		lines = append(lines, fmt.Sprintf("  t counts days, and t = 0 is %s", origin))
	} else {
		lines = append(lines, "  t is the column "+r.Data.TimeColumn)
	}
	for i, line := range lines {
		lines[i] = phrase.Printable(line)
	}
	return lines
}

// WriteText writes the report for a person.
func (r Report) WriteText(w io.Writer) error {
	var text strings.Builder
	fmt.Fprintf(&text, "%s\n\n", strings.Join(r.heading(), "\n"))
	if !r.Converged {
		text.WriteString("The fit did not converge. These are the best values that were found.\n\n")
	}
	r.writeEstimates(&text)
	r.writeMeasures(&text)
	r.writeCorrelations(&text)
	for line := range strings.Lines(text.String()) {
		if _, err := fmt.Fprintln(w, strings.TrimRight(line, " \n")); err != nil {
			return err
		}
	}
	return nil
}

func (r Report) writeEstimates(w io.Writer) {
	table := tabwriter.NewWriter(w, 0, 0, 3, ' ', 0)
	kind := "interval"
	if r.Profiled {
		kind = "profile interval"
	}
	fmt.Fprintf(table, "\testimate\tstd. error\t%g%% %s\t\n", 100*fit.Level, kind)
	rows := slices.Concat(r.Estimates, r.Combinations)
	if r.R0 != nil {
		rows = append(rows, *r.R0)
	}
	for _, e := range rows {
		digits := digitsOf(e)
		value, interval, remark := number(e.Value, digits), "-", ""
		if !math.IsNaN(e.Interval.Lo) {
			interval = number(e.Interval.Lo, digits-1) + " to " + number(e.Interval.Hi, digits-1)
		}
		switch {
		case !r.Converged: // The heading has said so for all rows.
		case e.Status == fit.Undetermined:
			value, remark = "("+number(e.Value, 3)+")", "not determined"
		case e.Status == fit.OnBound:
			value, remark = number(e.Value, 3), "on its bound"
		case e.Status == fit.Weak:
			remark = "poorly determined"
		}
		fmt.Fprintf(table, "  %s\t%s\t%s\t%s\t%s\n", e.Name, value, number(e.StdErr, 3), interval, remark)
	}
	table.Flush()
}

// digitsOf returns how many digits of an estimate to show: enough to tell the ends of a narrow interval apart.
func digitsOf(e fit.Estimate) int {
	const fewest, most, ofError = 5, 10, 3
	if !(e.StdErr > 0) || e.Value == 0 {
		return fewest
	}
	certain := int(math.Log10(math.Abs(e.Value) / e.StdErr))
	return min(max(certain+ofError, fewest), most)
}

// writeMeasures says how close the fit is, and how the search went.
func (r Report) writeMeasures(w io.Writer) {
	fmt.Fprintln(w)
	sse, sigma := number(r.SSE, 6), number(r.Sigma, 4)
	switch r.Errors {
	case fit.Normal:
		fmt.Fprintf(w, "Sum of squares %s; standard deviation of the errors %s\n", sse, sigma)
	case fit.Lognormal:
		fmt.Fprintf(w, "Sum of squares %s and standard deviation %s, of natural logarithms\n", sse, sigma)
	case fit.NegativeBinomial:
		fmt.Fprintf(w, "Dispersion k = %s; the variance is mean + mean^2/k\n", number(r.Dispersion, 4))
	}
	if !math.IsInf(r.AIC, 0) { // The likelihood of an exact fit is infinite.
		fmt.Fprintf(w, "Log-likelihood %.2f; AIC %.2f\n", r.LogLikelihood, r.AIC)
	}
	if r.Starts > 1 {
		fmt.Fprintf(w, "Of %d starts, %d ended at this fit\n", r.Starts, r.Agreeing)
	}
	if r.Differences != "" {
		fmt.Fprintf(w, "Gradients are from finite differences, since %s\n", r.Differences)
	}
}

// writeCorrelations lists the first few pairs of estimates that are strongly correlated.
func (r Report) writeCorrelations(w io.Writer) {
	const strong, most = 0.9, 10
	var pairs []string
	for i, row := range r.Correlation {
		for j, c := range row {
			if j > i && math.Abs(c) >= strong && len(pairs) < most {
				pairs = append(pairs, fmt.Sprintf("%s and %s %.3f", r.Estimates[i].Name, r.Estimates[j].Name, c))
			}
		}
	}
	if pairs != nil {
		fmt.Fprintf(w, "Strong correlations: %s\n", strings.Join(pairs, "; "))
	}
}

// number writes x to so many digits, or a dash if it is unknown.
func number(x float64, digits int) string {
	switch {
	case math.IsNaN(x):
		return "-"
	case math.IsInf(x, 1):
		return "infinity"
	case math.IsInf(x, -1):
		return "-infinity"
	}
	return strconv.FormatFloat(x, 'g', digits, 64)
}

// Settings returns the estimates as the texts of --set, with digits that round-trip.
func (r Report) Settings() (settings []string) {
	for _, e := range r.Estimates {
		settings = append(settings, e.Name+" = "+strconv.FormatFloat(e.Value, 'g', -1, 64))
	}
	return settings
}

// Comment returns the lines that close a fitted model, so that its values keep their source and their doubts.
func (r Report) Comment() string {
	var report, comment strings.Builder
	fmt.Fprintln(&report, strings.Join(r.heading(), "\n"))
	r.writeEstimates(&report)
	for _, w := range r.AllWarnings() {
		fmt.Fprintln(&report, "warning:", w)
	}
	for line := range strings.Lines(report.String()) {
		fmt.Fprintln(&comment, "#", strings.TrimRight(line, " \n"))
	}
	return comment.String()
}
