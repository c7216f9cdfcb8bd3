package tutor

// This file writes the numbers of a counterexample as a reader would.

import (
	"math/big"
	"strconv"
	"strings"

	"epic/ast"
	"epic/internal/symbolic/decide"
)

const (
	// maxExactLength is the number of characters up to which an exact value is shown in place of its digits.
	maxExactLength = 12
	// shownDigits are those of a value that is longer.
	shownDigits = 7
	// maxWholeLength is the number of characters up to which a whole number is never given an exponent.
	maxWholeLength = 7
	// maxDecimalDigits bounds the search for the decimal that is equal to a fraction.
	maxDecimalDigits = 60
	// minDigits is the fewest to which a rounded answer is corrected.
	minDigits = 4
	// SureDigits is the number to which a counterexample knows every value.
	SureDigits = 20
)

// Valued returns "x = n" if n has a short exact form, and else "x ~ digits".
func Valued(x *ast.Expr, n decide.Number) *ast.Expr {
	e := Exact(n)
	isShort := e != nil && len(e.String()) <= maxExactLength
	if isShort && !ast.Has(e, ast.OpExp) && !ast.Has(e, ast.OpLn) {
		return ast.New(ast.OpEq, x, e)
	}
	return ast.New(ast.OpAbout, x, Digits(n.Approximate, shownDigits))
}

// Exact returns the exact form of n, or nil. It is a decimal if that is hardly longer than the fraction.
func Exact(n decide.Number) *ast.Expr {
	if n.Exact == nil || n.Exact.Value() == nil {
		return n.Exact
	}
	x, length := n.Exact.Value(), len(n.Exact.String())
	if _, isDecimal := x.FloatPrec(); !isDecimal || x.IsInt() && length <= maxWholeLength {
		return n.Exact
	}
	for digits := 1; digits < maxDecimalDigits; digits++ {
		if e := Digits(x, digits); valueOf(e).Cmp(x) == 0 && len(e.String()) <= length+1 {
			return e
		}
	}
	return n.Exact
}

func valueOf(numeral *ast.Expr) *big.Rat {
	if numeral.Op() == ast.OpNeg {
		return new(big.Rat).Neg(numeral.Arg(0).Value())
	}
	return numeral.Value()
}

// Digits returns x as a numeral with so many significant digits.
func Digits(x *big.Rat, digits int) *ast.Expr {
	bits := uint(64 + 4*digits) // A digit takes less than 4 bits, and the others guard the rounding.
	text := new(big.Float).SetPrec(bits).SetRat(new(big.Rat).Abs(x)).Text('g', digits)
	if mantissa, exponent, ok := strings.Cut(text, "e"); ok {
		n, _ := strconv.Atoi(exponent)
		text = mantissa + "e" + strconv.Itoa(n) // This turns e+06 into e6.
	}
	value, ok := new(big.Rat).SetString(text)
	if !ok {
		return ast.Number(x)
	}
	if x.Sign() < 0 {
		return ast.New(ast.OpNeg, ast.Literal(value, text))
	}
	return ast.Literal(value, text)
}

// digitsLike returns n to as many digits as a numeral has, within the limits.
func digitsLike(numeral *ast.Expr, n decide.Number) *ast.Expr {
	mantissa, _, _ := strings.Cut(strings.ToLower(numeral.String()), "e")
	digits := len(strings.TrimLeft(strings.NewReplacer("-", "", ".", "").Replace(mantissa), "0"))
	return Digits(n.Approximate, min(max(digits, minDigits), SureDigits))
}
