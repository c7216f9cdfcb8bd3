package decide

// The prover takes exp(x) and ln(x) for variables like any other. Each rewriting in this file adds to
// a conjunction some polynomial facts about them, which is often enough for a contradiction. It
// returns the conjunction itself if it has nothing to add.

import (
	"slices"

	"epic/ast"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/interval"
	"epic/internal/symbolic/poly"
)

// withoutExponentialPairs takes the logarithm of each atom that compares two exponentials.
func (s *solver) withoutExponentialPairs(conjunction *formula) *formula {
	f := s.field
	return conjunction.replace(func(atom *formula) *formula {
		pair, ok := s.asExponentialPair(atom.quantity.poly)
		if !ok {
			return atom
		}
		opposed := s.hasSign(f.Mul(pair.a, pair.b).Frac(), field.Negative)
		// Terms of one sign settle the matter by themselves.
		ifAlike := s.hasSign(f.Add(pair.a, pair.b).Frac(), atom.signs)
		ifOpposed := s.hasSign(f.Times(pair.a.Frac(), pair.gap), atom.signs)
		return anyOf(allOf(opposed.not(), ifAlike), allOf(opposed, ifOpposed))
	})
}

// withSlacks writes each logarithm ln(x) as x - 1 less a slack, which is not negative, and is zero
// only at x = 1. That alone proves that a sum of terms x - 1 - ln(x) is not negative.
func (s *solver) withSlacks(conjunction *formula) *formula {
	f := s.field
	atoms, _ := conjunction.conjuncts()
	replaced := map[poly.Var]poly.Frac{}
	var facts []*formula
	for _, l := range s.logarithmsOf(conjunction) {
		y, _ := f.Substitute(l.y, replaced)
		v, ok := s.linearLogarithm(y, s.functionsOf(conjunction))
		if !ok || s.whereUndefined(l).assuming(atoms) != never || f.Holds(l.x, field.Opaque) {
			continue
		}
		slack := field.Of(f.Declare(field.Symbol{Range: field.NonNegative.Range()}))
		excess := f.Minus(l.x, field.Int(1))
		// As y is linear in v, one step of Newton's method solves y = excess - slack for v.
		gap := f.Minus(f.Minus(excess, slack), y)
		value := f.Plus(field.Of(v), f.Over(gap, f.FracDerivative(y, v)))
		for w, earlier := range replaced {
			replaced[w], _ = f.SubstFrac(earlier, v, value)
		}
		replaced[v] = value
		conjunction = conjunction.replace(func(a *formula) *formula {
			return s.hasSign(f.Subst(a.quantity.poly, v, value), a.signs)
		})
		facts = append(facts, anyOf(s.hasSign(slack, field.Positive), s.hasSign(excess, field.Zero)))
	}
	if len(facts) == 0 {
		return conjunction
	}
	return allOf(conjunction, allOf(facts...))
}

// linearLogarithm returns a logarithm among some symbols in which y is linear with a constant slope.
func (s *solver) linearLogarithm(y poly.Frac, symbols []poly.Var) (poly.Var, bool) {
	for _, v := range y.Vars() {
		if !s.isLn(v) || !slices.Contains(symbols, v) {
			continue
		}
		if y.Den().IsConst() && y.Num().Degree(v) == 1 && y.Num().Coeffs(v)[1].IsConst() {
			return v, true
		}
	}
	return 0, false
}

// withTangents adds polynomial bounds on each logarithm.
func (s *solver) withTangents(conjunction *formula) *formula {
	functions := s.functionsOf(conjunction)
	if len(functions) == 0 {
		return conjunction
	}
	facts := allOf(mapSlice(functions, s.factsOn)...)
	return allOf(conjunction, facts, allOf(mapSlice(s.logarithmsOf(conjunction), s.tangents)...))
}

// tangents bounds y = ln(x) on each side of x = 1: by the tangents 1 - 1/x and x - 1, by the Padé
// approximant 2*(x - 1)/(x + 1), and by the series of exp(y) and exp(-y).
func (s *solver) tangents(l logarithm) *formula {
	f := s.field
	x, y, one := l.x, l.y, field.Int(1)
	if x.IsZero() || x.Equal(field.Int(-1)) {
		return always
	}
	squareTerm := func() poly.Frac { return f.Over(f.Times(y, y), field.Int(2)) }
	cubeTerm := func() poly.Frac { return f.Over(f.Raise(y, 3), field.Int(6)) }
	excess := f.Minus(x, one)
	// These two have the sign of x - 1: y*(x + 1) - 2*(x - 1), and exp(y) - (1 + y + y^2/2).
	beyondPade := f.Minus(f.Times(y, f.Plus(x, one)), f.Times(field.Int(2), excess))
	beyondSquare := f.Minus(f.Minus(excess, y), squareTerm())
	// These two are positive: what exp(y) and exp(-y) have beyond their cubic terms, the second times x.
	beyondCube := f.Minus(beyondSquare, cubeTerm())
	mirroredSeries := f.Plus(f.Minus(one, y), f.Minus(squareTerm(), cubeTerm()))
	beyondMirrored := f.Minus(one, f.Times(x, mirroredSeries))
	onSide := func(side field.Signs, remainder poly.Frac) *formula {
		return allOf(
			s.hasSign(excess, side),
			s.hasSign(y, side),
			s.hasSign(f.Minus(excess, y), field.Positive),
			s.hasSign(f.Minus(f.Times(x, y), excess), field.Positive),
			s.hasSign(beyondPade, side),
			s.hasSign(beyondSquare, side),
			s.hasSign(remainder, field.Positive),
		)
	}
	return anyOf(
		onSide(field.Positive, beyondCube),
		onSide(field.Negative, beyondMirrored),
		allOf(s.hasSign(excess, field.Zero), s.hasSign(y, field.Zero)),
		s.whereUndefined(l),
	)
}

