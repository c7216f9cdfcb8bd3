// Package diff differentiates expressions.
package diff

import "epic/ast"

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

type partial struct {
	of *ast.Expr
	by string
}

type differentiator struct {
	bodies map[string]*ast.Expr
	known  map[partial]*ast.Expr
}

var zero, one, two = ast.Int(0), ast.Int(1), ast.Int(2)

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

func (d differentiator) rule(e *ast.Expr, x string) *ast.Expr {
	if e.Op() == ast.OpIf {
		return choose(e.Arg(0), d.diff(e.Arg(1), x), d.diff(e.Arg(2), x))
	}
	u := e.Arg(0)
	du := d.diff(u, x)
	if len(e.Args()) == 1 {
		if du.IsInt(0) {
			return zero
		}
		return chain(e, du)
	}
	v := e.Arg(1)
	if len(e.Args()) > 2 {
		v = ast.New(e.Op(), e.Args()[1:]...)
	}
	dv := d.diff(v, x)
	switch e.Op() {
	case ast.OpAdd:
		return ast.Add(du, dv)
	case ast.OpSub:
		return ast.Sub(du, dv)
	case ast.OpMul:
		return ast.Add(ast.Mul(du, v), ast.Mul(u, dv))
	case ast.OpDiv:
		return ast.Sub(ast.Div(du, v), ast.Div(ast.Mul(u, dv), ast.Pow(v, two)))
	case ast.OpPow:
		byBase := ast.Mul(ast.Mul(v, ast.Pow(u, ast.Sub(v, one))), du)
		return ast.Add(byBase, ast.Mul(ast.Mul(e, ast.New(ast.OpLn, u)), dv))
	case ast.OpMin:
		return choose(ast.New(ast.OpLe, u, v), du, dv)
	case ast.OpMax:
		return choose(ast.New(ast.OpGe, u, v), du, dv)
	case ast.OpMod:
		return ast.Sub(du, ast.Mul(dv, ast.New(ast.OpFloor, ast.Div(u, v))))
	}
	panic("symbolic: no derivative of " + e.String())
}

// chain returns the derivative of e = f(u), given that of u.
func chain(e, du *ast.Expr) *ast.Expr {
	u := e.Arg(0)
	switch e.Op() {
	case ast.OpNeg:
		return ast.Neg(du)
	case ast.OpExp:
		return ast.Mul(du, e)
	case ast.OpLn:
		return ast.Div(du, u)
	case ast.OpLog10:
		return ast.Div(du, ast.Mul(u, ast.New(ast.OpLn, ast.Int(10))))
	case ast.OpSqrt:
		return ast.Div(du, ast.Mul(two, e))
	case ast.OpAbs:
		return choose(ast.New(ast.OpGe, u, zero), du, ast.Neg(du))
	case ast.OpFloor, ast.OpCeil:
		return zero
	case ast.OpSin:
		return ast.Mul(du, ast.New(ast.OpCos, u))
	case ast.OpCos:
		return ast.Neg(ast.Mul(du, ast.New(ast.OpSin, u)))
	case ast.OpTan:
		return ast.Div(du, ast.Pow(ast.New(ast.OpCos, u), two))
	case ast.OpAsin:
		return ast.Div(du, ast.New(ast.OpSqrt, ast.Sub(one, ast.Pow(u, two))))
	case ast.OpAcos:
		return ast.Neg(ast.Div(du, ast.New(ast.OpSqrt, ast.Sub(one, ast.Pow(u, two)))))
	case ast.OpAtan:
		return ast.Div(du, ast.Add(one, ast.Pow(u, two)))
	case ast.OpSinh:
		return ast.Mul(du, ast.New(ast.OpCosh, u))
	case ast.OpCosh:
		return ast.Mul(du, ast.New(ast.OpSinh, u))
	case ast.OpTanh:
		return ast.Mul(du, ast.Pow(ast.New(ast.OpSech, u), two))
	case ast.OpSech:
		return ast.Neg(ast.Mul(ast.Mul(du, e), ast.New(ast.OpTanh, u)))
	}
	panic("symbolic: no derivative of " + e.String())
}

func choose(condition, then, otherwise *ast.Expr) *ast.Expr {
	if ast.Equal(then, otherwise) {
		return then
	}
	return ast.New(ast.OpIf, condition, then, otherwise)
}
