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
	claim := scope.Claim
	whole := ast.And(part, given(claim))
	if claim.At.Coordinates == nil || claim.WithValues || !meaning.HasSpectral(part) || ast.Has(whole, ast.OpDiff) || meaning.HasWord(whole, "solution") ||
		slices.ContainsFunc(slices.Concat(j.Model.Assumptions, j.Assumptions), func(e *ast.Expr) bool { return !j.Structure.IsConstant(e) }) {
		return false
	}
	var empty derivation.Point
	var present []*ast.Expr
	for _, c := range claim.At.Coordinates {
		if i, _ := j.Structure.Index(c.Name); c.Expr.IsInt(0) {
			empty.Coordinates = append(empty.Coordinates, c)
		} else {
			present = append(present, inside(j.Model.Compartments[i]))
		}
	}
	premises := []*ast.Expr{meaning.Word("equilibrium")}
	for _, total := range scope.Totals() {
		premises = append(premises, meaning.Equals(total.Sum, ast.Name(total.Name)))
	}
	anywhere, elsewhere := claim, claim
	anywhere.Given = ast.And(given(claim), meaning.Word("equilibrium"), ast.And(present...))
	elsewhere.Given = ast.And(given(claim), ast.New(ast.OpNot, ast.And(present...)))
	return len(present) > 0 && !slices.ContainsFunc(premises, func(e *ast.Expr) bool { return !j.ask(claim, scope.Reading, e, 2*asideEffort).Holds() }) &&
		j.askAt(empty, anywhere, scope.Reading, part, budget.Unlimited).Holds() && j.ask(elsewhere, scope.Reading, part, budget.Unlimited).Proved
}

// given returns the condition of a claim, which is true if it has none.
func given(claim derivation.Claim) *ast.Expr {
	if claim.Given == nil {
		return ast.And()
	}
	return claim.Given
}
