package field

import (
	"context"

	"epic/ast"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/poly"
)

// Simplify returns e in lowest terms and in factors, with each name taken to be any real number.
// The result equals e wherever e is defined. It is e itself if e is a condition, is nowhere
// defined, or needs more than about a second of work.
func Simplify(e *ast.Expr) *ast.Expr {
	f := New(budget.New(context.Background(), budget.Second))
	for _, name := range ast.Names(e) {
		f.Declare(Symbol{Name: name})
	}
	// t, an initial value or a delayed value becomes a symbol that is written as itself.
	leaves := map[string]poly.Frac{}
	r := Reader{Field: f, Leaf: func(leaf *ast.Expr) (poly.Frac, error) {
		if leaf.Op().IsCondition() {
			return poly.Frac{}, ErrUndefined
		}
		if _, ok := leaves[leaf.String()]; !ok {
			leaves[leaf.String()] = Of(f.Declare(Symbol{Expr: leaf}))
		}
		return leaves[leaf.String()], nil
	}}
	simple := e
	_ = f.Meter.Try(budget.Second, func() {
		if x, err := r.Read(e); err == nil {
			simple = f.Write(f.Reduce(x))
		}
	})
	return simple
}
