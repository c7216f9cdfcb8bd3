package reproduction

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"epic/ast"
	"epic/internal/symbolic/budget"
)

// nearThreshold is the distance from 1 within which differences cannot tell on which side R0 lies.
const nearThreshold = 1e-3

// differenceSteps are the shares of the population by which an infected compartment is raised for a
// difference. A long step meets saturation, and a short one rounding, so no length suits every model.
var differenceSteps = []float64{1e-8, 1e-14, 1e-5, 1e-30}

// AgreesWithGrowth checks R0 by other means: a few infected must die out at the reading's state just if
// R0 < 1. It takes differences of the rates of m, as they were written, and so uses neither the split into
// F and V nor the derivatives that R0 was made from. It is true where it cannot tell.
func (r *Reading) AgreesWithGrowth(m *ast.Model) bool {
	infected := r.Structure.Infected
	n := len(infected)
	var rates []*ast.Expr
	for _, i := range infected {
		rates = append(rates, m.Compartments[i].Rate)
	}
	f, err := r.function(m, rates)
	if err != nil || math.Abs(r.Value-1) < nearThreshold {
		return true
	}
	base := r.withFewInfected(nil, fewer, 1)
	size := base[infected[0]] / fewer

	// The infected die out just if the negative of their Jacobian is an M-matrix. The rates are next to 0 at
	// the base, so each column of the Jacobian is the rates after one step, over that step.
	diesOut := func(step float64) bool {
		r.compiled.meter.Spend(budget.Work(n*n*n) + budget.Work(n*n)*100)
		decay := make([]float64, n*n)
		for column, j := range infected {
			state := slices.Clone(base)
			state[j] = step * size
			slopes := slices.Clone(f.At(0, state))
			floats.Scale(1/state[j], slopes)
			for row, slope := range slopes {
				decay[row*n+column] = min(-slope, 0) // Off the diagonal, the other sign is an error of the difference.
			}
			decay[column*n+column] = r.Dilution - slopes[column]
			if m.Discrete {
				decay[column*n+column]++ // The rate is the next value, and not the change.
			}
		}
		return r.compiled.isMMatrix(decay)
	}
	return slices.ContainsFunc(differenceSteps, func(step float64) bool { return diesOut(step) == (r.Value < 1) })
}
