package groebner

import (
	"math/big"

	"epic/internal/symbolic/budget"
)

// A scratch is a sum that changes in place. It reuses its numbers, as allocating them costs more than the arithmetic.
type scratch struct {
	terms, previous sum
	unused          []*big.Int
	exps            []int32
}

func (w *scratch) number() *big.Int {
	if len(w.unused) == 0 {
		return new(big.Int)
	}
	x := w.unused[len(w.unused)-1]
	w.unused = w.unused[:len(w.unused)-1]
	return x
}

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

// update multiplies the sum by x and adds t*q.
func (w *scratch) update(s space, x *big.Int, t term, q sum) {
	p, total, product := w.terms, w.previous[:0], w.number()
	pBits, qBits := p.bitLen(), q.bitLen()
	s.meter.Hold(len(p)+len(q), max(pBits+x.BitLen(), qBits+t.coef.BitLen())+32*s.width())
	s.meter.Spend(budget.Product(pBits, x.BitLen()).Times(len(p)) + (s.step() + budget.Product(qBits, t.coef.BitLen())).Times(len(q)))
	if !x.IsInt64() || x.Int64() != 1 {
		for i := range p {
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
		switch product.Mul(u.coef, t.coef); {
		case len(p) == 0 || p[0].compare(m) < 0:
			total, product = append(total, term{product, u.times(t.monomial)}), w.number()
		case p[0].coef.Add(p[0].coef, product).Sign() == 0:
			w.unused, p = append(w.unused, p[0].coef), p[1:]
		default:
			total, p = append(total, p[0]), p[1:]
		}
	}
	total = append(total, p...)
	w.terms, w.previous, w.unused = total, w.terms, append(w.unused, product)
}
