package portrait

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"epic/internal/analysis/equilibria"
	"epic/internal/model/structure"
	"epic/internal/modeltest"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/matrix"
)

// analysed returns the request with the conserved sums and the equilibria of its model.
func analysed(t *testing.T, request PhaseRequest) PhaseRequest {
	t.Helper()
	a, meter := &request.Analysis, budget.New(t.Context(), budget.Second)
	err := meter.Try(budget.Second, func() {
		st := structure.Of(meter, request.Model)
		a.Conserved, a.Timed = st.Conserved, st.Timed
		if st.Timed {
			return
		}
		found, err := equilibria.Solve(t.Context(), meter, st)
		if err != nil {
			t.Fatal(err)
		}
		a.AtValues = &found
		for k := range found.States {
			a.Names = append(a.Names, "E"+strconv.Itoa(k))
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	return request
}

func phase(t *testing.T, request PhaseRequest) *Portrait {
	t.Helper()
	request = analysed(t, request)
	p, err := Phase(t.Context(), request)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func course(t *testing.T, text string, until float64) *Course {
	t.Helper()
	c, err := Time(t.Context(), TimeRequest{Runs: []Run{{Model: modeltest.Model(t, text)}}, Until: until})
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// off returns the largest size of f along a curve.
func off(c Curve, f func(x, y float64) float64) float64 {
	worst := 0.0
	for i := range c.X {
		worst = max(worst, math.Abs(f(c.X[i], c.Y[i])))
	}
	return worst
}

// wantBranches checks that the curves are the zero sets of the functions, one each.
func wantBranches(t *testing.T, what string, curves []Curve, branches ...func(x, y float64) float64) {
	t.Helper()
	if len(curves) != len(branches) {
		t.Errorf("%s: %d branches, want %d", what, len(curves), len(branches))
	}
	for i, f := range branches {
		if !slices.ContainsFunc(curves, func(c Curve) bool { return len(c.X) > 20 && off(c, f) < 1e-5 }) {
			t.Errorf("%s: branch %d is missing", what, i)
		}
	}
}

func onX(x, _ float64) float64 { return x }
func onY(_, y float64) float64 { return y }

func TestNullclines(t *testing.T) {
	window := func(text string) *Portrait {
		m := modeltest.Model(t, text)
		return phase(t, PhaseRequest{Model: m, X: Axis{"x", -0.1, 4}, Y: Axis{"y", -0.1, 4}, Until: 0.01})
	}
	p := window("x' = 3*x - x^2 - 2*x*y; y' = y*(2 - y - x)")
	wantBranches(t, "x", p.Nullclines[0], onX, func(x, y float64) float64 { return 3 - x - 2*y })
	wantBranches(t, "y", p.Nullclines[1], onY, func(x, y float64) float64 { return 2 - x - y })

	p = window("x' = (x - 1)^2*((x - 2)^2 + (y - 2)^2 - 0.25); y' = if(y > 1, 1, -1)/(x - 3)")
	wantBranches(t, "a square and a circle", p.Nullclines[0],
		func(x, _ float64) float64 { return x - 1 }, func(x, y float64) float64 { return math.Hypot(x-2, y-2) - 0.5 })
	wantBranches(t, "a pole and a jump", p.Nullclines[1])

	p = window("x' = -x*y; y' = x*y - 2*y")
	wantBranches(t, "a line of equilibria", p.Resting, onY)
	wantBranches(t, "beside it", p.Nullclines[1], func(x, _ float64) float64 { return x - 2 })
}

// The separatrices of x' = y, y' = x - x^2 keep the energy of the saddle, which is zero.
func TestSeparatrices(t *testing.T) {
	p := phase(t, PhaseRequest{
		Model: modeltest.Model(t, "x' = y; y' = x - x^2; assume x real; assume y real; x(0) = 1.2"),
		X:     Axis{"x", -1, 2},
		Y:     Axis{"y", -1, 1},
	})
	if len(p.Inbound) != 2 || len(p.Outbound) != 2 {
		t.Fatalf("%d in and %d out, want 2 and 2", len(p.Inbound), len(p.Outbound))
	}
	energy := func(x, y float64) float64 { return y*y/2 - x*x/2 + x*x*x/3 }
	for i, c := range slices.Concat(p.Inbound, p.Outbound) {
		end := 0
		if i < 2 {
			end = len(c.X) - 1
		}
		if off(c, energy) > 1e-5 || len(c.X) < 100 || math.Hypot(c.X[end], c.Y[end]) > 1e-3 {
			t.Errorf("separatrix %d has %d points, is off by %g, and meets the saddle at (%g, %g)",
				i, len(c.X), off(c, energy), c.X[end], c.Y[end])
		}
	}
	if len(p.Others) < 3 {
		t.Errorf("only %d other trajectories", len(p.Others))
	}
	for _, c := range p.Others {
		if drift := off(c, func(x, y float64) float64 { return energy(x, y) - energy(c.X[0], c.Y[0]) }); drift > 1e-5 {
			t.Errorf("a trajectory's energy drifts by %g", drift)
		}
	}
}

const sirs = "S -> I : S*I/200; I -> R : I/5; R -> S : R/100; S(0) = 99; I(0) = 1"

func TestConservedSumClosesThePlane(t *testing.T) {
	p := phase(t, PhaseRequest{Model: modeltest.Model(t, sirs)})
	if p.Kind != Plane || len(p.Fixed) != 1 || p.Fixed[0].Expr.String() != "100 - S - I" || len(p.Field.X) == 0 {
		t.Fatalf("kind %v with %v", p.Kind, p.Fixed)
	}
	for k, s := range p.Field.X {
		i := p.Field.Y[k]
		if want := -s*i/200 + (100-s-i)/100; s+i > 100 || math.Abs(p.Field.DX[k]-want) > 1e-12 {
			t.Fatalf("at (%g, %g) S changes by %g, want %g", s, i, p.Field.DX[k], want)
		}
	}
	beyond := []Run{{Model: modeltest.Model(t, sirs, "I(0)=50")}}
	_, err := Phase(t.Context(), analysed(t, PhaseRequest{Model: modeltest.Model(t, sirs), Runs: beyond}))
	if err == nil || !strings.Contains(err.Error(), "outside the portrait") {
		t.Errorf("a run beyond the total gives %v", err)
	}
}

// S = 1/2 and I = 1/4 is at rest in the plane, while the count of cases goes on rising.
func TestPlaneHasItsOwnEquilibria(t *testing.T) {
	m := modeltest.Model(t, "S' = 1 - S - 4*S*I; I' = 4*S*I - 2*I; C' = 4*S*I; S(0) = 1; I(0) = 0.1")
	p := phase(t, PhaseRequest{Model: m})
	want := Mark{Name: "E1", X: 0.5, Y: 0.25, Stability: matrix.Stable, Kind: matrix.Spiral}
	if len(p.Equilibria) != 2 || p.Equilibria[1] != want || len(p.Caveats) != 0 {
		t.Errorf("%v %q", p.Equilibria, p.Caveats)
	}
}

func TestKindAndAxes(t *testing.T) {
	for _, c := range []struct {
		model, axes string
		kind        Kind
		noField     string
	}{
		{"S -> I : S*I; I -> S : I/2; S(0) = 0.9; I(0) = 0.1", "t I", Slopes, ""},
		{"x(t+1) = 2*x*(1 - x); x(0) = 0.1", "x x", Cobweb, ""},
		{"S -> E : S*I; E -> I : E; I -> : I/2; S(0) = 1; I(0) = 0.1", "S I", Projection, "depend on E"},
		{sirs + "; R -> : R/1e6", "S I", Projection, "depend on R"},
		{"x' = 1 - x*y*(2 + sin(t)); y' = x - y", "x y", Projection, "depend on t"},
		{"x' = 1 - y(t - 1); y' = x - y", "x y", Projection, "past"},
		{"x' = -y; y' = x - y; every 1: x = x + 1", "x y", Projection, "events"},
	} {
		p := phase(t, PhaseRequest{Model: modeltest.Model(t, c.model)})
		axes := p.X.Name + " " + p.Y.Name
		fieldIsWrong := !strings.Contains(p.NoField, c.noField) || c.kind == Projection && p.Field.X != nil
		if axes != c.axes || p.Kind != c.kind || fieldIsWrong {
			t.Errorf("%s: kind %v in %s; %q", c.model, p.Kind, axes, p.NoField)
		}
	}
}

func TestSlopes(t *testing.T) {
	p := phase(t, PhaseRequest{Model: modeltest.Model(t, "x' = t - x; x(0) = 1"), Until: 3})
	if len(p.Field.X) == 0 || len(p.Others) == 0 {
		t.Fatal("no slopes or no other solutions")
	}
	for k, time := range p.Field.X {
		if want := time - p.Field.Y[k]; p.Field.DY[k] != want {
			t.Fatalf("slope %g, want %g", p.Field.DY[k], want)
		}
	}
	for _, c := range append(p.Others, p.Runs...) {
		if e := off(c, func(t, x float64) float64 { return x - (t - 1 + (c.Y[0]+1)*math.Exp(-t)) }); e > 1e-6 {
			t.Errorf("a solution is off by %g", e)
		}
	}
}

func TestLongRunKeepsItsExtremes(t *testing.T) {
	s := course(t, "x' = y; y' = -x; assume x real; assume y real; y(0) = 1", 20000).Series[0]
	e := off(s.Curve, func(t, x float64) float64 { return x - math.Sin(t) })
	if e > 1e-3 || len(s.X) > 4*(figureColumns+1) || !slices.IsSorted(s.X) {
		t.Errorf("%d points, off by %g", len(s.X), e)
	}
	for some := range slices.Chunk(s.Y[:len(s.Y)/8*8], 8) {
		if slices.Max(some) < 0.99 || slices.Min(some) > -0.99 {
			t.Fatalf("the swing is lost in %v", some)
		}
	}
}

func TestEnd(t *testing.T) {
	for model, want := range map[string][2]float64{
		"x' = -1000*x; x(0) = 1":                                  {0.003, 0.008},
		"x' = -x/1000; x(0) = 1":                                  {3000, 8000},
		"x' = x*(1 - x); x(0) = 1e-30":                            {72, 110},
		"x' = x; x(0) = 1":                                        {3, 8},
		"x' = x^2; x(0) = 1":                                      {0.8, 0.9999},
		"x' = y; y' = -x; assume x real; assume y real; x(0) = 1": {30, 80},
	} {
		if got := course(t, model, 0).Until; got < want[0] || got > want[1] {
			t.Errorf("%s ends at %g, want %v", model, got, want)
		}
	}
}

// The epidemic peaks after more than a year, and births bring the next only after thousands of days.
func TestEndIsAfterASlowOutbreak(t *testing.T) {
	model := `force = 0.2*(I + 0.36*J)/(S + E + Q + I + J + R)
		S' = 136 - force*S - mu*S; E' = force*S - (0.2 + mu)*E; Q' = 0.1*E - (0.125 + mu)*Q
		I' = 0.1*E - (0.5416 + mu)*I; J' = 0.5*I + 0.125*Q - (0.0454 + mu)*J; R' = 0.0337*I + 0.0386*J - mu*R
		mu = 0.000034; S(0) = 4e6; E(0) = 6; I(0) = 1`
	if got := course(t, model, 0).Until; got < 600 {
		t.Errorf("the figure ends at %g", got)
	}
}

func TestProfile(t *testing.T) {
	c := course(t, "for i in 3..12: x[i]' = -i*x[i]; for i in 3..12: x[i](0) = 1; y' = 1", 1)
	if len(c.Series) != 1 || len(c.Profiles) != 1 || len(c.Profiles[0].Places) != 10 {
		t.Fatalf("%d series and %d profiles", len(c.Series), len(c.Profiles))
	}
	p := c.Profiles[0]
	for k, place := range p.Places {
		e := off(Curve{p.Times, p.Values[k]}, func(t, x float64) float64 { return x - math.Exp(-place*t) })
		if e > 1e-6 {
			t.Errorf("place %g is off by %g", place, e)
		}
	}
}
