package portrait

// This file chooses the end of time for a figure, by looking at a trial run as a reader would. The figure
// should end soon after the model has settled, but before waves grow too dense to read, a slow drift
// squeezes an outbreak into a spike, or unchecked growth flattens all else.

import (
	"context"
	"math"
	"slices"

	"epic/ast"
	"epic/internal/model/dynamics"
	"epic/internal/numeric/integrate"
)

const (
	// A model that does not settle is watched longerLook times as long, for waves, unless it is large.
	longerLook, maxCompartmentsForLongerLook = 10, 1000
	// maxWaves is the most that a figure shows.
	maxWaves = 10
	// quietMargin leaves some of the settled state in view.
	quietMargin = 1.15
	// A figure is at most spikeRatio times as long as the time to the first peak, if most has happened by then.
	spikeRatio = 12
	// A path towards an equilibrium is followed goalFactor times as long as it takes to look settled.
	goalFactor = 4
	// A run that still changes after the share stillMoving of its time has not come to rest.
	stillMoving = 0.8
	// leastSteps is the shortest figure in discrete time.
	leastSteps = 10
)

// horizon returns an end for a figure against time, and a later one for a path that should reach its goal.
func horizon(ctx context.Context, m *ast.Model) (end, later float64) {
	end, settles := dynamics.Horizon(ctx, m)
	if !settles && len(m.Compartments) <= maxCompartmentsForLongerLook {
		end *= longerLook
	}
	curves, end := trial(ctx, m, end, settles)
	later = end
	// Each of these times is the latest among the curves.
	var quiet, halfDone, firstPeak, lastPeak float64
	waves := 0
	for _, c := range curves {
		quiet = max(quiet, c.quietFrom())
		halfDone = max(halfDone, c.halfDone())
		peaks := c.peaks()
		waves = max(waves, len(peaks))
		if len(peaks) > maxWaves {
			end = min(end, roundUp(c.X[peaks[maxWaves-1]]))
		}
		if len(peaks) > 0 {
			firstPeak = max(firstPeak, c.X[peaks[0]])
			lastPeak = max(lastPeak, c.X[peaks[len(peaks)-1]])
		}
	}
	if quiet > 0 {
		end = min(end, roundUp(quietMargin*quiet))
	}
	if firstPeak > 0 && halfDone < spikeRatio*firstPeak {
		end = min(end, roundUp(max(spikeRatio*firstPeak, lastPeak)))
	}
	onlyDrifts := waves < 2 && (quiet == 0 || quiet > stillMoving*later) // perhaps after one wave
	switch {
	case settles:
		later *= goalFactor
	case onlyDrifts:
		end = min(end, max(dynamics.DefaultUntil, roundUp(2*firstPeak+1)))
		later = end
	}
	if m.Discrete {
		return max(math.Ceil(end), leastSteps), max(math.Ceil(later), leastSteps)
	}
	return end, later
}

// Limits on a trial run.
const (
	// maxWatched is the most compartments that are looked at. They are spread evenly over the model.
	maxWatched = 24
	// maxGrowth is the multiple of its start at which a run that still grows is ended.
	maxGrowth = 1000
	// maxTrialPoints bounds the points of all curves, where a row costs as much as rowOverhead more.
	maxTrialPoints, rowOverhead = 1_500_000, 4
)

// trial returns the curves of some compartments up to a time, and that time. It ends earlier if the run is
// long or grows unchecked.
func trial(ctx context.Context, m *ast.Model, until float64, settles bool) ([]Curve, float64) {
	runner, err := newRunner(m, nil)
	if err != nil {
		return nil, until // the real run will report it
	}
	stride := (len(m.Compartments) + maxWatched - 1) / maxWatched
	curves := make([]Curve, (len(m.Compartments)+stride-1)/stride)
	limit, end := math.Inf(1), until
	// A trial that fails ends where it does, and the real run reports the failure if it gets that far.
	_ = follow(ctx, runner, m.Discrete, until, func(t float64, state []float64) error {
		size := max(slices.Max(state), -slices.Min(state))
		if t == 0 && !settles {
			limit = maxGrowth * max(size, 1)
		}
		for i := range curves {
			curves[i].add(t, state[i*stride])
		}
		explodes := size > limit && slices.ContainsFunc(curves, Curve.accelerates)
		isTooLong := len(curves[0].X)*(len(curves)+rowOverhead) > maxTrialPoints
		if t > 0 && (explodes || isTooLong) {
			end = roundDown(t)
			return integrate.ErrStop
		}
		return nil
	})
	return slices.DeleteFunc(curves, func(c Curve) bool { return c.X == nil }), end
}

// accelerates reports whether a curve has more than tripled in the second half of its time. Steady
// accumulation only doubles.
func (c Curve) accelerates() bool {
	last := len(c.X) - 1
	half, _ := slices.BinarySearch(c.X, c.X[last]/2)
	return math.Abs(c.Y[last]) > 3*math.Abs(c.Y[half])
}

// visible returns the least change of a curve that a reader notices, and that is not the solver's error.
func (c Curve) visible() float64 {
	const shareOfRange, solverError = 0.01, 1e-7
	lo, hi := slices.Min(c.Y), slices.Max(c.Y)
	return shareOfRange*(hi-lo) + solverError*max(hi, -lo)
}

// quietFrom returns the time after which a curve is not seen to change.
func (c Curve) quietFrom() float64 {
	visible, last := c.visible(), len(c.Y)-1
	for i := last; i >= 0; i-- {
		if math.Abs(c.Y[i]-c.Y[last]) > visible {
			return c.X[i+1]
		}
	}
	return 0
}

// halfDone returns the time by which a curve has covered half of its range.
func (c Curve) halfDone() float64 {
	half := (slices.Max(c.Y) - slices.Min(c.Y)) / 2
	lo, hi := c.Y[0], c.Y[0]
	for i, v := range c.Y {
		lo, hi = min(lo, v), max(hi, v)
		if hi-lo >= half {
			return c.X[i]
		}
	}
	return 0
}

// peaks returns the indices at which a curve is seen to turn down.
func (c Curve) peaks() []int {
	var peaks []int
	visible := c.visible()
	extreme, direction := c.Y[0], -1.0 // the furthest value in the present rise (1) or fall (-1)
	for i, v := range c.Y {
		switch progress := direction * (v - extreme); {
		case progress > 0:
			extreme = v
		case progress < -visible:
			if direction > 0 {
				peaks = append(peaks, i)
			}
			extreme, direction = v, -direction
		}
	}
	return peaks
}

// roundDigits are the leading digits of the numbers that count as round.
var roundDigits = []float64{10, 12, 15, 20, 25, 30, 40, 50, 60, 70, 80, 90, 100}

// roundNeighbours returns the nearest round numbers below and above a positive x. Both are x if it is round.
func roundNeighbours(x float64) (below, above float64) {
	power := math.Pow10(int(math.Floor(math.Log10(x))) - 1)
	at := func(i int) float64 { return roundDigits[min(max(i, 0), len(roundDigits)-1)] * power }
	i, isRound := slices.BinarySearch(roundDigits, x/power)
	if isRound {
		return at(i), at(i)
	}
	return at(i - 1), at(i)
}

func roundDown(x float64) float64 {
	below, _ := roundNeighbours(x)
	return below
}

func roundUp(x float64) float64 {
	_, above := roundNeighbours(x)
	return above
}
