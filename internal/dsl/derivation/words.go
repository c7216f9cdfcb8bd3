package derivation

import (
	"slices"
	"strings"

	"epic/ast"
)

// This file recognises the shapes of expression that the package comment lists.

// Entry returns the entry of the Jacobian in the row of one compartment and the column of another.
// Like any indexed name, it is spelled out with its indices.
func Entry(row, column string) *ast.Expr {
	return ast.Named(ast.OpWord, "jacobian["+row+", "+column+"]")
}

// AsEntry undoes [Entry], and reports whether e is one.
func AsEntry(e *ast.Expr) (row, column string, ok bool) {
	indices, ok := strings.CutPrefix(e.Name(), "jacobian[")
	row, column, _ = strings.Cut(strings.TrimSuffix(indices, "]"), ", ")
	return row, column, ok && e.Op() == ast.OpWord
}

// IsMatrix reports whether e stands for a matrix.
func IsMatrix(e *ast.Expr) bool {
	switch e.Op() {
	case ast.OpList:
		return len(e.Args()) > 0 && e.Arg(0).Op() == ast.OpList
	case ast.OpWord:
		return slices.Contains([]string{"jacobian", "identity", "inverse", "transpose"}, e.Name())
	case ast.OpAdd, ast.OpSub, ast.OpNeg, ast.OpDiv, ast.OpPow:
		return IsMatrix(e.Arg(0))
	case ast.OpMul:
		return slices.ContainsFunc(e.Args(), IsMatrix)
	default:
		return false
	}
}

// IsNumeral reports whether e is a number as typed, which may be negated.
func IsNumeral(e *ast.Expr) bool {
	if e.Op() == ast.OpNeg {
		e = e.Arg(0)
	}
	return e.Op() == ast.OpNumber
}

// IsFraction reports whether e is a quotient of two numerals, which may be negated.
func IsFraction(e *ast.Expr) bool {
	if e.Op() == ast.OpNeg {
		e = e.Arg(0)
	}
	if e.Op() != ast.OpDiv {
		return false
	}
	divisor := e.Arg(1)
	return IsNumeral(e.Arg(0)) && divisor.Op() == ast.OpNumber && !divisor.IsInt(0)
}

// Rounded returns the numerals of a complex number such as -0.2 + 1.3i, whose digits say how it was rounded.
// A real number may also be a fraction. A part that is not written is nil.
func Rounded(e *ast.Expr) (re, im *ast.Expr, ok bool) {
	if IsNumeral(e) || IsFraction(e) {
		return e, nil, true
	}
	isSum := e.Op() == ast.OpAdd || e.Op() == ast.OpSub
	if !isSum || !IsNumeral(e.Arg(0)) {
		im = imaginaryNumeral(e)
		return nil, im, im != nil
	}
	im = imaginaryNumeral(e.Arg(1))
	if im == nil {
		return nil, nil, false
	}
	if e.Op() == ast.OpSub {
		im = negated(im)
	}
	return e.Arg(0), im, true
}

// imaginaryNumeral returns the numeral b of b*i, i*b, i or the negative of one, and nil for anything else.
func imaginaryNumeral(e *ast.Expr) *ast.Expr {
	isUnit := func(x *ast.Expr) bool { return x.Op() == ast.OpSqrt && x.Arg(0).IsInt(-1) }
	switch op := e.Op(); {
	case isUnit(e):
		return ast.Int(1)
	case op == ast.OpMul && IsNumeral(e.Arg(0)) && isUnit(e.Arg(1)):
		return e.Arg(0)
	case op == ast.OpMul && IsNumeral(e.Arg(1)) && isUnit(e.Arg(0)):
		return e.Arg(1)
	case op == ast.OpNeg:
		if im := imaginaryNumeral(e.Arg(0)); im != nil {
			return negated(im)
		}
	}
	return nil
}

// negated changes the sign of a numeral. Unlike [ast.Neg], it keeps the digits as they were typed.
func negated(numeral *ast.Expr) *ast.Expr {
	if numeral.Op() == ast.OpNeg {
		return numeral.Arg(0)
	}
	return ast.New(ast.OpNeg, numeral)
}

// NamesOfR0 are the spellings of R0.
var NamesOfR0 = []string{"R0", "R₀", "R_0"}
