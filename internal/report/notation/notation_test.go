package notation_test

import (
	"testing"

	"epic/internal/analysis/reproduction"
	"epic/internal/model/exact"
	"epic/internal/model/structure"
	"epic/internal/modeltest"
	"epic/internal/report/notation"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/prove"
)

const (
	// sir has R0 = A*b/(m*(g + m)).
	sir = "S' = A - b*S*I - m*S; I' = b*S*I - (g + m)*I; R' = g*I - m*R"
	// vectorBorne has R0^2 = a*b/(r*u).
	vectorBorne = "x' = a*y*(1 - x) - r*x; y' = b*x*(1 - y) - u*y"
)

func notationOf(t *testing.T, text string) (*exact.System, *notation.Notation) {
	t.Helper()
	meter := budget.New(t.Context(), budget.Unlimited)
	s := exact.General(meter, structure.Of(meter, modeltest.Model(t, text)))
	r0, err := reproduction.Find(s)
	if err != nil {
		t.Fatal(err)
	}
	return s, notation.New(s, r0)
}

func TestBestShowsTheThresholdAndKeepsTheValue(t *testing.T) {
	s, n := notationOf(t, sir)
	infected, _ := s.PlainReader(nil).Read(modeltest.Expr(t, "A/(g + m) - m/b"))
	best := n.Best(infected)
	if got := s.Field.Show(best).String(); got != "m*(R0 - 1)/b" || !s.Field.Same(best, infected) {
		t.Errorf("got %s", got)
	}
	if plain := n.WithoutNumbers().Best(infected); plain.Equal(best) || !s.Field.Same(plain, infected) {
		t.Errorf("without numbers it is %v", s.Field.Show(plain))
	}
}

func TestConditionsBecomeThresholds(t *testing.T) {
	for _, c := range []struct{ model, condition, want string }{
		{sir, "A*b > m*(g + m)", "R0 > 1"},
		{sir, "A/m < (g + m)/b and g > 0", "R0 < 1"},
		{sir, "g > m", "g > m"},
		{sir, "A*b > m*(g + m) and A*b < m*g", "never"},
		{vectorBorne, "a*b > r*u", "R0 > 1"},
	} {
		s, n := notationOf(t, c.model)
		atoms := s.Atoms(s.PlainReader(nil), modeltest.Expr(t, c.condition))
		got := "never"
		if simple, possible := n.Simplify([]prove.Atom{}, atoms); possible {
			got = n.Condition(simple).String()
		}
		if got != c.want {
			t.Errorf("%s became %s, want %s", c.condition, got, c.want)
		}
	}
}
