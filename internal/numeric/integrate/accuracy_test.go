package integrate_test

import (
	"fmt"
	"math"
	"testing"

	"epic/internal/modeltest"
	"epic/internal/numeric/integrate"
)

// A known problem has a value of its first compartment from a closed form or a published table.
type known struct {
	name, model string
	until, want float64
}

func checkKnown(t *testing.T, problems []known, tolerance float64, methods ...integrate.Options) {
	for _, p := range problems {
		for _, options := range methods {
			t.Run(fmt.Sprint(p.name, "/", options.Method), func(t *testing.T) {
				options.MaxSteps = 1_000_000
				got := final(t, newRunner(t, p.model, options), p.until)[0]
				if !(relativeError(got, p.want) <= tolerance) {
					t.Errorf("got %v, want %v", got, p.want)
				}
			})
		}
	}
}

var (
	auto     = integrate.Options{}
	implicit = integrate.Options{Method: integrate.Implicit}
	fixed    = integrate.Options{Method: integrate.RK4, Step: 0.003}
)

func TestSmoothModels(t *testing.T) {
	checkKnown(t, []known{
		{"logistic", "x' = x*(1 - x); x(0) = 0.01", 5, 1 / (1 + 99*math.Exp(-5))},
		{"trough", "x' = (t - 20)*x; x(0) = 1", 40, 1},
		{"decay to 1e-130", "x' = -x; x(0) = 1", 300, math.Exp(-300)},
		{"change of sign", "x' = y; y' = -x; x(0) = 0; y(0) = 1; assume x real; assume y real", 20, math.Sin(20)},
		{"chain from zero", "c' = b - c; b' = a - b; a' = -a; a(0) = 1", 3, 4.5 * math.Exp(-3)},
		{"tiny units", "y' = x - y; x' = -x; x(0) = 1e-40", 2, 2e-40 * math.Exp(-2)},
		{"initial value in a rate", "x' = x(0); x(0) = 3", 2, 9},
	}, 2e-6, auto, implicit, fixed)
}

func TestSwitches(t *testing.T) {
	checkKnown(t, []known{
		{"short pulse", "x' = if(70 < t < 70.001, 1000, 0)", 100, 1},
		{"pulse train", "x' = if(mod(t, 7) < 0.01, 100, 0)", 69, 10},
		{"narrow wave crest", "x' = if(sin(t) > cos(0.001), 500, 0)", 60, 10},
		{"steps of floor", "x' = floor(t)", 10.5, 50},
		{"kink in the state", "x' = max(x, 1)", 3, math.Exp(2)},
		{"branch with no value beyond it", "x' = if(t < 1, (1 - t)^2.5, 0)", 2, 1 / 3.5},
		{"narrow band of the state", "y' = if(5 < x < 5.001, 1000, 0); x' = 1", 10, 1},
		{"sliding", "x' = if(x > 1, -1, 2)", 10, 1},
		{"sliding ends at a switch", "x' = if(x > 1, -1, 2) + if(3 < t < 3.1, 5, 0)", 20, 1},
		{"held through another threshold", "y' = 3 - u; x' = u - if(y > 2, 4, 1); u = if(x > 1, 0, 10); x(0) = 0.5", 20, 2},
		{"sliding ends", "x' = if(x > 1, t - 3, 1)", 5, 3},
	}, 1e-6, auto, implicit, fixed)
}

func TestSmoothPulsesAreNotSteppedOver(t *testing.T) {
	checkKnown(t, []known{
		{"bell", "x' = exp(-((t - 70)/0.01)^2); x(0) = 1", 1000, 1 + 0.01*math.Sqrt(math.Pi)},
		{"sech", "x' = 100*sech(100*(t - 70))^2; x(0) = 1", 1000, 3},
		{"two ramps", "x' = tanh(1000*(t - 70)) - tanh(1000*(t - 70.1)); x(0) = 1", 1000, 1.2},
		{"repeated bell", "x' = exp(-((mod(t, 10) - 5)/0.01)^2); x(0) = 1", 100, 1 + 0.1*math.Sqrt(math.Pi)},
	}, 1e-6, auto, implicit)
}

