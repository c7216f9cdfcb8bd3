package tutor

// This file finds the slip behind a wrong formula. It tries, in this order: the sign of the whole, a
// rule of differentiation, one small edit, a missing factor of the whole, and one wrong or missing term.

import (
	"iter"
	"slices"

	"epic/ast"
	"epic/internal/analysis/check/meaning"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// A mismatch is a claimed formula, its value, and the value that it should have.
type mismatch struct {
	claimed     *ast.Expr
	value, want poly.Frac
	// If what is wanted is a derivative, it is that of rate, an expression of the model, by x.
	rate *ast.Expr
	x    string
}

func (m mismatch) hasVariables() bool { return len(m.value.Vars())+len(m.want.Vars()) > 0 }
func (m mismatch) hasZeroSide() bool  { return m.value.IsZero() || m.want.IsZero() }

const (
	// Single changes are tried in a formula up to this size, and up to this many characters.
	maxEditedSize   = 250
	maxEditedLength = 4 * maxEditedSize
	// maxFactorSize is the size up to which a quotient counts as one factor.
	maxFactorSize = 12
	// maxSumFactorSize is the same for the factor of one term, if that factor is a sum.
	maxSumFactorSize = 6
	// maxTermSize is the size up to which a difference counts as one term.
	maxTermSize = 3 * maxFactorSize
)

// diagnose names the slip behind a mismatch, if it is one of the usual ones. It also returns the
// claimed formula mended, if a small change does that.
func (t *tutor) diagnose(m mismatch) (slip []Remark, mended *ast.Expr) {
	if m.want.IsZero() && len(terms(m.claimed)) == 1 {
		return nil, nil // Any change that makes it zero would do.
	}
	if t.algebra.Equal(m.value.Neg(), m.want) {
		return []Remark{Say(Slip, "the sign is wrong")}, ast.Neg(m.claimed)
	}
	if m.rate != nil {
		t.optional(func() { slip = t.takenForConstant(m) })
	}
	if len(slip) > 0 || !m.hasVariables() {
		return slip, nil
	}
	isRight := func(e *ast.Expr) bool { return t.equals(t.scope.Spell(e), m.want) }
	if found := t.repair(m.claimed, isRight); found != nil {
		return []Remark{found.located(m.claimed)}, found.whole
	}
	if slip := t.missingFactor(m); slip != nil {
		return slip, nil
	}
	t.optional(func() { slip = t.wrongTerm(m) })
	return slip, nil
}

// repair returns the first small change to e that makes it right, or nil.
func (t *tutor) repair(e *ast.Expr, isRight func(*ast.Expr) bool) (found *edit) {
	if len(e.String()) > maxEditedLength || field.Size(e) > maxEditedSize {
		return nil
	}
	kinds := []iter.Seq[edit]{edits(e, signChanges), edits(e, t.nameChanges), t.renamings(e), edits(e, omissions)}
	t.optional(func() {
		for _, kind := range kinds {
			for candidate := range kind {
				if isRight(candidate.whole) && !t.restsOnZero(e, candidate.whole) {
					found = &candidate
					return
				}
			}
		}
	})
	return found
}

// restsOnZero reports whether a change mends a formula only by making a part of it zero, as "mu
// stands where I should" would at a point with I = 0, or by changing a part that is zero anyway.
func (t *tutor) restsOnZero(before, after *ast.Expr) bool {
	return slices.ContainsFunc(changedArgs(before, after), func(i int) bool {
		return t.equals(t.scope.Spell(after.Arg(i)), poly.Frac{}) || t.restsOnZero(before.Arg(i), after.Arg(i))
	})
}

// isMonomial reports whether x is one term over another.
func isMonomial(x poly.Frac) bool { return x.Len() <= 2 }

// missingFactor looks for a short factor that the whole formula lacks. It must be shorter than the
// right formula, and if it is a sum, shorter than the difference too.
func (t *tutor) missingFactor(m mismatch) []Remark {
	if m.hasZeroSide() {
		return nil
	}
	f := t.algebra.Field
	ratio := f.Over(m.want, m.value)
	shown := t.show(ratio)
	isShorterThan := func(x poly.Frac) bool { return field.Size(shown) < field.Size(t.show(x)) }
	if field.Size(shown) > maxFactorSize || !isShorterThan(m.want) {
		return nil
	}
	if isFactor := isMonomial(ratio) || ratio.Den().IsConst() && isShorterThan(f.Minus(m.want, m.value)); !isFactor {
		return nil
	}
	if ratio.Num().Equal(poly.Int(1)) {
		return []Remark{Say(Slip, "it should be divided by %s", t.show(ratio.Inv()))}
	}
	return []Remark{Say(Slip, "a factor %s is missing", shown)}
}

// wrongTerm looks for one term of the claimed sum that is too many. Otherwise it gives the shortest
// of the other explanations: a term is missing, or one lacks a factor.
func (t *tutor) wrongTerm(m mismatch) []Remark {
	f := t.algebra.Field
	gap := f.Minus(m.want, m.value)
	best, size := []Remark{Say(Slip, "the term %s is missing", t.show(gap))}, field.Size(t.show(gap))
	if size >= field.Size(t.show(m.want)) || m.value.IsZero() {
		best = nil // It would only repeat the right formula.
	}
	for _, term := range terms(m.claimed) {
		x, ok := t.read(term)
		if !ok || x.IsZero() || term == m.claimed {
			continue
		}
		ratio := f.Over(f.Plus(x, gap), x)
		shown := t.show(ratio)
		if ratio.IsZero() {
			return []Remark{Say(Slip, termTooMany, term)}
		}
		limit := maxSumFactorSize
		if isMonomial(ratio) {
			limit = maxFactorSize
		}
		if field.Size(shown) <= limit && (best == nil || field.Size(shown) < size) {
			best, size = []Remark{Say(Slip, "the term %s lacks a factor %s", term, shown)}, field.Size(shown)
		}
	}
	if size > maxTermSize {
		return nil
	}
	return best
}

// takenForConstant looks for a definition, or one operand of a product or a quotient, that was not
// differentiated although it depends on x.
func (t *tutor) takenForConstant(m mismatch) []Remark {
	x := ast.Name(m.x)
	for _, d := range t.env.Model.Definitions {
		if t.equals(t.scope.FrozenDerivative(m.rate, m.x, d.Name), m.value) {
			return []Remark{Say(Slip, "%s is taken for a constant, but it depends on %s", ast.Name(d.Name), x)}
		}
	}
	if field.Size(m.rate) > maxEditedSize {
		return nil
	}
	freezeOperand := func(e *ast.Expr) []edit {
		rule := map[ast.Op]string{ast.OpMul: "product", ast.OpDiv: "quotient"}[e.Op()]
		if rule == "" || !t.dependsOn(e.Arg(0), m.x) || !t.dependsOn(e.Arg(1), m.x) {
			return nil
		}
		var all []edit
		for i, operand := range e.Args() {
			remark := Say(Slip, "a term of the "+rule+" rule is missing: %s depends on %s too", operand, x)
			all = append(all, edit{withArg(e, i, meaning.Freeze(operand)), remark})
		}
		return all
	}
	for frozen := range edits(m.rate, freezeOperand) {
		if t.equals(t.scope.FrozenDerivative(frozen.whole, m.x, ""), m.value) {
			return []Remark{frozen.remark}
		}
	}
	return nil
}

func (t *tutor) dependsOn(e *ast.Expr, compartment string) bool {
	i, ok := t.env.Structure.Index(compartment)
	return ok && slices.Contains(t.env.Structure.Uses(e), i)
}
