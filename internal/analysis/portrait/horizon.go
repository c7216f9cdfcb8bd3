package portrait

import (
	"context"
	"math"
	"slices"

	"epic/ast"
	"epic/internal/model/dynamics"
	"epic/internal/numeric/integrate"
)

// horizon returns an end for a figure against time, and a later one for a path that should reach
// its goal. The first is soon after the model has settled, but before waves grow too dense to
// read, a slow drift squeezes an outbreak into a spike, or unchecked growth flattens all else.
func horizon(ctx context.Context, m *ast.Model) (end, later float64) {
	const mostWaves, spike = 10, 12
	end, settles := dynamics.Horizon(ctx, m)
	if !settles && len(m.Compartments) <= 1000 { // a longer look may show waves
		end *= 10
	}
	curves, end := trial(ctx, m, end, settles)
	later = end
	var quiet, firstPeak, lastPeak, halfDone float64
	waves := 0
	for _, c := range curves {
		quiet, halfDone = max(quiet, c.quietFrom()), max(halfDone, c.halfDone())
		peaks := c.peaks()
		if waves = max(waves, len(peaks)); len(peaks) > mostWaves {
			end = min(end, round(c.X[peaks[mostWaves-1]], true))
		}
		if len(peaks) > 0 {
			firstPeak, lastPeak = max(firstPeak, c.X[peaks[0]]), max(lastPeak, c.X[peaks[len(peaks)-1]])
		}
	}
	if quiet > 0 {
		end = min(end, round(1.15*quiet, true))
	}
	if firstPeak > 0 && halfDone < spike*firstPeak {
		end = min(end, round(max(spike*firstPeak, lastPeak), true))
	}
	if settles {
		later *= 4
	} else if waves < 2 && (quiet == 0 || quiet > 0.8*later) { // it only drifts, perhaps after one wave
		end = min(end, max(dynamics.DefaultUntil, round(2*firstPeak+1, true)))
		later = end
	}
	if m.Discrete {
		return max(math.Ceil(end), 10), max(math.Ceil(later), 10)
	}
	return end, later
}

// trial returns the curves of some compartments up to a time, and that time. It ends earlier if
// the run is long or grows unchecked.
func trial(ctx context.Context, m *ast.Model, until float64, settles bool) ([]Curve, float64) {
	const mostGrowth, watched, mostPoints = 1000, 24, 1_500_000
	runner, err := newRunner(m, nil)
	if err != nil {
		return nil, until // the real run will report it
	}
	stride := (len(m.Compartments) + watched - 1) / watched
	curves := make([]Curve, (len(m.Compartments)+stride-1)/stride)
	limit, end := math.Inf(1), until
	// A trial that fails ends where it does, and the real run reports the failure if it gets that far.
	_ = follow(ctx, runner, m.Discrete, until, func(t float64, state []float64) error {
		size := max(slices.Max(state), -slices.Min(state))
		if t == 0 && !settles {
			limit = mostGrowth * max(size, 1)
		}
		for i := range curves {
			curves[i].add(t, state[i*stride])
		}
		if t > 0 && (size > limit && grows(curves) || len(curves[0].X)*(len(curves)+4) > mostPoints) {
			end = round(t, false)
			return integrate.ErrStop
		}
		return nil
	})
	return slices.DeleteFunc(curves, func(c Curve) bool { return c.X == nil }), end
}

// grows reports whether some curve has at least tripled in the second half of its time,
// which steady accumulation does not.
func grows(curves []Curve) bool {
	return slices.ContainsFunc(curves, func(c Curve) bool {
		last := len(c.X) - 1
		half, _ := slices.BinarySearch(c.X, c.X[last]/2)
		return math.Abs(c.Y[last]) > 3*math.Abs(c.Y[half])
	})
}

// visible is the least change of a curve that a reader notices.
func (c Curve) visible() float64 {
	lo, hi := slices.Min(c.Y), slices.Max(c.Y)
	return 0.01*(hi-lo) + 1e-7*max(hi, -lo)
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
	half, lo, hi := (slices.Max(c.Y)-slices.Min(c.Y))/2, c.Y[0], c.Y[0]
	for i, v := range c.Y {
		if lo, hi = min(lo, v), max(hi, v); hi-lo >= half {
			return c.X[i]
		}
	}
	return 0
}

// peaks returns the indices at which a curve is seen to turn down.
func (c Curve) peaks() []int {
	var turns []int
	visible, extreme, sign := c.visible(), c.Y[0], -1.0
	for i, v := range c.Y {
		if change := sign * (v - extreme); change > 0 {
			extreme = v
		} else if change < -visible {
			if sign > 0 {
				turns = append(turns, i)
			}
			extreme, sign = v, -sign
		}
	}
	return turns
}

// round returns the nearest round number above or below a positive x.
func round(x float64, up bool) float64 {
	power := math.Pow10(int(math.Floor(math.Log10(x))) - 1)
	steps := []float64{10, 12, 15, 20, 25, 30, 40, 50, 60, 70, 80, 90, 100}
	i, exact := slices.BinarySearch(steps, x/power)
	if !up && !exact {
		i--
	}
	return steps[min(max(i, 0), len(steps)-1)] * power
}
