package code

import (
	"math/big"

	"epic/ast"
)

// maxExactBits bounds the numbers that folding builds. Larger ones are left to floating point.
const maxExactBits = 1 << 14

func bits(x *big.Rat) int { return x.Num().BitLen() + x.Denom().BitLen() }

// fold returns the exact value of an operation on numbers, or nil if it has none of modest size.
func fold(s shape) *big.Rat {
	for _, arg := range s.args {
		if arg != nil && (arg.exact == nil || bits(arg.exact) > maxExactBits) {
			return nil
		}
	}
	a := s.args[0].exact
	switch s.op {
	case ast.OpNeg:
		return new(big.Rat).Neg(a)
	case ast.OpAbs:
		return new(big.Rat).Abs(a)
	case ast.OpFloor:
		return floor(a)
	case ast.OpCeil:
		down := floor(new(big.Rat).Neg(a))
		return down.Neg(down)
	case ast.OpNot:
		return exactTruth(a.Sign() == 0)
	}
	if s.args[1] == nil {
		return nil
	}
	return foldBinary(s.op, a, s.args[1].exact)
}

func foldBinary(op ast.Op, a, b *big.Rat) *big.Rat {
	z := new(big.Rat)
	switch op {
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
		return exactPower(a, b)
	case ast.OpMin, ast.OpMax:
		if (a.Cmp(b) < 0) == (op == ast.OpMin) {
			return a
		}
		return b
	case ast.OpEq:
		return exactTruth(a.Cmp(b) == 0)
	case ast.OpLt:
		return exactTruth(a.Cmp(b) < 0)
	case ast.OpLe:
		return exactTruth(a.Cmp(b) <= 0)
	case ast.OpAnd:
		return exactTruth(a.Sign() != 0 && b.Sign() != 0)
	case ast.OpOr:
		return exactTruth(a.Sign() != 0 || b.Sign() != 0)
	}
	return nil
}

func floor(x *big.Rat) *big.Rat {
	return new(big.Rat).SetInt(new(big.Int).Div(x.Num(), x.Denom()))
}

func exactTruth(holds bool) *big.Rat { return big.NewRat(int64(truth(holds)), 1) }

func exactPower(base, exponent *big.Rat) *big.Rat {
	n := new(big.Int).Abs(exponent.Num())
	if !exponent.IsInt() || n.BitLen() > 15 || int(n.Int64())*bits(base) > maxExactBits {
		return nil
	}
	num, den := new(big.Int).Exp(base.Num(), n, nil), new(big.Int).Exp(base.Denom(), n, nil)
	if exponent.Sign() < 0 {
		num, den = den, num
	}
	if den.Sign() == 0 {
		return nil
	}
	return new(big.Rat).SetFrac(num, den)
}
