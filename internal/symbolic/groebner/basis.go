package groebner

import (
	"math/big"
	"slices"
)

// This file is Buchberger's algorithm (1965). The S-polynomial of two polynomials is the combination
// of them in which their leading terms cancel. A set is a Gröbner basis when the S-polynomial of each
// of its pairs reduces to zero by it, so the algorithm adds each remainder that does not, until no
// pair is left. All coefficients are kept as integers, by cross-multiplying in place of dividing.

// A basis is a reduced Gröbner basis once it has no pairs left to treat.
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

// A pair stands for the S-polynomial of two members or, without a second member, for a polynomial
// that is still to be added.
type pair struct {
	first, second *member
	lcm           monomial // of the leading monomials
}

// add puts p in the ideal.
func (b *basis) add(p sum) {
	if len(p) > 0 {
		b.pairs = append(b.pairs, pair{first: &member{p}, lcm: p[0].monomial})
	}
}

// advance treats one pair, or returns false if there is none and the basis is complete. It takes the
// pair with the least lcm, which is Buchberger's normal strategy. On equilibrium equations that keeps
// the coefficients much shorter than the sugar strategy does.
func (b *basis) advance() bool {
	if len(b.pairs) == 0 {
		return false
	}
	b.meter.Spend(b.step().Times(1 + len(b.pairs)/2))
	next := slices.MinFunc(b.pairs, func(p, q pair) int { return p.lcm.compare(q.lcm) })
	b.pairs = slices.DeleteFunc(b.pairs, func(p pair) bool { return p.first == next.first && p.second == next.second })
	if p, _ := b.reduce(b.sPolynomial(next), 0); len(p) > 0 {
		b.insert(&member{p})
	}
	return true
}

// sPolynomial returns x*(lcm/lead f)*f + y*(lcm/lead g)*g, with integers x and y that cancel the leading terms.
func (b *basis) sPolynomial(p pair) sum {
	f, g := p.first, p.second
	if g == nil {
		return f.sum
	}
	x, y := b.cancelling(f.sum[0].coef, g.sum[0].coef)
	multipleOfF := b.times(term{x, p.lcm.over(f.lead())}, f.sum)
	return b.plusMultiple(multipleOfF, term{y, p.lcm.over(g.lead())}, g.sum)
}

// insert adds a reduced member h, and keeps only the pairs that are needed (Gebauer and Möller 1988).
// It then reduces the other members by h.
func (b *basis) insert(h *member) {
	b.meter.Spend(b.step().Times(len(b.pairs) + len(b.members)*(4+len(b.members)/4)))

	// By the chain criterion, the pair (f, g) follows from (f, h) and (g, h) if their lcms divide its own.
	followsFromChain := func(p pair) bool {
		if p.second == nil || !h.lead().divides(p.lcm) {
			return false
		}
		isLower := func(g *member) bool { return h.lead().lcm(g.lead()).degree < p.lcm.degree }
		return isLower(p.first) && isLower(p.second)
	}
	b.pairs = slices.DeleteFunc(b.pairs, followsFromChain)
	b.pairs = append(b.pairs, b.pairsWith(h)...)

	b.members = slices.DeleteFunc(b.members, func(g *member) bool { return h.lead().divides(g.lead()) })
	b.members = append(b.members, h)
	for _, g := range b.members {
		b.meter.Spend(b.step().Times(1 + len(g.sum)/8))
		if slices.ContainsFunc(g.sum[1:], func(t term) bool { return h.lead().divides(t.monomial) }) {
			g.sum, _ = b.reduce(g.sum, 1)
		}
	}
}

// pairsWith returns the pairs of h and each member that are needed. A pair is not if its lcm is a multiple
// of another's, or if its leading monomials are coprime, since its S-polynomial then reduces to zero.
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

// nextContentAt returns the length of coefficients, in bits, at which a reduction next divides out their
// gcd. That is too dear for every step, so it waits until they have doubled and grown by some words.
func nextContentAt(p sum) int { return 2*p.bitLen() + 256 }

// reduce keeps the terms of p before the index first, and cancels each later one that a leading term
// of the basis divides. The result is primitive, and times the scale it equals p modulo the ideal.
func (b *basis) reduce(p sum, first int) (sum, scale) {
	by, work := scale{big.NewInt(1), big.NewInt(1)}, &b.work
	work.load(b.space, p)
	removeContent := func() {
		content, rest := b.primitive(work.terms)
		by.num = b.mul(by.num, content)
		work.terms = rest
	}
	limit := nextContentAt(p)
	for i := first; i < len(work.terms); {
		t := work.terms[i]
		g := b.reducer(t.monomial)
		if g == nil {
			i++
			continue
		}
		x, y := b.cancelling(t.coef, g[0].coef)
		work.update(b.space, x, term{y, t.over(g[0].monomial)}, g)
		by.den = b.mul(by.den, x)
		if work.terms.bitLen() > limit {
			removeContent()
			limit = nextContentAt(work.terms)
		}
	}
	removeContent()
	// The product with 1 is a copy, which the next use of the scratch leaves alone.
	return b.times(term{big.NewInt(1), b.one()}, work.terms), by
}

// reducer returns the shortest member whose leading term divides m, or nil.
func (b *basis) reducer(m monomial) sum {
	b.meter.Spend(b.step().Times(1 + len(b.members)/8))
	size := func(p sum) int { return len(p) * p[0].coef.BitLen() }
	var best sum
	for _, g := range b.members {
		if g.lead().divides(m) && (best == nil || size(g.sum) < size(best)) {
			best = g.sum
		}
	}
	return best
}

// invert makes the next spare variable y the inverse of p, by adding y*p - 1 to the ideal.
func (b *basis) invert(p sum) {
	product := b.times(term{big.NewInt(1), b.variable(b.inverted)}, p)
	b.inverted++
	b.add(append(product, term{big.NewInt(-1), b.one()}))
}

// variables returns the unknowns, and the spare variables that are in use.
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

// isFinite reports whether a complete basis has finitely many solutions. It has just if some power of
// each variable is a leading monomial.
func (b *basis) isFinite() bool {
	for _, v := range b.variables() {
		i := slices.Index(v.exps, 1)
		if !slices.ContainsFunc(b.members, func(g *member) bool { return int(g.lead().exps[i]) == g.lead().degree }) {
			return false
		}
	}
	return true
}
