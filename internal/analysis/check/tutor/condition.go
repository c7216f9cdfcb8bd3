package tutor

// This file gives the right condition for a wrong one, as in "stable iff beta < gamma". It takes the
// inequalities that package decide compiles the condition to, writes them as an author would, and
// offers the result only after a proof that it says the same.

import (
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/analysis/check/meaning"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/prove"
)

// isProperty reports whether a condition holds a word that is itself a condition.
func isProperty(e *ast.Expr) bool { return meaning.HasWord(e, "feasible") || meaning.HasSpectral(e) }

func (t *tutor) explainEquivalence(subject, claimed *ast.Expr) {
	if isProperty(claimed) && !isProperty(subject) {
		subject, claimed = claimed, subject
	}
	if t.fails(t.scope.Spell(subject)) {
		t.say(There, "%s holds, but not %s", claimed, subject)
	} else {
		t.say(There, "%s holds, but not %s", subject, claimed)
	}
	t.describe(subject, claimed)
	t.lesson.Replay = !t.claim.WithValues
	t.giveRightCondition(subject)
}

// conditionEffort bounds the work of writing one condition.
const conditionEffort = lessonEffort / 8

// giveRightCondition gives a condition that is proved to be the same as subject. It tries a
// conjunction first, and then a disjunction.
func (t *tutor) giveRightCondition(subject *ast.Expr) {
	if t.claim.WithValues && len(t.witness.Assignments()) == 0 {
		return // It has no variable, and so is simply true or false.
	}
	meter := t.env.Meter
	for _, asDisjunction := range []bool{false, true} {
		var right *ast.Expr
		err := meter.Try(min(conditionEffort, meter.Left()/2), func() { right = t.simplified(subject, asDisjunction) })
		if err != nil {
			return
		}
		if right == nil || !isWorthGiving(right, subject) {
			continue
		}
		t.optional(func() {
			statement := ast.New(ast.OpIff, subject, right)
			if !t.proves(t.scope.Spell(statement)) {
				return
			}
			t.lesson.Correct = right
			if right.Op() == ast.OpTrue || right.Op() == ast.OpFalse {
				t.say(Right, "%s is always "+right.String()+" here", subject)
			} else {
				t.say(Right, "%s", statement)
			}
		})
		if t.lesson.Correct != nil {
			return
		}
	}
}

// conditionAllowance is the size by which a right condition may pass twice that of one in plain comparisons.
const conditionAllowance = 20

// isWorthGiving reports whether right tells a reader more than subject does.
func isWorthGiving(right, subject *ast.Expr) bool {
	if !isReadable(right) || right.String() == subject.String() {
		return false
	}
	return isProperty(subject) || field.Size(right) <= 2*field.Size(subject)+conditionAllowance
}

// simplified writes a condition as a conjunction or as a disjunction of comparisons, or returns nil.
// A disjunction is the negation of the conjunction for the opposite condition.
func (t *tutor) simplified(condition *ast.Expr, asDisjunction bool) *ast.Expr {
	if asDisjunction {
		condition = ast.New(ast.OpNot, condition)
	}
	atoms, possible, ok := t.algebra.Atoms(t.scope.Spell(condition))
	if !ok {
		return nil
	}
	if !possible {
		return field.Truth(asDisjunction)
	}
	var parts []*ast.Expr
	for i, a := range atoms {
		given := t.algebra.Facts()
		if asDisjunction {
			a.Signs = a.Signs.Neg()
		} else {
			given = slices.Concat(given, atoms[:i], atoms[i+1:])
		}
		parts = append(parts, t.comparison(a, given))
	}
	if asDisjunction {
		return ast.Or(parts...)
	}
	return ast.And(parts...)
}

// comparison writes an atom in the shortest form that says the same where given holds.
func (t *tutor) comparison(a prove.Atom, given []prove.Atom) *ast.Expr {
	if threshold := t.asThreshold(a, given); threshold != nil {
		return threshold
	}
	return shortest(t.asTwoSides(a), t.asFactored(a))
}

// maxThresholdTerms is the most terms of an atom that is compared with the thresholds.
const maxThresholdTerms = 40

// asThreshold writes an atom as a comparison of the author's own numbers, such as R0 > 1, or returns nil.
func (t *tutor) asThreshold(a prove.Atom, given []prove.Atom) *ast.Expr {
	if a.Poly.Len() > maxThresholdTerms {
		return nil
	}
	numbers := []shorthand{{expr: ast.Int(1), value: field.Int(1)}}
	for _, s := range t.shorthands {
		if isPlainSum := s.value.Den().IsConst() && len(s.expr.Args()) > 0; !isPlainSum {
			numbers = append(numbers, s)
		}
	}
	prover := t.algebra.Prover()
	for i, right := range numbers {
		for _, left := range numbers[i+1:] {
			for _, signs := range []field.Signs{a.Signs, a.Signs.Neg()} {
				if prover.Equivalent(given, a, prover.Is(t.algebra.Field.Minus(left.value, right.value), signs)) {
					return signs.Compare(left.expr, right.expr)
				}
			}
		}
	}
	return nil
}

// asTwoSides moves the negative terms of an atom to the other side. A number goes to the right.
func (t *tutor) asTwoSides(a prove.Atom) *ast.Expr {
	plus, minus := prove.Sides(a.Poly)
	left, right := t.show(plus.Frac()), t.show(minus.Frac())
	if left.Op() == ast.OpNumber {
		return a.Signs.Neg().Compare(right, left)
	}
	return a.Signs.Compare(left, right)
}

// asFactored writes an atom in shorthands, without the positive factors that then come to light.
func (t *tutor) asFactored(a prove.Atom) *ast.Expr {
	f := t.algebra.Field
	x := t.shorten(a.Poly.Frac())
	content, factors := f.Factor(x.Num())
	if f.Sign(x.Den()) == field.Positive {
		isPositive := func(p poly.Factor) bool { return f.Sign(p.Poly) == field.Positive }
		x = f.Product(big.NewInt(int64(content.Sign())), slices.DeleteFunc(slices.Clone(factors), isPositive)).Frac()
	}
	whole := f.Write(x)
	if whole.Op() == ast.OpSub {
		return a.Signs.Compare(whole.Arg(0), whole.Arg(1))
	}
	return a.Signs.Compare(whole, ast.Int(0))
}
