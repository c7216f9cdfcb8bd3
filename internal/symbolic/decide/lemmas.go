package decide

import (
	"slices"

	"epic/ast"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/interval"
	"epic/internal/symbolic/poly"
)

// A logarithm says that value is ln(of), wherever the symbols of both are defined.
type logarithm struct{ value, of poly.Frac }

func (u *universe) isPolynomial(p poly.Poly) bool {
	return !slices.ContainsFunc(p.Vars(), func(v poly.Var) bool { return u.Symbol(v).Kind != field.Plain })
}

// noteLogarithms remembers how the author grouped each logarithm and exponential, since that is
// usually where the tangent of a proof touches.
func (c *compiler) noteLogarithms(e *ast.Expr) {
	ast.Walk(e, func(node *ast.Expr) bool {
		if node.Op() == ast.OpLn || node.Op() == ast.OpExp {
			inner, _ := c.read(node.Arg(0))
			outer, _ := c.read(node)
			c.logarithms = addLogarithm(c.logarithms, pick(node.Op() == ast.OpLn, logarithm{outer, inner}, logarithm{inner, outer}))
		}
		return true
	})
}

func addLogarithm(all []logarithm, l logarithm) []logarithm {
	if l.value.IsZero() || slices.ContainsFunc(all, func(other logarithm) bool { return other.value.Equal(l.value) || other.value.Equal(l.value.Neg()) }) {
		return all
	}
	return append(all, l)
}

// maxLemmas is the most logarithms about which a case is told.
const maxLemmas = 6

// opaqueIn returns the functions that f depends on.
func (u *universe) opaqueIn(f *formula) []poly.Var {
	var symbols []poly.Var
	for _, q := range f.quantities() {
		symbols = append(symbols, q.Vars()...)
	}
	return slices.DeleteFunc(u.Closure(symbols), func(v poly.Var) bool { return u.Symbol(v).Kind != field.Opaque })
}

// lemmas returns a rewriting that adds to a conjunction of atoms what is known of its functions.
func (u *universe) lemmas(about func(logarithm) *formula) func(*formula) *formula {
	return func(f *formula) *formula {
		symbols := u.opaqueIn(f)
		if len(symbols) == 0 {
			return f
		}
		return allOf(f, allOf(each(symbols, u.factsOn)...), allOf(each(u.logarithmsIn(f, symbols), about)...))
	}
}

// withOrder adds that the logarithm rises: between any two in f, and between each and its value
// where an atom bounds its only variable.
func (u *universe) withOrder(f *formula) *formula {
	symbols := u.opaqueIn(f)
	if len(symbols) == 0 {
		return f
	}
	logarithms := u.logarithmsIn(f, symbols)
	var facts []*formula
	order := func(a, b logarithm) {
		gap, rise := u.Minus(a.of, b.of), u.Minus(a.value, b.value)
		cases := each([]field.Signs{field.Positive, field.Negative, field.Zero}, func(s field.Signs) *formula { return allOf(u.is(gap, s), u.is(rise, s)) })
		facts = append(facts, anyOf(anyOf(cases...), u.undefined(a), u.undefined(b)))
	}
	for i, l := range logarithms {
		for _, other := range slices.Concat(u.anchors(f, l), logarithms[:i]) {
			order(l, other)
		}
	}
	f = allOf(f, allOf(facts...))
	return allOf(f, allOf(each(u.opaqueIn(f), u.factsOn)...))
}

// anchors returns l at the roots of the atoms that are linear in its only variable.
func (u *universe) anchors(f *formula, l logarithm) []logarithm {
	var found []logarithm
	vars := u.plainIn(u.Mul(l.value.Num(), l.of.Num()))
	for _, q := range f.quantities() {
		if len(vars) != 1 || !slices.Equal(q.Vars(), vars) || q.TotalDegree() != 1 {
			continue
		}
		k := q.Coeffs(vars[0])
		at := u.compiler(map[string]*ast.Expr{u.Symbol(vars[0]).Name: u.expr(u.Quo(k[0].Neg(), k[1]))})
		value, ok := at.read(u.expr(l.value))
		if of, defined := at.read(u.expr(l.of)); ok && defined && u.is(of, field.Positive) == always && len(u.plainIn(u.Mul(value.Den(), of.Den()))) == 0 {
			found = append(found, logarithm{value, of})
		}
	}
	return found
}

