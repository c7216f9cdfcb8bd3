package sensitivity_test

import (
	"math"
	"slices"
	"testing"

	"epic/ast"
	"epic/internal/analysis/fit/sensitivity"
	"epic/internal/modeltest"
	"epic/internal/numeric/integrate"
)

var parameters = []string{"a", "b"}

func parse(t *testing.T, text string) *ast.Model {
	t.Helper()
	m := modeltest.Model(t, text+"; a = 0.7; b = 1.3")
	return m
}

// final returns the shown expressions at t = 5, with parameter j moved by step.
func final(t *testing.T, m *ast.Model, show []*ast.Expr, j int, step float64) []float64 {
	t.Helper()
	system, err := integrate.Compile(m, integrate.Spec{Show: show})
	if err != nil {
		t.Fatal(err)
	}
	r, _ := system.NewRunner(integrate.Options{RelTol: 1e-12})
	slot, _ := system.Layout.Parameter(parameters[j])
	r.Parameters[slot] += step
	row, err := r.Final(t.Context(), 5)
	if err != nil {
		t.Fatal(err)
	}
	return slices.Clone(row)
}

func TestAgainstDifferences(t *testing.T) {
	for _, text := range []string{
		"x' = -a*x*y/N; y' = a*x*y/N - y/b; N = x + y; x(0) = 10 - y(0); y(0) = b",
		"x' = a*(1 - x/x(0)/b) + sin(a*t); x(0) = a^2",
		"x' = min(a*x, b) - abs(x - 2)/5; x(0) = 1",
		"x' = a*x*(1 - x(t - b)); x(0) = a/2",
		"x' = -a*x(t - b) + y(t - 2*a)*cos(t); y' = x(t - 1) - y; x(0) = 1; y(0) = b",
		"x' = -a*x + x(0); x(0) = a; every 2: x = x*b + a, a = a*x",
		"x' = if(t > 2, a, b) - x; x(0) = 1",
		"x(t+1) = b*x*exp(-a*x); x(0) = b",
	} {
		m, show := parse(t, text), []*ast.Expr{ast.Mul(ast.Name("b"), ast.Name("x"))}
		if obstacle := sensitivity.Obstacle(m, parameters); obstacle != nil {
			t.Errorf("%s: %s is no obstacle", text, obstacle)
		}
		extended, derivatives := sensitivity.Extend(m, parameters, show)
		for j, got := range final(t, extended, derivatives, 0, 0) {
			const h = 1e-5
			want := (final(t, m, show, j, h)[0] - final(t, m, show, j, -h)[0]) / (2 * h)
			if math.Abs(got-want) > 1e-6*math.Abs(want) {
				t.Errorf("%s: the derivative by %s is %g, want %g", text, parameters[j], got, want)
			}
		}
	}
}

// Here x = exp(400*a*(t^2 - 5*t) + b*t), which falls to 1e-760, and its derivative by a changes sign at the end.
func TestThroughADeepTrough(t *testing.T) {
	m := parse(t, "x' = (400*a*(2*t - 5) + b)*x; x(0) = 1")
	extended, derivatives := sensitivity.Extend(m, parameters, []*ast.Expr{ast.Name("x")})
	got, x := final(t, extended, derivatives, 0, 0), math.Exp(5*1.3)
	if math.Abs(got[0]/x) > 1e-4 || math.Abs(got[1]/x-5) > 1e-6 {
		t.Errorf("the derivatives are %v, want 0 and %v", got, 5*x)
	}
}

func TestObstacle(t *testing.T) {
	for _, text := range []string{
		"x' = if(t > a, b, 0)",
		"x' = a*k; k = if(x > 1, b, 1)",
		"x' = floor(a*t) + b",
		"x' = a; when x > 1: x = b",
		"x' = a; every b: x = 0",
		"x' = a*x(t - b); every 1: x = 1",
	} {
		if sensitivity.Obstacle(parse(t, text), parameters) == nil {
			t.Errorf("%s: no obstacle found", text)
		}
	}
}
