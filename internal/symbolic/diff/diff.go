package diff

import (
	"epic/ast"
	"epic/internal/operator"
)

// Diff returns the partial derivative of e with respect to the name x, or to
// time if x is "t". Every other name is a constant; see [Differentiator] for
// expressions that use definitions.
//
// At a kink of abs, min, max or if, the result is the derivative of the branch
// that is taken there. Jumps count as flat, and a delayed value as a constant.
func Diff(e *ast.Expr, x string) *ast.Expr { return Differentiator(nil)(e, x) }

// Differentiator returns a function like [Diff] that applies the chain rule
// through the definitions. It remembers its work, so derivatives share their
// parts, and it is not safe for concurrent use.
func Differentiator(definitions []ast.Definition) func(e *ast.Expr, x string) *ast.Expr {
	d := differentiator{bodies: map[string]*ast.Expr{}, known: map[partial]*ast.Expr{}}
	for _, def := range definitions {
		d.bodies[def.Name] = def.Expr
	}
	return d.diff
}

// A partial names one derivative.
type partial struct {
	of *ast.Expr
	by string
}

type differentiator struct {
	bodies map[string]*ast.Expr // of the definitions
	known  map[partial]*ast.Expr
}

var zero, one = ast.Int(0), ast.Int(1)

func (d differentiator) diff(e *ast.Expr, x string) *ast.Expr {
	switch {
	case e.Op() == ast.OpName && e.Name() == x, e.Op() == ast.OpTime && x == "t":
		return one
	case e.Op() == ast.OpName && d.bodies[e.Name()] != nil:
		return d.diff(d.bodies[e.Name()], x)
	case len(e.Args()) == 0 || e.Op() == ast.OpDelay || e.Op().IsCondition():
		return zero
	}
	result, ok := d.known[partial{e, x}]
	if !ok {
		result = d.rule(e, x)
		d.known[partial{e, x}] = result
	}
	return result
}

// rule differentiates the operands of e, and leaves the chain rule to the table of operators.
func (d differentiator) rule(e *ast.Expr, x string) *ast.Expr {
	if e.Op() == ast.OpIf {
		return operator.If(e.Arg(0), d.diff(e.Arg(1), x), d.diff(e.Arg(2), x))
	}
	call := operator.Call{F: e, U: e.Arg(0), DU: d.diff(e.Arg(0), x)}
	switch rest := e.Args()[1:]; {
	case len(rest) == 0 && call.DU.IsInt(0):
		return zero
	case len(rest) == 1:
		call.V = rest[0]
	case len(rest) > 1: // max(a, b, c) is max(a, max(b, c))
		call.V = ast.New(e.Op(), rest...)
	}
	if call.V != nil {
		call.DV = d.diff(call.V, x)
	}
	derivative := operator.Of(e.Op()).Derivative
	if derivative == nil {
		panic("symbolic: no derivative of " + e.String())
	}
	return derivative(call)
}
