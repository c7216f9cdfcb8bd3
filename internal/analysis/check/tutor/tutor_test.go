package tutor_test

import (
	"math/big"
	"slices"
	"testing"

	"epic/ast"
	"epic/internal/analysis/check/meaning"
	"epic/internal/analysis/check/tutor"
	"epic/internal/model/structure"
	"epic/internal/modeltest"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/decide"
)

const model = "x' = a*x - b*x*y\ny' = c*x*y - (d + h)*y\n"

// explain returns the lesson on a claim that is false.
func explain(t *testing.T, claim string) (lesson tutor.Lesson) {
	t.Helper()
	d, problems := modeltest.Program(t, model+"claim "+claim+"\n").Derivation()
	if len(problems) > 0 {
		t.Fatal(problems)
	}
	meter := budget.New(t.Context(), 2*budget.Second)
	_ = meter.Try(budget.Unlimited, func() {
		scope, part := meaning.NewEnvironment(meter, d).Scope(d.Claims[0], meaning.Reading{}), d.Claims[0].Statement
		witness := decide.Decide(meter, scope.Problem(scope.Spell(part))).Witness
		if witness == nil {
			t.Fatalf("%s is not refuted", claim)
		}
		lesson = tutor.Explain(scope, part, witness)
	})
	return lesson
}

// Each claim is the right one with one slip put in, so the correction is known by construction.
func TestSlipIsUndoneInTheAuthorsTerms(t *testing.T) {
	for _, test := range []struct{ claim, correct, slip string }{
		{"diff(dy/dt, y) = c*x + (d + h)", "c*x - (d + h)", "the sign before %s is wrong"},
		{"diff(dy/dt, y) = b*x - (d + h)", "c*x - (d + h)", "%s stands where %s should"},
		{"diff(dx/dt, y) = b*x", "-b*x", "the sign is wrong"},
		{"at x = 0, y = 0: eigenvalues = [2*a, -(d + h)]", "[-(d + h), a]", "the factor %s is too many"},
	} {
		lesson := explain(t, test.claim)
		isSlip := func(r tutor.Remark) bool { return r.Label == tutor.Slip && r.Text == test.slip }
		isCorrected := lesson.Correct != nil && lesson.Correct.String() == test.correct
		if !isCorrected || !slices.ContainsFunc(lesson.Remarks, isSlip) {
			t.Errorf("%s: %v, want %s and %q", test.claim, lesson, test.correct, test.slip)
		}
	}
}

func TestChangesHoldTheModelThatWasMeant(t *testing.T) {
	meant := modeltest.Model(t, "x' = -a*x\ny' = a*x - b*y\n")
	isMeant := func(meter *budget.Meter, m *ast.Model) bool {
		p := decide.Problem{Goal: ast.And()}
		for i, x := range m.Compartments {
			p.Goal = ast.And(p.Goal, meaning.Equals(x.Rate, meant.Compartments[i].Rate))
		}
		for _, name := range ast.Names(p.Goal) {
			p.Variables = append(p.Variables, decide.Variable{Name: name})
		}
		return decide.IsIdentity(meter, p)
	}
	for _, typed := range []string{
		"x' = -a*x\ny' = -b*y\n", "x' = -a*x\ny' = a*x + b*y\n", "x' = -a*y\ny' = a*y - b*y\n",
	} {
		m, meter, found := modeltest.Model(t, typed), budget.New(t.Context(), budget.Second), false
		_ = meter.Try(budget.Unlimited, func() {
			changes := tutor.Changes(m, structure.Of(meter, m))
			found = slices.ContainsFunc(changes, func(c tutor.Change) bool { return isMeant(meter, c.Model) })
		})
		if !found {
			t.Errorf("no change mends\n%s", typed)
		}
	}
}

func TestNumbersAreWrittenShort(t *testing.T) {
	for fraction, want := range map[string]string{
		"1/4": "x = 0.25", "1/3": "x = 1/3", "-1/2": "x = -0.5",
		"1000000000": "x = 1e9", "1234567/7654321": "x ~ 0.1612902",
	} {
		x, _ := new(big.Rat).SetString(fraction)
		n := decide.Number{Approximate: x, Exact: ast.Number(x)}
		if got := tutor.Valued(ast.Name("x"), n).String(); got != want {
			t.Errorf("%s is written %s, want %s", fraction, got, want)
		}
	}
}
