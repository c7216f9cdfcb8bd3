package reactions_test

import (
	"slices"
	"testing"

	"epic/ast"
	"epic/internal/model/reactions"
	"epic/internal/modeltest"
	"epic/internal/symbolic/budget"
)

func scheme(t *testing.T, text string) *reactions.Scheme {
	t.Helper()
	m := modeltest.Model(t, text)
	var rates []*ast.Expr
	for _, c := range m.Compartments {
		rates = append(rates, c.Rate)
	}
	return reactions.NewScheme(budget.New(t.Context(), budget.Unlimited), m, rates)
}

func TestInfectionIsOneReactionHoweverItIsWritten(t *testing.T) {
	for _, text := range []string{
		"S -> I : b*S*I; I -> : g*I",
		"S' = -I*S*b; I' = I*(b*S - g)",
		"f = b*I; S' = -f*S; I' = -g*I + S*f",
		"S' = -b*S*I; I' = g*I*(b/g*S - 1)",
	} {
		s := scheme(t, text)
		if len(s.Gains[0]) != 0 || len(s.Losses[0]) != 1 || len(s.Gains[1]) != 1 || len(s.Losses[1]) != 1 {
			t.Fatalf("%s: gains %v, losses %v", text, s.Gains, s.Losses)
		}
		infection := s.Gains[1][0]
		if !slices.Equal(infection.Needs, []int{0, 1}) || infection.Linear || !infection.TakesFrom([]bool{true, false}) || !s.Losses[1][0].Linear {
			t.Errorf("%s: the gain is %+v", text, infection)
		}
	}
}

func TestRoomIsNoLoss(t *testing.T) {
	s := scheme(t, "I' = b*(N - I - V)*I - g*I; V' = -w*V")
	if len(s.Losses[0]) != 1 || !slices.Equal(s.Gains[0][0].Limits, []int{0, 1}) {
		t.Errorf("the gain is %+v, with %d losses", s.Gains[0][0], len(s.Losses[0]))
	}
}

func TestAYieldIsNoMove(t *testing.T) {
	s := scheme(t, "x' = r*x - a*x*y; y' = c*a*x*y - d*y")
	if gain, prey := s.Gains[1][0], []bool{true, false}; gain.TakesFrom(prey) || !gain.Depletes(prey) {
		t.Errorf("the gain is %+v", gain)
	}
}
