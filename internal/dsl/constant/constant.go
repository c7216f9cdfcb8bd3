package constant

import (
	"errors"
	"math"
	"math/big"

	"epic/ast"
	"epic/internal/operator"
)

// The reasons why an expression has no value.
var (
	ErrUnknown      = errors.New("is not known")
	errDivideByZero = errors.New("divides by zero")
	errNotReal      = errors.New("is not a real number")
)

const (
	// maxBits bounds the length of a fraction that is kept exact.
	maxBits = 1 << 14
	// maxExponentBits bounds the exponent of an exact power, so that the estimate of its length cannot overflow.
	maxExponentBits = 20
	// maxWork bounds the work of one evaluator on long fractions, in squared words, which is what reducing a
	// fraction costs. Each word also counts as wordOverhead, for the passes over it.
	maxWork, wordOverhead = 1 << 26, 100
	// Two rounded values can be ordered if they differ by more than this share, which leaves room for millions of
	// roundings.
	clearDifference = 1e-9
)

// A Value is a number, or 1 or 0 for a condition that is true or false.
type Value struct {
	Exact  *big.Rat // nil if the value is only known roughly
	approx float64
}

// Float returns the nearest float64.
func (v Value) Float() float64 {
	if v.Exact == nil {
		return v.approx
	}
	f, _ := v.Exact.Float64()
	return f
}

// Sign returns -1, 0 or 1.
func (v Value) Sign() int {
	if v.Exact != nil {
		return v.Exact.Sign()
	}
	return big.NewFloat(v.approx).Sign()
}

// Int returns v if it is a whole number of at most 15 digits.
func (v Value) Int() (n int64, ok bool) {
	const limit = 1e15
	if v.Exact == nil {
		return int64(v.approx), v.approx == math.Trunc(v.approx) && math.Abs(v.approx) < limit
	}
	n = v.Exact.Num().Int64()
	return n, v.Exact.IsInt() && v.Exact.Num().IsInt64() && -limit < n && n < limit
}

// Bits returns the length of a fraction's numerator or denominator, whichever is longer.
func Bits(x *big.Rat) int {
	if x.IsInt() {
		return x.Num().BitLen()
	}
	return max(x.Num().BitLen(), x.Denom().BitLen())
}

// An Evaluator works out values. After a fixed amount of work on long fractions
// it goes over to floating point, so that no input can keep it busy.
type Evaluator struct {
	// Lookup gives the value of an OpName or OpInitial. If it is nil, they have none.
	Lookup func(*ast.Expr) (Value, error)
	work   int
}

// Eval returns the value of e, or one of this package's errors.
func (ev *Evaluator) Eval(e *ast.Expr) (Value, error) {
	switch op := e.Op(); {
	case op == ast.OpNumber:
		return Value{Exact: e.Value()}, nil
	case op == ast.OpPi:
		return Value{approx: math.Pi}, nil
	case (op == ast.OpName || op == ast.OpInitial) && ev.Lookup != nil:
		return ev.Lookup(e)
	case op == ast.OpTrue || op == ast.OpFalse:
		return truth(op == ast.OpTrue), nil
	case op == ast.OpIf || op == ast.OpAnd || op == ast.OpOr:
		return ev.choose(e)
	case operator.Of(op).Operands == 0:
		return Value{}, ErrUnknown
	}
	args := make([]Value, len(e.Args()))
	for i, arg := range e.Args() {
		var err error
		if args[i], err = ev.Eval(arg); err != nil {
			return Value{}, err
		}
	}
	return ev.apply(e.Op(), args)
}

// choose evaluates only the operand that the first one selects.
func (ev *Evaluator) choose(e *ast.Expr) (Value, error) {
	first, err := ev.Eval(e.Arg(0))
	if err != nil {
		return first, err
	}
	switch holds, isOr := first.Sign() != 0, e.Op() == ast.OpOr; {
	case holds && !isOr, !holds && isOr:
		return ev.Eval(e.Arg(1))
	case e.Op() == ast.OpIf:
		return ev.Eval(e.Arg(2))
	}
	return first, nil
}

func (ev *Evaluator) apply(op ast.Op, args []Value) (Value, error) {
	a, b := args[0], args[len(args)-1]
	switch {
	case op == ast.OpNot:
		return truth(a.Sign() == 0), nil
	case op.IsComparison():
		return compare(op, a, b)
	case op == ast.OpMin || op == ast.OpMax:
		return extreme(op, args), nil
	}
	if err := checkPole(op, a, b); err != nil {
		return Value{}, err
	}
	if a.Exact != nil && b.Exact != nil {
		if x := ev.exact(op, a.Exact, b.Exact); x != nil {
			return Value{Exact: x}, nil
		}
	}
	x, y := a.Float(), b.Float()
	f := rounded(op, x, y)
	switch {
	case !math.IsNaN(f):
		return Value{approx: f}, nil
	case x == 0 || math.IsInf(x, 0) || math.IsInf(y, 0):
		return Value{}, ErrUnknown // underflow or overflow is to blame, not the expression
	}
	return Value{}, errNotReal
}

// extreme returns the least or the greatest of the values, which stays exact if it is.
func extreme(op ast.Op, args []Value) Value {
	best := args[0]
	for _, arg := range args[1:] {
		if c, _ := order(arg, best); (c < 0) == (op == ast.OpMin) {
			best = arg
		}
	}
	return best
}

// checkPole reports operands that are exactly at a pole. A rounded 0 may stand for a tiny number.
func checkPole(op ast.Op, a, b Value) error {
	switch pole := operator.Of(op).Pole; {
	case pole == operator.ZeroDivisor && isZero(b):
		return errDivideByZero
	case pole == operator.ZeroBase && isZero(a) && b.Sign() < 0:
		return errDivideByZero
	case pole == operator.ZeroOperand && isZero(a):
		return errNotReal
	}
	return nil
}

func isZero(v Value) bool { return v.Exact != nil && v.Exact.Sign() == 0 }

// order compares a with b, and says whether rounding can be ruled out as the cause.
func order(a, b Value) (c int, sure bool) {
	if a.Exact != nil && b.Exact != nil {
		return a.Exact.Cmp(b.Exact), true
	}
	x, y := a.Float(), b.Float()
	return big.NewFloat(x).Cmp(big.NewFloat(y)), math.Abs(x-y) > clearDifference*min(math.Abs(x), math.Abs(y))
}

func compare(op ast.Op, a, b Value) (Value, error) {
	c, sure := order(a, b)
	if !sure {
		return Value{}, ErrUnknown
	}
	return truth(operator.Binary(op)(float64(c), 0) == 1), nil
}

// exact returns nil if the result is no fraction, or would take too much work.
func (ev *Evaluator) exact(op ast.Op, a, b *big.Rat) *big.Rat {
	bits := Bits(a) + Bits(b)
	if op == ast.OpPow {
		if !b.IsInt() || Bits(b) > maxExponentBits {
			return nil
		}
		bits = Bits(a) * int(new(big.Int).Abs(b.Num()).Int64())
	}
	words := bits / 64
	isLong := words > 1 // short fractions are always exact, and cost nothing
	if bits > maxBits || isLong && ev.work > maxWork {
		return nil
	}
	if isLong {
		ev.work += words * (words + wordOverhead)
	}
	return operator.Exact(op, a, b)
}

func rounded(op ast.Op, a, b float64) float64 {
	if f := operator.Unary(op); f != nil {
		return f(a)
	}
	return operator.Binary(op)(a, b)
}

func truth(holds bool) Value { return Value{Exact: operator.ExactTruth(holds)} }
