package exact

// Elimination works on polynomials, but a rate may hold exp, ln or a power of the compartments, as
// Gompertz's and Ricker's do. Where a factor of an equation holds one such function and nothing else
// that varies, the function can be inverted, and the equation becomes one in its argument.

import (
	"slices"

	"epic/ast"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// withFunctionsInverted returns an equation with the same solutions as x = 0 where that is defined, in
// which each factor such as a*exp(u) - b has become u - ln(b/a).
func (s *System) withFunctionsInverted(x poly.Frac) poly.Frac {
	f := s.Field
	if !slices.ContainsFunc(x.Vars(), s.IsFunction) || x.IsZero() {
		return x
	}
	product := field.Int(1)
	_, factors := f.Factor(x.Num())
	for _, factor := range factors {
		part := factor.Poly.Frac()
		varying := slices.DeleteFunc(factor.Poly.Vars(), func(v poly.Var) bool { return !f.IsVarying(v) })
		if len(varying) == 1 && s.IsFunction(varying[0]) {
			if inverted, ok := s.invert(factor.Poly, varying[0]); ok {
				part = inverted
			}
		}
		product = f.Times(product, part.Num().Frac())
	}
	return product
}

// invert solves p = 0 for the argument u of the function w, if p is a*w^n + b. It returns u less its
// solution, or 1 if there is none.
func (s *System) invert(p poly.Poly, w poly.Var) (poly.Frac, bool) {
	f, function, k := s.Field, s.Field.Symbol(w), p.Coeffs(w)
	n := len(k) - 1
	if !all(k[1:n], poly.Poly.IsZero) {
		return poly.Frac{}, false
	}
	value := f.Quo(k[0].Neg(), k[n]) // that of w^n
	signs := f.SignOf(value)
	if signs&f.VarSigns(w).Pow(n) == 0 {
		return field.Int(1), true
	}
	var solved poly.Frac
	ok := true
	switch {
	case function.Op == ast.OpLn && n == 1:
		solved, ok = f.Apply(ast.OpExp, value)
	case function.Op == ast.OpExp && signs == field.Positive:
		solved, ok = f.Apply(ast.OpLn, value)
		solved = f.Over(solved, field.Int(int64(n)))
	case function.Op == ast.OpSqrt && n == 1 && signs.Within(field.NonNegative):
		solved = f.Times(value, value)
	case function.Op == ast.OpPow && signs.Within(field.NonNegative) && s.isRisingPower(function):
		solved, ok = f.Apply(ast.OpPow, value, f.Times(field.Int(int64(n)), function.Args[1]).Inv())
	default:
		return poly.Frac{}, false
	}
	return f.Minus(function.Args[0], solved), ok
}

// isRisingPower reports whether a power has a base that is not negative and a constant, positive
// exponent. It then takes each value once.
func (s *System) isRisingPower(power *field.Symbol) bool {
	f, base, exponent := s.Field, power.Args[0], power.Args[1]
	return f.SignOf(base).Within(field.NonNegative) && !f.Varies(exponent) && f.SignOf(exponent) == field.Positive
}
