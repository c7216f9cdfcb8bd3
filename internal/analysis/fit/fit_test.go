package fit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"epic/internal/data"
	"epic/internal/dsl"
	"epic/internal/operator"
)

const (
	sir       = "S' = -r*S*I; I' = r*S*I - a*I; R' = a*I; S(0) = 762; I(0) = 1; R(0) = 0\n"
	sirValues = "r = 0.002; a = 0.5\n"
	influenza = "day,y\n1,3\n2,8\n3,26\n4,76\n5,225\n6,298\n7,258\n8,233\n9,189\n10,128\n11,68\n12,29\n13,14\n14,4\n"
)

// A setup is a fit as it is typed. The column y measures observe.
type setup struct {
	model, estimate, observe, table string
	errors                          Errors
	interval                        float64
	Options
}

func (s setup) problem() (Problem, error) {
	program, err := dsl.Parse([]dsl.File{{Name: "m.epi", Data: []byte(s.model)}})
	if err != nil {
		return Problem{}, err
	}
	p := Problem{Model: program.Model, Estimate: strings.Fields(s.estimate), Errors: s.errors}
	exprs, err := program.Observations("--observe", s.observe)
	if err != nil {
		return p, err
	}
	table, err := data.Read("d.csv", []byte(s.table), data.Options{Wanted: []string{"y"}})
	if err != nil {
		return p, err
	}
	selection := Selection{Observations: []Observation{{"y", exprs[0].Expr}}, Errors: s.errors, Interval: s.interval}
	selected, err := Select(table, p.Model, selection)
	if err == nil {
		p.Series = selected.Series
	}
	return p, err
}

func (s setup) try(ctx context.Context) (*Result, error) {
	p, err := s.problem()
	if err != nil {
		return nil, err
	}
	return Run(ctx, p, s.Options)
}

