package analyze_test

import (
	"context"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"epic/ast"
	"epic/internal/analysis/equilibria"
	"epic/internal/modeltest"
	"epic/internal/numeric/code"
	"epic/internal/numeric/roots"
	"epic/internal/numeric/spectrum"
	"epic/internal/report/findings"
	"epic/internal/run/analyze"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/matrix"
)

var models = flag.Int("models", 30, "how many random models to draw")

// randomModel draws an open population with random flows, contacts and values.
func randomModel(rng *rand.Rand) string {
	n := 2 + rng.IntN(3)
	names := []string{"S", "I", "U", "W"}[:n]
	var b strings.Builder
	parameters := 0
	parameter := func(scale float64) string {
		parameters++
		fmt.Fprintf(&b, "p%d = %d/1000\n", parameters, 1+int(1000*scale*math.Exp(3*rng.Float64()-2)))
		return fmt.Sprintf("p%d", parameters)
	}
	fmt.Fprintf(&b, "N = %s\n-> S : %s\n", strings.Join(names, " + "), parameter(2))
	death := parameter(0.3)
	for i, name := range names {
		if rng.IntN(3) == 0 {
			death = parameter(0.3)
		}
		fmt.Fprintf(&b, "%s -> : %s*%s\n", name, death, name)
		if i > 1 {
			from := names[rng.IntN(i)]
			fmt.Fprintf(&b, "%s -> %s : %s*%s\n", from, name, parameter(0.5), from)
		}
	}
	for k := range 1 + rng.IntN(3) {
		from, to, by := 0, 1, 1
		if k > 0 {
			from, to, by = rng.IntN(n), rng.IntN(n), 1+rng.IntN(n-1)
		}
		forms := []string{"%s*%s*%s", "%s*%s*%s/N", "%s*%s*%[3]s/(1 + %[3]s)", "%[1]s*%[2]s + 0*%[3]s"}
		if from != to {
			rate := fmt.Sprintf(forms[rng.IntN(len(forms)-1+min(k, 1))], parameter(3), names[from], names[by])
			fmt.Fprintf(&b, "%s -> %s : %s\n", names[from], names[to], rate)
		}
	}
	return b.String()
}

// A scope evaluates an analysis's formulas in floating point, apart from the code that made them.
type scope struct {
	numbers  map[string]float64
	formulas map[string]*ast.Expr
}

func (s scope) value(e *ast.Expr) float64 {
	switch op := e.Op(); op {
	case ast.OpNumber:
		x, _ := e.Value().Float64()
		return x
	case ast.OpName:
		if _, ok := s.numbers[e.Name()]; !ok {
			s.numbers[e.Name()] = s.value(s.formulas[e.Name()])
		}
		return s.numbers[e.Name()]
	case ast.OpTrue, ast.OpFalse:
		return truth(op == ast.OpTrue)
	case ast.OpNeg:
		return -s.value(e.Arg(0))
	case ast.OpSqrt:
		return math.Sqrt(s.value(e.Arg(0)))
	case ast.OpAnd:
		return truth(s.value(e.Arg(0)) == 1 && s.value(e.Arg(1)) == 1)
	}
	a, b := s.value(e.Arg(0)), s.value(e.Arg(1))
	return map[ast.Op]float64{
		ast.OpAdd: a + b, ast.OpSub: a - b, ast.OpMul: a * b, ast.OpDiv: a / b,
		ast.OpPow: math.Pow(a, b), ast.OpMax: max(a, b),
		ast.OpLt: truth(a < b), ast.OpLe: truth(a <= b), ast.OpGt: truth(a > b),
		ast.OpGe: truth(a >= b), ast.OpNe: truth(a != b),
	}[e.Op()]
}

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// scopes returns one for each real root of the equilibrium's polynomial, or else just one.
func scopes(t *testing.T, a *findings.Analysis, e equilibria.Equilibrium) []scope {
	fresh := func() scope {
		s := scope{map[string]float64{}, map[string]*ast.Expr{}}
		for _, p := range a.Model.Parameters {
			s.formulas[p.Name] = p.Value
		}
		for _, d := range a.Where {
			s.formulas[d.Name] = d.Expr
		}
		for i, c := range a.Model.Compartments {
			s.formulas[c.Name] = e.Point[i]
		}
		return s
	}
	if e.Root == nil {
		return []scope{fresh()}
	}
	n, s := len(e.Root.Coefficients)-1, fresh()
	companion := make([]float64, n*n)
	for i := range n {
		if companion[i] = -s.value(e.Root.Coefficients[i+1]) / s.value(e.Root.Coefficients[0]); i > 0 {
			companion[i*n+i-1] = 1
		}
	}
	values, err := spectrum.Eigenvalues(n, companion)
	if err != nil {
		t.Fatal(err)
	}
	var all []scope
	for _, z := range values {
		if imag(z) == 0 {
			all = append(all, fresh())
			all[len(all)-1].numbers[e.Root.Name] = real(z)
		}
	}
	return all
}

