package sbml

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"epic/ast"
)

// A line is a statement, its comment, and the element that they came from.
type line struct {
	origin             *element
	statement, comment string
}

// A page is the text of a model, with the origin of each line.
type page struct {
	strings.Builder
	origins []ast.Pos
}

func (p *page) endLine(origin *element) {
	p.WriteByte('\n')
	p.origins = append(p.origins, origin.pos)
}

// section writes lines with their comments in one column, where that is not too far out.
func (p *page) section(title string, lines []line) {
	const widest = 60
	if len(lines) == 0 {
		return
	}
	if p.Len() > 0 {
		p.endLine(lines[0].origin)
	}
	if title != "" {
		p.WriteString("# " + title)
		p.endLine(lines[0].origin)
	}
	column := 0
	for _, l := range lines {
		if width := utf8.RuneCountInString(l.statement); l.comment != "" && width <= widest {
			column = max(column, width)
		}
	}
	for _, l := range lines {
		p.WriteString(l.statement)
		if comment := oneLine(l.comment); comment != "" {
			if l.statement != "" {
				p.WriteString(strings.Repeat(" ", max(column-utf8.RuneCountInString(l.statement), 0)+2))
			}
			p.WriteString("# " + comment)
		}
		p.endLine(l.origin)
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
