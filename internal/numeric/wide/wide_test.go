package wide_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"epic/ast"
	"epic/internal/numeric/wide"
	"epic/internal/operator"
)

// TestArithmeticRoundsAsFloats moves both operands far below 1e-308, and the result back.
func TestArithmeticRoundsAsFloats(t *testing.T) {
	const depth = -5000
	operand := rapid.Float64Range(-1e100, 1e100).Filter(func(x float64) bool { return math.Abs(x) > 1e-100 })
	rapid.Check(t, func(t *rapid.T) {
		a, b := operand.Draw(t, "a"), operand.Draw(t, "b")
		fraction, shift := math.Frexp(b)
		x, y := wide.Ldexp(a, depth), wide.Ldexp(fraction, depth+int64(shift))
		for op, exponent := range map[ast.Op]int64{
			ast.OpAdd: depth, ast.OpSub: depth, ast.OpMul: 2 * depth, ast.OpDiv: 0, ast.OpMin: depth, ast.OpMax: depth,
			ast.OpLt: 0, ast.OpLe: 0, ast.OpEq: 0,
		} {
			got := wide.Binary(op, x, y).Div(wide.Ldexp(1, exponent)).Float()
			if want := operator.Binary(op)(a, b); got != want {
				t.Fatalf("%v gives %v, want %v", op, got, want)
			}
		}
	})
}

func TestFunctions(t *testing.T) {
	tiny := wide.Exp(-2001)
	for name, c := range map[string]struct{ got, want float64 }{
		"ln":       {wide.Unary(ast.OpLn, tiny).Float(), -2001},
		"log10":    {wide.Unary(ast.OpLog10, wide.Ldexp(1, -10000)).Float(), -3010.299956639812},
		"sqrt":     {wide.Unary(ast.OpSqrt, tiny).Log(), -1000.5},
		"odd sqrt": {wide.Unary(ast.OpSqrt, wide.Ldexp(1, -3001)).Log(), -1500.5 * math.Ln2},
		"tanh":     {wide.Unary(ast.OpTanh, tiny).Log(), -2001},
		"cos":      {wide.Unary(ast.OpCos, tiny).Float(), 1},
		"ceil":     {wide.Unary(ast.OpCeil, tiny).Float(), 1},
		"power":    {wide.Binary(ast.OpPow, tiny, wide.From(0.9)).Log(), -1800.9},
		"cube":     {wide.Binary(ast.OpPow, tiny.Neg(), wide.From(3)).Neg().Log(), -6003},
		"mod":      {wide.Binary(ast.OpMod, tiny, wide.From(3)).Log(), -2001},
		"plus one": {tiny.Add(wide.From(1)).Float(), 1},
	} {
		if !(math.Abs(c.got/c.want-1) < 1e-14) {
			t.Errorf("%s: got %v, want %v", name, c.got, c.want)
		}
	}
}
