package integrate_test

import (
	"math"
	"slices"
	"testing"

	"epic/ast"
	"epic/internal/model/dynamics"
	"epic/internal/modeltest"
	"epic/internal/numeric/integrate"
)

func newRunner(t testing.TB, text string, options integrate.Options) *integrate.Runner {
	t.Helper()
	return runnerOf(t, modeltest.Model(t, text), options)
}

func runnerOf(t testing.TB, m *ast.Model, options integrate.Options) *integrate.Runner {
	t.Helper()
	system, err := dynamics.Compile(m, integrate.Spec{})
	if err != nil {
		t.Fatal(err)
	}
	r, err := system.NewRunner(options)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func final(t *testing.T, r *integrate.Runner, until float64) []float64 {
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
