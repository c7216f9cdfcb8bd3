package decide

// This file proves that a formula never holds. It splits the formula into conjunctions of atoms, as
// the DPLL procedure does, and asks package prove to contradict each. That prover knows polynomials
// only, so a case that it cannot settle is rewritten with what is known of roots, exp and ln.

import (
	"slices"

	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/prove"
)

// A stage is some ways, tried one by one, to rewrite a case or to add what follows from it. What one
// of them gives goes on only to the later stages, so that the rewriting ends.
type stage []func(*formula) *formula

// excluded reports whether f is proved never to hold. It spends at most effort on each question to the prover.
func (s *solver) excluded(f *formula, effort budget.Work) bool {
	return s.exclude(f, effort, []stage{
		{s.withoutRoots},
		{s.withoutExponentialPairs},
		{s.withSlacks, s.withTangents, s.withOrder},
	})
}

func (s *solver) exclude(f *formula, effort budget.Work, stages []stage) bool {
	s.meter.Spend(2 * budget.Microsecond.Times(1+len(f.parts)))
	f = f.propagate()
	if f == never {
		return true
	}
	atoms, choices := f.conjuncts()
	// To leave out what is unknown only widens the case.
	choices = slices.DeleteFunc(choices, func(choice *formula) bool { return choice.kind == kindUnknown })
	if len(choices) == 0 {
		return s.excludeAtoms(atoms, effort, stages)
	}
	if !s.holdsAtSample(allOf(atoms...)) && s.contradict(atoms, effort/4) {
		return true
	}
	// The choices at the front come from the goal, and so matter most.
	rest := allOf(slices.Concat(atoms, choices[1:])...)
	for _, part := range choices[0].parts {
		if !s.exclude(allOf(part, rest), effort, stages) {
			return false
		}
		// The later cases may assume that this one does not hold, which helps if that is simple.
		if part.isAtom() && part.isShort() && s.isPolynomial(part.quantity.poly) {
			rest = allOf(rest, part.not())
		}
	}
	return true
}

// excludeAtoms asks the prover about a conjunction as it stands, and then about each rewriting of it.
func (s *solver) excludeAtoms(atoms []*formula, effort budget.Work, stages []stage) bool {
	conjunction := allOf(atoms...)
	if s.holdsAtSample(conjunction) {
		return false
	}
	firstEffort := effort
	if len(stages) > 0 && len(s.functionsOf(conjunction)) > 0 {
		firstEffort /= 4 // With exp or ln in it, a case is more often settled at a later stage.
	}
	if s.contradict(atoms, firstEffort) {
		return true
	}
	for i, rewritings := range stages {
		for _, rewrite := range rewritings {
			proved := false
			_ = s.meter.Try(min(8*effort, s.meter.Left()/2), func() {
				rewritten := rewrite(conjunction)
				proved = rewritten != conjunction && s.exclude(rewritten, effort, stages[i+1:])
			})
			if proved {
				return true
			}
		}
	}
	return false
}

// contradict asks the prover about few atoms first, since each long one slows every step. Atoms that
// only say "not zero" seldom matter, and come last.
func (s *solver) contradict(atoms []*formula, effort budget.Work) bool {
	var short, long, nonZero []prove.Atom
	for _, a := range atoms {
		switch {
		case a.signs == field.NonZero && a.quantity.poly.Len() > 1:
			nonZero = append(nonZero, a.forProver())
		case a.isShort() || a.isEquation():
			short = append(short, a.forProver())
		default:
			long = append(long, a.forProver())
		}
	}
	slices.SortStableFunc(long, func(a, b prove.Atom) int { return a.Poly.Len() - b.Poly.Len() })
	attempts := [][]prove.Atom{short}
	for i := range long {
		attempts = append(attempts, slices.Concat(short, long[i:i+1]))
	}
	if len(long) > 1 {
		attempts = append(attempts, slices.Concat(short, long))
	}
	if len(nonZero) > 0 {
		attempts = append(attempts, slices.Concat(short, long, nonZero))
	}
	return slices.ContainsFunc(attempts, func(attempt []prove.Atom) bool {
		return len(attempt) > 0 && s.prover(effort).Impossible(attempt...)
	})
}
