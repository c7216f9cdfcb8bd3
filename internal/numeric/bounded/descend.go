package bounded

import (
	"context"
	"math"
	"slices"

	"epic/internal/numeric/optimize"
	"epic/internal/operator"
)

// mostRestarts bounds how often one descent is freed from the bounds.
const mostRestarts = 3

// Descend minimises f, a function of the variables of the scales, from start.
//
// Near a bound a variable has next to no effect, so a plain descent can stop there although the value itself
// should move back in. Descend then goes on from where Newton's step in that value leads.
func Descend(
	ctx context.Context, f optimize.Function, scales []Scale,
	start []float64, box optimize.Box, settings optimize.Settings,
) optimize.Minimum {
	end := optimize.Descend(ctx, f, start, box, settings)
	for range mostRestarts {
		if !operator.Finite(end.Value) {
			break
		}
		x := freed(end, scales, box, settings)
		if slices.Equal(x, end.X) {
			break
		}
		again := optimize.Descend(ctx, f, x, box, settings)
		if !(again.Value < end.Value) {
			break
		}
		end = again
	}
	return end
}

// freed returns the end of a descent with each stuck variable moved. A variable is stuck if Newton's step, taken
// in its value, promises a gain that matters and goes further than one step of the descent could.
func freed(end optimize.Minimum, scales []Scale, box optimize.Box, settings optimize.Settings) []float64 {
	x, model := slices.Clone(end.X), end.Model
	negligible := settings.Relative*end.Value + settings.Absolute
	for j, scale := range scales {
		step := -model.Slope[j] / model.Curvature[j*len(x)+j]
		gain := -step * model.Slope[j]
		target := scale.Variable(scale.Value(x[j]) + scale.Slope(x[j])*step)
		isFar := operator.Finite(target) && math.Abs(target-x[j]) > settings.Stride
		isFree := box.Lo[j] < box.Hi[j]
		if isFar && isFree && gain > negligible {
			x[j] = target
		}
	}
	return x
}
