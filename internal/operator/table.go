package operator

import (
	"math"
	"math/big"

	"epic/ast"
)

// Numbers that the rows share. Nobody may change them.
var (
	ratZero, ratOne, ratMinusOne = new(big.Rat), big.NewRat(1, 1), big.NewRat(-1, 1)
	zero, one, two               = ast.Int(0), ast.Int(1), ast.Int(2)
)

var table = [...]Row{
	// Arithmetic.
	ast.OpNeg: {
		Operands: 1, Unary: func(x float64) float64 { return -x }, Exact: exactNeg,
		Derivative: func(c Call) *ast.Expr { return ast.Neg(c.DU) },
		AtZero:     ratZero,
	},
	ast.OpAdd: {
		Operands: 2, Binary: func(a, b float64) float64 { return a + b }, Exact: exactAdd,
		Derivative: func(c Call) *ast.Expr { return ast.Add(c.DU, c.DV) },
	},
	ast.OpSub: {
		Operands: 2, Binary: func(a, b float64) float64 { return a - b }, Exact: exactSub,
		Derivative: func(c Call) *ast.Expr { return ast.Sub(c.DU, c.DV) },
	},
	ast.OpMul: {
		Operands: 2, Binary: func(a, b float64) float64 { return a * b }, Exact: exactMul,
		Derivative: func(c Call) *ast.Expr { return ast.Add(ast.Mul(c.DU, c.V), ast.Mul(c.U, c.DV)) },
	},
	ast.OpDiv: {
		Operands: 2, Binary: func(a, b float64) float64 { return a / b }, Exact: exactDiv,
		Derivative: func(c Call) *ast.Expr {
			return ast.Sub(ast.Div(c.DU, c.V), ast.Div(ast.Mul(c.U, c.DV), square(c.V)))
		},
		Pole: ZeroDivisor,
	},
	ast.OpPow: {
		Operands: 2, Binary: math.Pow, Exact: exactPow,
		Derivative: func(c Call) *ast.Expr {
			byBase := ast.Mul(ast.Mul(c.V, ast.Pow(c.U, ast.Sub(c.V, one))), c.DU)
			byExponent := ast.Mul(ast.Mul(c.F, ast.New(ast.OpLn, c.U)), c.DV)
			return ast.Add(byBase, byExponent)
		},
		Domain: PowerBase, Pole: ZeroBase,
	},

	// The exponential, logarithms and the square root.
	ast.OpExp: {
		Operands: 1, Unary: math.Exp,
		Derivative: func(c Call) *ast.Expr { return ast.Mul(c.DU, c.F) },
		AtZero:     ratOne, Range: ast.Range{Lo: ratZero, LoOpen: true}, MakesPulses: true,
	},
	ast.OpLn: {
		Operands: 1, Unary: math.Log,
		Derivative: func(c Call) *ast.Expr { return ast.Div(c.DU, c.U) },
		Domain:     NonNegative, Pole: ZeroOperand,
	},
	ast.OpLog10: {
		Operands: 1, Unary: log10,
		Derivative: func(c Call) *ast.Expr { return ast.Div(c.DU, ast.Mul(c.U, ast.New(ast.OpLn, ast.Int(10)))) },
		Domain:     NonNegative, Pole: ZeroOperand,
	},
	ast.OpSqrt: {
		Operands: 1, Unary: math.Sqrt,
		Derivative: func(c Call) *ast.Expr { return ast.Div(c.DU, ast.Mul(two, c.F)) },
		Domain:     NonNegative, AtZero: ratZero, Range: ast.Range{Lo: ratZero}, KeepsSign: true,
	},

	// Functions with kinks. At a kink the derivative is that of the branch which is taken there.
	ast.OpAbs: {
		Operands: 1, Unary: math.Abs, Exact: exactAbs,
		Derivative: func(c Call) *ast.Expr { return If(ast.New(ast.OpGe, c.U, zero), c.DU, ast.Neg(c.DU)) },
		Continuity: Kinked, Breaks: (*ast.Expr).Args, Branches: absBranches,
		AtZero: ratZero, Range: ast.Range{Lo: ratZero}, Shape: Even,
	},
	ast.OpMin: {
		Operands: 2, Variadic: true, Binary: math.Min, Exact: exactMin,
		Derivative: func(c Call) *ast.Expr { return If(ast.New(ast.OpLe, c.U, c.V), c.DU, c.DV) },
		Continuity: Kinked, Breaks: ties, Branches: firstIf(ast.OpLe),
	},
	ast.OpMax: {
		Operands: 2, Variadic: true, Binary: math.Max, Exact: exactMax,
		Derivative: func(c Call) *ast.Expr { return If(ast.New(ast.OpGe, c.U, c.V), c.DU, c.DV) },
		Continuity: Kinked, Breaks: ties, Branches: firstIf(ast.OpGe),
	},
	ast.OpIf: {Operands: 3, Branches: ifBranches},

	// Functions with jumps. The derivative ignores the jumps.
	ast.OpFloor: {
		Operands: 1, Unary: math.Floor, Exact: exactFloor,
		Derivative: func(Call) *ast.Expr { return zero },
		Continuity: Stepped, Breaks: wholeOperand, AtZero: ratZero,
	},
	ast.OpCeil: {
		Operands: 1, Unary: math.Ceil, Exact: exactCeil,
		Derivative: func(Call) *ast.Expr { return zero },
		Continuity: Stepped, Breaks: wholeOperand, AtZero: ratZero,
	},
	ast.OpMod: {
		Operands: 2, Binary: mod, Exact: exactMod,
		Derivative: func(c Call) *ast.Expr {
			return ast.Sub(c.DU, ast.Mul(c.DV, ast.New(ast.OpFloor, ast.Div(c.U, c.V))))
		},
		Pole: ZeroDivisor, Continuity: Sawtooth, Breaks: wholeQuotient,
	},

	// Circular functions and their inverses.
	ast.OpSin: {
		Operands: 1, Unary: math.Sin,
		Derivative: func(c Call) *ast.Expr { return ast.Mul(c.DU, ast.New(ast.OpCos, c.U)) },
		AtZero:     ratZero, Range: ast.Range{Lo: ratMinusOne, Hi: ratOne}, LikeIdentity: true,
		Shape: Wave, Period: 2 * math.Pi, Crest: math.Pi / 2,
	},
	ast.OpCos: {
		Operands: 1, Unary: math.Cos,
		Derivative: func(c Call) *ast.Expr { return ast.Neg(ast.Mul(c.DU, ast.New(ast.OpSin, c.U))) },
		AtZero:     ratOne, Range: ast.Range{Lo: ratMinusOne, Hi: ratOne},
		Shape: Wave, Period: 2 * math.Pi,
	},
	ast.OpTan: {
		Operands: 1, Unary: math.Tan,
		Derivative: func(c Call) *ast.Expr { return ast.Div(c.DU, square(ast.New(ast.OpCos, c.U))) },
		Pole:       ZeroCosine, AtZero: ratZero, Period: math.Pi, LikeIdentity: true,
	},
	ast.OpAsin: {
		Operands: 1, Unary: math.Asin,
		Derivative: arcsineDerivative,
		Domain:     UnitInterval, AtZero: ratZero, KeepsSign: true, LikeIdentity: true,
	},
	ast.OpAcos: {
		Operands: 1, Unary: math.Acos,
		Derivative: func(c Call) *ast.Expr { return ast.Neg(arcsineDerivative(c)) },
		Domain:     UnitInterval,
	},
	ast.OpAtan: {
		Operands: 1, Unary: math.Atan,
		Derivative: func(c Call) *ast.Expr { return ast.Div(c.DU, ast.Add(one, square(c.U))) },
		AtZero:     ratZero, KeepsSign: true, LikeIdentity: true, MakesPulses: true,
	},

	// Hyperbolic functions.
	ast.OpSinh: {
		Operands: 1, Unary: math.Sinh,
		Derivative: func(c Call) *ast.Expr { return ast.Mul(c.DU, ast.New(ast.OpCosh, c.U)) },
		AtZero:     ratZero, KeepsSign: true, LikeIdentity: true,
	},
	ast.OpCosh: {
		Operands: 1, Unary: math.Cosh,
		Derivative: func(c Call) *ast.Expr { return ast.Mul(c.DU, ast.New(ast.OpSinh, c.U)) },
		AtZero:     ratOne, Range: ast.Range{Lo: ratOne}, Shape: Even, MakesPulses: true,
	},
	ast.OpTanh: {
		Operands: 1, Unary: math.Tanh,
		Derivative: func(c Call) *ast.Expr { return ast.Mul(c.DU, square(ast.New(ast.OpSech, c.U))) },
		AtZero:     ratZero, Range: ast.Range{Lo: ratMinusOne, Hi: ratOne, LoOpen: true, HiOpen: true},
		KeepsSign: true, LikeIdentity: true, MakesPulses: true,
	},
	ast.OpSech: {
		Operands: 1, Unary: func(x float64) float64 { return 1 / math.Cosh(x) },
		Derivative: func(c Call) *ast.Expr { return ast.Neg(ast.Mul(ast.Mul(c.DU, c.F), ast.New(ast.OpTanh, c.U))) },
		AtZero:     ratOne, Range: ast.Range{Lo: ratZero, Hi: ratOne, LoOpen: true}, Shape: Even, MakesPulses: true,
	},

	// Conditions.
	ast.OpEq:  comparison(func(a, b float64) float64 { return compared(a == b, a, b) }),
	ast.OpNe:  comparison(func(a, b float64) float64 { return compared(a != b, a, b) }),
	ast.OpLt:  comparison(func(a, b float64) float64 { return compared(a < b, a, b) }),
	ast.OpLe:  comparison(func(a, b float64) float64 { return compared(a <= b, a, b) }),
	ast.OpGt:  comparison(func(a, b float64) float64 { return compared(a > b, a, b) }),
	ast.OpGe:  comparison(func(a, b float64) float64 { return compared(a >= b, a, b) }),
	ast.OpAnd: {Operands: 2, Binary: and, Exact: exactAnd},
	ast.OpOr:  {Operands: 2, Binary: or, Exact: exactOr},
	ast.OpNot: {Operands: 1, Unary: func(x float64) float64 { return 1 - x }, Exact: exactNot, AtZero: ratOne},
}

// comparison returns the row of a comparison with the given value. Two fractions compare as the sign of their
// difference compares with 0.
func comparison(value func(a, b float64) float64) Row {
	return Row{
		Operands: 2, Binary: value,
		Exact:      func(a, b *big.Rat) *big.Rat { return ExactTruth(value(float64(a.Cmp(b)), 0) == 1) },
		Continuity: Stepped, Breaks: ties,
	}
}

func square(x *ast.Expr) *ast.Expr { return ast.Pow(x, two) }

func arcsineDerivative(c Call) *ast.Expr {
	return ast.Div(c.DU, ast.New(ast.OpSqrt, ast.Sub(one, square(c.U))))
}
