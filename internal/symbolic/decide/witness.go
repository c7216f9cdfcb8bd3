package decide

import (
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/symbolic/algebraic"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
)

// A Witness is exact values at which a problem's goal fails. Its methods take expressions in the
// variables that the problem uses, and must run inside the meter's Try.
type Witness struct {
	ev evaluation
	// inexact names the variable, if any, that is a root known only to some digits.
	inexact string
}

// A Number is a value at a witness.
type Number struct {
	// Approximate is right to 20 digits or more.
	Approximate *big.Rat
	// Exact is nil if the number has no short form.
	Exact *ast.Expr
	// Polynomial, if Exact is nil, may have it for a root. Its coefficients run from the constant one up.
	Polynomial []*big.Rat
}

// An Assignment gives a variable its value.
type Assignment struct {
	Name string
	Number
}

// Assignments returns the values of the variables.
func (w *Witness) Assignments() []Assignment {
	own := filter(w.ev.solver.problem.Variables, func(v Variable) bool { return !v.auxiliary })
	return mapSlice(own, func(v Variable) Assignment {
		n, _ := w.Value(ast.Name(v.Name))
		return Assignment{v.Name, n}
	})
}

// Covers reports whether the witness gives each name in e a value.
func (w *Witness) Covers(e *ast.Expr) bool {
	return isSubset(ast.Names(e), mapSlice(w.ev.solver.problem.Variables, func(v Variable) string { return v.Name }))
}

// Holds reports whether a condition is true at the witness, and whether that is known.
func (w *Witness) Holds(condition *ast.Expr) (holds, known bool) {
	if !w.Covers(condition) || w.ev.isDefined(condition) != yes {
		return false, false
	}
	if w.isInexact(condition) && ast.Has(condition, ast.OpEq) {
		return false, false // An equation may fail only for the rounding.
	}
	t := w.ev.holds(condition)
	return t == yes, t != maybe
}

// Eigenvalues returns those of m in floating point, or nil if its entries are not simple enough.
func (w *Witness) Eigenvalues(m Matrix) []complex128 { return w.ev.eigenvalues(m) }

const (
	// valueBits leaves 20 digits of a value even after much cancellation.
	valueBits = 256
	// maxExactLength is the number of characters up to which an exact form is of use to a reader.
	maxExactLength = 60
)

// Value returns that of e, or false if it has none.
func (w *Witness) Value(e *ast.Expr) (Number, bool) {
	ev, s := w.ev, w.ev.solver
	bounds, err := ev.enclose(e, valueBits)
	switch {
	case err != nil:
		return Number{}, false
	case w.isInexact(e):
		return Number{Approximate: bounds.Mid()}, true
	case bounds.IsExact():
		return Number{Approximate: bounds.Lo, Exact: ast.Number(bounds.Lo)}, true
	}
	n := Number{Approximate: bounds.Mid()}
	x, ok := ev.here.readOnePiece(e)
	switch at := ev.point.irrational; {
	case !ok:
	case at != nil && ev.numberSign(x.Num()) == field.Zero:
		n = Number{Approximate: new(big.Rat), Exact: ast.Int(0)}
	case at != nil && len(at.root.Minimal()) == 3:
		byFormula := ev.here.binding(map[string]*ast.Expr{s.name(at.v): quadraticFormula(s.meter, at.root)})
		if y, ok := byFormula.readOnePiece(e); ok {
			n.Exact = s.field.Write(s.rationalised(y))
		}
	case at != nil && x.Equal(field.Of(at.v)):
		n.Polynomial = at.root.Minimal()
	case s.isNumber(s.field.Mul(x.Num(), x.Den())):
		if written := s.field.Write(s.rationalised(x)); len(written.String()) <= maxExactLength {
			n.Exact = written
		}
	}
	return n, true
}

// isInexact reports whether e depends on a value that is known only to some digits.
func (w *Witness) isInexact(e *ast.Expr) bool {
	return w.inexact != "" && slices.ContainsFunc(ast.Names(e), func(name string) bool {
		value := w.ev.here.bound[name]
		return name == w.inexact || value != nil && w.isInexact(value)
	})
}

// quadraticFormula writes a root of a quadratic with a square root.
func quadraticFormula(meter *budget.Meter, root *algebraic.Root) *ast.Expr {
	k := mapSlice(root.Minimal(), ast.Number)
	radical := ast.New(ast.OpSqrt, ast.Sub(ast.Mul(k[1], k[1]), ast.Mul(ast.Int(4), ast.Mul(k[2], k[0]))))
	isLower := algebraic.RealRoots(meter, root.Minimal())[0].Compare(root) == 0
	if opensUp := root.Minimal()[2].Sign() > 0; isLower == opensUp {
		radical = ast.Neg(radical)
	}
	return ast.Div(ast.Sub(radical, k[1]), ast.Mul(ast.Int(2), k[2]))
}
