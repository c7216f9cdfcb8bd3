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

// A reporter words one analysis.
type reporter struct {
	analysis      *findings.Analysis
	names         []string // of the compartments
	abbreviations abbreviations
	effective     effectiveNames
}

// Document returns the report on an analysis.
func Document(a *findings.Analysis) document.Document {
	r := reporter{
		analysis: a, names: a.Model.CompartmentNames(),
		abbreviations: newAbbreviations(a), effective: newEffectiveNames(a),
	}
	opening := []document.Section{r.scope(), r.jacobian(), r.conserved(), r.reproduction()}
	// These come after the reproduction numbers have been given their names, and follow those.
	rest := []document.Section{
		r.equilibria(), r.delays(), r.thresholds(), r.invariants(), r.solution(), r.outbreak(), r.fate(),
	}
	for _, s := range rest {
		s.Rename(r.effective.strains)
	}
	isEmpty := func(s document.Section) bool { return len(s.Blocks) == 0 }
	return document.Document{Title: title(a.Model), Sections: slices.DeleteFunc(slices.Concat(opening, rest), isEmpty)}
}

func title(m *ast.Model) string {
	return fmt.Sprintf("%s: %s, %s",
		FileNames(m), phrase.Count(len(m.Compartments), "compartment"), phrase.Count(len(m.Parameters), "parameter"))
}

// FileNames lists the files of a model for a title, without their folders.
func FileNames(m *ast.Model) string {
	var files []string
	for _, file := range m.Files {
		files = append(files, filepath.Base(file))
	}
	return strings.Join(files, ", ")
}

// section returns rows under a heading, with the abbreviations that they are the first to use. Rows without lines are
// left out, and so is the whole if none is left.
func (r reporter) section(heading document.Line, rows document.Rows) document.Section {
	rows = slices.DeleteFunc(rows, func(row document.Row) bool { return len(row.Lines) == 0 })
	if len(rows) == 0 {
		return document.Section{}
	}
	rows = r.abbreviations.afterRows(rows)
	if rows[0].Label == "" && len(rows) > 1 { // As a block of its own, it is not indented by the labels of the rest.
		return document.Section{Heading: heading, Blocks: []document.Block{rows[:1], rows[1:]}}
	}
	return document.Section{Heading: heading, Blocks: []document.Block{rows}}
}

// symbol returns a line of the name of compartment i.
func (r reporter) symbol(i int) document.Line { return symbol(r.names[i]) }

func symbol(name string) document.Line { return document.Math(ast.Name(name)) }

func paragraph(format string, args ...any) document.Block {
	return document.Paragraph(document.Text(format, args...))
}

// pick returns the names at some indices.
func pick(names []string, indices []int) []string {
	picked := make([]string, len(indices))
	for k, i := range indices {
		picked[k] = names[i]
	}
	return picked
}

// reason says why a result is missing or may be incomplete.
func reason(gap error) string {
	if errors.Is(gap, budget.ErrSpent) {
		return "the budget for exact work ran out, and --budget raises it"
	}
	return gap.Error()
}
