package roots

import (
	"math"
	"slices"
	"testing"
)

func near(got, want []float64, tolerance float64) bool {
	return slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= tolerance*math.Abs(b) })
}

func scalar(f, slope func(float64) float64) System {
	return System{
		F:        func(x, r []float64) { r[0] = f(x[0]) },
		Jacobian: func(x, j []float64) { j[0] = slope(x[0]) },
	}
}

func TestNewtonInOneUnknown(t *testing.T) {
	type fn = func(float64) float64
	twice := func(x float64) float64 { return 2 * x }
	for _, c := range []struct {
		name        string
		f, slope    fn
		start, want float64 // NaN for no root
	}{
		{"diverges undamped", math.Atan, func(x float64) float64 { return 1 / (1 + x*x) }, 10, 0},
		{"leaves its domain", math.Log, func(x float64) float64 { return 1 / x }, 50, 1},
		{"double root", func(x float64) float64 { return x * x }, twice, 3, 0},
		{"tiny root", func(x float64) float64 { return x - 1e-20 }, func(float64) float64 { return 1 }, 3, 1e-20},
		{"no root", func(x float64) float64 { return x*x + 1 }, twice, 3, math.NaN()},
		{"near miss", func(x float64) float64 { return x*x + 1e-12 }, twice, 3, math.NaN()},
		{"flat", func(x float64) float64 { return x*x + 1 }, twice, 0, math.NaN()},
		{"asymptote", math.Exp, math.Exp, 0, math.NaN()},
		{"undefined", math.Sqrt, math.Sqrt, -1, math.NaN()},
	} {
		got, ok := newton(scalar(c.f, c.slope), []float64{c.start})
		if ok == math.IsNaN(c.want) || ok && !near(got, []float64{c.want}, 1e-14) {
			t.Errorf("%s: got %v, %v; want %v", c.name, got, ok, c.want)
		}
	}
}

func TestNewtonReachesAFamily(t *testing.T) {
	circle := System{F: func(x, f []float64) {
		f[0] = x[0]*x[0] + x[1]*x[1] - 25
		f[1] = -f[0]
	}}
	if got, ok := newton(circle, []float64{1, 2}); !ok || math.Abs(math.Hypot(got[0], got[1])-5) > 1e-13 {
		t.Errorf("got %v, %v", got, ok)
	}
}

func TestMultistartFindsEquilibriaOfVeryDifferentSizes(t *testing.T) {
	const total, mu, beta, gamma = 1e7, 1e-5, 0.5, 0.2
	sir := System{F: func(x, f []float64) {
		infection := beta * x[0] * x[1] / total
		f[0], f[1] = mu*(total-x[0])-infection, infection-(gamma+mu)*x[1]
	}}
	got, err := Multistart(t.Context(), sir, Search{Lo: []float64{0, 0}, Hi: []float64{total, total}, Starts: 60})
	s := total * (gamma + mu) / beta
	want := [][]float64{{s, mu * (total - s) / (gamma + mu)}, {total, 0}}
	if err != nil || !slices.EqualFunc(got, want, func(a, b []float64) bool { return near(a, b, 1e-10) }) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}

func TestBrent(t *testing.T) {
	for _, c := range []struct {
		f          func(float64) float64
		a, b, want float64
		calls      int
	}{
		{math.Cos, 0, 3, math.Pi / 2, 10},
		{func(x float64) float64 { return x*x*x - 2 }, 5, 0, math.Cbrt(2), 15},
		{func(x float64) float64 { return math.Pow(x-1, 9) }, 0, 3.3, 1, 200},
		{func(x float64) float64 { return math.Copysign(1, x-0.3) }, 0, 1, 0.3, 70},
		{math.Log, 0, 7, 1, 20},
		{math.Sin, 0, 1, 0, 2},
	} {
		calls := 0
		got, ok := Brent(func(x float64) float64 { calls++; return c.f(x) }, c.a, c.b)
		if !ok || math.Abs(got-c.want) > 1e-15 || calls > c.calls {
			t.Errorf("got %v, %v in %d calls; want %v in %d", got, ok, calls, c.want, c.calls)
		}
	}
	withHole := func(x float64) float64 { return x * math.Sqrt(x*x-0.25) }
	for _, f := range []func(float64) float64{math.Exp, math.Log, withHole} {
		if got, ok := Brent(f, -1, 1); ok {
			t.Errorf("got %v where there is no bracket or no value", got)
		}
	}
}
