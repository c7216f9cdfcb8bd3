package code

import (
	"math"
	"math/big"

	"epic/ast"
	"epic/internal/operator"
)

// Lowering turns an expression into nodes of the graph. It writes out definitions, and leaves fewer operators for
// the back ends to know: a > b becomes b < a, a != b becomes not (a = b), and max(a, b, c) becomes two maxima.
//
// For an integrator (the mode "held") it also writes every jump and kink in terms of switches, which are
// comparisons, floors and ceils. So max(a, b) becomes if(a < b, b, a), and mod(a, b) becomes a - b*floor(a/b).
// With the switches held at their values, what remains is smooth.

const (
	// maxHeldKinks bounds the kinks in the state that become switches. Each flip costs a restart of the whole
	// system, and error control copes with the rest.
	maxHeldKinks = 200
	// A whole power whose exponent has at most this many bits is multiplied out. That is many times faster than
	// math.Pow, and loses only a few roundings.
	smallExponentBits = 3
)

// fail keeps the first error, and returns a node with which lowering can go on.
func (g *graph) fail(e *ast.Expr, problem string) *node {
	if g.err == nil {
		g.err = &Fault{Pos: e.Pos(), Problem: Quote(e) + " " + problem}
	}
	return g.integer(0)
}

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
	n := g.lowered[e] // expressions share their parts, so without this the work could be exponential
	if n == nil {
		n = g.lowerCompound(e)
		g.lowered[e] = n
	}
	return n
}

func (g *graph) lowerCompound(e *ast.Expr) *node {
	op := e.Op()
	operands := operator.Of(op).Operands
	switch {
	case op == ast.OpInitial || op == ast.OpDelay || op == ast.OpRate:
		return g.lowerOfCompartment(e)
	case op == ast.OpIf:
		return g.lowerIf(e)
	case operands == 0:
		return g.fail(e, "has no value that can be computed here")
	case operands == 1:
		return g.unary(op, e, g.lower(e.Arg(0)))
	}
	result := g.lower(e.Arg(0))
	for _, arg := range e.Args()[1:] {
		result = g.binary(op, e, result, g.lower(arg))
	}
	return result
}

func (g *graph) lowerIf(e *ast.Expr) *node {
	condition := g.lower(e.Arg(0))
	switch {
	case condition.exact == nil:
		return g.apply(ast.OpIf, e, condition, g.lower(e.Arg(1)), g.lower(e.Arg(2)))
	case condition.exact.Sign() != 0:
		return g.lower(e.Arg(1))
	}
	return g.lower(e.Arg(2))
}

// lowerOfCompartment lowers dX/dt, X(t - lag) or X(0).
func (g *graph) lowerOfCompartment(e *ast.Expr) *node {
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
		if lag.varies != constant {
			return g.fail(e, "has a delay that is not constant")
		}
		return g.apply(ast.OpDelay, e, g.input(g.layout.StateReg(i), e), lag)
	case g.mode != starting:
		return g.input(g.layout.InitialReg(i), e)
	}
	if r, isFree := g.layout.inputs[e.Name()+"(0)"]; isFree {
		return g.input(r, e)
	}
	if c.Initial == nil {
		return g.integer(0)
	}
	return g.lower(c.Initial)
}

// holdsKink reports whether a kink that varies so is to become a switch, and counts it.
func (g *graph) holdsKink(varies variability) bool {
	if varies == moving {
		g.movingKinks++
	}
	return g.mode == held && (varies == timed || varies == moving && g.movingKinks <= maxHeldKinks)
}

func (g *graph) unary(op ast.Op, e *ast.Expr, a *node) *node {
	if op == ast.OpAbs && g.holdsKink(a.varies) {
		isNegative := g.apply(ast.OpLt, e, a, g.integer(0))
		return g.apply(ast.OpIf, e, isNegative, g.apply(ast.OpNeg, e, a), a)
	}
	return g.apply(op, e, a)
}

func (g *graph) binary(op ast.Op, e *ast.Expr, a, b *node) *node {
	varies := max(a.varies, b.varies)
	holdsJump := g.mode == held && varies != constant
	switch {
	case op == ast.OpGt:
		return g.apply(ast.OpLt, e, b, a)
	case op == ast.OpGe:
		return g.apply(ast.OpLe, e, b, a)
	case op == ast.OpNe:
		return g.apply(ast.OpNot, e, g.binary(ast.OpEq, e, a, b))
	case op == ast.OpEq && holdsJump:
		below, above := g.apply(ast.OpLt, e, a, b), g.apply(ast.OpLt, e, b, a)
		g.equalities = append(g.equalities, equalitySwitches{below, above})
		return g.apply(ast.OpNot, e, g.apply(ast.OpOr, e, below, above))
	case op == ast.OpMod && holdsJump:
		turns := g.apply(ast.OpFloor, e, g.apply(ast.OpDiv, e, a, b))
		return g.apply(ast.OpSub, e, a, g.apply(ast.OpMul, e, b, turns))
	case op == ast.OpMin && g.holdsKink(varies):
		return g.apply(ast.OpIf, e, g.apply(ast.OpLt, e, b, a), b, a)
	case op == ast.OpMax && g.holdsKink(varies):
		return g.apply(ast.OpIf, e, g.apply(ast.OpLt, e, a, b), b, a)
	case op == ast.OpPow && varies != constant && isSmallExponent(b):
		return g.power(e, a, b.exact.Num().Int64())
	}
	return g.apply(op, e, a, b)
}

func isSmallExponent(n *node) bool {
	return n.exact != nil && n.exact.IsInt() && n.exact.Num().BitLen() <= smallExponentBits
}

// power multiplies out a^n by repeated squaring.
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
