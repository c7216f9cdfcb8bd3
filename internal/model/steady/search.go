package steady

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"epic/internal/numeric/roots"
	"epic/internal/operator"
)

// A Region says where a search looks. Each of its vectors has an entry for each compartment.
type Region struct {
	// Given are the starts that are tried first.
	Given [][]float64
	// Starts is the number of random starts, and Seed picks them.
	Starts int
	Seed   uint64
	// Reach is how far from zero a random start may lie, or from its range if that does not hold zero.
	Reach []float64
	// Typical is a positive size that an equilibrium is expected to have. If it is nil, the reach serves.
	Typical []float64
	// Negligible is the size below which a coordinate may be the rounding of a zero.
	Negligible []float64
}

// Search returns the distinct feasible equilibria that Newton's method reaches from the region, in
// lexicographic order. They may lie outside it. If ctx ends, it returns those that it has found so far.
func (e *Equations) Search(ctx context.Context, region Region) [][]float64 {
	box := roots.Search{Given: region.Given, Starts: region.Starts, Seed: region.Seed}
	for i, reach := range region.Reach {
		box.Lo = append(box.Lo, max(e.Lo[i], min(e.Hi[i], 0)-reach))
		box.Hi = append(box.Hi, min(e.Hi[i], max(e.Lo[i], 0)+reach))
	}
	system := roots.System{
		F:        func(x, f []float64) { copy(f, e.Rates(x)) },
		Jacobian: e.Jacobian,
		Scale:    region.Typical,
	}
	found, _ := roots.Multistart(ctx, system, box)
	var states [][]float64
	for _, root := range found {
		// Exact zeros matter, since they tell who is absent, and -1e-20 would not be feasible.
		x := withZeros(root, region.Negligible)
		if !e.isAtRest(x) {
			x = root
			if !e.isAtRest(x) {
				continue
			}
		}
		if e.Feasible(x) {
			states = append(states, x)
		}
	}
	return states
}

func withZeros(x, negligible []float64) []float64 {
	x = slices.Clone(x)
	for i := range x {
		if math.Abs(x[i]) < negligible[i] {
			x[i] = 0
		}
	}
	return x
}

// The course of [Equations.Relax].
const (
	// relaxNudge is the share of its typical size that each compartment gains at the start, so that an
	// absent one can invade.
	relaxNudge = 0.1
	// In so many steps that grow by relaxGrowth, the step spans twenty powers of ten.
	relaxSteps, relaxGrowth = 120, 1.5
	// relaxCut is the factor by which a step is shortened if it leaves the feasible region.
	relaxCut = 4
)

// Relax returns a good start for a search: a state near the equilibrium that attracts the initial values.
// In many dimensions random starts seldom find that one.
//
// It takes linearly implicit Euler steps, (I/h - J)*d = rates, with a growing h (pseudo-transient
// continuation; Kelley and Keyes 1998). Unlike [roots.Settler] it does not control their error, and so
// needs few, but it may end anywhere.
func (e *Equations) Relax(typical []float64) []float64 {
	n, x := len(typical), slices.Clone(e.Initial())
	for i := range x {
		x[i] = min(x[i]+relaxNudge*typical[i], e.Hi[i])
	}
	system := make([]float64, n*n)
	var change mat.VecDense
	inverseStep := 0.0
	for round := range relaxSteps {
		clear(system)
		e.Jacobian(x, system)
		floats.Scale(-1, system)
		if round == 0 { // the first step is half the fastest time scale
			for i := range n {
				inverseStep = max(inverseStep, 2*math.Abs(system[i*n+i]))
			}
		}
		for i := range n {
			system[i*n+i] += inverseStep
		}
		rates := e.Rates(x)
		if operator.FirstNonFinite(system) >= 0 || operator.FirstNonFinite(rates) >= 0 {
			break
		}
		if err := change.SolveVec(mat.NewDense(n, n, system), mat.NewVecDense(n, rates)); err != nil {
			break
		}
		next := floats.AddTo(make([]float64, n), x, change.RawVector().Data)
		if !e.Feasible(next) {
			inverseStep *= relaxCut
			continue
		}
		if Distance(x, next, typical) < StateError {
			break
		}
		x = next
		inverseStep /= relaxGrowth
	}
	return x
}

// Distance returns the largest difference between two states, relative to each compartment's own size
// plus its typical one.
func Distance(a, b, typical []float64) float64 {
	largest := 0.0
	for i, size := range typical {
		largest = max(largest, math.Abs(a[i]-b[i])/(size+max(math.Abs(a[i]), math.Abs(b[i]))))
	}
	return largest
}
