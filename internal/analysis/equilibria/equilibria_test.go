package equilibria_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"epic/internal/analysis/equilibria"
	"epic/internal/analysis/reproduction"
	"epic/internal/model/exact"
	"epic/internal/model/structure"
	"epic/internal/modeltest"
	"epic/internal/report/notation"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/matrix"
)

func general(t *testing.T, text string) equilibria.General {
	t.Helper()
	meter := budget.New(t.Context(), 4*budget.Second)
	s := exact.General(meter, structure.Of(meter, modeltest.Model(t, text)))
	r0, _ := reproduction.Find(s) // not every model has one
	return equilibria.Find(s, r0, notation.New(s, r0))
}

func numbers(t *testing.T, text string) equilibria.AtValues {
	t.Helper()
	found, err := equilibria.Numbers(t.Context(), modeltest.Model(t, text), budget.Second)
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func TestFormulasAndFeasibility(t *testing.T) {
	for model, want := range map[string]string{
		"S' = A - b*S*I - m*S; I' = b*S*I - g*I": "[A/m 0] if true; [g/b A*(1 - 1/R0)/g] if R0 > 1",
		"x' = a - x^2":                           "[sqrt(a)] if true",
		"x' = -a - x":                            "",
		"x' = a - min(x, c)":                     "[a] if c >= a",
	} {
		g := general(t, model)
		var got []string
		for _, e := range g.Equilibria {
			got = append(got, fmt.Sprint(e.Point, " if ", e.FeasibleIf))
		}
		if strings.Join(got, "; ") != want || g.Gap != nil {
			t.Errorf("%s: got %q with the gap %v, want %s", model, got, g.Gap, want)
		}
	}
}

func TestHarvestLeavesTwoStatesOrNone(t *testing.T) {
	g := general(t, "x' = r*x - x^2 - h")
	if len(g.Equilibria) != 1 || g.Equilibria[0].Root == nil || len(g.Equilibria[0].Root.Counts) != 1 {
		t.Fatalf("got %+v", g)
	}
	count := g.Equilibria[0].Root.Counts[0]
	if got := fmt.Sprint(count.Possible, " ", count.TwoIf); got != "[0 2] r^2 > 4*h" {
		t.Errorf("got %s", got)
	}
}

func TestStatesAreExact(t *testing.T) {
	for model, want := range map[string]string{
		"x' = x*(1 - x)*(x - 1/4)":         "[0] stable node; [1/4] unstable node; [1] stable node",
		"x' = 1 + x - x^2":                 "[(1 + sqrt(5))/2] stable node",
		"x' = -(x - 1)^2":                  "[1] marginal degenerate",
		"x' = x - x*y; y' = x*y - 2*y":     "[0 0] unstable saddle; [2 1] marginal centre",
		"x(t+1) = 4*x*(1 - x); x(0) = 0.1": "[0] unstable node; [3/4] unstable node",
	} {
		found := numbers(t, model)
		var got []string
		for _, state := range found.States {
			got = append(got, fmt.Sprint(state.Exact, " ", state.Stability, " ", state.Kind))
		}
		if strings.Join(got, "; ") != want || found.Gap != nil {
			t.Errorf("%s: got %q with the gap %v, want %s", model, got, found.Gap, want)
		}
	}
}

func TestSearchTakesOverAndSaysSo(t *testing.T) {
	const omega = 0.5671432904097838 // the solution of x = exp(-x)
	found := numbers(t, "x' = exp(-x) - x")
	if len(found.States) != 1 || found.Gap == nil {
		t.Fatalf("got %+v", found)
	}
	if s := found.States[0]; math.Abs(s.Point[0]-omega) > 1e-12 || s.Stability != matrix.Stable || !s.Numerical {
		t.Errorf("got %+v", s)
	}
}

func TestStatesNeedValues(t *testing.T) {
	_, err := equilibria.Numbers(t.Context(), modeltest.Model(t, "x' = a - x"), budget.Second)
	if err == nil || err.Error() != "no value for a" {
		t.Errorf("got the error %v", err)
	}
}