// withOrder adds that the logarithm rises: between any two of the conjunction, and between each and
// its value where an atom bounds its only variable.
func (s *solver) withOrder(conjunction *formula) *formula {
	if len(s.functionsOf(conjunction)) == 0 {
		return conjunction
	}
	logarithms := s.logarithmsOf(conjunction)
	var facts []*formula
	for i, l := range logarithms {
		for _, other := range slices.Concat(s.atBounds(conjunction, l), logarithms[:i]) {
			facts = append(facts, s.sameOrder(l, other))
		}
	}
	conjunction = allOf(conjunction, allOf(facts...))
	return allOf(conjunction, allOf(mapSlice(s.functionsOf(conjunction), s.factsOn)...))
}

// sameOrder returns the fact that two logarithms compare as their arguments do.
func (s *solver) sameOrder(a, b logarithm) *formula {
	run, rise := s.field.Minus(a.x, b.x), s.field.Minus(a.y, b.y)
	var cases []*formula
	for _, sign := range []field.Signs{field.Positive, field.Negative, field.Zero} {
		cases = append(cases, allOf(s.hasSign(run, sign), s.hasSign(rise, sign)))
	}
	return anyOf(anyOf(cases...), s.whereUndefined(a), s.whereUndefined(b))
}

// atBounds returns a relation in one variable at the root of each atom that is linear in that variable.
func (s *solver) atBounds(conjunction *formula, l logarithm) []logarithm {
	f := s.field
	vars := s.variablesIn(f.Mul(l.y.Num(), l.x.Num()))
	if len(vars) != 1 {
		return nil
	}
	var found []logarithm
	for _, q := range conjunction.quantities() {
		if !slices.Equal(q.poly.Vars(), vars) || q.poly.TotalDegree() != 1 {
			continue
		}
		k := q.poly.Coeffs(vars[0])
		atRoot := s.newCompiler(map[string]*ast.Expr{s.name(vars[0]): s.expr(f.Quo(k[0].Neg(), k[1]))})
		y, hasY := atRoot.read(s.expr(l.y))
		x, hasX := atRoot.read(s.expr(l.x))
		if !hasY || !hasX {
			continue
		}
		if s.hasSign(x, field.Positive) == always && s.isNumber(f.Mul(y.Den(), x.Den())) {
			found = append(found, logarithm{y: y, x: x})
		}
	}
	return found
}

// factsOn returns what holds of one function symbol: bounds if it is a number, and what defines it.
func (s *solver) factsOn(v poly.Var) *formula {
	f, x := s.field, field.Of(v)
	var facts []*formula
	if s.isNumber(x.Num()) {
		if bounds, err := interval.Eval(s.meter, s.symbolExpr(v), nil, firstBits); err == nil {
			// These atoms must stay raw: they are plainly true, but the prover takes v for a variable.
			facts = append(facts,
				s.rawAtom(f.Minus(x, poly.Rat(bounds.Lo)).Num(), field.NonNegative),
				s.rawAtom(f.Minus(x, poly.Rat(bounds.Hi)).Num(), field.NonPositive))
		}
	}
	if n, value, ok := s.simplePower(v); ok {
		facts = append(facts, s.rawAtom(f.Minus(f.Raise(x, n), value).Num(), field.Zero))
	}
	isBelowOne := func(rest poly.Frac) *formula {
		return allOf(s.hasSign(rest, field.NonNegative), s.hasSign(f.Minus(rest, field.Int(1)), field.Negative))
	}
	switch symbol := f.Symbol(v); symbol.Op {
	case ast.OpLn:
		facts = append(facts, s.hasSign(symbol.Args[0], field.Positive))
	case ast.OpFloor:
		facts = append(facts, isBelowOne(f.Minus(symbol.Args[0], x)))
	case ast.OpCeil:
		facts = append(facts, isBelowOne(f.Minus(x, symbol.Args[0])))
	default:
	}
	return allOf(facts...)
}
