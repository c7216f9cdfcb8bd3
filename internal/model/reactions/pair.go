package reactions

import (
	"math/big"
	"slices"

	"epic/ast"
)

// This file turns equations into flows. In
//
//	E' = -(sigma + mu)*E
//	I' = sigma*E
//
// no loss equals a gain at first. Multiplying out the bracket shows one that does, which becomes the flow
// from E to I, and mu*E is left as a flow to the outside. So matching and multiplying out take turns. A
// bracket is opened only if that finds a partner, so that rates keep the shape in which they were written.

const (
	// maxRounds is the most turns of matching and multiplying out. Each opens one level of brackets.
	maxRounds = 8
	// maxParts is the number of parts beyond which the search for a partner opens a term no further.
	maxParts = 64
)

// A contribution is a term of a compartment's equation: a gain, or a loss if it is negative.
type contribution struct {
	of     string
	term   term
	opened bool // it came from multiplying out a bracket
}

// A move is a flow whose rate is still in factors. Its from or to is "" for the outside.
type move struct {
	from, to string
	rate     term
}

// contributions splits the change of a compartment into terms.
func (a *algebra) contributions(c ast.Compartment, discrete bool) []contribution {
	terms := a.sum(c.Rate)
	if discrete {
		terms = a.changeInStep(c.Name, terms)
	}
	contributions := make([]contribution, len(terms))
	for i, t := range terms {
		contributions[i] = contribution{of: c.Name, term: t}
	}
	return contributions
}

// changeInStep subtracts a compartment's present value from the terms of its next. The simplest term in
// proportion to it, such as S*exp(-b*I), is those who stay. It is replaced by the loss of the others,
// S*(1 - exp(-b*I)). Without such a term, everybody leaves.
func (a *algebra) changeInStep(name string, next []term) []term {
	self := a.product(ast.Name(name))
	namesCompartment := func(f factor) bool { return a.compartments[f.expr.Name()] }
	stays, fewest := -1, maxFactors
	for i, t := range next {
		rest, hasSelf := a.without(t.factors, self.factors)
		isShareOfSelf := hasSelf && t.isGain() && !slices.ContainsFunc(rest, namesCompartment)
		if isShareOfSelf && len(rest) < fewest {
			stays, fewest = i, len(rest)
		}
	}
	if stays < 0 {
		return append(next, self.negated())
	}
	share, _ := a.without(next[stays].factors, self.factors)
	next[stays] = a.complement([]term{{next[stays].number, share}}).times(self).negated()
	return slices.DeleteFunc(next, term.isZero)
}

// pair turns contributions into moves. Those that find no partner go to or come from the outside.
func (a *algebra) pair(all []contribution) []move {
	moves, rest := a.matchLosses(all)
	for range maxRounds {
		parts, opened := a.openUseful(rest)
		if !opened {
			break
		}
		var found []move
		found, rest = a.matchLosses(parts)
		moves = append(moves, found...)
	}
	for _, c := range rest {
		if c.term.isLoss() {
			moves = append(moves, move{from: c.of, rate: c.term.negated()})
		} else {
			moves = append(moves, move{to: c.of, rate: c.term})
		}
	}
	return moves
}

// matchKey is the same for terms that differ only in their number and in shares, such as p, 1 - p and
// exp(-mu*tau). A gain can come from a loss only if they have the same key.
func (a *algebra) matchKey(t term) string {
	isShare := func(f factor) bool {
		e := f.expr
		switch {
		case f.below:
			return false
		case e.Op() == ast.OpName && a.shareNames[e.Name()]:
			return true
		}
		return !a.dependsOnState(e) && (isComplement(e) || a.isSurvival(e))
	}
	return a.key(slices.DeleteFunc(slices.Clone(t.factors), isShare))
}

// isSource reports whether a contribution may be the source of a flow. A part of a bracket must be in
// proportion to its own compartment, or it is only a correction to a gain.
func (a *algebra) isSource(c contribution) bool {
	_, hasOwn := a.without(c.term.factors, []factor{{expr: ast.Name(c.of)}})
	return c.term.isLoss() && (hasOwn || !c.opened)
}

