package poly

import (
	"math/big"
	"slices"
)

// This file is exact division. Most calls only ask whether one polynomial divides another, and the answer
// is mostly no, so cheap necessary conditions come before the long division.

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
	// The first and last terms of a product are the products of those of its factors, and so are its degrees.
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

// dividesAtOnes reports whether b divides a with 1 in place of every variable, as it must if it divides a.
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
			coefs[i].QuoRem(t.Coef, by.Coef, rest)
			if rest.Sign() != 0 {
				return Poly{}, false
			}
			terms[i] = Term{&coefs[i], t.Powers}
		}
		a = Poly{terms}
	}
	return a.shift(by.Powers, -1), true
}

// longDivide is the school method: it divides the leading term of the remainder by that of b, and subtracts
// that multiple of b, until nothing remains or a term does not divide. The remainder is in the accumulator.
// The monomials of the quotient must divide room, which also keeps every product within the layout.
func (r *Ring) longDivide(a, b Poly, l layout, room []Power) (Poly, bool) {
	sums := &r.sums
	lead, leadKey := b.terms[0], l.pack(Poly{b.terms[:1]})
	tail := l.packed(Poly{b.terms[1:]}.Neg())
	key := make([]uint64, l.words) // of the quotient's latest monomial, and at first of 1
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
		powers = l.appendPowers(powers[:0], sums.keyOf(at))
		if !dividesPowers(lead.Powers, powers) {
			return Poly{}, false
		}
		t := Term{new(big.Int), appendProduct(make([]Power, 0, len(powers)), powers, lead.Powers, -1)}
		t.Coef.QuoRem(c, lead.Coef, &rest)
		if rest.Sign() != 0 || !dividesPowers(t.Powers, room) {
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
	sums   *accumulator
	sorted int // how many entries are the dividend's
	next   int // the first of those that has not been yielded
	seen   int // how many entries the queue knows of
	heap   []rank
}

// pop returns the greatest entry that it has not returned before, or false if there is none.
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
	// The last of the heap takes the place of its top, and sinks.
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
