package solution

// This file solves x' = a*x^2 + b*x + c with constant coefficients. With two real roots the solution is a
// logistic curve between them, with a double root a hyperbola, and with none a tangent.

import (
	"math"
	"slices"

	"epic/ast"
	"epic/internal/symbolic/eliminate"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// riccati returns the solution for compartment i, whose rate is quadratic in it. It returns nil if the
// model's values are a special case.
func (s *solver) riccati(i int, rate poly.Frac) *ast.Expr {
	f, x := s.field, s.system.States[i]
	k := rate.Num().Coeffs(x)
	a, b, c := f.Quo(k[2], rate.Den()), f.Quo(k[1], rate.Den()), f.Quo(k[0], rate.Den())
	if !s.mayDivideBy(a) {
		return nil
	}
	middle := f.Over(b, f.Times(field.Int(-2), a)) // the mean of the roots
	discriminant := f.Minus(f.Times(b, b), f.Times(field.Int(4), f.Times(a, c)))
	if discriminant.IsZero() {
		return s.hyperbola(i, a, middle)
	}
	_, factors := f.Factor(rate.Num())
	var roots []poly.Frac
	for _, factor := range factors {
		if factor.Poly.Degree(x) == 1 {
			roots = append(roots, eliminate.Isolate(f, factor.Poly, x))
		}
	}
	if len(roots) > 0 {
		return s.betweenRationalRoots(i, a, roots)
	}
	if s.vanishesAtValues(discriminant.Num()) {
		return nil
	}
	radicand := s.squarePlus(b, f.Times(field.Int(-4), f.Times(a, c)))
	if f.SignOf(f.Times(a, c)) != field.Negative && !s.takeAsPositive(discriminant, radicand) {
		return s.tangent(i, a, middle, discriminant)
	}
	growth := s.nameAfter(i, "r", ast.New(ast.OpSqrt, radicand))
	root := func(stem string, sign int64) poly.Frac {
		value := f.Over(f.Plus(b, f.Times(field.Int(sign), growth)), f.Times(field.Int(-2), a))
		return s.nameAfter(i, stem, f.Write(value))
	}
	return s.logistic(i, root("L", -1), root("K", 1), growth)
}

// betweenRationalRoots solves x' = a*(x - roots[0])*(x - roots[1]).
func (s *solver) betweenRationalRoots(i int, a poly.Frac, roots []poly.Frac) *ast.Expr {
	f := s.field
	// Either root may serve as the lower. With 0 there, the formula is the usual logistic one.
	low, high := roots[0], roots[1]
	if high.IsZero() {
		low, high = high, low
	}
	growth := f.Times(a, f.Minus(low, high))
	if s.vanishesAtValues(growth.Num()) {
		return nil
	}
	high = s.nameIfLong(i, "K", s.inReproductionNumbers(high))
	growth = s.nameIfLong(i, "r", growth)
	s.mayDivideBy(growth) // it may, but the condition is to be in the new name
	return s.logistic(i, low, high, growth)
}

// logistic writes the solution that leaves the root low at the rate growth, towards the root high:
//
//	x = low + span*done/(done + left*exp(-growth*t))
//
// Here span = high - low, and the start divides that into done = x(0) - low and left = high - x(0).
func (s *solver) logistic(i int, low, high, growth poly.Frac) *ast.Expr {
	f := s.field
	span, done, left := f.Minus(high, low), f.Minus(s.start[i], low), f.Minus(high, s.start[i])
	s.endsAt(math.Log(-s.float(left)/s.float(done)) / s.float(growth)) // where the divisor is zero
	if _, isNumber := done.Rat(); isNumber && !done.IsZero() {
		left, done = f.Over(left, done), field.Int(1)
	}
	divisor := field.Join(f.Write(done), ast.Mul(f.Write(left), s.ofTime(ast.OpExp, growth.Neg())))
	shifted := field.Join(f.Write(low), ast.Div(ast.Mul(f.Write(span), f.Write(done)), divisor))
	if low.IsZero() {
		return shifted
	}
	// With a lower root other than 0, it may be shorter as one fraction.
	decay := field.Of(f.Declare(field.Symbol{Expr: s.ofTime(ast.OpExp, growth.Neg()), Varies: true}))
	fading := f.Times(left, decay)
	whole := f.Write(f.Plus(low, f.Over(f.Times(span, done), f.Plus(done, fading))))
	if field.Size(whole) < field.Size(shifted) {
		return whole
	}
	return shifted
}

// hyperbola solves x' = a*(x - root)^2 by x = root + d/(1 - a*d*t), where d = x(0) - root.
func (s *solver) hyperbola(i int, a, root poly.Frac) *ast.Expr {
	f := s.field
	d := f.Minus(s.start[i], root)
	s.endsAt(1 / s.float(f.Times(a, d)))
	written := f.Write(root)
	divisor := f.Minus(field.Int(1), f.Times(f.Times(a, d), field.Of(s.t)))
	return field.Join(written, s.write(f.Over(d, divisor)))
}

// tangent solves x' = a*(x - middle)^2 + omega^2/a, which has no equilibrium. With d = x(0) - middle,
//
//	x = middle + (omega*d*cos(omega*t) + omega^2/a*sin(omega*t))/(omega*cos(omega*t) - a*d*sin(omega*t))
func (s *solver) tangent(i int, a, middle, discriminant poly.Frac) *ast.Expr {
	f := s.field
	omega, d := s.frequency(discriminant), f.Minus(s.start[i], middle)
	s.endsAt(math.Atan2(s.float(omega), s.float(f.Times(a, d))) / s.float(omega))
	wave := func(cosine, sine poly.Frac) *ast.Expr {
		first := ast.Mul(f.Write(cosine), s.ofTime(ast.OpCos, omega))
		return field.Join(first, ast.Mul(f.Write(sine), s.ofTime(ast.OpSin, omega)))
	}
	written := f.Write(middle)
	above := wave(f.Times(omega, d), f.Over(f.Times(omega, omega), a))
	below := wave(omega, f.Times(a, d).Neg())
	return field.Join(written, ast.Div(above, below))
}

// inReproductionNumbers writes x in those, unless they bring in a total or rest on special values.
func (s *solver) inReproductionNumbers(x poly.Frac) poly.Frac {
	f := s.field
	parameters := func(x poly.Frac) []poly.Var {
		return slices.DeleteFunc(f.Closure(x.Vars()), func(v poly.Var) bool { return f.Symbol(v).Kind != field.Plain })
	}
	best := s.notation.Best(x)
	if len(s.fixed) > 0 || !slices.Equal(parameters(best), parameters(x)) {
		return x
	}
	return best
}
