package meaning

// This file says which numbers round to a numeral, by the digits that were typed.

import (
	"math/big"
	"strconv"
	"strings"

	"epic/ast"
	"epic/internal/dsl/derivation"
	"epic/internal/symbolic/decide"
)

// RoundsTo returns the condition that e rounds to a numeral. A tie may go either way.
func RoundsTo(e, numeral *ast.Expr) *ast.Expr {
	lo, hi := roundingBounds(numeral)
	return ast.And(ast.New(ast.OpGe, e, ast.Number(lo)), ast.New(ast.OpLe, e, ast.Number(hi)))
}

// fractionTolerance is the relative distance within which a number rounds to a fraction. A report gives
// an eigenvalue as a fraction only where it is one, so this need only cover floating point.
var fractionTolerance = big.NewRat(1, 1e10)

// roundingBounds returns the least and the greatest number that round to a numeral or to a fraction
// of numerals, which may be negated.
func roundingBounds(numeral *ast.Expr) (lo, hi *big.Rat) {
	var x, half *big.Rat
	switch numeral.Op() {
	case ast.OpNeg:
		lo, hi = roundingBounds(numeral.Arg(0))
		return hi.Neg(hi), lo.Neg(lo)
	case ast.OpDiv:
		lo, hi = roundingBounds(numeral.Arg(0))
		numerator := halved(new(big.Rat).Add(lo, hi))
		x = new(big.Rat).Quo(numerator, numeral.Arg(1).Value())
		half = new(big.Rat).Mul(new(big.Rat).Abs(x), fractionTolerance)
	default:
		digits, exponent, _ := strings.Cut(strings.ToLower(numeral.String()), "e")
		_, decimals, _ := strings.Cut(digits, ".")
		scale, _ := strconv.Atoi(exponent) // That is 0 if there is no exponent.
		x = numeral.Value()
		half, _ = new(big.Rat).SetString("5e" + strconv.Itoa(scale-len(decimals)-1))
	}
	return new(big.Rat).Sub(x, half), new(big.Rat).Add(x, half)
}

func halved(x *big.Rat) *big.Rat { return new(big.Rat).Mul(x, big.NewRat(1, 2)) }

// roundingBox returns the numbers that round to a complex one. A part that is not written is as
// near 0 as the other is precise.
func roundingBox(value *ast.Expr) decide.Box {
	aroundZero := func(lo, hi *big.Rat) (*big.Rat, *big.Rat) {
		half := halved(new(big.Rat).Sub(hi, lo))
		return new(big.Rat).Neg(half), half
	}
	var b decide.Box
	re, im, _ := derivation.Rounded(value)
	if re != nil {
		b.Left, b.Right = roundingBounds(re)
		b.Bottom, b.Top = aroundZero(b.Left, b.Right)
	}
	if im != nil {
		b.Bottom, b.Top = roundingBounds(im)
	}
	if re == nil {
		b.Left, b.Right = aroundZero(b.Bottom, b.Top)
	}
	return b
}
