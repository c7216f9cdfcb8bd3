package reproduction

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"epic/internal/graph"
	"epic/internal/model/structure"
	"epic/internal/operator"
	"epic/internal/symbolic/budget"
)

// This file finds F and V in floating point, at a given disease-free state.
//
// The rates are not differentiated at that state itself, where if(I > 0, …, 0) and max(I, 0) would show
// their wrong side. They are differentiated with a very small share of the population infected, and again
// with a far smaller one. A derivative that stays the same is the limit. One that falls with the infected
// belongs to a term of higher order, and is 0. Any other has no limit, as with sqrt(I).

const (
	// few and fewer are those two shares. The first is lost in rounding beside the uninfected, and the
	// fourth power of the second still does not underflow.
	few, fewer = 1e-20, 1e-70
	// higherOrder is the fall between those two beyond which a derivative is on its way to zero. Even that
	// of I^1.05 falls further.
	higherOrder = 1e-2
	// agreement is the relative difference up to which two computations of a value agree. It leaves room
	// for a state that was found by iteration.
	agreement = 1e-6
	// cancelled is the share of its terms below which a difference is zero. It allows for some thousands
	// of roundings.
	cancelled = 1e-12
	// negligible is the share of the largest number in a list below which another is only rounding.
	negligible = 1e3 * cancelled
)

// near reports whether two values agree.
func near(a, b float64) bool { return nearOrWithin(a, b, 0) }

// nearOrWithin is near for values that may differ by an absolute amount besides.
func nearOrWithin(a, b, amount float64) bool {
	return math.Abs(a-b) <= agreement*max(math.Abs(a), math.Abs(b))+amount
}

// allNear is near for two lists, in which what is negligible beside the largest counts as zero.
func allNear(a, b []float64) bool {
	rounding := negligible * largest(b)
	return slices.EqualFunc(a, b, func(x, y float64) bool { return nearOrWithin(x, y, rounding) })
}

// largest returns the greatest magnitude among some numbers.
func largest(values []float64) float64 { return floats.Norm(values, math.Inf(1)) }

// scaleOf returns the largest compartment of a state, or 1 if all are empty.
func scaleOf(state []float64) float64 {
	if size := largest(state); size != 0 {
		return size
	}
	return 1
}

// findMatrices sets F, V and the value at the reading's state. V must be an M-matrix, which is to say that
// the infected die out without new infections. If it is not when the gains up to the given kind are in F,
// the next kind goes there too.
func (r *Reading) findMatrices(from structure.Kind) error {
	if err := r.linearise(); err != nil {
		return err
	}
	c, n := r.compiled, len(r.Structure.Infected)
	if liesInLoop(n, c.matrix(ofDelayedLosses), c.matrix(ofChanges)) {
		return errDelayedLoss
	}
	for counted := from; counted <= structure.Release; counted++ {
		gains := c.matrix(ofNewInfections + int(counted))
		if slices.ContainsFunc(gains, func(gain float64) bool { return gain < 0 }) {
			return errNegative
		}
		transitions := r.transitionsBeside(gains)
		c.meter.Spend(budget.Work(n * n * n))
		if !c.isMMatrix(transitions) {
			continue
		}
		c.meter.Spend(EigenWork(n))
		r.Counted, r.F, r.V = counted, slices.Clone(gains), transitions
		r.Value = Radius(n, r.F, r.V)
		if !operator.Finite(r.Value) {
			return errNotSmooth
		}
		return nil
	}
	return ErrNoExit
}

// transitionsBeside returns V for a given F. It is F less the Jacobian, with the dilution on its diagonal.
func (r *Reading) transitionsBeside(gains []float64) []float64 {
	jacobian, losses := r.compiled.matrix(ofChanges), r.compiled.matrix(ofLosses)
	transitions := make([]float64, len(gains))
	for k, gain := range gains {
		difference, rounding := gain-jacobian[k], cancelled*gain
		switch {
		case math.Abs(difference-losses[k]) < rounding:
			// Beside a far larger gain, the difference has lost digits that the losses alone still have.
			transitions[k] = losses[k]
		case math.Abs(difference) < rounding:
			transitions[k] = 0
		default:
			transitions[k] = difference
		}
	}
	n := len(r.Structure.Infected)
	for i := range n {
		transitions[i*n+i] += r.Dilution
	}
	return transitions
}

// liesInLoop reports whether a term of the Jacobian, with n rows, links two compartments that feed
// each other. Any other term leaves the eigenvalues as they are.
func liesInLoop(n int, term, jacobian []float64) bool {
	if floats.Norm(term, 1) == 0 {
		return false
	}
	feeds := make(graph.Graph, n)
	for k := range jacobian {
		if row, column := k/n, k%n; jacobian[k] != 0 || term[k] != 0 {
			feeds.Link(column, row)
		}
	}
	for k, slope := range term {
		if row, column := k/n, k%n; slope != 0 && feeds.Reach(row)[column] {
			return true
		}
	}
	return false
}

// withFewInfected returns the reading's state with about a share of its population infected, in the memory
// of room if that is enough. Each pattern spreads them differently over the infected compartments, so that
// a derivative which depends on their proportions is seen to have no limit.
func (r *Reading) withFewInfected(room []float64, share, pattern float64) []float64 {
	state := room[:0]
	state = append(state, r.State...)
	size := scaleOf(state)
	for k, i := range r.Structure.Infected {
		state[i] = share * size * (2 + math.Sin(pattern*float64(k+1)))
	}
	return state
}

// linearise sets the matrices of the compiled model to their limits as the infected vanish.
func (r *Reading) linearise() error {
	c := r.compiled
	c.state = r.withFewInfected(c.state, few, 1)
	c.coarseSlopes = append(c.coarseSlopes[:0], c.run(c.slopes, c.state)...)
	c.state = r.withFewInfected(c.state, fewer, 2)
	clear(c.matrices)
	for k, slope := range c.run(c.slopes, c.state) {
		coarse := c.coarseSlopes[k]
		if math.Abs(slope) < higherOrder*math.Abs(coarse) {
			continue
		}
		if !near(slope, coarse) {
			return errNotSmooth
		}
		c.matrices[c.places[k]] = slope
	}
	// Rates that do not vanish with the infected are an inflow, or a jump, as a fixed number of treatments
	// is. They are measured against the fastest flow of the population or, if that is empty, of a size
	// far above the infected.
	population := max(largest(r.State), c.state[r.Structure.Infected[0]]/few)
	rounding := cancelled * largest(c.matrices) * population
	for _, change := range c.run(c.changes, c.state) {
		if !(math.Abs(change) <= rounding) {
			return errNotVanishing
		}
	}
	return nil
}
