package tutor

import (
	"slices"

	"epic/ast"
	"epic/internal/analysis/check/meaning"
	"epic/internal/dsl/derivation"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/decide"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// effort bounds the work on one explanation.
const effort = 500 * budget.Millisecond

type tutor struct {
	*meaning.Scope
	Lesson
	witness *decide.Witness
	algebra decide.Algebra
	names   []shorthand
}

// Explain says why a part of a claim fails at a witness. It must run inside the meter's Try.
func Explain(scope *meaning.Scope, part *ast.Expr, witness *decide.Witness) Lesson {
	t := &tutor{Scope: scope, witness: witness}
	// If the work runs out, the lesson is what was said until then.
	_ = t.Meter.Try(min(effort, t.Meter.Left()*3/4), func() {
		t.algebra = decide.NewAlgebra(t.Meter, t.Problem(t.Spell(part)))
		t.findShorthands(part)
		t.explain(part)
	})
	return t.Lesson
}

// Distance measures how far a refuted part is from right, to choose among its readings. Each wrong
// equation counts for much, and each term of its error for a little.
func Distance(scope *meaning.Scope, part *ast.Expr, witness *decide.Witness) int {
	const perEquation, hopeless = 1000, 1 << 30
	distance := hopeless
	_ = scope.Meter.Try(min(effort/10, scope.Meter.Left()/4), func() {
		spelled := scope.Spell(part)
		if spelled.Op() == ast.OpFalse {
			return
		}
		algebra, sum := decide.NewAlgebra(scope.Meter, scope.Problem(spelled)), 0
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

// optional runs a step that the lesson can do without.
func (t *tutor) optional(work func()) { _ = t.Meter.Try(min(effort/5, t.Meter.Left()/2), work) }

func (t *tutor) explain(part *ast.Expr) {
	switch op := part.Op(); {
	case (op == ast.OpEq || op == ast.OpAbout) && derivation.IsMatrix(part.Arg(0)):
		t.matrices(part)
	case meaning.IsList(part, "eigenvalues"):
		t.eigenvalues(part)
	case op == ast.OpEq:
		t.equation(part.Arg(0), part.Arg(1))
	case op == ast.OpAbout:
		t.rounded(part.Arg(0), part.Arg(1))
	case op == ast.OpIff:
		t.equivalence(part.Arg(0), part.Arg(1))
	case part.IsWord("equilibrium"):
		t.unbalanced()
	case part.IsWord("solution"):
		t.unsolved()
	case meaning.IsUnchanging(part):
		t.drift(part.Arg(0))
	default:
		t.describe(part)
		t.Replay = t.Replay && !t.Claim.WithValues
		if isProperty(part) {
			t.rightCondition(part)
		}
	}
}

// change returns the name of what is zero at an equilibrium.
func (t *tutor) change(i int) *ast.Expr {
	name := t.Model.Compartments[i].Name
	if t.Model.Discrete {
		return ast.Sub(ast.Name(name+"(t+1)"), ast.Name(name))
	}
	return ast.Named(ast.OpRate, name)
}

// nonZero calls say with each value that should be zero and is not, and its formula if that is short.
func (t *tutor) nonZero(values []*ast.Expr, say func(i int, shown *ast.Expr)) {
	count := 0
	for i, value := range values {
		if value == nil || !t.fails(meaning.Equals(value, ast.Int(0))) {
			continue
		}
		if count++; count > maxEntries {
			t.Add(Say("wrong", "and so on"))
			return
		}
		var shown *ast.Expr
		t.optional(func() {
			if x, ok := t.algebra.Read(value); ok && isReadable(t.show(x)) {
				shown = t.show(x)
			}
		})
		say(i, shown)
	}
}

func (t *tutor) unbalanced() {
	changes := t.Changes()
	t.nonZero(changes, func(i int, shown *ast.Expr) {
		if shown == nil {
			t.Add(Say("wrong", "%s is not 0", t.change(i)))
		} else {
			t.Add(Say("wrong", "%s is %s, not 0", t.change(i), shown))
		}
		if shown == nil || len(ast.Names(shown)) > 0 {
			t.showValue(t.change(i), changes[i])
		}
	})
}

func (t *tutor) unsolved() {
	t.nonZero(t.Residuals(), func(i int, shown *ast.Expr) {
		name := ast.Name(t.Model.Compartments[i].Name)
		if shown == nil {
			t.Add(Say("wrong", "the equation for %s does not hold", name))
		} else {
			t.Add(Say("wrong", "in the equation for %s, the left side less the right is %s", name, shown))
		}
	})
}

func (t *tutor) fails(condition *ast.Expr) bool {
	holds, known := t.witness.Holds(condition)
	return known && !holds
}

// maxReadable is the size beyond which a formula explains nothing.
const maxReadable = 400

func isReadable(e *ast.Expr) bool { return field.Size(e) <= maxReadable }

func (t *tutor) showValue(name, spelled *ast.Expr) {
	if n, ok := t.witness.Value(spelled); ok {
		t.Add(Say(There, "%s", Valued(name, n)))
	}
}

func (t *tutor) drift(e *ast.Expr) {
	if x, ok := t.algebra.Read(t.Drift(e)); ok {
		text := "its rate is %s, not 0"
		if t.Model.Discrete {
			text = "it changes by %s in a step, not by 0"
		}
		t.Add(Say("wrong", text, t.show(x)))
	}
	isConserved := func(e *ast.Expr) bool {
		x, _ := t.algebra.Read(t.Spell(e))
		return t.algebra.Field.Varies(x) && t.equals(t.Drift(e), poly.Frac{})
	}
	if variant := t.repair(e, isConserved); variant != nil && len(e.Args()) > 0 {
		t.Correct = ast.Named(ast.OpWord, "conserved", variant.whole)
		t.Add(Say(Right, "%s", t.Correct), variant.remark)
	}
}

// maxRepeated is the length of the longest formula that is repeated to give its value.
const maxRepeated = 50

// describe says what is so at the witness of each part of a condition.
func (t *tutor) describe(conditions ...*ast.Expr) {
	var shown []*ast.Expr
	spectral := false
	ast.Walk(ast.New(ast.OpList, conditions...), func(e *ast.Expr) bool {
		switch {
		case e.Op().IsComparison() && e.Arg(1).Op() != ast.OpList && !derivation.IsMatrix(e.Arg(0)):
			for _, side := range e.Args() {
				if spelled := t.Spell(side); len(side.String()) <= maxRepeated && t.fails(decide.Real(meaning.Equals(spelled, spelled))) {
					t.Add(Say(There, "%s is not real", side))
				} else if !derivation.IsNumeral(side) && !derivation.IsFraction(side) && len(side.String()) <= maxRepeated && !t.isVariable(side) && !slices.ContainsFunc(shown, func(v *ast.Expr) bool { return ast.Equal(v.Arg(0), side) }) {
					if n, ok := t.witness.Value(t.Spell(side)); ok {
						shown = append(shown, Valued(side, n))
					}
				}
			}
			return false
		case e.IsWord("feasible"):
			t.describePoint()
		case e.Op() == ast.OpWord && slices.Contains(decide.Spectrals, decide.Spectral(e.Name())) && !spectral:
			spectral = true
			t.describeSpectrum()
		}
		return true
	})
	// Values that agree in all the digits shown would only puzzle.
	if len(shown) > 0 && (len(shown) != 2 || shown[0].Arg(1).String() != shown[1].Arg(1).String() || shown[0].Op() == ast.OpEq && shown[1].Op() == ast.OpEq) {
		t.Add(SayList(There, shown))
	}
}

func (t *tutor) isVariable(e *ast.Expr) bool {
	return e.Op() == ast.OpName && ast.Equal(t.Spell(e), e)
}

func (t *tutor) describePoint() {
	t.Replay = true
	var coordinates []*ast.Expr
	for _, c := range t.Model.Compartments {
		x := ast.Name(c.Name)
		if !t.Gives(c.Name) || !t.witness.Covers(t.Spell(x)) {
			continue
		}
		n, ok := t.witness.Value(t.Spell(x))
		if !ok {
			t.Add(Say(There, "%s is not real", x))
			return
		}
		coordinates = append(coordinates, Valued(x, n))
	}
	if len(coordinates) > 0 {
		t.Add(SayList(There, coordinates))
	}
}
