package typeset

import (
	"epic/ast"
	"epic/internal/report/document"
)

// Matrix sets the equation name = entries.
func (s Setter) Matrix(m document.Matrix) Box {
	return sequence(matrixName(m), leaf(relation, "="), s.grid(m.Entries))
}

// list sets a list in square brackets, or as a matrix if it is a square list of lists.
func (s Setter) list(items []*ast.Expr) Box {
	var rows [][]*ast.Expr
	for _, item := range items {
		if item.Op() == ast.OpList && len(item.Args()) == len(items) {
			rows = append(rows, item.Args())
		}
	}
	if len(rows) == 0 || len(rows) < len(items) || len(rows) > MostColumns {
		return fence("[]", commas(s.each(items)))
	}
	return s.grid(rows)
}

// MostColumns is the size of the largest matrix that amsmath sets.
const MostColumns = 10

// grid sets a square matrix.
func (s Setter) grid(rows [][]*ast.Expr) Box {
	const columnGap = 1 // em
	g := Box{kind: grid, tall: true}
	widths := make([]float64, len(rows))
	for _, entries := range rows {
		cells := s.each(entries)
		for j, cell := range cells {
			widths[j] = max(widths[j], cell.width)
		}
		g.parts = append(g.parts, node(row, cells...))
	}
	for _, width := range widths {
		g.width += width + columnGap
	}
	return fence("()", g)
}

// asLists returns a grid as the list of its rows.
func (b Box) asLists() Box {
	var rows []Box
	for _, cells := range b.parts {
		rows = append(rows, fence("[]", commas(cells.parts)))
	}
	return fence("[]", commas(rows))
}

// matrixName is bold, since a compartment may have the same letter.
func matrixName(m document.Matrix) Box { return leaf(bold, m.Name) }

// Entries sets an equation for each entry of a matrix that is not zero. Equal entries of a row share one.
func (s Setter) Entries(m document.Matrix) []Box {
	var equations []Box
	for i := range m.Entries {
		for _, columns := range m.EqualEntries(i) {
			var parts []Box
			for _, j := range columns {
				place := commas([]Box{s.name(m.Names[i]), s.name(m.Names[j])})
				parts = append(parts, node(subscript, matrixName(m), place), leaf(relation, "="))
			}
			parts = append(parts, s.Expr(m.Entries[i][columns[0]]))
			equations = append(equations, sequence(parts...))
		}
	}
	return equations
}
