package algebraic

import (
	"math/big"

	"epic/internal/symbolic/poly"
)

// This file is arithmetic on polynomials in eigenVar over the field that the root generates.
// Only their roots matter, so each is kept up to a factor: with coprime integer
// coefficients, and of lower degree in rootVar than the minimal polynomial.

// smallField is the highest degree of a field in which inverses are cheap.
const smallField = 4

func (r *Root) reduce(p poly.Poly) poly.Poly {
	if p.Has(rootVar) {
		p = r.ring.PseudoRem(p, r.minimal, rootVar)
	}
	_, p = r.ring.Primitive(p)
	return p
}

func lead(p poly.Poly, v poly.Var) poly.Poly {
	coefs := p.Coeffs(v)
	return coefs[len(coefs)-1]
}

// inverse returns a rational multiple of 1/a, where a is in the field and not 0, by Euclid's algorithm.
func (r *Root) inverse(a poly.Poly) poly.Poly {
	ring := r.ring
	b, aFactor, bFactor := r.minimal, poly.Int(1), poly.Poly{} // each is its factor times the first a
	for !a.IsConst() {
		for degree := a.Degree(rootVar); b.Degree(rootVar) >= degree; {
			keep := lead(a, rootVar)
			take := ring.Mul(lead(b, rootVar), ring.Pow(poly.Variable(rootVar), b.Degree(rootVar)-degree))
			b = ring.Sub(ring.Mul(keep, b), ring.Mul(take, a))
			bFactor = ring.Sub(ring.Mul(keep, bFactor), ring.Mul(take, aFactor))
		}
		content, _ := ring.Primitive(bFactor)
		common := ring.GCD(poly.Const(content), b)
		b, _ = ring.Divide(b, common)
		bFactor, _ = ring.Divide(bFactor, common)
		a, b, aFactor, bFactor = b, a, bFactor, aFactor
	}
	return aFactor
}

// canonical returns the polynomial of least degree that equals f at the root.
func (r *Root) canonical(f poly.Frac) poly.Frac {
	// Marking the denominator with eigenVar has both scaled alike.
	pair := r.monic(r.reduce(r.ring.FromCoeffs(eigenVar, []poly.Poly{f.Num(), f.Den()}))).Coeffs(eigenVar)
	return r.ring.Quo(pair[0], pair[1])
}

// monic returns the multiple of p whose leading coefficient is an integer.
func (r *Root) monic(p poly.Poly) poly.Poly {
	if c := lead(p, eigenVar); !c.IsConst() {
		return r.reduce(r.ring.Mul(p, r.inverse(c)))
	}
	return p
}

// gcd returns the greatest common divisor of a and b, where b is not 0.
func (r *Root) gcd(a, b poly.Poly) poly.Poly {
	if !a.Has(rootVar) && !b.Has(rootVar) {
		return r.reduce(r.ring.GCD(a, b))
	}
	for b.Has(eigenVar) {
		b = r.monic(b)
		if a, b = b, r.reduce(r.ring.PseudoRem(a, b, eigenVar)); b.IsZero() {
			return a
		}
	}
	return poly.Int(1)
}

// divide returns a / b, where b divides a and is a result of gcd.
func (r *Root) divide(a, b poly.Poly) poly.Poly {
	if b.Has(rootVar) {
		// Scaled so, a divides by b with a remainder that is zero at the root.
		a = r.ring.Mul(a, r.ring.Pow(lead(b, eigenVar), a.Degree(eigenVar)-b.Degree(eigenVar)+1))
		a = r.ring.Sub(a, r.ring.PseudoRem(a, b, eigenVar))
	}
	q, ok := r.ring.Divide(a, b)
	if !ok {
		panic("algebraic: a division that must be exact is not")
	}
	return r.reduce(q)
}

// squareFree returns the product of the factors of p of each multiplicity from 1 up (Musser 1971).
func (r *Root) squareFree(p poly.Poly) []poly.Poly {
	repeated := r.gcd(p, r.ring.Derivative(p, eigenVar))
	var parts []poly.Poly
	for distinct := r.divide(p, repeated); distinct.Has(eigenVar); {
		again := r.gcd(distinct, repeated)
		parts = append(parts, r.divide(distinct, again))
		distinct, repeated = again, r.divide(repeated, again)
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

// fuzzy rounds the coefficients of p.
func (r *Root) fuzzy(p poly.Poly, bits int) fuzzy {
	f := fuzzy{prec: uint(bits)}
	for _, c := range p.Coeffs(eigenVar) {
		x := new(big.Float).SetPrec(f.prec)
		if c.IsConst() {
			x.SetInt(c.Constant())
		} else {
			x.Set(r.estimatePoly(integersOf(c).rationals(), bits))
		}
		f.coefs, f.doubt = append(f.coefs, x), append(f.doubt, log2(x)+2-float64(bits))
	}
	return f
}
