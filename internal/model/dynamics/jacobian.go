package dynamics

// The implicit method solves linear systems with the Jacobian, which is cheap only while that is sparse. In a
// large model, one total such as N in every rate would make it dense. Such totals are then taken to be
// constants. Each compartment is a small part of them, and an inexact Jacobian costs steps, not accuracy.

import (
	"epic/ast"
	"epic/internal/symbolic/diff"
)

const (
	// A Jacobian of up to affordableEntries, as a dense one of about 300 compartments has, is kept exact.
	affordableEntries = 100_000
	// A definition that depends on more compartments than wideTotal is a total. A Jacobian with no more than
	// that many entries in the average row is sparse enough as it is.
	wideTotal = 50
)

// jacobian returns the entries for the implicit method.
func jacobian(m *ast.Model) []diff.Entry {
	differentiated := *m
	if countEntries(m) > max(affordableEntries, wideTotal*len(m.Compartments)) {
		// A name without a definition is a constant to the differentiation.
		differentiated.Definitions = withoutTotals(m)
	}
	return diff.Jacobian(&differentiated)
}

// countEntries bounds the number of entries from above, without differentiating.
func countEntries(m *ast.Model) int {
	widths := newWidths(m)
	for _, d := range m.Definitions {
		widths.byName[d.Name] = widths.of(d.Expr)
	}
	count := 0
	for _, c := range m.Compartments {
		count += widths.of(c.Rate)
	}
	return count
}

// withoutTotals returns the definitions that are no totals. One that only uses a total, as I/N does, is kept.
func withoutTotals(m *ast.Model) []ast.Definition {
	widths := newWidths(m)
	var kept []ast.Definition
	for _, d := range m.Definitions {
		if width := widths.of(d.Expr); width <= wideTotal {
			widths.byName[d.Name] = width
			kept = append(kept, d)
		}
	}
	return kept
}

// widths bound the number of compartments on which each name depends. That of a constant is 0.
type widths struct {
	byName map[string]int
	most   int
}

// newWidths knows the compartments, and as yet no definition.
func newWidths(m *ast.Model) widths {
	w := widths{byName: map[string]int{}, most: len(m.Compartments)}
	for _, c := range m.Compartments {
		w.byName[c.Name] = 1
	}
	return w
}

func (w widths) of(e *ast.Expr) int {
	sum := 0
	for _, name := range ast.Names(e) {
		sum += w.byName[name]
	}
	return min(sum, w.most)
}
