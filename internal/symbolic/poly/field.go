package poly

import (
	"math/big"
	"math/bits"
)

// This file is arithmetic modulo a prime that fits a machine word, and the way back to the integers
// from the results modulo several primes.

// fieldCost is the work of one multiplication and addition in a field.
const fieldCost = 4

// A field is arithmetic modulo a prime below 2^62.
type field struct {
	p          uint64
	shift      uint8  // moves the top bit of p to the top of a word
	reciprocal uint64 // floor((2^128 - 1)/(p<<shift)) - 2^64, which spares mul a division
}

func newField(p uint64) field {
	shift := uint8(bits.LeadingZeros64(p))
	reciprocal, _ := bits.Div64(^(p << shift), ^uint64(0), p<<shift)
	return field{p: p, shift: shift, reciprocal: reciprocal}
}

// field returns arithmetic modulo the ith prime, counting down from Prime.
func (r *Ring) field(i int) field {
	if r.fields == nil {
		r.fields = []field{mersenne}
	}
	for len(r.fields) <= i {
		r.spend(1, 12000)
		p := r.fields[len(r.fields)-1].p - 2
		for !isOddPrime(p) {
			p -= 2
		}
		r.fields = append(r.fields, newField(p))
	}
	return r.fields[i]
}

// isOddPrime is Miller and Rabin's test with the first twelve primes as bases, which decide all n below 2^64.
func isOddPrime(n uint64) bool {
	bases := [...]uint64{2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37}
	for _, b := range bases {
		if n%b == 0 {
			return n == b
		}
	}
	if n < 41*41 {
		return true // It has no prime factor up to its square root.
	}
	f, twos := newField(n), bits.TrailingZeros64(n-1)
	for _, b := range bases {
		x := f.pow(b, (n-1)>>twos)
		if x == 1 {
			continue
		}
		for i := 1; i < twos && x != n-1; i++ {
			x = f.mul(x, x)
		}
		if x != n-1 {
			return false
		}
	}
	return true
}

// add and sub need no branch: of the two candidates, the wrong one is at least p, or has wrapped round to more.
func (f field) add(a, b uint64) uint64 { return min(a+b, a+b-f.p) }

func (f field) sub(a, b uint64) uint64 { return min(a-b, a-b+f.p) }

// mul returns a*b. It estimates the quotient of the product by p from the reciprocal, and then corrects
// the remainder by p at most once each way (Möller and Granlund 2011).
func (f field) mul(a, b uint64) uint64 {
	shift := f.shift & 63
	d := f.p << shift
	hi, lo := bits.Mul64(a<<shift, b)
	q, fraction := bits.Mul64(f.reciprocal, hi)
	fraction, carry := bits.Add64(fraction, lo, 0)
	rest := lo - (q+hi+carry+1)*d
	_, over := bits.Sub64(fraction, rest, 0)
	rest = (rest + d&-over) >> shift
	return min(rest, rest-f.p)
}

// pow returns a^n, by repeated squaring.
func (f field) pow(a, n uint64) uint64 {
	if n == 0 {
		return 1
	}
	power := a
	for bit := bits.Len64(n) - 2; bit >= 0; bit-- {
		power = f.mul(power, power)
		if n>>bit&1 == 1 {
			power = f.mul(power, a)
		}
	}
	return power
}

// powers returns a^0 up to a^n.
func (f field) powers(a uint64, n int) []uint64 {
	table := make([]uint64, n+1)
	table[0] = 1
	for i := range n {
		table[i+1] = f.mul(table[i], a)
	}
	return table
}

// inverseCost is the work of inv.
const inverseCost = 300

// inv returns 1/a by the extended Euclidean algorithm, or 0 for 0.
func (f field) inv(a uint64) uint64 {
	s, t := int64(0), int64(1)
	for b := f.p; a != 0; {
		q := b / a
		b, a, s, t = a, b-q*a, t, s-int64(q)*t
	}
	if s < 0 {
		s += int64(f.p)
	}
	return uint64(s)
}

// reduce returns the residue of x, by Horner's rule on its words.
func (f field) reduce(x *big.Int) uint64 {
	var rest uint64
	words := x.Bits()
	for i := len(words) - 1; i >= 0; i-- {
		w := uint64(words[i])
		switch {
		case rest == 0 && w < f.p:
			rest = w
		case bits.UintSize == 64:
			_, rest = bits.Div64(rest, w, f.p)
		default:
			_, rest = bits.Div64(rest>>32, rest<<32|w, f.p)
		}
	}
	if x.Sign() < 0 {
		return f.sub(0, rest)
	}
	return rest
}

// signed returns the integer of least magnitude that a stands for.
func (f field) signed(a uint64) *big.Int {
	if a > f.p/2 {
		return big.NewInt(int64(a) - int64(f.p))
	}
	return big.NewInt(int64(a))
}

// randomUnit returns a random element other than 0.
func (r *Ring) randomUnit(f field) uint64 { return 1 + r.random.Uint64N(f.p-1) }

// A congruence is a polynomial known modulo a product of primes, with coefficients of least magnitude.
type congruence struct {
	value   Poly
	modulus *big.Int
}

func newCongruence() congruence { return congruence{modulus: bigOne} }

// addResidue adds the image modulo one more prime p, by the Chinese remainder theorem. With the modulus m
// so far, the new value is value + m*((image - value)/m modulo p).
func (r *Ring) addResidue(c congruence, f field, image Poly) congruence {
	gap := r.Sub(image, c.value)
	r.spend(gap.Len()+4, 80+10*wordsOf(c.modulus))
	inverse, steps := f.inv(f.reduce(c.modulus)), make([]Term, 0, gap.Len())
	for _, t := range gap.terms {
		if step := f.mul(f.reduce(t.Coef), inverse); step != 0 {
			steps = append(steps, Term{f.signed(step), t.Powers})
		}
	}
	modulus := new(big.Int).SetUint64(f.p)
	return congruence{r.Add(c.value, r.Scale(Poly{steps}, c.modulus)), modulus.Mul(modulus, c.modulus)}
}
