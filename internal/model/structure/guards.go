package structure

import (
	"epic/ast"
	"epic/internal/model/reactions"
	"epic/internal/operator"
	"epic/internal/symbolic/field"
)

// withoutGuards removes what only protects a solver from negative values, and changes nothing in
// range: max(I, 0), abs(I), and if(I > 0, a, 0) where a itself goes to 0 with I.
func (s *Structure) withoutGuards(m *ast.Model) *ast.Model {
	g := guards{model: m, index: s.index, sample: reactions.NewSample(s.meter, m, 0), inline: m.Inliner()}
	return rewritten(m, func(e *ast.Expr) *ast.Expr { return ast.Rewrite(e, g.remove) })
}

// guards finds those of one model.
type guards struct {
	model  *ast.Model
	index  map[string]int // of each compartment
	sample *reactions.Sample
	inline func(*ast.Expr) *ast.Expr // writes out definitions
}

// remove returns what a node guards, or the node itself if it is no guard.
func (g guards) remove(e *ast.Expr) *ast.Expr {
	op, args := e.Op(), e.Args()
	isMaxOfTwo := op == ast.OpMax && len(args) == 2
	switch {
	case op == ast.OpAbs && g.members(args[0]) != nil:
		return args[0]
	case isMaxOfTwo && args[1].IsInt(0) && g.members(args[0]) != nil:
		return args[0]
	case isMaxOfTwo && args[0].IsInt(0) && g.members(args[1]) != nil:
		return args[1]
	case op == ast.OpIf && args[0].Op().IsComparison():
		return g.removeIf(e)
	}
	return e
}

// removeIf is remove for an if that compares some compartments with 0. One branch holds where they are
// positive. The other can hold only at the edge of their range, where they are empty, and it can go if
// it does not hold even there, or if both branches are 0 there.
func (g guards) removeIf(e *ast.Expr) *ast.Expr {
	condition := e.Arg(0)
	guarded, holds := condition.Arg(0), field.SignsFor(condition.Op()) // the signs at which the condition holds
	if guarded.IsInt(0) {
		guarded, holds = condition.Arg(1), holds.Neg()
	} else if !condition.Arg(1).IsInt(0) {
		return e
	}
	members := g.members(guarded)
	if members == nil {
		return e
	}
	inside, onEdge := e.Arg(1), e.Arg(2)
	if holds&field.Positive == 0 {
		inside, onEdge = onEdge, inside
		holds = holds.Not()
	}
	if holds&field.Zero != 0 {
		return inside
	}
	edge := g.sample.Without(members...)
	if onEdge.IsInt(0) && edge.Value(inside) == 0 && !g.mayDivideByZero(inside) {
		return inside
	}
	return e
}

// members returns the compartments in e, if e is never negative and is zero only where they are all empty.
// That is so for a sum of compartments, and for one compartment with positive parameters. Otherwise it is nil.
func (g guards) members(e *ast.Expr) []int {
	var members []int
	plain := true
	ast.Walk(g.inline(e), func(node *ast.Expr) bool {
		switch i, isCompartment := g.index[node.Name()]; {
		case node.Op() == ast.OpName && isCompartment:
			members = append(members, i)
			plain = plain && field.SignsIn(g.model.Compartments[i].Range).Within(field.NonNegative)
		case node.Op() == ast.OpName:
			parameter := g.model.Parameters[g.model.ParameterIndex(node.Name())]
			plain = plain && field.SignsIn(parameter.Range) == field.Positive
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
