package poly

import (
	"math/big"
	"slices"
)

// This file factors multivariate polynomials. It takes out the cheap factors first: the integer content,
// single variables, factors that lack some variable, and repeated ones, which p shares with its derivative.
// What is left is factored with numbers in place of all variables but one, and each factor of that image
// is lifted back. Most polynomials are irreducible, and one image proves it.

// A Factor is a primitive polynomial with a positive leading coefficient, and its multiplicity.
type Factor struct {
	Poly Poly
	Exp  int
}

// Factor splits a into an integer and powers of distinct polynomials that are
// irreducible over the rationals, in the order of [Poly.Compare]. Zero has content 0.
func (r *Ring) Factor(a Poly) (content *big.Int, factors []Factor) {
	content, a = r.Primitive(a)
	if a.IsConst() {
		return content, nil
	}
	a, factors = r.splitMonomial(a)
	factors = append(factors, r.irreducibles(a)...)
	slices.SortFunc(factors, func(f, g Factor) int { return f.Poly.Compare(g.Poly) })
	return content, factors
}

// splitMonomial takes out the variables that divide p.
func (r *Ring) splitMonomial(p Poly) (rest Poly, factors []Factor) {
	r.scan(p)
	powers := p.monomialContent()
	for _, w := range powers {
		factors = append(factors, Factor{Variable(w.Var), int(w.Exp)})
	}
	return p.shift(powers, -1), factors
}

// irreducibles factors a primitive p that no variable divides. The result is read-only.
func (r *Ring) irreducibles(p Poly) []Factor {
	if p.IsConst() {
		return nil
	}
	r.scan(p)
	r.spend(p.Len(), 15*p.words())
	key := p.Key()
	factors, known := r.factors[key]
	if !known {
		factors = r.split(p)
		r.factors[key] = factors
		if len(factors) > 1 || factors[0].Exp > 1 {
			for _, f := range factors {
				r.factors[f.Poly.Key()] = []Factor{{f.Poly, 1}}
			}
		}
	}
	return factors
}

// split is irreducibles without the cache. It works in the variable x of the lowest degree. Once every
// factor holds x, an irreducible image in x of full degree proves that there is only one factor.
func (r *Ring) split(p Poly) []Factor {
	r.scan(p)
	degrees := p.degrees()
	x := slices.MinFunc(degrees, func(v, w Power) int { return int(v.Exp - w.Exp) })
	if factors := r.splitContent(p, x.Var); factors != nil {
		return factors
	}
	if x.Exp == 1 {
		return []Factor{{p, 1}}
	}
	if len(degrees) > 1 {
		if r.hasIrreducibleImage(p, x, degrees) {
			return []Factor{{p, 1}}
		}
		for _, w := range degrees {
			if factors := r.splitContent(p, w.Var); factors != nil {
				return factors
			}
		}
	}
	if repeated := r.primitiveGCD(p, r.Derivative(p, x.Var)); !repeated.IsConst() {
		return r.multiplicities(repeated, r.irreducibles(r.exact(p, repeated)))
	}
	if len(degrees) > 1 {
		return r.splitByLifting(p, degrees)
	}
	var factors []Factor
	for _, f := range r.zassenhaus(r.dense(p)) {
		factors = append(factors, Factor{f.poly(x.Var), 1})
	}
	return factors
}

// splitContent factors p if some of its factors are free of v, and otherwise returns nil.
func (r *Ring) splitContent(p Poly, v Var) []Factor {
	content := r.contentIn(p, v)
	if content.IsConst() {
		return nil
	}
	return slices.Concat(r.irreducibles(content), r.irreducibles(r.exact(p, content)))
}

// multiplicities adds to the exponent of each factor how often it divides repeated.
func (r *Ring) multiplicities(repeated Poly, factors []Factor) []Factor {
	factors = slices.Clone(factors)
	for i, f := range factors {
		for q, ok := r.Divide(repeated, f.Poly); ok; q, ok = r.Divide(repeated, f.Poly) {
			repeated = q
			factors[i].Exp++
		}
	}
	return factors
}

// hasIrreducibleImage tries one point. Its values are small, to keep the coefficients of the image short.
func (r *Ring) hasIrreducibleImage(p Poly, x Power, degrees []Power) bool {
	const valueRange = 200
	return len(r.imageFactors(p, x, r.randomPoint(degrees, valueRange))) == 1
}

// imageFactors factors p as a polynomial in x, with the other variables at a point.
// It returns nil if the image loses degree or may have a repeated factor.
func (r *Ring) imageFactors(p Poly, x Power, at point) []dense {
	image := r.imageAt(p, x.Var, at)
	if image.Degree(x.Var) < int(x.Exp) || !r.primitiveGCD(image, r.Derivative(image, x.Var)).IsConst() {
		return nil
	}
	return r.zassenhaus(r.dense(image))
}

// splitByLifting factors a square-free p, each of whose factors holds every variable.
// By Hilbert's irreducibility theorem, at most points an image splits only as p does.
func (r *Ring) splitByLifting(p Poly, degrees []Power) []Factor {
	x := r.mainVariable(p, degrees)
	var factors []Factor
	for attempt := 0; ; attempt++ {
		// Each attempt draws from a wider range, in which a point is less likely to be unlucky.
		at := r.randomPoint(degrees, 1<<min(14+4*attempt, 60))
		images := r.imageFactors(p, Power{x, int32(p.Degree(x))}, at)
		slices.SortStableFunc(images, func(a, b dense) int { return len(a) - len(b) })

		// The last and largest factor needs no lifting, since it is what the others leave of p.
		left := len(images)
		for _, image := range images {
			if left == 1 {
				break
			}
			divideOut := func(candidate Poly) bool {
				if candidate.Degree(x) != image.degree() || !r.isImageOf(image, candidate, x, at) {
					return false
				}
				rest, ok := r.Divide(p, candidate)
				if ok {
					p = rest
					factors = append(factors, Factor{candidate, 1})
				}
				return ok
			}
			job := lifting{
				whole: p, x: x, at: at, lead: p.leadIn(x),
				image: image.modulo, accept: divideOut, firstField: attempt,
			}
			if r.lift(job) {
				left--
			}
		}
		if left == 1 {
			return append(factors, Factor{p, 1})
		}
	}
}

// isImageOf reports whether p is a multiple of image at a point, and so as irreducible as that.
func (r *Ring) isImageOf(image dense, p Poly, x Var, at point) bool {
	return r.imageAt(p, x, at).Equal(image.poly(x))
}

// imageAt returns the primitive part of p with every variable but x at a point.
func (r *Ring) imageAt(p Poly, x Var, at point) Poly {
	_, image := r.Primitive(r.Specialize(p, func(v Var) *big.Rat {
		if v == x {
			return nil
		}
		return new(big.Rat).SetUint64(at[v])
	}).Num())
	return image
}
