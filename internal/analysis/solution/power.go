package solution

import (
	"math"
	"slices"

	"epic/ast"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// powerLaw solves x'/x = a + b*w, where w is a power of x (Bernoulli's equation, as in the models of
// Richards and von Bertalanffy) or its logarithm (Gompertz's).
func (s *solver) powerLaw(i int, perHead poly.Frac) *ast.Expr {
	f := s.f
	above, below := perHead.Num().Collect(f.IsVarying), perHead.Den().Collect(f.IsVarying)
	if len(below) != 1 || s.start[i].IsZero() {
		return nil
	}
	var a, b, w poly.Frac
	for _, group := range above {
		switch power := f.Quo(field.Monomial(group.Powers), field.Monomial(below[0].Powers)); {
		case !f.Varies(power):
			a = f.Quo(group.Coef, below[0].Coef)
		case w.IsZero():
			b, w = f.Quo(group.Coef, below[0].Coef), power
		default:
			return nil
		}
	}
	if w.IsZero() || !s.divisor(s.start[i]) {
		return nil
	}
	if v, ok := field.AsVar(w); ok && f.Symbol(v).Op == ast.OpLn && f.Symbol(v).Args[0].Equal(field.Of(s.States[i])) {
		return s.gompertz(i, a, b)
	}
	exponent := s.exponent(w, s.States[i])
	if exponent.IsZero() || !s.divisor(exponent) || !a.IsZero() && !s.divisor(a) {
		return nil
	}
	name := s.Model.Compartments[i].Name
	w0, err := s.reader(nil).Read(ast.Substitute(f.Write(w), map[string]*ast.Expr{name: f.Write(s.start[i])}))
	if err != nil {
		return nil
	}
	// The base is w(0)/w, which obeys a linear equation.
	var base *ast.Expr
	if pull := f.Times(b, w0); a.IsZero() {
		base = field.Join(ast.Int(1), s.write(f.Times(f.Times(exponent, pull), field.Of(s.t)).Neg()))
		s.endsAt(1 / s.float(f.Times(exponent, pull)))
	} else {
		limit, rate := f.Over(pull, a).Neg(), f.Times(exponent, a).Neg()
		base = field.Join(f.Write(limit), ast.Mul(f.Write(f.Minus(field.Int(1), limit)), s.of(ast.OpExp, rate)))
		s.endsAt(math.Log(s.float(limit)/(s.float(limit)-1)) / s.float(rate))
	}
	if f.SignOf(exponent) == field.Negative {
		return ast.Mul(f.Write(s.start[i]), ast.Pow(base, f.Write(exponent.Inv().Neg())))
	}
	return ast.Div(f.Write(s.start[i]), ast.Pow(base, f.Write(exponent.Inv())))
}

// exponent returns the power of x that the monomial w is a multiple of, or 0 if it is none.
func (s *solver) exponent(w poly.Frac, x poly.Var) (sum poly.Frac) {
	f := s.f
	for _, v := range w.Vars() {
		symbol, each := f.Symbol(v), field.Int(1)
		switch {
		case v == x:
		case symbol.Op == ast.OpSqrt:
			each = field.Int(2).Inv()
		case symbol.Op == ast.OpPow:
			each = symbol.Args[1]
		default:
			return poly.Frac{}
		}
		if v != x && slices.ContainsFunc([]poly.Frac{f.Over(symbol.Args[0], field.Of(x)), each}, f.Varies) {
			return poly.Frac{}
		}
		sum = f.Plus(sum, f.Times(each, field.Int(int64(w.Num().Degree(v)-w.Den().Degree(v)))))
	}
	return sum
}

func (s *solver) gompertz(i int, a, b poly.Frac) *ast.Expr {
	f := s.f
	if !s.divisor(b) {
		return nil
	}
	capacity, _ := f.Apply(ast.OpExp, f.Over(a, b).Neg()) // an exponential is always real
	capacity = s.abbreviate(capacity, "K", i)
	return ast.Mul(f.Write(capacity), ast.Pow(f.Write(f.Over(s.start[i], capacity)), s.of(ast.OpExp, b)))
}
