package check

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

// conserved judges that a quantity is constant along each whole solution whose start meets the context.
func (j judge) conserved(claim derivation.Claim, part *ast.Expr) Judgement {
	quantity := part.Arg(0)
	atStart := j.find(claim, meaning.Unchanging(quantity))
	constant, starts := splitContext(atStart.scope)
	if !atStart.Holds() || len(starts) == 0 {
		return j.judged(atStart)
	}
	// It is enough that it changes nowhere in a set that holds the starts, and that no solution leaves.
	wider := claim
	wider.At, wider.Given = derivation.Point{}, ast.And(constant...)
	for _, kept := range [][]*ast.Expr{nil, j.invariant(wider, atStart.scope.Reading, starts, quantity)} {
		within := wider
		within.Given = ast.And(wider.Given, ast.And(kept...))
		if j.ask(within, atStart.scope.Reading, atStart.part, j.Meter.Left()/3).Holds() {
			return j.judged(atStart)
		}
	}
	rate := quantity
	for range maxOrder - 1 {
		rate = meaning.DriftOf(rate)
		if later := j.ask(claim, atStart.scope.Reading, meaning.Unchanging(rate), j.Meter.Left()/3); later.Witness != nil {
			result := Judgement{Verdict: Refuted, Counterexample: later.Witness.Assignments()}
			result.Add(tutor.Say("wrong", "%s does not change at the start, but it does later: the context only picks where solutions start", quantity))
			return result
		}
	}
	return Judgement{Verdict: Open, Reason: errLeaves}
}

// splitContext returns the conditions of a claim that hold for all time, and those that pick starts.
func splitContext(scope *meaning.Scope) (constant, starts []*ast.Expr) {
	for _, c := range slices.Concat(scope.Claim.At.Coordinates, scope.Completed) {
		starts = append(starts, meaning.Equals(ast.Name(c.Name), c.Expr))
	}
	for _, condition := range ast.Conjuncts(given(scope.Claim)) {
		if scope.PicksStates(condition) {
			starts = append(starts, condition)
		} else {
			constant = append(constant, condition)
		}
	}
	return constant, starts
}

// invariant returns those of the conditions that together no solution leaves. A smooth surface is
// never left if the flow is tangent to it, which is when the rate of each of its equations is zero on it.
func (j judge) invariant(claim derivation.Claim, reading meaning.Reading, conditions []*ast.Expr, quantity *ast.Expr) []*ast.Expr {
	if slices.ContainsFunc(conditions, func(e *ast.Expr) bool { return e.IsWord("equilibrium") }) && !j.Structure.Timed &&
		!ast.Has(quantity, ast.OpTime) && !slices.ContainsFunc(j.Structure.Uses(quantity), j.Structure.IsCounter) {
		return conditions // nothing that matters moves
	}
	kept := slices.DeleteFunc(slices.Clone(conditions), func(e *ast.Expr) bool { return !j.isSmooth(e) })
	for count := -1; count != len(kept); {
		count = len(kept)
		on := claim
		on.Given = ast.And(claim.Given, ast.And(kept...))
		kept = slices.DeleteFunc(kept, func(e *ast.Expr) bool {
			return !j.ask(on, reading, meaning.Unchanging(ast.Sub(e.Arg(0), e.Arg(1))), asideEffort).Holds()
		})
	}
	return kept
}

// isSmooth reports whether a condition is a linear equation, or gives a compartment in terms of the others.
func (j judge) isSmooth(e *ast.Expr) bool {
	if e.Op() != ast.OpEq {
		return false
	}
	_, isCompartment := j.Structure.Index(e.Arg(0).Name())
	if isCompartment && e.Arg(0).Op() == ast.OpName && !j.Mentions(e.Arg(1), e.Arg(0).Name()) {
		return true
	}
	return !ast.Has(e, ast.OpWord) && !ast.Has(e, ast.OpRate) && !ast.Has(e, ast.OpDiff) && !j.Structure.IsNonlinear(ast.Sub(e.Arg(0), e.Arg(1)))
}
