package structure

import (
	"slices"

	"epic/ast"
	"epic/internal/model/reactions"
	"epic/internal/operator"
	"epic/internal/symbolic/diff"
	"epic/internal/symbolic/field"
)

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

// withEqualities uses each assumed equation, such as b = d, to remove a parameter. The others are
// then generic, as the algebra takes them to be.
func withEqualities(m *ast.Model, varied []string) *ast.Model {
	solved := map[string]*ast.Expr{}
	for _, condition := range ast.Conjuncts(ast.And(m.Assumptions...)) {
		if condition.Op() != ast.OpEq {
			continue
		}
		difference := ast.Substitute(m.Inliner()(ast.Sub(condition.Arg(0), condition.Arg(1))), solved)
		names := ast.Names(difference)
		isFixed := func(name string) bool { return m.ParameterIndex(name) >= 0 && !slices.Contains(varied, name) }
		if slices.ContainsFunc(names, func(name string) bool { return !isFixed(name) }) {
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
	for _, candidate := range ast.Names(difference) {
		slope := field.Simplify(diff.Diff(difference, candidate))
		if len(ast.Names(slope)) > 0 || slope.IsInt(0) {
			continue
		}
		if value == nil || m.Parameters[m.ParameterIndex(name)].Value != nil && m.Parameters[m.ParameterIndex(candidate)].Value == nil {
			name, value = candidate, field.Simplify(ast.Sub(ast.Name(candidate), ast.Div(difference, slope)))
		}
	}
	return name, value
}

// withoutGuards removes what only protects a solver from negative values, and changes nothing in
// range: max(I, 0), abs(I), and if(I > 0, a, 0) where a itself goes to 0 with I.
func (s *Structure) withoutGuards(m *ast.Model) *ast.Model {
	g := guards{Structure: s, model: m, sample: reactions.NewSample(s.meter, m, 0), inline: m.Inliner()}
	return rewritten(m, func(e *ast.Expr) *ast.Expr { return ast.Rewrite(e, g.remove) })
}

type guards struct {
	*Structure
	model  *ast.Model
	sample *reactions.Sample
	inline func(*ast.Expr) *ast.Expr
}

func (g guards) remove(e *ast.Expr) *ast.Expr {
	switch op, args := e.Op(), e.Args(); {
	case op == ast.OpAbs && g.members(args[0]) != nil:
		return args[0]
	case op == ast.OpMax && len(args) == 2 && args[1].IsInt(0) && g.members(args[0]) != nil:
		return args[0]
	case op == ast.OpMax && len(args) == 2 && args[0].IsInt(0) && g.members(args[1]) != nil:
		return args[1]
	case op == ast.OpIf && args[0].Op().IsComparison():
		return g.removeIf(e)
	}
	return e
}

func (g guards) removeIf(e *ast.Expr) *ast.Expr {
	condition, inside, onEdge := e.Arg(0), e.Arg(1), e.Arg(2)
	guarded, holds := condition.Arg(0), field.SignsFor(condition.Op())
	if guarded.IsInt(0) {
		guarded, holds = condition.Arg(1), holds.Neg()
	} else if !condition.Arg(1).IsInt(0) {
		return e
	}
	empty := g.members(guarded)
	if empty == nil {
		return e
	}
	if holds&field.Positive == 0 {
		inside, onEdge, holds = onEdge, inside, holds.Not()
	}
	if holds&field.Zero != 0 {
		return inside
	}
	edge := g.sample.Without(empty...)
	if onEdge.IsInt(0) && edge.Value(inside) == 0 && !g.mayDivideByZero(inside) {
		return inside
	}
	return e
}

// members returns the compartments of which e is a sum or product, if none of them can be negative.
func (g guards) members(e *ast.Expr) []int {
	var members []int
	plain := true
	ast.Walk(g.inline(e), func(node *ast.Expr) bool {
		switch i, isCompartment := g.index[node.Name()]; {
		case node.Op() == ast.OpName && isCompartment:
			members = append(members, i)
			plain = plain && field.SignsIn(g.model.Compartments[i].Range).Within(field.NonNegative)
		case node.Op() == ast.OpName:
			plain = plain && field.SignsIn(g.model.Parameters[g.model.ParameterIndex(node.Name())].Range) == field.Positive
		default:
			plain = plain && (node.Op() == ast.OpAdd || node.Op() == ast.OpMul)
		}
		return plain
	})
	if !plain || ast.Has(g.inline(e), ast.OpMul) && len(members) > 1 {
		return nil
	}
	return members
}

// mayDivideByZero reports whether e is undefined where all compartments are empty, so that a guard defines it.
func (g guards) mayDivideByZero(e *ast.Expr) bool {
	origin := g.sample.With(make([]float64, len(g.model.Compartments)))
	undefined := false
	ast.Walk(g.inline(e), func(node *ast.Expr) bool {
		if divisor := operator.ZeroAtPoles(node); divisor != nil {
			undefined = undefined || origin.Value(divisor) == 0
		}
		return !undefined
	})
	return undefined
}
