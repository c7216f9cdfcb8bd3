package dynamics

import (
	"epic/ast"
	"epic/internal/numeric/integrate"
	"epic/internal/symbolic/diff"
)

const (
	// A Jacobian with more entries than this, and more than wideTotal a row, is thinned.
	manyEntries = 100_000
	// A definition of more compartments than this counts as a total.
	wideTotal = 50
)

// jacobian returns the entries for the implicit method. In a large model, one
// total such as N in every rate would make them dense. Totals then count as
// constants: each compartment is a small part of them, and an inexact Jacobian costs steps, not accuracy.
func jacobian(m *ast.Model) []integrate.Entry {
	widths := map[string]int{}
	for _, c := range m.Compartments {
		widths[c.Name] = 1
	}
	width := func(e *ast.Expr) (sum int) {
		for _, name := range ast.Names(e) {
			sum += widths[name]
		}
		return min(sum, len(m.Compartments))
	}
	for _, d := range m.Definitions {
		widths[d.Name] = width(d.Expr)
	}
	count := 0
	for _, c := range m.Compartments {
		count += width(c.Rate)
	}
	thinned := *m
	if count > max(manyEntries, wideTotal*len(m.Compartments)) {
		thinned.Definitions = nil
		for _, d := range m.Definitions {
			if widths[d.Name] = width(d.Expr); widths[d.Name] > wideTotal {
				widths[d.Name] = 0
			} else {
				thinned.Definitions = append(thinned.Definitions, d)
			}
		}
	}
	var entries []integrate.Entry
	for _, e := range diff.Jacobian(&thinned) {
		entries = append(entries, integrate.Entry(e))
	}
	return entries
}
