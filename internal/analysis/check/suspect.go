package check

import (
	"slices"

	"epic/ast"
	"epic/internal/analysis/check/meaning"
	"epic/internal/analysis/check/tutor"
	"epic/internal/dsl/derivation"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/decide"
)

// variantEffort bounds the work on one claim in one changed model.
const variantEffort = 40 * budget.Millisecond

// maxSuspected is the most compartments of a model whose equations are tried with changes.
const maxSuspected = 12

// suspectEquations says of refuted equations that they are right for a model that differs in one
// term, since the slip may lie in the model as it was typed. A change counts only if it spoils no
// equation that was proved, and those that mend the most claims are named.
func (j judge) suspectEquations(judgements []Judgement) {
	var refuted, proved []*Judgement
	for i := range judgements {
		switch one := &judgements[i]; {
		case !j.isAboutRates(one.Claim):
		case one.Verdict == Refuted && !saysZero(one.Claim.Statement):
			refuted = append(refuted, one)
		case one.Verdict == Proved && j.isIdentity(one.Claim):
			proved = append(proved, one)
		}
	}
	if len(refuted) == 0 || len(j.Model.Compartments) > maxSuspected {
		return
	}
	type finding struct {
		change tutor.Change
		mends  int
	}
	best := map[*Judgement]finding{}
	// What was found stands even if the work runs out.
	_ = j.Meter.Try(j.Meter.Left()*7/8, func() {
		for _, change := range tutor.Changes(j.Model, j.Structure) {
			other := j.changed(change.Model)
			mended := slices.DeleteFunc(slices.Clone(refuted), func(one *Judgement) bool { return other.Book == nil || !other.isIdentity(one.Claim) })
			if len(mended) == 0 || slices.ContainsFunc(proved, func(one *Judgement) bool { return !other.isIdentity(one.Claim) }) {
				continue
			}
			for _, one := range mended {
				if len(mended) > best[one].mends {
					best[one] = finding{change, len(mended)}
				}
			}
			if len(mended) == len(refuted) {
				return
			}
		}
	})
	for one, found := range best {
		one.Add(found.change.Remark)
	}
}

// saysZero reports whether a claim is that something is 0, which deleting a term would always make right.
func saysZero(statement *ast.Expr) bool {
	return statement.Op() == ast.OpEq && statement.Arg(1).IsInt(0)
}

// changed returns the judge of the same claims in another model. It has no book if that takes too long.
func (j judge) changed(m *ast.Model) (other judge) {
	d := *j.Derivation
	d.Model = m
	_ = j.Meter.Try(variantEffort, func() { other.Book = meaning.NewBook(j.Meter, &d) })
	return other
}

// isAboutRates reports whether a claim is no more than equations that follow from the rates.
func (j judge) isAboutRates(claim derivation.Claim) bool {
	if claim.WithValues || claim.Given != nil {
		return false
	}
	return !slices.ContainsFunc(ast.Conjuncts(claim.Statement), func(part *ast.Expr) bool {
		isEquation := part.Op() == ast.OpEq && !meaning.IsList(part, "equilibria") && (ast.Has(part, ast.OpWord) || ast.Has(part, ast.OpRate) || ast.Has(part, ast.OpDiff))
		return !isEquation && !part.IsWord("equilibrium") && !part.IsWord("conserved") && !part.IsWord("solution")
	})
}

// isIdentity reports whether each part of a claim holds, in some reading, by algebra alone.
func (j judge) isIdentity(claim derivation.Claim) (holds bool) {
	_ = j.Meter.Try(variantEffort, func() {
		holds = !slices.ContainsFunc(ast.Conjuncts(claim.Statement), func(part *ast.Expr) bool {
			return !slices.ContainsFunc(j.readings(claim, part), func(reading meaning.Reading) bool {
				scope := j.Scope(claim, reading)
				problem := scope.Problem(scope.Spell(part))
				return scope.Err == nil && decide.FollowsByAlgebra(j.Meter, problem)
			})
		})
	})
	return holds
}
