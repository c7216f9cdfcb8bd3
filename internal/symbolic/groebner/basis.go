package groebner

import (
	"math/big"
	"slices"
)

// A basis is a reduced Gröbner basis, or one in the making (Buchberger 1965).
type basis struct {
	space
	members  []*member
	pairs    []pair
	work     scratch
	inverted int // how many of the spare variables are in use
}

// A member is a polynomial of the basis. Its tail is reduced again as the basis grows.
type member struct{ sum }

func (m *member) lead() monomial { return m.sum[0].monomial }

// A pair stands for the combination of two members in which their leading terms cancel,
// or, without a second member, for a polynomial that is still to be added.
type pair struct {
	first, second *member
	lcm           monomial
}

// add puts p in the ideal.
func (b *basis) add(p sum) {
	if len(p) > 0 {
		b.pairs = append(b.pairs, pair{first: &member{p}, lcm: p[0].monomial})
	}
}

// advance treats the pair with the least lcm, or reports that there is none and the basis is complete.
// On equilibrium equations this order keeps coefficients much shorter than that by sugar.
func (b *basis) advance() bool {
	if len(b.pairs) == 0 {
		return false
	}
	b.meter.Spend(b.step().Times(1 + len(b.pairs)/2))
	next := slices.MinFunc(b.pairs, func(p, q pair) int { return p.lcm.compare(q.lcm) })
	b.pairs = slices.DeleteFunc(b.pairs, func(p pair) bool { return p.first == next.first && p.second == next.second })
	if p, _ := b.reduce(b.combination(next), 0); len(p) > 0 {
		b.insert(&member{p})
	}
	return true
}

func (b *basis) combination(p pair) sum {
	f, g := p.first, p.second
	if g == nil {
		return f.sum
	}
	x, y := b.cancelling(f.sum[0].coef, g.sum[0].coef)
	return b.plusMultiple(b.times(term{x, p.lcm.over(f.lead())}, f.sum), term{y, p.lcm.over(g.lead())}, g.sum)
}

// insert adds a reduced member, and keeps only the pairs that are needed (Gebauer and Möller 1988).
func (b *basis) insert(h *member) {
	b.meter.Spend(b.step().Times(len(b.pairs) + len(b.members)*(4+len(b.members)/4)))
	b.pairs = slices.DeleteFunc(b.pairs, func(p pair) bool {
		return p.second != nil && h.lead().divides(p.lcm) &&
			h.lead().lcm(p.first.lead()).degree < p.lcm.degree && h.lead().lcm(p.second.lead()).degree < p.lcm.degree
	})
	b.pairs = append(b.pairs, b.pairsWith(h)...)
	b.members = append(slices.DeleteFunc(b.members, func(g *member) bool { return h.lead().divides(g.lead()) }), h)
	for _, g := range b.members {
		b.meter.Spend(b.step().Times(1 + len(g.sum)/8))
		if slices.ContainsFunc(g.sum[1:], func(t term) bool { return h.lead().divides(t.monomial) }) {
			g.sum, _ = b.reduce(g.sum, 1)
		}
	}
}

// pairsWith returns the pairs of h whose lcm is no multiple of another's, but for those with coprime leading terms.
func (b *basis) pairsWith(h *member) []pair {
	var all, kept []pair
	for _, g := range b.members {
		all = append(all, pair{g, h, g.lead().lcm(h.lead())})
	}
	coprime := func(p pair) bool { return p.lcm.degree == p.first.lead().degree+h.lead().degree }
	for i, p := range all {
		covers := func(q pair) bool { return q.lcm.divides(p.lcm) }
		if coprime(p) || !slices.ContainsFunc(all[i+1:], covers) && !slices.ContainsFunc(kept, covers) {
			kept = append(kept, p)
		}
	}
	return slices.DeleteFunc(kept, coprime)
}

// A scale is a quotient of integers that need not be in lowest terms.
type scale struct{ num, den *big.Int }

// reduce leaves the first terms of p, and brings the rest to normal form.
// The result is primitive, and times the scale it equals p modulo the ideal.
func (b *basis) reduce(p sum, first int) (sum, scale) {
	by, work := scale{big.NewInt(1), big.NewInt(1)}, &b.work
	work.load(b.space, p)
	shrink := func() {
		content, rest := b.primitive(work.terms)
		by.num, work.terms = b.mul(by.num, content), rest
	}
	for i, limit := first, 2*p.bitLen()+256; i < len(work.terms); {
		t := work.terms[i]
		g := b.reducer(t.monomial)
		if g == nil {
			i++
			continue
		}
		x, y := b.cancelling(t.coef, g[0].coef)
		work.update(b.space, x, term{y, t.over(g[0].monomial)}, g)
		if by.den = b.mul(by.den, x); work.terms.bitLen() > limit {
			shrink()
			limit = 2*work.terms.bitLen() + 256
		}
	}
	shrink()
	return b.times(term{big.NewInt(1), b.one()}, work.terms), by
}

// reducer returns the shortest member whose leading term divides m, or nil.
func (b *basis) reducer(m monomial) sum {
	b.meter.Spend(b.step().Times(1 + len(b.members)/8))
	var best sum
	for _, g := range b.members {
		if g.lead().divides(m) && (best == nil || len(g.sum)*g.sum[0].coef.BitLen() < len(best)*best[0].coef.BitLen()) {
			best = g.sum
		}
	}
	return best
}

// invert makes the next spare variable the inverse of p.
func (b *basis) invert(p sum) {
	product := b.times(term{big.NewInt(1), b.variable(b.inverted)}, p)
	b.inverted++
	b.add(append(product, term{big.NewInt(-1), b.one()}))
}

// variables returns those that are in use.
func (b *basis) variables() []monomial {
	b.meter.Spend(b.step().Times(b.width()))
	var used []monomial
	for i := range b.width() {
		if i < b.inverted || i >= b.spare {
			used = append(used, b.variable(i))
		}
	}
	return used
}

// isFinite reports whether some power of each variable is a leading term.
func (b *basis) isFinite() bool {
	for _, v := range b.variables() {
		i := slices.Index(v.exps, 1)
		if !slices.ContainsFunc(b.members, func(g *member) bool { return int(g.lead().exps[i]) == g.lead().degree }) {
			return false
		}
	}
	return true
}
