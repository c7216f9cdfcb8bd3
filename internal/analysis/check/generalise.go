package check

import (
	"slices"

	"epic/ast"
	"epic/internal/analysis/check/meaning"
	"epic/internal/dsl/derivation"
	"epic/internal/symbolic/budget"
)

// holdsAtAnyEquilibrium tries to prove a claim about the stability of a point without the point's
// formulas, as is done by hand: of every equilibrium at which the same compartments are present.
// The equations then give parameters in terms of positive compartments, and signs are plain.
func (j judge) holdsAtAnyEquilibrium(scope *meaning.Scope, part *ast.Expr) bool {
	claim, reading := scope.Claim, scope.Reading
	if !j.canGeneralise(claim, part) {
		return false
	}
	var absent derivation.Point
	var present []*ast.Expr
	for _, c := range claim.At.Coordinates {
		if c.Expr.IsInt(0) {
			absent.Coordinates = append(absent.Coordinates, c)
		} else {
			present = append(present, inInterior(j.env.Compartment(c.Name)))
		}
	}
	if len(present) == 0 {
		return false
	}

	// The point must be one of those equilibria, and so keep to its totals.
	premises := []*ast.Expr{meaning.Word("equilibrium")}
	for _, total := range scope.Point.Totals() {
		premises = append(premises, meaning.Equals(total.Sum, ast.Name(total.Name)))
	}
	for _, premise := range premises {
		if !j.ask(claim, reading, premise, 2*asideEffort).Holds() {
			return false
		}
	}

	arePresent := ast.And(present...)
	general := assuming(assuming(claim, meaning.Word("equilibrium")), arePresent)
	atAny := func() *meaning.Scope { return j.env.ScopeAt(absent, general, reading) }
	if !j.askIn(atAny, part, budget.Unlimited).Holds() {
		return false
	}
	// Where the point's formulas are not all positive, the claim is proved with them, or is about nothing.
	return j.ask(assuming(claim, ast.New(ast.OpNot, arePresent)), reading, part, budget.Unlimited).Proved
}

// canGeneralise reports whether a part is about the stability of a point in symbols, and means the same
// without the point's formulas. A derivative would follow those, and an assumption on compartments
// would become a hypothesis.
func (j judge) canGeneralise(claim derivation.Claim, part *ast.Expr) bool {
	if claim.At.Coordinates == nil || claim.WithValues || !meaning.HasSpectral(part) {
		return false
	}
	whole := ast.And(part, meaning.Given(claim))
	if ast.Has(whole, ast.OpDiff) || meaning.HasWord(whole, "solution") {
		return false
	}
	return !slices.ContainsFunc(j.env.Assumptions(), func(e *ast.Expr) bool { return !j.env.Structure.IsConstant(e) })
}
