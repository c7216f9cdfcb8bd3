package poly

import (
	"math/big"
	"math/bits"
	"slices"
)

// This file is the inner loop of multiplication and division: adding a term times a polynomial to a large
// sum. Monomials are packed into machine words and found by hashing, and coefficients are added as int64
// for as long as they fit, so that the usual step allocates nothing.

// A layout packs monomials into a few words, so that adding the words multiplies
// them and comparing the words orders them (Monagan and Pearce 2007).
type layout struct {
	highest []Power
	slots   []slot // one for each of those
	words   int
}

// A slot is the place of one variable's exponent.
type slot struct {
	v     Var
	mask  uint32
	word  int32
	shift uint8
}

// newLayout has room for the divisors of highest.
func newLayout(highest []Power) layout {
	l, free := layout{highest: highest, slots: make([]slot, len(highest)), words: 1}, 64
	for i, w := range highest {
		width := bits.Len32(uint32(w.Exp))
		if width > free {
			l.words, free = l.words+1, 64
		}
		free -= width
		l.slots[i] = slot{w.Var, 1<<width - 1, int32(l.words - 1), uint8(free)}
	}
	return l
}

// pack returns the monomials of p, one after another.
func (l layout) pack(p Poly) []uint64 {
	keys := make([]uint64, p.Len()*l.words)
	for k, t := range p.terms {
		key, i := keys[k*l.words:], 0
		for _, w := range t.Powers {
			i = seek(l.highest, i, w.Var)
			key[l.slots[i].word] |= uint64(w.Exp) << (l.slots[i].shift & 63)
		}
	}
	return keys
}

// appendPowers unpacks a monomial.
func (l layout) appendPowers(out []Power, key []uint64) []Power {
	for _, s := range l.slots {
		if e := uint32(key[s.word]>>(s.shift&63)) & s.mask; e != 0 {
			out = append(out, Power{s.v, int32(e)})
		}
	}
	return out
}

// smallBits bounds the numbers that are kept as int64. Two that are below 2^smallBits add without overflow.
const smallBits = 62

// An accumulator is a hash table from packed monomials to sums of products.
type accumulator struct {
	words int        // the length of a key
	table []int32    // open addressing with linear probing; an entry's index plus one, or 0 if free
	shift int        // takes a hash to a place in the table
	keys  []uint64   // of the entries, one after another
	small []int64    // an entry's value is its small part plus its large one
	large []*big.Int // may be shorter than small, and hold nil
	key   []uint64   // room for the key that is being looked up
	spare big.Int
}

// reset empties the table, and makes room for the expected number of keys of so many words.
func (s *accumulator) reset(words, expected int) {
	clear(s.large)
	s.words, s.keys, s.small, s.large = words, s.keys[:0], s.small[:0], s.large[:0]
	s.key = slices.Grow(s.key[:0], words)[:words]
	s.resize(bits.Len(uint(expected)) + 1)
}

func (s *accumulator) len() int { return len(s.small) }

func (s *accumulator) keyOf(i int) []uint64 { return s.keys[i*s.words : (i+1)*s.words] }

// resize rebuilds the table with 2^logSize places.
func (s *accumulator) resize(logSize int) {
	s.shift = 64 - logSize
	s.table = slices.Grow(s.table[:0], 1<<logSize)[:1<<logSize]
	clear(s.table)
	for i := range s.small {
		at := s.place(s.keyOf(i))
		for s.table[at] != 0 {
			at = (at + 1) & (len(s.table) - 1)
		}
		s.table[at] = int32(i + 1)
	}
}

// place hashes a key. Exponents stand in the high bits of a word, so both halves of a full product are mixed.
func (s *accumulator) place(key []uint64) int {
	var h uint64
	for _, w := range key {
		hi, lo := bits.Mul64(h^w, 0x9e3779b97f4a7c15)
		h = (hi ^ lo) * 0xd6e8feb86659fd93
	}
	return int(h >> (s.shift & 63))
}

