package structure

import (
	"math"

	"epic/ast"
)

// An emptying evaluates expressions with some compartments at zero. NaN stands for a value that is not known.
type emptying struct {
	*Structure
	empty set
	named map[string]float64
}

func (s *Structure) emptying(z set) emptying { return emptying{s, z, map[string]float64{}} }

func (z emptying) value(e *ast.Expr) float64 {
	z.meter.Spend(40)
	switch e.Op() {
	case ast.OpNumber:
		x, _ := e.Value().Float64()
		return x
	case ast.OpName, ast.OpDelay:
		return z.name(e.Name())
	case ast.OpNeg:
		return -z.value(e.Arg(0))
	case ast.OpAdd:
		return z.value(e.Arg(0)) + z.value(e.Arg(1))
	case ast.OpSub:
		return z.value(e.Arg(0)) - z.value(e.Arg(1))
	case ast.OpMul, ast.OpMin:
		a, b := z.value(e.Arg(0)), z.value(e.Arg(1))
		if a == 0 || b == 0 {
			return 0
		}
		if e.Op() == ast.OpMul {
			return a * b
		}
	case ast.OpDiv:
		if a := z.value(e.Arg(0)); a != 0 {
			return a / z.value(e.Arg(1))
		}
		return 0
	case ast.OpPow:
		base, exponent := z.value(e.Arg(0)), z.value(e.Arg(1))
		if base == 0 && math.IsNaN(exponent) {
			return 0
		}
		return math.Pow(base, exponent)
	case ast.OpExp:
		return math.Exp(z.value(e.Arg(0)))
	case ast.OpLn, ast.OpLog10:
		return math.Log(z.value(e.Arg(0)))
	case ast.OpSqrt, ast.OpAbs, ast.OpSin, ast.OpTanh, ast.OpSinh, ast.OpAtan:
		if z.value(e.Arg(0)) == 0 {
			return 0
		}
	case ast.OpIf:
		return z.choice(e)
	default:
	}
	return math.NaN()
}

func (z emptying) name(name string) float64 {
	if i, ok := z.index[name]; ok && z.empty[i] {
		return 0
	}
	def, defined := z.Definitions[name]
	if !defined {
		return math.NaN()
	}
	x, ok := z.named[name]
	if !ok {
		x = z.value(def)
		z.named[name] = x
	}
	return x
}

// choice knows if(I < c, a, b) where I is empty and c, being unknown, is taken to be positive.
func (z emptying) choice(e *ast.Expr) float64 {
	a, b := z.value(e.Arg(1)), z.value(e.Arg(2))
	if a == b {
		return a
	}
	if condition := e.Arg(0); condition.Op().IsComparison() && z.value(condition.Arg(0)) == 0 && !(z.value(condition.Arg(1)) <= 0) {
		if op := condition.Op(); op == ast.OpLt || op == ast.OpLe || op == ast.OpNe {
			return a
		}
		return b
	}
	return math.NaN()
}
