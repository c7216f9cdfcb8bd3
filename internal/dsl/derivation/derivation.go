package derivation

import (
	"slices"

	"epic/ast"
)

// A Derivation is a model together with what its author says about it.
type Derivation struct {
	Model *ast.Model // with the definitions of all the files
	// Symbols are the names that only points, claims and definitions with words use.
	Symbols []ast.Parameter
	// Assumptions are the assumed conditions on Symbols that no Range can hold.
	Assumptions []*ast.Expr
	Points      []Point
	Claims      []Claim
}

// Point finds one of the Points by its name.
func (d *Derivation) Point(name string) Point {
	if i := slices.IndexFunc(d.Points, func(p Point) bool { return p.Name == name }); i >= 0 {
		return d.Points[i]
	}
	return Point{}
}

// A Point gives some or all compartments in terms of parameters, definitions,
// Symbols, t, each other, and the words R0, trace and det.
type Point struct {
	Name string // "" for one that stands in a claim
	// ByOrder says that it was given as values without names, for only the first compartments.
	ByOrder bool
	// Coordinates each come after those that they name. Definitions are not looked
	// into, so a coordinate may still depend on itself through one, as in S = N - I.
	Coordinates []ast.Definition
	Pos         ast.Pos
}

// A Claim is one statement to judge. A claim in a loop gives one for each index, all at one Pos.
type Claim struct {
	At         Point     // without coordinates if the claim is about all states
	Without    []string  // the compartments that are removed from the system
	Fresh      []string  // the variables of its characteristic polynomials, which nothing else declares
	Given      *ast.Expr // nil if the claim is about all cases
	WithValues bool
	Statement  *ast.Expr
	Text       string // the claim as typed, without its comment
	Pos        ast.Pos
}
