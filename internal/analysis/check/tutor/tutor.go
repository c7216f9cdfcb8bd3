package tutor

import (
	"epic/ast"
	"epic/internal/analysis/check/meaning"
	"epic/internal/dsl/derivation"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/decide"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

const (
	// lessonEffort bounds the work on one explanation, and stepEffort that on a step which it can do without.
	lessonEffort = 500 * budget.Millisecond
	stepEffort   = lessonEffort / 5
	// maxReadable is the size beyond which a formula explains nothing.
	maxReadable = 400
	// maxListed is the most wrong entries or equations that are explained one by one.
	maxListed = 12
)

// A tutor explains one part of a claim, which fails at a witness.
type tutor struct {
	env     *meaning.Environment
	scope   *meaning.Scope
	claim   derivation.Claim
	witness *decide.Witness
	// algebra works where the claim's context holds.
	algebra    decide.Algebra
	shorthands []shorthand
	lesson     Lesson
}

// Explain says why a part of a claim fails at a witness. It must run inside the meter's Try.
func Explain(scope *meaning.Scope, part *ast.Expr, witness *decide.Witness) Lesson {
	t := &tutor{env: scope.Env, scope: scope, claim: scope.Claim, witness: witness}
	meter := scope.Env.Meter
	_ = meter.Try(min(lessonEffort, meter.Left()*3/4), func() {
		t.algebra = decide.NewAlgebra(meter, scope.Problem(scope.Spell(part)))
		t.findShorthands(part)
		t.explain(part)
	})
	return t.lesson
}

func (t *tutor) explain(part *ast.Expr) {
	switch op := part.Op(); {
	case meaning.IsEquality(part) && derivation.IsMatrix(part.Arg(0)):
		t.explainMatrices(part)
	case meaning.IsList(part, "eigenvalues"):
		t.explainEigenvalues(part)
	case op == ast.OpEq:
		t.explainEquation(part.Arg(0), part.Arg(1))
	case op == ast.OpAbout:
		t.explainRounded(part.Arg(0), part.Arg(1))
	case op == ast.OpIff:
		t.explainEquivalence(part.Arg(0), part.Arg(1))
	case part.IsWord("equilibrium"):
		t.explainEquilibrium()
	case part.IsWord("solution"):
		t.explainSolution()
	case meaning.IsUnchanging(part):
		t.explainConserved(part.Arg(0))
	default:
		t.describe(part)
		t.lesson.Replay = t.lesson.Replay && !t.claim.WithValues
		if isProperty(part) {
			t.giveRightCondition(part)
		}
	}
}

// Distance measures how far a refuted part is from right, to choose among its readings. Each wrong
// equation counts for much, and each term of its error for a little.
func Distance(scope *meaning.Scope, part *ast.Expr, witness *decide.Witness) int {
	const perEquation, hopeless = 1000, 1 << 30
	distance, meter := hopeless, scope.Env.Meter
	_ = meter.Try(min(stepEffort/2, meter.Left()/4), func() {
		spelled := scope.Spell(part)
		if spelled.Op() == ast.OpFalse {
			return // Not even the shapes agree.
		}
		algebra, sum := decide.NewAlgebra(meter, scope.Problem(spelled)), 0
		for _, e := range ast.Conjuncts(spelled) {
			if e.Op() != ast.OpEq {
				if holds, _ := witness.Holds(e); !holds {
					sum += perEquation
				}
			} else if gap, ok := algebra.Read(ast.Sub(e.Arg(0), e.Arg(1))); !ok || !gap.IsZero() {
				sum += perEquation + min(gap.Num().Len(), perEquation-1)
			}
		}
		distance = sum
	})
	return distance
}

func (t *tutor) say(label, text string, formulas ...*ast.Expr) {
	t.lesson.Add(Say(label, text, formulas...))
}

// optional runs a step that the lesson can do without.
func (t *tutor) optional(work func()) {
	_ = t.env.Meter.Try(min(stepEffort, t.env.Meter.Left()/2), work)
}

// read returns the value of an expression of the claim, or false if it has none.
func (t *tutor) read(e *ast.Expr) (poly.Frac, bool) { return t.algebra.Read(t.scope.Spell(e)) }

// equals reports whether a spelled-out expression is shown to have a value.
func (t *tutor) equals(spelled *ast.Expr, want poly.Frac) bool {
	x, ok := t.algebra.Read(spelled)
	return ok && t.algebra.Equal(x, want)
}

// fails reports whether a spelled-out condition is known to be false at the witness.
func (t *tutor) fails(spelled *ast.Expr) bool {
	holds, known := t.witness.Holds(spelled)
	return known && !holds
}

// proves reports whether a spelled-out condition holds throughout the claim's context.
func (t *tutor) proves(spelled *ast.Expr) bool {
	return decide.Decide(t.env.Meter, t.scope.Problem(spelled)).Proved
}

// isVariable reports whether e is a name that the claim leaves free.
func (t *tutor) isVariable(e *ast.Expr) bool {
	return e.Op() == ast.OpName && ast.Equal(t.scope.Spell(e), e)
}

// isGeneral reports whether the claim is about all states and all values.
func (t *tutor) isGeneral() bool {
	return !t.claim.WithValues && t.claim.At.Coordinates == nil && t.claim.Given == nil
}

func isReadable(e *ast.Expr) bool { return field.Size(e) <= maxReadable }
