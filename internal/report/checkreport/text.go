// Package checkreport writes the verdicts on a derivation, and the blank form for one.
package checkreport

import (
	"fmt"
	"io"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"epic/ast"
	"epic/internal/analysis/check"
	"epic/internal/analysis/check/tutor"
	"epic/internal/dsl/derivation"
	"epic/internal/phrase"
	"epic/internal/report/document"
	"epic/internal/symbolic/decide"
)

// A Report is the verdicts on the claims about one model.
type Report struct {
	*derivation.Derivation
	Judgements []check.Judgement
	// Borrowed are the names that the claims take from the model's analysis. A root has no formula.
	Borrowed  []ast.Definition
	Malformed int // statements that could not be read
}

// Count returns the number of claims with a verdict.
func (r Report) Count(verdict check.Verdict) int {
	return len(slices.DeleteFunc(slices.Clone(r.Judgements), func(j check.Judgement) bool { return j.Verdict != verdict }))
}

var verdicts = []check.Verdict{check.Proved, check.SameThreshold, check.Refuted, check.Open}

// Summary returns a line such as "3 claims: 2 proved, 1 refuted".
func (r Report) Summary() string {
	var counts []string
	for _, verdict := range verdicts {
		if n := r.Count(verdict); n > 0 {
			counts = append(counts, fmt.Sprintf("%d %s", n, verdict))
		}
	}
	summary := phrase.Count(len(r.Judgements), "claim")
	if len(counts) > 0 {
		summary += ": " + strings.Join(counts, ", ")
	}
	if r.Malformed > 0 {
		summary += "; " + phrase.Count(r.Malformed, "error")
	}
	return summary
}

const (
	labelWidth = 8
	maxValues  = 60 // of a counterexample
)

// WriteText writes a line for each claim with what there is to say under it, and then the summary.
func (r Report) WriteText(w io.Writer) error {
	var b strings.Builder
	if r.Borrowed != nil {
		b.WriteString(borrowedCaption + "\n" + r.borrowedRows().Text("  ", 0) + "\n")
	}
	numbers, words := 0, 0
	for _, j := range r.Judgements {
		numbers, words = max(numbers, len(strconv.Itoa(j.Claim.Pos.Line))), max(words, len(j.Verdict))
	}
	file, spaced := "", true
	for _, j := range r.Judgements {
		rows := r.rows(j)
		if !spaced && (len(rows) > 0 || j.Claim.Pos.File != file) {
			b.WriteString("\n")
		}
		if j.Claim.Pos.File != file && j.Claim.Pos.File != "-e" {
			b.WriteString(j.Claim.Pos.File + "\n")
		}
		file = j.Claim.Pos.File
		lead := fmt.Sprintf("%*d  %-*s  ", numbers+2, j.Claim.Pos.Line, words, j.Verdict)
		if file == "-e" {
			lead = fmt.Sprintf("%-*s  ", words, j.Verdict)
		}
		b.WriteString(document.Wrap(lead, strings.Join(strings.Fields(strings.TrimPrefix(j.Claim.Text, "claim ")), " ")))
		indent := strings.Repeat(" ", len(lead))
		b.WriteString(rows.Text(indent, labelWidth))
		if settings := r.settings(j); settings != "" { // on one line, so that it can be pasted
			fmt.Fprintf(&b, "%s%-*s  %s\n", indent, labelWidth, "try", settings)
		}
		if spaced = len(rows) > 0; spaced {
			b.WriteString("\n")
		}
	}
	if !spaced {
		b.WriteString("\n")
	}
	_, err := io.WriteString(w, b.String()+r.Summary()+"\n")
	return err
}

const borrowedCaption = "These names are taken as epic analyze prints them:"

func (r Report) borrowedRows() document.Rows {
	var lines []document.Line
	for _, d := range r.Borrowed {
		if d.Expr == nil {
			lines = append(lines, document.Math(ast.Name(d.Name)).Text(" is any real number"))
		} else {
			lines = append(lines, document.Equation(d.Name, d.Expr))
		}
	}
	return document.Rows{{Lines: lines}}
}

