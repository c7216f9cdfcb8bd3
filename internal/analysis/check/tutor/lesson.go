package tutor

import (
	"slices"
	"strings"

	"epic/ast"
)

// A Lesson is what there is to say about a claim besides its verdict.
type Lesson struct {
	// Correct is the right formula, list or condition, or nil if none was found.
	Correct *ast.Expr
	Remarks []Remark
	// Replay says that the counterexample's parameters are worth trying with other commands.
	Replay bool
}

// A Remark is a sentence with a short label. Each %s in its Text stands for one of its Formulas,
// which stay expressions so that a report can typeset them.
type Remark struct {
	Label, Text string
	Formulas    []*ast.Expr
}

// These are the labels that several kinds of remark have, or that a report looks for.
const (
	Right    = "right"    // The remark gives the right answer.
	Wrong    = "wrong"    // It names the part that is wrong.
	Slip     = "slip"     // It names the one change that makes the claim right.
	There    = "there"    // It says what is so at the counterexample.
	Boundary = "boundary" // It says that the claim fails only where an inequality is an equality.
	Note     = "note"     // It says how the claim was read.
)

// Say returns a remark.
func Say(label, text string, formulas ...*ast.Expr) Remark { return Remark{label, text, formulas} }

// SayList returns a remark that is a list of formulas.
func SayList(label string, formulas []*ast.Expr) Remark {
	return Remark{label, strings.Join(slices.Repeat([]string{"%s"}, len(formulas)), ", "), formulas}
}

// Add appends remarks. One without formulas is left out if l has its text already.
func (l *Lesson) Add(remarks ...Remark) {
	for _, r := range remarks {
		isRepeated := slices.ContainsFunc(l.Remarks, func(other Remark) bool { return other.Text == r.Text })
		if len(r.Formulas) > 0 || !isRepeated {
			l.Remarks = append(l.Remarks, r)
		}
	}
}
