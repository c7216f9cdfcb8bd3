package continuation

import (
	"math"
	"slices"
	"testing"
)

// plane returns the curve f(x, p) = 0, where f also gives its derivatives by x and by p.
func plane(f func(x, p float64) (value, byX, byP float64)) *System {
	return &System{
		F:        func(z, r []float64) { r[0], _, _ = f(z[0], z[1]) },
		Jacobian: func(z, j []float64) { _, j[0], j[1] = f(z[0], z[1]) },
		Units:    func([]float64) []float64 { return []float64{1, 1} },
	}
}

func square(half float64) Limits {
	return Limits{Lo: []float64{-half, -half}, Hi: []float64{half, half}, MaxStep: 0.05}
}

var circle = plane(func(x, p float64) (_, _, _ float64) { return x*x + p*p - 1, 2 * x, 2 * p })

// wantEnds checks the first point of a curve, and then the last of each arc.
func wantEnds(t *testing.T, c Curve, tolerance float64, want ...[]float64) {
	t.Helper()
	if len(c.Arcs) == 0 {
		t.Fatal("there is no curve")
	}
	got := [][]float64{c.Arcs[0][0].Z}
	for _, arc := range c.Arcs {
		got = append(got, arc[len(arc)-1].Z)
	}
	near := func(a, b []float64) bool { return math.Hypot(a[0]-b[0], a[1]-b[1]) < tolerance }
	if !slices.EqualFunc(got, want, near) {
		t.Errorf("the arcs end at %v, want %v", got, want)
	}
}

func TestCircleClosesAfterTwoTurns(t *testing.T) {
	c := circle.Trace(t.Context(), []float64{1, 0}, square(2))
	wantEnds(t, c, 1e-12, []float64{1, 0}, []float64{0, 1}, []float64{0, -1}, []float64{1, 0})
	if !c.Closed || !c.Arcs[1][0].Turns {
		t.Errorf("closed: %v; the second arc starts at %+v", c.Closed, c.Arcs[1][0])
	}
	for _, point := range slices.Concat(c.Arcs...) {
		if miss := math.Hypot(point.Z[0], point.Z[1]) - 1; math.Abs(miss) > 1e-12 {
			t.Fatalf("%v is %g off the circle", point.Z, miss)
		}
	}
}

func TestCurveEndsOnItsBounds(t *testing.T) {
	limits := square(2)
	limits.Lo = []float64{-0.6, -0.6}
	c := circle.Trace(t.Context(), []float64{1, 0}, limits)
	wantEnds(t, c, 1e-10, []float64{0.8, -0.6}, []float64{0, 1}, []float64{-0.6, 0.8})
}

func TestCornerIsATurningPoint(t *testing.T) {
	wedge := plane(func(x, p float64) (_, _, _ float64) { return p + 2*math.Abs(x), math.Copysign(2, x), 1 })
	c := wedge.Trace(t.Context(), []float64{0.25, -0.5}, square(1))
	wantEnds(t, c, 1e-7, []float64{0.5, -1}, []float64{0, 0}, []float64{-0.5, -1})
}

func TestStop(t *testing.T) {
	limits := square(2)
	limits.Stop = func(_, to []float64) bool { return math.Abs(to[1]) > 0.5 }
	c := circle.Trace(t.Context(), []float64{1, 0}, limits)
	wantEnds(t, c, limits.MaxStep, []float64{math.Sqrt(0.75), -0.5}, []float64{math.Sqrt(0.75), 0.5})
	if !c.Arcs[0][0].Stopped {
		t.Error("the end is not marked as stopped")
	}
}

func TestCurveAtOneValueIsNotTraced(t *testing.T) {
	level := plane(func(_, p float64) (_, _, _ float64) { return p, 0, 1 })
	if c := level.Trace(t.Context(), []float64{0, 0}, square(1)); len(c.Arcs) > 0 {
		t.Errorf("got %v", c)
	}
}

func TestPointsBetweenNeighbours(t *testing.T) {
	a, b := []float64{0.8, 0.6}, []float64{0.6, 0.8}
	middle, ok := circle.Between(a, b, 0.5)
	if !ok || math.Abs(middle[0]-math.Sqrt(0.5)) > 1e-14 || !circle.Passes(a, b, middle) {
		t.Errorf("the middle is %v (%v)", middle, ok)
	}
	if circle.Passes(a, b, []float64{1, 0}) {
		t.Error("the stretch passes a point outside it")
	}
}

// The line x = 0 and the parabola p = x^2 cross at the origin.
func TestAcrossAPitchfork(t *testing.T) {
	pitchfork := plane(func(x, p float64) (_, _, _ float64) { return x * (p - x*x), p - 3*x*x, x })
	found := pitchfork.Across([]float64{0, 0}, []float64{0, 0.1}, 0.01)
	if len(found) != 2 || found[0][0] != -found[1][0] || math.Abs(found[0][1]-1e-4) > 1e-15 {
		t.Errorf("got %v, want x = ±0.01 at p = 0.0001", found)
	}
}
