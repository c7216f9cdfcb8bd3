package solve_test

import (
	"math"
	"slices"
	"testing"

	"epic/ast"
	"epic/internal/analysis/simulate"
	"epic/internal/modeltest"
	"epic/internal/numeric/solve"
)

func newRunner(t testing.TB, text string, options solve.Options) *solve.Runner {
	t.Helper()
	return runnerOf(t, modeltest.Model(t, text), options)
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
