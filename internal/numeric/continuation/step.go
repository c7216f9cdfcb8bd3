package continuation

import "math"

// The tests that keep a step on its own curve.
const (
	// maxCorrection is the share of the step by which the corrector may move the prediction.
	maxCorrection = 0.125
	// maxRelativeCorrection is the same for a positive unknown, as a share of itself.
	maxRelativeCorrection = 0.2
	// leastCosine lets the tangent turn by 10 degrees in one step.
	leastCosine = 0.985
)

// step predicts along the tangent and corrects. It refuses a result that may lie on another curve.
func (s *System) step(at, tangent []float64, size float64) (next, nextTangent []float64, ok bool) {
	units, guess := s.metricAt(at), moved(at, size, tangent)
	next, ok = s.correct(guess, tangent, s.metricAt(guess))
	if !ok || units.distance(guess, next) > maxCorrection*size {
		return nil, nil, false
	}
	for _, i := range s.Positive {
		if math.Abs(next[i]-guess[i]) > maxRelativeCorrection*max(math.Abs(at[i]), math.Abs(guess[i])) {
			return nil, nil, false
		}
	}
	nextTangent, ok = s.tangent(next, tangent)
	return next, nextTangent, ok && units.cosine(tangent, nextTangent) > leastCosine
}

const (
	// cornerStep is the length of the first step beyond a corner.
	cornerStep = 1e-6
	// cornerProbe is the share of that by which a point is pushed across the corner, to get the new tangent.
	cornerProbe = 0.01
	// straightCosine is that of a turn too slight to be a corner: about one degree.
	straightCosine = 0.9999
)

// stepPastCorner continues from a point at which the Jacobian jumps, as that of min or abs does. The
// tangent of the new piece does not say which way the piece goes on, so both ways are tried.
func (s *System) stepPastCorner(at, tangent []float64) (next, nextTangent []float64, ok bool) {
	// Beside a corner Newton's method stalls, so the last point may lie further from it than the last step.
	for _, size := range []float64{cornerStep, 10 * cornerStep} {
		beyond := moved(at, cornerProbe*size, tangent)
		direction, ok := s.tangent(beyond, tangent)
		if !ok || s.metricAt(at).cosine(tangent, direction) > straightCosine {
			continue
		}
		for _, way := range [][]float64{direction, negated(direction)} {
			if next, nextTangent, ok := s.step(beyond, way, size); ok {
				return next, nextTangent, true
			}
		}
	}
	return nil, nil, false
}
