package spectrum_test

import (
	"math"
	"slices"
	"testing"

	"epic/internal/numeric/spectrum"
)

func TestSolveMMatrix(t *testing.T) {
	b := []float64{0, 5}
	if !spectrum.SolveMMatrix(2, []float64{2, -1, -1, 3}, b) || !slices.Equal(b, []float64{1, 2}) {
		t.Errorf("the solution is %v, want [1 2]", b)
	}
	for name, a := range map[string][]float64{
		"a positive entry off the diagonal": {2, 1, -1, 3},
		"a growing mode":                    {1, -2, -2, 1},
		"a conserved sum":                   {0.1, -0.3, -0.1, 0.3},
		"an undefined entry":                {1, math.NaN(), 0, 1},
	} {
		if spectrum.SolveMMatrix(2, a, make([]float64, 2)) {
			t.Errorf("%s passes for an M-matrix", name)
		}
	}
}
