package fullreport

import (
	"slices"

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
	sections := []document.Section{c.model(), c.values()}
	sections = append(sections, analysisreport.Document(c.Analysis).Sections...)
	sections = append(sections, c.dynamics())
	if len(c.Verdicts.Judgements) > 0 {
		sections = append(sections, c.Verdicts.Section())
	}
	title := "Analysis of " + analysisreport.FileNames(c.Analysis.Model)
	return document.Document{Title: title, Sections: sections, Names: c.names()}
}

// names returns all that formulas may use. The user's own come first, since of two names that look alike in print
// only the first is typeset.
func (c Contents) names() []string {
	a := c.Analysis
	names := a.Model.CompartmentNames()
	for _, p := range slices.Concat(a.Model.Parameters, c.Verdicts.Derivation.Symbols) {
		names = append(names, p.Name)
	}
	for _, definition := range a.Where {
		names = append(names, definition.Name)
	}
	for _, e := range a.General.Equilibria {
		if e.Root != nil {
			names = append(names, e.Root.Name)
		}
	}
	return names
}
