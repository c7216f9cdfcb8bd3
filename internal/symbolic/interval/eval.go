package interval

import (
	"fmt"
	"math/big"

	"epic/ast"
	"epic/internal/symbolic/budget"
)

// guardBits absorb the rounding of a few operations.
const guardBits = 16

// Eval encloses e, working to the given number of bits. It first asks leaf, which may be
// nil, about each node, and looks no further into one that leaf answers. A result without
// an error means that e is defined wherever the leaves lie within their intervals.
// A name or a word that leaf does not answer gives errUndecided. A condition counts as 1 or 0.
func Eval(m *budget.Meter, e *ast.Expr, leaf func(*ast.Expr) (Interval, bool), bits int) (Interval, error) {
	v := evaluator{arith{m, max(bits, 16) + guardBits}, leaf, map[*ast.Expr]outcome{}}
	x, err := v.eval(e)
	return x.Interval, err
}

// Holds is Eval for a condition. The left side of "and" and "or" guards the right, so
// "x > 0 and ln(x) > 1" is false, and not undefined, where x is negative.
func Holds(m *budget.Meter, cond *ast.Expr, leaf func(*ast.Expr) (Interval, bool), bits int) (bool, error) {
	truth, err := Eval(m, cond, leaf, bits)
	if err != nil {
		return false, err
	}
	sign, known := truth.Sign()
	if !known {
		return false, errUndecided
	}
	return sign != 0, nil
}

// A value encloses a node.
type value struct {
	Interval
	halfTurns *big.Rat // the node over pi, where that is known to be rational
}

type outcome struct {
	value
	err error
}

type evaluator struct {
	arith
	leaf func(*ast.Expr) (Interval, bool)
	seen map[*ast.Expr]outcome
}

func (v *evaluator) eval(e *ast.Expr) (value, error) {
	out, ok := v.seen[e]
	if ok {
		return out.value, out.err
	}
	v.meter.Spend(300)
	if v.leaf != nil {
		out.Interval, ok = v.leaf(e)
	}
	if !ok {
		out.value, out.err = v.compute(e)
	}
	if out.err == nil && out.isZero() {
		out.halfTurns = out.Lo
	}
	v.seen[e] = out
	return out.value, out.err
}

func (v *evaluator) compute(e *ast.Expr) (x value, err error) {
	switch op := e.Op(); {
	case op == ast.OpNumber:
		x.Interval = Exact(e.Value())
	case op == ast.OpPi:
		x = value{v.pi(), big.NewRat(1, 1)}
	case op == ast.OpTrue, op == ast.OpFalse:
		x.Interval = truthOf(op == ast.OpTrue, op == ast.OpFalse)
	case op == ast.OpIf:
		x.Interval, err = v.choose(e.Arg(0), e.Arg(1), e.Arg(2))
	case op == ast.OpAnd, op == ast.OpOr:
		x.Interval, err = v.connect(op, e.Arg(0), e.Arg(1))
	case op.IsFunction(), op.IsComparison(), isOperator(op):
		return v.strict(e)
	default:
		err = fmt.Errorf("%w: a name or word has no value", errUndecided)
	}
	return x, err
}

func isOperator(op ast.Op) bool {
	switch op {
	case ast.OpNeg, ast.OpAdd, ast.OpSub, ast.OpMul, ast.OpDiv, ast.OpPow, ast.OpNot, ast.OpIff:
		return true
	}
	return false
}

