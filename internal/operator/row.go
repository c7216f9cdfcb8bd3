package operator

import (
	"math/big"

	"epic/ast"
)

// A Row of the table says what one operator does. The zero value of each fact describes the usual case: a
// function that is real, finite and smooth everywhere.
type Row struct {
	// Operands is the number of operands. If Variadic is set, there may be more.
	Operands int
	Variadic bool

	// Unary or Binary is the value in floating point, which is NaN where the result is not real.
	// Only "if" has neither.
	Unary  func(x float64) float64
	Binary func(a, b float64) float64
	// Exact is the value on fractions. It is nil if that is seldom a fraction. See the function [Exact].
	Exact func(a, b *big.Rat) *big.Rat

	// Derivative applies the chain rule. It is nil for a condition and for "if".
	Derivative func(Call) *ast.Expr

	Domain     Domain
	Pole       Pole
	Continuity Continuity
	// Breaks returns expressions in the operands, one of which is zero wherever the operator has a kink or
	// a jump. It is nil for a smooth operator.
	Breaks func(e *ast.Expr) []*ast.Expr
	// Branches writes an operator with a kink as if(condition, then, otherwise). It takes exactly Operands
	// operands. It is nil for any other operator.
	Branches func(args []*ast.Expr) (condition, then, otherwise *ast.Expr)

	// The remaining facts are stated only for functions f(x) of one operand.

	// AtZero is f(0). It is nil if that is undefined or no fraction.
	AtZero *big.Rat
	// Range contains every value of f. It need not be the smallest such interval.
	Range ast.Range
	Shape Shape
	// Period is the period of a function of an angle, and otherwise 0.
	Period float64
	// Crest is an angle at which a [Wave] is 1.
	Crest float64
	// KeepsSign says that f(x) has the sign of x.
	KeepsSign bool
	// LikeIdentity says that f(x) = x + O(x^3), so that f of a tiny number is that number.
	LikeIdentity bool
	// MakesPulses says that modellers use f to build a bell or a ramp about x = 0, as in exp(-(t - 50)^2) or
	// tanh(t - 50). An integrator must take care not to step over one.
	MakesPulses bool
}

// A Call is an operator applied to operands, together with the derivatives of those.
type Call struct {
	F     *ast.Expr // the whole: f(u) or f(u, v)
	U, DU *ast.Expr
	V, DV *ast.Expr // nil if there is one operand
}

// A Domain says for which first operands x an operator is real. A pole on its edge counts as inside.
type Domain uint8

// The domains.
const (
	Everywhere   Domain = iota
	NonNegative         // x >= 0
	UnitInterval        // -1 <= x <= 1
	PowerBase           // x >= 0, or any x if the exponent is whole
)

// A Pole says where an operator is infinite, or divides by zero.
type Pole uint8

// The kinds of pole.
const (
	NoPole      Pole = iota
	ZeroOperand      // where the only operand is 0
	ZeroDivisor      // where the second operand is 0
	ZeroCosine       // where the cosine of the operand is 0
	ZeroBase         // where the base is 0 and the exponent negative
)

// A Continuity says how an operator fails to be smooth, apart from its poles and the edge of its domain.
// "if", "and", "or" and "not" count as smooth, because it is the comparisons within them that jump.
type Continuity uint8

// The kinds of continuity.
const (
	Smooth   Continuity = iota
	Kinked              // continuous, with jumps in the derivative
	Stepped             // constant between its jumps
	Sawtooth            // sloping between its jumps
)

// A Shape says where a function rises and falls, which is what bounding it on an interval requires.
type Shape uint8

// The shapes.
const (
	Monotone Shape = iota // it only rises or only falls, from one pole to the next
	Even                  // it is a monotone function of |x|
	Wave                  // it is cos(x - Crest)
)

// Of returns the row of op, which the caller must not change. A node that is no operator, such as a name, a
// delayed value or a list, has the zero row.
func Of(op ast.Op) *Row {
	if int(op) >= len(table) {
		return &noRow
	}
	return &table[op]
}

var noRow Row

// All returns the operators that have a row.
func All() []ast.Op {
	var ops []ast.Op
	for op := range ast.Op(len(table)) {
		if table[op].Operands > 0 {
			ops = append(ops, op)
		}
	}
	return ops
}

// Unary returns the value of an operator with one operand, or nil if op is none.
func Unary(op ast.Op) func(float64) float64 { return Of(op).Unary }

// Binary returns the value of an operator with two operands, or nil if op is none.
func Binary(op ast.Op) func(a, b float64) float64 { return Of(op).Binary }

// Jumps reports whether the value of op can jump: a comparison, floor, ceil or mod.
func Jumps(op ast.Op) bool {
	continuity := Of(op).Continuity
	return continuity == Stepped || continuity == Sawtooth
}

// HasBranches reports whether op selects one of several formulas: if, abs, min or max.
func HasBranches(op ast.Op) bool { return Of(op).Branches != nil }

// TakesAngle reports whether the operand of op is an angle.
func TakesAngle(op ast.Op) bool { return Of(op).Period != 0 }
