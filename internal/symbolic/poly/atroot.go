package poly

import (
	"math"
	"math/big"
	"slices"
)

// This file divides in a number field, that is, modulo an irreducible polynomial. Euclid's algorithm over
// the rationals would make huge coefficients on the way. So it divides modulo primes, guesses the rational
// coefficients from their residues, and proves the guess by one exact division.

// AtRoot returns a short quotient that equals num/den at the roots of an irreducible polynomial. All
// three hold at most one variable, the same. It returns false if den is zero there.
//
// The result is a polynomial of lower degree if that has small coefficients. Otherwise it stands over the
// derivative, which makes them about as long as the polynomial's own (Alonso, Becker, Roy and Wörmann 1996).
func (r *Ring) AtRoot(num, den, minimal Poly) (Frac, bool) {
	const primesForSmall = 4 // Coefficients count as small if so many primes find them.
	_, minimal = r.Primitive(minimal)
	if r.divides(minimal, den) {
		return Frac{}, false
	}
	primes := primesForSmall
	if minimal.TotalDegree() <= 2 {
		primes = math.MaxInt
	}
	if plain, ok := r.quoModulo(num, den, minimal, primes); ok {
		return plain, true
	}
	slope := r.Derivative(minimal, minimal.Vars()[0])
	scaled, _ := r.quoModulo(r.Mul(num, slope), den, minimal, math.MaxInt)
	return r.Over(scaled, slope.Frac()), true
}

// quoModulo returns the polynomial with rational coefficients that is num/den modulo
// minimal, if so many primes find it. It guesses from images, and proves by division.
func (r *Ring) quoModulo(num, den, minimal Poly, primes int) (Frac, bool) {
	a, b, m, x := r.dense(num), r.dense(den), r.dense(minimal), minimal.Vars()[0]
	each := 5*(len(a)*num.words()+len(b)*den.words()+len(m)*minimal.words()) +
		len(m)*(inverseCost+fieldCost*(len(a)+len(b)+5*len(m)))
	known, next := newCongruence(), 0
	for i := range primes {
		r.spend(1, each)
		f := r.field(i)
		modulus := m.modulo(f)
		if len(modulus) < len(m) {
			continue
		}
		modulus = f.monic(modulus)
		inverse, ok := f.invRem(f.mulRem(b.modulo(f), modPoly{1}, modulus), modulus)
		if !ok {
			continue
		}
		known = r.addResidue(known, f, f.poly(f.mulRem(a.modulo(f), inverse, modulus), x))
		if i < next {
			continue
		}
		next = nextGuessAt(i)
		q, ok := r.reconstruct(known)
		if ok && r.divides(minimal, r.Sub(r.Mul(q.num, den), r.Mul(num, q.Den()))) {
			return q, true
		}
	}
	return Frac{}, false
}

// nextGuessAt returns the index of the prime at which to guess again, after a guess at prime i. A guess
// costs more than a prime, so guesses are spaced out by a third.
func nextGuessAt(i int) int { return i + 1 + i/3 }

// reconstruct guesses the polynomial with short rational coefficients that c stands for (Wang 1981).
// They mostly share a denominator, so Euclid's algorithm runs for only a few.
func (r *Ring) reconstruct(c congruence) (Frac, bool) {
	// Every residue is a fraction whose parts have half its length. Ones that are shorter by this many
	// bits are unlikely to be chance.
	const margin = 8
	z, bits, common := residues{r, c.modulus}, c.modulus.BitLen()/2-margin, big.NewInt(1)
	cleared := func(x *big.Int) *big.Int {
		z.charge(1, 1)
		y := new(big.Int).Mul(x, common)
		return y.Mod(y, c.modulus)
	}
	for _, t := range c.value.terms {
		if x := cleared(t.Coef); z.signed(new(big.Int).Set(x)).BitLen() > bits {
			common.Mul(common, z.denominator(x, bits))
			if common.BitLen() > bits {
				return Frac{}, false
			}
		}
	}
	terms := slices.Clone(c.value.terms)
	for i, t := range terms {
		terms[i].Coef = z.signed(cleared(t.Coef))
	}
	return r.Quo(sumTerms(terms), constant(common)), true
}

// denominator returns the least t that the extended Euclidean algorithm finds for which t*x is below
// 2^bits in magnitude, modulo the modulus. It overwrites x.
func (z residues) denominator(x *big.Int, bits int) *big.Int {
	z.ring.spend(z.modulus.BitLen()/3, 80+3*wordsOf(z.modulus))
	y, s, t := new(big.Int).Set(z.modulus), new(big.Int), big.NewInt(1)
	quotient, spare := new(big.Int), new(big.Int)
	for x.BitLen() > bits {
		quotient.QuoRem(y, x, spare)
		x, y, spare = spare, x, y
		s, t = t, s.Add(s, spare.Mul(quotient, t))
	}
	return t
}
