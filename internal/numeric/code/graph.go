package code

import (
	"math/big"

	"epic/ast"
	"epic/internal/operator"
)

// The graph is the compiler's intermediate form. Nodes are made only by input, number and apply, which return the
// existing node for an operation that has been seen before (hash consing), and fold operations on numbers.

// A variability says what makes a node's value change. Each kind includes those before it.
type variability uint8

const (
	constant variability = iota // only the parameters and the initial values
	timed                       // t
	moving                      // the state
)

// A node is an input, a number or an operation.
type node struct {
	op     ast.Op   // OpName for an input
	args   [3]*node // the unused ones are nil
	exact  *big.Rat // the value of an OpNumber
	varies variability
	jumps  bool      // it is a switch or depends on one
	source *ast.Expr // the expression for which it was made

	// The emitter fills in the rest.
	uses        int
	usesAsTerm  int   // how many of the uses are as a term of a sum
	decidesJump bool  // a comparison or the like depends on it, so it must be rounded exactly as written
	term        *Term // of a product, once it is known
	isPlaced    bool  // reg is valid
	reg         Reg
}

// An operation is what makes two nodes the same.
type operation struct {
	op   ast.Op
	args [3]*node
}

// A mode says what a program is compiled for.
type mode uint8

const (
	plain    mode = iota
	held          // jumps and kinks become switches
	starting      // X(0) is its formula, and not an input
)

// A graph holds the nodes of one program.
type graph struct {
	layout     *Layout
	mode       mode
	inputs     []*node // by register
	numbers    map[float64]*node
	operations map[operation]*node
	order      []*node // the operations, each after its operands

	// These belong to the lowering of expressions.
	lowered     map[*ast.Expr]*node
	equalities  []equalitySwitches
	movingKinks int   // how many have been met
	err         error // the first
}

// equalitySwitches are the nodes a < b and b < a that stand for a = b.
type equalitySwitches struct{ below, above *node }

func newGraph(l *Layout, m mode) *graph {
	return &graph{
		layout: l, mode: m, inputs: make([]*node, l.Inputs()),
		numbers: map[float64]*node{}, operations: map[operation]*node{}, lowered: map[*ast.Expr]*node{},
	}
}

func (g *graph) input(r Reg, source *ast.Expr) *node {
	if g.inputs[r] == nil {
		n := &node{op: ast.OpName, reg: r, isPlaced: true, source: source}
		if r == TimeReg {
			n.varies = timed
		} else if r < g.layout.ParameterReg(0) {
			n.varies = moving
		}
		g.inputs[r] = n
	}
	return g.inputs[r]
}

func (g *graph) number(exact *big.Rat, source *ast.Expr) *node {
	rounded, _ := exact.Float64()
	if n := g.numbers[rounded]; n != nil && n.exact.Cmp(exact) == 0 {
		return n
	}
	n := &node{op: ast.OpNumber, exact: exact, source: source}
	g.numbers[rounded] = n
	return n
}

func (g *graph) integer(n int64) *node { return g.number(big.NewRat(n, 1), nil) }

// apply returns the node op(args...).
func (g *graph) apply(op ast.Op, source *ast.Expr, args ...*node) *node {
	key := operation{op: op}
	copy(key.args[:], args)
	if n := g.operations[key]; n != nil {
		return n
	}
	if exact := fold(op, args); exact != nil {
		return g.number(exact, source)
	}
	n := &node{op: op, args: key.args, source: source}
	for _, arg := range args {
		n.varies = max(n.varies, arg.varies)
		n.jumps = n.jumps || arg.jumps
	}
	n.jumps = n.jumps || g.isSwitch(n)
	g.operations[key] = n
	g.order = append(g.order, n)
	return n
}

func (g *graph) isSwitch(n *node) bool {
	return g.mode == held && n.varies != constant && operator.Jumps(n.op)
}

// maxExactBits bounds the numbers that folding builds. Larger ones are left to floating point.
const maxExactBits = 1 << 14

func bits(x *big.Rat) int { return x.Num().BitLen() + x.Denom().BitLen() }

// fold returns the exact value of an operation on numbers, so that 0.1 + 0.2 is rounded only once. It returns nil
// if there is no such value of modest size.
func fold(op ast.Op, args []*node) *big.Rat {
	for _, arg := range args {
		if arg.exact == nil || bits(arg.exact) > maxExactBits {
			return nil
		}
	}
	a, b := args[0].exact, args[len(args)-1].exact
	if op == ast.OpPow {
		n := new(big.Int).Abs(b.Num())
		if !n.IsInt64() || n.Int64() > maxExactBits || int(n.Int64())*bits(a) > maxExactBits {
			return nil
		}
	}
	return operator.Exact(op, a, b)
}
