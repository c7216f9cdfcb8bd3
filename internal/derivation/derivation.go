// Package derivation holds the points and claims of a hand derivation, as the
// parser hands them to the checker.
package derivation

import "epic/ast"

// A Derivation is a model together with what its author says about it.
type Derivation struct {
	Model *ast.Model
	// Symbols are the names that only points and claims use; each has an assume.
	Symbols []ast.Parameter
	Points  []Point
	Claims  []Claim
}

// A Point gives some or all compartments in terms of parameters, t and each other.
type Point struct {
	Name        string
	Coordinates []ast.Definition // each after those that it uses
	Pos         ast.Pos
}

// A Claim is one statement to judge. In `equilibria = [E0, E1]` the items are
// OpName nodes that name points; in `charpoly(z)` the argument is a fresh OpName.
type Claim struct {
	At         string    // the name of a point, or ""
	Given      *ast.Expr // nil if the claim is about all cases
	WithValues bool
	Statement  *ast.Expr
	Text       string // the claim as typed, without its comment
	Pos        ast.Pos
}
