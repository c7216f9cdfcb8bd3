package tutor

import (
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/analysis/check/meaning"
	"epic/internal/dsl/derivation"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// A shorthand is a definition, or a sum of parameters as the author grouped it.
type shorthand struct {
	expr   *ast.Expr
	value  poly.Frac
	symbol poly.Var
}

// maxShorthands bounds the number that are tried on each formula.
const maxShorthands = 24

func (t *tutor) findShorthands(part *ast.Expr) {
	var sources, written []*ast.Expr
	for _, d := range t.Model.Definitions {
		// At a point, a definition in the compartments would only hide the answer.
		if t.canName(d.Name) && (t.Claim.At.Coordinates == nil || t.Structure.IsConstant(d.Expr)) {
			written = append(written, ast.Name(d.Name))
		}
	}
	if meaning.HasWord(part, "R0") && part.Op() == ast.OpIff || meaning.HasWord(t.Claim.Given, "R0") {
		written = append(written, meaning.Word("R0"))
	}
	for _, c := range t.Model.Compartments {
		sources = append(sources, c.Rate)
	}
	ast.Walk(ast.New(ast.OpList, sources...), func(e *ast.Expr) bool {
		isGroup := (e.Op() == ast.OpAdd || e.Op() == ast.OpSub) && t.Structure.IsConstant(e) && !ast.Has(e, ast.OpTime)
		if isGroup {
			written = append(written, e)
		}
		return !isGroup
	})
	f := t.algebra.Field
	for _, e := range written[:min(len(written), maxShorthands)] {
		t.optional(func() {
			x, ok := t.algebra.Read(t.Spell(e))
			if _, isVariable := field.AsVar(x); ok && !isVariable && len(x.Vars()) > 0 &&
				!slices.ContainsFunc(t.names, func(s shorthand) bool { return s.value.Equal(x) }) {
				symbol := field.Symbol{Expr: e, Range: f.SignOf(x).Range(), Varies: f.Varies(x)}
				t.names = append(t.names, shorthand{e, x, f.Declare(symbol)})
			}
		})
	}
}

// canName reports whether an answer may use a name of the files. The entries of the author's own
// matrices would only hide it, and so would an R0 of their own beside the next-generation number.
func (t *tutor) canName(name string) bool {
	if slices.Contains(derivation.NamesOfR0, name) {
		return !meaning.HasWord(t.Claim.Statement, "R0")
	}
	return t.InRates(name) || !strings.Contains(name, "[") || slices.Contains(ast.Names(t.Claim.Statement), name)
}

// maxRewritten is the longest formula, in terms, that is tried in shorthands.
const maxRewritten = 400

// show writes x for a reader, with each shorthand that makes it shorter.
func (t *tutor) show(x poly.Frac) *ast.Expr {
	written := t.algebra.Field.Write(t.shorten(x))
	if x.Len() <= maxRewritten {
		written = shortest(written, t.algebra.Field.Write(x))
	}
	return ast.Rewrite(written, func(e *ast.Expr) *ast.Expr {
		if e.Op() == ast.OpPow && e.Arg(0).Op() == ast.OpExp {
			if exponent, ok := t.algebra.Read(ast.Mul(e.Arg(1), e.Arg(0).Arg(0))); ok {
				return ast.New(ast.OpExp, t.algebra.Field.Write(exponent))
			}
		}
		return e
	})
}

func (t *tutor) shorten(x poly.Frac) poly.Frac {
	f := t.algebra.Field
	t.optional(func() {
		for improved := x.Len() <= maxRewritten; improved; {
			best, weight := x, f.Weight(x)
			for _, name := range t.names {
				for _, y := range t.rewritings(x, name) {
					if w := f.Weight(y); w < weight {
						best, weight = y, w
					}
				}
			}
			x, improved = best, !best.Equal(x)
		}
	})
	return x
}

// rewritings returns x with the shorthand in place of each symbol that it can be solved for.
func (t *tutor) rewritings(x poly.Frac, name shorthand) []poly.Frac {
	f := t.algebra.Field
	relation := f.Minus(field.Of(name.symbol), name.value).Num()
	var forms []poly.Frac
	for _, v := range name.value.Num().Vars() {
		if !x.Has(v) || relation.Degree(v) != 1 || name.value.Den().Has(v) {
			continue
		}
		k := relation.Coeffs(v)
		if y, ok := f.SubstFrac(x, v, f.Quo(k[0].Neg(), k[1])); ok && y.Len() <= 2*x.Len() {
			forms = append(forms, y)
		}
	}
	return forms
}

// shortest returns the shortest of the formulas that are not nil.
func shortest(forms ...*ast.Expr) *ast.Expr {
	forms = slices.DeleteFunc(forms, func(e *ast.Expr) bool { return e == nil })
	return slices.MinFunc(forms, func(a, b *ast.Expr) int { return field.Size(a) - field.Size(b) })
}
