package solution

import (
	"math"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/model/exact"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/matrix"
	"epic/internal/symbolic/poly"
)

// solveScalars solves each nonlinear equation that holds one compartment, once the conserved sums are used.
func (s *solver) solveScalars() {
	order := slices.Concat(s.Infected, slices.DeleteFunc(s.All(), s.IsInfected))
	for _, i := range order {
		if s.found.Formulas[i] != nil || !s.IsNonlinear(s.Changes[i]) || !s.special.IsZero() {
			continue
		}
		before := s.found
		if s.found.IsLogistic[i] = s.solveScalar(i); !s.found.IsLogistic[i] {
			s.found.Conditions, s.found.Until = before.Conditions, before.Until
		}
	}
}

func (s *solver) solveScalar(i int) bool {
	f, x := s.f, s.States[i]
	tied := s.tiedTo(i)
	for _, v := range f.Closure(s.rates[i].Vars()) {
		if _, isTied := tied[v]; v == s.t || v != x && !isTied && slices.Contains(s.States, v) {
			return false
		}
	}
	rate, err := s.reader(tied).Read(f.Write(s.rates[i]))
	if err != nil {
		return false
	}
	var formula *ast.Expr
	isQuadratic := rate.Num().Degree(x) <= 2 && !f.Varies(rate.Den().Frac()) &&
		!slices.ContainsFunc(rate.Vars(), func(v poly.Var) bool { return v != x && f.IsVarying(v) })
	if !isQuadratic {
		formula = s.powerLaw(i, f.Over(rate, field.Of(x)))
	} else if rate.Num().Degree(x) == 2 {
		formula = s.riccati(i, rate)
	}
	if formula == nil {
		return false
	}
	formulas := map[int]*ast.Expr{i: formula}
	for j, v := range s.States {
		if line, ok := tied[v]; ok {
			slope := f.FracDerivative(line, x)
			formulas[j] = field.Join(f.Write(f.Minus(line, f.Times(slope, field.Of(x)))), ast.Mul(f.Write(slope), formula))
		}
	}
	if isQuadratic {
		return s.accept(formulas)
	}
	if !s.holdsAtSamples(i, formula, rate) {
		return false
	}
	for j, formula := range formulas {
		s.found.Formulas[j] = formula
	}
	return true
}

// tiedTo returns the unsolved compartments that the conserved sums make functions of compartment i.
func (s *solver) tiedTo(i int) exact.Point {
	f, tied := s.f, exact.Point{}
	if len(s.Conserved) == 0 {
		return tied
	}
	moving := slices.DeleteFunc(s.All(), func(j int) bool { return s.rates[j].IsZero() && j != i })
	weights := make(matrix.Matrix, len(s.Conserved))
	for k, c := range s.Conserved {
		for _, j := range moving {
			weights[k] = append(weights[k], poly.Const(c.Weights[j]).Frac())
		}
	}
	directions, own := f.NullSpace(weights), slices.Index(moving, i)
	k := slices.IndexFunc(directions, func(d []poly.Frac) bool { return !d[own].IsZero() })
	for a, j := range moving {
		if k < 0 || j == i || s.found.Formulas[j] != nil {
			continue
		}
		slope := f.Over(directions[k][a], directions[k][own])
		if !slices.ContainsFunc(directions, func(d []poly.Frac) bool { return !d[a].Equal(f.Times(slope, d[own])) }) {
			tied[s.States[j]] = f.Plus(s.start[j], f.Times(slope, f.Minus(field.Of(s.States[i]), s.start[i])))
		}
	}
	return tied
}

// riccati solves x' = a*x^2 + b*x + c.
func (s *solver) riccati(i int, rate poly.Frac) *ast.Expr {
	f, x0 := s.f, s.start[i]
	k := rate.Num().Coeffs(s.States[i])
	a, b, c := f.Quo(k[2], rate.Den()), f.Quo(k[1], rate.Den()), f.Quo(k[0], rate.Den())
	if !s.divisor(a) {
		return nil
	}
	middle, discriminant := f.Over(b, f.Times(field.Int(-2), a)), f.Minus(f.Times(b, b), f.Times(field.Int(4), f.Times(a, c)))
	if discriminant.IsZero() {
		away := f.Minus(x0, middle)
		s.endsAt(1 / s.float(f.Times(a, away)))
		return field.Join(f.Write(middle), s.write(f.Over(away, f.Minus(field.Int(1), f.Times(f.Times(a, away), field.Of(s.t))))))
	}
	if _, factors := f.Factor(rate.Num()); !slices.ContainsFunc(factors, func(p poly.Factor) bool { return p.Poly.Degree(s.States[i]) == 2 }) {
		var roots []poly.Frac
		for _, factor := range factors {
			if k := factor.Poly.Coeffs(s.States[i]); len(k) == 2 {
				roots = append(roots, f.Quo(k[0].Neg(), k[1]))
			}
		}
		// Any root may serve as the lower. With 0 there, the formula is the usual logistic one.
		if roots[1].IsZero() {
			slices.Reverse(roots)
		}
		growth := f.Times(a, f.Minus(roots[0], roots[1]))
		if s.isSpecial(growth.Num()) {
			return nil
		}
		capacity := s.abbreviate(s.inNumbers(roots[1]), "K", i)
		growth = s.abbreviate(growth, "r", i)
		s.divisor(growth)
		return s.logistic(i, roots[0], capacity, growth)
	}
	if s.isSpecial(discriminant.Num()) {
		return nil
	}
	radicand := s.difference(b, f.Times(field.Int(-4), f.Times(a, c)))
	if f.SignOf(f.Times(a, c)) != field.Negative && !s.isPositive(discriminant, radicand) {
		return s.runaway(x0, a, middle, discriminant)
	}
	growth := s.name(ast.New(ast.OpSqrt, radicand), field.Symbol{Name: s.nameFor("r", i)})
	root := func(stem string, sign int64) poly.Frac {
		x := f.Over(f.Plus(b, f.Times(field.Int(sign), growth)), f.Times(field.Int(-2), a))
		return s.name(f.Write(x), field.Symbol{Name: s.nameFor(stem, i)})
	}
	return s.logistic(i, root("L", -1), root("K", 1), growth)
}

