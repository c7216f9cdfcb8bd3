package poly

import "slices"

// This file is the modular gcd of polynomials over a number field (Encarnación 1995). It runs Euclid's
// algorithm modulo a prime and the minimal polynomial, and guesses the rational coefficients from several
// primes. An image in which every leading coefficient can be inverted bounds the degree of the gcd from
// above, and multiplication proves a candidate of that degree.

// CancelAtRoot returns the gcd of two polynomials in v, and what is left of each, all up to factors free of v.
// Their coefficients are taken at a root of minimal, which is irreducible and in their only other variable.
// Their leading coefficients must not be zero there.
func (r *Ring) CancelAtRoot(a, b Poly, v Var, minimal Poly) (g, restA, restB Poly) {
	_, minimal = r.Primitive(minimal)
	x, m := minimal.Vars()[0], r.dense(minimal)
	var known [3]congruence   // the gcd and the two cofactors
	lowest := b.Degree(v) + 1 // the least degree of a gcd of images; a prime that gives more is unlucky
	next := 0                 // the prime at which to guess next
	for i := 0; ; i++ {
		r.spend(len(m), 10*minimal.words())
		e := extension{r, r.field(i), m.modulo(r.field(i))}
		if len(e.modulus) < len(m) {
			continue
		}
		e.modulus = e.monic(e.modulus)
		images, ok := e.cancel(e.coefficients(a, v, x), e.coefficients(b, v, x))
		switch degree := len(images[0]) - 1; {
		case !ok || degree > lowest:
			continue
		case degree == 0:
			return one, a, b
		case degree < lowest:
			known, lowest = [3]congruence{newCongruence(), newCongruence(), newCongruence()}, degree
		}
		// Times the derivative of minimal, the coefficients of a monic polynomial have short denominators.
		slope := e.derivative(e.modulus)
		for j, image := range images {
			coefs := make([]Poly, len(image))
			for k, c := range image {
				coefs[k] = e.poly(e.times(c, slope), x)
			}
			known[j] = r.addResidue(known[j], e.field, r.FromCoeffs(v, coefs))
		}
		if i < next {
			continue
		}
		next = nextGuessAt(i)
		found, ok := r.reconstructAll(known[:])
		if !ok || found[0].Degree(v) != lowest {
			continue
		}
		g, restA, restB = found[0], found[1], found[2]
		if r.isProductAtRoot(a, g, restA, v, minimal) && r.isProductAtRoot(b, g, restB, v, minimal) {
			return g, restA, restB
		}
	}
}

// reconstructAll returns the numerators that reconstruct guesses, none of which is 0.
func (r *Ring) reconstructAll(known []congruence) ([]Poly, bool) {
	found := make([]Poly, len(known))
	for i, c := range slices.Backward(known) {
		q, ok := r.reconstruct(c)
		if !ok || q.IsZero() {
			return nil, false
		}
		found[i] = q.num
	}
	return found, true
}

// isProductAtRoot reports whether p is g*h at the root, up to a factor free of v. No leading coefficient is zero there.
func (r *Ring) isProductAtRoot(p, g, h Poly, v Var, minimal Poly) bool {
	product := r.Mul(g, h)
	return r.divides(minimal, r.Sub(r.Mul(p, product.leadIn(v)), r.Mul(product, p.leadIn(v))))
}

// An extension is arithmetic modulo a prime and a monic polynomial. It may have divisors of zero.
type extension struct {
	ring *Ring
	field
	modulus modPoly
}

func (e extension) times(a, b modPoly) modPoly {
	e.ring.spend(1, 60+fieldCost*(len(a)+len(b))*len(e.modulus))
	return e.mulRem(a, b, e.modulus)
}

// coefficients returns those of each power of v in p, which are polynomials in x.
func (e extension) coefficients(p Poly, v, x Var) []modPoly {
	var images []modPoly
	for _, c := range e.ring.coeffs(p, v) {
		images = append(images, e.times(e.ring.image(e.field, c, x, nil), modPoly{1}))
	}
	return images
}

// makeMonic overwrites a, and reports false if its leading coefficient has no inverse.
func (e extension) makeMonic(a []modPoly) bool {
	e.ring.spend(len(e.modulus), inverseCost+3*fieldCost*len(e.modulus))
	inverse, ok := e.invRem(a[len(a)-1], e.modulus)
	for k, c := range a {
		a[k] = e.times(c, inverse)
	}
	return ok
}

// quoRem returns the quotient and remainder of a by a monic b.
func (e extension) quoRem(a, b []modPoly) (quotient, remainder []modPoly) {
	a, n := slices.Clone(a), len(b)-1
	for i := len(a) - 1; i >= n; i-- {
		for k, c := range b[:n] {
			a[i-n+k] = e.subProduct(slices.Clone(a[i-n+k]), e.times(a[i], c), modPoly{1})
		}
	}
	n = min(n, len(a))
	remainder = a[:n]
	for len(remainder) > 0 && len(remainder[len(remainder)-1]) == 0 {
		remainder = remainder[:len(remainder)-1]
	}
	return a[n:], remainder
}

// cancel returns the monic gcd and cofactors of a and b, or false if a leading coefficient has no inverse.
func (e extension) cancel(a, b []modPoly) (images [3][]modPoly, ok bool) {
	if !e.makeMonic(a) || !e.makeMonic(b) {
		return images, false
	}
	g := b
	_, rest := e.quoRem(a, b)
	for len(rest) > 0 {
		if !e.makeMonic(rest) {
			return images, false
		}
		_, next := e.quoRem(g, rest)
		g, rest = rest, next
	}
	restA, _ := e.quoRem(a, g)
	restB, _ := e.quoRem(b, g)
	return [3][]modPoly{g, restA, restB}, true
}
