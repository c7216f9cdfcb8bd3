package ode

import (
	"math"
	"testing"

	"epic/internal/numeric/sparse"
)

// The problem is non-linear, coupled and forced, so that every order condition counts.
func exact(t float64) []float64 {
	return []float64{math.Exp(math.Sin(t * t)), math.Exp(math.Cos(t * t))}
}

func newField() *Field {
	f := &Field{Time: new(float64), State: make([]float64, 2), Rate: make([]float64, 2)}
	f.Eval = func() {
		t, x, y := *f.Time, f.State[0], f.State[1]
		f.Rate[0], f.Rate[1] = 2*t*x*math.Log(y), -2*t*y*math.Log(x)
	}
	return f
}

func newMethod(name string, f *Field) func(*Step) {
	tolerance := &Tolerance{Relative: 1e-12, Floor: make([]float64, 2)}
	switch name {
	case "rk4":
		return func(s *Step) { RK4(f, s) }
	case "explicit":
		m := NewExplicit(f, tolerance)
		return func(s *Step) { m.Try(s) }
	}
	m := NewRadau(f, tolerance, Jacobian{
		Pattern: sparse.NewPattern(2, []sparse.Cell{{}, {Column: 1}, {Row: 1}, {Row: 1, Column: 1}}, 4),
		Eval: func(t float64, y, entries []float64) {
			entries[0], entries[1] = 2*t*math.Log(y[1]), 2*t*y[0]/y[1]
			entries[2], entries[3] = -2*t*y[1]/y[0], -2*t*math.Log(y[0])
		},
	})
	return func(s *Step) { m.Forget(); m.Try(s) }
}

// worstErrors takes equal steps, and returns the largest error at their ends and inside them.
func worstErrors(name string, steps int) (ends, inside float64) {
	f, s := newField(), NewStep(2)
	take := newMethod(name, f)
	copy(s.Y0, exact(0))
	f.At(0, s.Y0, s.F0)
	for k := 1; k <= steps; k++ {
		s.T1 = 2 * float64(k) / float64(steps)
		take(s)
		t := 0.3*s.T0 + 0.7*s.T1
		for i := range s.Y1 {
			ends, inside = max(ends, math.Abs(s.Y1[i]-exact(s.T1)[i])), max(inside, math.Abs(s.Value(i, t)-exact(t)[i]))
		}
		s.Advance()
	}
	return ends, inside
}

func TestOrderOfConvergence(t *testing.T) {
	for _, c := range []struct {
		name         string
		steps        int
		ends, inside float64
	}{{"rk4", 200, 4, 4}, {"explicit", 28, 8, 8}, {"radau", 150, 5, 4}} {
		coarseEnds, coarseInside := worstErrors(c.name, c.steps)
		fineEnds, fineInside := worstErrors(c.name, 2*c.steps)
		ends, inside := math.Log2(coarseEnds/fineEnds), math.Log2(coarseInside/fineInside)
		if !(math.Abs(ends-c.ends) < 0.5 && math.Abs(inside-c.inside) < 0.5) {
			t.Errorf("%s has order %.2f, and %.2f inside steps; want %v and %v", c.name, ends, inside, c.ends, c.inside)
		}
	}
}
