package reactions

import (
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/symbolic/budget"
)

// This file takes a rate apart into gains and losses, each of which is one kind of event.
//
// It multiplies out every bracket that hides separate events, as (sigma + mu)*E and I*(beta*S - gamma)
// do. It keeps whole a bracket that only gives a free capacity, which is what is left of some total, as
// in beta*(N - I - V)*I. There -beta*V*I makes a gain smaller, and is no loss: nobody leaves I by it.

const (
	// maxOpened is the longest sum that is multiplied out against a compartment. A longer one is a
	// sum over an index, and is written alike wherever it stands.
	maxOpened = 32
	// termWork is about what it costs to make and describe one term.
	termWork = 3 * budget.Microsecond
)

// A splitter makes and describes the terms of one model.
type splitter struct {
	algebra *algebra
	meter   *budget.Meter
	sample  *Sample
	// complemented are the names p for which 1 - p stands in the model, and which are therefore shares.
	complemented map[string]bool
	dependences  map[*ast.Expr]dependence // those found so far
}

func newSplitter(meter *budget.Meter, m *ast.Model, sample *Sample) *splitter {
	sp := &splitter{
		algebra: newAlgebra(m), meter: meter, sample: sample,
		complemented: map[string]bool{}, dependences: map[*ast.Expr]dependence{},
	}
	var all []*ast.Expr
	for _, c := range m.Compartments {
		all = append(all, c.Rate)
	}
	for _, d := range m.Definitions {
		all = append(all, d.Expr)
	}
	ast.Walk(ast.New(ast.OpList, all...), func(e *ast.Expr) bool {
		if isComplement(e) && e.Arg(1).Op() == ast.OpName {
			sp.complemented[e.Arg(1).Name()] = true
		}
		return true
	})
	return sp
}

// split returns the terms of the change of the named compartment.
func (sp *splitter) split(own string, change *ast.Expr) []term {
	var terms []term
	for _, written := range sp.algebra.sum(change) {
		terms = append(terms, sp.algebra.combineLike(sp.expand(written, own, false))...)
	}
	hasBothSigns := slices.ContainsFunc(terms, term.isLoss) && slices.ContainsFunc(terms, term.isGain)
	if !hasBothSigns {
		// In gamma*I*(1 - R0*S) alone, what looks like a free capacity must hold both the gain and the loss.
		var opened []term
		for _, t := range terms {
			openCapacity := t.isGain() || sp.hasVaryingBracket(t)
			opened = append(opened, sp.expand(t, own, openCapacity)...)
		}
		terms = opened
	}
	return sp.joinEscapes(terms)
}

// expand multiplies out the brackets of a term in the equation of own, as far as that stays small. It
// leaves a free capacity whole unless openCapacity is set.
func (sp *splitter) expand(t term, own string, openCapacity bool) []term {
	var done []term
	allowance := maxTerms
	for queue := []term{t}; len(queue) > 0; {
		next := queue[0]
		queue = queue[1:]
		sp.meter.Spend(termWork)
		if parts := sp.open(next, own, openCapacity); parts != nil && allowance > 0 {
			queue = append(parts, queue...)
			allowance -= len(parts) + 1
		} else {
			done = append(done, sp.withPositiveBrackets(next))
		}
	}
	return done
}

// open multiplies out one bracket or definition of t, or returns nil if all stay whole.
func (sp *splitter) open(t term, own string, openCapacity bool) []term {
	for i, f := range t.factors {
		if f.below {
			continue
		}
		body := sp.algebra.writtenOut(f.expr)
		isDefined := body != f.expr
		if isSum(body) {
			if sp.hidesEvents(t, i, own, openCapacity) {
				return sp.algebra.distribute(t, i, body)
			}
		} else if isDefined && sp.algebra.dependsOnState(body) {
			return sp.algebra.distribute(t, i, body)
		}
	}
	return nil
}

