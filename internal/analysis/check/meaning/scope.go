package meaning

import (
	"cmp"
	"fmt"
	"slices"

	"epic/ast"
	"epic/internal/dsl/derivation"
	"epic/internal/symbolic/decide"
)

// A Reading chooses among the meanings that the language allows a claim. The zero one is the plainest.
type Reading struct {
	// Hosts says at which disease-free state R0 is taken.
	Hosts Hosts
	// SwitchedOff takes R0 without the terms that the model's values switch off.
	SwitchedOff bool
	// Flipped takes charpoly(z) for det(J - z*I).
	Flipped bool
	// Removed are compartments that a Jacobian or a characteristic polynomial leaves out, besides
	// those that the claim names.
	Removed []int
	// Held are conserved sums, by their place in the structure, that the Jacobian takes for constants.
	Held []int
	// OnTotals takes only states whose conserved sums are the parameters that they start at.
	OnTotals bool
	// Partial holds the compartments constant in a derivative by t.
	Partial bool
}

// Notes collect what turns up while a claim is spelled out. Spelling goes on after an error, with
// some value in place of what failed, so the caller must look at Err before it uses a result.
type Notes struct {
	// Err says why something has no meaning that can be judged. It is the first such reason.
	Err error
	// Cautions say what was taken for granted.
	Cautions []string
}

// fail notes an error, and returns a value to go on with.
func (n *Notes) fail(format string, args ...any) *ast.Expr {
	n.Err = cmp.Or(n.Err, fmt.Errorf(format, args...))
	return ast.Int(0)
}

func (n *Notes) caution(text string) {
	if !slices.Contains(n.Cautions, text) {
		n.Cautions = append(n.Cautions, text)
	}
}

// A Scope is the context of one claim in one reading. It gives the words their meaning, and leaves
// the other steps to its parts.
type Scope struct {
	Env     *Environment
	Claim   derivation.Claim
	Reading Reading
	// Point puts in the coordinates and the values.
	Point *Substitution
	// System is the full or reduced one that the claim is about.
	System *System
	Notes  *Notes

	variables *variableSet
	calculus  *calculus
	r0        r0Use
}

// Scope returns the context of a claim.
func (env *Environment) Scope(claim derivation.Claim, reading Reading) *Scope {
	return env.ScopeAt(claim.At, claim, reading)
}

// ScopeAt is Scope with another point in place of the claim's.
func (env *Environment) ScopeAt(point derivation.Point, claim derivation.Claim, reading Reading) *Scope {
	notes, variables := &Notes{}, &variableSet{env: env, unbounded: map[string]bool{}}
	for _, name := range claim.Fresh {
		variables.declare(decide.Variable{Name: name})
	}
	s := &Scope{Env: env, Claim: claim, Reading: reading, Notes: notes, variables: variables}
	s.calculus = &calculus{env: env, notes: notes}
	s.Point = newSubstitution(variables, point, claim)
	s.System = newSystem(s.calculus, variables, claim.Without, reading)
	// A coordinate may hold words such as trace, which need the system.
	for _, c := range point.Coordinates {
		s.Point.coordinates[c.Name] = s.expand(c.Expr)
	}
	s.Point.complete(s.System.namedSums, claim.WithValues, notes)
	return s
}

// Spell returns an expression or a condition of the claim in free variables alone.
func (s *Scope) Spell(e *ast.Expr) *ast.Expr {
	return falseWhereUnreal(s.Point.apply(s.expand(e)), true)
}

// falseWhereUnreal makes each comparison false where a side is not real. Only an equation that is
// asserted, and so stands under nothing but "and", is left undefined there.
func falseWhereUnreal(e *ast.Expr, isAsserted bool) *ast.Expr {
	switch op := e.Op(); {
	case op == ast.OpAnd || op == ast.OpOr || op == ast.OpNot || op == ast.OpIff:
		args := make([]*ast.Expr, len(e.Args()))
		for i, arg := range e.Args() {
			args[i] = falseWhereUnreal(arg, isAsserted && op == ast.OpAnd)
		}
		return ast.New(op, args...)
	case op == ast.OpEq && isAsserted:
		return e
	case op.IsComparison() && decide.MayBeUnreal(e):
		return decide.Real(e)
	}
	return e
}
