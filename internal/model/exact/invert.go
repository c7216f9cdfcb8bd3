package exact

import (
	"slices"

	"epic/ast"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// inverted returns an equation with the same solutions as x = 0 where that is defined, in which
// each factor such as a*exp(u) - b has become u - ln(b/a).
func (s *System) inverted(x poly.Frac) poly.Frac {
	f := s.Field
	isFunction := func(v poly.Var) bool { return f.IsVarying(v) && f.Symbol(v).Kind != field.Plain }
	if !slices.ContainsFunc(x.Vars(), isFunction) || x.IsZero() {
		return x
	}
	product := field.Int(1)
	_, factors := f.Factor(x.Num())
	for _, factor := range factors {
		part := factor.Poly.Frac()
		varying := slices.DeleteFunc(factor.Poly.Vars(), func(v poly.Var) bool { return !f.IsVarying(v) })
		if len(varying) == 1 && isFunction(varying[0]) {
			if plain, ok := s.invert(factor.Poly, varying[0]); ok {
				part = plain
			}
		}
		product = f.Times(product, part.Num().Frac())
	}
	return product
}

// invert solves p = 0, which is a*w^n + b = 0, for the argument of the function w.
func (s *System) invert(p poly.Poly, w poly.Var) (poly.Frac, bool) {
	f, function, k := s.Field, s.Field.Symbol(w), p.Coeffs(w)
	n := len(k) - 1
	if !all(k[1:n], poly.Poly.IsZero) {
		return poly.Frac{}, false
	}
	value := f.Quo(k[0].Neg(), k[n])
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
	case function.Op == ast.OpPow && signs.Within(field.NonNegative) && f.SignOf(function.Args[0]).Within(field.NonNegative) &&
		!f.Varies(function.Args[1]) && f.SignOf(function.Args[1]) == field.Positive:
		solved, ok = f.Apply(ast.OpPow, value, f.Times(field.Int(int64(n)), function.Args[1]).Inv())
	default:
		return poly.Frac{}, false
	}
	return f.Minus(function.Args[0], solved), ok
}