func (s setup) fit(t testing.TB) *Result {
	t.Helper()
	r, err := s.try(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// tabulate returns f at t = 1 to n.
func tabulate(n int, f func(t float64) float64) string {
	text := "t,y\n"
	for i := 1; i <= n; i++ {
		text += fmt.Sprintf("%d,%.17g\n", i, f(float64(i)))
	}
	return text
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s is %.10g, want %.10g", what, got, want)
	}
}

func warns(t *testing.T, r *Result, part string) {
	t.Helper()
	if !slices.ContainsFunc(r.Warnings, func(w string) bool { return strings.Contains(w, part) }) {
		t.Errorf("no warning holds %q: %q", part, r.Warnings)
	}
}

// The reference values are SciPy's.
func TestInfluenzaFromAnyGuess(t *testing.T) {
	for _, values := range []string{
		sirValues, "", "r = 0.1; a = 22", "r = 0.1; a = 0.009", "r = 4e-5; a = 22", "r = 4e-5; a = 0.009",
	} {
		r := setup{model: sir + values, estimate: "r a", observe: "I", table: influenza}.fit(t)
		near(t, "r from "+values, r.Estimates[0].Value, 0.002187714, 1e-6)
		near(t, "the error of a", r.Estimates[1].StdErr, 0.01556956615, 1e-5)
		near(t, "the sum of squares", r.SSE, 4121.941482774, 1e-8)
		near(t, "R0", r.R0.Value, 762*0.002187714/0.4434502, 1e-6)
		if !r.Converged || r.Warnings != nil || r.Differences != "" {
			t.Errorf("from %q: %+v", values, r)
		}
	}
}

func TestSameResultEveryTime(t *testing.T) {
	s := setup{model: sir + sirValues, estimate: "r a I(0)", observe: "I", table: influenza}
	s.Profile = true
	if a, b := s.fit(t), s.fit(t); !reflect.DeepEqual(a.Estimates, b.Estimates) {
		t.Errorf("%v, then %v", a.Estimates, b.Estimates)
	}
}

// A straight line has the textbook's formulas, and its profile intervals equal Wald's.
func TestLinearRegression(t *testing.T) {
	for _, profile := range []bool{false, true} {
		r := setup{model: "x' = b; x(0) = c; assume b, c, x real", estimate: "b c", observe: "x",
			table: "t,y\n1,2\n2,4\n3,5\n4,4\n5,5\n", Options: Options{Profile: profile}}.fit(t)
		slope, stdErr, t3 := r.Estimates[0], math.Sqrt(2.4/3/10), 3.182446305
		near(t, "the slope", slope.Value, 0.6, 1e-6)
		near(t, "its error", slope.StdErr, stdErr, 1e-6)
		near(t, "its lower limit", slope.Interval.Lo, 0.6-t3*stdErr, 1e-3)
		near(t, "its upper limit", slope.Interval.Hi, 0.6+t3*stdErr, 1e-3)
		near(t, "the correlation", r.Correlation[0][1], -3/math.Sqrt(11), 1e-6)
		near(t, "AIC", r.AIC, 5*(math.Log(2*math.Pi*2.4/5)+1)+6, 1e-8)
	}
}

// For a constant mean, each kind of error has its estimate in closed form.
func TestConstantMean(t *testing.T) {
	counts := []float64{2, 8, 1, 16, 4}
	s := setup{model: "x' = 0; x(0) = m; R0 = m^2", estimate: "m", observe: "x"}
	s.table = tabulate(5, func(t float64) float64 { return counts[int(t)-1] })
	s.errors = Lognormal
	r := s.fit(t)
	near(t, "the geometric mean", r.Estimates[0].Value, 4, 1e-5)
	near(t, "ln L", r.LogLikelihood, -2.5*(math.Log(2*math.Pi*2*math.Ln2*math.Ln2)+1)-10*math.Ln2, 1e-8)

	s.errors, s.Profile = Poisson, true
	r = s.fit(t)
	near(t, "the mean", r.Estimates[0].Value, 6.2, 1e-6)
	near(t, "its error", r.Estimates[0].StdErr, math.Sqrt(6.2/5), 1e-6)
	near(t, "ln L", r.LogLikelihood, 31*math.Log(6.2)-31-math.Log(2*40320*20922789888000*24), 1e-8)
	mean, square := r.Estimates[0].Interval, r.R0.Interval
	for _, end := range []float64{mean.Lo, mean.Hi, math.Sqrt(square.Lo), math.Sqrt(square.Hi)} {
		near(t, "the deviance at a limit", 2*(31*math.Log(6.2/end)-5*(6.2-end)), 3.841459, 1e-3)
	}
	near(t, "the error of m^2", r.R0.StdErr, 2*6.2*math.Sqrt(6.2/5), 1e-6)
	warns(t, r, "--errors negbin")

	s.errors = NegativeBinomial
	r = s.fit(t)
	near(t, "the mean", r.Estimates[0].Value, 6.2, 1e-5)
	logL := func(k float64) (sum float64) {
		for _, y := range counts {
			sum += k * math.Log(k/(k+6.2))
			for i := range int(y) {
				sum += math.Log((k + float64(i)) / float64(i+1) * 6.2 / (k + 6.2))
			}
		}
		return sum
	}
	near(t, "ln L", r.LogLikelihood, logL(r.Dispersion), 1e-8)
	if k := r.Dispersion; logL(k*1.01) > logL(k) || logL(k/1.01) > logL(k) {
		t.Errorf("k = %g is no maximum", k)
	}
}

// Each model has a solution in closed form, with k = 0.3 and p = 2.5.
func TestKindsOfModel(t *testing.T) {
	decay := func(t float64) float64 { return 2.5 * math.Exp(-0.3*t) }
	const twoPools = "x' = -k*x; z' = k*x; x(0) = p; z(0) = 0; half = z/2"
	for name, c := range map[string]struct {
		model, observe string
		solution       func(t float64) float64
		differences    bool
	}{
		"rate":                 {twoPools, "dz/dt", func(t float64) float64 { return 0.3 * decay(t) }, false},
		"rate of a definition": {twoPools, "dhalf/dt", func(t float64) float64 { return 0.15 * decay(t) }, false},
		"increase":             {twoPools, "2*increase(z) + 1", func(t float64) float64 { return 2*(decay(t-1)-decay(t)) + 1 }, false},
		"count":                {twoPools, "count(k*x)/2", func(t float64) float64 { return (decay(t-1) - decay(t)) / 2 }, false},
		"discrete":             {"x(t+1) = k*x + p; x(0) = 0", "x", func(t float64) float64 { return 2.5 * (1 - math.Pow(0.3, t)) / 0.7 }, false},
		"discrete count":       {"x(t+1) = k*x; x(0) = p", "count(x)", func(t float64) float64 { return 2.5 * math.Pow(0.3, t-1) }, false},
		"delay": {"x' = -k*x; z' = x(t - p); x(0) = 1; z(0) = 0", "z", func(t float64) float64 {
			return min(t, 2.5) + (1-math.Exp(-0.3*max(t-2.5, 0)))/0.3
		}, false},
		"event at a known time": {"x' = -k*x; x(0) = 1; when t = 4.5: k = k/2, x = p*x", "x", func(t float64) float64 {
			if t < 4.5 {
				return math.Exp(-0.3 * t)
			}
			return 2.5 * math.Exp(-0.3*4.5-0.15*(t-4.5))
		}, false},
		"switch at an unknown time": {"x' = if(t < p, k, -k)*x; x(0) = 1", "x", func(t float64) float64 { return math.Exp(0.3 * (2.5 - math.Abs(t-2.5))) }, true},
		"event at a threshold": {"x' = k*x; x(0) = 1; when x > p: k = -k", "x", func(t float64) float64 {
			return 2.5 * math.Exp(-math.Abs(0.3*t-math.Log(2.5)))
		}, true},
		"power of zero": {"x' = k; z' = x^p; x(0) = 0; z(0) = 0", "z", func(t float64) float64 { return math.Pow(0.3*t, 3.5) / 3.5 / 0.3 }, true},
	} {
		t.Run(name, func(t *testing.T) {
			model, table := c.model+"; k = 1; p = 1.2", tabulate(10, c.solution)
			r := setup{model: model, estimate: "k p", observe: c.observe, table: table}.fit(t)
			near(t, "k", r.Estimates[0].Value, 0.3, 1e-6)
			near(t, "p", r.Estimates[1].Value, 2.5, 1e-6)
			if !r.Converged || r.Warnings != nil || (r.Differences != "") != c.differences {
				t.Errorf("converged %v, differences %q, warnings %q", r.Converged, r.Differences, r.Warnings)
			}
		})
	}
}

// Three groups have no closed form for R0. It is b/g times the largest eigenvalue of c, which is 2 + √2.
func TestR0WithoutFormula(t *testing.T) {
	r := setup{model: `c = [[2, 1, 0], [1, 2, 1], [0, 1, 2]]; b = 0.3; g = 0.2
		for i in 1..3: I[i]' = b*(1 - I[i])*sum(j in 1..3: c[i,j]*I[j]) - g*I[i]
		I(0) = [0.01, 0, 0]`, estimate: "b", observe: "I[1]", table: "t,y\n2,0.02\n4,0.06\n6,0.15\n8,0.4\n"}.fit(t)
	near(t, "R0", r.R0.Value, r.Estimates[0].Value/0.2*(2+math.Sqrt2), 1e-9)
	near(t, "its error", r.R0.StdErr, r.Estimates[0].StdErr/0.2*(2+math.Sqrt2), 1e-6)
}

// wobble is noise of size about 1 without a trend.
func wobble(t float64) float64 { return math.Sin(2.4*t*t + 1) }

func TestOnlyTogether(t *testing.T) {
	r := setup{
		model:    "S' = -r*S*I; I' = r*S*I - (d + q)*I; S(0) = 762; I(0) = 1; r = 0.002; d = 0.2; q = 0.2",
		estimate: "r d q", observe: "I", table: influenza,
	}.fit(t)
	warns(t, r, "d and q can only be estimated together")
	e := r.Estimates
	areUndetermined := e[1].Status == Undetermined && math.IsNaN(e[2].StdErr)
	if e[0].Status != Determined || !areUndetermined || r.R0.Status != Determined {
		t.Errorf("got %+v and %+v", e, r.R0)
	}
	if len(r.Combinations) != 1 || r.Combinations[0].Name != "d + q" {
		t.Fatalf("got %+v", r.Combinations)
	}
	near(t, "d + q", r.Combinations[0].Value, 0.44345, 1e-4)
	near(t, "its error", r.Combinations[0].StdErr, 0.01556956615*math.Sqrt(12.0/11), 1e-4)
}

func TestEarlyGrowth(t *testing.T) {
	for phase := range 6 {
		growth := func(t float64) float64 { return 5 * math.Exp(0.3*t+0.1*wobble(t+float64(phase))) }
		r := setup{
			model:    "S' = -b*S*I/1e6; I' = b*S*I/1e6 - g*I; S(0) = 1e6; I(0) = 5; b = 0.5; g = 0.2",
			estimate: "b g", observe: "I", errors: Lognormal, table: tabulate(15, growth),
		}.fit(t)
		warns(t, r, "b and g can only be estimated together")
		haveNoErrors := math.IsNaN(r.Estimates[0].StdErr) && math.IsNaN(r.Estimates[1].StdErr)
		if !haveNoErrors || len(r.Combinations) != 1 || !r.Converged {
			t.Fatalf("got %+v and %+v: %q", r.Estimates, r.Combinations, r.Warnings)
		}
		near(t, r.Combinations[0].Name, r.Combinations[0].Value, 0.3, 0.05)
	}
}

// In the first four days, recovery cannot be seen. R0 then has a lower limit but no upper one.
func TestOneSidedProfile(t *testing.T) {
	r := setup{
		model: sir + sirValues, estimate: "r a", observe: "I", errors: Poisson,
		table: "t,y\n1,3\n2,8\n3,26\n4,76\n", Options: Options{Profile: true},
	}.fit(t)
	if a := r.Estimates[1]; a.Status != OnBound || a.Interval.Lo != 0 || !operator.Finite(a.Interval.Hi) {
		t.Errorf("got %+v", a)
	}
	if r0 := r.R0.Interval; r0.Lo < 1.5 || r0.Lo > 2 || operator.Finite(r0.Hi) {
		t.Errorf("got %+v", r.R0)
	}
}

func TestDoubts(t *testing.T) {
	falling := tabulate(12, func(t float64) float64 { return 20 - t + wobble(t) })
	for want, s := range map[string]setup{
		"b rests on its lower bound, 0":   {model: "x' = b; x(0) = c", estimate: "b c", table: falling},
		"b rests on its upper bound, 0.5": {model: "x' = -b; x(0) = c; assume 0 <= b <= 0.5", estimate: "b c", table: falling},
		"no upper limit on b":             {model: "x' = 1/b; x(0) = c", estimate: "b c", table: falling},
		"nothing about u":                 {model: "x' = -b; z' = u; x(0) = 20; z(0) = 0", estimate: "b u", table: falling},
		"rests on the bound b > c":        {model: "x' = -b; x(0) = c; assume b > c; b = 2; c = 1", estimate: "b c", table: falling},
		"run in streaks":                  {model: "x' = b; x(0) = 1", estimate: "b", table: tabulate(30, func(t float64) float64 { return t * t })},
		"another fit is about as good": {model: "z' = -b*z; x' = z - c*x; z(0) = 1; x(0) = 0; b = 1; c = 0.2", estimate: "b c",
			table: tabulate(12, func(t float64) float64 { return (math.Exp(-0.2*t)-math.Exp(-t))/0.8 + 0.01*wobble(t) })},
	} {
		s.observe = "x"
		warns(t, s.fit(t), want)
	}
}

func TestRefusals(t *testing.T) {
	for want, s := range map[string]setup{
		"needs a value for a":                   {model: sir, estimate: "r"},
		"names r twice":                         {estimate: "r r"},
		"more observations than estimates":      {table: "t,y\n1,2\n2,3\n"},
		`d.csv:2:2: column "y": 0 has no logar`: {table: "t,y\n1,0\n", errors: Lognormal},
		"is negative":                           {table: "t,y\n1,-1\n", errors: Poisson},
		"before t = 0":                          {table: "t,y\n-1,1\n"},
		"a value but no time":                   {table: "t,y\n1,1\n,2\n3,4\n"},
		"--interval":                            {table: "t,y\n1,1\n2,2\n4,3\n", observe: "increase(R)"},
		"multiplied by constants":               {observe: "S*count(I)"},
		"must not count itself":                 {observe: "count(count(I))"},
		"gives 0 for y at t = 0":                {table: "t,y\n0,1\n1,2\n2,3\n", observe: "R", errors: Lognormal},
		"discrete time has no value at t = 0.5": {model: "I(t+1) = r*I + a; I(0) = 1", table: "t,y\n0.5,1\n"},
	} {
		defaults := map[*string]string{
			&s.model: sir + sirValues, &s.estimate: "r a", &s.observe: "I", &s.table: influenza,
		}
		for field, text := range defaults {
			if *field == "" {
				*field = text
			}
		}
		if _, err := s.try(t.Context()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s := setup{model: sir, estimate: "r a", observe: "I", table: influenza}
	s.Progress = func(string, int, int) { cancel() }
	if _, err := s.try(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkInfluenza(b *testing.B) {
	for b.Loop() {
		setup{model: sir + sirValues, estimate: "r a", observe: "I", table: influenza}.fit(b)
	}
}
