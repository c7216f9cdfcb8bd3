package bounded

import (
	"math"
	"testing"

	"epic/internal/numeric/optimize"
)

var inf = math.Inf(1)

func TestScalesMapOntoTheirRanges(t *testing.T) {
	for _, c := range []struct {
		scale  Scale
		atZero float64
	}{
		{NewScale(0, inf, 5), 1}, {NewScale(2, 6, 0), 4}, {NewScale(-inf, 3, 0), 2}, {NewScale(-inf, inf, -7), 0},
	} {
		s := c.scale
		if got := s.Value(0); got != c.atZero {
			t.Errorf("%v has %g at 0, want %g", s, got, c.atZero)
		}
		for _, x := range []float64{-3, 0.5, 4} {
			const h = 1e-5
			difference := (s.Value(x+h) - s.Value(x-h)) / (2 * h)
			if math.Abs(s.Slope(x)/difference-1) > 1e-7 || math.Abs(s.Variable(s.Value(x))-x) > 1e-12 {
				t.Errorf("%v at %g: slope %g for %g, inverse %g", s, x, s.Slope(x), difference, s.Variable(s.Value(x)))
			}
		}
		if lo, hi := s.Limits(); !(s.Lo < s.Value(lo) && s.Value(hi) < s.Hi) {
			t.Errorf("%v reaches from %g to %g", s, s.Value(lo), s.Value(hi))
		}
	}
}

func TestIntervalOfAPositiveValueIsSymmetricInItsLogarithm(t *testing.T) {
	lo, hi := NewScale(0, inf, 1).Interval(2, 6)
	if math.Abs(lo-2*math.Exp(-3)) > 1e-12 || math.Abs(hi-2*math.Exp(3)) > 1e-12 {
		t.Errorf("got %g to %g, want 2*exp(±3)", lo, hi)
	}
}

// The sum (a - 1)² + (b - 5)² has next to no slope in ln b at b = exp(-40).
func TestDescentLeavesABound(t *testing.T) {
	scales := []Scale{NewScale(0, inf, 1), NewScale(0, inf, 1)}
	f := func(x []float64, q *optimize.Quadratic) bool {
		a, b := math.Exp(x[0]), math.Exp(x[1])
		q.SetSquares([]float64{a - 1, b - 5}, []float64{a, 0, 0, b})
		return true
	}
	box := optimize.Box{Lo: []float64{-92, -92}, Hi: []float64{92, 92}}
	settings := optimize.Settings{Absolute: 1e-12, Evaluations: 100, Stride: 2}
	end := Descend(t.Context(), f, scales, []float64{1, -40}, box, settings)
	if b := math.Exp(end.X[1]); math.Abs(b-5) > 1e-5 {
		t.Errorf("b ends at %g, want 5", b)
	}
}
