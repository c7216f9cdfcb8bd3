package decide

// Every exponential and every logarithm is a relation y = ln(x) between two quotients. This file finds
// the relations in a formula that are worth a lemma.

import (
	"slices"

	"epic/ast"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// A logarithm says that y = ln(x), wherever the symbols of both are defined.
type logarithm struct{ y, x poly.Frac }

// addLogarithm appends l unless it is trivial, or it or its negative is there already.
func addLogarithm(all []logarithm, l logarithm) []logarithm {
	isSame := func(other logarithm) bool { return other.y.Equal(l.y) || other.y.Equal(l.y.Neg()) }
	if l.y.IsZero() || slices.ContainsFunc(all, isSame) {
		return all
	}
	return append(all, l)
}

// noteLogarithms remembers how each logarithm and exponential of e was grouped, since that is
// usually where the tangent of a proof touches.
func (c *compiler) noteLogarithms(e *ast.Expr) {
	ast.Walk(e, func(node *ast.Expr) bool {
		if node.Op() != ast.OpLn && node.Op() != ast.OpExp {
			return true
		}
		inner, _ := c.read(node.Arg(0))
		outer, _ := c.read(node)
		l := logarithm{y: outer, x: inner}
		if node.Op() == ast.OpExp {
			l = logarithm{y: inner, x: outer}
		}
		c.solver.logarithms = addLogarithm(c.solver.logarithms, l)
		return true
	})
}

// maxLogarithms is the most relations about which a case is told, since each triples its cases.
const maxLogarithms = 6

// logarithmsOf returns relations between the functions of f. Those that were written come first, then
// those that an atom adds up, and then those of single symbols.
func (s *solver) logarithmsOf(f *formula) []logarithm {
	candidates := slices.Clone(s.logarithms)
	for _, q := range f.quantities() {
		candidates = append(candidates, s.combinedLogarithms(q.poly)...)
	}
	for _, v := range s.functionsOf(f) {
		isCovered := slices.ContainsFunc(candidates, func(l logarithm) bool { return l.y.Has(v) })
		if s.isExp(v) {
			candidates = append(candidates, logarithm{y: s.field.Symbol(v).Args[0], x: field.Of(v)})
		} else if s.isLn(v) && !isCovered {
			candidates = append(candidates, logarithm{y: field.Of(v), x: s.field.Symbol(v).Args[0]})
		}
	}
	// Only the symbols of f are known to be defined.
	defined := s.symbolsOf(f)
	var chosen []logarithm
	for _, l := range candidates {
		used := filter(s.field.Closure(slices.Concat(l.y.Vars(), l.x.Vars())), s.isCompound)
		if len(used) > 0 && len(chosen) < maxLogarithms && isSubset(used, defined) {
			chosen = addLogarithm(chosen, l)
		}
	}
	return chosen
}

// maxMultipleBits bounds the n of a term n*ln(x) that is taken for ln(x^n).
const maxMultipleBits = 4

// combinedLogarithms returns the whole multiples of logarithms that p adds up with a common factor,
// as ln(a*b^2) for c*ln(a) + 2*c*ln(b), and the quotient of two terms that differ in their exponentials.
func (s *solver) combinedLogarithms(p poly.Poly) []logarithm {
	f := s.field
	var found []logarithm
	var factors []poly.Poly // Each is the common factor of one of those found.
	for _, group := range p.Collect(s.isLn) {
		multiple, factor := group.Coef.Primitive()
		if len(group.Powers) != 1 || group.Powers[0].Exp != 1 || multiple.BitLen() > maxMultipleBits {
			continue
		}
		i := slices.IndexFunc(factors, factor.Equal)
		if i < 0 {
			i = len(found)
			factors = append(factors, factor)
			found = append(found, logarithm{x: field.Int(1)})
		}
		v, n := group.Powers[0].Var, multiple.Int64()
		found[i].y = f.Plus(found[i].y, f.Times(field.Int(n), field.Of(v)))
		found[i].x = f.Times(found[i].x, f.Raise(f.Symbol(v).Args[0], int(n)))
	}
	if groups := p.Collect(s.isExp); len(groups) == 2 {
		found = append(found, s.exponentialQuotient(groups[0].Powers, groups[1].Powers))
	}
	return found
}

// exponentialQuotient returns the relation whose x is one product of exponentials over another.
func (s *solver) exponentialQuotient(above, below []poly.Power) logarithm {
	f := s.field
	l := logarithm{x: f.Quo(field.Monomial(above), field.Monomial(below))}
	addExponents := func(powers []poly.Power, sign int64) {
		for _, power := range powers {
			l.y = f.Plus(l.y, f.Times(field.Int(sign*int64(power.Exp)), f.Symbol(power.Var).Args[0]))
		}
	}
	addExponents(above, 1)
	addExponents(below, -1)
	return l
}

// An exponentialPair is a*exp(x) + b*exp(y). Where a and b differ in sign, it has the sign of a*gap.
type exponentialPair struct {
	a, b poly.Poly
	gap  poly.Frac // This is x - y - ln(-b/a).
}

// asExponentialPair returns false unless p has that form, with a and b that may differ in sign.
func (s *solver) asExponentialPair(p poly.Poly) (exponentialPair, bool) {
	groups := p.Collect(s.isExp)
	if len(groups) != 2 {
		return exponentialPair{}, false
	}
	f := s.field
	a, b := groups[0].Coef, groups[1].Coef
	level, ok := f.Apply(ast.OpLn, f.Quo(b.Neg(), a))
	gap := f.Minus(s.exponentialQuotient(groups[0].Powers, groups[1].Powers).y, level)
	return exponentialPair{a: a, b: b, gap: gap}, ok
}

// whereUndefined returns the condition that a relation says nothing, as one of its sides has a pole.
func (s *solver) whereUndefined(l logarithm) *formula {
	return anyOf(s.hasSign(l.x.Den().Frac(), field.Zero), s.hasSign(l.y.Den().Frac(), field.Zero))
}
