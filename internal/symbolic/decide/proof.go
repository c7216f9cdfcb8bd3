package decide

import (
	"slices"

	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/prove"
)

// excluded reports whether f is proved never to hold. It splits f into cases, and spends at most
// effort on each question to the prover.
func (u *universe) excluded(f *formula, effort budget.Work) bool {
	return u.exclude(f, effort, []stage{
		{u.withoutRoots},
		{u.withLogarithms},
		{u.withSlacks, u.lemmas(u.tangents), u.withOrder},
	})
}

// A stage is some ways, tried one by one, to rewrite a case or to add what follows from it.
type stage []func(*formula) *formula

// exclude tries the stages in turn on a case that the prover cannot settle as it stands.
func (u *universe) exclude(f *formula, effort budget.Work, stages []stage) bool {
	u.Meter.Spend(2 * budget.Microsecond.Times(1+len(f.parts)))
	if f = f.propagate(); f == never {
		return true
	}
	atoms, others := f.conjuncts()
	others = slices.DeleteFunc(others, func(other *formula) bool { return other.kind == isUnknown })
	if len(others) == 0 {
		plain := allOf(atoms...)
		if u.plainlyHolds(plain) {
			return false
		}
		// With exp or ln in it, a case is more often settled at a later stage.
		early := len(stages) > 0 && len(u.opaqueIn(plain)) > 0
		if u.contradict(atoms, pick(early, effort/4, effort)) {
			return true
		}
		for i, ways := range stages {
			for _, rewrite := range ways {
				proved := false
				_ = u.Meter.Try(min(8*effort, u.Meter.Left()/2), func() {
					rewritten := rewrite(plain)
					proved = rewritten != plain && u.exclude(rewritten, effort, stages[i+1:])
				})
				if proved {
					return true
				}
			}
		}
		return false
	}
	if !u.plainlyHolds(allOf(atoms...)) && u.contradict(atoms, effort/4) {
		return true
	}
	// The choices at the front come from the goal, and so matter most.
	choice, rest := others[0], allOf(slices.Concat(atoms, others[1:])...)
	for _, part := range choice.parts {
		if !u.exclude(allOf(part, rest), effort, stages) {
			return false
		}
		if part.kind == isAtom && !isLong(part) && u.isPolynomial(part.quantity.Poly) {
			rest = allOf(rest, part.not())
		}
	}
	return true
}

func (u *universe) withoutRoots(f *formula) *formula { return f.replace(u.squared) }

// contradict asks the prover about few atoms first, since each long one slows every step.
func (u *universe) contradict(atoms []*formula, effort budget.Work) bool {
	var short, long, apart []prove.Atom
	for _, a := range atoms {
		switch {
		case a.signs == field.NonZero && a.quantity.Len() > 1:
			apart = append(apart, a.atom())
		case isLong(a) && a.signs != field.Zero:
			long = append(long, a.atom())
		default:
			short = append(short, a.atom())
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
	if len(apart) > 0 {
		attempts = append(attempts, slices.Concat(short, long, apart))
	}
	return slices.ContainsFunc(attempts, func(attempt []prove.Atom) bool {
		return len(attempt) > 0 && u.prover(effort).Impossible(attempt...)
	})
}