// strict evaluates a node that needs all its operands.
func (v *evaluator) strict(e *ast.Expr) (x value, err error) {
	args := make([]value, len(e.Args()))
	for i, arg := range e.Args() {
		if args[i], err = v.eval(arg); err != nil {
			return value{}, err
		}
	}
	for _, arg := range args { // comparisons and floors are not charged one by one
		v.meter.Spend(4 * budget.Product(arg.size(), args[0].size()))
	}
	switch op := e.Op(); {
	case op.IsComparison():
		x.Interval = compare(op, args[0].Interval, args[1].Interval)
		if !x.IsExact() && ast.Equal(e.Arg(0), e.Arg(1)) {
			x.Interval = compare(op, whole(0), whole(0))
		}
	case op == ast.OpMin, op == ast.OpMax:
		x.Interval = extreme(op, args)
	case op == ast.OpNeg:
		x = value{args[0].neg(), v.halfTurns(ast.OpMul, args[0], value{Interval: whole(-1)})}
	case len(args) == 1:
		x.Interval, err = v.unary(op, args[0])
	default:
		if x.Interval, err = v.binary(op, args[0].Interval, args[1].Interval); err == nil {
			x.halfTurns = v.halfTurns(op, args[0], args[1])
		}
	}
	return x, err
}

func extreme(op ast.Op, args []value) Interval {
	pick, x := minimum, args[0].Interval
	if op == ast.OpMax {
		pick = maximum
	}
	for _, arg := range args[1:] {
		x = pick(x, arg.Interval)
	}
	return x
}

func (a arith) binary(op ast.Op, x, y Interval) (Interval, error) {
	switch op {
	case ast.OpAdd:
		return a.add(x, y), nil
	case ast.OpSub:
		return a.sub(x, y), nil
	case ast.OpMul:
		return a.mul(x, y), nil
	case ast.OpDiv:
		return a.div(x, y)
	case ast.OpPow:
		return a.pow(x, y)
	case ast.OpMod:
		return a.mod(x, y)
	case ast.OpIff:
		return compare(ast.OpEq, x, y), nil
	}
	return Interval{}, fmt.Errorf("%w: there are none for %v", errUndecided, op)
}

// halfTurns returns the result of an operation over pi, or nil.
func (a arith) halfTurns(op ast.Op, x, y value) *big.Rat {
	switch {
	case op == ast.OpMul && y.halfTurns != nil && x.IsExact():
		return a.product(x.Lo, y.halfTurns)
	case x.halfTurns == nil:
		return nil
	case op == ast.OpMul && y.IsExact():
		return a.product(x.halfTurns, y.Lo)
	case op == ast.OpDiv && y.IsExact():
		return a.product(x.halfTurns, new(big.Rat).Inv(y.Lo))
	case op == ast.OpAdd && y.halfTurns != nil:
		return a.sum(x.halfTurns, y.halfTurns)
	case op == ast.OpSub && y.halfTurns != nil:
		return a.sum(x.halfTurns, new(big.Rat).Neg(y.halfTurns))
	}
	return nil
}

func (a arith) unary(op ast.Op, arg value) (Interval, error) {
	switch x := arg.Interval; op {
	case ast.OpNot:
		return a.sub(whole(1), x), nil
	case ast.OpAbs:
		return x.abs(), nil
	case ast.OpFloor:
		return x.floor(), nil
	case ast.OpCeil:
		return x.ceil(), nil
	case ast.OpSqrt:
		return monotoneWithin(x, a.sqrt, new(big.Rat), nil)
	case ast.OpExp:
		return a.exp(x)
	case ast.OpLn:
		return logarithm(x, a.ln)
	case ast.OpLog10:
		return logarithm(x, a.log10)
	case ast.OpSin:
		return a.sinOfAngle(arg, 0), nil
	case ast.OpCos:
		return a.sinOfAngle(arg, 1), nil
	case ast.OpTan:
		return a.tanOfAngle(arg)
	case ast.OpAsin:
		return monotoneWithin(x, a.asin, big.NewRat(-1, 1), big.NewRat(1, 1))
	case ast.OpAcos:
		return monotoneWithin(x, a.acos, big.NewRat(-1, 1), big.NewRat(1, 1))
	case ast.OpAtan:
		return monotone(x, a.atan), nil
	case ast.OpSinh:
		return growing(x, a.sinh)
	case ast.OpCosh:
		return growing(x.abs(), a.cosh)
	case ast.OpTanh:
		return monotone(x, a.tanh), nil
	case ast.OpSech:
		return monotone(x.abs(), a.sech), nil
	}
	return Interval{}, fmt.Errorf("%w: there are none for %v", errUndecided, op)
}
