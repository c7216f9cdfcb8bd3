package meaning

// This file gives a list of eigenvalues its meaning. An exact list is right if the product of z less
// each value is the characteristic polynomial. Package decide knows only real numbers, so that
// product is multiplied out in real and imaginary parts.

import (
	"slices"

	"epic/ast"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/decide"
	"epic/internal/symbolic/field"
)

// matrixOfList returns the matrix that a comparison of eigenvalues with a list is about. A list may
// leave out the zeros of the conserved sums and the counters, which its length shows.
func (s *Scope) matrixOfList(comparison *ast.Expr) decide.Matrix {
	word, count := comparison.Arg(0), len(comparison.Arg(1).Args())
	if len(word.Args()) > 0 {
		return s.namedMatrices().square(word.Arg(0))
	}
	if count != len(s.System.stated.kept) && count == len(s.System.independent().kept) {
		return s.System.linearisation()
	}
	return s.System.statedWithLags()
}

// MatrixOfList returns, spelled out, the matrix that a claim on eigenvalues is about.
func (s *Scope) MatrixOfList(comparison *ast.Expr) decide.Matrix {
	return s.matrixOfList(comparison).Map(s.Point.inlineAndApply)
}

const infinitelyMany = "with a delay there are infinitely many eigenvalues"

func (s *Scope) compareEigenvalues(e *ast.Expr) *ast.Expr {
	m, values := s.matrixOfList(e), e.Arg(1).Args()
	switch isDelayed := s.Env.Structure.Delayed && len(e.Arg(0).Args()) == 0; {
	case isDelayed && e.Op() == ast.OpEq:
		return s.Notes.fail(infinitelyMany + "; claim charpoly(z) = …, or some of them with ~")
	case isDelayed:
		s.Notes.caution(infinitelyMany + ", so this says only that these are among them")
	case len(values) != len(m):
		return field.Truth(false)
	case e.Op() == ast.OpEq:
		return s.areEigenvalues(m, values)
	}
	boxes := make([]decide.Box, len(values))
	for i, value := range values {
		boxes[i] = roundingBox(value)
	}
	return s.atRealPoint(decide.Near(m, boxes))
}

// areEigenvalues returns the condition that m has exactly these, with their multiplicity.
func (s *Scope) areEigenvalues(m decide.Matrix, values []*ast.Expr) *ast.Expr {
	product := []complexExpr{realExpr(ast.Int(1))} // These are coefficients, from the constant one up.
	for _, value := range values {
		root := s.asComplex(s.expand(value))
		product = slices.Insert(product, 0, realExpr(ast.Int(0)))
		for power := range len(product) - 1 {
			product[power] = product[power].minus(root.times(product[power+1]))
		}
	}
	var conditions []*ast.Expr
	for power, k := range slices.Backward(decide.Coefficients(m)[:len(m)]) {
		conditions = append(conditions, Equals(k, product[power].re))
		if !product[power].isReal() {
			conditions = append(conditions, Equals(product[power].im, ast.Int(0)))
		}
	}
	return ast.And(conditions...)
}

// A complexExpr is a real and an imaginary part.
type complexExpr struct{ re, im *ast.Expr }

func realExpr(e *ast.Expr) complexExpr { return complexExpr{e, ast.Int(0)} }

func (a complexExpr) isReal() bool { return a.im.IsInt(0) }

func (a complexExpr) plus(b complexExpr) complexExpr {
	return complexExpr{ast.Add(a.re, b.re), ast.Add(a.im, b.im)}
}

func (a complexExpr) minus(b complexExpr) complexExpr {
	return complexExpr{ast.Sub(a.re, b.re), ast.Sub(a.im, b.im)}
}

func (a complexExpr) times(b complexExpr) complexExpr {
	return complexExpr{
		re: ast.Sub(ast.Mul(a.re, b.re), ast.Mul(a.im, b.im)),
		im: ast.Add(ast.Mul(a.re, b.im), ast.Mul(a.im, b.re)),
	}
}

func (a complexExpr) over(b complexExpr) complexExpr {
	top := a.times(complexExpr{b.re, ast.Neg(b.im)})
	norm := ast.Add(ast.Mul(b.re, b.re), ast.Mul(b.im, b.im))
	return complexExpr{ast.Div(top.re, norm), ast.Div(top.im, norm)}
}

// asComplex splits a written-out eigenvalue into its parts.
func (s *Scope) asComplex(e *ast.Expr) complexExpr {
	switch e.Op() {
	case ast.OpSqrt:
		return s.complexRoot(e)
	case ast.OpNeg:
		return realExpr(ast.Int(0)).minus(s.asComplex(e.Arg(0)))
	case ast.OpAdd, ast.OpSub, ast.OpMul, ast.OpDiv:
	default:
		return realExpr(e)
	}
	s.Env.Meter.Spend(budget.Microsecond)
	a, b := s.asComplex(e.Arg(0)), s.asComplex(e.Arg(1))
	switch {
	case a.isReal() && b.isReal():
		return realExpr(e)
	case e.Op() == ast.OpAdd:
		return a.plus(b)
	case e.Op() == ast.OpSub:
		return a.minus(b)
	case e.Op() == ast.OpMul:
		return a.times(b)
	}
	return a.over(b)
}

// complexRoot splits a square root, which is imaginary where its radicand is negative.
func (s *Scope) complexRoot(root *ast.Expr) complexExpr {
	x, zero := root.Arg(0), ast.Int(0)
	imaginary := ast.New(ast.OpSqrt, ast.Neg(x))
	switch {
	case s.alwaysCompares(ast.OpLe, x):
		return complexExpr{zero, imaginary}
	case s.alwaysCompares(ast.OpGe, x):
		return realExpr(root)
	}
	isReal := ast.New(ast.OpGe, x, ast.Int(0))
	return complexExpr{ast.New(ast.OpIf, isReal, root, zero), ast.New(ast.OpIf, isReal, ast.Int(0), imaginary)}
}

// alwaysCompares reports whether the signs of its factors show e to compare so with 0. That only spares
// a split into cases, so it is not worth a search for a proof.
func (s *Scope) alwaysCompares(op ast.Op, e *ast.Expr) (always bool) {
	_ = s.Env.Meter.Try(asideEffort, func() {
		goal := ast.New(op, s.Point.apply(e), ast.Int(0))
		always = decide.IsIdentity(s.Env.Meter, decide.Problem{Variables: s.variables.all(), Goal: goal})
	})
	return always
}
