package checkreport

import (
	"fmt"
	"strings"

	"epic/ast"
	"epic/internal/analysis/check"
	"epic/internal/dsl/derivation"
	"epic/internal/phrase"
	"epic/internal/report/document"
)

// A Report is the verdicts on the claims about one model.
type Report struct {
	Derivation *derivation.Derivation
	Judgements []check.Judgement
	// Borrowed are the names that the claims take from the model's analysis. A root has no formula.
	Borrowed []ast.Definition
	// Malformed counts the statements that could not be read.
	Malformed int
}

// Count returns the number of claims with a verdict.
func (r Report) Count(verdict check.Verdict) int {
	count := 0
	for _, j := range r.Judgements {
		if j.Verdict == verdict {
			count++
		}
	}
	return count
}

// verdicts are in the order in which a summary counts them.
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

// commandLine is the file of a claim that was given with -e.
const commandLine = "-e"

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
