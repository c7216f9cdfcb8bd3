package fullreport

import (
	"cmp"
	"slices"

	"epic/ast"
	"epic/internal/report/document"
)

// values returns the section with a table of the parameters and one of the initial values. Each row has a range, and
// as its note the comment on the line that gives the value.
func (c Contents) values() document.Section {
	var blocks []document.Block
	if len(c.Settings) > 0 {
		var settings []document.Line
		for _, setting := range c.Settings {
			settings = append(settings, document.Typed(setting))
		}
		line := document.Text("Set for this report, in place of what the file says: ")
		blocks = append(blocks, document.Paragraph(line.Then(document.Join(settings, ", ")).Text(".")))
	}
	blocks = append(blocks, table("Parameter", "Value", c.parameterRows())...)
	blocks = append(blocks, table("Compartment", "Initial value", c.compartmentRows())...)
	if c.Analysis.AtValues != nil {
		line := document.Text("The formulas below are for general values in these ranges. " +
			"Numbers, and the lines marked “here”, are for the values given.")
		blocks = append(blocks, document.Paragraph(line))
	}
	return document.Section{Heading: document.Text("Parameters and initial values"), Blocks: blocks}
}

func (c Contents) parameterRows() (rows [][]document.Line) {
	for _, p := range asWritten(c.Analysis.Model) {
		rows = append(rows, cells(p.Name, p.Value, p.Range, c.Comment(p.Pos)))
	}
	return rows
}

// compartmentRows take their notes from the line of the initial value, or else from that of the equation. A comment
// on a flow is not about its compartments.
func (c Contents) compartmentRows() (rows [][]document.Line) {
	m := c.Analysis.Model
	inFlow := map[string]bool{}
	for _, f := range m.Flows {
		inFlow[f.From], inFlow[f.To] = true, true
	}
	for _, x := range m.Compartments {
		var comment string
		if x.Initial != nil {
			comment = c.Comment(x.Initial.Pos())
		}
		if comment == "" && !inFlow[x.Name] {
			comment = c.Comment(x.Pos)
		}
		rows = append(rows, cells(x.Name, x.Initial, x.Range, comment))
	}
	return rows
}

// asWritten returns the parameters in the order of their values in the files, after any that were set otherwise.
func asWritten(m *ast.Model) []ast.Parameter {
	return slices.SortedStableFunc(slices.Values(m.Parameters), func(a, b ast.Parameter) int {
		return cmp.Or(slices.Index(m.Files, a.Pos.File)-slices.Index(m.Files, b.Pos.File), a.Pos.Line-b.Pos.Line)
	})
}

func cells(name string, value *ast.Expr, r ast.Range, comment string) []document.Line {
	shown := document.Text("none given")
	if value != nil {
		shown = formula(value)
	}
	return []document.Line{document.Math(ast.Name(name)), shown, interval(r), quoted(comment)}
}

// interval writes a range as "> 0" or "[0, 1)".
func interval(r ast.Range) document.Line {
	pick := func(open bool, strict, weak string) string {
		if open {
			return strict
		}
		return weak
	}
	switch {
	case r.Lo == nil && r.Hi == nil:
		return document.Text("real")
	case r.Hi == nil:
		return document.Text("%s ", pick(r.LoOpen, ">", "≥")).Math(ast.Number(r.Lo))
	case r.Lo == nil:
		return document.Text("%s ", pick(r.HiOpen, "<", "≤")).Math(ast.Number(r.Hi))
	}
	ends := document.Math(ast.Number(r.Lo)).Text(", ").Math(ast.Number(r.Hi))
	return document.Text("%s", pick(r.LoOpen, "(", "[")).Then(ends).Text("%s", pick(r.HiOpen, ")", "]"))
}

// table leaves out the column of notes if there are none.
func table(names, values string, rows [][]document.Line) []document.Block {
	if len(rows) == 0 {
		return nil
	}
	t := document.Table{Headings: []string{names, values, "Range", "Note"}, Cells: rows[:min(len(rows), maxLines)]}
	last := len(t.Headings) - 1
	hasNote := func(row []document.Line) bool { return row[last].String() != "" }
	if !slices.ContainsFunc(t.Cells, hasNote) {
		t.Headings = t.Headings[:last]
		for i := range t.Cells {
			t.Cells[i] = t.Cells[i][:last]
		}
	}
	if len(rows) > maxLines {
		return []document.Block{t, document.Paragraph(document.Text("… and %d more.", len(rows)-maxLines))}
	}
	return []document.Block{t}
}
