package derivation

import (
	"slices"
	"strings"

	"epic/ast"
)

// Entry returns that of the Jacobian in the row of one compartment and the column of another.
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
	return e.Op() == ast.OpDiv && IsNumeral(e.Arg(0)) && e.Arg(1).Op() == ast.OpNumber && !e.Arg(1).IsInt(0)
}

// Rounded returns the numerals of a complex number such as -0.2 + 1.3i, or a fraction. A part that is not written is nil.
func Rounded(e *ast.Expr) (re, im *ast.Expr, ok bool) {
	isUnit := func(x *ast.Expr) bool { return x.Op() == ast.OpSqrt && x.Arg(0).IsInt(-1) }
	negated := func(numeral *ast.Expr) *ast.Expr {
		if numeral.Op() == ast.OpNeg {
			return numeral.Arg(0)
		}
		return ast.New(ast.OpNeg, numeral)
	}
	switch op := e.Op(); {
	case IsNumeral(e) || IsFraction(e):
		return e, nil, true
	case isUnit(e):
		return nil, ast.Int(1), true
	case op == ast.OpMul && IsNumeral(e.Arg(0)) && isUnit(e.Arg(1)):
		return nil, e.Arg(0), true
	case op == ast.OpMul && IsNumeral(e.Arg(1)) && isUnit(e.Arg(0)):
		return nil, e.Arg(1), true
	case op == ast.OpNeg:
		if re, im, ok = Rounded(e.Arg(0)); ok && re == nil {
			return nil, negated(im), true
		}
	case (op == ast.OpAdd || op == ast.OpSub) && IsNumeral(e.Arg(0)):
		if re, im, ok = Rounded(e.Arg(1)); ok && re == nil {
			if op == ast.OpSub {
				im = negated(im)
			}
			return e.Arg(0), im, true
		}
	}
	return nil, nil, false
}

// NamesOfR0 are the spellings of R0.
var NamesOfR0 = []string{"R0", "R₀", "R_0"}
