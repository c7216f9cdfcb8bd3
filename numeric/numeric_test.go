package numeric_test

import (
	"math"
	"slices"
	"testing"

	"epic/dsl"
	"epic/numeric"
)

const stiff = "x' = -k*(x - 2 - cos(t)) - sin(t); k = 1e9"

func compile(t *testing.T, text string) *numeric.System {
	t.Helper()
	model, _, err := dsl.Parse("m.epi", text)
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
	states, err := compile(t, stiff).Run(t.Context(), []float64{0, 10}, numeric.Options{Start: []float64{7}})
	if err != nil || states[0][0] != 7 || !(math.Abs(states[1][0]-2-math.Cos(10)) < 1e-6) {
		t.Errorf("got %v, %v", states, err)
	}
}

func TestBadRunsAreRefused(t *testing.T) {
	system := compile(t, stiff)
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

func TestRK4RefusesWhatItCannotStep(t *testing.T) {
	for model, step := range map[string]float64{"x' = 1": 0, "x' = 2": -1, "x' = 3": math.NaN(), "x(t+1) = x": 1} {
		if states, err := compile(t, model).RK4(t.Context(), step, []float64{1}, numeric.Options{}); err == nil {
			t.Errorf("%s with a step of %v gives %v", model, step, states)
		}
	}
}

func TestFuncsFollowDefinitionsTimeAndInitialValues(t *testing.T) {
	system := compile(t, "x' = t*y^2/N; y' = -k*z; z = max(y, 1); N = x(0); x(0) = 2*k; y(0) = unknown")
	parameters := map[string]float64{"k": 2}
	rates, badRates := system.Rates(parameters)
	jacobian, badJacobian := system.Jacobian(parameters)
	if badRates != nil || badJacobian != nil {
		t.Fatal(badRates, badJacobian)
	}
	state, slopes, matrix := []float64{7, 3}, make([]float64, 2), []float64{9, 9, 9, 9}
	allocations := testing.AllocsPerRun(3, func() {
		rates(8, state, slopes)
		jacobian(8, state, matrix)
	})
	if !slices.Equal(slopes, []float64{18, -6}) || !slices.Equal(matrix, []float64{0, 12, 0, -2}) || allocations > 0 {
		t.Errorf("got %v and %v, with %v allocations", slopes, matrix, allocations)
	}
}

func TestAConstantRateHasAJacobianOfZero(t *testing.T) {
	jacobian, err := compile(t, "x' = 1").Jacobian(nil)
	if err != nil {
		t.Fatal(err)
	}
	out := []float64{9}
	jacobian(0, []float64{5}, out)
	if out[0] != 0 {
		t.Errorf("got %v", out)
	}
}

func TestFuncsNeedValuesAndNoPast(t *testing.T) {
	for _, model := range []string{"x' = -k*x", "x' = -x*x(0); x(0) = k", "x' = -x(t - 1)"} {
		system := compile(t, model)
		_, badRates := system.Rates(nil)
		_, badJacobian := system.Jacobian(nil)
		if badRates == nil || badJacobian == nil {
			t.Errorf("%s gives the errors %v and %v", model, badRates, badJacobian)
		}
	}
}

func TestTheSizeOfALoopCannotBeChanged(t *testing.T) {
	system := compile(t, "n = 2; x' = -x*sum(i in 1..n: 1)/n; x(0) = 1")
	for size, isRefused := range map[float64]bool{2: false, 4: true} {
		if _, err := system.Rates(map[string]float64{"n": size}); (err != nil) != isRefused {
			t.Errorf("n = %v: %v", size, err)
		}
	}
}
