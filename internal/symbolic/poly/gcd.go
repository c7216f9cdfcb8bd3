package poly

import (
	"math/big"
	"slices"
)

// This file is the gcd of multivariate polynomials. Every sum and product of quotients needs one, and
// nearly all are trivial. So it first bounds the degree of the gcd in each variable by gcds of images in
// that variable alone, which costs one pass. The bounds mostly show that the gcd is 1, is an operand, or
// has fewer variables. Only what remains goes to Hensel lifting. Every result is checked by division.

// GCD returns the greatest common divisor over the integers, with a positive
// leading coefficient. That of 0 and 0 is 0.
func (r *Ring) GCD(a, b Poly) Poly {
	switch {
	case a.isOne() || b.isOne():
		return one
	case a.IsZero():
		return b.positive()
	case b.IsZero():
		return a.positive()
	case a.Len() > b.Len():
		a, b = b, a
	}
	r.spend(1, 80)
	content := r.foldContent(r.foldContent(new(big.Int), a), b)
	return r.Scale(r.primitiveGCD(a, b), content)
}

// primitiveGCD returns the primitive part of the gcd of two polynomials that are not zero.
func (r *Ring) primitiveGCD(a, b Poly) Poly {
	if a.IsConst() || b.IsConst() {
		return one
	}
	r.scan(a)
	r.scan(b)
	ma, mb := a.monomialContent(), b.monomialContent()
	g := one
	if a.Len() > 1 && b.Len() > 1 {
		a, b = a.shift(ma, -1), b.shift(mb, -1)
		if a.Len() < b.Len() {
			a, b = b, a
		}
		found := false
		for attempt := 0; !found; attempt++ {
			g, found = r.tryPrimitiveGCD(a, b, attempt)
		}
	}
	return g.shift(gcdPowers(ma, mb), 1)
}

// tryPrimitiveGCD is primitiveGCD for a no shorter than b, neither with a monomial factor.
// It fails only by an unlucky choice of prime or point, and each attempt makes another.
func (r *Ring) tryPrimitiveGCD(a, b Poly, attempt int) (Poly, bool) {
	if a.Equal(b) {
		_, g := r.Primitive(b)
		return g, true
	}
	da, db := a.degrees(), b.degrees()
	bounds, ok := r.degreeBounds(r.field(attempt), a, b, da, db)
	if !ok || len(bounds) == 0 {
		return one, ok
	}
	// With the degrees of b, the gcd can only be b.
	if slices.Equal(bounds, db) {
		_, g := r.Primitive(b)
		_, divides := r.Divide(a, g)
		return g, divides
	}
	if len(bounds) < max(len(da), len(db)) {
		return r.gcdWithin(bounds, a, b), true
	}
	// An operand that has the gcd's degree in some variable is the gcd times a content.
	for i, w := range bounds {
		switch w {
		case db[i]:
			return r.gcdFromDivisor(r.primitiveIn(b, w.Var), a, b)
		case da[i]:
			return r.gcdFromDivisor(r.primitiveIn(a, w.Var), a, b)
		}
	}
	return r.gcdByLifting(a, b, bounds, attempt)
}

// degreeBounds returns a monomial that bounds the gcd's degree in each variable, given the degrees da and
// db of a and b. An image that keeps the degree of either operand keeps that of the gcd, which divides the
// gcd of the images. It returns false if both images lose degree.
func (r *Ring) degreeBounds(f field, a, b Poly, da, db []Power) (bounds []Power, ok bool) {
	shared := gcdPowers(slices.Clone(da), db)
	if len(shared) == 0 {
		return nil, true
	}
	seed := r.random.Uint64()
	at := func(v Var) uint64 { return scramble(seed+uint64(v))%(f.p-1) + 1 }
	imagesA, imagesB := r.images(f, a, da, at), r.images(f, b, db, at)
	i, j := 0, 0
	for _, w := range shared {
		for da[i].Var != w.Var {
			i++
		}
		for db[j].Var != w.Var {
			j++
		}
		s, t := imagesA[i].trim(), imagesB[j].trim()
		if len(s) < len(imagesA[i]) && len(t) < len(imagesB[j]) {
			return nil, false
		}
		r.spend(len(s)*len(t), 2*fieldCost)
		if d := int32(f.gcd(s, t).degree()); d > 0 {
			bounds = append(bounds, Power{w.Var, min(d, w.Exp)})
		}
	}
	return bounds, true
}

