package simulate

import (
	"slices"

	"epic/ast"
	"epic/symbolic"
)

// expandRates writes the rate of each definition in e by the chain rule. That
// of a delayed value is not known, so it stays for the compiler to refuse.
func expandRates(m *ast.Model, e *ast.Expr) *ast.Expr {
	return ast.Rewrite(e, func(e *ast.Expr) *ast.Expr {
		if e.Op() != ast.OpRate || m.Discrete ||
			!slices.ContainsFunc(m.Definitions, func(d ast.Definition) bool { return d.Name == e.Name() }) {
			return e
		}
		body := m.Inliner()(ast.Name(e.Name()))
		if ast.Has(body, ast.OpDelay) {
			return e
		}
		rate, names := symbolic.Diff(body, "t"), ast.Names(body)
		for _, c := range m.Compartments {
			if slices.Contains(names, c.Name) {
				rate = ast.Add(rate, ast.Mul(symbolic.Diff(body, c.Name), c.Rate))
			}
		}
		return rate
	})
}
