package groebner

import (
	"math/big"

	"epic/internal/symbolic/budget"
)

// A scratch is a sum that changes in place, as it does at each step of a reduction. It reuses its
// numbers, since allocating them costs more than the arithmetic.
type scratch struct {
	terms    sum
	previous sum        // the memory of the terms before the last update, for the next one to fill
	unused   []*big.Int // numbers that are free to reuse
	exps     []int32    // room for the exponents of one product
}

// number returns a number to overwrite.
func (w *scratch) number() *big.Int {
	if len(w.unused) == 0 {
		return new(big.Int)
	}
	x := w.unused[len(w.unused)-1]
	w.unused = w.unused[:len(w.unused)-1]
	return x
}

// load makes the scratch a copy of p.
func (w *scratch) load(s space, p sum) {
	s.meter.Spend(budget.Product(p.bitLen(), 0).Times(len(p)))
	for _, t := range w.terms {
		w.unused = append(w.unused, t.coef)
	}
	w.terms = w.terms[:0]
	for _, t := range p {
		w.terms = append(w.terms, term{w.number().Set(t.coef), t.monomial})
	}
}

// update multiplies the sum by x and adds t*q. Both are in descending order, so it merges them.
func (w *scratch) update(s space, x *big.Int, t term, q sum) {
	p, total, product := w.terms, w.previous[:0], w.number()
	pBits, qBits := p.bitLen(), q.bitLen()
	s.meter.Hold(len(p)+len(q), max(pBits+x.BitLen(), qBits+t.coef.BitLen())+s.monomialBits())
	scaling := budget.Product(pBits, x.BitLen()).Times(len(p))
	adding := (s.step() + budget.Product(qBits, t.coef.BitLen())).Times(len(q))
	s.meter.Spend(scaling + adding)

	if !x.IsInt64() || x.Int64() != 1 {
		for i := range p {
			// A product into one of its own operands would allocate, so the two numbers swap places.
			p[i].coef, product = product.Mul(p[i].coef, x), p[i].coef
		}
	}
	for _, u := range q {
		w.exps = w.exps[:0]
		for i, e := range u.exps {
			w.exps = append(w.exps, e+t.exps[i])
		}
		m := monomial{w.exps, u.degree + t.degree, u.mask | t.mask}
		for len(p) > 0 && p[0].compare(m) > 0 {
			total, p = append(total, p[0]), p[1:]
		}
		product.Mul(u.coef, t.coef)
		if len(p) == 0 || p[0].compare(m) < 0 {
			total = append(total, term{product, u.times(t.monomial)})
			product = w.number()
			continue
		}
		p[0].coef.Add(p[0].coef, product)
		if p[0].coef.Sign() == 0 {
			w.unused = append(w.unused, p[0].coef)
		} else {
			total = append(total, p[0])
		}
		p = p[1:]
	}
	total = append(total, p...)
	w.terms, w.previous = total, w.terms
	w.unused = append(w.unused, product)
}