// withLogarithms takes the logarithm of each atom that compares two exponentials.
func (u *universe) withLogarithms(f *formula) *formula {
	return f.replace(func(atom *formula) *formula {
		a, b, gap, ok := u.logged(atom.quantity.Poly)
		if !ok {
			return atom
		}
		is := func(p poly.Poly, signs field.Signs) *formula { return u.is(p.Frac(), signs) }
		// Terms of one sign settle the matter by themselves.
		opposed := is(u.Mul(a, b), field.Negative)
		return anyOf(allOf(opposed.not(), is(u.Add(a, b), atom.signs)), allOf(opposed, u.is(u.Times(a.Frac(), gap), atom.signs)))
	})
}

// logged writes p as a*exp(x) + b*exp(y). Where a and b differ in sign, p has the sign of a*gap,
// with gap = x - y - ln(-b/a).
func (u *universe) logged(p poly.Poly) (a, b poly.Poly, gap poly.Frac, ok bool) {
	groups := p.Collect(func(v poly.Var) bool { return u.Symbol(v).Op == ast.OpExp })
	if len(groups) != 2 {
		return a, b, gap, false
	}
	a, b = groups[0].Coef, groups[1].Coef
	level, ok := u.Apply(ast.OpLn, u.Quo(b.Neg(), a))
	return a, b, u.Minus(u.quotient(groups).value, level), ok
}

// quotient returns the first of two products of exponentials over the second.
func (u *universe) quotient(groups []poly.Group) logarithm {
	l := logarithm{of: u.Quo(field.Monomial(groups[0].Powers), field.Monomial(groups[1].Powers))}
	for i, group := range groups {
		for _, power := range group.Powers {
			l.value = u.Plus(l.value, u.Times(field.Int(int64(power.Exp)*int64(1-2*i)), u.Symbol(power.Var).Args[0]))
		}
	}
	return l
}

// undefined is where a relation says nothing, as one of its sides has no value.
func (u *universe) undefined(l logarithm) *formula {
	return anyOf(u.is(l.of.Den().Frac(), field.Zero), u.is(l.value.Den().Frac(), field.Zero))
}

// withSlacks writes each logarithm of a conjunction as x - 1 less a slack, which is zero only at
// x = 1. That alone proves that a sum of Volterra functions is not negative.
func (u *universe) withSlacks(f *formula) *formula {
	atoms, _ := f.conjuncts()
	values := map[poly.Var]poly.Frac{}
	var facts []*formula
	for _, l := range u.logarithmsIn(f, u.opaqueIn(f)) {
		y, _ := u.Substitute(l.value, values)
		vars := y.Vars()
		i := slices.IndexFunc(vars, func(v poly.Var) bool {
			return u.Symbol(v).Op == ast.OpLn && slices.Contains(u.opaqueIn(f), v) && y.Den().IsConst() && y.Num().Degree(v) == 1 && y.Num().Coeffs(v)[1].IsConst()
		})
		if i < 0 || u.undefined(l).under(atoms) != never || u.Holds(l.of, field.Opaque) {
			continue
		}
		slack, excess := field.Of(u.Declare(field.Symbol{Range: field.NonNegative.Range()})), u.Minus(l.of, field.Int(1))
		gap := u.Minus(u.Minus(excess, slack), y)
		value := u.Plus(field.Of(vars[i]), u.Over(gap, u.FracDerivative(y, vars[i])))
		for v, earlier := range values {
			values[v], _ = u.SubstFrac(earlier, vars[i], value)
		}
		values[vars[i]] = value
		f = f.replace(func(a *formula) *formula { return u.is(u.Subst(a.quantity.Poly, vars[i], value), a.signs) })
		facts = append(facts, anyOf(u.is(slack, field.Positive), u.is(excess, field.Zero)))
	}
	if len(facts) == 0 {
		return f
	}
	return allOf(f, allOf(facts...))
}

// logarithmsIn returns relations that use no function but those of symbols.
func (u *universe) logarithmsIn(f *formula, symbols []poly.Var) []logarithm {
	candidates := slices.Clone(u.logarithms)
	for _, q := range f.quantities() {
		candidates = append(candidates, u.combinations(q.Poly)...)
	}
	for _, v := range symbols {
		if s := u.Symbol(v); s.Op == ast.OpExp {
			candidates = append(candidates, logarithm{s.Args[0], field.Of(v)})
		} else if s.Op == ast.OpLn && !slices.ContainsFunc(candidates, func(l logarithm) bool { return l.value.Has(v) }) {
			candidates = append(candidates, logarithm{field.Of(v), s.Args[0]})
		}
	}
	var defined []poly.Var
	for _, q := range f.quantities() {
		defined = append(defined, u.Closure(q.Vars())...)
	}
	var chosen []logarithm
	for _, l := range candidates {
		used := slices.DeleteFunc(u.Closure(slices.Concat(l.value.Vars(), l.of.Vars())), func(v poly.Var) bool { return u.Symbol(v).Kind == field.Plain })
		if len(used) > 0 && len(chosen) < maxLemmas && !slices.ContainsFunc(used, func(v poly.Var) bool { return !slices.Contains(defined, v) }) {
			chosen = addLogarithm(chosen, l)
		}
	}
	return chosen
}

