package grammar

import (
	"math/big"

	"epic/ast"
	"epic/internal/dsl/source"
)

// The limits on what is typed. They bound the time, the memory and the depth of recursion that any text can cost.
const (
	MaxNesting    = 1000      // brackets, signs and powers within each other
	MaxHeight     = 50_000    // terms or factors in a row
	MaxTokens     = 1_500_000 // names, numbers and signs in a file; a long number counts as several
	MaxStatements = 200_000   // in a file, with a loop as one
	MaxErrors     = 1000      // after which a file is read no further
	MaxDigits     = 1000      // of a numeral
	MaxExponent   = 1000      // of a numeral such as 1e-30
	MaxName       = 200       // characters in a name
)

// A Form says what kind of node a Node is.
type Form uint8

// The forms of node.
const (
	Number     Form = iota // Value, typed as Text
	Name                   // Text[Indices]
	Call                   // Text[Indices](Args)
	Prime                  // Text[Indices]'
	Operation              // Op on Args
	List                   // [Args]
	Sum                    // sum(Loops: Args[0])
	EitherSign             // ±Args[0]
)

// A Node is an expression as it was typed.
type Node struct {
	Form    Form
	Op      ast.Op
	Text    string
	Value   *big.Rat
	Indices []*Node
	Args    []*Node
	Loops   []Loop
	Pos     ast.Pos
	height  int // the longest path down to a leaf
}

// Is reports whether n is the operation op.
func (n *Node) Is(op ast.Op) bool { return n.Form == Operation && n.Op == op }

// IsName reports whether n is the given name, without indices.
func (n *Node) IsName(name string) bool { return n.Form == Name && n.Text == name && n.Indices == nil }

// IsPlainName reports whether n is any name without indices.
func (n *Node) IsPlainName() bool { return n.Form == Name && n.Indices == nil }

// Walk calls visit once for n and for every node in it. The middle of a chain
// such as 0 < x < 1 is one node with two parents.
func (n *Node) Walk(visit func(*Node)) {
	seen := map[*Node]bool{}
	for pending := []*Node{n}; len(pending) > 0; pending = pending[1:] {
		node := pending[0]
		if seen[node] {
			continue
		}
		seen[node] = true
		visit(node)
		for _, loop := range node.Loops {
			pending = append(pending, loop.From, loop.To)
		}
		pending = append(pending, node.Indices...)
		pending = append(pending, node.Args...)
	}
}

// A Loop is "Index in From..To".
type Loop struct {
	Index    string
	From, To *Node
}

// A Kind says what kind of statement a Statement is.
type Kind uint8

// The kinds of statement.
const (
	Equation  Kind = iota // Left = Body
	Flow                  // Left -> To : Body
	Assume                // assume Items [real]
	Infected              // infected Items
	Infection             // infection Items
	When                  // when Body: Assignments
	Every                 // every Body: Assignments
	Point                 // point Left: Coordinates
	Claim                 // claim [at Coordinates] [without Items] [given Given] [with values]: Body
)

// An Assignment is "Left = Right".
type Assignment struct{ Left, Right *Node }

// A Chain is some operands with "=" between them, as in E = I = 0. It may be one alone.
type Chain []*Node

// A Statement is one statement of a file. The list of kinds says which fields each fills. If it has a Problem,
// only its Kind, Names, Text and Pos are known.
type Statement struct {
	Kind           Kind
	Loops          []Loop // of the "for" before it, outermost first
	Left, To, Body *Node
	Given          *Node
	Items          []*Node
	Assignments    []Assignment
	Coordinates    []Chain
	Real           bool
	WithValues     bool

	Names   []string // every name typed in a point, a claim or a statement with a Problem
	Text    string   // a claim as typed, on one line and without comments
	Pos     ast.Pos
	Problem *source.Diagnostic

	Misreadings []Misreading // none in a point or a claim, which is judged as it stands
}
