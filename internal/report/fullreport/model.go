package fullreport

import (
	"cmp"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/report/document"
)

// Limits that keep the report of a very large model within what a browser and TeX can set.
const (
	maxLines      = 200  // equations or values in a list
	maxCharacters = 3000 // of a formula or a comment
)

func quoted(text string) document.Line {
	if characters := []rune(text); len(characters) > maxCharacters {
		text = string(characters[:maxCharacters]) + "…"
	}
	return document.Line{{Text: text, Style: document.Quoted}}
}

func formula(e *ast.Expr) document.Line {
	if length := len(e.String()); length > maxCharacters {
		return document.Text("a formula of %d characters", length)
	}
	return document.Math(e)
}

func equation(left, right *ast.Expr) document.Line {
	return document.Math(left).Text(" = ").Then(formula(right))
}

func (c Contents) model() document.Section {
	m := c.Analysis.Model
	s := document.Section{Heading: document.Text("Model")}
	if preface := strings.TrimSpace(strings.Join(c.Preface, " ")); preface != "" {
		s.Blocks = append(s.Blocks, document.Paragraph(quoted(preface)))
	}
	var equations, definitions, events, assumed []document.Line
	for _, x := range m.Compartments {
		left := ast.Named(ast.OpRate, x.Name)
		if m.Discrete {
			left = ast.Named(ast.OpWord, document.Applied, ast.Name(x.Name), ast.New(ast.OpAdd, ast.New(ast.OpTime), ast.Int(1)))
		}
		equations = append(equations, equation(left, x.Rate))
	}
	for _, d := range m.Definitions {
		line := equation(ast.Name(d.Name), d.Expr)
		if comment := c.Comment(d.Pos); comment != "" {
			line = line.Then(quoted(" (" + comment + ")"))
		}
		definitions = append(definitions, line)
	}
	for _, e := range m.Events {
		events = append(events, event(e))
	}
	for _, condition := range m.Assumptions {
		assumed = append(assumed, formula(condition))
	}
	var rows document.Rows
	for _, row := range []document.Row{
		{Label: "equations", Lines: equations}, {Label: "where", Lines: definitions}, {Label: "events", Lines: events}, {Label: "assumed", Lines: assumed},
	} {
		if n := len(row.Lines); n > maxLines {
			row.Lines = append(row.Lines[:maxLines], document.Text("… and %d more", n-maxLines))
		}
		if len(row.Lines) > 0 {
			rows = append(rows, row)
		}
	}
	s.Blocks = append(append(s.Blocks, rows), c.flowDiagram()...)
	return s
}

func event(e ast.Event) document.Line {
	line, trigger := document.Text("when "), e.When
	if trigger == nil {
		line, trigger = document.Text("every "), e.Every
	}
	var changes []document.Line
	for _, change := range e.Changes {
		changes = append(changes, document.Math(ast.Name(change.Name)).Text(" becomes ").Then(formula(change.Value)))
	}
	return line.Then(formula(trigger)).Text(": ").Then(document.Join(changes, ", "))
}

func (c Contents) values() document.Section {
	m := c.Analysis.Model
	s := document.Section{Heading: document.Text("Parameters and initial values")}
	if len(c.Settings) > 0 {
		var settings []document.Line
		for _, setting := range c.Settings {
			settings = append(settings, document.Typed(setting))
		}
		s.Blocks = append(s.Blocks, document.Paragraph(document.Text("Set for this report, in place of what the file says: ").Then(document.Join(settings, ", ")).Text(".")))
	}
	var parameters, compartments [][]document.Line
	for _, p := range asWritten(m) {
		parameters = append(parameters, cells(p.Name, p.Value, p.Range, c.Comment(p.Pos)))
	}
	inFlow := map[string]bool{} // a comment on a flow is not about its compartments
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
		compartments = append(compartments, cells(x.Name, x.Initial, x.Range, comment))
	}
	s.Blocks = slices.Concat(s.Blocks, table("Parameter", "Value", parameters), table("Compartment", "Initial value", compartments))
	if c.Analysis.AtValues != nil {
		s.Blocks = append(s.Blocks, document.Paragraph(document.Text("The formulas below are for general values in these ranges. Numbers, and the lines marked “here”, are for the values given.")))
	}
	return s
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
	return document.Text("%s", pick(r.LoOpen, "(", "[")).Math(ast.Number(r.Lo)).Text(", ").Math(ast.Number(r.Hi)).Text("%s", pick(r.HiOpen, ")", "]"))
}

// table leaves out the column of notes if there are none.
func table(names, values string, rows [][]document.Line) []document.Block {
	if len(rows) == 0 {
		return nil
	}
	t := document.Table{Headings: []string{names, values, "Range", "Note"}, Cells: rows[:min(len(rows), maxLines)]}
	if last := len(t.Headings) - 1; !slices.ContainsFunc(t.Cells, func(row []document.Line) bool { return row[last].String() != "" }) {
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
