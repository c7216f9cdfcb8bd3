// Package invariant finds first integrals: sums of compartments, their logarithms and a few powers,
// with constant weights, that no solution changes.
//
// The rate of such a sum is linear in the weights, so they are a null space over the parameters.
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

// An Invariant is Plain plus the weighted logarithms.
type Invariant struct {
	Plain   poly.Frac
	Logs    []Log
	Formula *ast.Expr // published
}

// A Log is Weight*ln(Of).
type Log struct{ Weight, Of poly.Frac }

// A candidate is a function that may be part of an invariant.
type candidate struct {
	of     poly.Frac
	isLog  bool
	change poly.Frac // its rate, or its change in one step, on the level of the conserved sums
}

// Limits on the models that are searched, in compartments.
const (
	maxCompartments = 24
	maxWithFactors  = 5
	maxWithPowers   = 3
)

// Find returns a basis of the invariants, apart from the conserved sums. A model with a delay has none.
func Find(s *exact.System) []Invariant {
	if s.Delayed || len(s.States) > maxCompartments || len(s.Kept()) < 2 {
		return nil
	}
	search, ok := newSearch(s)
	if !ok {
		return nil
	}
	candidates, equations := prune(search.equations(search.candidates()))
	if len(candidates) == 0 {
		return nil
	}
	var found []Invariant
	for _, weights := range s.Field.NullSpace(equations) {
		h := search.assemble(candidates, weights)
		if search.holds(h.Formula) {
			h.Formula = s.Field.Publish(h.Formula)
			found = append(found, h)
		}
	}
	return found
}

type search struct {
	*exact.System
	// removed gives the compartments that follow from the totals, and rates are in terms of the others.
	removed exact.Point
	rates   []poly.Frac
}

