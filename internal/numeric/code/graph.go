package code

import (
	"math"
	"math/big"

	"epic/ast"
)

// How often a node's value changes.
type pace uint8

const (
	constant pace = iota // with the parameters
	timed                // with t
	moving               // with the state
)

// A node is one operation. Equal operations on equal operands are one node.
type node struct {
	shape
	exact  *big.Rat // the value of an OpNumber
	pace   pace
	jumps  bool // it depends on a switch
	source *ast.Expr

	uses    int
	sums    int   // how many of the uses are as a term of a sum
	term    *Term // of a product, once it is known
	literal bool  // it decides a jump, so it must be rounded exactly as written
	placed  bool  // reg is valid
	reg     Reg
}

type shape struct {
	op   ast.Op
	args [3]*node
}

type mode uint8

const (
	plain    mode = iota
	held          // jumps and kinks become switches
	starting      // X(0) is its formula, not an input
)

// maxHeldKinks bounds the kinks in the state that become switches. Each costs
// a restart of the whole system, and error control copes with the rest.
const maxHeldKinks = 200

// A graph turns expressions into nodes.
type graph struct {
	layout     *Layout
	mode       mode
	lowered    map[*ast.Expr]*node
	shared     map[shape]*node
	numbers    map[float64]*node
	inputs     []*node
	order      []*node // operations, each after its operands
	equalities [][2]*node
	kinks      int
	err        error
}

func newGraph(l *Layout, m mode) *graph {
	return &graph{
		layout: l, mode: m, inputs: make([]*node, l.Inputs()),
		lowered: map[*ast.Expr]*node{}, shared: map[shape]*node{}, numbers: map[float64]*node{},
	}
}

func (g *graph) fail(e *ast.Expr, problem string) *node {
	if g.err == nil {
		g.err = &Fault{Pos: e.Pos(), Problem: Quote(e) + " " + problem}
	}
	return g.integer(0)
}

