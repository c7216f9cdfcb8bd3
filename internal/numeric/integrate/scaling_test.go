package integrate_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"epic/internal/numeric/integrate"
)

const lifetime = "m = 1/(80*365)\n"

// A trough is a model in which compartments fall below 1e-308. The shown values are logarithms or of the size 1.
type trough struct {
	name, model, show string
	until             float64
	want              []float64
}

func (c trough) check(t *testing.T, tolerance float64, methods ...integrate.Options) {
	for _, options := range methods {
		t.Run(fmt.Sprint(c.name, "/", options.Method), func(t *testing.T) {
			r, err := study{text: c.model, show: c.show}.system(t).NewRunner(options)
			if err != nil {
				t.Fatal(err)
			}
			for i, got := range final(t, r, c.until) {
				if !(math.Abs(got-c.want[i]) <= tolerance) {
					t.Errorf("column %d is %v, want %v", i, got, c.want[i])
				}
			}
			if len(r.Warnings) > 0 {
				t.Errorf("warnings: %v", r.Warnings)
			}
		})
	}
}

// The values are from SciPy's DOP853 at a tolerance of 1e-13, on the equations for the logarithms.
func TestEpidemicsReturnFromDeepTroughs(t *testing.T) {
	for _, c := range []trough{
		{"SIR", lifetime + "S' = m - 2/3*S*I - m*S; I' = 2/3*S*I - (1/3 + m)*I; S(0) = 0.99; I(0) = 0.01",
			"S, ln(I)", 60000, []float64{0.5961600569, -21.25853723}},
		{"seasonal SEIR", lifetime + `N = S + E + I + R
			-> S : m*N; S -> E : 1.5*(1 + 0.2*cos(2*pi*t/365))*S*I/N; E -> I : E; I -> R : 0.75*I
			S -> : m*S; E -> : m*E; I -> : m*I; R -> : m*R; S(0) = 990; E(0) = 5; I(0) = 5; R(0) = 0`,
			"S, ln(E), ln(I)", 40000, []float64{776.4640985, -28.80064867, -28.65663284}},
		{"host and vector", lifetime + `S' = m - S*V - m*S; I' = S*V - (0.5 + m)*I; V' = 2*I*(1 - V) - 2*V
			S(0) = 0.99; I(0) = 0.01; V(0) = 0.01`,
			"S, ln(I), ln(V)", 40000, []float64{0.5796180454, -276.2028201, -276.2334067}},
		{"two strains", lifetime + `S' = m - S*(I + 2*J) - m*S; I' = S*I - (0.5 + m)*I; J' = 2*S*J - (1.1 + m)*J
			S(0) = 0.98; I(0) = 0.01; J(0) = 0.01`,
			"S, ln(I), ln(J)", 60000, []float64{0.5051758655, -191.7421381, -6376.824312}},
		{"predator and prey", "x' = x*(1 - y); y' = y*(x - 1); x(0) = 1000; y(0) = 1",
			"ln(x), ln(y)", 2500, []float64{-516.8618727, -477.230372}},
		{"a whole population", `N = S + I; r = (t - 100)/5; S(0) = 0.99; I(0) = 0.01
			S' = r*S - 0.05*S*I/N + 0.02*I; I' = r*I + 0.05*S*I/N - 0.02*I`,
			"ln(S), ln(I)", 200, []float64{-0.7411777476, -0.6473182088}},
	} {
		c.check(t, 3e-5, auto, implicit)
	}
}

func TestTroughsWithClosedForms(t *testing.T) {
	const vee = "x(0) = 1; g = if(t < 1000, -1, 1)\n"
	for _, c := range []trough{
		{"a switch in time", vee + "x' = g*x", "x", 2000, []float64{1}},
		{"a guard", vee + "x' = if(x > 0, g*x, 0)", "x", 2000, []float64{1}},
		{"a switch in the trough", "x' = g*x; x(0) = 1; g = -1; when ln(x) < -900: g = 1", "x", 1800, []float64{1}},
		{"a cull", vee + "x' = g*x; when t = 900: x = x/4", "x", 2000, []float64{0.25}},
		{"an event that underflows", "x' = x; x(0) = 1e-200; when t = 1: x = x^2", "ln(x)", 900,
			[]float64{901 - 400*math.Ln10}},
		{"a dose", "x' = -x; x(0) = 1; when t = 900: x = x + 1", "ln(x)", 901, []float64{-1}},
		{"imports into a chain", "x' = if(t > 900, 1, 0) - x; y' = x - y; x(0) = 1; y(0) = 1", "x, y", 901,
			[]float64{1 - 1/math.E, 1 - 2/math.E}},
		{"imports from nothing", "x' = max(t - 900, 0) - x; x(0) = 1", "x", 901, []float64{1 / math.E}},
		{"a smooth pulse", "x' = exp(-(t - 2000)^2) - x; x(0) = 1", "ln(x)", 2010,
			[]float64{math.Log(math.Pi)/2 + 0.25 - 10}},
		{"a mutant in the trough", vee + "x' = g*x; y' = g*y + if(t > 1000, x, 0); z' = g*z + y; y(0) = 0; z(0) = 0",
			"ln(y), ln(z)", 2000, []float64{math.Log(1000), math.Log(500_000)}},
		{"a sign that changes", vee + "x' = g*x; y' = g*y - x; y(0) = 900; assume y real", "y/1000", 2000,
			[]float64{-1.1}},
		{"a delay", vee + "x' = g*x; y' = g*y + if(t > 1010, x(t - 2), 0); y(0) = 0", "ln(y)", 2000,
			[]float64{math.Log(990) - 2}},
		{"a start in the trough", "x' = -x; x(0) = 1e-305", "ln(x)", 100, []float64{-100 - 305*math.Ln10}},
	} {
		c.check(t, 1e-4, auto, implicit, integrate.Options{Method: integrate.RK4, Step: 0.04})
	}
}

func TestTroughsInDiscreteTime(t *testing.T) {
	for _, c := range []trough{
		{"halving", "x(t+1) = x*if(t < 2000, 1/2, 2); x(0) = 1", "x", 4000, []float64{1}},
		{"a crash in one step", "x(t+1) = x*exp(1 - x); x(0) = 1001", "ln(x)", 501, []float64{math.Log(1001) - 500}},
		{"an event", "x(t+1) = x/2; x(0) = 1; when t = 1500: x = sqrt(sqrt(x))", "ln(x)", 1500, []float64{-375 * math.Ln2}},
	} {
		c.check(t, 1e-9, auto)
	}
}

func TestDyingAwayTakesFewSteps(t *testing.T) {
	c := trough{"decay", "x' = -x; y' = x - 50*y; x(0) = 1; y(0) = 0", "ln(x)/1e9, y/x", 1e9, []float64{-1, 1.0 / 49}}
	c.check(t, 1e-6, integrate.Options{MaxSteps: 20_000})
}

func TestWhatCannotBeScaledIsReported(t *testing.T) {
	for _, text := range []string{
		"x(t+1) = x^2; x(0) = 0.5", "x' = -exp(t)*x; x(0) = 1", "x' = -20*x; x(0) = 1; p = 1; when t = 50: p = x",
	} {
		r := newRunner(t, text, integrate.Options{MaxSteps: 50_000})
		final(t, r, 100)
		if len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0].Message, "underflows") {
			t.Errorf("%s: the warnings are %v", text, r.Warnings)
		}
	}
}
