package quasi_test

import (
	"math"
	"testing"

	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/quasi"
)

// A pair of roots of z + a*exp(-z) crosses the imaginary axis at each a = pi/2 + 2*pi*k (Hayes 1950).
func TestPairsCrossWhereHayesSays(t *testing.T) {
	meter := budget.New(t.Context(), budget.Unlimited)
	for k := range 20 {
		crossing := math.Pi/2 + 2*math.Pi*float64(k)
		for offset, want := range map[float64]int{-1e-7: 2 * k, 1e-7: 2*k + 2, 3: 2*k + 2} {
			p := quasi.Polynomial{Degree: 1, Terms: []quasi.Term{{Coef: crossing + offset, Delay: 1}}}
			if got, ok := p.CountRightOf(meter, 0); !ok || got != want {
				t.Errorf("a = %v: %d roots (certain: %v), want %d", crossing+offset, got, ok, want)
			}
		}
		p := quasi.Polynomial{Degree: 1, Terms: []quasi.Term{{Coef: crossing, Delay: 1}}}
		if got, ok := p.CountRightOf(meter, 0); ok {
			t.Errorf("a = %v has roots on the axis, but %d were counted", crossing, got)
		}
	}
}

func TestBoxHoldsRootsWithTheirMultiplicity(t *testing.T) {
	// (z - 1)^2*(z^2 + 4)
	p := quasi.Polynomial{Degree: 4, Terms: []quasi.Term{
		{Coef: -2, Power: 3}, {Coef: 5, Power: 2}, {Coef: -8, Power: 1}, {Coef: 4},
	}}
	meter := budget.New(t.Context(), budget.Unlimited)
	for box, want := range map[quasi.Box]int{
		{Left: 0.99, Right: 1.01, Bottom: -0.01, Top: 0.01}: 2,
		{Left: -0.1, Right: 0.1, Bottom: 1.9, Top: 2.1}:     1,
		{Left: 1.01, Right: 50, Bottom: -50, Top: 50}:       0,
		{Left: -9, Right: 9, Bottom: -9, Top: 9}:            4,
	} {
		if got, ok := p.Count(meter, box); !ok || got != want {
			t.Errorf("%v: %d roots (certain: %v), want %d", box, got, ok, want)
		}
	}
}