func newSearch(s *exact.System) (search, bool) {
	removed := removeSinks(s)
	r, rates := s.PlainReader(removed), make([]poly.Frac, len(s.States))
	for i, change := range s.Changes {
		var err error
		if rates[i], err = r.Read(s.Fold(change)); err != nil {
			return search{}, false
		}
	}
	return search{s, removed, rates}, true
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

// candidates come in the order in which they are preferred as parts of several invariants.
func (s search) candidates() []candidate {
	f, used := s.Field, s.Uses(ast.New(ast.OpList, s.Changes...))
	var first, logs, last []candidate
	add := func(list *[]candidate, x poly.Frac, isLog bool) {
		if change, ok := s.change(x, isLog); ok {
			*list = append(*list, candidate{x, isLog, change})
		}
	}
	for i, v := range s.States {
		_, isRemoved := s.removed[v]
		switch x := field.Of(v); {
		case isRemoved:
		case !slices.Contains(used, i) && !s.IsInfected(i) || s.rates[i].IsZero():
			add(&last, x, false)
		case len(s.States) <= maxWithPowers && !s.Model.Discrete:
			add(&last, f.Times(x, x), false)
			add(&last, x.Inv(), false)
			fallthrough
		default:
			add(&first, x, false)
		}
	}
	// What never changes is an invariant by itself, and its functions add nothing.
	for _, x := range s.arguments() {
		if add(&logs, x, true); len(logs) > 0 && logs[len(logs)-1].change.IsZero() {
			logs = logs[:len(logs)-1]
		}
	}
	return slices.Concat(first, logs, last)
}

// arguments returns what may stand in a logarithm: the compartments, and the linear factors of the
// rates, such as a total that they divide by.
func (s search) arguments() []poly.Frac {
	f := s.Field
	var arguments, reduced []poly.Frac
	add := func(x poly.Frac) {
		y, _ := f.Substitute(x, s.removed)
		isKnown := func(other poly.Frac) bool { return !f.Varies(f.Over(y, other)) }
		if f.Varies(y) && !slices.ContainsFunc(reduced, isKnown) {
			arguments, reduced = append(arguments, x), append(reduced, y)
		}
	}
	for _, v := range s.States {
		if f.VarSigns(v).Within(field.NonNegative) {
			add(field.Of(v))
		}
	}
	addFactors := func(p poly.Poly) {
		_, factors := f.Factor(p)
		for _, factor := range factors {
			if factor.Poly.Len() > 1 && f.Varies(factor.Poly.Frac()) && s.isLinear(factor.Poly) {
				add(factor.Poly.Frac())
			}
		}
	}
	r := s.PlainReader(nil)
	r.Divisor = func(x poly.Frac) poly.Frac {
		addFactors(x.Num())
		return x
	}
	for _, change := range s.Changes {
		if x, err := r.Read(s.Fold(change)); err == nil && !x.IsZero() && len(s.States) <= maxWithFactors {
			addFactors(x.Num())
		}
	}
	for _, d := range s.Model.Definitions {
		if x, err := r.Read(ast.Name(d.Name)); err == nil && !x.IsZero() && len(s.States) <= maxWithFactors {
			addFactors(x.Num())
		}
	}
	return arguments
}

func (s search) isLinear(p poly.Poly) bool {
	return !slices.ContainsFunc(p.Collect(s.Field.IsVarying), func(g poly.Group) bool {
		return len(g.Powers) > 1 || len(g.Powers) == 1 && (g.Powers[0].Exp > 1 || !slices.Contains(s.States, g.Powers[0].Var))
	})
}

// change returns how x or its logarithm changes.
func (s search) change(x poly.Frac, isLog bool) (poly.Frac, bool) {
	f := s.Field
	x, ok := f.Substitute(x, s.removed)
	var change poly.Frac
	for _, v := range x.Vars() {
		if i := slices.Index(s.States, v); i >= 0 {
			change = f.Plus(change, f.Times(f.FracDerivative(x, v), s.rates[i]))
		}
	}
	switch {
	case !ok || !isLog:
		return change, ok
	case s.Model.Discrete:
		return f.Apply(ast.OpLn, f.Over(f.Plus(x, change), x))
	}
	return f.Over(change, x), true
}

// equations returns the candidates, and a row for each monomial of their weighted changes over one denominator.
func (s search) equations(candidates []candidate) ([]candidate, matrix.Matrix) {
	f, common := s.Field, poly.Int(1)
	varying := func(p poly.Poly) poly.Poly {
		_, factors := f.Factor(p)
		return f.Product(poly.Int(1).Constant(), slices.DeleteFunc(slices.Clone(factors), func(x poly.Factor) bool { return !f.Varies(x.Poly.Frac()) }))
	}
	candidates = withoutLonePoles(f, candidates)
	for _, c := range candidates {
		common = f.Mul(common, f.Quo(varying(c.change.Den()), common).Num())
	}
	var rows matrix.Matrix
	places := map[string]int{}
	for column, c := range candidates {
		cleared := f.Times(c.change, common.Frac())
		for _, group := range cleared.Num().Collect(f.IsVarying) {
			key := field.Monomial(group.Powers).Key()
			if _, ok := places[key]; !ok {
				places[key], rows = len(rows), append(rows, make([]poly.Frac, len(candidates)))
			}
			rows[places[key]][column] = f.Quo(group.Coef, cleared.Den())
		}
	}
	return candidates, rows
}

// withoutLonePoles drops the candidates whose change has a pole that no other's can cancel.
func withoutLonePoles(f *field.Field, candidates []candidate) []candidate {
	poles := func(c candidate) (keys []string) {
		_, factors := f.Factor(c.change.Den())
		for _, factor := range factors {
			if f.Varies(factor.Poly.Frac()) {
				keys = append(keys, factor.Poly.Key())
			}
		}
		return keys
	}
	counts := map[string]int{}
	for _, c := range candidates {
		for _, key := range poles(c) {
			counts[key]++
		}
	}
	return slices.DeleteFunc(candidates, func(c candidate) bool {
		return slices.ContainsFunc(poles(c), func(key string) bool { return counts[key] == 1 })
	})
}

// prune drops each candidate that stands alone in an equation, and so has weight 0. In most models
// without an invariant that leaves none.
func prune(candidates []candidate, rows matrix.Matrix) ([]candidate, matrix.Matrix) {
	isSet := func(x poly.Frac) bool { return !x.IsZero() }
	for k := 0; k < len(rows); k++ {
		if column := slices.IndexFunc(rows[k], isSet); column >= 0 && !slices.ContainsFunc(rows[k][column+1:], isSet) {
			candidates = slices.Delete(candidates, column, column+1)
			for i := range rows {
				rows[i] = slices.Delete(rows[i], column, column+1)
			}
			k = -1
		}
	}
	return candidates, rows
}

// holds reports whether a formula, as it is written, is proved not to change.
func (s search) holds(formula *ast.Expr) bool {
	f, r := s.Field, s.PlainReader(s.removed)
	formula = f.Inline(formula)
	change := ast.Int(0)
	next := map[string]*ast.Expr{}
	for i, c := range s.Model.Compartments {
		next[c.Name] = s.Fold(c.Rate)
		change = ast.Add(change, ast.Mul(diff.Diff(formula, c.Name), s.Fold(s.Changes[i])))
	}
	if s.Model.Discrete {
		change = ast.Sub(ast.Substitute(formula, next), formula)
	}
	x, err := r.Read(change)
	return err == nil && f.IsZero(x.Num())
}
