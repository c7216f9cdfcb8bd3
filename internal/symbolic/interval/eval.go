package interval

import (
	"fmt"
	"math/big"

	"epic/ast"
	"epic/internal/operator"
	"epic/internal/symbolic/budget"
)

const (
	// leastBits is the lowest precision. Less would decide next to nothing, at much the same cost.
	leastBits = 16
	// guardBits absorb the rounding of a few operations.
	guardBits = 16
	// nodeCost is the work of visiting a node, apart from its arithmetic.
	nodeCost = 300
)

// Eval encloses e, working to the given number of bits. It first asks leaf, which may be
// nil, about each node, and looks no further into one that leaf answers. A result without
// an error means that e is defined wherever the leaves lie within their intervals.
// A name or a word that leaf does not answer gives errUndecided. A condition counts as 1 or 0.
func Eval(m *budget.Meter, e *ast.Expr, leaf func(*ast.Expr) (Interval, bool), bits int) (Interval, error) {
	v := evaluator{arith: arith{m, max(bits, leastBits) + guardBits}, leaf: leaf, seen: map[*ast.Expr]outcome{}}
	x, err := v.eval(e)
	return x.bounds, err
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

// A value encloses a node. It also tracks rational multiples of pi, so that sin(pi) comes out as exactly 0.
type value struct {
	bounds    Interval
	halfTurns *big.Rat // the node over pi, where that is known to be rational
}

type outcome struct {
	value value
	err   error
}

type evaluator struct {
	arith arith
	leaf  func(*ast.Expr) (Interval, bool)
	seen  map[*ast.Expr]outcome // since expressions share their parts
}

func (v *evaluator) eval(e *ast.Expr) (x value, err error) {
	if known, ok := v.seen[e]; ok {
		return known.value, known.err
	}
	v.arith.meter.Spend(nodeCost)
	isLeaf := false
	if v.leaf != nil {
		x.bounds, isLeaf = v.leaf(e)
	}
	if !isLeaf {
		x, err = v.compute(e)
	}
	if err == nil && x.bounds.isZero() {
		x.halfTurns = x.bounds.Lo
	}
	v.seen[e] = outcome{x, err}
	return x, err
}

func (v *evaluator) compute(e *ast.Expr) (x value, err error) {
	switch op := e.Op(); {
	case op == ast.OpNumber:
		x.bounds = Exact(e.Value())
	case op == ast.OpPi:
		x = value{v.arith.pi(), big.NewRat(1, 1)}
	case op == ast.OpTrue, op == ast.OpFalse:
		x.bounds = truthOf(op == ast.OpTrue, op == ast.OpFalse)
	case op == ast.OpIf:
		x.bounds, err = v.choose(e.Arg(0), e.Arg(1), e.Arg(2))
	case op == ast.OpAnd, op == ast.OpOr:
		x.bounds, err = v.connect(op, e.Arg(0), e.Arg(1))
	case operator.Of(op).Operands > 0, op == ast.OpIff:
		return v.strict(e)
	default:
		err = fmt.Errorf("%w: a name or word has no value", errUndecided)
	}
	return x, err
}

// strict evaluates a node that needs all its operands.
func (v *evaluator) strict(e *ast.Expr) (x value, err error) {
	a, args := v.arith, make([]value, len(e.Args()))
	for i, arg := range e.Args() {
		if args[i], err = v.eval(arg); err != nil {
			return value{}, err
		}
	}
	for _, arg := range args { // this pays for comparisons and floors, which are not charged one by one
		a.meter.Spend(4 * budget.Product(arg.bounds.size(), args[0].bounds.size()))
	}
	switch op := e.Op(); {
	case op.IsComparison():
		x.bounds = compare(op, args[0].bounds, args[1].bounds)
		if !x.bounds.IsExact() && ast.Equal(e.Arg(0), e.Arg(1)) { // no bounds can show that sqrt(2) = sqrt(2)
			x.bounds = compare(op, whole(0), whole(0))
		}
	case op == ast.OpMin, op == ast.OpMax:
		x.bounds = extreme(op, args)
	case op == ast.OpNeg:
		x = value{args[0].bounds.neg(), a.halfTurns(ast.OpMul, args[0], value{bounds: whole(-1)})}
	case len(args) == 1:
		x.bounds, err = a.unary(op, args[0])
	default:
		x.bounds, err = a.binary(op, args[0].bounds, args[1].bounds)
		if err == nil {
			x.halfTurns = a.halfTurns(op, args[0], args[1])
		}
	}
	return x, err
}

func extreme(op ast.Op, args []value) Interval {
	pick, x := minimum, args[0].bounds
	if op == ast.OpMax {
		pick = maximum
	}
	for _, arg := range args[1:] {
		x = pick(x, arg.bounds)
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

// halfTurns returns the result of an operation over pi, or nil if that is not known to be rational.
func (a arith) halfTurns(op ast.Op, x, y value) *big.Rat {
	switch {
	case op == ast.OpMul && y.halfTurns != nil && x.bounds.IsExact():
		return a.product(x.bounds.Lo, y.halfTurns)
	case x.halfTurns == nil:
		return nil
	case op == ast.OpMul && y.bounds.IsExact():
		return a.product(x.halfTurns, y.bounds.Lo)
	case op == ast.OpDiv && y.bounds.IsExact():
		return a.product(x.halfTurns, new(big.Rat).Inv(y.bounds.Lo))
	case op == ast.OpAdd && y.halfTurns != nil:
		return a.sum(x.halfTurns, y.halfTurns)
	case op == ast.OpSub && y.halfTurns != nil:
		return a.sum(x.halfTurns, new(big.Rat).Neg(y.halfTurns))
	}
	return nil
}

// unary encloses a function of one operand. The table of operators gives its domain, and says whether it is even.
func (a arith) unary(op ast.Op, arg value) (Interval, error) {
	x, row := arg.bounds, operator.Of(op)
	if err := withinDomain(x, row); err != nil {
		return Interval{}, err
	}
	if row.Shape == operator.Even {
		x = x.abs()
	}
	switch op {
	case ast.OpNot:
		return a.sub(whole(1), x), nil
	case ast.OpAbs:
		return x, nil
	case ast.OpFloor:
		return x.floor(), nil
	case ast.OpCeil:
		return x.ceil(), nil
	case ast.OpSqrt:
		return monotone(x, a.sqrt), nil
	case ast.OpExp:
		return a.exp(x)
	case ast.OpLn:
		return monotone(x, a.ln), nil
	case ast.OpLog10:
		return monotone(x, a.log10), nil
	case ast.OpSin:
		return a.sinOfAngle(arg, 0), nil
	case ast.OpCos:
		return a.sinOfAngle(arg, 1), nil
	case ast.OpTan:
		return a.tanOfAngle(arg)
	case ast.OpAsin:
		return monotone(x, a.asin), nil
	case ast.OpAcos:
		return monotone(x, a.acos), nil
	case ast.OpAtan:
		return monotone(x, a.atan), nil
	case ast.OpSinh:
		return growing(x, a.sinh)
	case ast.OpCosh:
		return growing(x, a.cosh)
	case ast.OpTanh:
		return monotone(x, a.tanh), nil
	case ast.OpSech:
		return monotone(x, a.sech), nil
	}
	return Interval{}, fmt.Errorf("%w: there are none for %v", errUndecided, op)
}
