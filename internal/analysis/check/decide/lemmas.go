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

// withLemmas adds to a conjunction of atoms what is known of the functions in it.
func (u *universe) withLemmas(f *formula) *formula {
	var symbols []poly.Var
	for _, q := range f.quantities() {
		symbols = append(symbols, q.Vars()...)
	}
	symbols = slices.DeleteFunc(u.Closure(symbols), func(v poly.Var) bool { return u.Symbol(v).Kind != field.Opaque })
	if len(symbols) == 0 {
		return f
	}
	facts := []*formula{f}
	for _, v := range symbols {
		facts = append(facts, u.factsOn(v))
	}
	for _, l := range u.logarithmsIn(f, symbols) {
		facts = append(facts, u.tangents(l))
	}
	return allOf(facts...)
}

// logarithmsIn returns relations that use no function but those of symbols.
func (u *universe) logarithmsIn(f *formula, symbols []poly.Var) []logarithm {
	var candidates []logarithm
	for _, q := range f.quantities() {
		candidates = append(candidates, u.combinations(q.Poly)...)
	}
	candidates = append(candidates, u.logarithms...)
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
		l := logarithm{of: u.Quo(field.Monomial(groups[0].Powers), field.Monomial(groups[1].Powers))}
		for i, group := range groups {
			for _, power := range group.Powers {
				l.value = u.Plus(l.value, u.Times(field.Int(int64(power.Exp)*int64(1-2*i)), u.Symbol(power.Var).Args[0]))
			}
		}
		found = append(found, l)
	}
	return found
}

// tangents bounds y = ln(x) on each side of x = 1: by the tangents 1 - 1/x and x - 1, by the Padé
// approximant 2*(x - 1)/(x + 1), and by the series of exp(y) to its square.
func (u *universe) tangents(l logarithm) *formula {
	x, y, one := l.of, l.value, field.Int(1)
	if x.IsZero() || x.Equal(field.Int(-1)) {
		return always
	}
	excess := u.Minus(x, one)
	beyondPade := u.Minus(u.Times(y, u.Plus(x, one)), u.Times(field.Int(2), excess))
	beyondSquare := u.Minus(u.Minus(excess, y), u.Over(u.Times(y, y), field.Int(2)))
	onSide := func(s field.Signs) *formula {
		return allOf(u.is(excess, s), u.is(y, s),
			u.is(u.Minus(excess, y), field.Positive), u.is(u.Minus(u.Times(x, y), excess), field.Positive),
			u.is(beyondPade, s), u.is(beyondSquare, s))
	}
	// Where the author's own form is undefined, the relation says nothing.
	undefined := anyOf(u.is(x.Den().Frac(), field.Zero), u.is(y.Den().Frac(), field.Zero))
	return anyOf(onSide(field.Positive), onSide(field.Negative), allOf(u.is(excess, field.Zero), u.is(y, field.Zero)), undefined)
}

// factsOn returns what holds of one symbol: bounds if it is a number, and what defines it.
func (u *universe) factsOn(v poly.Var) *formula {
	s, x := u.Symbol(v), field.Of(v)
	between := func(lo, hi poly.Frac) *formula {
		return allOf(u.is(u.Minus(x, lo), field.NonNegative), u.is(u.Minus(x, hi), field.NonPositive))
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
		facts = append(facts, between(u.Minus(s.Args[0], field.Int(1)), s.Args[0]))
	case ast.OpCeil:
		facts = append(facts, between(s.Args[0], u.Plus(s.Args[0], field.Int(1))))
	default:
	}
	return allOf(facts...)
}
