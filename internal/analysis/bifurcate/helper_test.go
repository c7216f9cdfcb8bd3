package bifurcate

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"testing"

	"epic/ast"
	"epic/internal/analysis/equilibria"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/matrix"
)

// The budgets that allow the exact route, and that force continuation.
const (
	ample = 4 * budget.Second
	none  = budget.Work(0)
)

func decimal(x float64) *big.Rat { return shortDecimal(x, 7) }

func axis(name string, lo, hi float64) Axis { return Axis{ast.Name(name), decimal(lo), decimal(hi)} }

func diagram(t *testing.T, m *ast.Model, a Axis, limit budget.Work) *Diagram {
	t.Helper()
	d, err := Run(t.Context(), m, a, limit)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// crossing returns the state of a segment at a value, by linear interpolation.
func crossing(s Segment, value float64) []float64 {
	for k := 1; k < len(s.Values); k++ {
		share := (value - s.Values[k-1]) / (s.Values[k] - s.Values[k-1])
		isBounded := s.States[k] != nil && s.States[k-1] != nil
		if isBounded && share >= 0 && share <= 1 {
			x := slices.Clone(s.States[k-1])
			for i := range x {
				x[i] += share * (s.States[k][i] - x[i])
			}
			return x
		}
	}
	return nil
}

// compareWithScan solves the model afresh at a number of values, and wants the same states with the same stabilities.
func compareWithScan(t *testing.T, d *Diagram, values int) {
	t.Helper()
	for k := range values {
		exact := d.Axis.row(k, values)
		exact.Mul(exact, big.NewRat(100_003, 100_000))
		value, _ := exact.Float64()
		m, _ := withValue(d.Model, d.Axis.Quantity, exact)
		found, err := equilibria.Numbers(t.Context(), m, ample)
		if err != nil {
			t.Fatal(err)
		}
		want := slices.DeleteFunc(found.States, func(s equilibria.State) bool { return len(s.Free) > 0 })
		for _, b := range d.Branches {
			for _, s := range b.Segments {
				x := crossing(s, value)
				if x == nil || len(b.Free) > 0 {
					continue
				}
				near := func(a, b float64) bool { return math.Abs(a-b) <= 0.03*math.Abs(b)+1e-4*slices.Max(x) }
				at := slices.IndexFunc(want, func(state equilibria.State) bool {
					bothUndecided := s.Stability == "" && state.Stability == matrix.Marginal
					agree := state.Stability == s.Stability || bothUndecided || d.Delayed
					return agree && slices.EqualFunc(x, state.Point, near)
				})
				if at < 0 {
					t.Fatalf("at %v the diagram has %v (%s), and the scan only %v", value, x, s.Stability, brief(want))
				}
				want = slices.Delete(want, at, at+1)
			}
		}
		if len(want) > 0 {
			t.Fatalf("at %v the diagram lacks %v", value, brief(want))
		}
	}
}

func brief(states []equilibria.State) (list []string) {
	for _, s := range states {
		list = append(list, fmt.Sprint(s.Point, s.Stability))
	}
	return list
}

// An expected point has its direction, if any, before its kind.
type expected struct {
	kind  string
	value float64
}

func summary(d *Diagram) (points []expected) {
	for _, p := range d.Points {
		kind := string(p.Kind)
		if p.Direction != "" {
			kind = string(p.Direction) + " " + kind
		}
		points = append(points, expected{kind, p.Value})
	}
	return points
}

func wantPoints(t *testing.T, d *Diagram, want []expected) {
	t.Helper()
	left := slices.Clone(want)
	for _, got := range summary(d) {
		k := slices.IndexFunc(left, func(e expected) bool {
			return e.kind == got.kind && math.Abs(e.value-got.value) <= 1e-9*math.Abs(e.value)
		})
		if k < 0 {
			t.Fatalf("points %v, want %v", summary(d), want)
		}
		left = slices.Delete(left, k, k+1)
	}
	if len(left) > 0 {
		t.Fatalf("points %v, want %v", summary(d), want)
	}
}
