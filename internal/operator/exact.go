package operator

import (
	"math/big"

	"epic/ast"
)

// Exact applies op to fractions. An operator with one operand ignores b. The result is nil where it is
// undefined or need not be a fraction, and it may be one of the operands. The caller bounds the size of a power.
func Exact(op ast.Op, a, b *big.Rat) *big.Rat {
	if exact := Of(op).Exact; exact != nil {
		return exact(a, b)
	}
	return nil
}

// ExactTruth is [Truth] as a fraction.
func ExactTruth(holds bool) *big.Rat { return big.NewRat(int64(Truth(holds)), 1) }

func exactNeg(a, _ *big.Rat) *big.Rat { return new(big.Rat).Neg(a) }
func exactAbs(a, _ *big.Rat) *big.Rat { return new(big.Rat).Abs(a) }
func exactAdd(a, b *big.Rat) *big.Rat { return new(big.Rat).Add(a, b) }
func exactSub(a, b *big.Rat) *big.Rat { return new(big.Rat).Sub(a, b) }
func exactMul(a, b *big.Rat) *big.Rat { return new(big.Rat).Mul(a, b) }
func exactNot(a, _ *big.Rat) *big.Rat { return ExactTruth(a.Sign() == 0) }
func exactAnd(a, b *big.Rat) *big.Rat { return ExactTruth(a.Sign() != 0 && b.Sign() != 0) }
func exactOr(a, b *big.Rat) *big.Rat  { return ExactTruth(a.Sign() != 0 || b.Sign() != 0) }

func exactDiv(a, b *big.Rat) *big.Rat {
	if b.Sign() == 0 {
		return nil
	}
	return new(big.Rat).Quo(a, b)
}

// exactFloor relies on the Euclidean division of big.Int, which rounds down when the divisor is positive.
func exactFloor(a, _ *big.Rat) *big.Rat {
	return new(big.Rat).SetInt(new(big.Int).Div(a.Num(), a.Denom()))
}

func exactCeil(a, _ *big.Rat) *big.Rat {
	below := exactFloor(exactNeg(a, nil), nil)
	return below.Neg(below)
}

func exactMod(a, b *big.Rat) *big.Rat {
	quotient := exactDiv(a, b)
	if quotient == nil {
		return nil
	}
	return exactSub(a, exactMul(b, exactFloor(quotient, nil)))
}

func exactMin(a, b *big.Rat) *big.Rat {
	if a.Cmp(b) < 0 {
		return a
	}
	return b
}

func exactMax(a, b *big.Rat) *big.Rat {
	if a.Cmp(b) < 0 {
		return b
	}
	return a
}

func exactPow(base, exponent *big.Rat) *big.Rat {
	if !exponent.IsInt() || base.Sign() == 0 && exponent.Sign() < 0 {
		return nil
	}
	n := new(big.Int).Abs(exponent.Num())
	num := new(big.Int).Exp(base.Num(), n, nil)
	den := new(big.Int).Exp(base.Denom(), n, nil)
	if exponent.Sign() < 0 {
		num, den = den, num
	}
	return new(big.Rat).SetFrac(num, den)
}
