package reproduction

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"epic/internal/graph"
	"epic/internal/model/structure"
	"epic/internal/numeric/spectrum"
	"epic/internal/operator"
	"epic/internal/symbolic/budget"
)

const (
	// The rates are differentiated with the infected at these two shares of the population, so that a
	// guard such as if(I > 0, …) is seen from the side on which there is an infection.
	few, fewer = 1e-20, 1e-70
	// higherOrder is the fall between those two beyond which a derivative is on its way to zero.
	higherOrder = 1e-2
	// agreement is the relative difference up to which two computations of a value agree.
	agreement = 1e-6
	// cancelled is the share of its terms below which a difference is zero.
	cancelled = 1e-12
)

// near reports whether two values agree, or are both below floor.
func near(a, b, floor float64) bool {
	return math.Abs(a-b) <= agreement*max(math.Abs(a), math.Abs(b))+floor
}

// allNear is near for two lists, in which what is rounding beside the largest is below the floor.
func allNear(a, b []float64) bool {
	floor := 1e3 * cancelled * floats.Norm(b, math.Inf(1))
	return slices.EqualFunc(a, b, func(x, y float64) bool { return near(x, y, floor) })
}

// findMatrices sets F, V and the value at the reading's state. V must be an M-matrix. If it is not
// when the gains up to the given kind are in F, the growth that spoils it goes there too.
func (r *Reading) findMatrices(from structure.Kind) error {
	slopes, err := r.linearise()
	if err != nil {
		return err
	}
	n := len(r.Structure.Infected)
	jacobian, losses, delayedLosses := slopes[0], slopes[len(slopes)-2], slopes[len(slopes)-1]
	if liesInLoop(n, delayedLosses, jacobian) {
		return errDelayedLoss
	}
	for counted := from; counted <= structure.Release; counted++ {
		gains := slopes[1+counted]
		transitions := make([]float64, n*n)
		for k, gain := range gains {
			if gain < 0 {
				return errNegative
			}
			// Beside a far larger gain, the difference has lost digits that the losses alone still have.
			switch transitions[k] = gain - jacobian[k]; {
			case math.Abs(transitions[k]-losses[k]) < cancelled*gain:
				transitions[k] = losses[k]
			case math.Abs(transitions[k]) < cancelled*gain:
				transitions[k] = 0
			}
		}
		for i := range n {
			transitions[i*n+i] += r.Dilution
		}
		r.plan.meter.Spend(budget.Work(n * n * n))
		if solveMMatrix(n, slices.Clone(transitions), make([]float64, n)) {
			r.plan.meter.Spend(EigenWork(n))
			r.Counted, r.F, r.V, r.Value = counted, gains, transitions, Radius(n, gains, transitions)
			if !operator.Finite(r.Value) {
				return errNotSmooth
			}
			return nil
		}
	}
	return ErrNoExit
}

// liesInLoop reports whether a term of the Jacobian, with n rows, links two compartments that feed
// each other. Any other term leaves the eigenvalues as they are.
func liesInLoop(n int, term, jacobian []float64) bool {
	if floats.Norm(term, 1) == 0 {
		return false
	}
	links := make(graph.Graph, n)
	for k := range jacobian {
		if jacobian[k] != 0 || term[k] != 0 {
			links.Link(k%n, k/n)
		}
	}
	for k, slope := range term {
		if slope != 0 && links.Reach(k / n)[k%n] {
			return true
		}
	}
	return false
}

// nearly returns the reading's state with a share of its population infected. Another skew spreads
// them otherwise over the infected compartments.
func (r *Reading) nearly(share, skew float64) []float64 {
	state := slices.Clone(r.State)
	size := floats.Norm(state, math.Inf(1))
	if size == 0 {
		size = 1
	}
	for k, i := range r.Structure.Infected {
		state[i] = share * size * (2 + math.Sin(skew*float64(k+1)))
	}
	return state
}

