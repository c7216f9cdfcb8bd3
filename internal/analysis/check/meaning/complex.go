package meaning

import (
	"epic/ast"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/decide"
)

// A complexExpr is a real and an imaginary part.
type complexExpr struct{ re, im *ast.Expr }

func (a complexExpr) minus(b complexExpr) complexExpr {
	return complexExpr{ast.Sub(a.re, b.re), ast.Sub(a.im, b.im)}
}

func (a complexExpr) times(b complexExpr) complexExpr {
	return complexExpr{ast.Sub(ast.Mul(a.re, b.re), ast.Mul(a.im, b.im)), ast.Add(ast.Mul(a.re, b.im), ast.Mul(a.im, b.re))}
}

// asComplex splits an eigenvalue. The root of what is negative is imaginary.
func (s *Scope) asComplex(e *ast.Expr) complexExpr {
	whole := complexExpr{e, ast.Int(0)}
	switch e.Op() {
	case ast.OpSqrt:
		x := e.Arg(0)
		switch {
		case s.isAlways(ast.OpLe, x):
			return complexExpr{ast.Int(0), ast.New(ast.OpSqrt, ast.Neg(x))}
		case s.isAlways(ast.OpGe, x):
			return whole
		}
		isReal := ast.New(ast.OpGe, x, ast.Int(0))
		return complexExpr{ast.New(ast.OpIf, isReal, e, ast.Int(0)), ast.New(ast.OpIf, isReal, ast.Int(0), ast.New(ast.OpSqrt, ast.Neg(x)))}
	case ast.OpNeg:
		return complexExpr{ast.Int(0), ast.Int(0)}.minus(s.asComplex(e.Arg(0)))
	case ast.OpAdd, ast.OpSub, ast.OpMul, ast.OpDiv:
	default:
		return whole
	}
	s.Meter.Spend(budget.Microsecond)
	a, b := s.asComplex(e.Arg(0)), s.asComplex(e.Arg(1))
	switch {
	case a.im.IsInt(0) && b.im.IsInt(0):
		return whole
	case e.Op() == ast.OpAdd:
		return complexExpr{ast.Add(a.re, b.re), ast.Add(a.im, b.im)}
	case e.Op() == ast.OpSub:
		return a.minus(b)
	case e.Op() == ast.OpMul:
		return a.times(b)
	}
	top, size := a.times(complexExpr{b.re, ast.Neg(b.im)}), ast.Add(ast.Mul(b.re, b.re), ast.Mul(b.im, b.im))
	return complexExpr{ast.Div(top.re, size), ast.Div(top.im, size)}
}

// isAlways reports whether e is shown to compare so with 0 throughout the context.
func (s *Scope) isAlways(op ast.Op, e *ast.Expr) (always bool) {
	if HasWord(s.Claim.Given, "eigenvalues") {
		return false // the context would be spelled out for ever
	}
	_ = s.Meter.Try(asideEffort, func() {
		always = decide.Decide(s.Meter, s.Problem(ast.New(op, s.place(e), ast.Int(0)))).Proved
	})
	return always
}
