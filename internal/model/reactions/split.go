package reactions

import (
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/symbolic/budget"
)

const (
	// maxOpened is the longest sum that is multiplied out against a compartment. A longer one is a
	// sum over an index, and is written alike wherever it stands.
	maxOpened = 32
	// termWork is about what it costs to make and describe one term.
	termWork = 3 * budget.Microsecond
)

// A splitter takes rates apart into gains and losses.
//
// It multiplies out every bracket that hides separate events, as (sigma + mu)*E and I*(beta*S - gamma)
// do. It keeps a bracket whole that only says how much room is left, as in beta*(N - I - V)*I:
// there -beta*V*I is a smaller gain, and no loss.
type splitter struct {
	*algebra
	meter  *budget.Meter
	sample *Sample
	// complemented are the names p for which 1 - p stands in the model, and which are therefore shares.
	complemented map[string]bool
	roles        map[*ast.Expr]role
}

func newSplitter(meter *budget.Meter, m *ast.Model, sample *Sample) *splitter {
	sp := &splitter{newAlgebra(m), meter, sample, map[string]bool{}, map[*ast.Expr]role{}}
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

func (t term) isLoss() bool { return t.number.Sign() < 0 }
func (t term) isGain() bool { return t.number.Sign() > 0 }

// split returns the terms of the change of the named compartment.
func (sp *splitter) split(own string, change *ast.Expr) []term {
	var terms []term
	for _, written := range sp.sum(change) {
		terms = append(terms, sp.gather(sp.expand(written, own, false))...)
	}
	if !slices.ContainsFunc(terms, term.isLoss) || !slices.ContainsFunc(terms, term.isGain) {
		// In gamma*I*(1 - R0*S) alone, the bracket must hold both the gain and the loss.
		var opened []term
		for _, t := range terms {
			opened = append(opened, sp.expand(t, own, t.isGain() || sp.hasVaryingBracket(t))...)
		}
		terms = opened
	}
	return sp.joinEscapes(terms)
}

// expand multiplies out the brackets of a term, as far as that stays small.
func (sp *splitter) expand(t term, own string, evenRoom bool) []term {
	var done []term
	room := maxTerms
	for queue := []term{t}; len(queue) > 0; {
		next := queue[0]
		queue = queue[1:]
		sp.meter.Spend(termWork)
		if parts := sp.open(next, own, evenRoom); parts != nil && room > 0 {
			queue = append(parts, queue...)
			room -= len(parts) + 1
		} else {
			done = append(done, sp.withPositiveBrackets(next))
		}
	}
	return done
}

// open multiplies out one bracket or definition of t, or returns nil if all stay whole.
func (sp *splitter) open(t term, own string, evenRoom bool) []term {
	for i, f := range t.factors {
		body := sp.writtenOut(f.expr)
		varies := sp.moves(body)
		switch {
		case f.below:
		case isSum(body):
			if sp.hidesEvents(t, i, own, evenRoom) {
				return sp.distribute(t, i, body)
			}
		case varies && body != f.expr:
			return sp.distribute(t, i, body)
		}
	}
	return nil
}

// hidesEvents reports whether factor i of t, a sum, is to be multiplied out.
func (sp *splitter) hidesEvents(t term, i int, own string, evenRoom bool) bool {
	bracket := sp.writtenOut(t.factors[i].expr)
	parts, varies := sp.sum(bracket), sp.moves(bracket)
	var others []*ast.Expr // the other factors that vary
	for k, f := range t.factors {
		if k != i && !f.below && sp.moves(f.expr) {
			others = append(others, f.expr)
		}
	}
	perHead := len(others) == 1 && others[0].Name() == own
	switch {
	case varies && len(others) == 0:
		return true
	case len(parts) > maxOpened:
		return false
	case !slices.ContainsFunc(parts, term.isLoss):
		return varies || len(others) <= 1
	}
	return perHead && (evenRoom || !sp.isRoom(parts))
}

// isRoom reports whether a difference reads as what is left of a whole: 1 - X/K, 1 - p, or N - I - R.
func (sp *splitter) isRoom(parts []term) bool {
	isBare := func(t term) bool {
		return len(t.factors) == 1 && !t.factors[0].below && t.number.IsInt() && t.number.Num().BitLen() == 1
	}
	whole := slices.DeleteFunc(slices.Clone(parts), term.isLoss)
	if len(whole) != 1 {
		return false
	}
	if whole[0].expr().IsInt(1) {
		return true
	}
	takesCompartment := slices.ContainsFunc(parts, func(t term) bool { return t.isLoss() && isBare(t) && sp.varies(t) })
	return takesCompartment && (isBare(whole[0]) || !sp.varies(whole[0]))
}

// withPositiveBrackets turns -beta*I*(I - N) into beta*I*(N - I), so that the sign says gain or loss.
func (sp *splitter) withPositiveBrackets(t term) term {
	for i, f := range t.factors {
		if !isSum(f.expr) {
			continue
		}
		parts := sp.sum(f.expr)
		constants := slices.DeleteFunc(slices.Clone(parts), sp.varies)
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

// gather adds up the terms that differ only in their number.
func (sp *splitter) gather(terms []term) []term {
	if len(terms) == 1 {
		return terms
	}
	var gathered []term
	place := map[string]int{}
	for _, t := range terms {
		key := sp.key(t.factors)
		if k, seen := place[key]; seen {
			gathered[k].number = new(big.Rat).Add(gathered[k].number, t.number)
		} else {
			place[key] = len(gathered)
			gathered = append(gathered, t)
		}
	}
	return slices.DeleteFunc(gathered, func(t term) bool { return t.number.Sign() == 0 })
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
			return u.number.Cmp(all.number) == 0 && sp.key(u.factors) == sp.key(all.factors)
		})
		if partner >= 0 {
			terms[partner] = all.times(sp.product(ast.Sub(ast.Int(1), t.factors[i].expr)))
			terms = slices.Delete(terms, k, k+1)
			k--
		}
	}
	return terms
}

// isEscape reports whether a factor is exp(-b*I) or q^I.
func (sp *splitter) isEscape(f factor) bool {
	e := f.expr
	return !f.below && (e.Op() == ast.OpExp && sp.moves(e) || e.Op() == ast.OpPow && sp.moves(e.Arg(1)))
}

func (sp *splitter) varies(t term) bool {
	return slices.ContainsFunc(t.factors, func(f factor) bool { return sp.moves(f.expr) })
}

func (sp *splitter) hasVaryingBracket(t term) bool {
	return slices.ContainsFunc(t.factors, func(f factor) bool { return isSum(sp.writtenOut(f.expr)) && sp.moves(f.expr) })
}

// writtenOut returns what a defined name stands for, and any other expression as it is.
func (sp *splitter) writtenOut(e *ast.Expr) *ast.Expr {
	for sp.body(e) != nil {
		e = sp.body(e)
	}
	return e
}
