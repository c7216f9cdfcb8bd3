package sparse

import (
	"math/cmplx"
	"math/rand/v2"
	"testing"
)

func TestSolutionsSatisfyTheEquations(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		n, shift := 1+random.IntN(30), 20+5i
		var cells []Cell
		var entries []float64
		for range random.IntN(3 * n) {
			cells = append(cells, Cell{random.IntN(n), random.IntN(n)})
			entries = append(entries, random.NormFloat64())
		}
		x, b := make([]complex128, n), make([]complex128, n)
		for i := range x {
			x[i] = complex(random.NormFloat64(), random.NormFloat64())
			b[i] = shift * x[i]
		}
		for k, c := range cells {
			b[c.Row] -= complex(entries[k], 0) * x[c.Column]
		}
		lu := NewLU[complex128](NewPattern(n, cells, n*n))
		if !lu.Factor(shift, entries) {
			t.Fatal("a dominant diagonal gives a zero pivot")
		}
		lu.Solve(b)
		for i := range x {
			if !(cmplx.Abs(b[i]-x[i]) < 1e-13) {
				t.Fatalf("x[%d] = %v, want %v", i, b[i], x[i])
			}
		}
	}
}

func TestAHubAndARingFillLittle(t *testing.T) {
	const n = 5000
	var cells []Cell
	for i := 1; i < n; i++ {
		cells = append(cells, Cell{0, i}, Cell{i, 1 + i%(n-1)})
	}
	if fill := len(NewPattern(n, cells, n*n).columns); fill > 7*n {
		t.Errorf("the factors have %d entries", fill)
	}
	if NewPattern(n, cells, n) != nil {
		t.Error("the limit is ignored")
	}
}

func TestAZeroPivotIsReported(t *testing.T) {
	if NewLU[float64](NewPattern(1, []Cell{{}}, 1)).Factor(2, []float64{2}) {
		t.Error("2 - 2 is taken for a pivot")
	}
}
