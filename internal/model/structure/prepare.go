package structure

import (
	"slices"

	"epic/ast"
	"epic/internal/symbolic/diff"
	"epic/internal/symbolic/field"
)

// The algebra takes all parameters to be generic: free to have any value in their ranges, independently.
// This file rewrites a model without the parameters of which that is not true.

// rewritten returns m with its rates, definitions, initial values and infection terms rewritten.
func rewritten(m *ast.Model, rewrite func(*ast.Expr) *ast.Expr) *ast.Model {
	out := *m
	out.Compartments, out.Definitions = slices.Clone(m.Compartments), slices.Clone(m.Definitions)
	out.Infections = slices.Clone(m.Infections)
	for i, d := range m.Definitions {
		out.Definitions[i].Expr = rewrite(d.Expr)
	}
	for i, c := range m.Compartments {
		out.Compartments[i].Rate = rewrite(c.Rate)
		if c.Initial != nil {
			out.Compartments[i].Initial = rewrite(c.Initial)
		}
	}
	for i, term := range m.Infections {
		out.Infections[i] = rewrite(term)
	}
	return &out
}

// withSizes puts in the value of each parameter that can have no other, as one that bounds a loop.
func withSizes(m *ast.Model) *ast.Model {
	sizes := map[string]*ast.Expr{}
	for _, p := range m.Parameters {
		if r := p.Range; r.Lo != nil && r.Hi != nil && r.Lo.Cmp(r.Hi) == 0 {
			sizes[p.Name] = ast.Number(r.Lo)
		}
	}
	if len(sizes) == 0 {
		return m
	}
	return rewritten(m, func(e *ast.Expr) *ast.Expr { return ast.Substitute(e, sizes) })
}

// withEqualities uses each assumed equation, such as b = d, to remove a parameter. It leaves alone one
// that holds a compartment or a varied parameter.
func withEqualities(m *ast.Model, varied []string) *ast.Model {
	solved := map[string]*ast.Expr{}
	for _, condition := range ast.Conjuncts(ast.And(m.Assumptions...)) {
		if condition.Op() != ast.OpEq {
			continue
		}
		difference := ast.Substitute(m.Inliner()(ast.Sub(condition.Arg(0), condition.Arg(1))), solved)
		varies := func(name string) bool { return m.ParameterIndex(name) < 0 || slices.Contains(varied, name) }
		if slices.ContainsFunc(ast.Names(difference), varies) {
			continue
		}
		if name, value := solveForParameter(m, difference); value != nil {
			solution := map[string]*ast.Expr{name: value}
			for earlier, e := range solved {
				solved[earlier] = ast.Substitute(e, solution)
			}
			solved[name] = value
			m = rewritten(m, func(e *ast.Expr) *ast.Expr { return ast.Substitute(e, solution) })
		}
	}
	return m
}

// solveForParameter solves difference = 0 for a parameter that stands in it with a number for its
// factor, by preference for one without a value. The value is nil if there is none.
func solveForParameter(m *ast.Model, difference *ast.Expr) (name string, value *ast.Expr) {
	hasValue := func(name string) bool { return m.Parameters[m.ParameterIndex(name)].Value != nil }
	for _, candidate := range ast.Names(difference) {
		slope := field.Simplify(diff.Diff(difference, candidate))
		if len(ast.Names(slope)) > 0 || slope.IsInt(0) {
			continue
		}
		if value == nil || hasValue(name) && !hasValue(candidate) {
			name, value = candidate, field.Simplify(ast.Sub(ast.Name(candidate), ast.Div(difference, slope)))
		}
	}
	return name, value
}
