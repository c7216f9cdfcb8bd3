package algebraic

import (
	"slices"

	"epic/internal/symbolic/poly"
)

// trialSweeps is how long bounds are tried on roots that they may never decide.
const trialSweeps = 16

// exactRoots returns the roots of a polynomial over the root's field. It splits
// the polynomial until bounds are sure to decide each part.
func (r *Root) exactRoots(p poly.Poly, hints []wide) []eigenvalue {
	coefs := p.Coeffs(eigenVar)
	zeros := slices.IndexFunc(coefs, func(c poly.Poly) bool { return !c.IsZero() })
	roots := slices.Repeat([]eigenvalue{{circle: -1}}, zeros)
	p = r.ring.FromCoeffs(eigenVar, coefs[zeros:])

	// Most coincidences are among rational eigenvalues, where gcds are cheap.
	rational := r.rationalPart(p)
	roots = append(roots, r.repeatedRoots(rational, hints)...)
	if p = r.divide(p, rational); !p.Has(eigenVar) {
		return roots
	}
	finder := rootFinder{meter: r.ring.Meter}
	finder.start(r.fuzzy(p, 2*startingPrecision(p.Degree(eigenVar))), hints)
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

func (r *Root) negated(p poly.Poly) poly.Poly {
	coefs := p.Coeffs(eigenVar)
	for k := 1; k < len(coefs); k += 2 {
		coefs[k] = coefs[k].Neg()
	}
	return r.ring.FromCoeffs(eigenVar, coefs)
}

func (r *Root) inverted(p poly.Poly) poly.Poly {
	coefs := p.Coeffs(eigenVar)
	slices.Reverse(coefs)
	return r.ring.FromCoeffs(eigenVar, coefs)
}

// simpleRoots returns the roots of a square-free p, which has none on a mirror unless it has that symmetry.
func (r *Root) simpleRoots(p poly.Poly, s symmetry, hints []wide) []eigenvalue {
	finder, bits := rootFinder{meter: r.ring.Meter, symmetry: s}, startingPrecision(p.Degree(eigenVar))
	finder.start(r.fuzzy(p, bits), hints)
	for {
		if roots, ok := finder.run(bits); ok {
			return roots
		}
		bits *= 2
		finder.sharpen(r.fuzzy(p, bits))
	}
}
