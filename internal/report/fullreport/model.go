package fullreport

import (
	"strings"

	"epic/ast"
	"epic/internal/report/document"
)

// Limits that keep the report of a very large model within what a browser and TeX can set.
const (
	maxLines      = 200  // equations or values in a list
	maxCharacters = 3000 // of a formula or a comment
)

// quoted returns a line of the user's own words.
func quoted(text string) document.Line {
	if characters := []rune(text); len(characters) > maxCharacters {
		text = string(characters[:maxCharacters]) + "…"
	}
	return document.Line{{Text: text, Style: document.Quoted}}
}

// formula returns a line of e, or of words that stand for it if it is too long to set.
func formula(e *ast.Expr) document.Line {
	if length := len(e.String()); length > maxCharacters {
		return document.Text("a formula of %d characters", length)
	}
	return document.Math(e)
}

func equation(left, right *ast.Expr) document.Line {
	return document.Math(left).Text(" = ").Then(formula(right))
}

// model returns the section that restates the model: its opening comment, its statements and its flow diagram.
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
			nextStep := ast.New(ast.OpAdd, ast.New(ast.OpTime), ast.Int(1))
			left = ast.Named(ast.OpWord, document.Applied, ast.Name(x.Name), nextStep)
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
		{Label: "equations", Lines: equations}, {Label: "where", Lines: definitions},
		{Label: "events", Lines: events}, {Label: "assumed", Lines: assumed},
	} {
		if n := len(row.Lines); n > maxLines {
			row.Lines = append(row.Lines[:maxLines], document.Text("… and %d more", n-maxLines))
		}
		if len(row.Lines) > 0 {
			rows = append(rows, row)
		}
	}
	s.Blocks = append(s.Blocks, rows)
	s.Blocks = append(s.Blocks, c.flowDiagram()...)
	return s
}

// event writes an event as "when I > 50: beta becomes beta/2".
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
