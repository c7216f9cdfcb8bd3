package checkreport

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/analysis/check"
	"epic/internal/analysis/check/tutor"
	"epic/internal/report/document"
	"epic/internal/symbolic/decide"
)

// This file makes the labelled rows that stand under a verdict in every format.

const (
	// maxValues is the most of a counterexample that are shown.
	maxValues = 60
	// maxPolynomialLength is the number of characters up to which the polynomial of a root is shown.
	maxPolynomialLength = 60
)

// rows returns what is wrong and what is right, then the counterexample or the reason for the verdict,
// and last what is so there and the notes.
func rows(j check.Judgement) document.Rows {
	var rows, after document.Rows
	for _, remark := range j.Remarks {
		row := document.Row{Label: remark.Label, Lines: []document.Line{line(remark)}}
		if remark.Label == tutor.There && len(j.Counterexample) == 0 {
			row.Label = "here" // The claim is about one state, so there is no other place to point to.
		}
		switch remark.Label {
		case tutor.There, tutor.Boundary, tutor.Note:
			after = append(after, row)
		default:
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

// line returns a remark with its formulas in their places.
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

// assignment gives a value exactly, or else by its digits and the polynomial that it is a root of.
func assignment(a decide.Assignment) document.Line {
	if exact := tutor.Exact(a.Number); exact != nil {
		return document.Equation(a.Name, exact)
	}
	l := document.Math(tutor.Valued(ast.Name(a.Name), a.Number))
	if polynomial := polynomialOf(a); polynomial != nil && len(polynomial.String()) <= maxPolynomialLength {
		l = l.Text(" (a root of ").Math(polynomial).Text(")")
	}
	return l
}

// polynomialOf writes the polynomial of a root in its variable, or returns nil if it has none.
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

// value returns the exact form of a number, or else all its digits that are known.
func value(n decide.Number) string {
	if exact := tutor.Exact(n); exact != nil {
		return exact.String()
	}
	return tutor.Digits(n.Approximate, tutor.SureDigits).String()
}