// scramble is the output function of SplitMix64.
func scramble(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// gcdWithin is primitiveGCD for a gcd that holds no variables but those of bounds. It is then the gcd
// of all coefficients of a and b, as polynomials in the other variables.
func (r *Ring) gcdWithin(bounds []Power, a, b Poly) Poly {
	var parts []Poly
	for _, p := range []Poly{a, b} {
		r.spend(p.Len()+p.powerCount()/4, 100)
		for _, g := range p.Collect(func(v Var) bool { return exponent(bounds, v) == 0 }) {
			parts = append(parts, g.Coef)
		}
	}
	// The gcd has no monomial factor, and often one part is the gcd times a monomial.
	shortest := slices.MinFunc(parts, byLen)
	_, g := r.Primitive(shortest.shift(shortest.monomialContent(), -1))
	if slices.Equal(g.degrees(), bounds) && r.divides(g, b) && r.divides(g, a) {
		return g
	}
	return r.gcdOfAll(parts)
}

func byLen(a, b Poly) int { return a.Len() - b.Len() }

// divides reports whether d divides p.
func (r *Ring) divides(d, p Poly) bool {
	_, ok := r.Divide(p, d)
	return ok
}

// gcdOfAll returns the primitive gcd of parts, which it reorders. Not all of them are zero.
func (r *Ring) gcdOfAll(parts []Poly) Poly {
	parts = slices.DeleteFunc(parts, Poly.IsZero)
	slices.SortStableFunc(parts, byLen)
	_, g := r.Primitive(parts[0])
	for _, p := range parts[1:] {
		if g.IsConst() {
			break
		}
		if !r.divides(g, p) {
			g = r.primitiveGCD(g, p)
		}
	}
	return g
}

// contentIn returns the greatest primitive divisor of p that is free of v.
func (r *Ring) contentIn(p Poly, v Var) Poly { return r.gcdOfAll(r.coeffs(p, v)) }

// primitiveIn returns p without its factors that are free of v.
func (r *Ring) primitiveIn(p Poly, v Var) Poly {
	_, p = r.Primitive(p)
	return r.exact(p, r.contentIn(p, v))
}

// gcdFromDivisor returns the gcd of a and b as d times the gcd of what d leaves of them. It fails unless
// the primitive d is a common divisor that is not constant.
func (r *Ring) gcdFromDivisor(d, a, b Poly) (Poly, bool) {
	if d.IsConst() {
		return Poly{}, false
	}
	b, ok := r.Divide(b, d)
	if ok {
		a, ok = r.Divide(a, d)
	}
	if !ok {
		return Poly{}, false
	}
	return r.Mul(d, r.primitiveGCD(a, b)), true
}

// gcdByLifting is the EZ-GCD algorithm (Moses and Yun 1973). It lifts the gcd of two images in one variable
// to a factor of b, a or a + k*b. Lifting needs the factor to be coprime to its cofactor, which holds for
// the last of these with nearly every k.
func (r *Ring) gcdByLifting(a, b Poly, bounds []Power, attempt int) (g Poly, ok bool) {
	x := r.mainVariable(b, bounds)
	at := r.randomPoint(bounds, 1<<60)
	job := lifting{
		whole: b, x: x, at: at, firstField: attempt,
		lead:  r.GCD(a.leadIn(x), b.leadIn(x)),
		image: func(f field) modPoly { return f.gcd(r.image(f, a, x, at), r.image(f, b, x, at)) },
		accept: func(candidate Poly) bool {
			g, ok = r.gcdFromDivisor(candidate, a, b)
			return ok
		},
	}
	if len(bounds) > 1 && !r.canLift(job) {
		job.whole = a
		if !r.canLift(job) {
			job.whole = r.Add(a, r.Scale(b, big.NewInt(1+r.random.Int64N(1000))))
		}
	}
	r.lift(job)
	return g, ok
}
