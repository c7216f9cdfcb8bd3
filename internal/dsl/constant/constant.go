// Package constant works out the value of an expression while a model is being
// read: exactly where that is cheap, and in floating point otherwise.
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
	maxBits = 1 << 14 // of a fraction that is kept exact
	maxWork = 1 << 26 // in squared words, which is what reducing a fraction costs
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
	case op < ast.OpNeg || op > ast.OpNot:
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
	switch {
	case err != nil:
		return first, err
	case (first.Sign() != 0) != (e.Op() == ast.OpOr):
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
		for _, arg := range args[1:] {
			if c, _ := order(arg, a); (c < 0) == (op == ast.OpMin) {
				a = arg
			}
		}
		return a, nil
	case (op == ast.OpDiv || op == ast.OpMod) && isZero(b), op == ast.OpPow && isZero(a) && b.Sign() < 0:
		return Value{}, errDivideByZero
	case (op == ast.OpLn || op == ast.OpLog10) && isZero(a):
		return Value{}, errNotReal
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

func isZero(v Value) bool { return v.Exact != nil && v.Exact.Sign() == 0 }

// order compares a with b, and says whether rounding can be ruled out as the cause.
func order(a, b Value) (c int, sure bool) {
	if a.Exact != nil && b.Exact != nil {
		return a.Exact.Cmp(b.Exact), true
	}
	x, y := a.Float(), b.Float()
	return big.NewFloat(x).Cmp(big.NewFloat(y)), math.Abs(x-y) > 1e-9*min(math.Abs(x), math.Abs(y))
}

func compare(op ast.Op, a, b Value) (Value, error) {
	c, sure := order(a, b)
	switch {
	case !sure:
		return Value{}, ErrUnknown
	case c < 0:
		return truth(op == ast.OpLt || op == ast.OpLe || op == ast.OpNe), nil
	case c > 0:
		return truth(op == ast.OpGt || op == ast.OpGe || op == ast.OpNe), nil
	}
	return truth(op == ast.OpEq || op == ast.OpLe || op == ast.OpGe), nil
}

// exact returns nil if the result is no fraction, or too dear.
func (ev *Evaluator) exact(op ast.Op, a, b *big.Rat) *big.Rat {
	bits := Bits(a) + Bits(b)
	if op == ast.OpPow {
		if !b.IsInt() || Bits(b) > 20 {
			return nil
		}
		bits = Bits(a) * int(new(big.Int).Abs(b.Num()).Int64())
	}
	if words := bits / 64; bits > maxBits || words > 1 && ev.work > maxWork {
		return nil
	} else if words > 1 {
		ev.work += words * (words + 100)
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
