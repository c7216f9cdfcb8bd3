package diff

import (
	"slices"

	"epic/ast"
)

// An Entry is one element of a sparse matrix of expressions.
type Entry struct {
	Row, Column int
	Expr        *ast.Expr
}

// Jacobian returns the derivatives of the model's rates with respect to its
// compartments, row by row, without those that are plainly zero. They may use
// the model's definitions. The work grows with the number of entries returned.
func Jacobian(m *ast.Model) []Entry {
	// A rate is differentiated only by the compartments that it reads, directly or through definitions.
	columnsOf := make(map[string][]int, len(m.Compartments)+len(m.Definitions))
	for i, c := range m.Compartments {
		columnsOf[c.Name] = []int{i}
	}
	columns := func(e *ast.Expr) []int {
		var all []int
		for _, name := range ast.Names(e) {
			all = append(all, columnsOf[name]...)
		}
		slices.Sort(all)
		return slices.Compact(all)
	}
	for _, d := range m.Definitions {
		columnsOf[d.Name] = columns(d.Expr)
	}
	diff := Differentiator(m.Definitions)
	var entries []Entry
	for row, c := range m.Compartments {
		for _, column := range columns(c.Rate) {
			if e := diff(c.Rate, m.Compartments[column].Name); !e.IsInt(0) {
				entries = append(entries, Entry{row, column, e})
			}
		}
	}
	return entries
}
