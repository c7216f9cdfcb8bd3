package analyze_test

import (
	"context"
	"fmt"
	"math"
	"testing"

	"epic/ast"
	"epic/internal/analysis/reproduction"
	"epic/internal/analysis/threshold"
	"epic/internal/model/exact"
	"epic/internal/model/structure"
	"epic/internal/modeltest"
	"epic/internal/symbolic/budget"
)

// r0With finds R0 afresh, with another value for a parameter.
func r0With(t *testing.T, text, name string, value float64) (r0 float64) {
	t.Helper()
	m := modeltest.Model(t, text, fmt.Sprintf("%s=%v", name, value))
	var err error
	meter := budget.New(context.Background(), budget.Unlimited)
	if spent := meter.Try(budget.Unlimited, func() {
		s := exact.General(meter, structure.Of(meter, m))
		var n *reproduction.Number
		if n, err = reproduction.Find(s); err == nil {
			number, _ := n.Value()
			r0 = number.Float
		}
	}); spent != nil || err != nil {
		t.Fatal(spent, err)
	}
	return r0
}

func checkCriticalValue(t *testing.T, model, name string, c threshold.CriticalValue) {
	t.Helper()
	step := 1e-6 * float64(c.Safe) * c.Value.Float
	safe, unsafe := r0With(t, model, name, c.Value.Float+step), r0With(t, model, name, c.Value.Float-step)
	if safe >= 1 || unsafe <= 1 {
		t.Errorf("R0 is %v and %v on the safe and the other side of %s = %v", safe, unsafe, name, c.Value.Float)
	}
}

func TestSensitivitiesAgreeWithR0(t *testing.T) {
	for name, test := range map[string]struct {
		model     string
		crossings int
	}{
		"latent stage": {"S' = m - b*S*I - m*S; E' = b*S*I - (s + m)*E; I' = s*E - (g + m)*I; m = 0.02; b = 0.6; s = 0.25; g = 0.2", 4},
		"square root":  {"x' = m*a*y*(1 - x) - r*x; y' = a*x*(1 - y) - u*y; m = 2; a = 0.3; r = 0.01; u = 0.1", 4},
		"therapy": {`T' = s + p*T*(1 - T/M) - d*T - k*V*T; Y' = (1 - e)*k*V*T - Y; V' = 480*Y - 3*V
			assume 0 <= e < 1; e = 0.75; s = 10; p = 0.06; M = 1500; d = 0.03; k = 3.43e-5`, 5},
		"survival": {"I' = b*exp(-m*tau)*I*(1 - I) - (g + m)*I; b = 0.5; m = 0.02; tau = 5; g = 0.1", 4},
		"coverage": {"S -> I: b*S*I; I -> R: g*I; b = 0.5; g = 0.2; assume 0 <= v < 1; v = 0.3; S(0) = 1 - v; I(0) = 0.01", 3},
		"two crossings": {`I' = b*(1 - I - 0.9*V)*I - (m + 1)*I; V' = (1 - I - V)/2 - b*V*I/10 - (m + 0.01)*V
			b = 6; m = 0.01`, 3},
		"no formula": {`for i in 1..3: I[i]' = q*(1 - I[i])*sum(j in 1..3: c[i,j]*I[j]) - g*I[i]
			c = [[8, 3, 1], [3, 6, 2], [1, 2, 3]]; q = 0.05; g = 0.25`, 2},
	} {
		t.Run(name, func(t *testing.T) {
			a, crossings := analysisOf(t, test.model), 0
			for _, sensitivity := range a.Thresholds.Strains[0].Sensitivities {
				k := a.Model.ParameterIndex(sensitivity.Name)
				if k < 0 {
					continue
				}
				x := a.Values[k].Float
				above := r0With(t, test.model, sensitivity.Name, x*1.0001)
				below := r0With(t, test.model, sensitivity.Name, x/1.0001)
				want := math.Log(above/below) / (2 * math.Log(1.0001))
				if got := sensitivity.Elasticity.Value.Float; !within(got, want, 1e-6) {
					t.Errorf("the elasticity to %s is %v, want %v", sensitivity.Name, got, want)
				}
				for _, c := range sensitivity.Critical {
					crossings++
					checkCriticalValue(t, test.model, sensitivity.Name, c)
				}
			}
			if crossings != test.crossings {
				t.Errorf("%d crossings, want %d", crossings, test.crossings)
			}
		})
	}
}

func TestJointThreshold(t *testing.T) {
	joint := analysisOf(t, twoStrains).Thresholds.Joint
	if len(joint) != 1 || !within(joint[0].Critical[0].Value.Float, 1-0.25/0.45, 1e-12) {
		t.Fatalf("got %+v", joint)
	}
	checkCriticalValue(t, twoStrains, "eta", joint[0].Critical[0])
}

// A few infected, once their stages have settled into proportion, double in the doubling time.
func TestDoublingTime(t *testing.T) {
	const start = "; S(0) = 1; I(0) = 1e-40"
	for _, model := range []string{
		"S -> I: S*I/2; I -> : I/5" + start,
		"S -> E: S*I; E -> I: E/3; I -> : I/5" + start,
		"S -> E: S*I; E -> P: E; P -> I: 2*P; I -> : I/5" + start,
		"S' = 1 - S - S*I; I' = S*I(t - 1) - I/5" + start,
		"I(t+1) = I + 1.5*I*(1 - I) - I/2; I(0) = 1e-40",
	} {
		a := analysisOf(t, model)
		rows := solveNumerically(t, a, 40, ast.Name("I"))
		want := 10 / math.Log2(rows[4][0]/rows[3][0])
		if a.Thresholds.Growth == nil || !within(a.Thresholds.Growth.DoublingTime(), want, 1e-7) {
			t.Errorf("%s: got %+v, want a doubling time of %v", model, a.Thresholds.Growth, want)
		}
	}
}

func TestOscillation(t *testing.T) {
	// The roots of z^2 + z + 4.25 are -1/2 ± 2i.
	o := analysisOf(t, spring+"v' = -4.25*x - v").Thresholds.Oscillations[0]
	if !within(o.Period, math.Pi, 1e-12) || !within(o.Rate, -0.5, 1e-12) {
		t.Errorf("got %+v", o)
	}
	// Each step turns by a quarter and halves.
	o = analysisOf(t, "x(t+1) = -y/2; y(t+1) = x/2; assume x real; assume y real").Thresholds.Oscillations[0]
	if !within(o.Period, 4, 1e-12) || !within(o.Rate, -math.Ln2, 1e-12) {
		t.Errorf("got %+v", o)
	}
}
