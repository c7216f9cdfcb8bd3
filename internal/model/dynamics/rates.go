package dynamics

// A user may ask to be shown dN/dt, where N is a definition and has no equation of its own. This file
// finds such a rate by the chain rule.

import (
	"slices"

	"epic/ast"
	"epic/internal/symbolic/diff"
)

// expandRates writes out the rate of each definition in e. In discrete time there is no chain rule, and the
// rate of a delayed value is not known, so those stay for the compiler to refuse.
func expandRates(m *ast.Model, e *ast.Expr) *ast.Expr {
	if m.Discrete {
		return e
	}
	return ast.Rewrite(e, func(node *ast.Expr) *ast.Expr {
		if node.Op() != ast.OpRate || !isDefinition(m, node.Name()) {
			return node
		}
		body := m.Inliner()(ast.Name(node.Name()))
		if ast.Has(body, ast.OpDelay) {
			return node
		}
		return alongSolution(m, body)
	})
}

func isDefinition(m *ast.Model, name string) bool {
	return slices.ContainsFunc(m.Definitions, func(d ast.Definition) bool { return d.Name == name })
}

// alongSolution returns the derivative of e(t, x) along a solution of x' = f. That is the derivative of
// e(t + h, x + h*f) by h at h = 0, which takes one differentiation where the chain rule takes one for each
// compartment.
func alongSolution(m *ast.Model, e *ast.Expr) *ast.Expr {
	h := ast.Name("the step") // No model can have this name.
	moved := map[string]*ast.Expr{}
	for _, c := range m.Compartments {
		moved[c.Name] = ast.Add(ast.Name(c.Name), ast.Mul(h, c.Rate))
	}
	later := ast.Rewrite(e, func(node *ast.Expr) *ast.Expr {
		if node.Op() == ast.OpTime {
			return ast.Add(node, h)
		}
		return node
	})
	slope := diff.Diff(ast.Substitute(later, moved), h.Name())
	return ast.Substitute(slope, map[string]*ast.Expr{h.Name(): ast.Int(0)})
}
