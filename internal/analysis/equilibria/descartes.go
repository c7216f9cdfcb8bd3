package equilibria

// By Descartes' rule of signs, a polynomial has as many positive roots as its coefficients have changes of
// sign, or fewer by an even number. The constant term of an endemic polynomial mostly changes sign at
// R0 = 1, so the rule counts the endemic states on each side of the threshold.

import (
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/prove"
)

// A Count gives the possible numbers of positive roots in one case.
type Count struct {
	When     *ast.Expr
	Possible []int
	// TwoIf is, for a quadratic with none or two, when it has two.
	TwoIf *ast.Expr
}

// maxCaseSize is the size above which a case is rather stated by the name of the constant term.
const maxCaseSize = 40

// counts applies the rule for each sign of the constant term. The coefficients k run from that term up,
// and named are the same as they are shown.
func (d describer) counts(k, named []poly.Frac) []Count {
	s, f := d.system, d.field
	if !f.VarSigns(d.branch.Root).Within(field.NonNegative) || len(d.branch.Free) > 0 {
		return nil
	}
	var counts []Count
	for _, side := range []field.Signs{field.Negative, field.Positive} {
		when, possible := d.notation.Simplify(s.Given, []prove.Atom{s.Prover.Is(k[0], side)})
		if !possible {
			continue
		}
		signs := []field.Signs{side}
		for _, c := range k[1:] {
			signs = append(signs, s.Prover.Sign(c, slices.Concat(s.Given, when)))
		}
		count := Count{When: d.notation.Condition(when), Possible: positiveRoots(signs)}
		if len(when) > 0 && field.Size(count.When) > maxCaseSize {
			count.When = side.Compare(f.Show(named[0]), ast.Int(0))
		}
		if len(k) == 3 && signs[2] == side && len(count.Possible) == 2 {
			count.TwoIf = twoRootsIf(f, named, signs)
		}
		if len(count.Possible) < len(k) { // a count that allows every number says nothing
			counts = append(counts, count)
		}
	}
	return counts
}

// twoRootsIf returns when a*z^2 + b*z + c has two positive roots, given that a and c have the same sign:
// when b has the other sign, and b^2 > 4*a*c.
func twoRootsIf(f *field.Field, k []poly.Frac, signs []field.Signs) *ast.Expr {
	a, b, c := f.Show(k[2]), f.Show(k[1]), f.Show(k[0])
	unsigned := b
	if strings.HasPrefix(b.String(), "-") {
		unsigned = f.Show(k[1].Neg())
	}
	areReal := ast.New(ast.OpGt, ast.Pow(unsigned, ast.Int(2)), ast.Mul(ast.Mul(ast.Int(4), a), c))
	if signs[1].Strict() {
		return areReal
	}
	return ast.And(signs[0].Neg().Compare(b, ast.Int(0)), areReal)
}

// positiveRoots returns the numbers of positive roots, with multiplicity, that coefficients with
// the given possible signs allow. The first sign is strict.
func positiveRoots(signs []field.Signs) []int {
	// A prefix is all that matters of one choice of signs for the coefficients so far.
	type prefix struct {
		last    field.Signs // the last that was not zero
		changes int
	}
	prefixes := map[prefix]bool{{last: signs[0]}: true}
	for _, s := range signs[1:] {
		next := map[prefix]bool{}
		for p := range prefixes {
			if s&(p.last|field.Zero) != 0 {
				next[p] = true
			}
			if s&p.last.Neg() != 0 {
				next[prefix{last: p.last.Neg(), changes: p.changes + 1}] = true
			}
		}
		prefixes = next
	}
	var possible []int
	for p := range prefixes {
		for count := p.changes; count >= 0; count -= 2 {
			possible = append(possible, count)
		}
	}
	slices.Sort(possible)
	return slices.Compact(possible)
}
