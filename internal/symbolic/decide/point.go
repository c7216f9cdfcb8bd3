package decide

// This file holds exact points, and finds the sign of a number at one. Bounds of growing precision
// show that a number is positive or negative. Only algebra can show that it is zero.

import (
	"errors"
	"maps"
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/symbolic/algebraic"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/interval"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/prove"
)

// A point gives each free variable of a region an exact value. All are fractions but at most one.
type point struct {
	values     map[poly.Var]*big.Rat
	irrational *irrational
}

// An irrational gives a variable the value of a root of a polynomial.
type irrational struct {
	v    poly.Var
	root *algebraic.Root
}

// with returns a rational point p with another value for v.
func (p point) with(v poly.Var, x *algebraic.Root) point {
	q := point{values: maps.Clone(p.values)}
	if r, ok := x.Rat(); ok {
		q.values[v] = r
	} else {
		delete(q.values, v)
		q.irrational = &irrational{v, x}
	}
	return q
}

// firstBits is the precision that settles most signs.
const firstBits = 64

// precisions are the numbers of bits at which bounds are tried.
var precisions = []int{firstBits, 256, 1536}

func signsIn(x interval.Interval) field.Signs { return field.SignsIn(ast.Range{Lo: x.Lo, Hi: x.Hi}) }

// soleSign takes what interval.Eval returns, and gives the sign if the bounds leave only one.
func soleSign(x interval.Interval, err error) (field.Signs, bool) {
	if err != nil {
		return field.AnySign, false
	}
	sign, known := x.Sign()
	return field.SignsOf(sign), known
}

// numberSign returns the signs that p may have. Its only variable is that of at, which may be nil.
func (s *solver) numberSign(p poly.Poly, at *irrational) field.Signs {
	switch {
	case p.IsConst():
		return field.SignsOf(p.Constant().Sign())
	case at != nil && slices.Equal(p.Vars(), []poly.Var{at.v}):
		return field.SignsOf(at.root.Sign(algebraic.Ratio{Num: prove.Univariate(p, at.v)}))
	}
	e := s.expr(p.Frac())
	for _, bits := range precisions {
		x, err := s.enclose(e, nil, at, bits)
		if errors.Is(err, interval.ErrUndefined) {
			break
		}
		if sign, known := soleSign(x, err); known {
			return sign
		}
		if bits == firstBits && s.vanishes(p, at) {
			return field.Zero
		}
	}
	return field.AnySign
}

// vanishes reports whether algebra shows the number p to be zero.
func (s *solver) vanishes(p poly.Poly, at *irrational) bool {
	if r, ok := s.lastRoot(p); ok {
		// a + b*r is zero if the terms are of one size and of opposite signs.
		x := s.isolateRoot(p, r)
		if s.numberSign(s.normal(x.norm.Frac()).Num(), at) != field.Zero {
			return false
		}
		return s.numberSign(x.a, at).Times(s.numberSign(x.b, at)).Within(field.NonPositive)
	}
	if at == nil {
		return false
	}
	// A polynomial in other symbols, such as exp(1), is zero if each of its coefficients is.
	groups := p.Collect(func(v poly.Var) bool { return v != at.v })
	return every(groups, func(g poly.Group) bool { return at.root.Vanishes(prove.Univariate(g.Coef, at.v)) })
}

// enclose returns bounds on an expression, each of whose names is either bound or that of at.
func (s *solver) enclose(e *ast.Expr, bound map[string]*ast.Expr, at *irrational, bits int) (interval.Interval, error) {
	known := map[string]interval.Interval{}
	var leaf func(*ast.Expr) (interval.Interval, bool)
	leaf = func(e *ast.Expr) (interval.Interval, bool) {
		if e.Op() != ast.OpName {
			return interval.Interval{}, false
		}
		name := e.Name()
		x, ok := known[name]
		switch {
		case ok:
			return x, true
		case bound[name] != nil:
			value, err := interval.Eval(s.meter, bound[name], leaf, bits)
			if err != nil {
				return value, false
			}
			x = value
		case at != nil && name == s.name(at.v):
			x.Lo, x.Hi = at.root.Bounds(bits)
		default:
			return x, false
		}
		known[name] = x
		return x, true
	}
	return interval.Eval(s.meter, e, leaf, bits)
}
