package analyze_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"epic/ast"
	"epic/internal/analysis/simulate"
	"epic/internal/analysis/solution"
	"epic/internal/modeltest"
	"epic/internal/numeric/integrate"
	"epic/internal/report/findings"
	"epic/internal/run/analyze"
	"epic/internal/symbolic/budget"
)

func analysisOf(t testing.TB, text string, set ...string) *findings.Analysis {
	t.Helper()
	m := modeltest.Model(t, text, set...)
	a, err := analyze.Run(context.Background(), m, analyze.DefaultBudget)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

// spelledOut replaces the abbreviations and totals in e, so that the simulator can show it.
func spelledOut(a *findings.Analysis, e *ast.Expr) *ast.Expr {
	for _, d := range slices.Backward(a.Where) {
		e = ast.Substitute(e, map[string]*ast.Expr{d.Name: d.Expr})
	}
	for _, c := range a.Conserved {
		if !c.IsParameter() {
			e = ast.Substitute(e, map[string]*ast.Expr{c.Name: c.Sum})
		}
	}
	return e
}

// solveNumerically returns rows of the expressions along the numerical solution.
func solveNumerically(t *testing.T, a *findings.Analysis, until float64, shown ...*ast.Expr) (rows [][]float64) {
	t.Helper()
	request := simulate.Request{Until: until, Every: until / 4, Options: integrate.Options{RelTol: 1e-11}}
	for _, e := range shown {
		request.Show = append(request.Show, spelledOut(a, e))
	}
	if _, err := simulate.Run(context.Background(), a.Model, request, func(_ float64, row []float64) error {
		rows = append(rows, slices.Clone(row))
		return nil
	}); err != nil {
		t.Fatal(err)
	}
	return rows
}

func within(got, want, tolerance float64) bool {
	return math.Abs(got-want) <= tolerance*(1e-2+math.Abs(want))
}

// checkSolution compares the formulas with integration, and returns how many there are.
func checkSolution(t *testing.T, a *findings.Analysis, s *solution.Solution, until float64) (solved int) {
	t.Helper()
	if s == nil {
		return 0
	}
	inequalities := slices.DeleteFunc(slices.Clone(s.Conditions), func(e *ast.Expr) bool { return e.Op() == ast.OpEq })
	conditions := ast.New(ast.OpIf, ast.And(inequalities...), ast.Int(1), ast.Int(0))
	for i, formula := range s.Formulas {
		if formula == nil {
			continue
		}
		solved++
		for _, name := range ast.Names(spelledOut(a, formula)) {
			if a.Model.ParameterIndex(name) < 0 {
				t.Errorf("%s holds %s, which is no parameter", formula, name)
			}
		}
		for _, row := range solveNumerically(t, a, until, formula, ast.Name(a.Model.Compartments[i].Name), conditions) {
			if !within(row[0], row[1], 1e-7) || row[2] != 1 {
				t.Fatalf("%s if %s gives %v, and integration %v", formula, s.Conditions, row[0], row[1])
			}
		}
	}
	return solved
}

const spring = "x' = v; assume x real; assume v real; x(0) = 1; "

func TestSolutionsAgreeWithIntegration(t *testing.T) {
	for _, test := range []struct {
		name, model string
		solved      int
	}{
		{"inflow", "V' = P - c*V; P = 4; c = 3; V(0) = 1", 1},
		{"chain", "A -> B: a*A; B -> C: b*B; C -> D: c*C; a = 1; b = 2; c = 3; A(0) = 5", 4},
		{"equal rates", "A -> B: a*A; B -> C: b*B; C -> D: c*C; a = 1; b = 1; c = 1; A(0) = 5", 4},
		{"equal irrational rates", "A -> B: a*A; B -> : b*B; a = ln(2)/3; b = ln(2)/3; A(0) = 1", 2},
		{"no clearance", "V' = P - c*V; P = 4; c = 0; V(0) = 1", 1},
		{"block of two", "G -> C: ka*G; C -> P: u*C; P -> C: w*P; C -> : k*C; ka = 1; u = 0.3; w = 0.2; k = 0.1; G(0) = 9", 3},
		{"input at an eigenvalue", "G' = -g*G; x' = G - a*x + y; y' = x - a*y; g = 1; a = 2; G(0) = 1", 3},
		{"closed cycle", "A -> B: a*A; B -> C: b*B; C -> A: c*C; a = 1; b = 2; c = 3; A(0) = 1", 3},
		{"damped", spring + "v' = -k*x - c*v; k = 4; c = 1", 2},
		{"critically damped", spring + "v' = -k*x - c*v; k = 4; c = 4", 2},
		{"resonance", spring + "v' = -w^2*x + cos(u*t); w = 2; u = 2", 2},
		{"forced", "x' = a*(1 + sin(2*pi*t/5)) + b*t*exp(-k*t) - d*x; a = 1; b = 2; k = 0.3; d = 0.1; x(0) = 1", 1},
		{"perfect drug", "T' = 1 - T - k*T*V; Y' = (1 - e)*k*T*V - d*Y; V' = Y - c*V; assume 0 <= e <= 1; e = 1; k = 2; d = 1; c = 3; Y(0) = 1; V(0) = 2", 2},
		{"logistic", "N' = r*N*(1 - N/K); r = 0.5; K = 100; N(0) = 2", 1},
		{"SIS with a total", "S -> I: b*S*I/N; I -> S: g*I; N = S + I; b = 0.5; g = 0.2; S(0) = 99; I(0) = 1", 2},
		{"SIS by density", "S -> I: b*S*I; I -> S: g*I; b = 0.005; g = 0.2; S(0) = 99; I(0) = 1", 2},
		{"SIS at threshold", "I' = b*I*(1 - I) - (g + m)*I; b = 0.3; g = 0.1; m = 0.2; I(0) = 0.5", 1},
		{"inflow and crowding", "T' = s + p*T*(1 - T/M) - d*T; s = 10; p = 0.06; M = 1500; d = 0.03; T(0) = 180", 1},
		{"Bass", "F' = (p + q*F)*(1 - F); p = 0.03; q = 0.38; F(0) = 0", 1},
		{"harvest", "N' = r*N*(1 - N/K) - h; r = 0.5; K = 100; h = 5; N(0) = 60", 1},
		{"greatest harvest", "N' = r*N*(1 - N/K) - h; r = 0.5; K = 100; h = 12.5; N(0) = 60", 1},
		{"overharvest", "N' = r*N*(1 - N/K) - h; r = 0.5; K = 100; h = 20; N(0) = 60", 1},
		{"Richards", "N' = r*N*(1 - (N/K)^q); r = 0.5; K = 100; q = 0.7; N(0) = 2", 1},
		{"Gompertz", "N' = r*N*ln(K/N); r = 0.5; K = 100; N(0) = 2", 1},
		{"von Bertalanffy", "W' = a*W^(2/3) - b*W; a = 2; b = 0.5; W(0) = 1", 1},
		{"reaction", "A' = -k*A*B; B' = -k*A*B; C' = k*A*B; k = 1; A(0) = 2; B(0) = 1", 3},
		{"rate with t", "x' = -t*x; x(0) = 1", 0},
		{"event", "x' = -x; x(0) = 1; when t = 1: x = 2", 0},
		{"delay", "x' = -x(t - 1); assume x real; x(0) = 1", 0},
		{"discrete", "x(t+1) = x/2; x(0) = 1", 0},
	} {
		t.Run(test.name, func(t *testing.T) {
			a := analysisOf(t, test.model)
			if solved := checkSolution(t, a, a.ClosedForms.Solution, 4); solved != test.solved {
				t.Errorf("solved %d compartments, want %d", solved, test.solved)
			}
		})
	}
}

// Rates are drawn from few values, so that eigenvalues often meet or are zero.
func TestRandomLinearModels(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	for range 40 {
		var b strings.Builder
		for k, flow := range []string{
			" -> A: %s", "A -> B: %s*A", "B -> A: %s*B", "A -> C: %s*A", "B -> C: %s*B", "B -> : %s*B", "C -> : %s*C",
		} {
			if name := fmt.Sprint("p", k); k == 1 || k == 4 || rng.IntN(3) > 0 {
				fmt.Fprintf(&b, flow+"; %[1]s = %d\n", name, rng.IntN(3))
			}
		}
		fmt.Fprintf(&b, "A(0) = 1; B(0) = %d", rng.IntN(2))
		t.Run(b.String(), func(t *testing.T) {
			a := analysisOf(t, b.String())
			rows := solveNumerically(t, a, 2, ast.Name("A"), ast.Name("B"), ast.Name("C"))
			solved := checkSolution(t, a, a.ClosedForms.Solution, 2)
			if solved != 3 && !slices.Equal(rows[0], rows[4]) {
				t.Errorf("solved %d compartments", solved)
			}
		})
	}
}

func TestBlowUp(t *testing.T) {
	// From 3, x' = x^2 - x has the solution 3/(3 - 2*exp(t)).
	if got := analysisOf(t, "x' = x^2 - x; x(0) = 3").ClosedForms.Solution.Until; !within(got, math.Log(1.5), 1e-12) {
		t.Errorf("holds until %v", got)
	}
}

const twoStrains = `H' = (1 - eta)*bh*(1 - (H + C)/N)*H - dh*H; C' = (1 - eta)*bc*(1 - (H + C)/N)*C - dc*C
assume 0 <= eta < 1; eta = 0.2; N = 400; bh = 0.4; bc = 0.45; dh = 0.3; dc = 0.25; H(0) = 1; C(0) = 2`

func TestEachStrainAlone(t *testing.T) {
	a := analysisOf(t, twoStrains)
	if a.ClosedForms.Solution != nil || len(a.ClosedForms.Alone) != 2 {
		t.Fatalf("got %+v", a.ClosedForms)
	}
	for k, absent := range []string{"C(0)=0", "H(0)=0"} {
		without := *a
		without.Model = analysisOf(t, twoStrains, absent).Model
		if solved := checkSolution(t, &without, a.ClosedForms.Alone[k].Solution, 40); solved != 2 {
			t.Errorf("with %s, solved %d compartments", absent, solved)
		}
	}
}

const outbreakStart = "; b = 0.5; g = 0.2; S(0) = 990; I(0) = 10"

func TestInvariantsStayConstant(t *testing.T) {
	for model, want := range map[string]int{
		"x' = a*x - b*x*y; y' = c*x*y - d*y; a = 1.1; b = 0.4; c = 0.1; d = 0.4; x(0) = 10; y(0) = 5": 1,
		spring + "v' = -k*x; k = 3":                                                         1,
		"S -> I: b*S*I/N; I -> R: g*I; N = S + I + R" + outbreakStart:                       1,
		"S -> I: b*S*I/(S + I + R); I -> R: g*I" + outbreakStart:                            1,
		"I' = b*S*I/1000 - g*I; R' = g*I; S = 1000 - I - R; b = 0.5; g = 0.2; I(0) = 10":    1,
		"S -> E: b*S*I/1000; E -> I: E/3; I -> R: g*I" + outbreakStart:                      1,
		"S -> I: b*S*I/(100 + S); I -> R: g*I" + outbreakStart:                              1,
		"S -> I: b*S*I/N; I -> R: g*I; I -> D: d*I; N = S + I + R; d = 1" + outbreakStart:   2,
		"S(t+1) = S*exp(-b*I); I(t+1) = S*(1 - exp(-b*I)); b = 0.002; S(0) = 999; I(0) = 1": 1,
		"S -> I: b*S*I/1000; I -> R: g*I; R -> S: R/50" + outbreakStart:                     0,
		"S -> I: b*S*I(t - 1)/1000; I -> R: g*I" + outbreakStart:                            0,
		"S -> I: b*(2 + cos(t))*S*I/1000; I -> R: g*I" + outbreakStart:                      0,
		twoStrains: 0,
	} {
		a := analysisOf(t, model)
		if got := len(a.ClosedForms.Invariants); got != want {
			t.Errorf("%s: %d invariants, want %d", model, got, want)
		}
		for _, h := range a.ClosedForms.Invariants {
			rows := solveNumerically(t, a, 20, h.Formula)
			if slices.ContainsFunc(rows, func(row []float64) bool { return !within(row[0], rows[0][0], 1e-8) }) {
				t.Errorf("%s: %s takes the values %v", model, h.Formula, rows)
			}
		}
	}
}

// The final size solves S = S0*exp(-R*(N - S)/N), with or without a latent stage (Kermack and McKendrick 1927).
func TestFinalSize(t *testing.T) {
	for _, r0 := range []float64{0.5, 2.5, 40} {
		want := 0.0
		for range 200 {
			want = 990 * math.Exp(-r0*(1000-want)/1000)
		}
		for _, flows := range []string{
			"S -> I: b*S*I/N; N = S + I + R",
			"S -> E: b*S*I/N; E -> I: E/3; N = 1000",
			"-> R: 0; -> I: 0; S -> I: b*S*I/1000",
		} {
			a := analysisOf(t, flows+"; I -> R: g*I"+outbreakStart, fmt.Sprintf("b=%v/5", r0))
			o := a.ClosedForms.Outbreak
			if o.Course == nil || len(o.Finals) != 1 {
				t.Fatalf("%s, R0 = %v: got %+v", flows, r0, o)
			}
			if got := o.Course.Final[o.Finals[0].Compartment]; math.Abs(got/want-1) > 1e-8 {
				t.Errorf("%s, R0 = %v: S ends at %v, want %v", flows, r0, got, want)
			}
			end := solveNumerically(t, a, 1000, o.Finals[0].Equation.Written.Args()...)[4]
			if !within(end[0], end[1], 1e-8) {
				t.Errorf("the sides of %s end at %v", o.Finals[0].Equation.Written, end)
			}
		}
	}
}

func TestPeak(t *testing.T) {
	a := analysisOf(t, "S -> I: b*S*I/1000; I -> R: g*I"+outbreakStart)
	o, want := a.ClosedForms.Outbreak, 1000-400-400*math.Log(990.0/400)
	if len(o.Peaks) != 1 || !within(o.Course.Peaks[1].Value, want, 1e-9) {
		t.Fatalf("got %+v, want a peak of %v", o, want)
	}
	at := solveNumerically(t, a, o.Course.Peaks[1].T, ast.Name("S"), o.Peaks[0].Size.Written)[4]
	if !within(at[0], 400, 1e-8) || !within(at[1], want, 1e-12) {
		t.Errorf("S and the formula at the peak are %v", at)
	}
	below := analysisOf(t, "S -> I: b*S*I/5000; I -> R: g*I"+outbreakStart).ClosedForms.Outbreak
	if below.Peaks != nil || below.Course.Peaks[1].T != 0 {
		t.Errorf("below the threshold, got %+v", below)
	}
}

func TestOutbreakEndsOnlyForGood(t *testing.T) {
	const sir = "S -> I: b*S*I/1000; I -> R: g*I" + outbreakStart
	for _, more := range []string{"R -> S: R/100000", "R -> S: (1 + cos(t))*R/100", "every 500: I = I + 1"} {
		if course := analysisOf(t, sir+"; "+more).ClosedForms.Outbreak.Course; course != nil {
			t.Errorf("with %s, it ends at %v", more, course.Final)
		}
	}
	secondWave := analysisOf(t, sir+"; when t = 1000: b = 5").ClosedForms.Outbreak
	if course := secondWave.Course; course == nil || course.Final[0] > 50 {
		t.Errorf("the second wave is missed: %+v", course)
	}
}

// Wherever the budget ends, what is given is right.
func TestClosedFormsWithinAnyBudget(t *testing.T) {
	for _, text := range []string{
		twoStrains,
		"A -> B: a*A; B -> C: b*B; a = 1; b = 1; A(0) = 5",
		"S -> I: b*S*I/1000; I -> R: g*I" + outbreakStart,
	} {
		m := analysisOf(t, text).Model
		for limit := 10 * budget.Microsecond; limit < budget.Second; limit += limit / 2 {
			a, err := analyze.Run(context.Background(), m, limit)
			if err != nil {
				t.Fatal(err)
			}
			checkSolution(t, a, a.ClosedForms.Solution, 4)
		}
	}
}

func BenchmarkTwoStrains(b *testing.B) {
	for b.Loop() {
		analysisOf(b, twoStrains)
	}
}
