package meaning

// A rate of zero shows that a quantity is constant only if the quantity is continuous along solutions.
// A floor or a comparison plainly is not, and has no rate. But abs(x)/x and atan(1/x) jump too, at a
// pole, although their formulas for the rate know nothing of that. This file looks for such a pole.
//
// A quantity is safe in two cases:
//
//   - It is built of single-valued analytic functions. It is then one such function of time on both
//     sides of a pole, and constant on both if on one.
//   - No solution crosses a pole. If g is zero there, and g' = k*g with a k that is finite, then
//     g(t) = g(0)*exp(integral of k), so a g that does not start at zero never comes to it.

import (
	"fmt"
	"slices"

	"epic/ast"
	"epic/internal/dsl/derivation"
	"epic/internal/operator"
	"epic/internal/symbolic/decide"
)

// CheckContinuity returns an error unless a quantity is shown not to jump at a pole, on any solution.
// The lasting conditions are those on the parameters, which hold for all time.
func (s *Scope) CheckContinuity(quantity *ast.Expr, lasting ...*ast.Expr) error {
	env := s.Env
	e := env.inCompartments(s.withoutWords(quantity))
	hasMovingBranches := ast.Contains(e, func(node *ast.Expr) bool { return hasBranches(node) && env.moves(node) })
	if env.Model.Discrete || !hasMovingBranches {
		return nil
	}
	var poles []*ast.Expr
	ast.Walk(e, func(node *ast.Expr) bool {
		if g := zeroAtPoles(node); g != nil && env.moves(g) {
			poles = appendNew(poles, g)
		}
		return true
	})
	anywhere := derivation.Claim{Given: ast.And(lasting...), WithValues: s.Claim.WithValues}
	for _, g := range poles {
		if !env.Scope(anywhere, s.Reading).staysOffZero(g) {
			return fmt.Errorf("it may jump where %s is 0, which its rate does not show", g)
		}
	}
	return nil
}

// hasBranches reports whether the operator of a node is other than one single-valued analytic function:
// it switches, as abs does, or takes one of several values, as sqrt, ln and atan do.
func hasBranches(node *ast.Expr) bool {
	return len(operator.Breaks(node)) > 0 || operator.RealWhere(node) != nil || node.Op() == ast.OpAtan
}

// zeroAtPoles returns what is zero wherever the operator of a node may have a pole, or nil if it has none.
func zeroAtPoles(node *ast.Expr) *ast.Expr {
	if node.Op() != ast.OpPow {
		return operator.ZeroAtPoles(node)
	}
	if exponent := node.Arg(1).Value(); exponent != nil && exponent.Sign() >= 0 {
		return nil
	}
	return node.Arg(0)
}

// staysOffZero reports whether g'/g, in lowest terms, is shown to be finite wherever the rates are.
func (s *Scope) staysOffZero(g *ast.Expr) bool {
	meter := s.Env.Meter
	growth := s.Point.apply(ast.New(ast.OpDiv, s.calculus.drift(g), g))
	// The derivative has left out the kinks and poles of g, but those are just where it must be finite too.
	s.calculus.defined = slices.Clone(s.Env.rates)
	problem := s.Problem(Equals(growth, growth))
	algebra := decide.NewAlgebra(meter, problem)
	k, ok := algebra.Read(growth)
	if !ok || s.Notes.Err != nil {
		return false
	}
	problem.Goal = ast.New(ast.OpNe, inModelNames(algebra.Field, k.Den().Frac()), ast.Int(0))
	return decide.Decide(meter, problem).Holds()
}
