package dynamics

import (
	"slices"

	"epic/ast"
	"epic/internal/symbolic/diff"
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
		return alongSolution(m, body)
	})
}

// alongSolution differentiates e by a step along the rates, which takes one pass however many compartments it has.
func alongSolution(m *ast.Model, e *ast.Expr) *ast.Expr {
	step := ast.Name("the step") // no model can have this name
	moved := map[string]*ast.Expr{}
	for _, c := range m.Compartments {
		moved[c.Name] = ast.Add(ast.Name(c.Name), ast.Mul(step, c.Rate))
	}
	later := ast.Rewrite(e, func(e *ast.Expr) *ast.Expr {
		if e.Op() == ast.OpTime {
			return ast.Add(e, step)
		}
		return e
	})
	slope := diff.Diff(ast.Substitute(later, moved), step.Name())
	return ast.Substitute(slope, map[string]*ast.Expr{step.Name(): ast.Int(0)})
}
