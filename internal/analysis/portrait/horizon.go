package portrait

import (
	"context"
	"math"
	"slices"

	"epic/ast"
	"epic/internal/analysis/simulate"
	"epic/internal/numeric/solve"
)

// horizon returns an end for a figure against time, and a later one for a path that should reach
// its goal. The first is soon after the model has settled, but before waves grow too dense to
// read or unchecked growth flattens all that went before.
func horizon(ctx context.Context, m *ast.Model) (end, later float64) {
	const (
		mostWaves, mostGrowth = 10, 1000
		watched, mostRows     = 64, 200_000
	)
	end, settles := simulate.Horizon(ctx, m)
	runner, err := newRunner(m, nil)
	if err != nil {
		return end, end // the real run will report it
	}
	stride := (len(m.Compartments) + watched - 1) / watched
	curves := make([]Curve, (len(m.Compartments)+stride-1)/stride)
	limit := math.Inf(1)
	// A trial that fails ends where it does, and the real run reports the failure if it gets that far.
	_ = follow(ctx, runner, m.Discrete, end, func(t float64, state []float64) error {
		size := max(slices.Max(state), -slices.Min(state))
		if t == 0 && !settles && size > 0 {
			limit = mostGrowth * max(size, 1)
		}
		for i := range curves {
			curves[i].add(t, state[i*stride])
		}
		if size > limit && grows(curves) || len(curves[0].X)*len(curves) > 10*mostRows || len(curves[0].X) > mostRows {
			end = round(t, false)
			return solve.ErrStop
		}
		return nil
	})
	later, quiet := end, 0.0
	for _, c := range curves {
		if len(c.X) == 0 {
			return end, later
		}
		if peaks := c.peaks(); len(peaks) > mostWaves {
			end = min(end, round(peaks[mostWaves-1], true))
		}
		quiet = max(quiet, c.quietFrom())
	}
	if quiet > 0 {
		end = min(end, round(1.15*quiet, true))
	}
	if settles {
		later *= 4
	}
	if m.Discrete {
		return max(math.Ceil(end), 10), max(math.Ceil(later), 10)
	}
	return end, later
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

// peaks returns the times at which a curve is seen to turn down.
func (c Curve) peaks() []float64 {
	var times []float64
	visible, extreme, sign := c.visible(), c.Y[0], -1.0
	for i, v := range c.Y {
		if change := sign * (v - extreme); change > 0 {
			extreme = v
		} else if change < -visible {
			if sign > 0 {
				times = append(times, c.X[i])
			}
			extreme, sign = v, -sign
		}
	}
	return times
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
