// Package fullreport puts together the report to hand in: the model, its analysis, its figures and
// the verdicts on its claims.
package fullreport

import (
	"path/filepath"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/analysis/portrait"
	"epic/internal/model/reactions"
	"epic/internal/report/analysisreport"
	"epic/internal/report/checkreport"
	"epic/internal/report/document"
	"epic/internal/report/findings"
)

// Contents are what is known about a model.
type Contents struct {
	Analysis *findings.Analysis
	Preface  []string             // the comment at the head of the model
	Comment  func(ast.Pos) string // the comment on a line of it
	Settings []string             // what the command line changed

	Flows  reactions.Network
	Course *portrait.Course   // nil if there is none
	Phase  *portrait.Portrait // likewise

	Verdicts checkreport.Report // on its claims, if it has any
}

// Document returns the whole report.
func Document(c Contents) document.Document {
	d := analysisreport.Document(c.Analysis)
	d.Sections = slices.Concat([]document.Section{c.model(), c.values()}, d.Sections, []document.Section{c.dynamics()})
	if len(c.Verdicts.Judgements) > 0 {
		d.Sections = append(d.Sections, c.Verdicts.Section())
	}
	m := c.Analysis.Model
	var files []string
	for _, file := range m.Files {
		files = append(files, filepath.Base(file))
	}
	d.Title = "Analysis of " + strings.Join(files, ", ")
	for _, compartment := range m.Compartments {
		d.Names = append(d.Names, compartment.Name)
	}
	for _, p := range slices.Concat(m.Parameters, c.Verdicts.Symbols) {
		d.Names = append(d.Names, p.Name)
	}
	for _, definition := range c.Analysis.Where {
		d.Names = append(d.Names, definition.Name)
	}
	for _, e := range c.Analysis.General.Equilibria {
		if e.Root != nil {
			d.Names = append(d.Names, e.Root.Name)
		}
	}
	return d
}