func TestEvents(t *testing.T) {
	checkKnown(t, []known{
		{"doses", "D' = -D; every 1: D = D + 1", 3, 1 + math.Exp(-1) + math.Exp(-2)},
		{"a period that floats miss", "n' = 0; every 0.1: n = n + 1", 0.3, 3},
		{"at a time", "x' = a; a = 1; when t = 2: a = 5", 3, 7},
		{"at the start", "x' = 0; when t = 0: x = x + 1", 3, 1},
		{"true from the start", "x' = 0; x(0) = 2; when x > 1: x = 5", 3, 2},
		{"each time", "n' = 0; x' = x; x(0) = 1; when x > 2: x = 1, n = n + 1", 10, 14},
		{"several in a step", "y' = 0; x' = 1; when x > 5.0002: y = 10*y + 2; when x > 5.0001: y = 10*y + 1", 9, 12},
		{"passing through equality", "y' = 0; x' = x; x(0) = 1; when x = 3: y = t", 5, math.Log(3)},
		{"a brief crest", "n' = 0; x' = cos(t); x(0) = 1; when x > 1.9999: n = n + 1", 30, 5},
		{"changes at once", "x' = 0; y' = 0; x(0) = 1; y(0) = 2; when t = 1: y = x, x = y", 2, 2},
		{"one sets off another", "y' = 0; x' = 0; when x > 1: y = 7; when t = 1: x = 2", 1, 7},
	}, 1e-7, auto, implicit, fixed)
}

func TestDelays(t *testing.T) {
	checkKnown(t, []known{
		{"method of steps", "y' = -y(t - 1); y(0) = 1; assume y real", 5, 19.0 / 120},
		{"two delays", "y' = x(t - 1) + x(t - 0.7); x' = 1", 3, 2 + 2.3*2.3/2},
		{"echo of a jump", "y' = x(t - 2); x' = 0; when t = 1: x = 1", 5, 2},
		{"zero delay", "y' = -y(t - tau); tau = 0; y(0) = 1", 2, math.Exp(-2)},
		{"in a condition", "y' = 0; x' = 1; when x(t - 2) > 1: y = t", 5, 3},
	}, 1e-7, auto, implicit, fixed)
}

func TestDiscreteTime(t *testing.T) {
	checkKnown(t, []known{
		{"doubling", "x(t+1) = 2*x; x(0) = 1", 10, 1024},
		{"all at once", "x(t+1) = y; y(t+1) = x + y; x(0) = 0; y(0) = 1", 10, 55},
		{"time", "x(t+1) = x + t", 5, 10},
		{"events", "x(t+1) = x + 1; every 4: x = 10*x", 8, 440},
	}, 0, auto)

	// The language has no delays in discrete time, but a model built in Go may.
	m := modeltest.Model(t, "x' = x + x(t - 1); x(0) = 1")
	m.Discrete = true
	if got := final(t, runnerOf(t, m, auto), 10)[0]; got != 144 {
		t.Errorf("the twelfth Fibonacci number is not %v", got)
	}
}

const robertson = `
y1' = -0.04*y1 + 1e4*y2*y3
y2' = 0.04*y1 - 1e4*y2*y3 - 3e7*y2^2
y3' = 3e7*y2^2
y1(0) = 1`

// The references are from the Test Set for IVP Solvers (University of Bari), and closed forms.
func TestStiffnessIsNoticed(t *testing.T) {
	for _, p := range []known{
		{"robertson", robertson, 1e11, 0.2083340149701255e-7},
		{"van der Pol", "x' = y; y' = 1e6*((1 - x^2)*y - x); x(0) = 2; assume x real; assume y real", 2, 1.706167732170483},
		{"forced", "x' = -1e9*(x - 2 - cos(t)) - sin(t); x(0) = 3", 10, 2 + math.Cos(10)},
		{"with doses", "y' = 1e8*x; x' = -1e8*x; every 1: x = x + 1", 9.5, 9},
	} {
		r := newRunner(t, p.model, integrate.Options{MaxSteps: 30_000})
		if got := final(t, r, p.until)[0]; !(relativeError(got, p.want) < 1e-6) || r.Stats.Implicit == 0 {
			t.Errorf("%s: got %v with %+v, want %v", p.name, got, r.Stats, p.want)
		}
	}
	r := newRunner(t, mrsa, auto)
	final(t, r, 365)
	if r.Stats.Implicit > 0 {
		t.Errorf("a mild model takes %+v", r.Stats)
	}
}

// Diffusion along a ring damps a cosine at a known rate. The total in every rate would make the Jacobian dense.
func TestALargeStiffModel(t *testing.T) {
	const n, model = 1000, `
n = 1000; D = 1e4
total = sum(j in 1..n: u[j])
for i in 1..n: u[i]' = D*(u[mod(i, n) + 1] - 2*u[i] + u[mod(i - 2, n) + 1]) + total/n - 2
for i in 1..n: u[i](0) = 2 + cos(2*pi*(i - 1)/n)`
	r := newRunner(t, model, integrate.Options{MaxSteps: 2000})
	want := 2 + math.Exp(-2e4*(1-math.Cos(2*math.Pi/n))*3)
	if got := final(t, r, 3)[0]; !(relativeError(got, want) < 1e-6) {
		t.Errorf("got %v, want %v", got, want)
	}
}
