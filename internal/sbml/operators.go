package sbml

import (
	"math/big"
	"slices"
	"strings"

	"epic/ast"
)

// mathNames are the elements of MathML that match an operation of the model language.
var mathNames = [...]string{
	ast.OpAdd: "plus", ast.OpMul: "times", ast.OpSub: "minus", ast.OpDiv: "divide", ast.OpPow: "power",
	ast.OpExp: "exp", ast.OpLn: "ln", ast.OpLog10: "log", ast.OpSqrt: "root", ast.OpAbs: "abs",
	ast.OpMin: "min", ast.OpMax: "max", ast.OpFloor: "floor", ast.OpCeil: "ceiling",
	ast.OpSin: "sin", ast.OpCos: "cos", ast.OpTan: "tan",
	ast.OpAsin: "arcsin", ast.OpAcos: "arccos", ast.OpAtan: "arctan",
	ast.OpSinh: "sinh", ast.OpCosh: "cosh", ast.OpTanh: "tanh", ast.OpSech: "sech",
	ast.OpEq: "eq", ast.OpNe: "neq", ast.OpLt: "lt", ast.OpLe: "leq", ast.OpGt: "gt", ast.OpGe: "geq",
	ast.OpAnd: "and", ast.OpOr: "or", ast.OpNot: "not",
}

// opNamed returns the operation that an element of MathML matches, if there is one.
func opNamed(name string) (ast.Op, bool) {
	for op, spelling := range mathNames {
		if spelling == name {
			return ast.Op(op), true
		}
	}
	return 0, false
}

// operate applies the MathML operator head. The qualifier is a root's degree or a logarithm's base.
func (r *reader) operate(head *element, args []*ast.Expr, qualifier *ast.Expr) *ast.Expr {
	op, direct := opNamed(head.name)
	logical := slices.Contains([]string{"and", "or", "not", "xor", "implies"}, head.name)
	for i, arg := range args {
		if logical {
			args[i] = asCondition(arg)
		} else {
			args[i] = asNumber(arg)
		}
	}
	var result *ast.Expr
	switch n := len(args); {
	case head.name == "factorial" && n == 1:
		return r.factorial(head, args[0])
	case qualifier != nil && n == 1:
		result = qualified(op, args[0], qualifier)
	case direct:
		result = operation(op, args)
	case head.name == "xor":
		result = exclusiveOr(args)
	case n == 1:
		result = derivedFunction(head.name, args[0])
	case n == 2:
		result = derivedOperator(head.name, args[0], args[1])
	}
	if result == nil {
		r.refuse(head, "the operator <%s> with %d operands", head.name, len(args))
		return placeholder()
	}
	return result
}

// operation applies op to any number of operands, as MathML allows. It returns nil if op does not take that many.
func operation(op ast.Op, args []*ast.Expr) *ast.Expr {
	n := len(args)
	switch op {
	case ast.OpAnd:
		return ast.And(args...)
	case ast.OpOr:
		return ast.Or(args...)
	case ast.OpAdd, ast.OpMul:
		return chain(op, args)
	case ast.OpSub, ast.OpDiv, ast.OpPow, ast.OpNe:
		if op == ast.OpSub && n == 1 {
			return ast.New(ast.OpNeg, args[0])
		}
		if n != 2 {
			return nil
		}
		if base := args[0]; op == ast.OpPow && base.Op() == ast.OpExp && base.Arg(0).IsInt(1) {
			return ast.New(ast.OpExp, args[1])
		}
		return ast.New(op, args...)
	case ast.OpEq, ast.OpLt, ast.OpLe, ast.OpGt, ast.OpGe: // each operand is compared with the next
		if n < 2 {
			return nil
		}
		links := make([]*ast.Expr, n-1)
		for i := range links {
			links[i] = ast.New(op, args[i], args[i+1])
		}
		return ast.And(links...)
	case ast.OpMin, ast.OpMax:
		if n == 1 {
			return args[0]
		}
		if n > 1 {
			return ast.New(op, args...)
		}
	}
	if n != 1 {
		return nil
	}
	return ast.New(op, args...)
}

