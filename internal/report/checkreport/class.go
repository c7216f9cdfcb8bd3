package checkreport

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"

	"epic/internal/analysis/check"
	"epic/internal/dsl/source"
	"epic/internal/report/table"
)

// A Paper is the verdicts on one of several files about the same model.
type Paper struct {
	File string
	Report
	// Problem says why the file, or some of its claims, could not be read.
	Problem error
	// ChangesModel says that the file adds a flow, a value or an assumption, so that its claims are
	// about another model.
	ChangesModel bool
}

// A Class is the papers in the order in which they were named.
type Class []Paper

// The columns of a class. A claim that is proved only because nothing meets its context is no
// success, and so is counted apart.
var (
	countColumns = []string{"claims", "proved", "vacuous", "same-threshold", "refuted", "open", "errors"}
	textColumns  = []string{"refuted-lines", "open-lines", "problem"}
)

func heading() []string { return slices.Concat([]string{"file"}, countColumns, textColumns) }

// counts returns the cells under countColumns.
func (p Paper) counts() []int {
	vacuous := 0
	for _, j := range p.Judgements {
		if j.Vacuous {
			vacuous++
		}
	}
	return []int{
		len(p.Judgements), p.Count(check.Proved) - vacuous, vacuous,
		p.Count(check.SameThreshold), p.Count(check.Refuted), p.Count(check.Open), p.errorCount(),
	}
}

func (p Paper) errorCount() int {
	var all source.Diagnostics
	switch {
	case p.Problem == nil:
		return 0
	case errors.As(p.Problem, &all):
		return len(all)
	}
	return 1
}

// lines returns where the claims with a verdict stand. One from elsewhere goes by its own place.
func (p Paper) lines(verdict check.Verdict) string {
	var lines []string
	for _, j := range p.Judgements {
		switch pos := j.Claim.Pos; {
		case j.Verdict != verdict:
		case pos.File == p.File:
			lines = append(lines, strconv.Itoa(pos.Line))
		default:
			lines = append(lines, pos.File+":"+strconv.Itoa(pos.Line))
		}
	}
	return strings.Join(lines, " ")
}

// firstProblem returns the first thing that is wrong with the file, on one line.
func (p Paper) firstProblem() string {
	var all source.Diagnostics
	switch {
	case p.Problem == nil && p.ChangesModel:
		return "this file changes the model: it adds a flow, a value or an assumption"
	case p.Problem == nil:
		return ""
	case errors.As(p.Problem, &all) && all[0].Pos.File == p.File && all[0].Pos.Line > 0:
		return fmt.Sprintf("line %d: %s", all[0].Pos.Line, all[0].Message)
	}
	first, _, _ := strings.Cut(p.Problem.Error(), "\n")
	return first
}

// texts returns the cells under textColumns.
func (p Paper) texts() []string {
	return []string{p.lines(check.Refuted), p.lines(check.Open), p.firstProblem()}
}

// WriteTable writes a row for each file, for a spreadsheet.
func (c Class) WriteTable(w io.Writer, format table.Format) error {
	t := table.NewWriter(w, format)
	err := t.Heading(heading()...)
	for _, p := range c {
		t.Text(p.File)
		for _, n := range p.counts() {
			t.Numbers(float64(n))
		}
		for _, text := range p.texts() {
			t.Text(text)
		}
		err = errors.Join(err, t.EndRow())
	}
	return err
}

// WriteText writes the same rows in aligned columns.
func (c Class) WriteText(w io.Writer) error {
	var aligned strings.Builder
	columns := tabwriter.NewWriter(&aligned, 0, 0, 2, ' ', 0)
	row := func(cells ...string) {
		for i, cell := range cells {
			cells[i] = printable(cell)
		}
		fmt.Fprintln(columns, strings.Join(cells, "\t"))
	}
	row(heading()...)
	for _, p := range c {
		cells := []string{p.File}
		for _, n := range p.counts() {
			cells = append(cells, strconv.Itoa(n))
		}
		row(append(cells, p.texts()...)...)
	}
	err := columns.Flush()
	for line := range strings.Lines(aligned.String()) {
		if _, failure := fmt.Fprintln(w, strings.TrimRight(line, " \n")); failure != nil {
			return failure
		}
	}
	return err
}

// printable keeps a file's name from breaking a row, or from steering the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return '?'
		}
		return r
	}, text)
}