// linearise returns the matrices of the plan's slopes, in the limit in which the infected vanish.
func (r *Reading) linearise() ([][]float64, error) {
	p, n := r.plan, len(r.Structure.Infected)
	coarse := slices.Clone(p.run(p.slopes, r.nearly(few, 1)))
	closest := r.nearly(fewer, 2)
	matrices := make([][]float64, 3+int(structure.Move))
	for m := range matrices {
		matrices[m] = make([]float64, n*n)
	}
	for k, slope := range p.run(p.slopes, closest) {
		switch e := p.entries[k]; {
		case math.Abs(slope) < higherOrder*math.Abs(coarse[k]):
		case near(slope, coarse[k], 0):
			matrices[e.matrix][e.place] = slope
		default:
			return nil, errNotSmooth
		}
	}
	// Rates that do not vanish with the infected are an inflow, or a jump, as a fixed number of treatments is.
	fastest := floats.Norm(slices.Concat(matrices...), math.Inf(1))
	flows := cancelled * fastest * max(floats.Norm(r.State, math.Inf(1)), closest[r.Structure.Infected[0]]/few)
	if slices.ContainsFunc(p.run(p.changes, closest), func(change float64) bool { return !(math.Abs(change) <= flows) }) {
		return nil, errNotVanishing
	}
	return matrices, nil
}

// solveMMatrix reports whether a, given row by row, is a regular M-matrix: it has no positive entry off
// its diagonal, and only positive pivots. If so, b becomes the solution of a*x = b. It overwrites a.
func solveMMatrix(n int, a, b []float64) bool {
	diagonal := make([]float64, n)
	for k, x := range a {
		if k%(n+1) == 0 {
			diagonal[k/n] = x
		} else if !(x <= 0) {
			return false
		}
	}
	for k := range n {
		pivot := a[k*n+k]
		if !(pivot > cancelled*math.Abs(diagonal[k])) {
			return false
		}
		for i := k + 1; i < n; i++ {
			if factor := a[i*n+k] / pivot; factor != 0 {
				floats.AddScaled(a[i*n+k:(i+1)*n], -factor, a[k*n+k:(k+1)*n])
				b[i] -= factor * b[k]
			}
		}
	}
	for k := n - 1; k >= 0; k-- {
		b[k] = (b[k] - operator.Dot(a[k*n+k+1:(k+1)*n], b[k+1:])) / a[k*n+k]
	}
	return true
}

// EigenWork is the work to find the eigenvalues of a matrix of n rows.
func EigenWork(n int) budget.Work { return budget.Work(n * n * (500 + 6*n)) }

// Radius returns the spectral radius of F times the inverse of V, both given row by row, or NaN.
func Radius(n int, gains, transitions []float64) float64 {
	if n == 1 {
		return math.Abs(gains[0] / transitions[0])
	}
	var k mat.Dense
	// The transpose of the next-generation matrix, which has a column of zeros wherever F has such a row.
	f, v := mat.NewDense(n, n, gains), mat.NewDense(n, n, transitions)
	if err := k.Solve(v.T(), f.T()); err != nil {
		if condition, ok := errors.AsType[mat.Condition](err); !ok || math.IsInf(float64(condition), 0) {
			return math.NaN()
		}
	}
	// Only the states at infection give eigenvalues other than 0.
	var entries []int
	for i := range n {
		if floats.Norm(gains[i*n:(i+1)*n], 1) != 0 {
			entries = append(entries, i)
		}
	}
	var small []float64
	for _, i := range entries {
		for _, j := range entries {
			small = append(small, k.At(i, j))
		}
	}
	if len(small) == 1 {
		return math.Abs(small[0])
	}
	values, err := spectrum.Eigenvalues(len(entries), small)
	if err != nil {
		return math.NaN()
	}
	largest := 0.0
	for _, z := range values {
		largest = max(largest, cmplx.Abs(z))
	}
	return largest
}
