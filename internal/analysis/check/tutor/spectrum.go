package tutor

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/analysis/check/meaning"
	"epic/internal/symbolic/decide"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/matrix"
	"epic/internal/symbolic/poly"
)

// describeSpectrum says what kind of state there is at the witness.
func (t *tutor) describeSpectrum() {
	t.Replay = true
	t.optional(func() {
		m := t.Linearisation()
		if t.Structure.Delayed {
			if stable, known := t.witness.Holds(t.Spell(meaning.Word(string(decide.Stable)))); known {
				t.Add(Say(There, map[bool]string{true: "stable", false: "unstable"}[stable]))
			}
			return
		}
		words := []string{"marginal", "and degenerate"}
		for i, property := range decide.Spectrals {
			if holds, known := t.witness.Holds(property.Of(m)); !known {
				return
			} else if holds {
				words[min(i/2, 1)] = string(property)
			}
		}
		t.Add(Say(There, strings.Join(words, " ")+t.listEigenvalues("; eigenvalues ", m)))
	})
	if t.Claim.At.Coordinates != nil && t.fails(t.Spell(meaning.Word("equilibrium"))) {
		t.Add(Say(There, cmp.Or(t.Claim.At.Name, "the point")+" is no equilibrium"))
	}
}

func (t *tutor) listEigenvalues(lead string, m decide.Matrix) string {
	var texts []string
	for _, z := range t.witness.Eigenvalues(m) {
		if imag(z) == 0 {
			texts = append(texts, fmt.Sprintf("%.4g", real(z)))
		} else if imag(z) > 0 {
			texts = append(texts, fmt.Sprintf("%.4g ± %.4gi", real(z), math.Abs(imag(z))))
		}
	}
	if len(texts) == 0 {
		return ""
	}
	return lead + strings.Join(texts, ", ")
}

func (t *tutor) eigenvalues(part *ast.Expr) {
	claimed, m := part.Arg(1).Args(), t.SpectrumFor(part)
	if t.Structure.Delayed && len(part.Arg(0).Args()) == 0 {
		t.Add(Say("wrong", "one of these is no root of the characteristic equation"))
		return
	}
	if len(claimed) != len(m) {
		t.Add(Say("wrong", fmt.Sprintf("there are %d eigenvalues, each counted as often as it occurs, not %d", len(m), len(claimed))))
	}
	defer t.optional(func() {
		if text := t.listEigenvalues("the eigenvalues are ", m); text != "" && t.witness.Covers(m.Expr()) && (t.Correct == nil || len(ast.Names(m.Expr())) > 0) {
			t.Add(Say(There, text))
		}
	})
	values, ok := t.readMatrix(m)
	if !ok || part.Op() == ast.OpAbout {
		return
	}
	roots, rest := t.roots(values)
	var right, wrong []*ast.Expr
	for _, e := range claimed {
		if i := slices.IndexFunc(roots, func(r root) bool { return r.shown == nil && t.equals(t.Spell(e), r.value) }); i >= 0 {
			right, roots = append(right, e), slices.Delete(roots, i, i+1)
		} else {
			wrong = append(wrong, e)
		}
	}
	for _, r := range roots {
		if r.shown == nil {
			r.shown = t.show(r.value)
		}
		right = append(right, r.shown)
	}
	if len(rest) > 0 {
		t.Add(Say(Right, "the eigenvalues are the roots of %s", t.polynomial(right, rest)))
		return
	}
	isReal := !slices.ContainsFunc(roots, func(r root) bool { return r.shown != nil })
	if len(wrong) > 0 && len(claimed) == len(m) && isReal {
		t.Add(SayList("wrong", wrong))
	}
	t.Correct = ast.New(ast.OpList, right...)
	t.Add(Say(Right, "%s", meaning.Equals(part.Arg(0), t.Correct)))
	if len(wrong) == 1 && len(roots) == 1 && isReal {
		if x, ok := t.algebra.Read(t.Spell(wrong[0])); ok {
			slip, _ := t.diagnose(mismatch{claimed: wrong[0], value: x, want: roots[0].value})
			t.Add(slip...)
		}
	}
}

// A root is a value, or if it is never real only a formula.
type root struct {
	value poly.Frac
	shown *ast.Expr
}

// roots returns the eigenvalues that have a formula, and the factors that hold the others.
func (t *tutor) roots(m matrix.Matrix) (roots []root, rest [][]poly.Frac) {
	f := t.algebra.Field
	z := f.Declare(field.Symbol{Expr: ast.Name("z")})
	for _, block := range m.Blocks() {
		for _, k := range matrix.Factors(f, m.Part(block), z, false) {
			if len(k) == 2 {
				roots = append(roots, root{value: k[0].Neg()})
				continue
			} else if len(k) > 3 {
				rest = append(rest, k)
				continue
			}
			middle := f.Over(k[1], field.Int(-2))
			radicand := f.Minus(f.Times(middle, middle), k[0])
			if spread, isReal := f.Sqrt(radicand); isReal {
				roots = append(roots, root{value: f.Plus(middle, spread)}, root{value: f.Minus(middle, spread)})
			} else {
				a, b := t.show(middle), ast.New(ast.OpSqrt, t.show(radicand))
				roots = append(roots, root{shown: ast.Add(a, b)}, root{shown: ast.Sub(a, b)})
			}
		}
	}
	return roots, rest
}

// polynomial writes the product of z - each root and of the factors.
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
		return ast.Named(ast.OpWord, "charpoly", z)
	}
	return product
}
