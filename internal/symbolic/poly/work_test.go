package poly

import (
	"context"
	"math/big"
	"testing"

	"epic/internal/symbolic/budget"
)

// A workload prepares its input, and returns the operation to measure.
type workload struct {
	name    string
	prepare func(r *Ring, s source) func(*Ring)
}

func workloads() []workload {
	var all []workload
	by := Frac{parse("b + 2"), parse("c*d + 1")}
	for _, c := range []struct {
		name string
		shape
	}{
		{"tiny", shape{6, 1, 3, 3, 0.3}},
		{"symbols", shape{20, 1, 30, 2, 0.2}},
		{"manyTerms", shape{30, 2, 200, 3, 0.3}},
		{"manyVariables", shape{1000, 1, 100, 3, 0.003}},
		{"dense", shape{3, 6, 100, 20, 0.9}},
		{"values", shape{4, 2, 20, 200, 0.5}},
		{"univariate", shape{1, 30, 60, 60, 1}}, {"longNumbers", shape{1, 8, 16, 10000, 1}},
	} {
		add := func(name string, operation func(r *Ring, a, b, ab, aa Poly)) {
			all = append(all, workload{name + "/" + c.name, func(r *Ring, s source) func(*Ring) {
				a, b := r.Add(s.poly(c.shape), one), r.Add(s.poly(c.shape), one)
				ab, aa := r.Mul(a, b), r.Mul(a, r.Add(a, one))
				return func(r *Ring) { operation(r, a, b, ab, aa) }
			}})
		}
		add("Sub", func(r *Ring, _, _, ab, aa Poly) { r.Sub(ab, aa) })
		add("Mul", func(r *Ring, a, b, _, _ Poly) { r.Mul(a, b) })
		add("Divide", func(r *Ring, a, _, ab, _ Poly) { r.Divide(ab, a) })
		add("Derivative", func(r *Ring, _, _, ab, _ Poly) { r.Derivative(ab, 0) })
		add("Coprime", func(r *Ring, a, b, _, _ Poly) { r.GCD(a, b) })
		add("GCD", func(r *Ring, _, _, ab, aa Poly) { r.GCD(ab, aa) })
		add("Factor", func(r *Ring, _, _, ab, _ Poly) { clear(r.factors); r.Factor(ab) })
		add("Subst", func(r *Ring, a, _, _, _ Poly) { r.Subst(a, 0, by) })
		add("Resultant", func(r *Ring, a, b, _, _ Poly) { r.Resultant(a, b, 0) })
		add("Specialize", func(r *Ring, _, _, ab, _ Poly) {
			x := big.NewRat(1234, 567)
			r.Specialize(ab, func(Var) *big.Rat { return x })
		})
	}
	for _, c := range []struct {
		name    string
		size    int
		density float64
		entries shape
	}{
		{"symbols", 6, 0.4, shape{12, 1, 2, 2, 0.15}}, {"univariate", 12, 0.5, shape{1, 2, 2, 10, 0.5}},
		{"numbers", 8, 1, shape{bits: 10}},
		{"manyNumbers", 50, 0.3, shape{bits: 10}},
		{"longNumbers", 8, 1, shape{bits: 1000}},
	} {
		add := func(name string, operation func(r *Ring, m, column [][]Frac)) {
			all = append(all, workload{name + "/" + c.name, func(r *Ring, s source) func(*Ring) {
				m, column := s.matrix(r, c.size, c.size, c.density, c.entries), s.matrix(r, c.size, 1, 1, c.entries)
				return func(r *Ring) { operation(r, m, column) }
			}})
		}
		add("CharPoly", func(r *Ring, m, _ [][]Frac) { r.CharPoly(m) })
		add("Solve", func(r *Ring, m, column [][]Frac) { r.Solve(m, column) })
	}
	return all
}

// BenchmarkWork calibrates the charges: ns/work should be near 1. The largest operations end with their budget.
func BenchmarkWork(b *testing.B) {
	for _, w := range workloads() {
		b.Run(w.name, func(b *testing.B) {
			operation := w.prepare(newTestRing(), newSource())
			r := NewRing(budget.New(context.Background(), budget.Unlimited))
			for b.Loop() {
				_ = r.Meter.Try(200*budget.Millisecond, func() { operation(r) })
			}
			b.ReportMetric(float64(b.Elapsed())/float64(r.Meter.Used()), "ns/work")
		})
	}
}