// matchLosses gives each loss to the gains that equal it or are shares of it, and returns what is left.
// Equal gains go first, so that no loss takes as a share what is the whole of another.
func (a *algebra) matchLosses(all []contribution) (moves []move, rest []contribution) {
	gainsByKey := map[string][]int{}
	for i, c := range all {
		if !c.term.isLoss() {
			key := a.matchKey(c.term)
			gainsByKey[key] = append(gainsByKey[key], i)
		}
	}
	matched := make([]bool, len(all))
	for _, onlyEqual := range []bool{true, false} {
		for i, loss := range all {
			if matched[i] || !a.isSource(loss) {
				continue
			}
			var shares []term
			left := big.NewRat(1, 1) // of the loss, after the shares that are plain numbers
			for _, k := range gainsByKey[a.matchKey(loss.term)] {
				gain := all[k]
				share, isMultiple := a.shareOf(gain.term, loss.term)
				if matched[k] || !isMultiple || share.number.Cmp(left) > 0 {
					continue
				}
				if onlyEqual && !share.isOne() {
					continue
				}
				matched[k] = true
				shares = append(shares, share)
				moves = append(moves, move{from: loss.of, to: gain.of, rate: gain.term})
				if len(share.factors) == 0 {
					left.Sub(left, share.number)
				} else if a.complement(shares).isZero() {
					break
				}
			}
			if shares != nil {
				all[i].term = a.complement(shares).times(loss.term)
				matched[i] = all[i].term.isZero()
			}
		}
	}
	for i, c := range all {
		if !matched[i] {
			rest = append(rest, c)
		}
	}
	return moves, rest
}

// shareOf returns a gain over the size of a loss, if the gain has every factor of the loss.
func (a *algebra) shareOf(gain, loss term) (term, bool) {
	factors, ok := a.without(gain.factors, loss.factors)
	return term{new(big.Rat).Quo(gain.number, loss.negated().number), factors}, ok
}

// open multiplies out one bracket of a contribution or, if it has none, one definition. A difference of
// constants, such as 1 - p, stays whole. It returns nil if there is nothing to open.
func (a *algebra) open(c contribution) []contribution {
	isBracket := func(f factor) bool {
		if f.below || !isSum(f.expr) {
			return false
		}
		return a.dependsOnState(f.expr) || !slices.ContainsFunc(a.sum(f.expr), term.isLoss)
	}
	isDefined := func(f factor) bool { return !f.below && a.body(f.expr) != nil }

	var terms []term
	factors := c.term.factors
	if i := slices.IndexFunc(factors, isBracket); i >= 0 {
		terms = a.distribute(c.term, i, factors[i].expr)
	} else if i := slices.IndexFunc(factors, isDefined); i >= 0 {
		terms = a.distribute(c.term, i, a.body(factors[i].expr))
	}
	var parts []contribution
	for _, t := range terms {
		parts = append(parts, contribution{of: c.of, term: t, opened: true})
	}
	return parts
}

// parts returns what a contribution becomes when it is opened depth times over.
func (a *algebra) parts(c contribution, depth int) []contribution {
	parts := []contribution{c}
	for ; depth > 0 && len(parts) < maxParts; depth-- {
		var next []contribution
		for _, part := range parts {
			if opened := a.open(part); opened != nil {
				next = append(next, opened...)
			} else {
				next = append(next, part)
			}
		}
		parts = next
	}
	return parts
}

// searchDepths say how many levels of brackets the search for a partner looks into, in a term and in the
// others. The shallow searches come first, since they open the least.
var searchDepths = []struct{ own, others int }{{1, 0}, {2, 0}, {1, 1}, {3, 0}, {3, 3}}

// openUseful opens, by one level, each contribution that has a part with a partner in another
// compartment. It reports whether there was any.
func (a *algebra) openUseful(all []contribution) (result []contribution, opened bool) {
	for _, depth := range searchDepths {
		hasPartner := a.partnerTest(all, depth.others)
		result = nil
		for _, c := range all {
			if parts := a.open(c); parts != nil && slices.ContainsFunc(a.parts(c, depth.own), hasPartner) {
				result = append(result, parts...)
				opened = true
			} else {
				result = append(result, c)
			}
		}
		if opened {
			break
		}
	}
	return result, opened
}

// partnerTest returns a test of whether a gain has a loss in another compartment to match it, or a loss
// a gain, among the given contributions when they are opened depth times over.
func (a *algebra) partnerTest(all []contribution, depth int) func(contribution) bool {
	type side struct {
		key  string
		loss bool
	}
	canMatch := func(c contribution) bool { return !c.term.isLoss() || a.isSource(c) }
	owners := map[side][]string{}
	for _, c := range all {
		for _, part := range a.parts(c, depth) {
			if canMatch(part) {
				own := side{a.matchKey(part.term), part.term.isLoss()}
				owners[own] = append(owners[own], c.of)
			}
		}
	}
	return func(c contribution) bool {
		opposite := side{a.matchKey(c.term), !c.term.isLoss()}
		return canMatch(c) && slices.ContainsFunc(owners[opposite], func(owner string) bool { return owner != c.of })
	}
}
