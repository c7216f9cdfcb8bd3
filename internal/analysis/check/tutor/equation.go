package tutor

// This file explains a wrong equation, or a wrong rounded value. One side is the subject, such as
// diff(dI/dt, S), and the other is what the author claims that it is.

import (
	"epic/ast"
	"epic/internal/analysis/check/meaning"
	"epic/internal/dsl/derivation"
	"epic/internal/symbolic/field"
)

// isSubject reports whether e is something to be worked out, and so not the author's answer.
func (t *tutor) isSubject(e *ast.Expr) bool {
	return meaning.IsDerived(e) || e.Op() == ast.OpName && !t.isVariable(e)
}

func (t *tutor) explainEquation(subject, claimed *ast.Expr) {
	if t.isSubject(claimed) && !t.isSubject(subject) {
		subject, claimed = claimed, subject
	}
	// The values of the sides are given even if the work on the rest runs out.
	want, hasWant := t.read(subject)
	value, hasValue := t.read(claimed)
	defer t.describe(meaning.Equals(subject, claimed))
	if !hasWant || !hasValue {
		return
	}
	m := mismatch{claimed: claimed, value: value, want: want}
	m.rate, m.x = t.asJacobianEntry(subject)
	right := t.show(want)
	if subject.IsWord("R0") && t.isGeneral() {
		right = shortest(right, t.scope.WrittenR0())
	}
	if ast.Equal(right, subject) {
		return // Nothing is known of it.
	}
	slip, mended := t.diagnose(m)
	if mended != nil && ast.Equal(mended, subject) {
		slip, mended = nil, nil
	}
	if mended != nil && (isNearlyAsShort(mended, right) || !isReadable(right)) {
		right = mended
	}
	if isReadable(right) && t.isAnswer(right, subject, mended != nil) {
		t.lesson.Correct = right
		t.say(Right, "%s", meaning.Equals(subject, right))
	}
	gap := t.show(t.algebra.Field.Minus(value, want))
	if m.hasVariables() && !m.hasZeroSide() && isReadable(gap) {
		t.say("off by", "%s", gap)
	}
	t.lesson.Add(slip...)
}

// isNearlyAsShort reports whether the author's own formula, mended, can stand in for the right one.
// It is worth some length that the author knows it again.
func isNearlyAsShort(mended, right *ast.Expr) bool { return field.Size(mended) <= 2*field.Size(right) }

// isAnswer reports whether right says something about subject, and is not just the same multiplied out.
func (t *tutor) isAnswer(right, subject *ast.Expr, isMended bool) bool {
	if t.isSubject(subject) || isMended {
		return true
	}
	return field.Size(right) < field.Size(subject) || t.isVariable(subject)
}

// asJacobianEntry returns the rate that a subject is a derivative of, and what that is taken by. The
// rate is nil if the subject is anything else.
func (t *tutor) asJacobianEntry(subject *ast.Expr) (rate *ast.Expr, x string) {
	if row, column, isEntry := derivation.AsEntry(subject); isEntry {
		return t.env.Compartment(row).Rate, column
	}
	if subject.Op() == ast.OpDiff && subject.Arg(0).Op() == ast.OpRate && t.env.IsCompartment(subject.Arg(0).Name()) {
		return t.env.Compartment(subject.Arg(0).Name()).Rate, subject.Arg(1).Name()
	}
	return nil, ""
}

// explainRounded gives the value to as many digits as were claimed.
func (t *tutor) explainRounded(subject, numeral *ast.Expr) {
	spelled := t.scope.Spell(subject)
	n, hasValue := t.witness.Value(spelled)
	x, defined := t.algebra.Read(spelled)
	switch {
	case !hasValue || !defined:
	case len(ast.Names(spelled)) > 0 && !t.hasOneValue(spelled):
		t.say(Wrong, "%s has more than one value here", subject)
		if formula := t.show(x); !ast.Equal(formula, subject) && isReadable(formula) {
			t.say(Right, "%s", meaning.Equals(subject, formula))
			t.giveValue(subject, spelled)
		}
	default:
		right := digitsLike(numeral, n)
		t.lesson.Correct = right
		t.say(Right, "%s", ast.New(ast.OpAbout, subject, right))
		if exact := Valued(subject, n); exact.Op() == ast.OpEq && exact.Arg(1).String() != right.String() {
			t.say("exactly", "%s", exact.Arg(1))
		}
	}
}

// An expression has one value if it always agrees to sameDigits with that at the witness, which is
// taken to a few more.
const (
	sameDigits    = 15
	witnessDigits = 18
)

// hasOneValue reports whether the context is proved to leave an expression only the value that it has at the witness.
func (t *tutor) hasOneValue(spelled *ast.Expr) (proved bool) {
	n, _ := t.witness.Value(spelled)
	near := ast.Number(valueOf(Digits(n.Approximate, witnessDigits)))
	distance := ast.New(ast.OpAbs, ast.Sub(spelled, near))
	tolerance := ast.Mul(ast.New(ast.OpAbs, near), ast.Pow(ast.Int(10), ast.Int(-sameDigits)))
	t.optional(func() { proved = t.proves(ast.New(ast.OpLe, distance, tolerance)) })
	return proved
}
