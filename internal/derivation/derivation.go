// Package derivation holds the points and claims of a hand derivation, as the
// parser hands them to the checker.
//
// # How claims are represented
//
// Sorts are checked: Given and Statement are conditions, and the operands of
// arithmetic and of comparisons are numbers, except as listed here. A name of
// the model wins over a word, and is then an OpName. Below, Word(x) is an
// OpWord whose Name is x.
//
//	typed                    node
//	dH/dt, H', dN/dt         OpRate; Name is a compartment or a definition; never in a discrete model
//	H(t+1)                   the compartment's Rate, written out; only in a discrete model
//	H(0)                     OpInitial
//	diff(e, x)               OpDiff(e, x); x is OpTime or an OpName of any kind, even a definition
//	R0, R₀                   Word(R0), a number
//	trace, det               Word(trace), Word(det), numbers; also typed det(jacobian)
//	charpoly(z)              Word(charpoly) with one argument, a number; z is an OpName that the model
//	                         does not have, and may stand anywhere in that claim
//	jacobian = [[…], […]]    OpEq(Word(jacobian), OpList of OpLists); the rows are of one length,
//	                         but the size may differ from the model's
//	eigenvalues = […]        OpEq(Word(eigenvalues), OpList of numbers), of any length
//	equilibria = [E0, E1]    OpEq(Word(equilibria), OpList of OpNames), each the name of one of the Points
//	x ~ 184.127              OpAbout(x, n); n is an OpNumber or the OpNeg of one, and that
//	                         number's String is the numeral as typed, such as "184.10" or "1.5e-3"
//	conserved(e)             Word(conserved) with one argument, a condition
//	equilibrium, feasible, solution, stable, unstable, node, saddle, spiral, centre
//	                         Word of that name, a condition; focus becomes spiral, and center centre
//	A iff B                  OpIff(A, B), of conditions; in brackets it may stand within another condition
//	0 < x < 1                OpAnd of two comparisons
//	true, false              OpTrue, OpFalse
//
// The three list words stand only on the left of such an OpEq, whichever way
// round it was typed. A definition that holds a word, a diff or the rate of a
// definition is not part of the Model: it is written out where a claim uses it.
package derivation

import "epic/ast"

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

// A Point gives some or all compartments in terms of parameters, definitions,
// Symbols, t, each other, and the words R0, trace and det.
type Point struct {
	Name string
	// Coordinates each come after those that they name. Definitions are not looked
	// into, so a coordinate may still depend on itself through one, as in S = N - I.
	Coordinates []ast.Definition
	Pos         ast.Pos
}

// A Claim is one statement to judge. A claim in a loop gives one for each index, all at one Pos.
type Claim struct {
	At         string    // the name of one of the Points, or ""
	Given      *ast.Expr // nil if the claim is about all cases
	WithValues bool
	Statement  *ast.Expr
	Text       string // the claim as typed, without its comment
	Pos        ast.Pos
}
