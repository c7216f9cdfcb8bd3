package reproduction

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"epic/ast"
	"epic/internal/numeric/code"
	"epic/internal/symbolic/budget"
)

// nearThreshold is the distance from 1 within which differences cannot tell on which side R0 lies.
const nearThreshold = 1e-3

// AgreesWithGrowth reports whether a few infected multiply at the reading's state just if R0 > 1. It
// takes differences of the rates of m, as they were written, and so uses nothing that R0 was made from.
func (r *Reading) AgreesWithGrowth(m *ast.Model) bool {
	n := len(r.Structure.Infected)
	var rates []*ast.Expr
	for _, i := range r.Structure.Infected {
		rates = append(rates, m.Compartments[i].Rate)
	}
	f, err := code.NewFunction(m, rates...)
	if err != nil || math.Abs(r.Value-1) < nearThreshold {
		return true
	}
	copy(f.Parameters, r.Parameters)
	copy(f.Initial, r.Initial)
	f.Refresh()
	base := r.nearly(fewer, 1)
	size := base[r.Structure.Infected[0]] / fewer
	// A long step meets saturation, and a short one rounding. No length suits every model.
	return slices.ContainsFunc([]float64{1e-8, 1e-14, 1e-5, 1e-30}, func(share float64) bool {
		r.plan.meter.Spend(budget.Work(n*n*n) + budget.Work(n*n)*100)
		decay := make([]float64, n*n) // the negative of the Jacobian
		for b, j := range r.Structure.Infected {
			state := slices.Clone(base)
			state[j] = share * size
			slopes := slices.Clone(f.At(0, state))
			floats.Scale(1/state[j], slopes)
			for a, slope := range slopes {
				decay[a*n+b] = min(-slope, 0)
			}
			decay[b*n+b] = r.Dilution - slopes[b]
			if m.Discrete {
				decay[b*n+b]++
			}
		}
		return solveMMatrix(n, decay, make([]float64, n)) == (r.Value < 1)
	})
}
