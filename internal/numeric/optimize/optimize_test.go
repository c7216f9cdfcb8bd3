package optimize

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"epic/internal/operator"
)

var exact = Settings{Relative: 1e-14, Absolute: 1e-24, Evaluations: 500, Stride: 2}

func wide(n int) Box {
	return Box{Lo: slices.Repeat([]float64{-100}, n), Hi: slices.Repeat([]float64{100}, n)}
}

func rosenbrock(x []float64, q *Quadratic) bool {
	q.SetSquares([]float64{10 * (x[1] - x[0]*x[0]), 1 - x[0]}, []float64{-20 * x[0], 10, -1, 0})
	return true
}

func TestDescend(t *testing.T) {
	onlySum := func(x []float64, q *Quadratic) bool {
		q.SetSquares([]float64{x[0] + x[1] - 4}, []float64{1, 1})
		return true
	}
	logarithm := func(x []float64, q *Quadratic) bool {
		q.SetSquares([]float64{math.Log(x[0] / 0.001)}, []float64{1 / x[0]})
		return x[0] > 0
	}
	for name, c := range map[string]struct {
		f           Function
		box         Box
		start, want []float64
	}{
		"curved valley":     {rosenbrock, wide(2), []float64{-1.2, 1}, []float64{1, 1}},
		"on a bound":        {rosenbrock, Box{[]float64{-2, -2}, []float64{0.5, 2}}, []float64{-1.2, 1}, []float64{0.5, 0.25}},
		"one variable held": {rosenbrock, Box{[]float64{3, -20}, []float64{3, 20}}, []float64{0, 0}, []float64{3, 9}},
		"flat direction":    {onlySum, wide(2), []float64{1, 0}, []float64{2.5, 1.5}},
		"partly undefined":  {logarithm, wide(1), []float64{1}, []float64{0.001}},
	} {
		got := Descend(t.Context(), c.f, c.start, c.box, exact)
		if !slices.EqualFunc(got.X, c.want, func(a, b float64) bool { return math.Abs(a-b) < 1e-6 }) {
			t.Errorf("%s: ended at %v, want %v", name, got.X, c.want)
		}
	}
}

func TestDescendOwnsUpToAnEarlyEnd(t *testing.T) {
	short := exact
	short.Evaluations = 3
	got := Descend(t.Context(), rosenbrock, []float64{-1.2, 1}, wide(2), short)
	if got.Promise < 0.1 || got.Evaluations != 3 {
		t.Errorf("got %+v", got)
	}
	nowhere := func([]float64, *Quadratic) bool { return false }
	if got := Descend(t.Context(), nowhere, []float64{0}, wide(1), exact); !math.IsInf(got.Value, 1) {
		t.Errorf("got %+v", got)
	}
}

// The step must satisfy the Karush-Kuhn-Tucker conditions of its box.
func TestStepIsOptimal(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	normals := func(n int) []float64 {
		v := make([]float64, n)
		for i := range v {
			v[i] = random.NormFloat64()
		}
		return v
	}
	for range 500 {
		n := 1 + random.IntN(6)
		q, s := newQuadratic(n), newStepper(n)
		q.SetSquares(normals(n+1), normals((n+1)*n))
		s.confine(make([]float64, n), wide(n), 0.3)
		d := s.solve(q, 0)
		for j := range n {
			slope := q.Slope[j] + operator.Dot(q.Curvature[j*n:(j+1)*n], d)
			if math.Abs(d[j]) > 0.3 || slope > 1e-9 && d[j] != -0.3 || slope < -1e-9 && d[j] != 0.3 {
				t.Fatalf("step %v has slope %g along %d", d, slope, j)
			}
		}
	}
}

func TestScatterFillsEverySlice(t *testing.T) {
	points := Scatter(rand.New(rand.NewPCG(1, 2)), Box{[]float64{0, 10}, []float64{10, 20}}, 10)
	seen := map[int]bool{}
	for _, p := range points {
		seen[int(p[0])], seen[int(p[1])] = true, true
	}
	if len(seen) != 20 {
		t.Errorf("%v fill %d of 20 slices", points, len(seen))
	}
}
