package wide

import (
	"math"

	"epic/ast"
	"epic/internal/operator"
)

// Operands that fit a float64 go to the table of operators. For one that does not, a function needs a rule here
// only if it tells tiny numbers apart and is not like the identity at 0, as a logarithm or a root.

// Unary applies an operator with one operand.
func Unary(op ast.Op, x Number) Number {
	switch {
	case op == ast.OpExp:
		return Exp(x.Float())
	case x.Fits():
		return From(operator.Unary(op)(x.Float()))
	}
	switch op {
	case ast.OpNeg:
		return x.Neg()
	case ast.OpAbs:
		return x.Abs()
	case ast.OpLn:
		return From(x.Log())
	case ast.OpLog10:
		return From(x.Log() / math.Ln10)
	case ast.OpSqrt: // an odd exponent lends the fraction a factor of 2
		odd := x.exponent & 1
		return Ldexp(math.Sqrt(x.fraction*float64(1+odd)), (x.exponent-odd)/2)
	}
	if operator.Of(op).LikeIdentity && x.isTiny() {
		return x
	}
	return From(operator.Unary(op)(x.SignedFloat()))
}

// Binary applies an operator with two operands.
func Binary(op ast.Op, x, y Number) Number {
	switch op {
	case ast.OpAdd:
		return x.Add(y)
	case ast.OpSub:
		return x.Sub(y)
	case ast.OpMul:
		return x.Mul(y)
	case ast.OpDiv:
		return x.Div(y)
	case ast.OpPow:
		return pow(x, y.Float())
	}
	plain := operator.Binary(op)
	if x.Fits() && y.Fits() {
		return From(plain(x.Float(), y.Float()))
	}
	difference := x.Sub(y).fraction
	switch {
	case op == ast.OpMod:
		return x.Sub(y.Mul(Unary(ast.OpFloor, x.Div(y))))
	case op.IsComparison() || math.IsNaN(difference):
		return From(plain(difference, 0))
	case (op == ast.OpMin) == (difference < 0): // only min and max are left
		return x
	}
	return y
}

// pow returns x^p, as ±e^(p ln|x|) where a float64 cannot hold it.
func pow(x Number, p float64) Number {
	plain := math.Pow(x.SignedFloat(), p)
	isSpecial := x.IsZero() || math.IsNaN(plain) || p == 0
	if isSpecial || x.Fits() && isNormal(plain) {
		return From(plain)
	}
	size := Exp(p * x.Abs().Log())
	if math.Signbit(plain) {
		return size.Neg()
	}
	return size
}

func (x Number) isTiny() bool { return math.Abs(x.Float()) < smallestNormal }

// SignedFloat is like Float, but keeps a tiny number apart from 0, for a caller that needs its sign.
func (x Number) SignedFloat() float64 {
	if !x.IsZero() && !x.Fits() && x.isTiny() {
		return math.Copysign(smallestNormal, x.fraction)
	}
	return x.Float()
}
