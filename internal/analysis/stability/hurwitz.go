package stability

// This file judges one factor of a characteristic polynomial. Its roots are stable exactly when each of its
// Routh-Hurwitz (or Jury) criteria is positive. Those that cannot be proved so become conditions.
// A factor is monic, and is given by its coefficients from the constant term up.

import (
	"slices"

	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/matrix"
	"epic/internal/symbolic/poly"
)

// criteriaWork is the most that is spent on multiplying out the criteria of one factor.
const criteriaWork = 200 * budget.Millisecond

// judgeFactor lists the roots of a factor of a block's polynomial, and adds its conditions unless those of
// the block are settled.
func (a *analyst) judgeFactor(k []poly.Frac, block matrix.Matrix, settled bool) {
	f, discrete := a.field, a.system.Model.Discrete
	k = a.withoutNeutralRoots(k)
	degree := len(k) - 1
	if degree == 0 {
		return
	}
	isLong := func(c poly.Frac) bool { return f.Weight(c) > shortSize }
	if settled && degree > 2 && slices.ContainsFunc(k, isLong) {
		a.result.Unlisted += degree
		return
	}
	named := a.list(k, block)
	if settled {
		return
	}
	// The criteria in named coefficients are always at hand. In full they can be proved or simplified.
	inNames := matrix.Criteria(f, named, discrete)
	var inFull []poly.Frac
	if degree <= maxFullDegree {
		_ = f.Meter.Try(criteriaWork, func() { inFull = matrix.Criteria(f, k, discrete) })
	}
	for i, criterion := range inNames {
		if inFull != nil && a.settleCriterion(inFull[i], k) {
			continue
		}
		prover := a.system.Prover
		a.written = append(a.written, f.Publish(prover.Write(prover.Is(criterion, field.Positive))))
	}
}

// settleCriterion proves a criterion of the factor k, or adds it as a short condition on the parameters.
// It reports false if it can do neither.
func (a *analyst) settleCriterion(criterion poly.Frac, k []poly.Frac) bool {
	form, proved := a.provePositive(criterion)
	if proved {
		return true
	}
	form = a.withoutKnownFactors(form)
	switch {
	case form.IsZero():
		a.explainZeroCriterion(k)
	case len(k) == 2: // the coefficient of a linear factor has no name to fall back on
	case a.system.Size(form) > shortSize || a.isOpen(form):
		return false
	}
	a.atoms = append(a.atoms, a.system.Prover.Is(form, field.Positive))
	return true
}

// explainZeroCriterion notes where the roots of a factor lie, given that one of its criteria is zero
// for all values. That rules out stability, but a saddle whose eigenvalues add up to zero does it too.
func (a *analyst) explainZeroCriterion(k []poly.Frac) {
	f, degree := a.field, len(k)-1
	if a.system.Model.Discrete {
		k = matrix.ToHalfPlane(f, k)
	}
	isZero := func(x poly.Frac) bool { return a.closedForm(x).IsZero() }
	isPositive := func(x poly.Frac) bool {
		_, proved := a.provePositive(x)
		return proved
	}
	opposesLead := func(c poly.Frac) bool { return !c.IsZero() && isPositive(f.Times(c, k[degree]).Neg()) }
	switch {
	case isZero(k[0]) || isZero(k[degree]): // a root is 0, or in discrete time 1 or -1
		a.result.Neutral = true
	case slices.ContainsFunc(k[:degree], opposesLead): // a root lies beyond the border: it is plainly unstable
	case degree == 2 && isPositive(f.Times(k[0], k[2])): // the roots are imaginary
		a.result.Neutral = true
	default:
		a.result.Borderline = true
	}
}

// withoutNeutralRoots lists and divides out the eigenvalues along a family of equilibria, which are 0, or
// in discrete time 1. They say nothing about whether the family attracts.
func (a *analyst) withoutNeutralRoots(k []poly.Frac) []poly.Frac {
	f := a.field
	var neutral poly.Frac
	if a.system.Model.Discrete {
		neutral = field.Int(1)
	}
	for a.neutralLeft > 0 && len(k) > 1 && a.isRoot(neutral, k) {
		k = matrix.Quotient(f, k, []poly.Frac{neutral.Neg(), field.Int(1)})
		a.neutralLeft--
		a.result.Eigenvalues = append(a.result.Eigenvalues, f.Write(neutral))
	}
	return k
}

func (a *analyst) isRoot(x poly.Frac, k []poly.Frac) bool {
	var value poly.Frac
	for _, c := range slices.Backward(k) {
		value = a.field.Plus(a.field.Times(value, x), c)
	}
	return a.closedForm(value).IsZero()
}
