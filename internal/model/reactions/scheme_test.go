package reactions_test

import (
	"fmt"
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
		isContact := slices.Equal(infection.Needs, []int{0, 1}) && !infection.Linear
		if !isContact || !infection.TakesFrom([]bool{true, false}) || !s.Losses[1][0].Linear {
			t.Errorf("%s: the gain is %+v", text, infection)
		}
	}
}

func TestAFreeCapacityIsNoLoss(t *testing.T) {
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

func TestSharesOfALossAreMoves(t *testing.T) {
	for _, text := range []string{
		"E' = -k*E; I' = p*k*E; A' = (1 - p)*k*E",
		"E' = -k*E; I' = k*E/4; A' = 3*k*E/4",
		"E' = -k*E; I' = exp(-m*tau)*k*E; A' = -A",
	} {
		if gain := scheme(t, text).Gains[1][0]; !gain.TakesFrom([]bool{true, false, false}) {
			t.Errorf("%s: the gain is %+v", text, gain)
		}
	}
}

func TestWhatAGainDependsOn(t *testing.T) {
	// The compartments S, I and A are 0, 1 and 2. Each answer is the drivers, causes, limits and divisors.
	for gain, want := range map[string]string{
		"b*S*I/N":             "[0 1] [[0] [1]] [] [N]",
		"b*S*I/(S + I + A)":   "[0 1] [[0] [1]] [] []",
		"S*(1 - exp(-I - A))": "[0 1 2] [[0] [1 2]] [] []",
		"S*(1 - q^I)":         "[0 1] [[0] [1]] [] []",
		"b*A*(N - I - S)":     "[2] [[2]] [0 1] []",
		"b*A*max(N - I, 0)":   "[2] [[2]] [1] []",
		"b":                   "[] [] [] []",
	} {
		term := scheme(t, "S' = -S; I' = "+gain+" - g*I; A' = -A").Gains[1][0]
		if got := fmt.Sprint(term.Drivers, term.Causes, term.Limits, term.Divisors); got != want {
			t.Errorf("%s: got %s, want %s", gain, got, want)
		}
	}
}

func TestASampleIsZeroOnlyForAReason(t *testing.T) {
	m := modeltest.Model(t, "S' = -b*S*I*(1 - p - q); I' = -I; b = 0")
	withoutI := reactions.NewSample(budget.New(t.Context(), budget.Unlimited), m, 0).Without(1)
	for text, zero := range map[string]bool{
		"b*S":                   false, // The model's values play no part.
		"b*S*I":                 true,
		"I/I":                   true,
		"(p + q)*S - p*S - q*S": true,
		"if(I > 0, S, 0)":       true,
		"if(S > p, S, 0)":       false,
	} {
		if x := withoutI.Value(modeltest.Expr(t, text)); (x == 0) != zero || x < 0 {
			t.Errorf("%s is %v", text, x)
		}
	}
}