// entry finds or makes the entry for the product of two monomials.
func (s *accumulator) entry(a, b []uint64) int {
	key := s.key
	for i := range key {
		key[i] = a[i] + b[i]
	}
	at := s.place(key)
	for ; s.table[at] != 0; at = (at + 1) & (len(s.table) - 1) {
		i := int(s.table[at] - 1)
		if s.keys[i*len(key)] == key[0] && (len(key) == 1 || slices.Equal(s.keyOf(i), key)) {
			return i
		}
	}
	s.keys, s.small = append(s.keys, key...), append(s.small, 0)
	s.table[at] = int32(s.len())
	if 2*s.len() > len(s.table) {
		s.resize(64 - s.shift + 2)
	}
	return s.len() - 1
}

func (s *accumulator) largePart(i int) *big.Int {
	for len(s.large) <= i {
		s.large = append(s.large, nil)
	}
	if s.large[i] == nil {
		s.large[i] = new(big.Int)
	}
	return s.large[i]
}

// value returns the sum in entry i, using z unless the entry has a number of its own.
func (s *accumulator) value(z *big.Int, i int) *big.Int {
	z.SetInt64(s.small[i])
	if i >= len(s.large) || s.large[i] == nil {
		return z
	}
	s.small[i] = 0
	return s.large[i].Add(s.large[i], z)
}

// A packed polynomial is ready to be multiplied by many terms.
type packed struct {
	terms []Term
	keys  []uint64
	small []int64 // the coefficients, if they all fit
	bits  int
}

func (l layout) packed(p Poly) packed {
	q := packed{terms: p.terms, keys: l.pack(p), bits: p.bitLen()}
	if q.bits < smallBits {
		q.small = make([]int64, p.Len())
		for i, t := range p.terms {
			q.small[i] = t.Coef.Int64()
		}
	}
	return q
}

// isSmallTimes reports whether the products of c and q's coefficients are below 2^smallBits.
func (q packed) isSmallTimes(c *big.Int) bool { return q.bits+c.BitLen() <= smallBits }

// rowCost is the work of addRow.
func (s *accumulator) rowCost(c *big.Int, q packed) int {
	each := 8 + 4*s.words
	if s.len() > 1<<15 {
		each += 20 // the table has left the cache
	}
	if !q.isSmallTimes(c) {
		each += 20 + mulCost(wordsOf(c), q.bits/64+1)
	}
	return each * len(q.terms)
}

// addRow adds c * key * q.
func (s *accumulator) addRow(c *big.Int, key []uint64, q packed) {
	if !q.isSmallTimes(c) {
		for j, t := range q.terms {
			sum := s.largePart(s.entry(key, q.keys[j*s.words:]))
			sum.Add(sum, s.spare.Mul(c, t.Coef))
		}
		return
	}
	factor := c.Int64()
	for j, coef := range q.small {
		i := s.entry(key, q.keys[j*s.words:])
		sum := s.small[i] + factor*coef
		if sum >= 1<<smallBits || sum <= -1<<smallBits {
			large := s.largePart(i)
			large.Add(large, s.spare.SetInt64(sum))
			sum = 0
		}
		s.small[i] = sum
	}
}

// A rank is an entry with the first word of its key, which nearly always decides its order.
type rank struct {
	first uint64
	entry int
}

func (s *accumulator) rank(i int) rank { return rank{s.keys[i*s.words], i} }

// descending orders entries with the leading monomial first.
func (s *accumulator) descending(a, b rank) int {
	switch {
	case a.first > b.first:
		return -1
	case a.first < b.first:
		return 1
	}
	return slices.Compare(s.keyOf(b.entry), s.keyOf(a.entry))
}

// sum returns the polynomial that has been added up, whose terms have about width powers each.
func (s *accumulator) sum(l layout, width int) Poly {
	order := make([]rank, s.len())
	for i := range order {
		order[i] = s.rank(i)
	}
	slices.SortFunc(order, s.descending)
	terms, coefs := make([]Term, 0, len(order)), newNumbers(len(order))
	var store []Power
	for k, at := range order {
		c := s.value(&coefs[k], at.entry)
		if c.Sign() == 0 {
			continue
		}
		if cap(store) < len(l.slots) {
			store = make([]Power, 0, width*(len(order)-k)+len(l.slots))
		}
		powers := l.appendPowers(store, s.keyOf(at.entry))
		terms, store = append(terms, Term{c, slices.Clip(powers)}), powers[len(powers):]
	}
	return Poly{terms}
}
