package matrix_test

import (
	"fmt"
	"slices"
	"testing"

	"epic/internal/symbolic/algebraic"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/matrix"
	"epic/internal/symbolic/poly"
)

func numbers(values ...int64) []poly.Frac {
	row := make([]poly.Frac, len(values))
	for i, value := range values {
		row[i] = field.Int(value)
	}
	return row
}

func same(a, b []poly.Frac) bool { return slices.EqualFunc(a, b, poly.Frac.Equal) }

func TestBlocksJoinOnlyRowsThatFeedEachOther(t *testing.T) {
	m := matrix.Matrix{numbers(1, 0, 2, 0), numbers(5, 0, 0, 0), numbers(3, 0, 4, 0), numbers(0, 6, 0, 7)}
	if got := fmt.Sprint(m.Blocks()); got != "[[0 2] [1] [3]]" {
		t.Errorf("got the blocks %s", got)
	}
}

func TestMinorsAreThoseOfTheNegative(t *testing.T) {
	f := field.New(budget.New(t.Context(), budget.Unlimited))
	m := matrix.Matrix{numbers(-2, 1, 0), numbers(1, -2, 1), numbers(0, 1, -2)}
	if got := matrix.Minors(f, m); !same(got, numbers(2, 3, 4)) {
		t.Errorf("got %v, want 2, 3 and 4", got)
	}
}

func TestFactorsRepeatADoubleRoot(t *testing.T) {
	f := field.New(budget.New(t.Context(), budget.Unlimited))
	m := matrix.Matrix{numbers(3, 1), numbers(-1, 1)} // its polynomial is (z - 2)^2
	got := matrix.Factors(f, m, f.Declare(field.Symbol{Name: "z"}), false)
	if len(got) != 2 || !same(got[0], numbers(-2, 1)) || !same(got[1], numbers(-2, 1)) {
		t.Errorf("got %v", got)
	}
}

func TestQuotient(t *testing.T) {
	f := field.New(budget.New(t.Context(), budget.Unlimited))
	if got := matrix.Quotient(f, numbers(-1, 0, 0, 1), numbers(-1, 1)); !same(got, numbers(1, 1, 1)) {
		t.Errorf("(z^3 - 1)/(z - 1) is %v", got)
	}
}

func TestClassify(t *testing.T) {
	for _, c := range []struct {
		spectrum algebraic.Spectrum
		discrete bool
		want     string
	}{
		{algebraic.Spectrum{Negative: 2}, false, "stable node"},
		{algebraic.Spectrum{Negative: 1, Positive: 1}, false, "unstable saddle"},
		{algebraic.Spectrum{Positive: 2, Complex: 2}, false, "unstable spiral"},
		{algebraic.Spectrum{Imaginary: 2, Complex: 2}, false, "marginal centre"},
		{algebraic.Spectrum{Negative: 1, Zero: 1}, false, "marginal degenerate"},
		{algebraic.Spectrum{Positive: 2, Inside: 2}, true, "stable node"},
	} {
		c.spectrum.Values = slices.Grow(c.spectrum.Values, 2)[:2]
		stability, kind := matrix.Classify(c.spectrum, c.discrete)
		if got := fmt.Sprint(stability, " ", kind); got != c.want {
			t.Errorf("%+v is a %s, want a %s", c.spectrum, got, c.want)
		}
	}
}
