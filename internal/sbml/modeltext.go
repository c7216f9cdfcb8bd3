package sbml

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"epic/ast"
)

// This file sets out lines of the model language, with their comments, and remembers the element behind each line.

// A line is a statement, its comment, and the element that they came from.
type line struct {
	origin             *element
	statement, comment string
}

// A modelText is the text of a model, with the origin of each line.
type modelText struct {
	text    strings.Builder
	origins []ast.Pos
}

func (m *modelText) endLine(origin *element) {
	m.text.WriteByte('\n')
	m.origins = append(m.origins, origin.pos)
}

// section writes lines with their comments in one column, where that is not too far out.
func (m *modelText) section(title string, lines []line) {
	const widest = 60 // a longer statement does not push out the comments of the others
	const gap = 2
	if len(lines) == 0 {
		return
	}
	if m.text.Len() > 0 {
		m.endLine(lines[0].origin)
	}
	if title != "" {
		m.text.WriteString("# " + title)
		m.endLine(lines[0].origin)
	}
	column := 0
	for _, l := range lines {
		if width := utf8.RuneCountInString(l.statement); l.comment != "" && width <= widest {
			column = max(column, width)
		}
	}
	for _, l := range lines {
		m.text.WriteString(l.statement)
		if comment := oneLine(l.comment); comment != "" {
			if l.statement != "" {
				padding := max(column-utf8.RuneCountInString(l.statement), 0)
				m.text.WriteString(strings.Repeat(" ", padding+gap))
			}
			m.text.WriteString("# " + comment)
		}
		m.endLine(l.origin)
	}
}

// oneLine keeps a label from ending its comment, acting on a terminal or filling the file.
func oneLine(label string) string {
	const longest = 200
	var kept []rune
	for _, c := range label {
		if len(kept) == longest {
			kept = append(kept, '…')
			break
		}
		if !unicode.IsGraphic(c) {
			c = ' '
		}
		kept = append(kept, c)
	}
	return strings.Join(strings.Fields(string(kept)), " ")
}
