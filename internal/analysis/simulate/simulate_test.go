package simulate

import (
	"math"
	"testing"

	"epic/ast"
	"epic/internal/modeltest"
	"epic/internal/numeric/solve"
)

// Decay at the rate k is within 1% of its end from the time 4.6/k.
func TestHorizon(t *testing.T) {
	for model, want := range map[string]float64{
		"x' = -x/3; x(0) = 1":    20,
		"x' = -x/3000; x(0) = 1": 20_000,
		"x' = -400*x; x(0) = 1":  0.02,
		"x(t+1) = x/2; x(0) = 1": 10,
		"x' = cos(t)":            DefaultUntil,
		"x' = 1":                 DefaultUntil,
		"x' = x; x(0) = 1":       DefaultUntil,
		"x' = 0":                 DefaultUntil,
		"x' = k":                 DefaultUntil,
	} {
		if got, settles := Horizon(t.Context(), modeltest.Model(t, model)); got != want || settles != (want != DefaultUntil) {
			t.Errorf("%s: got %v, %v; want %v", model, got, settles, want)
		}
	}
}

func TestSpacing(t *testing.T) {
	for _, c := range []struct{ until, step, want float64 }{{365, 0, 1}, {1000, 0, 10}, {50, 0, 0.1}, {50, 2, 2}, {365, 0.3, 0.9}} {
		options := solve.Options{Step: c.step}
		if c.step > 0 {
			options.Method = solve.RK4
		}
		if got := rowSpacing(&ast.Model{}, c.until, options); got != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

func TestRateOfADefinition(t *testing.T) {
	m := modeltest.Model(t, "x' = -k; k = 2*x; y = t*x^2; x(0) = 1")
	request := Request{Until: 1, Every: 0.5, Show: []*ast.Expr{ast.Named(ast.OpRate, "y")}}
	rows := 0
	_, err := Run(t.Context(), m, request, func(at float64, row []float64) error {
		if rows++; !(math.Abs(row[0]-(1-4*at)*math.Exp(-4*at)) < 1e-7) {
			t.Errorf("dy/dt = %v at t = %v", row[0], at)
		}
		return nil
	})
	if err != nil || rows != 3 {
		t.Errorf("got %d rows, %v", rows, err)
	}
}

func TestATotalDoesNotFillTheJacobian(t *testing.T) {
	for size, want := range map[string]int{"10": 100, "1000": 1000} {
		m := modeltest.Model(t, "n = "+size+"; N = sum(j in 1..n: x[j]); for i in 1..n: x[i]' = -x[i]/N")
		if got := len(jacobian(m)); got != want {
			t.Errorf("%s compartments have %d entries, want %d", size, got, want)
		}
	}
}
