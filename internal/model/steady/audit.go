package steady

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"epic/ast"
	"epic/internal/model/structure"
	"epic/internal/operator"
)

// RestTest returns a function that reports whether the rates are zero at a point, and the conserved sums
// at their totals, to within rounding. It is a check on points that were found by other means, and so
// tests the redundant rates too. It passes any point at which a rate has no value.
func RestTest(st *structure.Structure) func(point []float64) bool {
	changes := slices.Clone(st.Changes)
	for _, i := range st.Counters {
		changes[i] = ast.Int(0)
	}
	e, err := NewEquations(structure.WithChanges(st.Model, changes), "")
	if err != nil {
		return func([]float64) bool { return true }
	}
	return func(point []float64) bool {
		if operator.FirstNonFinite(e.Rates(point)) >= 0 {
			return true
		}
		for _, sum := range st.Conserved {
			total := sum.At(e.Initial())
			if sum.Naming == structure.ByIncidence {
				total = e.rates.function.Parameters[st.Model.ParameterIndex(sum.Name)]
			}
			size := weightNorm(sum) * floats.Norm(point, math.Inf(1))
			if math.Abs(sum.At(point)-total) > StateError*size {
				return false
			}
		}
		return e.isAtRest(point)
	}
}

// weightNorm returns the sum of the sizes of the weights.
func weightNorm(sum structure.Conserved) float64 {
	norm := 0.0
	for _, weight := range sum.Weights {
		w, _ := weight.Float64()
		norm += math.Abs(w)
	}
	return norm
}
