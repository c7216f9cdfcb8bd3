package integrate_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"epic/internal/model/dynamics"
	"epic/internal/modeltest"
	"epic/internal/numeric/integrate"
	"epic/internal/numeric/vector"
)

const sir = `S' = -r*S*I; I' = r*S*I - a*I; R' = a*I; r = 0.002; a = 0.44; S(0) = 762; I(0) = 1; R(0) = 0`

// circle is x = sin(w*t), y = cos(w*t).
const circle = "x' = w*y; y' = -w*x; w = 1; x(0) = 0; y(0) = 1; assume x, y real"

// A study is a model, with a parameter that runs over a range from the first lane to the last.
type study struct {
	text, show string
	peaks      int
	name       string
	lo, hi     float64
	until      float64
}

func (s study) value(lane int) float64 { return s.lo + (s.hi-s.lo)*float64(lane)/(vector.Width-1) }

func (s study) system(t testing.TB) *integrate.System {
	t.Helper()
	p := modeltest.Program(t, s.text)
	columns, err := p.Columns("--show", s.show)
	if err != nil {
		t.Fatal(err)
	}
	var spec integrate.Spec
	for _, c := range columns {
		spec.Show = append(spec.Show, c.Expr)
	}
	system, err := dynamics.Compile(p.Model, spec)
	if err != nil {
		t.Fatal(err)
	}
	return system
}

func (s study) lanes(t testing.TB, options integrate.Options) (*integrate.System, *integrate.Runner, *integrate.Lanes) {
	t.Helper()
	system := s.system(t)
	r, err := system.NewRunner(options)
	if err != nil || !system.SuitsLanes(options, s.peaks) {
		t.Fatalf("no lanes: %v", err)
	}
	lanes := r.NewLanes(system.NewSummary(s.peaks))
	i, _ := system.Layout.Parameter(s.name)
	for lane := range vector.Width {
		lanes.Parameter(i)[lane] = s.value(lane)
	}
	return system, r, lanes
}

func flatten(sum integrate.Summary) []float64 {
	all := slices.Clone(sum.Final)
	for _, p := range sum.Peaks {
		all = append(all, p.Value, p.T)
	}
	return all
}

//go:noinline
func multiplyAdd(x, y, z float64) float64 { return x*y + z }

