package tutor

import (
	"strings"

	"epic/ast"
	"epic/internal/analysis/check/meaning"
	"epic/internal/dsl/derivation"
	"epic/internal/symbolic/decide"
	"epic/internal/symbolic/field"
)

// asks reports whether e is something to be worked out, and so not the author's answer.
func (t *tutor) asks(e *ast.Expr) bool {
	return ast.Has(e, ast.OpWord) || ast.Has(e, ast.OpRate) || ast.Has(e, ast.OpDiff) || e.Op() == ast.OpName && !t.isVariable(e)
}

func (t *tutor) equation(subject, claimed *ast.Expr) {
	if t.asks(claimed) && !t.asks(subject) {
		subject, claimed = claimed, subject
	}
	want, ok := t.algebra.Read(t.Spell(subject))
	value, defined := t.algebra.Read(t.Spell(claimed))
	if !ok || !defined {
		t.describe(meaning.Equals(subject, claimed))
		return
	}
	f := t.algebra.Field
	defer t.describe(meaning.Equals(subject, claimed))
	m := mismatch{claimed: claimed, value: value, want: want}
	if subject.Op() == ast.OpDiff && subject.Arg(0).Op() == ast.OpRate {
		if i, isCompartment := t.Structure.Index(subject.Arg(0).Name()); isCompartment {
			m.rate, m.x = t.Model.Compartments[i].Rate, subject.Arg(1).Name()
		}
	}
	if row, column, isEntry := derivation.AsEntry(subject); isEntry {
		i, _ := t.Structure.Index(row)
		m.rate, m.x = t.Model.Compartments[i].Rate, column
	}
	right := t.show(want)
	if subject.IsWord("R0") && !t.Claim.WithValues && t.Claim.At.Coordinates == nil && t.Claim.Given == nil {
		right = shortest(right, t.WrittenR0())
	}
	if ast.Equal(right, subject) { // nothing is known of it
		return
	}
	slip, mended := t.diagnose(m)
	if mended != nil && ast.Equal(mended, subject) {
		slip, mended = nil, nil
	}
	if mended != nil && (field.Size(mended) <= 2*field.Size(right) || !isReadable(right)) {
		right = mended
	}
	if isReadable(right) && (t.asks(subject) || mended != nil || field.Size(right) < field.Size(subject) || t.isVariable(subject)) {
		t.Correct = right
		t.Add(Say(Right, "%s", meaning.Equals(subject, right)))
	}
	if gap := t.show(f.Minus(value, want)); len(value.Vars())+len(want.Vars()) > 0 && isReadable(gap) && !want.IsZero() && !value.IsZero() {
		t.Add(Say("off by", "%s", gap))
	}
	t.Add(slip...)
}

// rounded gives the value to as many digits as were claimed.
func (t *tutor) rounded(subject, numeral *ast.Expr) {
	spelled := t.Spell(subject)
	n, ok := t.witness.Value(spelled)
	x, defined := t.algebra.Read(spelled)
	switch {
	case !ok || !defined:
	case len(ast.Names(spelled)) > 0 && !t.isSettled(spelled):
		t.Add(Say("wrong", "%s has more than one value here", subject))
		if formula := t.show(x); !ast.Equal(formula, subject) && isReadable(formula) {
			t.Add(Say(Right, "%s", meaning.Equals(subject, formula)))
			t.showValue(subject, spelled)
		}
	default:
		t.Correct = digitsLike(numeral, n)
		t.Add(Say(Right, "%s", ast.New(ast.OpAbout, subject, t.Correct)))
		if exact := Valued(subject, n); exact.Op() == ast.OpEq && exact.Arg(1).String() != t.Correct.String() {
			t.Add(Say("exactly", "%s", exact.Arg(1)))
		}
	}
}

// digitsLike returns n to as many digits as a numeral has, and to at least four.
func digitsLike(numeral *ast.Expr, n decide.Number) *ast.Expr {
	mantissa, _, _ := strings.Cut(strings.ToLower(numeral.String()), "e")
	digits := len(strings.TrimLeft(strings.NewReplacer("-", "", ".", "").Replace(mantissa), "0"))
	return Digits(n.Approximate, min(max(digits, 4), 20))
}

// isSettled reports whether the context is proved to leave e only the value that it has at the witness.
func (t *tutor) isSettled(spelled *ast.Expr) (settled bool) {
	n, _ := t.witness.Value(spelled)
	near := ast.Number(valueOf(Digits(n.Approximate, 18)))
	tolerance := ast.Mul(ast.New(ast.OpAbs, near), ast.Pow(ast.Int(10), ast.Int(-15)))
	t.optional(func() { settled = t.proves(ast.New(ast.OpLe, ast.New(ast.OpAbs, ast.Sub(spelled, near)), tolerance)) })
	return settled
}