// chain returns a sum or a product of any length.
func chain(op ast.Op, args []*ast.Expr) *ast.Expr {
	if len(args) == 0 && op == ast.OpAdd {
		return ast.Int(0)
	} else if len(args) == 0 {
		return ast.Int(1)
	}
	result := args[0]
	for _, arg := range args[1:] {
		if op == ast.OpAdd && arg.Op() == ast.OpNeg {
			result = ast.New(ast.OpSub, result, arg.Arg(0))
		} else {
			result = ast.New(op, result, arg)
		}
	}
	return result
}

// qualified returns the root of x of the given degree, or its logarithm to the given base.
func qualified(op ast.Op, x, qualifier *ast.Expr) *ast.Expr {
	switch {
	case op == ast.OpSqrt && qualifier.IsInt(2), op == ast.OpLog10 && qualifier.IsInt(10):
		return ast.New(op, x)
	case op == ast.OpSqrt:
		return ast.New(ast.OpPow, x, inverse(qualifier))
	}
	return ast.New(ast.OpDiv, ast.New(ast.OpLn, x), ast.New(ast.OpLn, qualifier))
}

func inverse(x *ast.Expr) *ast.Expr { return ast.New(ast.OpDiv, ast.Int(1), x) }

// exclusiveOr holds when an odd number of the conditions do.
func exclusiveOr(conditions []*ast.Expr) *ast.Expr {
	counts := make([]*ast.Expr, len(conditions))
	for i, c := range conditions {
		counts[i] = asNumber(c)
	}
	return ast.New(ast.OpEq, ast.New(ast.OpMod, chain(ast.OpAdd, counts), ast.Int(2)), ast.Int(1))
}

// derivedFunction writes out a function that the model language lacks, by the
// identities in Abramowitz and Stegun, chapter 4. It returns nil for an unknown one.
func derivedFunction(name string, x *ast.Expr) *ast.Expr {
	one, square := ast.Int(1), ast.Pow(x, ast.Int(2))
	switch name {
	case "arcsinh": // from |x|, or a negative x would lose its digits
		size := ast.New(ast.OpLn, ast.Add(ast.New(ast.OpAbs, x), ast.New(ast.OpSqrt, ast.Add(square, one))))
		return ast.New(ast.OpIf, ast.New(ast.OpLt, x, ast.Int(0)), ast.Neg(size), size)
	case "arccosh":
		return ast.New(ast.OpLn, ast.Add(x, ast.New(ast.OpSqrt, ast.Sub(square, one))))
	case "arctanh":
		return ast.Div(ast.New(ast.OpLn, ast.Div(ast.Add(one, x), ast.Sub(one, x))), ast.Int(2))
	}
	base, isInverse := strings.CutPrefix(name, "arc")
	reciprocal, isKnown := reciprocals[base]
	if !isKnown {
		return nil
	}
	if !isInverse {
		op, _ := opNamed(reciprocal)
		return inverse(ast.New(op, x))
	}
	if op, ok := opNamed("arc" + reciprocal); ok {
		return ast.New(op, inverse(x))
	}
	return derivedFunction("arc"+reciprocal, inverse(x))
}

// reciprocals pairs each function f with the g for which f(x) = 1/g(x), and so arcf(x) = arcg(1/x).
var reciprocals = map[string]string{
	"sec": "cos", "csc": "sin", "cot": "tan", "sech": "cosh", "csch": "sinh", "coth": "tanh",
}

// derivedOperator is derivedFunction for two operands.
func derivedOperator(name string, a, b *ast.Expr) *ast.Expr {
	// MathML divides towards zero, where mod divides downwards.
	ratio := ast.New(ast.OpDiv, a, b)
	isNegative := ast.New(ast.OpLt, ratio, ast.Int(0))
	quotient := ast.New(ast.OpIf, isNegative, ast.New(ast.OpCeil, ratio), ast.New(ast.OpFloor, ratio))
	switch name {
	case "quotient":
		return quotient
	case "rem":
		return ast.Sub(a, ast.Mul(b, quotient))
	case "implies":
		return ast.Or(ast.New(ast.OpNot, a), b)
	}
	return nil
}

// factorial returns the value of x!, for which the model language has no function.
func (r *reader) factorial(at *element, x *ast.Expr) *ast.Expr {
	const largest = 170 // the next overflows a float
	for n := range int64(largest + 1) {
		if x.IsInt(n) {
			return ast.Number(new(big.Rat).SetInt(new(big.Int).MulRange(1, n)))
		}
	}
	r.refuse(at, "<factorial> of anything but a whole number from 0 to %d", largest)
	return placeholder()
}
