package stability

// This file finds the signs of expressions at an equilibrium. An expression is open while the compartments
// stand in it as symbols, and closed once their formulas are put in. Some signs are plain in one form
// and some in the other, so both are tried.

import (
	"maps"
	"slices"

	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/prove"
)

const (
	// A proof that is only a first try, or only shortens a result, gets one part in so many of the usual effort.
	firstTryParts, shorteningParts = 4, 8
	// counterexampleTries is how many random points are tried before a proof, which is far dearer.
	counterexampleTries = 64
	// maxOpenTerms and maxClosedTerms limit the two forms of what is factored or reduced to shorten it.
	maxOpenTerms, maxClosedTerms = 40, 100
)

// closedForm puts the equilibrium's formulas in place of the compartments.
func (a *analyst) closedForm(x poly.Frac) poly.Frac {
	f, b := a.field, a.branch
	if !a.mayOpen || !f.Varies(x) {
		return x
	}
	closed, ok := f.Substitute(f.ExpandIf(x, f.IsVarying), b.Point)
	switch {
	case !ok:
		return x
	case b.Vanishes(f, closed.Num()):
		return poly.Frac{}
	}
	// The root of a quadratic may drop out once its square is replaced.
	isQuadratic := b.HasRoot() && b.Minimal.Degree(b.Root) == 2
	if isQuadratic && closed.Len() < maxOpenTerms && !closed.Den().Has(b.Root) {
		if rest := f.Remainder(closed.Num(), b.Minimal, b.Root); !rest.Has(b.Root) {
			return f.Over(rest, closed.Den().Frac())
		}
	}
	return closed
}

// isOpen reports whether x holds a compartment that is not free.
func (a *analyst) isOpen(x poly.Frac) bool {
	return slices.ContainsFunc(x.Vars(), func(v poly.Var) bool {
		return a.field.IsVarying(v) && !slices.Contains(a.branch.Free, v)
	})
}

// holdsRoot reports whether a closed form depends on which root of the branch's polynomial is meant.
func (a *analyst) holdsRoot(x poly.Frac) bool { return a.branch.HasRoot() && x.Has(a.branch.Root) }

// hasSigns reports whether x is proved to have one of the signs wherever the equilibrium exists.
func (a *analyst) hasSigns(x poly.Frac, signs field.Signs) bool {
	return a.system.Prover.Implies(a.given, a.system.Prover.Is(x, signs))
}

// findPositive notes the compartments that are proved positive wherever the equilibrium exists.
func (a *analyst) findPositive() {
	b, prover := a.branch, a.system.Prover
	prover.Effort /= firstTryParts
	// In the reverse order of their elimination, each unknown is given in terms of those before it.
	unknowns := slices.Clone(b.Free)
	if b.HasRoot() {
		unknowns = append(unknowns, b.Root)
	}
	values := maps.Clone(b.Point)
	for _, step := range slices.Backward(b.Steps) {
		unknowns = append(unknowns, step.Var)
		values[step.Var] = step.Value
	}
	if len(unknowns) == 0 {
		unknowns = a.system.States
	}
	hasUnknownSign := func(v poly.Var) bool { return a.field.IsVarying(v) && !a.isPositive(v) }
	for _, v := range unknowns {
		if b.Point[v].IsZero() {
			continue
		}
		// Most follow at once from those before them.
		followsFromOthers := !slices.ContainsFunc(values[v].Vars(), hasUnknownSign) &&
			prover.Implies(a.positive, prover.Is(values[v], field.Positive))
		if followsFromOthers || prover.Implies(a.given, prover.Is(a.notation.Best(b.Point[v]), field.Positive)) {
			a.positive = append(a.positive, prove.Atom{Poly: poly.Variable(v), Signs: field.Positive})
		}
	}
}

func (a *analyst) isPositive(v poly.Var) bool {
	return slices.ContainsFunc(a.positive, func(atom prove.Atom) bool { return atom.Poly.Equal(poly.Variable(v)) })
}

// provePositive tries to show that x is positive wherever the equilibrium exists. If it cannot, it returns
// the best form of x.
func (a *analyst) provePositive(x poly.Frac) (form poly.Frac, proved bool) {
	s, f := a.system, a.field
	if !f.Varies(x) {
		form = a.notation.Best(x)
		return form, a.hasSigns(form, field.Positive)
	}
	// First in the open form, knowing only which compartments are positive.
	quick := s.Prover
	quick.Effort /= firstTryParts
	openGoal := quick.Is(x, field.Positive)
	if quick.Implies(slices.Concat(s.Given, a.positive), openGoal) {
		return x, true
	}
	// Then in the closed form.
	form, refuted := x, false
	_ = f.Meter.Try(2*s.Prover.Effort, func() {
		closed := a.notation.Best(a.closedForm(x))
		if s.Size(closed) <= max(s.Size(x), shortSize) && !a.holdsRoot(closed) {
			form = closed
		}
		goal := quick.Is(closed, field.Positive)
		refuted = quick.Example(append(slices.Clip(a.given), goal.Not()), counterexampleTries) != nil
		proved = !refuted && s.Prover.Implies(a.given, goal)
	})
	if proved || refuted {
		return form, proved
	}
	// Last in the open form again, where the equilibrium equations now give parameters in terms of compartments.
	return form, s.Prover.Implies(slices.Concat(s.Given, a.positive, a.equations), openGoal)
}

// withoutKnownFactors returns something with the sign of x, and short and closed if it can.
func (a *analyst) withoutKnownFactors(x poly.Frac) poly.Frac {
	s := a.system
	if x.IsZero() || x.Len() > maxOpenTerms || !a.isOpen(x) {
		return x
	}
	quick := s.Prover
	quick.Effort /= shorteningParts
	strip := func(x poly.Frac, given []prove.Atom) poly.Frac {
		atom := quick.WithoutKnownFactors(given, quick.Is(x, field.Positive))
		if atom.Signs == field.Negative {
			return atom.Poly.Neg().Frac()
		}
		return atom.Poly.Frac()
	}
	x = strip(x, a.positive)
	if !a.isOpen(x) || a.branch.HasRoot() {
		return x
	}
	_ = a.field.Meter.Try(s.Prover.Effort, func() {
		closed := a.closedForm(x)
		if closed.IsZero() || closed.Len() >= maxClosedTerms {
			return
		}
		closed = a.notation.Best(strip(closed, a.given))
		if s.Size(closed) <= max(s.Size(x), shortSize) {
			x = closed
		}
	})
	return x
}
