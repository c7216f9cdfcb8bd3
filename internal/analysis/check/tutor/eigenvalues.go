package tutor

// This file explains a wrong list of eigenvalues. It factors the characteristic polynomial, solves the
// factors of degree 1 and 2, and keeps those of the claimed values that are among the roots.

import (
	"fmt"
	"slices"

	"epic/ast"
	"epic/internal/analysis/check/meaning"
	"epic/internal/symbolic/decide"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/matrix"
	"epic/internal/symbolic/poly"
)

func (t *tutor) explainEigenvalues(part *ast.Expr) {
	claimed, m := part.Arg(1).Args(), t.scope.MatrixOfList(part)
	if t.env.Structure.Delayed && len(part.Arg(0).Args()) == 0 {
		t.say(Wrong, "one of these is no root of the characteristic equation")
		return
	}
	if len(claimed) != len(m) {
		const format = "there are %d eigenvalues, each counted as often as it occurs, not %d"
		t.say(Wrong, fmt.Sprintf(format, len(m), len(claimed)))
	}
	// The numbers are given even if the work on the formulas runs out.
	defer t.optional(func() { t.giveEigenvalues(m) })
	if values, ok := t.readMatrix(m); ok && part.Op() == ast.OpEq {
		t.correctEigenvalues(part.Arg(0), claimed, values)
	}
}

// giveEigenvalues lists those at the counterexample, unless the right list has given the same numbers.
func (t *tutor) giveEigenvalues(m decide.Matrix) {
	text := t.listEigenvalues("the eigenvalues are ", m)
	isNews := t.lesson.Correct == nil || len(ast.Names(m.Expr())) > 0
	if text != "" && t.witness.Covers(m.Expr()) && isNews {
		t.say(There, text)
	}
}

func (t *tutor) correctEigenvalues(subject *ast.Expr, claimed []*ast.Expr, m matrix.Matrix) {
	missing, unsolved := t.eigenvalues(m)
	var right, wrong []*ast.Expr
	for _, e := range claimed {
		i := slices.IndexFunc(missing, func(r root) bool {
			return !r.isComplex() && t.equals(t.scope.Spell(e), r.value)
		})
		if i < 0 {
			wrong = append(wrong, e)
			continue
		}
		right = append(right, e)
		missing = slices.Delete(missing, i, i+1)
	}
	for _, r := range missing {
		if r.isComplex() {
			right = append(right, r.formula)
		} else {
			right = append(right, t.show(r.value))
		}
	}
	if len(unsolved) > 0 {
		t.say(Right, "the eigenvalues are the roots of %s", t.polynomial(right, unsolved))
		return
	}
	// A complex value is never matched, so it may be among the wrong ones although it is right.
	areMatched := !slices.ContainsFunc(missing, root.isComplex)
	if areMatched && len(wrong) > 0 && len(claimed) == len(m) {
		t.lesson.Add(SayList(Wrong, wrong))
	}
	t.lesson.Correct = ast.New(ast.OpList, right...)
	t.say(Right, "%s", meaning.Equals(subject, t.lesson.Correct))
	if areMatched && len(wrong) == 1 && len(missing) == 1 {
		if x, ok := t.read(wrong[0]); ok {
			slip, _ := t.diagnose(mismatch{claimed: wrong[0], value: x, want: missing[0].value})
			t.lesson.Add(slip...)
		}
	}
}

// A root has a value, or if it is never real only a formula.
type root struct {
	value   poly.Frac
	formula *ast.Expr
}

func (r root) isComplex() bool { return r.formula != nil }

// eigenvalues returns those that have a formula, and the monic factors that hold the others.
func (t *tutor) eigenvalues(m matrix.Matrix) (roots []root, unsolved [][]poly.Frac) {
	f := t.algebra.Field
	z := f.Declare(field.Symbol{Expr: ast.Name("z")})
	for _, block := range m.Blocks() {
		for _, k := range matrix.Factors(f, m.Part(block), z, false) {
			switch degree := len(k) - 1; degree {
			case 1:
				roots = append(roots, root{value: k[0].Neg()})
			case 2:
				roots = append(roots, t.quadraticRoots(k[1], k[0])...)
			default:
				unsolved = append(unsolved, k)
			}
		}
	}
	return roots, unsolved
}

// quadraticRoots solves z^2 + p*z + q = 0.
func (t *tutor) quadraticRoots(p, q poly.Frac) []root {
	f := t.algebra.Field
	middle := f.Over(p, field.Int(-2))
	radicand := f.Minus(f.Times(middle, middle), q)
	if spread, isReal := f.Sqrt(radicand); isReal {
		return []root{{value: f.Plus(middle, spread)}, {value: f.Minus(middle, spread)}}
	}
	a, b := t.show(middle), ast.New(ast.OpSqrt, t.show(radicand))
	return []root{{formula: ast.Add(a, b)}, {formula: ast.Sub(a, b)}}
}

// polynomial writes the product of z less each root, and of the factors.
func (t *tutor) polynomial(roots []*ast.Expr, factors [][]poly.Frac) *ast.Expr {
	z, product := ast.Name(t.algebra.Field.FreshName("z")), ast.Int(1)
	for _, r := range roots {
		product = ast.Mul(product, field.Join(z, ast.Neg(r)))
	}
	for _, k := range factors {
		sum := ast.Int(0)
		for power, x := range slices.Backward(k) {
			sum = field.Join(sum, ast.Mul(t.show(x), ast.Pow(z, ast.Int(int64(power)))))
		}
		product = ast.Mul(product, sum)
	}
	if !isReadable(product) {
		return meaning.Word("charpoly", z)
	}
	return product
}
