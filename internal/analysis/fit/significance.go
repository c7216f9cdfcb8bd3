package fit

// This file says which differences in the loss matter. There are two measures. The unit loss is the rise that moving
// an estimate by one standard error makes; much less than that is of no statistical interest. The noise is what the
// integrator's error can cause; it takes over when the data are exact and the unit loss is all but zero.

import (
	"epic/internal/numeric/optimize"
	"epic/internal/operator"
)

// The relative tolerances of the integrator.
const (
	coarseTolerance = 1e-3  // while only orders of magnitude count
	searchTolerance = 1e-6  // while looking for the right valley
	finalTolerance  = 1e-10 // at its bottom
)

const (
	// errorGrowth is how many times its tolerance for one step the error of a whole run is taken to be.
	errorGrowth = 100
	// leastNoise keeps the noise positive if all data are zero.
	leastNoise = 1e-300
	// tieShare is the share of the unit loss within which two descents have found the same fit.
	tieShare = 0.02
	// stride bounds a step of a descent: no value changes by more than a factor of e².
	stride = 2
)

// unitLoss returns the rise of the loss that one standard error makes, near a fit with that value. It is the
// estimate sse/(n - p) of σ² for a sum of squares, and 1 for -2 ln L.
func (t *task) unitLoss(value float64) float64 {
	if t.errors.LeastSquares() {
		return value / float64(t.degreesOfFreedom())
	}
	return 1
}

func (t *task) degreesOfFreedom() int { return len(t.observed) - len(t.unknowns) }

// lossScale returns about the loss that there would be, were each prediction off by its own size.
func lossScale(errors Errors, observed []float64) (sum float64) {
	for _, y := range observed {
		sum += [...]float64{Normal: y * y, Lognormal: 1, Poisson: y, NegativeBinomial: y}[errors]
	}
	return sum
}

// noise returns the change of the loss that a relative error in the predictions can cause.
func (t *task) noise(relativeError float64) float64 {
	return relativeError*relativeError*t.lossScale + leastNoise
}

// searchNoise and finalNoise are the noise of whole runs at the two finer tolerances.
func (t *task) searchNoise() float64 { return t.noise(errorGrowth * searchTolerance) }
func (t *task) finalNoise() float64  { return t.noise(errorGrowth * finalTolerance) }

// ties reports whether a descent of the search that ended at value has reached the loss best.
func (t *task) ties(value, best float64) bool {
	return operator.Finite(value) && value <= best+tieShare*t.unitLoss(best)+t.searchNoise()
}

// settings end a descent when it can gain less than a share of the unit loss, or than the noise at a tolerance.
func (t *task) settings(share float64, evaluations int, tolerance float64) optimize.Settings {
	settings := optimize.Settings{Absolute: t.noise(tolerance), Evaluations: evaluations, Stride: stride}
	if t.errors.LeastSquares() {
		settings.Relative = share * t.unitLoss(1)
	} else {
		settings.Absolute += share
	}
	return settings
}
