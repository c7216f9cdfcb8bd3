// Package analysisreport presents an analysis: as a document that reads like a textbook solution,
// and as JSON.
package analysisreport

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/phrase"
	"epic/internal/report/document"
	"epic/internal/report/findings"
	"epic/internal/symbolic/budget"
)

// The most rows of a matrix that is written out, and the most entries in it that are not zero.
const maxMatrix, maxFilled = 16, 100

func countNonZero(matrix [][]*ast.Expr) int {
	return len(slices.DeleteFunc(slices.Concat(matrix...), func(e *ast.Expr) bool { return e.IsInt(0) }))
}

// room is the width of a line beside its label.
const room = 78

type reporter struct {
	*findings.Analysis
	names []string
	// unexplained are the abbreviations that the report has not yet defined.
	unexplained map[string]*ast.Expr
	// effective are the names that the text gives R0 and the strains' numbers, if those are effective numbers.
	effective map[string]*ast.Expr
}

// Document returns the report on an analysis.
func Document(a *findings.Analysis) document.Document {
	r := reporter{Analysis: a, names: a.Model.CompartmentNames(), unexplained: map[string]*ast.Expr{}, effective: effectiveNames(a)}
	for _, d := range a.Where[len(a.Model.Definitions):] {
		r.unexplained[d.Name] = d.Expr
	}
	var files []string
	for _, file := range a.Model.Files {
		files = append(files, filepath.Base(file))
	}
	d := document.Document{Title: fmt.Sprintf("%s: %s, %s",
		strings.Join(files, ", "), phrase.Count(len(r.names), "compartment"), phrase.Count(len(a.Model.Parameters), "parameter"))}
	d.Sections = []document.Section{r.scope(), r.jacobian(), r.conserved(), r.reproduction()}
	for _, s := range []document.Section{r.equilibria(), r.delays(), r.thresholds(), r.invariants(), r.solution(), r.outbreak(), r.fate()} {
		s.Rename(r.strainNames())
		d.Sections = append(d.Sections, s)
	}
	d.Sections = slices.DeleteFunc(d.Sections, func(s document.Section) bool { return len(s.Blocks) == 0 })
	return d
}

func paragraph(format string, args ...any) document.Block {
	return document.Paragraph(document.Text(format, args...))
}

// where defines the abbreviations that the lines use and that are new, in the order of Where.
func (r reporter) where(lines ...document.Line) []document.Line {
	needed := map[string]bool{}
	var need func(*ast.Expr)
	need = func(e *ast.Expr) {
		for _, name := range ast.Names(e) {
			if meaning, ok := r.unexplained[name]; ok {
				needed[name] = true
				delete(r.unexplained, name)
				need(meaning)
			}
		}
	}
	for _, span := range slices.Concat(lines...) {
		if span.Math != nil {
			need(span.Math)
		}
	}
	var definitions []document.Line
	for _, d := range r.Where {
		if needed[d.Name] {
			definitions = append(definitions, definition(d))
		}
	}
	return abridged(packed(definitions))
}

// maxFormula is the most characters of a formula that a reader is shown.
const maxFormula = 600

func definition(d ast.Definition) document.Line {
	if length := len(d.Expr.String()); length > maxFormula {
		return document.Math(ast.Name(d.Name)).Text(" has %d characters (see --json)", length)
	}
	return document.Equation(d.Name, d.Expr)
}

// explained returns the blocks, and after them the new abbreviations in the lines.
func (r reporter) explained(blocks []document.Block, lines ...document.Line) []document.Block {
	if definitions := r.where(lines...); len(definitions) > 0 {
		return append(blocks, document.Rows{{Label: "where", Lines: definitions}})
	}
	return blocks
}

func entries(matrices ...[][]*ast.Expr) document.Line {
	var all document.Line
	for _, e := range slices.Concat(slices.Concat(matrices...)...) {
		all = append(all, document.Span{Math: e})
	}
	return all
}

func (r reporter) jacobian() document.Section {
	s := document.Section{Heading: document.Text("Jacobian (rows and columns %s)", list(r.names))}
	switch {
	case r.Jacobian == nil:
		s.Blocks = append(s.Blocks, paragraph("Not found: the model is too large for the budget, or divides by zero."))
	case len(r.names) > maxMatrix || countNonZero(r.Jacobian) > maxFilled:
		s.Blocks = append(s.Blocks, paragraph("%d of its %d entries are not zero; --json lists them.", countNonZero(r.Jacobian), len(r.names)*len(r.names)))
	default:
		s.Blocks = r.explained([]document.Block{document.Matrix{Name: "J", Names: r.names, Entries: r.Jacobian}}, entries(r.Jacobian))
	}
	if r.Delayed && r.Jacobian != nil {
		s.Blocks = append(s.Blocks, paragraph("This is the sum of the derivatives by present and by delayed values."))
	}
	return s
}

func reason(gap error) string {
	if errors.Is(gap, budget.ErrSpent) {
		return "the budget for exact work ran out, and --budget raises it"
	}
	return gap.Error()
}