func (g *graph) input(r Reg, source *ast.Expr) *node {
	if g.inputs[r] == nil {
		n := &node{shape: shape{op: ast.OpName}, reg: r, placed: true, source: source}
		if r == TimeReg {
			n.pace = timed
		} else if r < g.layout.ParameterReg(0) {
			n.pace = moving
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
	n := &node{shape: shape{op: ast.OpNumber}, exact: exact, source: source}
	g.numbers[rounded] = n
	return n
}

func (g *graph) integer(n int64) *node { return g.number(big.NewRat(n, 1), nil) }

// apply returns the node op(args...).
func (g *graph) apply(op ast.Op, source *ast.Expr, args ...*node) *node {
	s := shape{op: op}
	copy(s.args[:], args)
	if n := g.shared[s]; n != nil {
		return n
	}
	if exact := fold(s); exact != nil {
		return g.number(exact, source)
	}
	n := &node{shape: s, source: source}
	for _, arg := range args {
		n.pace, n.jumps = max(n.pace, arg.pace), n.jumps || arg.jumps
	}
	n.jumps = n.jumps || g.isSwitch(n)
	g.shared[s] = n
	g.order = append(g.order, n)
	return n
}

func isJump(op ast.Op) bool {
	return op.IsComparison() || op == ast.OpFloor || op == ast.OpCeil || op == ast.OpMod
}

func (g *graph) isSwitch(n *node) bool { return g.mode == held && n.pace != constant && isJump(n.op) }

func (g *graph) lower(e *ast.Expr) *node {
	switch e.Op() {
	case ast.OpNumber:
		return g.number(e.Value(), e)
	case ast.OpTime:
		return g.input(TimeReg, e)
	case ast.OpPi:
		return g.number(new(big.Rat).SetFloat64(math.Pi), e)
	case ast.OpTrue:
		return g.integer(1)
	case ast.OpFalse:
		return g.integer(0)
	case ast.OpName:
		if r, ok := g.layout.inputs[e.Name()]; ok {
			return g.input(r, e)
		}
		if body := g.layout.definitions[e.Name()]; body != nil {
			return g.lower(body)
		}
		return g.fail(e, "is not a name of the model")
	}
	n := g.lowered[e]
	if n == nil {
		n = g.compound(e)
		g.lowered[e] = n
	}
	return n
}

func (g *graph) compound(e *ast.Expr) *node {
	op := e.Op()
	switch {
	case op == ast.OpInitial || op == ast.OpDelay || op == ast.OpRate:
		return g.ofCompartment(e)
	case op > ast.OpNot:
		return g.fail(e, "has no value that can be computed here")
	case op == ast.OpIf:
		condition := g.lower(e.Arg(0))
		if condition.exact != nil {
			return g.lower(e.Arg(2 - condition.exact.Sign()))
		}
		return g.apply(op, e, condition, g.lower(e.Arg(1)), g.lower(e.Arg(2)))
	}
	a := g.lower(e.Arg(0))
	if op == ast.OpAbs && g.holdsKink(a.pace) {
		return g.apply(ast.OpIf, e, g.apply(ast.OpLt, e, a, g.integer(0)), g.apply(ast.OpNeg, e, a), a)
	}
	if len(e.Args()) == 1 && op != ast.OpMin && op != ast.OpMax {
		return g.apply(op, e, a)
	}
	for _, arg := range e.Args()[1:] {
		a = g.binary(op, e, a, g.lower(arg))
	}
	return a
}

func (g *graph) ofCompartment(e *ast.Expr) *node {
	i, ok := g.layout.Compartment(e.Name())
	if !ok {
		return g.fail(e, "needs "+e.Name()+" to be a compartment")
	}
	c := g.layout.Model.Compartments[i]
	switch {
	case e.Op() == ast.OpRate:
		return g.lower(c.Rate)
	case e.Op() == ast.OpDelay:
		lag := g.lower(e.Arg(0))
		if lag.pace != constant {
			return g.fail(e, "has a delay that is not constant")
		}
		return g.apply(ast.OpDelay, e, g.input(g.layout.StateReg(i), e), lag)
	case g.mode != starting:
		return g.input(g.layout.InitialReg(i), e)
	}
	if r, free := g.layout.inputs[e.Name()+"(0)"]; free {
		return g.input(r, e)
	}
	if c.Initial == nil {
		return g.integer(0)
	}
	return g.lower(c.Initial)
}

func (g *graph) holdsKink(p pace) bool {
	if p == moving {
		g.kinks++
	}
	return g.mode == held && (p == timed || p == moving && g.kinks <= maxHeldKinks)
}

func (g *graph) binary(op ast.Op, e *ast.Expr, a, b *node) *node {
	p := max(a.pace, b.pace)
	holds := g.mode == held && p != constant
	switch {
	case op == ast.OpGt:
		return g.apply(ast.OpLt, e, b, a)
	case op == ast.OpGe:
		return g.apply(ast.OpLe, e, b, a)
	case op == ast.OpNe:
		return g.apply(ast.OpNot, e, g.binary(ast.OpEq, e, a, b))
	case op == ast.OpEq && holds:
		below, above := g.apply(ast.OpLt, e, a, b), g.apply(ast.OpLt, e, b, a)
		g.equalities = append(g.equalities, [2]*node{below, above})
		return g.apply(ast.OpNot, e, g.apply(ast.OpOr, e, below, above))
	case op == ast.OpMod && holds:
		turns := g.apply(ast.OpFloor, e, g.apply(ast.OpDiv, e, a, b))
		return g.apply(ast.OpSub, e, a, g.apply(ast.OpMul, e, b, turns))
	case op == ast.OpMin && g.holdsKink(p):
		return g.apply(ast.OpIf, e, g.apply(ast.OpLt, e, b, a), b, a)
	case op == ast.OpMax && g.holdsKink(p):
		return g.apply(ast.OpIf, e, g.apply(ast.OpLt, e, a, b), b, a)
	case op == ast.OpPow && p != constant && b.exact != nil && b.exact.IsInt() && b.exact.Num().BitLen() <= 3:
		return g.power(e, a, b.exact.Num().Int64())
	}
	return g.apply(op, e, a, b)
}

// power multiplies out a small whole power, which is many times faster than math.Pow.
func (g *graph) power(e *ast.Expr, a *node, n int64) *node {
	switch {
	case n < 0:
		return g.apply(ast.OpDiv, e, g.integer(1), g.power(e, a, -n))
	case n == 0:
		return g.integer(1)
	case n == 1:
		return a
	case n%2 == 1:
		return g.apply(ast.OpMul, e, g.power(e, a, n-1), a)
	}
	root := g.power(e, a, n/2)
	return g.apply(ast.OpMul, e, root, root)
}

// landmarks finds where smooth functions of time may do something sudden. A
// bell or a ramp is centred where the argument of its square, exp, tanh or the
// like is zero, and a sharpened wave such as cos(t)^100 peaks at its extremes.
func (g *graph) landmarks() []*node {
	var marks []*node
	searched := map[*node]bool{}
	var extremes func(*node)
	extremes = func(n *node) {
		if n == nil || n.pace != timed || searched[n] {
			return
		}
		searched[n] = true
		if n.op == ast.OpSin || n.op == ast.OpCos {
			quarter := g.number(new(big.Rat).SetFloat64(math.Pi/2), nil)
			marks = append(marks, g.apply(ast.OpFloor, n.source, g.apply(ast.OpDiv, n.source, n.args[0], quarter)))
		}
		for _, arg := range n.args {
			extremes(arg)
		}
	}
	for _, n := range g.order {
		if u := centre(n); u != nil && u.pace == timed {
			extremes(u)
			if u.op != ast.OpName {
				marks = append(marks, g.apply(ast.OpLt, n.source, u, g.integer(0)))
			}
		}
	}
	return marks
}

// centre returns the operand about whose zero n is a bell or a ramp, if any.
func centre(n *node) *node {
	switch n.op {
	case ast.OpExp, ast.OpTanh, ast.OpSech, ast.OpCosh, ast.OpAtan, ast.OpPow:
		return n.args[0]
	case ast.OpMul:
		if n.args[0] == n.args[1] {
			return n.args[0]
		}
	}
	return nil
}
