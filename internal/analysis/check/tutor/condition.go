package tutor

import (
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/analysis/check/meaning"
	"epic/internal/symbolic/decide"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/prove"
)

// isProperty reports whether a condition holds a word that is itself a condition.
func isProperty(e *ast.Expr) bool {
	return meaning.HasWord(e, "feasible") || meaning.HasSpectral(e)
}

func (t *tutor) equivalence(subject, claimed *ast.Expr) {
	if isProperty(claimed) && !isProperty(subject) {
		subject, claimed = claimed, subject
	}
	if t.fails(t.Spell(subject)) {
		t.Add(Say(There, "%s holds, but not %s", claimed, subject))
	} else {
		t.Add(Say(There, "%s holds, but not %s", subject, claimed))
	}
	t.describe(subject, claimed)
	t.Replay = !t.Claim.WithValues
	t.rightCondition(subject)
}

func (t *tutor) proves(spelled *ast.Expr) bool {
	return decide.Decide(t.Meter, t.Problem(spelled)).Proved
}

// rightCondition gives a condition that is proved to be the same as subject.
func (t *tutor) rightCondition(subject *ast.Expr) {
	if t.Claim.WithValues && len(t.witness.Assignments()) == 0 {
		return
	}
	for _, negated := range []bool{false, true} {
		var right *ast.Expr
		if t.Meter.Try(min(effort/8, t.Meter.Left()/2), func() { right = t.simplified(subject, negated) }) != nil {
			return
		}
		if right == nil || !isReadable(right) || right.String() == subject.String() || !isProperty(subject) && field.Size(right) > 2*field.Size(subject)+20 {
			continue
		}
		t.optional(func() {
			if statement := ast.New(ast.OpIff, subject, right); t.proves(t.Spell(statement)) {
				t.Correct = right
				if right.Op() == ast.OpTrue || right.Op() == ast.OpFalse {
					t.Add(Say(Right, "%s is always "+right.String()+" here", subject))
				} else {
					t.Add(Say(Right, "%s", statement))
				}
			}
		})
		if t.Correct != nil {
			return
		}
	}
}

// simplified writes a condition as a conjunction, or if negated as a disjunction, or returns nil.
func (t *tutor) simplified(condition *ast.Expr, negated bool) *ast.Expr {
	if negated {
		condition = ast.New(ast.OpNot, condition)
	}
	atoms, possible, ok := t.algebra.Atoms(t.Spell(condition))
	if !ok {
		return nil
	} else if !possible {
		return field.Truth(negated)
	}
	var parts []*ast.Expr
	for i, a := range atoms {
		others := slices.Concat(t.algebra.Facts(), atoms[:i], atoms[i+1:])
		if negated {
			a.Signs, others = a.Signs.Neg(), t.algebra.Facts()
		}
		parts = append(parts, t.comparison(a, others))
	}
	if negated {
		return ast.Or(parts...)
	}
	return ast.And(parts...)
}

// maxThreshold is the most terms of an atom that is compared with the thresholds.
const maxThreshold = 40

// comparison writes an atom, as a threshold on the author's own numbers if it is one.
func (t *tutor) comparison(a prove.Atom, given []prove.Atom) *ast.Expr {
	f, prover := t.algebra.Field, t.algebra.Prover()
	numbers := slices.DeleteFunc(slices.Clone(t.names), func(s shorthand) bool { return s.value.Den().IsConst() && len(s.expr.Args()) > 0 })
	numbers = append([]shorthand{{expr: ast.Int(1), value: field.Int(1)}}, numbers...)
	if a.Poly.Len() > maxThreshold {
		numbers = nil
	}
	for j, lower := range numbers {
		for _, upper := range numbers[j+1:] {
			for _, signs := range []field.Signs{a.Signs, a.Signs.Neg()} {
				if prover.Equivalent(given, a, prover.Is(f.Minus(upper.value, lower.value), signs)) {
					return signs.Compare(upper.expr, lower.expr)
				}
			}
		}
	}
	var plus, minus []poly.Term
	for _, term := range a.Poly.Terms() {
		if term.Coef.Sign() > 0 {
			plus = append(plus, term)
		} else {
			minus = append(minus, term)
		}
	}
	left, right := t.show(poly.FromTerms(plus).Frac()), t.show(poly.FromTerms(minus).Neg().Frac())
	apart := a.Signs.Compare(left, right)
	if left.Op() == ast.OpNumber {
		apart = a.Signs.Neg().Compare(right, left)
	}
	// In shorthands, factors of known sign may come to light.
	x := t.shorten(a.Poly.Frac())
	content, factors := f.Factor(x.Num())
	if f.Sign(x.Den()) == field.Positive {
		x = f.Product(big.NewInt(int64(content.Sign())), slices.DeleteFunc(slices.Clone(factors), func(p poly.Factor) bool { return f.Sign(p.Poly) == field.Positive })).Frac()
	}
	whole := f.Write(x)
	together := a.Signs.Compare(whole, ast.Int(0))
	if whole.Op() == ast.OpSub {
		together = a.Signs.Compare(whole.Arg(0), whole.Arg(1))
	}
	return shortest(apart, together)
}
