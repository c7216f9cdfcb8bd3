package check

// A derivation may be right and its model mistyped. This file tries the refuted equations in each model
// that differs in one term. A change counts only if it spoils no equation that was proved, and for each
// claim the one that mends the most is named.

import (
	"slices"

	"epic/ast"
	"epic/internal/analysis/check/meaning"
	"epic/internal/analysis/check/tutor"
	"epic/internal/dsl/derivation"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/decide"
)

const (
	// variantEffort bounds the work of preparing one changed model, and that on one claim in it.
	variantEffort = 40 * budget.Millisecond
	// maxSuspected is the most compartments of a model whose equations are tried with changes.
	maxSuspected = 12
)

// suspectEquations adds to the refuted judgements the change to the model that would make them right.
func (j judge) suspectEquations(judgements []Judgement) {
	var refuted, proved []*Judgement
	for i := range judgements {
		switch one := &judgements[i]; {
		case !followsFromRates(one.Claim):
		case one.Verdict == Refuted && !saysZero(one.Claim.Statement):
			refuted = append(refuted, one)
		case one.Verdict == Proved && j.isIdentity(one.Claim):
			proved = append(proved, one)
		}
	}
	if len(refuted) == 0 || len(j.env.Model.Compartments) > maxSuspected {
		return
	}
	type suspicion struct {
		remark tutor.Remark
		mends  int
	}
	best := map[*Judgement]suspicion{}
	// What was found stands even if the work runs out.
	_ = j.meter.Try(j.meter.Left()*7/8, func() {
		for _, change := range tutor.Changes(j.env.Model, j.env.Structure) {
			mended := j.mendedIn(change.Model, refuted, proved)
			for _, one := range mended {
				if len(mended) > best[one].mends {
					best[one] = suspicion{change.Remark, len(mended)}
				}
			}
			if len(mended) == len(refuted) {
				return
			}
		}
	})
	for one, found := range best {
		one.Add(found.remark)
	}
}

// mendedIn returns the refuted claims that hold in another model, or none if a proved one does not.
func (j judge) mendedIn(m *ast.Model, refuted, proved []*Judgement) []*Judgement {
	d := *j.env.Derivation
	d.Model = m
	other := judge{meter: j.meter}
	if err := j.meter.Try(variantEffort, func() { other.env = meaning.NewEnvironment(j.meter, &d) }); err != nil {
		return nil
	}
	fails := func(one *Judgement) bool { return !other.isIdentity(one.Claim) }
	mended := slices.DeleteFunc(slices.Clone(refuted), fails)
	if len(mended) == 0 || slices.ContainsFunc(proved, fails) {
		return nil
	}
	return mended
}

// saysZero reports whether a claim is that something is 0, which deleting a term would always make right.
func saysZero(statement *ast.Expr) bool {
	return statement.Op() == ast.OpEq && statement.Arg(1).IsInt(0)
}

// followsFromRates reports whether a claim is no more than equations that the rates decide, for all values.
func followsFromRates(claim derivation.Claim) bool {
	if claim.WithValues || claim.Given != nil {
		return false
	}
	for _, part := range ast.Conjuncts(claim.Statement) {
		isEquation := part.Op() == ast.OpEq && !meaning.IsList(part, "equilibria") && meaning.IsDerived(part)
		if !isEquation && !slices.ContainsFunc([]string{"equilibrium", "conserved", "solution"}, part.IsWord) {
			return false
		}
	}
	return true
}

// isIdentity reports whether each part of a claim holds, in some reading, by algebra alone.
func (j judge) isIdentity(claim derivation.Claim) (holds bool) {
	_ = j.meter.Try(variantEffort, func() {
		for _, part := range ast.Conjuncts(claim.Statement) {
			holdsIn := func(reading meaning.Reading) bool {
				scope := j.env.Scope(claim, reading)
				problem := scope.Problem(scope.Spell(part))
				return scope.Notes.Err == nil && decide.FollowsByAlgebra(j.meter, problem)
			}
			if !slices.ContainsFunc(j.readings(claim, part), holdsIn) {
				return
			}
		}
		holds = true
	})
	return holds
}
