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
			ast.OpLt: 0, ast.OpLe: 0, ast.OpEq: 0, ast.OpGt: 0, ast.OpGe: 0, ast.OpNe: 0,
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

// Near 0 every function is a constant, a power or a logarithm. So its value at 2^-4000 follows from those at
// 2^-200 and 2^-400, which a float64 holds. A function of the table that lacks its rule here fails this.
func TestEveryFunctionOfTheTableTakesTinyOperands(t *testing.T) {
	for _, op := range operator.All() {
		f := operator.Unary(op)
		if f == nil {
			continue
		}
		first, second := math.Abs(f(0x1p-200)), math.Abs(f(0x1p-400))
		value := wide.Unary(op, wide.Ldexp(1, -4000)).Abs()
		got := value.Float()
		if second != 0 && second < first { // a power, whose logarithm is linear in the exponent
			first, second, got = math.Log(first), math.Log(second), value.Log()
		}
		if want := first + 19*(second-first); !(math.Abs(got-want) <= 1e-9*math.Abs(want)) {
			t.Errorf("%v gives %v, want %v", op, got, want)
		}
	}
}

// With 1 for the other operand, a tiny number must act as 2^-400 does, or else stay tiny with it.
func TestEveryBinaryOperatorOfTheTableTakesTinyOperands(t *testing.T) {
	for _, op := range operator.All() {
		f := operator.Binary(op)
		if f == nil || op == ast.OpAnd || op == ast.OpOr { // their operands are 0 or 1
			continue
		}
		got, want := wide.Binary(op, wide.Ldexp(1, -4000), wide.From(1)), f(0x1p-400, 1)
		if want == 0x1p-400 {
			got = got.Mul(wide.Ldexp(1, 3600))
		}
		if !(math.Abs(got.Float()-want) <= 1e-12*math.Abs(want)) {
			t.Errorf("%v gives %v, want %v", op, got.Float(), want)
		}
	}
}
