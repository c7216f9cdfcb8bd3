package exact

// Multiplied out, the formulas of a model with many stages are unreadable and dear to compute with. In
// print they are short, because sums such as gamma + mu stay in one piece. This file makes one symbol
// of each such sum: of those that the user wrote, and of the rates at which a compartment is left.

import (
	"slices"

	"epic/ast"
	"epic/internal/model/structure"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// abbreviateConstant returns a symbol for e, a sum or the name of a definition, if it is made of
// parameters alone. Otherwise it returns the value that e was read as.
func (s *System) abbreviateConstant(e *ast.Expr, value poly.Frac) poly.Frac {
	f := s.Field
	if _, isNumber := value.Rat(); isNumber || !s.IsConstant(e) || f.Varies(value) {
		return value
	}
	if e.Op() == ast.OpName {
		v, ok := f.Lookup(e.Name())
		if !ok {
			v = f.Abbreviate(value, field.Symbol{Name: e.Name(), Expr: s.Definitions[e.Name()]})
		}
		return field.Of(v)
	}
	if value.Num().Len() == 1 {
		return value
	}
	if v, ok := f.Abbreviation(value.Neg()); ok {
		return field.Of(v).Neg()
	}
	if _, known := f.Abbreviation(value); !known && e.Pos().Line == 0 {
		return value // the sum is not the user's, but came of differentiating
	}
	return field.Of(f.Abbreviate(value, field.Symbol{Expr: e}))
}

// An outflow splits the change of a compartment X into -rate*X and the rest.
type outflow struct {
	rate      poly.Frac
	rateTerms []structure.Term // the same as it was written
	rest      []structure.Term
}

// longOutflow is the size above which even a single sum of outflows gets a name.
const longOutflow = 20

// gatherOutflows splits the changes into terms, and makes one symbol of the rates at which each
// compartment is left: -gamma*I - mu*I becomes -(gamma + mu)*I.
func (s *System) gatherOutflows() {
	f := s.Field
	reader := s.Reader(nil)
	reader.Sum = nil
	s.terms = make([][]structure.Term, len(s.Changes))
	outflows := make([]outflow, len(s.Changes))
	sums := map[string]bool{} // the keys of the rates that have several terms
	longest := 0
	for i := range s.Changes {
		s.terms[i], outflows[i] = s.splitChange(i, reader)
		if o := outflows[i]; len(o.rateTerms) > 1 && o.rate.Num().Len() > 1 {
			sums[o.rate.Key()] = true
			longest = max(longest, o.rate.Num().Len())
		}
	}
	// One or two short sums read better in full than as k1 and k2.
	needNames := len(sums) > 2 || len(sums) == 2 && longest > 2
	stem := f.FreshStem("k", "K", "q", "w")
	for i, o := range outflows {
		if !sums[o.rate.Key()] {
			continue
		}
		symbol := field.Symbol{Expr: structure.Sum(o.rateTerms)}
		if needNames || field.Size(symbol.Expr) > longOutflow {
			symbol.Stem = stem
		}
		v := f.Abbreviate(o.rate, symbol)
		s.outflows = append(s.outflows, v)
		loss := ast.Mul(field.Ref(v), ast.Name(s.Model.Compartments[i].Name))
		s.terms[i] = append(o.rest, structure.Term{Expr: loss, Negative: true})
	}
}

// splitChange returns the folded terms of compartment i's change, and the same split into its outflow and the rest.
func (s *System) splitChange(i int, reader *field.Reader) (terms []structure.Term, o outflow) {
	f := s.Field
	for _, t := range s.changeTerms(i) {
		folded := structure.Term{Expr: s.fold(t.Expr), Negative: t.Negative}
		terms = append(terms, folded)
		if s.isGeneral && s.isLinearLoss(t, i) {
			written := perHead(folded.Expr, s.Model.Compartments[i].Name)
			if rate, err := reader.Read(written); err == nil && !f.Varies(rate) && s.IsConstant(written) {
				o.rate = f.Plus(o.rate, rate)
				o.rateTerms = append(o.rateTerms, s.Terms(written)...)
				continue
			}
		}
		o.rest = append(o.rest, folded)
	}
	return terms, o
}

// changeTerms returns the terms of compartment i's change. In discrete time that is its next value less
// its present one, so the two x in (x + …) - x cancel.
func (s *System) changeTerms(i int) []structure.Term {
	terms, name := s.Terms(s.Changes[i]), s.Model.Compartments[i].Name
	last := len(terms) - 1
	if !s.Model.Discrete || last < 0 || !isBare(terms[last], name) || !terms[last].Negative {
		return terms
	}
	k := slices.IndexFunc(terms, func(t structure.Term) bool { return isBare(t, name) && !t.Negative })
	if k < 0 {
		return terms
	}
	return slices.Delete(terms[:last], k, k+1)
}

// isLinearLoss reports whether a term takes from compartment i in proportion to its present value.
func (s *System) isLinearLoss(t structure.Term, i int) bool {
	if !t.Negative || s.IsNonlinear(t.Expr) {
		return false
	}
	return slices.Equal(s.Uses(t.Expr), []int{i}) && !ast.Has(t.Expr, ast.OpDelay)
}

// isBare reports whether a term, but for its sign, is just the named compartment.
func isBare(t structure.Term, name string) bool {
	return t.Expr.Op() == ast.OpName && t.Expr.Name() == name
}

// perHead returns a term that is linear in the named compartment, with 1 in its place.
func perHead(term *ast.Expr, name string) *ast.Expr {
	return ast.Rewrite(term, func(node *ast.Expr) *ast.Expr {
		switch {
		case node.Op() == ast.OpName && node.Name() == name:
			return ast.Int(1)
		case node.Op() == ast.OpMul:
			return ast.Mul(node.Arg(0), node.Arg(1)) // which drops a factor 1
		}
		return node
	})
}
