package reactions

import (
	"math/big"
	"slices"

	"epic/ast"
)

// An entry is a term of a compartment's equation: a gain, or a loss if it is negative.
type entry struct {
	of string
	term
	opened bool // it came from multiplying out a bracket
}

// A move is a flow whose rate is still in pieces.
type move struct {
	from, to string
	rate     term
}

// entries splits the change of a compartment into terms.
func (a *algebra) entries(c ast.Compartment, discrete bool) []entry {
	terms := a.sum(c.Rate)
	if discrete {
		terms = a.change(c.Name, terms)
	}
	entries := make([]entry, len(terms))
	for i, t := range terms {
		entries[i] = entry{of: c.Name, term: t}
	}
	return entries
}

// change takes a compartment's present value from the terms of its next. A term such as
// S*exp(-b*I) is the share that stays, so the rest of S is a loss.
func (a *algebra) change(name string, next []term) []term {
	self := a.product(ast.Name(name))
	stays, fewest := -1, maxFactors
	for i, t := range next {
		if rest, has := a.without(t.factors, self.factors); has && t.number.Sign() > 0 && len(rest) < fewest &&
			!slices.ContainsFunc(rest, func(f factor) bool { return a.compartments[f.expr.Name()] }) {
			stays, fewest = i, len(rest)
		}
	}
	if stays < 0 {
		return append(next, self.negated())
	}
	share, _ := a.without(next[stays].factors, self.factors)
	next[stays] = a.complement([]term{{next[stays].number, share}}).times(self).negated()
	return slices.DeleteFunc(next, func(t term) bool { return t.number.Sign() == 0 })
}

// pair turns entries into moves. It multiplies out a bracket only where that finds a partner for
// one of its parts, so that rates keep the shape in which they were written.
func (a *algebra) pair(entries []entry) []move {
	const rounds = 8
	moves, entries := a.settle(entries)
	for range rounds {
		var found []move
		var opened bool
		if entries, opened = a.openUseful(entries); !opened {
			break
		}
		found, entries = a.settle(entries)
		moves = append(moves, found...)
	}
	for _, e := range entries {
		if e.isLoss() {
			moves = append(moves, move{e.of, "", e.negated()})
		} else {
			moves = append(moves, move{"", e.of, e.term})
		}
	}
	return moves
}

// core is the key of a term but for its number and its shares: p, 1 - p and exp(-mu*tau).
func (a *algebra) core(t term) string {
	return a.key(slices.DeleteFunc(slices.Clone(t.factors), func(f factor) bool {
		e := f.expr
		survival := e.Op() == ast.OpExp && a.product(e.Arg(0)).number.Sign() < 0
		return !f.below && (e.Op() == ast.OpName && a.shareNames[e.Name()] || !a.moves(e) && (isComplement(e) || survival))
	}))
}

// canFeed reports whether an entry may be the source of a flow. A part of a bracket must
// be proportional to its own compartment, or it is only a correction to a gain.
func (a *algebra) canFeed(e entry) bool {
	_, own := a.without(e.factors, []factor{{expr: ast.Name(e.of)}})
	return e.isLoss() && (own || !e.opened)
}

// settle gives each loss to the gains that equal it or are shares of it, and returns what is left.
func (a *algebra) settle(entries []entry) (moves []move, rest []entry) {
	gains := map[string][]int{}
	for i, e := range entries {
		if !e.isLoss() {
			gains[a.core(e.term)] = append(gains[a.core(e.term)], i)
		}
	}
	spent := make([]bool, len(entries))
	for _, whole := range []bool{true, false} {
		for i, loss := range entries {
			if spent[i] || !a.canFeed(loss) {
				continue
			}
			var shares []term
			left := big.NewRat(1, 1) // after the shares that are plain numbers
			for _, k := range gains[a.core(loss.term)] {
				gain := entries[k]
				factors, has := a.without(gain.factors, loss.factors)
				share := term{new(big.Rat).Quo(gain.number, loss.negated().number), factors}
				isAll := len(factors) == 0 && share.number.Cmp(big.NewRat(1, 1)) == 0
				if spent[k] || !has || whole && !isAll || share.number.Cmp(left) > 0 {
					continue
				}
				spent[k], shares, moves = true, append(shares, share), append(moves, move{loss.of, gain.of, gain.term})
				if len(factors) == 0 {
					left.Sub(left, share.number)
				} else if a.complement(shares).number.Sign() == 0 {
					break
				}
			}
			if shares != nil {
				entries[i].term = a.complement(shares).times(loss.term)
				spent[i] = entries[i].number.Sign() == 0
			}
		}
	}
	for i, e := range entries {
		if !spent[i] {
			rest = append(rest, e)
		}
	}
	return moves, rest
}

// open multiplies out one bracket of an entry or, if it has none, one definition.
// A difference of constants, such as 1 - p, stays whole. It returns nil if there is nothing to open.
func (a *algebra) open(e entry) []entry {
	i := slices.IndexFunc(e.factors, func(f factor) bool {
		return !f.below && isSum(f.expr) && (a.moves(f.expr) || !slices.ContainsFunc(a.sum(f.expr), term.isLoss))
	})
	var terms []term
	if i >= 0 {
		terms = a.distribute(e.term, i, e.factors[i].expr)
	} else if i = slices.IndexFunc(e.factors, func(f factor) bool { return !f.below && a.body(f.expr) != nil }); i >= 0 {
		terms = a.distribute(e.term, i, a.body(e.factors[i].expr))
	}
	var parts []entry
	for _, t := range terms {
		parts = append(parts, entry{e.of, t, true})
	}
	return parts
}

// parts returns what an entry becomes when it is opened depth times over.
func (a *algebra) parts(e entry, depth int) []entry {
	const most = 64
	parts := []entry{e}
	for ; depth > 0 && len(parts) < most; depth-- {
		var next []entry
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

// openUseful opens the entries that have a part with a partner in another compartment.
// It looks no deeper into them, and into their partners, than it must.
func (a *algebra) openUseful(entries []entry) (result []entry, opened bool) {
	type side struct {
		core string
		loss bool
	}
	for _, depth := range [][2]int{{1, 0}, {2, 0}, {1, 1}, {3, 0}, {3, 3}} {
		owners := map[side][]string{}
		for _, e := range entries {
			for _, part := range a.parts(e, depth[1]) {
				if s := (side{a.core(part.term), part.isLoss()}); !s.loss || a.canFeed(part) {
					owners[s] = append(owners[s], e.of)
				}
			}
		}
		hasPartner := func(part entry) bool {
			return (!part.isLoss() || a.canFeed(part)) &&
				slices.ContainsFunc(owners[side{a.core(part.term), !part.isLoss()}], func(owner string) bool { return owner != part.of })
		}
		result = nil
		for _, e := range entries {
			if parts := a.open(e); parts != nil && slices.ContainsFunc(a.parts(e, depth[0]), hasPartner) {
				result, opened = append(result, parts...), true
			} else {
				result = append(result, e)
			}
		}
		if opened {
			break
		}
	}
	return result, opened
}
