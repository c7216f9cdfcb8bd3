package profile

import (
	"context"
	"math"
	"slices"

	"epic/internal/numeric/optimize"
	"epic/internal/numeric/roots"
	"epic/internal/operator"
)

// A Profile is the least loss as a function of one coordinate, on one side of the best fit. The coordinate should
// be on a scale such as a logarithm's, where a change of 1 is large.
type Profile struct {
	// Minimise returns the least loss with the coordinate held at target, by a descent from start.
	Minimise func(target float64, start []float64) optimize.Minimum
	// GaveUp reports whether the last call of Minimise found no loss for want of means to compute it.
	GaveUp func() bool

	Best      optimize.Minimum
	Threshold float64 // the rise of the loss at the end of the interval
	At        float64 // the coordinate of Best
	Step      float64 // the first step, whose sign picks the side
	Limit     float64 // how far the coordinate may go
	Typical   float64 // a likely value of the coordinate, from which "far out" is measured
}

const (
	// stepGrowth lets the walk reach a far limit in a few dozen steps.
	stepGrowth = 1.5
	// excessTolerance is the share of the interval's half width by which its end may be off.
	excessTolerance = 1e-4
	// mostRise, in thresholds, stands for a loss that is infinite, so that the root finder sees numbers.
	mostRise = 1e6
	// gridPoints divide the last step. The root finder works to full precision, which at a jump of the profile
	// would cost fifty descents, so it is shown the profile only at these points.
	gridPoints = 1e7
	// failureDistance is the share of the last step within which a root is taken for the place where the loss
	// could no longer be computed.
	failureDistance = 1e-3
	// A profile has levelled off if a step longer than longStep does not change it, more than farOut beyond the
	// typical value.
	longStep, farOut = 2, 10
)

// End returns the coordinate at which the loss has risen by the threshold, or an infinity if it never does. It also
// returns the lowest point that it met, which is Best unless that is no true minimum.
func (p Profile) End(ctx context.Context) (end float64, lowest optimize.Minimum) {
	w := walk{profile: p, start: p.Best.X, lowest: p.Best, failure: math.NaN(), known: map[float64]float64{p.At: -1}}
	end = w.end(ctx)
	return end, w.lowest
}

// A walk follows a profile outwards.
type walk struct {
	profile Profile
	start   []float64           // the last point found inside the interval, from which the next descent starts
	lowest  optimize.Minimum    // of all points so far
	failure float64             // the last coordinate at which the loss could not be computed
	known   map[float64]float64 // the excess by coordinate
}

func (w *walk) end(ctx context.Context) float64 {
	p := w.profile
	side := math.Copysign(1, p.Step)
	inside := p.At
	for step := p.Step; inside != p.Limit && ctx.Err() == nil; step *= stepGrowth {
		next := inside + step
		if (next > p.Limit) == (step > 0) {
			next = p.Limit
		}
		if w.excess(next) >= 0 {
			root := w.root(inside, next, step)
			if math.Abs(root-w.failure) < failureDistance*math.Abs(step) {
				break // The limit is that of the computation, and not one that the data set.
			}
			return root
		}
		isLevel := math.Abs(step) > longStep && math.Abs(w.known[next]-w.known[inside]) < excessTolerance
		if isLevel && (next-p.Typical)*side > farOut {
			break
		}
		inside = next
	}
	return side * math.Inf(1)
}

// root returns the end of the interval, which lies within the last step.
func (w *walk) root(inside, outside, step float64) float64 {
	onGrid := func(x float64) float64 {
		return w.excess(outside + math.Round((x-outside)/step*gridPoints)/gridPoints*step)
	}
	root, _ := roots.Brent(onGrid, inside, outside) // The signs at the two ends differ.
	return root
}

// excess returns sqrt(rise/threshold) - 1 at a coordinate: -1 at the best fit, and 0 at the end of the interval.
// Where the loss is nearly quadratic this is nearly linear, so its root takes few descents to find.
func (w *walk) excess(target float64) float64 {
	if excess, ok := w.known[target]; ok {
		return excess
	}
	p := w.profile
	point := w.minimise(target)
	rise := max(point.Value-p.Best.Value, 0) / p.Threshold
	excess := math.Sqrt(min(rise, mostRise)) - 1
	if excess < 0 {
		w.start = point.X
	}
	if math.Abs(excess) < excessTolerance {
		excess = 0
	}
	w.known[target] = excess
	return excess
}

// minimise returns the point of the profile at a coordinate.
func (w *walk) minimise(target float64) optimize.Minimum {
	p := w.profile
	point := p.Minimise(target, w.start)
	if point.Value > p.Best.Value+p.Threshold && !slices.Equal(w.start, p.Best.X) {
		// The walk may have pushed another variable onto a plateau, so a descent from the best fit has a try too.
		if afresh := p.Minimise(target, p.Best.X); afresh.Value < point.Value {
			point = afresh
		}
	}
	if !operator.Finite(point.Value) && p.GaveUp() {
		w.failure = target
	}
	if point.Value < w.lowest.Value {
		w.lowest = point
	}
	return point
}
