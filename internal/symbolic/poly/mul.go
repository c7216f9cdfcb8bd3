package poly

import (
	"math/big"
	"slices"

	"epic/internal/symbolic/budget"
)

// Mul returns a * b.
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

func (r *Ring) checkExponents(powers []Power) {
	for _, w := range powers {
		if uint32(w.Exp) > maxExponent {
			r.refuse()
		}
	}
}

// Divide returns a / b, and whether b divides a over the integers. Zero divides nothing.
func (r *Ring) Divide(a, b Poly) (Poly, bool) {
	switch {
	case b.IsZero():
		return Poly{}, false
	case a.IsZero() || b.isOne():
		return a, true
	case b.Len() == 1:
		return r.divideByTerm(a, b.terms[0])
	}
	r.spend(2, 20+mulCost(wordsOf(a.terms[0].Coef), wordsOf(b.terms[0].Coef)))
	if a.Len() == 1 || !dividesTerm(b.terms[0], a.terms[0]) || !dividesTerm(b.last(), a.last()) {
		return Poly{}, false
	}
	r.scan(a)
	r.scan(b)
	da, db := a.degrees(), b.degrees()
	if !dividesPowers(db, da) || !r.dividesAtOnes(b, a) {
		return Poly{}, false
	}
	return r.longDivide(a, b, newLayout(da), appendProduct(nil, da, db, -1))
}

// exact returns a / b where that is known to be a polynomial.
func (r *Ring) exact(a, b Poly) Poly {
	q, ok := r.Divide(a, b)
	if !ok {
		panic("poly: a division that must be exact is not")
	}
	return q
}

func dividesTerm(s, t Term) bool {
	return dividesPowers(s.Powers, t.Powers) && dividesInt(s.Coef, t.Coef)
}

func dividesInt(d, n *big.Int) bool {
	switch {
	case d.Sign() == 0:
		return n.Sign() == 0
	case d.IsInt64() && n.IsInt64():
		return n.Int64()%d.Int64() == 0
	}
	return new(big.Int).Rem(n, d).Sign() == 0
}

// dividesAtOnes compares the sums of the coefficients, which refutes most divisions.
func (r *Ring) dividesAtOnes(b, a Poly) bool {
	r.spend(a.Len()+b.Len(), 10+2*a.words())
	var sums [2]big.Int
	for i, p := range [2]Poly{b, a} {
		for _, t := range p.terms {
			sums[i].Add(&sums[i], t.Coef)
		}
	}
	return dividesInt(&sums[0], &sums[1])
}

func (r *Ring) divideByTerm(a Poly, by Term) (Poly, bool) {
	r.scan(a)
	if slices.ContainsFunc(a.terms, func(t Term) bool { return !dividesPowers(by.Powers, t.Powers) }) {
		return Poly{}, false
	}
	if by.Coef.Cmp(bigOne) != 0 {
		r.spend(a.Len(), 30+mulCost(a.words(), wordsOf(by.Coef)))
		terms, coefs, rest := make([]Term, a.Len()), newNumbers(a.Len()), new(big.Int)
		for i, t := range a.terms {
			if coefs[i].QuoRem(t.Coef, by.Coef, rest); rest.Sign() != 0 {
				return Poly{}, false
			}
			terms[i] = Term{&coefs[i], t.Powers}
		}
		a = Poly{terms}
	}
	return a.shift(by.Powers, -1), true
}

// longDivide keeps the remainder in the accumulator. The monomials of the quotient
// must divide room, which also keeps every product within the layout.
func (r *Ring) longDivide(a, b Poly, l layout, room []Power) (Poly, bool) {
	sums, lead, leadKey := &r.sums, b.terms[0], l.pack(Poly{b.terms[:1]})
	tail, key := l.packed(Poly{b.terms[1:]}.Neg()), make([]uint64, l.words)
	r.spend(a.Len()+8, 60+2*a.words()+8*l.words)
	r.grow(0, a.Len(), 2*l.words)
	sums.reset(l.words, a.Len())
	sums.addRow(bigOne, key, l.packed(a))
	queue := remainderQueue{sums: sums, sorted: a.Len(), seen: a.Len()}
	var quotient []Term
	var powers []Power
	var value, rest big.Int
	for at, more := queue.pop(); more; at, more = queue.pop() {
		c := sums.value(&value, at)
		if c.Sign() == 0 {
			continue
		}
		r.spend(1, 200+6*len(l.slots)+mulCost(wordsOf(c), wordsOf(lead.Coef)))
		r.grow(len(quotient), len(quotient)+1, 2*wordsOf(c)+len(powers))
		if powers = l.appendPowers(powers[:0], sums.keyOf(at)); !dividesPowers(lead.Powers, powers) {
			return Poly{}, false
		}
		t := Term{new(big.Int), appendProduct(make([]Power, 0, len(powers)), powers, lead.Powers, -1)}
		if t.Coef.QuoRem(c, lead.Coef, &rest); rest.Sign() != 0 || !dividesPowers(t.Powers, room) {
			return Poly{}, false
		}
		quotient = append(quotient, t)
		for i, w := range sums.keyOf(at) {
			key[i] = w - leadKey[i]
		}
		before := sums.len()
		r.spend(1, sums.rowCost(t.Coef, tail))
		sums.addRow(t.Coef, key, tail)
		r.grow(before, sums.len(), wordsOf(t.Coef)+l.words)
	}
	return Poly{quotient}, true
}

// A remainderQueue yields an accumulator's entries in descending order while more are added.
// The dividend's come sorted, so only those that the division adds need a heap.
type remainderQueue struct {
	sums               *accumulator
	next, sorted, seen int
	heap               []rank
}

func (q *remainderQueue) pop() (entry int, ok bool) {
	for ; q.seen < q.sums.len(); q.seen++ {
		q.push(q.sums.rank(q.seen))
	}
	if q.next < q.sorted && (len(q.heap) == 0 || q.before(q.sums.rank(q.next), q.heap[0])) {
		q.next++
		return q.next - 1, true
	}
	if len(q.heap) == 0 {
		return 0, false
	}
	h, n := q.heap, len(q.heap)-1
	entry, h[0], q.heap = h[0].entry, h[n], h[:n]
	for i, child := 0, 1; child < n; i, child = child, 2*child+1 {
		if child+1 < n && q.before(h[child+1], h[child]) {
			child++
		}
		if !q.before(h[child], h[i]) {
			break
		}
		h[i], h[child] = h[child], h[i]
	}
	return entry, true
}

func (q *remainderQueue) push(x rank) {
	q.heap = append(q.heap, x)
	for h, i := q.heap, len(q.heap)-1; i > 0 && q.before(h[i], h[(i-1)/2]); i = (i - 1) / 2 {
		h[i], h[(i-1)/2] = h[(i-1)/2], h[i]
	}
}

func (q *remainderQueue) before(a, b rank) bool { return q.sums.descending(a, b) < 0 }
