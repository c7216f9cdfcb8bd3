package poly

import (
	"epic/internal/symbolic/budget"
)

// Mul returns a * b. It adds the product of every two terms into a hash table by its monomial, and sorts
// the sums at the end. The monomials are packed into words, so that multiplying them is an addition.
func (r *Ring) Mul(a, b Poly) Poly {
	if a.Len() > b.Len() {
		a, b = b, a
	}
	switch {
	case a.IsZero():
		return Poly{}
	case b.isOne():
		return a
	case a.Len() == 1:
		return r.mulTerm(b, a.terms[0])
	}
	r.scan(a)
	r.scan(b)
	highest := appendProduct(nil, a.degrees(), b.degrees(), 1)
	r.checkExponents(highest)
	l, sums := newLayout(highest), &r.sums
	r.Meter.Spend(budget.Memory(8 * l.words * (a.Len() + b.Len())))
	keys, row := l.pack(a), l.packed(b)
	// A term of the product has about width powers, and takes so many words in all.
	width := min(len(highest), a.powerCount()/a.Len()+b.powerCount()/b.Len()+1)
	words := a.words() + b.words() + width + l.words
	r.spend(1, 500)
	sums.reset(l.words, min(a.Len()*b.Len(), 8*b.Len()))
	for i, t := range a.terms {
		before := sums.len()
		r.spend(1, sums.rowCost(t.Coef, row))
		sums.addRow(t.Coef, keys[i*l.words:], row)
		r.spend(sums.len()-before, 130+3*len(highest)+4*words)
		r.grow(before, sums.len(), words+8) // with the table's own share
	}
	return sums.sum(l, width)
}

// mulTerm returns p * t. That keeps the order of the terms, so nothing needs sorting.
func (r *Ring) mulTerm(p Poly, t Term) Poly {
	if len(t.Powers) > 0 {
		r.scan(p)
		r.spend(p.Len(), 20+6*len(t.Powers))
		r.grow(0, p.Len(), len(t.Powers)+p.powerCount()/p.Len())
		p = p.shift(t.Powers, 1)
		for _, s := range p.terms {
			r.checkExponents(s.Powers)
		}
	}
	return r.Scale(p, t.Coef)
}

// checkExponents refuses a monomial with an exponent above maxExponent, or one that has overflowed.
func (r *Ring) checkExponents(powers []Power) {
	for _, w := range powers {
		if uint32(w.Exp) > maxExponent {
			r.refuse()
		}
	}
}
