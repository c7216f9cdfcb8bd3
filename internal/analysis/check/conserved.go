package check

// conserved(e) says that e is constant along each whole solution, and a context only picks where the
// solutions start. So a rate of zero in the context is not enough: the solutions must also stay where
// the rate is zero, and e must not jump on the way.

import (
	"errors"
	"slices"

	"epic/ast"
	"epic/internal/analysis/check/meaning"
	"epic/internal/analysis/check/tutor"
	"epic/internal/dsl/derivation"
)

// maxOrder is the highest derivative along solutions in which a change is looked for.
const maxOrder = 4

var errLeaves = errors.New("it does not change at these starts, but it is not known whether solutions stay among them")

func (j judge) conserved(claim derivation.Claim, quantity *ast.Expr) Judgement {
	atStart := j.find(claim, meaning.Unchanging(quantity))
	reading := atStart.scope.Reading
	lasting, starts := splitContext(atStart.scope)
	if !atStart.result.Holds() {
		return j.judgement(atStart)
	}
	proved := func() Judgement {
		if err := atStart.scope.CheckContinuity(quantity, lasting...); err != nil {
			return openBecause(err)
		}
		return j.judgement(atStart)
	}
	if len(starts) == 0 {
		return proved()
	}

	// It is enough that it changes nowhere in a set that holds the starts, and that no solution leaves.
	// That is all states, or else those that meet some conditions of the starts.
	anyStart := claim
	anyStart.At, anyStart.Given = derivation.Point{}, ast.And(lasting...)
	for _, set := range [][]*ast.Expr{nil, j.invariantSet(anyStart, reading, starts, quantity)} {
		if j.ask(assuming(anyStart, set...), reading, atStart.part, j.meter.Left()/3).Holds() {
			return proved()
		}
	}

	// It changes later if a higher derivative is not zero at a start.
	rate := quantity
	for range maxOrder - 1 {
		rate = meaning.DriftOf(rate)
		if later := j.ask(claim, reading, meaning.Unchanging(rate), j.meter.Left()/3); later.Witness != nil {
			const text = "%s does not change at the start, but it does later: " +
				"the context only picks where solutions start"
			result := Judgement{Verdict: Refuted, Counterexample: later.Witness.Assignments()}
			result.Add(tutor.Say(tutor.Wrong, text, quantity))
			return result
		}
	}
	return openBecause(errLeaves)
}

// splitContext returns the conditions of a claim that hold for all time, and those that pick starts.
func splitContext(scope *meaning.Scope) (lasting, starts []*ast.Expr) {
	for _, c := range slices.Concat(scope.Claim.At.Coordinates, scope.Point.Completed) {
		starts = append(starts, meaning.Equals(ast.Name(c.Name), c.Expr))
	}
	for _, condition := range ast.Conjuncts(meaning.Given(scope.Claim)) {
		if scope.Env.DependsOnState(condition) {
			starts = append(starts, condition)
		} else {
			lasting = append(lasting, condition)
		}
	}
	return lasting, starts
}

// invariantSet returns those conditions of the starts that together no solution leaves. A smooth surface
// is never left if the flow is tangent to it, which is when the rate of each of its equations is zero on it.
func (j judge) invariantSet(
	claim derivation.Claim, r meaning.Reading, starts []*ast.Expr, quantity *ast.Expr,
) []*ast.Expr {
	isEquilibrium := func(e *ast.Expr) bool { return e.IsWord("equilibrium") }
	if slices.ContainsFunc(starts, isEquilibrium) && j.restsAtEquilibrium(quantity) {
		return starts
	}
	kept := slices.DeleteFunc(slices.Clone(starts), func(e *ast.Expr) bool { return !j.isSmoothSurface(e) })
	// To drop one equation widens the surface, so the others are asked about again.
	for {
		count, onSurface := len(kept), assuming(claim, kept...)
		kept = slices.DeleteFunc(kept, func(e *ast.Expr) bool {
			return !j.ask(onSurface, r, meaning.Unchanging(ast.Sub(e.Arg(0), e.Arg(1))), asideEffort).Holds()
		})
		if len(kept) == count {
			return kept
		}
	}
}

// restsAtEquilibrium reports whether nothing that a quantity depends on moves at an equilibrium. Time and
// the counters do.
func (j judge) restsAtEquilibrium(quantity *ast.Expr) bool {
	st := j.env.Structure
	return !st.Timed && !ast.Has(quantity, ast.OpTime) && !slices.ContainsFunc(st.Uses(quantity), st.IsCounter)
}

// isSmoothSurface reports whether a condition gives a compartment in terms of the others, or is a linear equation.
func (j judge) isSmoothSurface(e *ast.Expr) bool {
	if e.Op() != ast.OpEq {
		return false
	}
	left, right := e.Arg(0), e.Arg(1)
	if left.Op() == ast.OpName && j.env.IsCompartment(left.Name()) && !j.env.Mentions(right, left.Name()) {
		return true
	}
	return !meaning.IsDerived(e) && !j.env.Structure.IsNonlinear(ast.Sub(left, right))
}
