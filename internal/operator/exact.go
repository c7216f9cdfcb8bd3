package operator

import (
	"math/big"

	"epic/ast"
)

// Exact applies op to fractions. An operator with one operand ignores b. The result is nil where
// it is undefined or need not be a fraction. The caller bounds the size of a power.
func Exact(op ast.Op, a, b *big.Rat) *big.Rat {
	z := new(big.Rat)
	switch op {
	case ast.OpNeg:
		return z.Neg(a)
	case ast.OpAbs:
		return z.Abs(a)
	case ast.OpFloor:
		return floor(a)
	case ast.OpCeil:
		return z.Neg(floor(z.Neg(a)))
	case ast.OpNot:
		return ExactTruth(a.Sign() == 0)
	case ast.OpAdd:
		return z.Add(a, b)
	case ast.OpSub:
		return z.Sub(a, b)
	case ast.OpMul:
		return z.Mul(a, b)
	case ast.OpDiv:
		if b.Sign() != 0 {
			return z.Quo(a, b)
		}
	case ast.OpMod:
		if b.Sign() != 0 {
			return z.Sub(a, z.Mul(b, floor(z.Quo(a, b))))
		}
	case ast.OpPow:
		return power(a, b)
	case ast.OpMin, ast.OpMax:
		if (a.Cmp(b) < 0) == (op == ast.OpMin) {
			return a
		}
		return b
	case ast.OpEq:
		return ExactTruth(a.Cmp(b) == 0)
	case ast.OpLt:
		return ExactTruth(a.Cmp(b) < 0)
	case ast.OpLe:
		return ExactTruth(a.Cmp(b) <= 0)
	case ast.OpAnd:
		return ExactTruth(a.Sign() != 0 && b.Sign() != 0)
	case ast.OpOr:
		return ExactTruth(a.Sign() != 0 || b.Sign() != 0)
	}
	return nil
}

// floor returns the largest whole number that is not above x.
func floor(x *big.Rat) *big.Rat { return new(big.Rat).SetInt(new(big.Int).Div(x.Num(), x.Denom())) }

// ExactTruth is [Truth] as a fraction.
func ExactTruth(holds bool) *big.Rat { return big.NewRat(int64(Truth(holds)), 1) }

func power(base, exponent *big.Rat) *big.Rat {
	if !exponent.IsInt() || base.Sign() == 0 && exponent.Sign() < 0 {
		return nil
	}
	n := new(big.Int).Abs(exponent.Num())
	num, den := new(big.Int).Exp(base.Num(), n, nil), new(big.Int).Exp(base.Denom(), n, nil)
	if exponent.Sign() < 0 {
		num, den = den, num
	}
	return new(big.Rat).SetFrac(num, den)
}
