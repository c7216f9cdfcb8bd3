package algebraic

import (
	"math/big"

	"epic/internal/symbolic/poly"
)

// This file is arithmetic on polynomials in eigenVar over the field that the root generates.
// Only their roots matter, so each is kept up to a factor: with coprime integer
// coefficients, and of lower degree in rootVar than the minimal polynomial.

// smallField is the highest degree of a minimal polynomial for which exact work in the field is cheap.
const smallField = 4

// reduce brings p to that form.
func (r *Root) reduce(p poly.Poly) poly.Poly {
	if p.Has(rootVar) {
		p = r.ring.PseudoRem(p, r.minimal, rootVar)
	}
	_, p = r.ring.Primitive(p)
	return p
}

// cancel returns the greatest common divisor of a and b, which are not 0, and what is left of each.
func (r *Root) cancel(a, b poly.Poly) (g, restA, restB poly.Poly) {
	if a.Has(rootVar) || b.Has(rootVar) {
		return r.ring.CancelAtRoot(a, b, eigenVar, r.minimal)
	}
	g = r.ring.GCD(a, b)
	return g, r.divide(a, g), r.divide(b, g)
}

// divide returns a / b, where b divides a over the integers.
func (r *Root) divide(a, b poly.Poly) poly.Poly {
	q, ok := r.ring.Divide(a, b)
	if !ok {
		panic("algebraic: a division that must be exact is not")
	}
	return r.reduce(q)
}

// squareFree returns the product of the factors of p of each multiplicity from 1 up (Musser 1971).
func (r *Root) squareFree(p poly.Poly) []poly.Poly {
	repeated, distinct, _ := r.cancel(p, r.ring.Derivative(p, eigenVar))
	var parts []poly.Poly
	for distinct.Has(eigenVar) {
		var part poly.Poly
		distinct, part, repeated = r.cancel(distinct, repeated)
		parts = append(parts, part)
	}
	return parts
}

// rationalPart returns the greatest divisor of p that has rational coefficients.
func (r *Root) rationalPart(p poly.Poly) poly.Poly {
	var common poly.Poly
	for _, c := range p.Coeffs(rootVar) {
		common = r.ring.GCD(common, c)
	}
	return r.reduce(common)
}

// rounded returns p with each coefficient evaluated at the root to so many bits.
func (r *Root) rounded(p poly.Poly, bits int) inexactPoly {
	f := inexactPoly{prec: uint(bits)}
	for _, c := range p.Coeffs(eigenVar) {
		x := new(big.Float).SetPrec(f.prec)
		if c.IsConst() {
			x.SetInt(c.Constant())
		} else {
			x.Set(r.estimatePoly(integersOf(c).rationals(), bits))
		}
		f.coefs = append(f.coefs, x)
		f.logError = append(f.logError, log2(x)+2-float64(bits))
	}
	return f
}