// hidesEvents reports whether factor i of t, a sum, is to be multiplied out.
func (sp *splitter) hidesEvents(t term, i int, own string, openCapacity bool) bool {
	bracket := sp.algebra.writtenOut(t.factors[i].expr)
	parts, varies := sp.algebra.sum(bracket), sp.algebra.dependsOnState(bracket)
	var others []*ast.Expr // the other factors that depend on the state
	for k, f := range t.factors {
		if k != i && !f.below && sp.algebra.dependsOnState(f.expr) {
			others = append(others, f.expr)
		}
	}
	switch {
	case varies && len(others) == 0:
		return true // A constant times a sum, as k*(B - A), is just a sum.
	case len(parts) > maxOpened:
		return false
	case !slices.ContainsFunc(parts, term.isLoss):
		// S*(I + A) and (sigma + mu)*E are two events each, but (a + b)*S*I is one with a long coefficient.
		return varies || len(others) <= 1
	}
	// A difference holds a gain and a loss only as the rate per head of the compartment itself.
	isPerHead := len(others) == 1 && others[0].Name() == own
	return isPerHead && (openCapacity || !sp.isFreeCapacity(parts))
}

// isFreeCapacity reports whether a difference reads as what is left of a total: 1 - X/K, 1 - p, or N - I - R.
func (sp *splitter) isFreeCapacity(parts []term) bool {
	totals := slices.DeleteFunc(slices.Clone(parts), term.isLoss)
	if len(totals) != 1 {
		return false
	}
	total := totals[0]
	if total.expr().IsInt(1) {
		return true
	}
	// A head count has no coefficient, where a rate such as gamma*I has one.
	isBare := func(t term) bool {
		isUnit := t.number.IsInt() && t.number.Num().BitLen() == 1
		return isUnit && len(t.factors) == 1 && !t.factors[0].below
	}
	takesHeadCount := func(t term) bool { return t.isLoss() && isBare(t) && sp.algebra.varies(t) }
	return slices.ContainsFunc(parts, takesHeadCount) && (isBare(total) || !sp.algebra.varies(total))
}

// withPositiveBrackets turns -beta*I*(I - N) into beta*I*(N - I), so that the sign says gain or loss. A
// bracket is taken to be negative if all its constant terms are or, without any, if all its terms are.
func (sp *splitter) withPositiveBrackets(t term) term {
	for i, f := range t.factors {
		if !isSum(f.expr) {
			continue
		}
		parts := sp.algebra.sum(f.expr)
		constants := slices.DeleteFunc(slices.Clone(parts), sp.algebra.varies)
		if len(constants) == 0 {
			constants = parts
		}
		if !slices.ContainsFunc(constants, term.isGain) {
			for k, part := range parts {
				parts[k] = part.negated()
			}
			t = term{new(big.Rat).Neg(t.number), slices.Clone(t.factors)}
			t.factors[i].expr = add(parts)
		}
	}
	return t
}

// joinEscapes turns S - S*exp(-b*I) into S*(1 - exp(-b*I)): all less those who escape is one event,
// and only as a whole does it vanish with I.
func (sp *splitter) joinEscapes(terms []term) []term {
	for k := 0; k < len(terms); k++ {
		t := terms[k]
		i := slices.IndexFunc(t.factors, sp.isEscape)
		if i < 0 {
			continue
		}
		all := term{new(big.Rat).Neg(t.number), slices.Delete(slices.Clone(t.factors), i, i+1)}
		partner := slices.IndexFunc(terms, func(u term) bool {
			return u.number.Cmp(all.number) == 0 && sp.algebra.key(u.factors) == sp.algebra.key(all.factors)
		})
		if partner >= 0 {
			terms[partner] = all.times(sp.algebra.product(ast.Sub(ast.Int(1), t.factors[i].expr)))
			terms = slices.Delete(terms, k, k+1)
			k--
		}
	}
	return terms
}

// isEscape reports whether a factor is a chance to escape infection: exp(-b*I) or q^I.
func (sp *splitter) isEscape(f factor) bool {
	switch e := f.expr; {
	case f.below:
		return false
	case e.Op() == ast.OpPow:
		return sp.algebra.dependsOnState(e.Arg(1))
	default:
		return e.Op() == ast.OpExp && sp.algebra.dependsOnState(e)
	}
}

// hasVaryingBracket reports whether t has a factor that is a sum and depends on the state.
func (sp *splitter) hasVaryingBracket(t term) bool {
	return slices.ContainsFunc(t.factors, func(f factor) bool {
		return isSum(sp.algebra.writtenOut(f.expr)) && sp.algebra.dependsOnState(f.expr)
	})
}
