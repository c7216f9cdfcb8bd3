package tutor

// Algebra multiplies everything out. This file writes a result back in the author's own terms. Each
// definition gets a symbol, and is put in wherever that makes the formula shorter, the best one first.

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

const (
	// maxShorthands bounds the number that are tried on each formula.
	maxShorthands = 24
	// maxShortenedTerms is the length of the longest formula that is tried in shorthands.
	maxShortenedTerms = 400
)

func (t *tutor) findShorthands(part *ast.Expr) {
	f, candidates := t.algebra.Field, t.authorsTerms(part)
	for _, e := range candidates[:min(len(candidates), maxShorthands)] {
		t.optional(func() {
			x, ok := t.read(e)
			_, isVariable := field.AsVar(x)
			isCompound := ok && !isVariable && len(x.Vars()) > 0
			if isCompound && !slices.ContainsFunc(t.shorthands, func(s shorthand) bool { return s.value.Equal(x) }) {
				symbol := field.Symbol{Expr: e, Range: f.SignOf(x).Range(), Varies: f.Varies(x)}
				t.shorthands = append(t.shorthands, shorthand{e, x, f.Declare(symbol)})
			}
		})
	}
}

// authorsTerms returns the definitions, R0 if a condition is about it, and the constant sums in the rates.
func (t *tutor) authorsTerms(part *ast.Expr) []*ast.Expr {
	st := t.env.Structure
	var found, rates []*ast.Expr
	for _, d := range t.env.Model.Definitions {
		// At a point, a definition in the compartments would only hide the answer.
		if t.canName(d.Name) && (t.claim.At.Coordinates == nil || st.IsConstant(d.Expr)) {
			found = append(found, ast.Name(d.Name))
		}
	}
	if meaning.HasWord(part, "R0") && part.Op() == ast.OpIff || meaning.HasWord(t.claim.Given, "R0") {
		found = append(found, meaning.Word("R0"))
	}
	for _, c := range t.env.Model.Compartments {
		rates = append(rates, c.Rate)
	}
	ast.Walk(ast.New(ast.OpList, rates...), func(e *ast.Expr) bool {
		isSum := e.Op() == ast.OpAdd || e.Op() == ast.OpSub
		if isSum && st.IsConstant(e) && !ast.Has(e, ast.OpTime) {
			found = append(found, e)
			return false
		}
		return true
	})
	return found
}

// canName reports whether an answer may use a name of the files. The entries of the author's own
// matrices would only hide it, and so would an R0 of their own beside the next-generation number.
func (t *tutor) canName(name string) bool {
	if slices.Contains(derivation.NamesOfR0, name) {
		return !meaning.HasWord(t.claim.Statement, "R0")
	}
	isEntry := strings.Contains(name, "[")
	return !isEntry || t.env.InRates(name) || slices.Contains(ast.Names(t.claim.Statement), name)
}

// show writes x for a reader, with each shorthand that makes it shorter.
func (t *tutor) show(x poly.Frac) *ast.Expr {
	f := t.algebra.Field
	written := f.Write(t.shorten(x))
	if x.Len() <= maxShortenedTerms {
		written = shortest(written, f.Write(x))
	}
	// The field has exp(a)^n where a reader expects exp(n*a).
	return ast.Rewrite(written, func(e *ast.Expr) *ast.Expr {
		if e.Op() == ast.OpPow && e.Arg(0).Op() == ast.OpExp {
			if exponent, ok := t.algebra.Read(ast.Mul(e.Arg(1), e.Arg(0).Arg(0))); ok {
				return ast.New(ast.OpExp, f.Write(exponent))
			}
		}
		return e
	})
}

// shorten returns x in the symbols of the shorthands, as far as the work allows.
func (t *tutor) shorten(x poly.Frac) poly.Frac {
	f := t.algebra.Field
	t.optional(func() {
		for improved := x.Len() <= maxShortenedTerms; improved; {
			best, least := x, f.Weight(x)
			for _, s := range t.shorthands {
				for _, y := range t.rewritings(x, s) {
					if weight := f.Weight(y); weight < least {
						best, least = y, weight
					}
				}
			}
			improved = !best.Equal(x)
			x = best
		}
	})
	return x
}

// rewritings returns x with the shorthand in place of each symbol that it can be solved for.
func (t *tutor) rewritings(x poly.Frac, s shorthand) []poly.Frac {
	f := t.algebra.Field
	relation := f.Minus(field.Of(s.symbol), s.value).Num()
	var forms []poly.Frac
	for _, v := range s.value.Num().Vars() {
		if !x.Has(v) || relation.Degree(v) != 1 || s.value.Den().Has(v) {
			continue
		}
		k := relation.Coeffs(v)
		if y, ok := f.SubstFrac(x, v, f.Quo(k[0].Neg(), k[1])); ok && y.Len() <= 2*x.Len() {
			forms = append(forms, y)
		}
	}
	return forms
}

// shortest returns the first of the shortest formulas that are not nil.
func shortest(forms ...*ast.Expr) *ast.Expr {
	forms = slices.DeleteFunc(forms, func(e *ast.Expr) bool { return e == nil })
	return slices.MinFunc(forms, func(a, b *ast.Expr) int { return field.Size(a) - field.Size(b) })
}
