// Package tutor explains why a claim is wrong, and gives the right answer where there is one.
package tutor

import (
	"math/big"
	"slices"
	"strconv"
	"strings"

	"epic/ast"
	"epic/internal/symbolic/decide"
)

// A Lesson is what there is to say about a claim besides its verdict.
type Lesson struct {
	Correct *ast.Expr // the right formula, list or condition; nil if none was found
	Remarks []Remark
	// Replay says that the counterexample's parameters are worth trying with other commands.
	Replay bool
}

// A Remark is a sentence with a short label. Each %s in its Text stands for one of its Formulas.
type Remark struct {
	Label, Text string
	Formulas    []*ast.Expr
}

// Labels that others look for.
const (
	// Right is that of the remark with the right answer.
	Right = "right"
	// Slip is that of a remark that names the one change which makes a claim right.
	Slip = "slip"
	// There is that of a remark about the counterexample, and so belongs after it.
	There = "there"
)

// Say returns a remark.
func Say(label, text string, formulas ...*ast.Expr) Remark { return Remark{label, text, formulas} }

// SayList returns a remark that is a list of formulas.
func SayList(label string, formulas []*ast.Expr) Remark {
	return Remark{label, strings.Join(slices.Repeat([]string{"%s"}, len(formulas)), ", "), formulas}
}

// Add appends the remarks that l does not yet have.
func (l *Lesson) Add(remarks ...Remark) {
	for _, r := range remarks {
		if len(r.Formulas) > 0 || !slices.ContainsFunc(l.Remarks, func(other Remark) bool { return other.Text == r.Text }) {
			l.Remarks = append(l.Remarks, r)
		}
	}
}

// maxShort is the length up to which an exact value is shown in place of its digits.
const maxShort = 12

// Valued returns "x = n" if n has a short exact form, and else "x ~ digits".
func Valued(x *ast.Expr, n decide.Number) *ast.Expr {
	if e := Exact(n); e != nil && len(e.String()) <= maxShort && !ast.Has(e, ast.OpExp) && !ast.Has(e, ast.OpLn) {
		return ast.New(ast.OpEq, x, e)
	}
	return ast.New(ast.OpAbout, x, Digits(n.Approximate, 7))
}

// Exact returns the exact form of n, as a decimal if that is shorter than the fraction, or nil.
func Exact(n decide.Number) *ast.Expr {
	if n.Exact == nil || n.Exact.Value() == nil {
		return n.Exact
	}
	x := n.Exact.Value()
	if _, finite := x.FloatPrec(); finite && (!x.IsInt() || len(n.Exact.String()) > 7) {
		for digits := 1; digits < 60; digits++ {
			if e := Digits(x, digits); valueOf(e).Cmp(x) == 0 && len(e.String()) <= len(n.Exact.String())+1 {
				return e
			}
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
	text := new(big.Float).SetPrec(uint(64+4*digits)).SetRat(new(big.Rat).Abs(x)).Text('g', digits)
	if mantissa, exponent, ok := strings.Cut(text, "e"); ok {
		n, _ := strconv.Atoi(exponent)
		text = mantissa + "e" + strconv.Itoa(n)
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
