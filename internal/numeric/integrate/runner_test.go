package integrate_test

import (
	"context"
	"errors"
	"math"
	"regexp"
	"slices"
	"testing"

	"epic/internal/modeltest"
	"epic/internal/numeric/integrate"
)

func TestFailuresNameTimePlaceAndTerm(t *testing.T) {
	for model, want := range map[string]string{
		"x' = x^2; x(0) = 1":                                               `:1:1: x grows without bound at t = 1\b.*x\^2`,
		"x' = x; x(0) = 1":                                                 `x grows without bound at t = 70\d`,
		"x' = 1\ny' = 2 + y/(y + z)\nz' = 0":                               `:2:10: y/\(y \+ z\) is 0/0, because y \+ z is 0, at t = 0`,
		"x' = sqrt(3 - t)":                                                 `:1:6: sqrt\(3 - t\) takes sqrt of -.* t = 3`,
		"x' = 1/a; a = 1; when t = 2: a = 0":                               `1/a divides by zero.* t = 2`,
		"x' = 1/(t - 2); assume x real":                                    `\bx\b.* t = 2`,
		"x' = 1; when t = 4: x = ln(x - 5)":                                `takes ln of -1, at t = 4`,
		"x(t+1) = x^2; x(0) = 2":                                           `x grows without bound at t = 9`,
		"x' = 1; when x > 1: x = 1 - (2 - t)/2":                            `without end at t = 2`,
		"x' = v; v' = -2; x(0) = 1; assume v real; when x < 0: v = -0.8*v": `without end at t = 9\b`,
		"x' = -1; x(0) = 1; when x < 0: x = 0":                             `:1:20: .*without end at t = 1\b`,
		"x' = 1; when x > 1: x = 0.5; every 1e-9: x = 0":                   `limit of \d+ steps`,
	} {
		_, err := newRunner(t, model, auto).Final(t.Context(), 1000)
		if err == nil || !regexp.MustCompile(want).MatchString(err.Error()) {
			t.Errorf("%s:\ngot %v\nwant %s", model, err, want)
		}
	}
}

func TestRowsBeforeAFailureAreKept(t *testing.T) {
	var times []float64
	r := newRunner(t, "x' = x^2; x(0) = 1", auto)
	err := r.Sample(t.Context(), integrate.Every(0.3, 2), func(at float64, row []float64) error {
		times = append(times, at)
		if relativeError(row[0], 1/(1-at)) > 1e-6 {
			t.Errorf("x(%v) = %v", at, row[0])
		}
		return nil
	})
	if _, ok := errors.AsType[*integrate.Failure](err); !ok || !slices.Equal(times, []float64{0, 0.3, 0.6, 0.9}) {
		t.Errorf("got rows at %v, and %v", times, err)
	}
}

func TestWarningsOfNegatives(t *testing.T) {
	for model, want := range map[string]float64{ // the time, or 0 for no warning
		"S' = -5; S(0) = 1000":                 200,
		"S' = 2*(t - 100); S(0) = 9999":        99,
		"S' = 0; S(0) = 1; when t = 7: S = -1": 7,
		"S(t+1) = S - 2; S(0) = 5":             3,
		"S' = -5; S(0) = 1000; assume S real":  0,
		"S' = -1e3*S; S(0) = 1":                0,
		"S' = -sqrt(S); S(0) = 1":              0,
		"S' = if(S > 0, -5, 0); S(0) = 1000":   0,
		"S' = -min(5, 1e3*S); S(0) = 1000":     0,
	} {
		r := newRunner(t, model, auto)
		final(t, r, 300)
		if len(r.Warnings) != int(min(want, 1)) || want > 0 && relativeError(r.Warnings[0].T, want) > 1e-8 {
			t.Errorf("%s: got %v, want a warning at %v", model, r.Warnings, want)
		}
	}
}

func TestACrossingWithinTheErrorIsWarnedOf(t *testing.T) {
	for model, want := range map[string]int{
		"x' = 1 - x; n' = 0; when x > 1 - 1e-9: n = 1": 1,
		"x' = 1 - x; n' = 0; when x > 0.999: n = 1":    0,
		"x' = 1 - x; n' = min(x, 1 - 1e-9)":            0,
	} {
		r := newRunner(t, model, auto)
		final(t, r, 100)
		if len(r.Warnings) != want {
			t.Errorf("%s: got %v", model, r.Warnings)
		}
	}
}

func TestARunLeavesNothingBehind(t *testing.T) {
	const model = "x' = -k*x + x(t - 1)/2 + if(x > 1, 0, 1); k = 1; x(0) = 3*k; when t = 2: k = 2*k"
	used, fresh := newRunner(t, model, auto), newRunner(t, model, auto)
	for _, k := range []float64{1e6, 0.3, 2} {
		used.Parameters[0] = k // the model's only one
		final(t, used, 20)
	}
	copy(fresh.Parameters, used.Parameters)
	if got, want := final(t, used, 10), final(t, fresh, 10); !slices.Equal(got, want) {
		t.Errorf("got %v, but %v from a fresh runner", got, want)
	}
}

func TestFreeInitialValues(t *testing.T) {
	m := modeltest.Model(t, "S' = -S; I' = 0; I(0) = 1; S(0) = 10 - I(0)")
	system, err := integrate.Compile(m, integrate.Spec{Free: []string{"I"}})
	if err != nil {
		t.Fatal(err)
	}
	r, err := system.NewRunner(auto)
	i, isFree := system.Layout.Parameter("I(0)")
	if err != nil || !isFree {
		t.Fatal(err, isFree)
	}
	r.Parameters[i] = 4
	if got := final(t, r, 1); relativeError(got[0], 6/math.E) > 1e-8 || got[1] != 4 {
		t.Errorf("got %v", got)
	}
}

func TestStepsDoNotAllocate(t *testing.T) {
	for _, options := range []integrate.Options{auto, implicit, {Method: integrate.RK4, Step: 0.5}} {
		r, times := newRunner(t, eightCompartments, options), integrate.Every(1, 365)
		allocations := testing.AllocsPerRun(2, func() {
			if err := r.Sample(t.Context(), times, func(float64, []float64) error { return nil }); err != nil {
				t.Fatal(err)
			}
		})
		if allocations > 0 {
			t.Errorf("%v allocates %v times in a run", options.Method, allocations)
		}
	}
}

func TestARunCanBeCancelled(t *testing.T) {
	for _, model := range []string{"x' = sin(t); x(0) = 1", "x(t+1) = 1 - x"} {
		ctx, cancel := context.WithCancel(t.Context())
		r := newRunner(t, model, auto)
		err := r.Steps(ctx, 1e6, func(*integrate.Step) error { cancel(); return nil })
		if !errors.Is(err, context.Canceled) || r.Stats.Steps > 100 {
			t.Errorf("%s: got %v after %d steps", model, err, r.Stats.Steps)
		}
	}
}

func TestEvery(t *testing.T) {
	for _, c := range []struct {
		spacing, until float64
		want           []float64
	}{
		{0.1, 0.4, []float64{0, 0.1, 0.2, 0.3, 0.4}},
		{2, 5, []float64{0, 2, 4, 5}},
		{1.0 / 3, 1, []float64{0, 1.0 / 3, 2.0 / 3, 1}},
		{7, 1, []float64{0, 1}},
		{1, 0, []float64{0}},
	} {
		var got []float64
		for times, k := integrate.Every(c.spacing, c.until), 0; k < times.Len(); k++ {
			got = append(got, times.At(k))
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("got %v, want %v", got, c.want)
		}
	}
}
