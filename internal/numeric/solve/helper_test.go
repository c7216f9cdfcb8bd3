package solve_test

import (
	"math"
	"slices"
	"testing"

	"epic/ast"
	"epic/dsl"
	"epic/internal/analysis/simulate"
	"epic/internal/numeric/solve"
)

func parse(t testing.TB, text string) *ast.Model {
	t.Helper()
	m, _, err := dsl.Parse("m.epi", text)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func newRunner(t testing.TB, text string, options solve.Options) *solve.Runner {
	t.Helper()
	return runnerOf(t, parse(t, text), options)
}

func runnerOf(t testing.TB, m *ast.Model, options solve.Options) *solve.Runner {
	t.Helper()
	system, err := simulate.Compile(m, solve.Spec{})
	if err != nil {
		t.Fatal(err)
	}
	r, err := system.NewRunner(options)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func final(t *testing.T, r *solve.Runner, until float64) []float64 {
	t.Helper()
	state, err := r.Final(t.Context(), until)
	if err != nil {
		t.Fatal(err)
	}
	return slices.Clone(state)
}

func relativeError(got, want float64) float64 {
	if got == want {
		return 0
	}
	return math.Abs(got/want - 1)
}
