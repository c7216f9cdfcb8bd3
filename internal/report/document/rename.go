package document

import (
	"regexp"

	"epic/ast"
)

// word matches a whole name in the text of a spelled formula.
var word = regexp.MustCompile(`[\pL\pN_]+`)

// Rename replaces names by other names, in place, in the formulas of a section's paragraphs, rows and entries.
// The words around the formulas stay as they are.
func (s Section) Rename(names map[string]*ast.Expr) {
	for _, b := range s.Blocks {
		switch b := b.(type) {
		case Paragraph:
			Line(b).rename(names)
		case Rows:
			b.rename(names)
		case Entry:
			b.Rows.rename(names)
		}
	}
}

func (rows Rows) rename(names map[string]*ast.Expr) {
	for _, row := range rows {
		for _, line := range row.Lines {
			line.rename(names)
		}
	}
}

func (l Line) rename(names map[string]*ast.Expr) {
	for k, span := range l {
		if span.Math == nil {
			continue
		}
		l[k].Math = ast.Substitute(span.Math, names)
		l[k].Text = word.ReplaceAllStringFunc(span.Text, func(name string) string {
			if other := names[name]; other != nil {
				return other.Name()
			}
			return name
		})
	}
}