func (r Report) rows(j check.Judgement) document.Rows {
	var rows, after document.Rows
	for _, remark := range j.Remarks {
		row := document.Row{Label: remark.Label, Lines: []document.Line{line(remark)}}
		if remark.Label == tutor.There && len(j.Counterexample) == 0 {
			row.Label = "here"
		}
		if remark.Label == tutor.There || remark.Label == "boundary" || remark.Label == "note" {
			after = append(after, row)
		} else {
			rows = append(rows, row)
		}
	}
	add := func(label string, l document.Line) {
		rows = append(rows, document.Row{Label: label, Lines: []document.Line{l}})
	}
	switch {
	case j.Vacuous:
		add("vacuous", document.Text("%s", vacuous(j)))
	case j.Verdict == check.Open:
		add("why", document.Text("%s", reason(j)))
	case len(j.Counterexample) > 0:
		var values []document.Line
		for _, a := range j.Counterexample[:min(len(j.Counterexample), maxValues)] {
			values = append(values, assignment(a))
		}
		if more := len(j.Counterexample) - maxValues; more > 0 {
			values = append(values, document.Text("and %d more, which --json gives", more))
		}
		add("fails at", document.Join(values, ", "))
	}
	return append(rows, after...)
}

func vacuous(j check.Judgement) string {
	text := "no values meet this context, so anything would be proved in it"
	if j.Claim.WithValues && j.Claim.Given != nil {
		text += "; to change a value, use --set"
	}
	return text
}

func reason(j check.Judgement) string {
	if j.Reason != nil {
		return j.Reason.Error()
	}
	return fmt.Sprintf("no proof, and no counterexample in %d tries", j.Tries)
}

func line(remark tutor.Remark) document.Line {
	var l document.Line
	for i, text := range strings.SplitN(remark.Text, "%s", len(remark.Formulas)+1) {
		if i > 0 {
			l = l.Math(remark.Formulas[i-1])
		}
		l = l.Text("%s", text)
	}
	return l
}

func assignment(a decide.Assignment) document.Line {
	if exact := tutor.Exact(a.Number); exact != nil {
		return document.Equation(a.Name, exact)
	}
	l := document.Math(tutor.Valued(ast.Name(a.Name), a.Number))
	if polynomial := polynomialOf(a); polynomial != nil && len(polynomial.String()) <= 60 {
		l = l.Text(" (a root of ").Math(polynomial).Text(")")
	}
	return l
}

func polynomialOf(a decide.Assignment) *ast.Expr {
	var sum *ast.Expr
	for power, k := range slices.Backward(a.Polynomial) {
		term := ast.Mul(ast.Number(new(big.Rat).Abs(k)), ast.Pow(ast.Name(a.Name), ast.Int(int64(power))))
		if k.Sign() < 0 {
			term = ast.Neg(term)
		}
		if sum == nil {
			sum = term
		} else {
			sum = ast.Add(sum, term)
		}
	}
	return sum
}

// value returns the exact form of a number, or else 20 digits of it.
func value(n decide.Number) string {
	if exact := tutor.Exact(n); exact != nil {
		return exact.String()
	}
	return tutor.Digits(n.Approximate, 20).String()
}

// settings returns the flags that give the parameters their values at the counterexample to a
// condition, so that another command can show what happens there.
func (r Report) settings(j check.Judgement) string {
	var flags []string
	for _, a := range j.Counterexample {
		if j.Replay && r.Model.ParameterIndex(a.Name) >= 0 {
			setting := a.Name + "=" + strings.ReplaceAll(value(a.Number), " ", "")
			if strings.ContainsAny(setting, "()[]*") {
				setting = "'" + setting + "'"
			}
			flags = append(flags, "--set "+setting)
		}
	}
	return strings.Join(flags, " ")
}