// logistic writes the solution that leaves the root low at the rate growth, towards the root high.
func (s *solver) logistic(i int, low, high, growth poly.Frac) *ast.Expr {
	f := s.f
	span, done, left := f.Minus(high, low), f.Minus(s.start[i], low), f.Minus(high, s.start[i])
	s.endsAt(math.Log(-s.float(left)/s.float(done)) / s.float(growth))
	if _, isNumber := done.Rat(); isNumber && !done.IsZero() {
		left, done = f.Over(left, done), field.Int(1)
	}
	below := field.Join(f.Write(done), ast.Mul(f.Write(left), s.of(ast.OpExp, growth.Neg())))
	shifted := field.Join(f.Write(low), ast.Div(ast.Mul(f.Write(span), f.Write(done)), below))
	if low.IsZero() {
		return shifted
	}
	fading := f.Times(left, field.Of(f.Declare(field.Symbol{Expr: s.of(ast.OpExp, growth.Neg()), Varies: true})))
	if whole := f.Write(f.Plus(low, f.Over(f.Times(span, done), f.Plus(done, fading)))); field.Size(whole) < field.Size(shifted) {
		return whole
	}
	return shifted
}

// runaway solves x' = a*(x - middle)^2 - discriminant/(4*a), which has no equilibrium.
func (s *solver) runaway(x0, a, middle, discriminant poly.Frac) *ast.Expr {
	f := s.f
	omega, away := s.frequency(discriminant), f.Minus(x0, middle)
	s.endsAt(math.Atan2(s.float(omega), s.float(f.Times(a, away))) / s.float(omega))
	mix := func(cosine, sine poly.Frac) *ast.Expr {
		return field.Join(ast.Mul(f.Write(cosine), s.of(ast.OpCos, omega)), ast.Mul(f.Write(sine), s.of(ast.OpSin, omega)))
	}
	return field.Join(f.Write(middle), ast.Div(mix(f.Times(omega, away), f.Over(f.Times(omega, omega), a)), mix(omega, f.Times(a, away).Neg())))
}

// float returns x at the model's values, or NaN.
func (s *solver) float(x poly.Frac) float64 {
	if value, ok := s.Value(s.f.Write(x)); ok {
		return value.Float
	}
	return math.NaN()
}

func (s *solver) endsAt(time float64) {
	if time > 0 {
		s.found.Until = min(s.found.Until, time)
	}
}

// inNumbers writes x in reproduction numbers, unless those rest on a total or on special values.
func (s *solver) inNumbers(x poly.Frac) poly.Frac {
	best := s.Best(x)
	if len(s.fixed) > 0 || !slices.Equal(s.plainSymbols(best), s.plainSymbols(x)) {
		return x
	}
	return best
}

func (s *solver) plainSymbols(x poly.Frac) []poly.Var {
	return slices.DeleteFunc(s.f.Closure(x.Vars()), func(v poly.Var) bool { return s.f.Symbol(v).Kind != field.Plain })
}

// maxUnnamed is the longest constant that a formula spells out, in the units of field.Size.
const maxUnnamed = 6

// abbreviate names a long constant after compartment i.
func (s *solver) abbreviate(x poly.Frac, stem string, i int) poly.Frac {
	if e := s.f.Write(x); field.Size(e) > maxUnnamed {
		return s.name(e, field.Symbol{Name: s.nameFor(stem, i)})
	}
	return x
}

func (s *solver) nameFor(stem string, i int) string {
	return s.f.FreshName(stem + "_" + strings.NewReplacer("[", "", "]", "", ",", "_", " ", "").Replace(s.Model.Compartments[i].Name))
}