// combinations returns the whole multiples of logarithms that p adds up with a common factor, and
// the quotient of two terms that differ in their exponentials.
func (u *universe) combinations(p poly.Poly) []logarithm {
	var found []logarithm
	var factors []poly.Poly
	for _, group := range p.Collect(func(v poly.Var) bool { return u.Symbol(v).Op == ast.OpLn }) {
		content, factor := group.Coef.Primitive()
		if len(group.Powers) != 1 || group.Powers[0].Exp != 1 || content.BitLen() > 4 {
			continue
		}
		i := slices.IndexFunc(factors, factor.Equal)
		if i < 0 {
			i, factors, found = len(found), append(factors, factor), append(found, logarithm{of: field.Int(1)})
		}
		v, n := group.Powers[0].Var, content.Int64()
		found[i] = logarithm{u.Plus(found[i].value, u.Times(field.Int(n), field.Of(v))), u.Times(found[i].of, u.Raise(u.Symbol(v).Args[0], int(n)))}
	}
	groups := p.Collect(func(v poly.Var) bool { return u.Symbol(v).Op == ast.OpExp })
	if len(groups) == 2 {
		found = append(found, u.quotient(groups))
	}
	return found
}

// tangents bounds y = ln(x) on each side of x = 1: by the tangents 1 - 1/x and x - 1, by the Padé
// approximant 2*(x - 1)/(x + 1), and by the series of exp(y) and exp(-y).
func (u *universe) tangents(l logarithm) *formula {
	x, y, one := l.of, l.value, field.Int(1)
	if x.IsZero() || x.Equal(field.Int(-1)) {
		return always
	}
	excess := u.Minus(x, one)
	beyondPade := u.Minus(u.Times(y, u.Plus(x, one)), u.Times(field.Int(2), excess))
	beyondSquare := u.Minus(u.Minus(excess, y), u.Over(u.Times(y, y), field.Int(2)))
	beyondCube := u.Minus(beyondSquare, u.Over(u.Raise(y, 3), field.Int(6)))
	series := u.Plus(u.Minus(one, y), u.Minus(u.Over(u.Times(y, y), field.Int(2)), u.Over(u.Raise(y, 3), field.Int(6))))
	beyondMirrored := u.Minus(one, u.Times(x, series))
	onSide := func(s field.Signs) *formula {
		return allOf(u.is(excess, s), u.is(y, s),
			u.is(u.Minus(excess, y), field.Positive), u.is(u.Minus(u.Times(x, y), excess), field.Positive),
			u.is(beyondPade, s), u.is(beyondSquare, s), u.is(pick(s == field.Positive, beyondCube, beyondMirrored), field.Positive))
	}
	return anyOf(onSide(field.Positive), onSide(field.Negative), allOf(u.is(excess, field.Zero), u.is(y, field.Zero)), u.undefined(l))
}

// factsOn returns what holds of one symbol: bounds if it is a number, and what defines it.
func (u *universe) factsOn(v poly.Var) *formula {
	s, x := u.Symbol(v), field.Of(v)
	isFraction := func(rest poly.Frac) *formula {
		return allOf(u.is(rest, field.NonNegative), u.is(u.Minus(rest, field.Int(1)), field.Negative))
	}
	var facts []*formula
	if len(u.plainIn(x.Num())) == 0 {
		if bounds, err := interval.Eval(u.Meter, u.symbolExpr(v), nil, 64); err == nil {
			// The prover takes v for a variable, so these must not be settled as numbers.
			for i, end := range []poly.Frac{poly.Rat(bounds.Lo), poly.Rat(bounds.Hi)} {
				facts = append(facts, u.rawAtom(u.Minus(x, end).Num(), pick(i == 0, field.NonNegative, field.NonPositive)))
			}
		}
	}
	if n, value, ok := u.powerOf(v); ok {
		facts = append(facts, u.rawAtom(u.Minus(u.Raise(x, n), value).Num(), field.Zero))
	}
	switch s.Op {
	case ast.OpLn:
		facts = append(facts, u.is(s.Args[0], field.Positive))
	case ast.OpFloor:
		facts = append(facts, isFraction(u.Minus(s.Args[0], x)))
	case ast.OpCeil:
		facts = append(facts, isFraction(u.Minus(x, s.Args[0])))
	default:
	}
	return allOf(facts...)
}
