package roots_test

import (
	"math"
	"testing"

	"epic/internal/numeric/roots"
)

// rounded makes a rate that is only rounding exactly zero, as a settler needs it.
func rounded(rate float64) float64 {
	if math.Abs(rate) < 1e-14 {
		return 0
	}
	return rate
}

func TestSettlerFindsTheZeroThatAttracts(t *testing.T) {
	// x' = x*(x - 1)*(3 - x) goes to 0 from below 1 and to 3 from above. Newton's method would go to 1.
	allee := roots.NewSettler(roots.System{
		F:        func(x, f []float64) { f[0] = rounded(x[0] * (x[0] - 1) * (3 - x[0])) },
		Jacobian: func(x, j []float64) { j[0] = -3*x[0]*x[0] + 8*x[0] - 3 },
	}, []bool{false})
	for start, want := range map[float64]float64{0.9: 0, 1.1: 3, 50: 3} {
		if end, outcome := allee.Settle([]float64{start}); outcome != roots.AtRest || math.Abs(end[0]-want) > 1e-12 {
			t.Errorf("from %v: got %v, %v", start, end, outcome)
		}
	}
}

func TestSettlerKeepsConservedSums(t *testing.T) {
	exchange := roots.NewSettler(roots.System{
		F:        func(x, f []float64) { f[0], f[1] = rounded(x[1]-3*x[0]), rounded(3*x[0]-x[1]) },
		Jacobian: func(_, j []float64) { copy(j, []float64{-3, 1, 3, -1}) },
	}, []bool{false, false})
	end, outcome := exchange.Settle([]float64{8, 0})
	if outcome != roots.AtRest || math.Abs(end[0]-2) > 1e-12 || math.Abs(end[1]-6) > 1e-12 {
		t.Errorf("got %v, %v", end, outcome)
	}
}

func TestSettlerSeesGrowthWithoutBound(t *testing.T) {
	growth := roots.NewSettler(roots.System{
		F:        func(x, f []float64) { f[0] = x[0] },
		Jacobian: func(_, j []float64) { j[0] = 1 },
	}, []bool{false})
	if end, outcome := growth.Settle([]float64{1}); outcome != roots.Escaped {
		t.Errorf("got %v, %v", end, outcome)
	}
}
