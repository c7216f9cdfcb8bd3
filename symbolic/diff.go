package symbolic

import (
	"epic/ast"
	"epic/internal/symbolic/diff"
)

// Diff returns the partial derivative of e with respect to the name x, or to
// time if x is "t". Every other name is a constant; see [Differentiator] for
// expressions that use definitions.
//
// At a kink of abs, min, max or if, the result is the derivative of the branch
// that is taken there. Jumps count as flat, and a delayed value as a constant.
func Diff(e *ast.Expr, x string) *ast.Expr { return diff.Diff(e, x) }

// Differentiator returns a function like [Diff] that applies the chain rule
// through the definitions. It remembers its work, so derivatives share their
// parts, and it is not safe for concurrent use.
func Differentiator(definitions []ast.Definition) func(e *ast.Expr, x string) *ast.Expr {
	return diff.Differentiator(definitions)
}

// An Entry is one element of a sparse matrix of expressions.
type Entry struct {
	Row, Column int
	Expr        *ast.Expr
}

// Jacobian returns the derivatives of the model's rates with respect to its
// compartments, row by row, without those that are plainly zero. They may use
// the model's definitions. A delayed value counts as a constant. The work grows with the number of entries returned.
func Jacobian(m *ast.Model) []Entry {
	var entries []Entry
	for _, entry := range diff.Jacobian(m) {
		entries = append(entries, Entry(entry))
	}
	return entries
}
