package numeric_test

import (
	"math"
	"testing"

	"epic/dsl"
	"epic/numeric"
)

func stiffSystem(t *testing.T) *numeric.System {
	model, _, err := dsl.Parse("m.epi", "x' = -k*(x - 2 - cos(t)) - sin(t); k = 1e9")
	if err != nil {
		t.Fatal(err)
	}
	system, err := numeric.Compile(model)
	if err != nil {
		t.Fatal(err)
	}
	return system
}

func TestAStiffModelNeedsNoJacobian(t *testing.T) {
	states, err := stiffSystem(t).Run(t.Context(), []float64{0, 10}, numeric.Options{Start: []float64{7}})
	if err != nil || states[0][0] != 7 || !(math.Abs(states[1][0]-2-math.Cos(10)) < 1e-6) {
		t.Errorf("got %v, %v", states, err)
	}
}

func TestBadRunsAreRefused(t *testing.T) {
	system := stiffSystem(t)
	for _, times := range [][]float64{{2, 1}, {-1, 1}, {0, math.NaN()}, {math.Inf(1)}} {
		if states, err := system.Run(t.Context(), times, numeric.Options{}); err == nil {
			t.Errorf("the times %v give %v", times, states)
		}
	}
	for _, options := range []numeric.Options{
		{Parameters: map[string]float64{"c": 1}}, {Parameters: map[string]float64{"k": math.NaN()}},
		{Start: []float64{1, 2}}, {RelTol: -1}, {AbsTol: math.NaN()},
	} {
		if states, err := system.Run(t.Context(), []float64{1}, options); err == nil {
			t.Errorf("%+v gives %v", options, states)
		}
	}
}
