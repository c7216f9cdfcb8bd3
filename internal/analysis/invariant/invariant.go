package invariant

import (
	"maps"
	"slices"

	"epic/ast"
	"epic/internal/model/exact"
	"epic/internal/model/structure"
	"epic/internal/symbolic/diff"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/matrix"
	"epic/internal/symbolic/poly"
)

// maxCompartments is the size of the largest model that is searched.
const maxCompartments = 24

// A search holds a system on the level of its conserved sums, so that those are not found again.
type search struct {
	system *exact.System
	field  *field.Field
	// removed gives the compartments that follow from the totals, and rates are in terms of the others.
	removed exact.Point
	rates   []poly.Frac
}

// Find returns a basis of the invariants, apart from the conserved sums. A model with a delay has none.
func Find(system *exact.System) []exact.FirstIntegral {
	if system.Delayed || len(system.States) > maxCompartments || len(system.Kept()) < 2 {
		return nil
	}
	f := system.Field
	s := search{system: system, field: f, removed: removeSinks(system)}
	r := system.PlainReader(s.removed)
	for _, change := range system.Changes {
		rate, err := r.Read(system.Fold(change))
		if err != nil {
			return nil
		}
		s.rates = append(s.rates, rate)
	}
	candidates := s.withoutLonePoles(s.candidates())
	candidates, equations := withoutZeroWeights(candidates, s.equations(candidates))
	if len(candidates) == 0 {
		return nil
	}
	var found []exact.FirstIntegral
	for _, weights := range f.NullSpace(equations) {
		h := s.assemble(candidates, weights)
		if s.isProvedConstant(h.Formula) {
			h.Formula = f.Publish(h.Formula)
			found = append(found, h)
		}
	}
	return found
}

// removeSinks returns the compartments that follow from the totals. Where it can it takes those that
// nothing leaves, such as the recovered, so that invariants are in the others.
func removeSinks(s *exact.System) exact.Point {
	f, removed := s.Field, s.Removed()
	isSink := func(i int) bool {
		return !slices.ContainsFunc(s.FoldedTerms(i), func(t structure.Term) bool { return t.Negative })
	}
	for _, c := range s.Conserved {
		old := s.States[c.Removed]
		k := slices.IndexFunc(s.All(), func(i int) bool { return isSink(i) && removed[old].Has(s.States[i]) })
		if k < 0 || isSink(c.Removed) {
			continue
		}
		// The equation old = removed[old] is linear, and is solved for the sink instead.
		sink := s.States[k]
		slope := f.FracDerivative(removed[old], sink)
		value := f.Plus(field.Of(sink), f.Over(f.Minus(field.Of(old), removed[old]), slope))
		delete(removed, old)
		for _, v := range slices.Sorted(maps.Keys(removed)) {
			removed[v], _ = f.SubstFrac(removed[v], sink, value)
		}
		removed[sink] = value
	}
	return removed
}

// varyingFactors returns the irreducible factors of p that hold a compartment or t.
func (s search) varyingFactors(p poly.Poly) []poly.Factor {
	_, factors := s.field.Factor(p)
	isConstant := func(factor poly.Factor) bool { return !s.field.Varies(factor.Poly.Frac()) }
	return slices.DeleteFunc(slices.Clone(factors), isConstant)
}

// withoutLonePoles drops the candidates whose change has a pole that no other's can cancel. That keeps the
// common denominator small.
func (s search) withoutLonePoles(candidates []candidate) []candidate {
	sharers := map[string]int{} // by the key of the pole
	for _, c := range candidates {
		for _, pole := range s.varyingFactors(c.change.Den()) {
			sharers[pole.Poly.Key()]++
		}
	}
	isLone := func(pole poly.Factor) bool { return sharers[pole.Poly.Key()] == 1 }
	return slices.DeleteFunc(candidates, func(c candidate) bool {
		return slices.ContainsFunc(s.varyingFactors(c.change.Den()), isLone)
	})
}

// equations returns a column for each candidate, and a row for each monomial of their changes over one denominator.
func (s search) equations(candidates []candidate) matrix.Matrix {
	f, common := s.field, poly.Int(1)
	for _, c := range candidates {
		den := f.Product(poly.Int(1).Constant(), s.varyingFactors(c.change.Den()))
		common = s.commonMultiple(common, den)
	}
	var rows matrix.Matrix
	rowOf := map[string]int{} // by the key of the monomial
	for column, c := range candidates {
		cleared := f.Times(c.change, common.Frac())
		for _, group := range cleared.Num().Collect(f.IsVarying) {
			key := field.Monomial(group.Powers).Key()
			if _, ok := rowOf[key]; !ok {
				rowOf[key] = len(rows)
				rows = append(rows, make([]poly.Frac, len(candidates)))
			}
			rows[rowOf[key]][column] = f.Quo(group.Coef, cleared.Den())
		}
	}
	return rows
}

// commonMultiple returns the least common multiple of p and q.
func (s search) commonMultiple(p, q poly.Poly) poly.Poly {
	return s.field.Mul(p, s.field.Quo(q, p).Num())
}

// withoutZeroWeights drops each candidate that stands alone in an equation, and so has weight 0. In most
// models without an invariant that leaves none, and saves the null space.
func withoutZeroWeights(candidates []candidate, rows matrix.Matrix) ([]candidate, matrix.Matrix) {
	isSet := func(x poly.Frac) bool { return !x.IsZero() }
	hasOneEntry := func(row []poly.Frac) bool {
		first := slices.IndexFunc(row, isSet)
		return first >= 0 && !slices.ContainsFunc(row[first+1:], isSet)
	}
	for {
		k := slices.IndexFunc(rows, hasOneEntry)
		if k < 0 {
			return candidates, rows
		}
		column := slices.IndexFunc(rows[k], isSet)
		candidates = slices.Delete(candidates, column, column+1)
		for i := range rows {
			rows[i] = slices.Delete(rows[i], column, column+1)
		}
	}
}

// isProvedConstant reports whether a formula, as it is written, is proved not to change along solutions.
func (s search) isProvedConstant(formula *ast.Expr) bool {
	sys, r := s.system, s.system.PlainReader(s.removed)
	formula = s.field.Inline(formula)
	change := ast.Int(0)
	next := map[string]*ast.Expr{}
	for i, c := range sys.Model.Compartments {
		next[c.Name] = sys.Fold(c.Rate)
		change = ast.Add(change, ast.Mul(diff.Diff(formula, c.Name), sys.Fold(sys.Changes[i])))
	}
	if sys.Model.Discrete {
		change = ast.Sub(ast.Substitute(formula, next), formula)
	}
	x, err := r.Read(change)
	return err == nil && s.field.IsZero(x.Num())
}