// TestLanes holds each kernel against the others, and each lane that is kept against a Runner.
func TestLanes(t *testing.T) {
	rk4 := integrate.Options{Method: integrate.RK4, Step: 0.07}
	const exact = 0
	slack := 0.0
	if multiplyAdd(0.1, 10, -1) != 0 { // the compiler fuses a Runner's sums, as on arm64
		slack = 1e-6
	}
	for _, c := range []struct {
		name string
		study
		options     integrate.Options
		least, most int // of the lanes that are kept
		tolerance   float64
	}{
		{"rk4", study{mrsa, "H, C", 0, "beta_h", 0.1, 0.8, 100}, rk4, 64, 64, exact},
		{"adaptive", study{mrsa, "H, C", 0, "beta_h", 0.1, 0.8, 100}, auto, 64, 64, exact},
		{"options", study{mrsa, "H, C", 0, "beta_h", 0.1, 0.8, 100}, integrate.Options{Method: integrate.Explicit, Step: 3, RelTol: 1e-5, AbsTol: 1e-3}, 64, 64, exact},
		{"rising from zero", study{eightCompartments, "H, force*S, D", 2, "beta", 0.3, 0.9, 365}, auto, 64, 64, 1e-6},
		{"peaks", study{sir, "I, r*S*I/(S + I), S, R, ln(S)", 4, "a", 0.1, 2, 20}, auto, 64, 64, 1e-9},
		{"peaks by rk4", study{sir, "I, r*S*I/(S + I), S, R", 4, "a", 0.1, 2, 20}, rk4, 64, 64, 1e-9},
		{"seasons", study{"I' = (b*cos(t) - 0.1)*I^1.01; b = 1; I(0) = 1", "I", 1, "b", 0.5, 2, 30}, auto, 60, 64, 1e-9},
		{"either sign", study{"x' = y; y' = -w*x; w = 1; x(0) = 1; y(0) = 0; assume x, y real", "x + 2, y + 9", 0, "w", 1, 9, 20}, auto, 64, 64, 1e-7},
		{"events", study{sir + "; when I > 100: r = r/3", "I, r", 1, "a", 0.3, 1.5, 30}, auto, 25, 40, 1e-9},
		{"events by rk4", study{sir + "; when I > 100: r = r/3", "I, r", 1, "a", 0.3, 1.5, 30}, rk4, 25, 40, 1e-9},
		{"a graze", study{sir + "; when I > 100: r = r/3", "I, r", 0, "a", 0.8144, 0.8164, 30}, auto, 0, 32, exact},
		{"a kink", study{"x' = min(x, c); c = 1; x(0) = 1", "x", 0, "c", 0.5, 20, 2}, auto, 30, 50, exact},
		{"a later start", study{"x' = if(t < T, 1, 2); T = 1; x(0) = 1", "x", 0, "T", 0, 40, 10}, auto, 35, 48, exact},
		{"stiffness", study{"x' = k*(2 + sin(t) - x); k = 1; x(0) = 1", "x", 0, "k", 1, 2000, 50}, auto, 1, 10, 1e-7},
		{"a blow-up", study{"x' = k*x^2; k = 1; x(0) = 1", "x", 0, "k", 0.01, 2, 1}, auto, 31, 32, 1e-7},
		{"a blow-up by rk4", study{"x' = k*x^2; k = 1; x(0) = 1", "x", 0, "k", 0.01, 4, 1}, rk4, 16, 24, exact},
		{"negative", study{"x' = -k; k = 1; x(0) = 1", "x", 0, "k", 0.01, 2, 1}, auto, 32, 32, exact},
		{"negative by rk4", study{"x' = -k; k = 1; x(0) = 1", "x", 0, "k", 0.01, 2, 1}, rk4, 32, 32, exact},
		{"no number", study{"x' = if(sqrt(k - 1) > 0.5, 1, 2); k = 1; x(0) = 1", "x", 0, "k", 0, 2, 1}, auto, 32, 32, exact},
		{"a trough", study{"x' = k*(t - 20)*x; k = 1; x(0) = 1", "x", 0, "k", 0.1, 5, 40}, auto, 34, 37, exact},
		{"a trough by rk4", study{"x' = k*(t - 200)*x; k = 1; x(0) = 1", "x", 0, "k", 0.001, 0.05, 400}, rk4, 34, 37, exact},
		{"few steps", study{mrsa, "H", 0, "beta_h", 0.1, 0.8, 100}, integrate.Options{MaxSteps: 32}, 1, 63, exact},
	} {
		t.Run(c.name, func(t *testing.T) {
			system, r, lanes := c.lanes(t, c.options)
			sum := system.NewSummary(c.peaks)
			var first [vector.Width][]float64
			for k, kernel := range vector.Kernels() {
				lanes.UseKernel(kernel)
				if err := lanes.Run(t.Context(), vector.Width, c.until); err != nil {
					t.Fatal(err)
				}
				for lane := range first {
					var got []float64
					if lanes.Summary(lane, sum) {
						got = flatten(sum)
					}
					if k == 0 {
						first[lane] = got
					} else if !slices.Equal(got, first[lane]) {
						t.Fatalf("lane %d: %s gives %v, but the first kernel %v", lane, kernel.Name, got, first[lane])
					}
				}
			}
			kept := 0
			for lane, got := range first {
				if got == nil {
					continue
				}
				kept++
				varied, _ := system.Layout.Parameter(c.study.name)
				r.Parameters[varied] = c.value(lane)
				if err := r.Summarize(t.Context(), c.until, sum); err != nil || len(r.Warnings)+r.Stats.Events > 0 {
					t.Fatalf("lane %d is kept, but its run has %v, %v and %d events",
						lane, err, r.Warnings, r.Stats.Events)
				}
				agree := func(a, b float64) bool { return relativeError(a, b) <= c.tolerance+slack }
				if want := flatten(sum); !slices.EqualFunc(got, want, agree) {
					t.Fatalf("lane %d: got %v, want %v", lane, got, want)
				}
			}
			if kept < c.least || kept > c.most {
				t.Errorf("%d lanes are kept, want %d to %d", kept, c.least, c.most)
			}
		})
	}
}

func TestWhatDoesNotSuitLanes(t *testing.T) {
	for _, rest := range []string{
		"x' = -x; every 1: x = 1", "x' = -x(t - 1)", "x' = exp(-(t - 5)^2)",
		"x' = floor(x)", "x' = if(sin(t) > 0, 1, 2)", "x(t+1) = x/2",
	} {
		if (study{text: "x(0) = 1; " + rest, show: "x"}).system(t).SuitsLanes(auto, 0) {
			t.Errorf("%s suits lanes", rest)
		}
	}
}

