package structure

import (
	"epic/ast"
	"epic/internal/symbolic/budget"
)

// This file looks at rates as they were written, without sorting them into reactions. It serves to find
// the user's own infection terms in them, and to keep the user's grouping in formulas.

// A Term is a part of a rate as it was written, without its sign.
type Term struct {
	Expr     *ast.Expr
	Negative bool
}

// Sum returns the sum of the terms.
func Sum(terms []Term) *ast.Expr {
	sum := ast.Int(0)
	for _, t := range terms {
		if t.Negative {
			sum = ast.Sub(sum, t.Expr)
		} else {
			sum = ast.Add(sum, t.Expr)
		}
	}
	return sum
}

// A degree says how an expression, as written, depends on the compartments.
type degree uint8

const (
	constant degree = iota
	linear
	nonlinear
)

// IsConstant reports whether e is free of compartments.
func (s *Structure) IsConstant(e *ast.Expr) bool { return s.degree(e) == constant }

// IsNonlinear reports whether e, as written, is more than linear in the compartments.
func (s *Structure) IsNonlinear(e *ast.Expr) bool { return s.degree(e) == nonlinear }

func (s *Structure) degree(e *ast.Expr) degree {
	d, ok := s.degrees[e]
	if ok {
		return d
	}
	switch e.Op() {
	case ast.OpName, ast.OpDelay:
		if _, ok := s.index[e.Name()]; ok {
			d = linear
		} else if def, ok := s.Definitions[e.Name()]; ok {
			d = s.degree(def)
		}
	case ast.OpNeg, ast.OpAdd, ast.OpSub:
		for _, arg := range e.Args() {
			d = max(d, s.degree(arg))
		}
	case ast.OpMul:
		d = min(s.degree(e.Arg(0))+s.degree(e.Arg(1)), nonlinear)
	case ast.OpDiv: // Doubling the degree makes a divisor, or the argument of a function, nonlinear unless constant.
		d = min(s.degree(e.Arg(0))+2*s.degree(e.Arg(1)), nonlinear)
	default:
		for _, arg := range e.Args() {
			d = max(d, min(2*s.degree(arg), nonlinear))
		}
	}
	s.degrees[e] = d
	return d
}

// Terms splits e at its plus and minus signs, also under constant factors and in definitions.
func (s *Structure) Terms(e *ast.Expr) []Term { return s.terms(e, false) }

// terms also multiplies out products of compartments, if asked to.
func (s *Structure) terms(e *ast.Expr, multiplyOut bool) []Term {
	s.meter.Spend(budget.Microsecond / 2)
	switch op := e.Op(); {
	case op == ast.OpAdd:
		return append(s.terms(e.Arg(0), multiplyOut), s.terms(e.Arg(1), multiplyOut)...)
	case op == ast.OpSub:
		return append(s.terms(e.Arg(0), multiplyOut), negated(s.terms(e.Arg(1), multiplyOut))...)
	case op == ast.OpNeg:
		return negated(s.terms(e.Arg(0), multiplyOut))
	case op == ast.OpName && s.Definitions[e.Name()] != nil && !s.IsConstant(e):
		if terms := s.terms(s.Definitions[e.Name()], multiplyOut); len(terms) > 1 || terms[0].Negative {
			return terms
		}
	case (op == ast.OpMul || op == ast.OpDiv) && !s.IsConstant(e):
		a, b := e.Arg(0), e.Arg(1)
		left, right := []Term{unsigned(a)}, []Term{unsigned(b)}
		if !s.IsConstant(a) && (multiplyOut || s.IsConstant(b)) {
			left = s.terms(a, multiplyOut)
		}
		if op == ast.OpMul && !s.IsConstant(b) && (multiplyOut || s.IsConstant(a)) {
			right = s.terms(b, multiplyOut)
		}
		s.meter.Spend(budget.Work(len(left)*len(right)) * budget.Microsecond)
		var terms []Term
		for _, x := range left {
			for _, y := range right {
				terms = append(terms, Term{ast.New(op, x.Expr, y.Expr), x.Negative != y.Negative})
			}
		}
		return terms
	}
	return []Term{unsigned(e)}
}

// negated changes the sign of each term, in place.
func negated(terms []Term) []Term {
	for i := range terms {
		terms[i].Negative = !terms[i].Negative
	}
	return terms
}

// unsigned takes the minus signs out of the factors of e.
func unsigned(e *ast.Expr) Term {
	switch op := e.Op(); {
	case op == ast.OpNeg:
		t := unsigned(e.Arg(0))
		return Term{t.Expr, !t.Negative}
	case op == ast.OpNumber && e.Value().Sign() < 0:
		return Term{ast.Neg(e), true}
	case op == ast.OpMul || op == ast.OpDiv:
		if a, b := unsigned(e.Arg(0)), unsigned(e.Arg(1)); a.Expr != e.Arg(0) || b.Expr != e.Arg(1) {
			return Term{ast.New(op, a.Expr, b.Expr), a.Negative != b.Negative}
		}
	}
	return Term{Expr: e}
}
