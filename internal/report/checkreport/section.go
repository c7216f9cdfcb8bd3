package checkreport

import (
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"epic/ast"
	"epic/internal/analysis/check"
	"epic/internal/dsl/derivation"
	"epic/internal/phrase"
	"epic/internal/report/document"
)

// Document returns the verdicts as a page of their own. The settings are what the command line changed.
func (r Report) Document(settings []string) document.Document {
	section := r.Section()
	if len(settings) > 0 {
		changed := document.Text("The command line sets ").Then(document.Typed(strings.Join(settings, ", "))).Text(".")
		section.Blocks = slices.Insert(section.Blocks, 0, document.Block(document.Paragraph(changed)))
	}
	if r.Malformed > 0 {
		unread := document.Text("What could not be read (%s) has no verdict.", phrase.Count(r.Malformed, "error"))
		section.Blocks = append(section.Blocks, document.Paragraph(unread))
	}
	var files []string
	for _, file := range r.Derivation.Model.Files {
		files = append(files, filepath.Base(file))
	}
	names := r.Derivation.Model.CompartmentNames()
	for _, p := range slices.Concat(r.Derivation.Model.Parameters, r.Derivation.Symbols) {
		names = append(names, p.Name)
	}
	return document.Document{
		Title: "Check of " + strings.Join(files, ", "), Sections: []document.Section{section}, Names: names,
	}
}

// Section returns the verdicts as a part of a typeset report, after the points that the claims name.
func (r Report) Section() document.Section {
	s := document.Section{Heading: document.Text("Verdicts (%s)", r.Summary())}
	if r.Borrowed != nil {
		s.Blocks = append(s.Blocks, document.Paragraph(document.Text(borrowedCaption)), r.borrowedRows())
	}
	var defined document.Rows
	for _, point := range r.Derivation.Points {
		line := document.Math(ast.Name(point.Name)).Text(": ").Then(coordinates(point))
		defined = append(defined, document.Row{Lines: []document.Line{line}})
	}
	if defined != nil {
		s.Blocks = append(s.Blocks, document.Paragraph(document.Text("The derivation names these points:")), defined)
	}
	hasSeveralFiles := slices.ContainsFunc(r.Judgements, func(j check.Judgement) bool {
		return j.Claim.Pos.File != r.Judgements[0].Claim.Pos.File
	})
	for i, j := range r.Judgements {
		file := j.Claim.Pos.File
		if isNewFile := i == 0 || file != r.Judgements[i-1].Claim.Pos.File; isNewFile && hasSeveralFiles {
			heading := document.Text("In ").Then(document.Typed(filepath.Base(file))).Text(":")
			s.Blocks = append(s.Blocks, document.Paragraph(heading))
		}
		place := "line " + strconv.Itoa(j.Claim.Pos.Line)
		if j.Claim.Pos.File == commandLine {
			place = "claim " + strconv.Itoa(i+1)
		}
		s.Blocks = append(s.Blocks, document.Finding{
			Place: place, Verdict: string(j.Verdict), Tone: tone(j),
			Statement: statement(j.Claim), Rows: rows(j),
		})
	}
	return s
}

func coordinates(point derivation.Point) document.Line {
	var lines []document.Line
	for _, c := range point.Coordinates {
		lines = append(lines, document.Equation(c.Name, c.Expr))
	}
	return document.Join(lines, ", ")
}

func tone(j check.Judgement) document.Tone {
	switch {
	case j.Verdict == check.Refuted:
		return document.Bad
	case j.Verdict == check.Proved && !j.Vacuous:
		return document.Good
	}
	return document.Neither
}

// maxStatement is the most characters of a claim that is typeset. Sums and definitions can make it far
// longer than it was typed.
const maxStatement = 1000

// statement typesets a claim with its context.
func statement(c derivation.Claim) document.Line {
	var context []document.Line
	if c.At.Name != "" {
		context = append(context, document.Text("at ").Math(ast.Name(c.At.Name)))
	} else if c.At.Coordinates != nil {
		context = append(context, document.Text("at ").Then(coordinates(c.At)))
	}
	for _, name := range c.Without {
		context = append(context, document.Text("without ").Math(ast.Name(name)))
	}
	if c.Given != nil {
		context = append(context, document.Text("given ").Math(c.Given))
	}
	if c.WithValues {
		context = append(context, document.Text("with values"))
	}
	line := document.Math(c.Statement)
	if context != nil {
		line = document.Join(context, ", ").Text(": ").Then(line)
	}
	if len(line.String()) > maxStatement {
		return document.Typed(c.Text)
	}
	return line
}
