// Package operator says what the operators of the language do to numbers, in floating point and
// exactly. Reading a model, sampling a formula and running compiled code all agree through it.
// A condition is 1 or 0.
package operator

import (
	"math"

	"epic/ast"
)

var unary = [...]func(float64) float64{
	ast.OpExp: math.Exp, ast.OpLn: math.Log, ast.OpLog10: log10, ast.OpSqrt: math.Sqrt,
	ast.OpAbs: math.Abs, ast.OpFloor: math.Floor, ast.OpCeil: math.Ceil,
	ast.OpSin: math.Sin, ast.OpCos: math.Cos, ast.OpTan: math.Tan,
	ast.OpAsin: math.Asin, ast.OpAcos: math.Acos, ast.OpAtan: math.Atan,
	ast.OpSinh: math.Sinh, ast.OpCosh: math.Cosh, ast.OpTanh: math.Tanh,
	ast.OpSech: func(x float64) float64 { return 1 / math.Cosh(x) },
	ast.OpNeg:  func(x float64) float64 { return -x },
	ast.OpNot:  func(x float64) float64 { return 1 - x },
}

var binary = [...]func(a, b float64) float64{
	ast.OpAdd: func(a, b float64) float64 { return a + b },
	ast.OpSub: func(a, b float64) float64 { return a - b },
	ast.OpMul: func(a, b float64) float64 { return a * b },
	ast.OpDiv: func(a, b float64) float64 { return a / b },
	ast.OpPow: math.Pow, ast.OpMin: math.Min, ast.OpMax: math.Max,
	ast.OpMod: func(a, b float64) float64 { return a - float64(b*math.Floor(a/b)) },
	ast.OpEq:  func(a, b float64) float64 { return compared(a == b, a, b) },
	ast.OpLt:  func(a, b float64) float64 { return compared(a < b, a, b) },
	ast.OpLe:  func(a, b float64) float64 { return compared(a <= b, a, b) },
	ast.OpAnd: and,
	ast.OpOr:  func(a, b float64) float64 { return 1 - and(1-a, 1-b) },
}

// Unary returns the function of an operator with one operand, or nil if op is none.
func Unary(op ast.Op) func(float64) float64 {
	if int(op) >= len(unary) {
		return nil
	}
	return unary[op]
}

// Binary returns the function of an operator with two operands, or nil if op is none.
// Of the comparisons it knows OpEq, OpLt and OpLe.
func Binary(op ast.Op) func(a, b float64) float64 {
	if int(op) >= len(binary) {
		return nil
	}
	return binary[op]
}

// log10 is exact at powers of ten, where math.Log10(1000) falls short of 3.
func log10(x float64) float64 {
	y := math.Log10(x)
	if whole := math.Round(y); math.Abs(y-whole) < 1e-12 && math.Pow10(int(whole)) == x {
		return whole
	}
	return y
}

// Truth returns 1 or 0.
func Truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// compared passes a NaN on, so that a condition cannot hide it.
func compared(holds bool, a, b float64) float64 {
	if math.IsNaN(a) || math.IsNaN(b) {
		return math.NaN()
	}
	return Truth(holds)
}

// and lets a false side guard an undefined one, as in N > 0 and I/N > 0.1.
func and(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	return a * b
}

// Finite reports whether x is neither NaN nor infinite.
func Finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// FirstNonFinite returns the index of the first NaN or infinity, or -1.
func FirstNonFinite(values []float64) int {
	for i, x := range values {
		if !Finite(x) {
			return i
		}
	}
	return -1
}

// Dot returns the inner product. It rounds each product, so that every processor gives the same bits.
func Dot(a, b []float64) (sum float64) {
	for i, x := range a {
		sum += float64(x * b[i])
	}
	return sum
}
