package meaning

import (
	"epic/ast"
	"epic/internal/analysis/check/decide"
	"epic/internal/symbolic/budget"
)

// A complexExpr is a real and an imaginary part.
type complexExpr struct{ re, im *ast.Expr }

func (a complexExpr) minus(b complexExpr) complexExpr {
	return complexExpr{ast.Sub(a.re, b.re), ast.Sub(a.im, b.im)}
}

func (a complexExpr) times(b complexExpr) complexExpr {
	return complexExpr{ast.Sub(ast.Mul(a.re, b.re), ast.Mul(a.im, b.im)), ast.Add(ast.Mul(a.re, b.im), ast.Mul(a.im, b.re))}
}

// asComplex splits an eigenvalue. The language has no i, so the root of what is never positive
// stands for an imaginary number. Any other root confines the claim to where it is real.
func (s *Scope) asComplex(e *ast.Expr) complexExpr {
	whole := complexExpr{e, ast.Int(0)}
	switch e.Op() {
	case ast.OpSqrt:
		if s.isNeverPositive(e.Arg(0)) {
			return complexExpr{ast.Int(0), ast.New(ast.OpSqrt, ast.Neg(e.Arg(0)))}
		}
		return whole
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

func (s *Scope) isNeverPositive(e *ast.Expr) (never bool) {
	if HasWord(s.Claim.Given, "eigenvalues") {
		return false // the context would be spelled out for ever
	}
	_ = s.Meter.Try(100*budget.Millisecond, func() {
		never = decide.Decide(s.Meter, s.Problem(ast.New(ast.OpLe, s.place(e), ast.Int(0)))).Proved
	})
	return never
}