func TestPeaks(t *testing.T) {
	const rho = 0.44 / 0.002
	for _, c := range []struct {
		text, show         string
		until, value, time float64 // a time of NaN is not known
	}{
		{sir, "I", 30, 763 - rho + rho*math.Log(rho/762), math.NaN()},
		{sir, "S", 30, 762, 0},
		{sir, "S + I + R", 30, 763, 0},
		{"x' = -x; y' = x - y; x(0) = 1; y(0) = 0", "y", 50, 1 / math.E, 1},
		{"x' = x*(1 - x); x(0) = 0.1", "x", 300, 1, 300},
		{"x' = -x; x(0) = 1", "ln(x) + 2*t - t^2/2001", 1500, 500.25, 1000.5},
		{circle, "x + 2", 200, 3, math.Pi / 2},
		{circle, "x + 2", 20.5 * math.Pi, 3, math.Pi / 2},
		{circle, "y + 2", 200, 3, 0},
		{circle, "x + 2 + t/1e4", 20, 3 + 4.5*math.Pi/1e4, 4.5*math.Pi + 1e-4},
		{"x' = x; x(0) = 1; when x > 5: x = 2", "x", 100, 5, math.Log(5)},
		{"x' = 1; x(0) = 0", "min(x, 2.5)", 10, 2.5, 2.5},
		{"x' = 1; x(0) = 0", "3 - abs(x - 7)", 10, 3, 7},
		{"x' = 1; x(0) = 0", "if(x < 4, x, 0)", 10, 4, 4},
		{"x' = 0; x(0) = 1", "x*exp(-100*(t - 61)^2)", 100, 1, 61},
		{"x' = 1; x(0) = 0; when t = 3: x = 0", "x", 5, 3, 3},
		{"x' = -x; x(0) = 1; when t = 3: x = 5", "x", 5, 5, 3},
		{"x' = b; b = 1; x(0) = 0; when t = 3: b = 0", "x", 5, 3, 3},
		{"x' = x*b; b = if(t < 2, 1, 0.1); x(0) = 1", "x*b", 5, math.Exp(2), 2},
		{"x' = -x; y' = x - y; x(0) = 1; y(0) = 0", "y(t - 2)", 50, 1 / math.E, 3},
		{"x(t+1) = x*(2.5 - t/2); x(0) = 1", "x", 5, 7.5, 3},
	} {
		system := study{text: c.text, show: c.show}.system(t)
		r, _ := system.NewRunner(auto)
		sum := system.NewSummary(1)
		if err := r.Summarize(t.Context(), c.until, sum); err != nil {
			t.Fatal(err)
		}
		if p := sum.Peaks[0]; !(relativeError(p.Value, c.value) < 1e-7) || relativeError(p.T, c.time) > 1e-6 {
			t.Errorf("%s: %s peaks at %v, want %v at %v", c.text, c.show, p, c.value, c.time)
		}
	}
}

func TestLanesFindTheFirstOfEqualPeaks(t *testing.T) {
	s := study{circle, "x + 2", 1, "w", 1, 3, 100}
	for _, options := range []integrate.Options{auto, {Method: integrate.RK4, Step: 0.01}} {
		system, _, lanes := s.lanes(t, options)
		if err := lanes.Run(t.Context(), vector.Width, s.until); err != nil {
			t.Fatal(err)
		}
		sum := system.NewSummary(1)
		for lane := range vector.Width {
			want := math.Pi / 2 / s.value(lane)
			if !lanes.Summary(lane, sum) || relativeError(sum.Peaks[0].T, want) > 1e-5 {
				t.Errorf("%v, lane %d: the peak is %v, want it at %v", options.Method, lane, sum.Peaks[0], want)
			}
		}
	}
}

// BenchmarkLanes times runs over 365 days, each with its own transmission rate.
func BenchmarkLanes(b *testing.B) {
	for _, method := range []integrate.Options{{Method: integrate.RK4, Step: 0.05}, {}} {
		for i, s := range []study{
			{mrsa, "H, C", 0, "beta_h", 0.35, 0.45, 365}, {eightCompartments, "I, D", 0, "beta", 0.35, 0.45, 365},
		} {
			for _, kernel := range vector.Kernels() {
				name := fmt.Sprintf("%v/%s/%s", method.Method, []string{"mrsa", "eight"}[i], kernel.Name)
				b.Run(name, func(b *testing.B) {
					_, _, lanes := s.lanes(b, method)
					lanes.UseKernel(kernel)
					for b.Loop() {
						if err := lanes.Run(b.Context(), vector.Width, s.until); err != nil {
							b.Fatal(err)
						}
					}
					b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*vector.Width), "ns/run")
				})
			}
		}
	}
}