func near(a, b []float64) bool {
	size := slices.Max(a)
	return slices.EqualFunc(a, b, func(x, y float64) bool { return math.Abs(x-y) <= 1e-5*size })
}

// TestRandomModels checks three answers against each other: the formulas, the exact states, and
// Newton's method from many starts.
func TestRandomModels(t *testing.T) {
	complete := 0
	for seed := range uint64(*models) {
		text := randomModel(rand.New(rand.NewPCG(seed, 1)))
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			m := modeltest.Model(t, text)
			a, err := analyze.Run(context.Background(), m, budget.Second)
			if err != nil || a.AtValues == nil || a.AtValues.Gap != nil {
				t.Fatalf("no complete answer at the values: %v\n%s", err, text)
			}
			checkStates(t, a)
			if checkFormulas(t, a); a.General.Gap == nil {
				complete++
			}
			if t.Failed() {
				t.Log(text)
			}
		})
	}
	if t.Logf("%d of %d are complete", complete, *models); complete < *models*8/10 {
		t.Error("too few")
	}
}

func checkStates(t *testing.T, a *findings.Analysis) {
	var exprs []*ast.Expr
	for _, c := range a.Model.Compartments {
		exprs = append(exprs, c.Rate)
	}
	rates, err := code.NewFunction(a.Model, exprs...)
	if err != nil {
		t.Fatal(err)
	}
	for _, state := range a.AtValues.States {
		for i, rate := range rates.At(0, state.Point) {
			if !(math.Abs(rate) < 1e-9*(1+slices.Max(state.Point))) {
				t.Errorf("rate %d is %v at %v", i, rate, state.Point)
			}
		}
	}
	search := roots.Search{Lo: make([]float64, len(exprs)), Hi: slices.Repeat([]float64{50}, len(exprs)), Starts: 100}
	system := roots.System{F: func(x, f []float64) { copy(f, rates.At(0, x)) }}
	found, _ := roots.Multistart(context.Background(), system, search)
	for _, x := range found {
		isThere := func(s equilibria.State) bool { return near(s.Point, x) }
		if slices.Min(x) > -1e-12 && !slices.ContainsFunc(a.AtValues.States, isThere) {
			t.Errorf("Newton's method also finds %v", x)
		}
	}
}

func checkFormulas(t *testing.T, a *findings.Analysis) {
	matched := make([]bool, len(a.AtValues.States))
	for k, e := range a.General.Equilibria {
		for _, s := range scopes(t, a, e) {
			if s.value(e.FeasibleIf) != 1 {
				continue
			}
			var point []float64
			for _, x := range e.Point {
				point = append(point, s.value(x))
			}
			isThere := func(state equilibria.State) bool { return near(state.Point, point) }
			i := slices.IndexFunc(a.AtValues.States, isThere)
			if i < 0 {
				t.Errorf("E%d gives %v, which is no feasible equilibrium", k, point)
				continue
			}
			matched[i] = true
			isStable := a.AtValues.States[i].Stability == matrix.Stable
			if condition := e.Stability.Condition; condition != nil && (s.value(condition) == 1) != isStable {
				t.Errorf("E%d is %s, but said to be stable if %v", k, a.AtValues.States[i].Stability, condition)
			}
			if a.Origins[i] != k {
				t.Errorf("the state %v is put under E%d, not E%d", point, a.Origins[i], k)
			}
		}
	}
	if i := slices.Index(matched, false); i >= 0 && a.General.Gap == nil {
		t.Errorf("no formula gives %v", a.AtValues.States[i].Point)
	}
}
