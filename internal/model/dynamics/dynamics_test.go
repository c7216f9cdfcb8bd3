package dynamics

import (
	"testing"

	"epic/internal/modeltest"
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
		got, settles := Horizon(t.Context(), modeltest.Model(t, model))
		if got != want || settles != (want != DefaultUntil) {
			t.Errorf("%s: got %v, %v; want %v", model, got, settles, want)
		}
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
