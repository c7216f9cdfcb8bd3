package spectrum

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"epic/internal/symbolic/matrix"
)

func TestEigenvalues(t *testing.T) {
	got, err := Eigenvalues(3, []float64{-1, -2, 0, 2, -1, 0, 7, 7, 3})
	want := []complex128{3, -1 + 2i, -1 - 2i}
	if err != nil || !slices.EqualFunc(got, want, func(a, b complex128) bool { return cmplx.Abs(a-b) < 1e-14 }) {
		t.Errorf("got %v, %v", got, err)
	}
	if got, err := Eigenvalues(0, nil); len(got) > 0 || err != nil {
		t.Errorf("size zero: got %v, %v", got, err)
	}
	if _, err := Eigenvalues(2, []float64{1, math.NaN(), 1, 1}); err == nil {
		t.Error("NaN is accepted")
	}
}

func TestClassify(t *testing.T) {
	for _, c := range []struct {
		border    Border
		values    []complex128
		stability matrix.Stability
		kind      matrix.Kind
	}{
		{ImaginaryAxis, []complex128{-1, -2}, matrix.Stable, matrix.Node},
		{ImaginaryAxis, []complex128{-1 + 1e-8i, -1 - 1e-8i}, matrix.Stable, matrix.Node},
		{ImaginaryAxis, []complex128{1 + 1i, 1 - 1i}, matrix.Unstable, matrix.Spiral},
		{ImaginaryAxis, []complex128{1, -1}, matrix.Unstable, matrix.Saddle},
		{ImaginaryAxis, []complex128{1e-15, -1}, "", ""},
		{ImaginaryAxis, []complex128{1, -1e-15}, matrix.Unstable, ""},
		{ImaginaryAxis, nil, matrix.Stable, matrix.Node},
		{UnitCircle, []complex128{0.5, -0.5}, matrix.Stable, matrix.Node},
		{UnitCircle, []complex128{0.5, -2}, matrix.Unstable, matrix.Saddle},
		{UnitCircle, []complex128{0.6 + 0.8i, 0.6 - 0.8i}, "", ""},
		{ShiftedCircle, []complex128{-0.5, -1.9}, matrix.Stable, matrix.Node},
		{ShiftedCircle, []complex128{-2.1}, matrix.Unstable, matrix.Node},
	} {
		stability, kind := c.border.Classify(c.values, Noise(Radius(c.values)))
		if stability != c.stability || kind != c.kind {
			t.Errorf("%v: %q %q, want %q %q", c.values, stability, kind, c.stability, c.kind)
		}
	}
}

func TestSlowChangeOfAMapKeepsItsDigits(t *testing.T) {
	if got := BorderOfChanges(true).Growth(-1e-20); got != -1e-20 {
		t.Errorf("growth %v, want -1e-20", got)
	}
}

func TestCountNamesTheNearestMode(t *testing.T) {
	want := Count{Growing: 1, Clear: true, Nearest: -0.5 + 3i, Margin: 0.5}
	if got := ImaginaryAxis.Count([]complex128{2, -0.5 + 3i, -0.5 - 3i, -4}, 0.1); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
