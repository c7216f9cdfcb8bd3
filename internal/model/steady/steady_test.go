package steady

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"epic/internal/model/structure"
	"epic/internal/modeltest"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/matrix"
)

func read(t *testing.T, text string) (st *structure.Structure, balances []Balance) {
	t.Helper()
	meter := budget.New(t.Context(), budget.Second)
	err := meter.Try(budget.Second, func() {
		st = structure.Of(meter, modeltest.Model(t, text))
		balances = Balances(meter, st)
	})
	if err != nil {
		t.Fatal(err)
	}
	return st, balances
}

func equationsOf(t *testing.T, text, varied string) *Equations {
	t.Helper()
	m, err := WithTotals(read(t, text))
	if err != nil {
		t.Fatal(err)
	}
	e, err := NewEquations(m, varied)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func near(got, want []float64) bool {
	return slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= 1e-9*math.Abs(b) })
}

// The endemic state has S = 50, and R = 2*I.
const sirs = "S -> I : S*I/100; I -> R : I/2; R -> S : R/4; S(0) = 109; I(0) = 1"

func TestSearch(t *testing.T) {
	for text, want := range map[string][][]float64{
		sirs: {{50, 20, 40}, {110, 0, 0}},
		// The root -3 is not feasible.
		"x' = (x + 3)*(2 - x)": {{2}},
		// C only counts.
		"x' = 1 - x; C' = x": {{1, 0}},
		// Newton's steps shrink towards 0, where the rate is not zero.
		"x' = -1e-6 - sqrt(abs(x))": nil,
		// S + I + 10*I/5 keeps its initial value of 1.2, and the endemic state has S = 0.4.
		"S' = -S*I/2 + I(t - 10)/5; I' = S*I/2 - I/5; S(0) = 0.9; I(0) = 0.1": {{0.4, 0.8 / 3}, {1.2, 0}},
	} {
		e := equationsOf(t, text, "")
		all := func(x float64) []float64 { return slices.Repeat([]float64{x}, len(e.Lo)) }
		got := e.Search(t.Context(), Region{Starts: 40, Reach: all(200), Negligible: all(1e-12)})
		if !slices.EqualFunc(got, want, near) {
			t.Errorf("%s: got %v, want %v", text, got, want)
		}
	}
}

func TestRelaxLeavesAnUnstableStart(t *testing.T) {
	e := equationsOf(t, "x' = x*(k - x); k = 1; x(0) = 0", "k")
	e.Set(3)
	if got := e.Relax([]float64{1}); math.Abs(got[0]-3) > 1e-6 {
		t.Errorf("got %v, want 3", got)
	}
}

func TestSlopeByTheVariedParameter(t *testing.T) {
	e := equationsOf(t, "supply = 2*p^2; x' = supply - x^p; p = 1", "p")
	e.Set(3)
	// At x = 0 the formula x^p*log(x) has no value, but its limit is 0.
	for x, want := range map[float64][]float64{2: {-12, 12 - 8*math.Ln2}, 0: {0, 12}} {
		got := make([]float64, 2)
		e.EachSlope([]float64{x}, 1, func(_, column int, slope float64) { got[column] = slope })
		if Distance(got, want, []float64{1, 1}) > 1e-6 {
			t.Errorf("at %v: got %v, want %v", x, got, want)
		}
	}
}

func TestJudge(t *testing.T) {
	for _, c := range []struct {
		text      string
		state     []float64
		smooth    bool
		stability matrix.Stability
		first     complex128
	}{
		{sirs, []float64{110, 0, 0}, true, matrix.Unstable, 0.6},
		// The trace is -0.45, and the determinant 0.15.
		{sirs, []float64{50, 20, 40}, true, matrix.Stable, complex(-0.225, math.Sqrt(0.15-0.225*0.225))},
		{"x(t+1) = 2.5*x*(1 - x)", []float64{0.6}, true, matrix.Stable, -0.5},
		// A double root is known to half the digits, so the sign of its eigenvalue is chance.
		{"x' = -x^2 + 2*x - 1", []float64{1 + 1e-8}, true, "", -2e-8},
		{"x' = 1 - x - abs(x - 1)/2", []float64{1}, false, "", 0},
	} {
		st, _ := read(t, c.text)
		judge, err := NewJudge(st)
		if err != nil {
			t.Fatal(err)
		}
		got, smooth := judge.At(c.state)
		if smooth != c.smooth || got.Stability != c.stability {
			t.Errorf("%s at %v: %+v, %v", c.text, c.state, got, smooth)
		} else if smooth && cmplx.Abs(got.Eigenvalues[0]-c.first) > 1e-12 {
			t.Errorf("%s at %v: eigenvalues %v, want first %v", c.text, c.state, got.Eigenvalues, c.first)
		}
	}
}

func TestRestTest(t *testing.T) {
	st, _ := read(t, sirs)
	holds := RestTest(st)
	// The second point is at rest with another total, and the third has the total but is not at rest.
	for point, want := range map[[3]float64]bool{{50, 20, 40}: true, {50, 10, 20}: false, {50, 21, 39}: false} {
		if holds(point[:]) != want {
			t.Errorf("%v: want %v", point, want)
		}
	}
}

func TestSumThatIsConservedOnlyAtRest(t *testing.T) {
	_, err := WithTotals(read(t, "x' = x*y(t - 1) - x(t - 1)*y; y' = -y; x(0) = 1"))
	if !errors.Is(err, errNoBalance) {
		t.Errorf("got %v, want %v", err, errNoBalance)
	}
}

func TestLineariser(t *testing.T) {
	st, _ := read(t, "x' = min(x, 5)*(2 - x(t - tau)); tau = 1")
	l, err := NewVaryingLineariser(st.Model, st.Changes, "tau")
	if err != nil {
		t.Fatal(err)
	}
	l.Set(3)
	got, err := l.Linear([]float64{2}, 0)
	if err != nil || got.LongestLag() != 3 {
		t.Fatalf("got %+v (%v)", got, err)
	}
	if now, past := got.Now.At(0, 0), got.Past[0].Matrix.At(0, 0); now != 0 || past != -2 {
		t.Errorf("got x' = %v*x + %v*x(t - 3), want 0 and -2", now, past)
	}
	if _, err := l.Linear([]float64{5}, 0); !errors.Is(err, ErrNotSmooth) {
		t.Errorf("on the switch of min: %v", err)
	}
}
