package analysisreport

import (
	"slices"

	"epic/ast"
	"epic/internal/report/document"
	"epic/internal/report/findings"
)

// abbreviations are the names, such as k1, that the analysis brought in to keep its formulas short. Each is defined
// once, in a row labelled "where" after the first formula that uses it.
type abbreviations struct {
	all       []ast.Definition     // each after those that it uses
	undefined map[string]*ast.Expr // those that the report has not yet defined
}

func newAbbreviations(a *findings.Analysis) abbreviations {
	ab := abbreviations{all: a.Where[len(a.Model.Definitions):], undefined: map[string]*ast.Expr{}}
	for _, d := range ab.all {
		ab.undefined[d.Name] = d.Expr
	}
	return ab
}

// markDefined notes that the report defines a name in another way.
func (ab abbreviations) markDefined(name string) { delete(ab.undefined, name) }

// define returns the definitions that some lines need and that the reader has not yet seen.
func (ab abbreviations) define(lines ...document.Line) []document.Line {
	needed := map[string]bool{}
	var need func(*ast.Expr)
	need = func(e *ast.Expr) {
		for _, name := range ast.Names(e) {
			if meaning, ok := ab.undefined[name]; ok {
				needed[name] = true
				ab.markDefined(name)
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
	for _, d := range ab.all {
		if needed[d.Name] {
			definitions = append(definitions, definition(d.Name, d.Expr))
		}
	}
	return abridged(packed(definitions))
}

// afterRows returns rows, and after them the definitions that they need.
func (ab abbreviations) afterRows(rows document.Rows) document.Rows {
	var lines []document.Line
	for _, row := range rows {
		lines = append(lines, row.Lines...)
	}
	return withRow(rows, "where", ab.define(lines...)...)
}

// afterBlocks returns blocks, and after them the definitions that the given lines of theirs need.
func (ab abbreviations) afterBlocks(blocks []document.Block, lines ...document.Line) []document.Block {
	if definitions := ab.define(lines...); len(definitions) > 0 {
		return append(blocks, document.Rows{{Label: "where", Lines: definitions}})
	}
	return blocks
}

// entries returns all the entries of some matrices as one line, for afterBlocks to search.
func entries(matrices ...[][]*ast.Expr) document.Line {
	var all document.Line
	for _, matrix := range matrices {
		for _, e := range slices.Concat(matrix...) {
			all = append(all, document.Span{Math: e})
		}
	}
	return all
}

// withRow returns rows with one more, unless that has no lines.
func withRow(rows document.Rows, label string, lines ...document.Line) document.Rows {
	if len(lines) == 0 {
		return rows
	}
	return append(rows, document.Row{Label: label, Lines: lines})
}
