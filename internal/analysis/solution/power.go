package solution

// This file solves x'/x = a + b*w, where w is a power of x (Bernoulli's equation, as in the growth models of
// Richards and von Bertalanffy) or its logarithm (Gompertz's).

import (
	"math"

	"epic/ast"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// powerLaw returns the solution for compartment i, given its rate per head, or nil if that has another form.
func (s *solver) powerLaw(i int, perHead poly.Frac) *ast.Expr {
	f := s.field
	above, below := perHead.Num().Collect(f.IsVarying), perHead.Den().Collect(f.IsVarying)
	if len(below) != 1 || s.start[i].IsZero() {
		return nil
	}
	var a, b, w poly.Frac
	for _, group := range above {
		monomial := f.Quo(field.Monomial(group.Powers), field.Monomial(below[0].Powers))
		switch {
		case !f.Varies(monomial):
			a = f.Quo(group.Coef, below[0].Coef)
		case w.IsZero():
			b, w = f.Quo(group.Coef, below[0].Coef), monomial
		default:
			return nil
		}
	}
	if w.IsZero() || !s.mayDivideBy(s.start[i]) {
		return nil
	}
	x := field.Of(s.system.States[i])
	if v, ok := field.AsVar(w); ok && f.Symbol(v).Op == ast.OpLn && f.Symbol(v).Args[0].Equal(x) {
		return s.gompertz(i, a, b)
	}
	return s.bernoulli(i, a, b, w)
}

// bernoulli solves x'/x = a + b*w, where w is a multiple of x^n. Then u = w(0)/w obeys the linear equation
// u' = -n*(a*u + b*w(0)) from u(0) = 1, and x = x(0)/u^(1/n).
func (s *solver) bernoulli(i int, a, b, w poly.Frac) *ast.Expr {
	f := s.field
	n := s.exponent(w, s.system.States[i])
	if n.IsZero() || !s.mayDivideBy(n) {
		return nil
	}
	if !a.IsZero() && !s.mayDivideBy(a) {
		return nil
	}
	name := s.system.Model.Compartments[i].Name
	w0, err := s.reader(nil).Read(ast.Substitute(f.Write(w), map[string]*ast.Expr{name: f.Write(s.start[i])}))
	if err != nil {
		return nil
	}
	bw0 := f.Times(b, w0)
	var u *ast.Expr // the formula ends where this reaches 0
	if a.IsZero() {
		u = field.Join(ast.Int(1), s.write(f.Times(f.Times(n, bw0), field.Of(s.t)).Neg()))
		s.endsAt(1 / s.float(f.Times(n, bw0)))
	} else {
		limit, rate := f.Over(bw0, a).Neg(), f.Times(n, a).Neg()
		u = field.Join(f.Write(limit), ast.Mul(f.Write(f.Minus(field.Int(1), limit)), s.ofTime(ast.OpExp, rate)))
		s.endsAt(math.Log(s.float(limit)/(s.float(limit)-1)) / s.float(rate))
	}
	if f.SignOf(n) == field.Negative {
		return ast.Mul(f.Write(s.start[i]), ast.Pow(u, f.Write(n.Inv().Neg())))
	}
	return ast.Div(f.Write(s.start[i]), ast.Pow(u, f.Write(n.Inv())))
}

// exponent returns the power of x that the monomial w is a multiple of, or 0 if it is none.
func (s *solver) exponent(w poly.Frac, x poly.Var) poly.Frac {
	f := s.field
	var sum poly.Frac
	for _, v := range w.Vars() {
		symbol, power := f.Symbol(v), field.Int(1)
		switch {
		case v == x:
		case symbol.Op == ast.OpSqrt:
			power = field.Int(2).Inv()
		case symbol.Op == ast.OpPow:
			power = symbol.Args[1]
		default:
			return poly.Frac{}
		}
		// The base must be a constant multiple of x, and the exponent constant.
		if v != x && (f.Varies(f.Over(symbol.Args[0], field.Of(x))) || f.Varies(power)) {
			return poly.Frac{}
		}
		times := w.Num().Degree(v) - w.Den().Degree(v)
		sum = f.Plus(sum, f.Times(power, field.Int(int64(times))))
	}
	return sum
}

// gompertz solves x'/x = a + b*ln(x) by x = K*(x(0)/K)^exp(b*t), where K = exp(-a/b).
func (s *solver) gompertz(i int, a, b poly.Frac) *ast.Expr {
	f := s.field
	if !s.mayDivideBy(b) {
		return nil
	}
	capacity, _ := f.Apply(ast.OpExp, f.Over(a, b).Neg()) // an exponential is always real
	capacity = s.nameIfLong(i, "K", capacity)
	return ast.Mul(f.Write(capacity), ast.Pow(f.Write(f.Over(s.start[i], capacity)), s.ofTime(ast.OpExp, b)))
}
