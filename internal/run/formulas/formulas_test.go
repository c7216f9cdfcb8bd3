package formulas_test

import (
	"fmt"
	"math"
	"testing"

	"epic/internal/modeltest"
	"epic/internal/report/findings"
	"epic/internal/run/analyze"
	"epic/internal/run/formulas"
)

func analysisOf(t *testing.T, model string) *findings.Analysis {
	t.Helper()
	a, err := analyze.Run(t.Context(), modeltest.Model(t, model), analyze.DefaultBudget)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func TestACounterStandsForItself(t *testing.T) {
	all, complete := formulas.Equilibria(analysisOf(t, "x' = a - x; deaths' = x"))
	if len(all) != 1 || fmt.Sprint(all[0].Point) != "[a deaths]" || !complete {
		t.Errorf("got %+v, complete: %v", all, complete)
	}
}

func TestWhatIsNotKnownOfR0IsLeftOut(t *testing.T) {
	const sis = "S' = -b*S*I + g*I + 1 - S; I' = b*S*I - g*I - I"
	for model, want := range map[string]struct {
		hasFormula bool
		value      float64
	}{
		"x' = 1 - x":           {false, math.NaN()},
		sis:                    {true, math.NaN()},
		sis + "; b = 6; g = 2": {true, 2},
	} {
		formula, value := formulas.R0(analysisOf(t, model))
		if (formula != nil) != want.hasFormula || fmt.Sprint(value) != fmt.Sprint(want.value) {
			t.Errorf("%s: got %v = %v, want %+v", model, formula, value, want)
		}
	}
}
