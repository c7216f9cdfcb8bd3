package algebraic

import (
	"slices"

	"epic/internal/symbolic/poly"
)

// This file finds the eigenvalues that error bounds alone never place: those that are 0, repeated, on
// the imaginary axis or on the unit circle. Exact gcds split the characteristic polynomial into factors
// with simple roots, each of which either has no root on such a line or is symmetric about it.

// trialSweeps is how many sweeps of Aberth's iteration are spent on roots that bounds may never decide.
// Simple roots need only a few, since the hints are good and the convergence is cubic.
const trialSweeps = 16

// exactRoots returns the roots, with multiplicity, of a polynomial in eigenVar whose coefficients are
// polynomials in the root. The hints are rough values of them.
func (r *Root) exactRoots(p poly.Poly, hints []wide) []eigenvalue {
	coefs := p.Coeffs(eigenVar)
	zeros := slices.IndexFunc(coefs, func(c poly.Poly) bool { return !c.IsZero() })
	roots := slices.Repeat([]eigenvalue{{circle: -1}}, zeros)
	p = r.ring.FromCoeffs(eigenVar, coefs[zeros:])

	// Most coincidences are among rational eigenvalues, where gcds are cheap.
	rational := r.rationalPart(p)
	roots = append(roots, r.repeatedRoots(rational, hints)...)
	p = r.divide(p, rational)
	if !p.Has(eigenVar) {
		return roots
	}
	finder := rootFinder{meter: r.ring.Meter}
	finder.start(r.rounded(p, 2*startingPrecision(p.Degree(eigenVar))), hints)
	rest, ok := finder.run(trialSweeps)
	if !ok {
		rest = r.repeatedRoots(p, hints)
	}
	return append(roots, rest...)
}

// repeatedRoots is exactRoots for a p of which 0 is no root.
func (r *Root) repeatedRoots(p poly.Poly, hints []wide) []eigenvalue {
	if !p.Has(eigenVar) {
		return nil
	}
	var roots []eigenvalue
	for i, part := range r.squareFree(p) {
		// A root on the imaginary axis is also one of p(-z), and one on the unit circle of p(1/z).
		for j, half := range r.splitBy(part, r.negated) {
			for k, quarter := range r.splitBy(half, r.inverted) {
				if quarter.Has(eigenVar) {
					simple := r.simpleRoots(quarter, symmetry{imaginaryAxis: j == 0, unitCircle: k == 0}, hints)
					roots = append(roots, slices.Repeat(simple, i+1)...)
				}
			}
		}
	}
	return roots
}

// splitBy returns the factor that p shares with its image, and the rest.
func (r *Root) splitBy(p poly.Poly, image func(poly.Poly) poly.Poly) [2]poly.Poly {
	shared, rest, _ := r.cancel(p, image(p))
	return [2]poly.Poly{shared, rest}
}

// negated returns p(-z).
func (r *Root) negated(p poly.Poly) poly.Poly {
	coefs := p.Coeffs(eigenVar)
	for k := 1; k < len(coefs); k += 2 {
		coefs[k] = coefs[k].Neg()
	}
	return r.ring.FromCoeffs(eigenVar, coefs)
}

// inverted returns z^n*p(1/z), where n is the degree.
func (r *Root) inverted(p poly.Poly) poly.Poly {
	coefs := p.Coeffs(eigenVar)
	slices.Reverse(coefs)
	return r.ring.FromCoeffs(eigenVar, coefs)
}

// simpleRoots returns the roots of a square-free p, which has none on the imaginary axis or the unit
// circle unless it has that symmetry. Bounds then decide at some precision, so it doubles until they do.
func (r *Root) simpleRoots(p poly.Poly, s symmetry, hints []wide) []eigenvalue {
	finder, bits := rootFinder{meter: r.ring.Meter, symmetry: s}, startingPrecision(p.Degree(eigenVar))
	finder.start(r.rounded(p, bits), hints)
	for {
		if roots, ok := finder.run(bits); ok {
			return roots
		}
		bits *= 2
		finder.sharpen(r.rounded(p, bits))
	}
}
