package fisher

import (
	"math"
	"reflect"
	"slices"
	"testing"
)

// regression returns the information in data at t = 1 to 5 with a variance of 4, from the row of the Jacobian at t.
func regression(t *testing.T, row func(t float64) []float64) *Information {
	t.Helper()
	var jacobian []float64
	for time := 1.0; time <= 5; time++ {
		jacobian = append(jacobian, row(time)...)
	}
	in, ok := New(jacobian, slices.Repeat([]float64{1}, 5), 4, 1e-7)
	if !ok {
		t.Fatal("the decomposition failed")
	}
	return in
}

// For a + b*t, the mean of t is 3 and the sum of its squared deviations is 10.
func TestStraightLine(t *testing.T) {
	in := regression(t, func(t float64) []float64 { return []float64{1, t} })
	for what, pair := range map[string][2]float64{
		"error of a":       {in.StdErr(0), math.Sqrt(4 * (1.0/5 + 9.0/10))},
		"error of b":       {in.StdErr(1), math.Sqrt(4.0 / 10)},
		"covariance":       {in.Covariance(0, 1), -4 * 3.0 / 10},
		"error of a + 3*b": {in.StdErrOf([]float64{1, 3}), math.Sqrt(4.0 / 5)},
	} {
		if math.Abs(pair[0]-pair[1]) > 1e-12 {
			t.Errorf("the %s is %g, want %g", what, pair[0], pair[1])
		}
	}
	if groups := in.Confounded([]bool{false, false}); groups != nil {
		t.Errorf("confounded: %v", groups)
	}
}

// In a + (b + c)*t + 0*d, only a and b + c are determined.
func TestSingularInformation(t *testing.T) {
	in := regression(t, func(t float64) []float64 { return []float64{1, t, t, 0} })
	if !math.IsInf(in.StdErr(1), 1) || !math.IsInf(in.StdErr(3), 1) || in.HasEffect(3) {
		t.Errorf("b and d have the errors %g and %g", in.StdErr(1), in.StdErr(3))
	}
	if got := in.StdErrOf([]float64{0, 1, 1, 0}); math.Abs(got-math.Sqrt(0.4)) > 1e-12 {
		t.Errorf("the error of b + c is %g, want that of a slope", got)
	}
	want := []Group{{Members: []int{1, 2}, Exact: true}}
	if got := in.Confounded([]bool{false, true, true, true}); !reflect.DeepEqual(got, want) {
		t.Errorf("confounded: %v, want %v", got, want)
	}
}
