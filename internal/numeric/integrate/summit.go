package integrate

import (
	"math"
	"slices"

	"epic/internal/operator"
)

const (
	// A curve that rises by no more than this share is constant, and peaks at the start.
	roundingOfConstant = 0x1p-46
	// Errors add up over a run, and dense output is less exact than the ends of steps. So two heights are equal
	// within this many tolerances, though never within more than loosestTie unless the tolerance itself is.
	tieTolerances, loosestTie = 100, 1e-5
	// Two peaks are separate if the curve falls between them by this many times what counts as equal.
	valleyTies = 10
)

// tieShare returns the relative difference within which two heights cannot be told apart.
func tieShare(relTol float64) float64 { return max(relTol, min(tieTolerances*relTol, loosestTie)) }

// A summit is the highest point of a curve so far, and the earlier peaks that are as high to the solver's accuracy.
type summit struct {
	Peak
	passed bool   // the curve has since fallen into a valley
	equals []Peak // in the order of time, and so each higher than the last
}

func (s *summit) reset() { *s = summit{Peak: Peak{Value: math.Inf(-1)}, equals: s.equals[:0]} }

// raise takes the next reading into account.
func (s *summit) raise(at reading, tie float64) {
	rise := at.value - s.Value
	switch {
	case math.IsNaN(at.value) && !math.IsNaN(s.Value):
		s.Peak = Peak{math.NaN(), at.t}
	case rise > 0 && (s.T > 0 || !(rise <= roundingOfConstant*math.Abs(at.value))):
		if s.passed {
			s.equals = append(s.equals, s.Peak)
		}
		s.Peak, s.passed = Peak{at.value, at.t}, false
		for len(s.equals) > 0 && s.Value-s.equals[0].Value > tie*math.Abs(s.Value) {
			s.equals = s.equals[1:]
		}
	case -rise > valleyTies*tie*math.Abs(s.Value):
		s.passed = true
	}
}

// first returns the highest value with the time of the first peak that equals it.
// It reports false if the curve has not left that height since, and so may have levelled off.
func (s *summit) first(tie float64) (peak Peak, isPassed bool) {
	i := slices.IndexFunc(s.equals, func(p Peak) bool { return s.Value-p.Value <= tie*math.Abs(s.Value) })
	if i < 0 || !operator.Finite(s.Value) {
		return s.Peak, s.passed
	}
	return Peak{s.Value, s.equals[i].T}, true
}

// A PeakWatch finds the first of the highest peaks of a curve, from points that are given in the order of time.
type PeakWatch struct {
	summit summit
	tie    float64
}

// NewPeakWatch returns a watch for a curve that is computed with the given relative tolerance.
func NewPeakWatch(relTol float64) *PeakWatch {
	w := &PeakWatch{tie: tieShare(relTol)}
	w.summit.reset()
	return w
}

// See takes the next point into account.
func (w *PeakWatch) See(t, value float64) { w.summit.raise(reading{t: t, value: value}, w.tie) }

// Peak returns the highest value so far, with the time of the first peak that equals it.
func (w *PeakWatch) Peak() Peak {
	peak, _ := w.summit.first(w.tie)
	return peak
}
