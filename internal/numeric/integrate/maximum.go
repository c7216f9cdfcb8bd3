package integrate

import (
	"math"
	"slices"

	"epic/internal/operator"
)

// A curve that oscillates for ever has many peaks of one height, and the solver's error would decide which is the
// highest. The time that is reported is that of the first peak which ties with the highest, within that error.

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

// A runningMaximum is the highest point of a curve so far, with the earlier peaks that tie with it.
type runningMaximum struct {
	peak      Peak
	hasFallen bool   // the curve has since fallen into a valley
	ties      []Peak // in the order of time, and so each higher than the last
}

func (m *runningMaximum) reset() {
	*m = runningMaximum{peak: Peak{Value: math.Inf(-1)}, ties: m.ties[:0]}
}

// observe takes the next reading into account. The first NaN becomes the maximum for good.
func (m *runningMaximum) observe(at reading, tie float64) {
	rise := at.value - m.peak.Value
	switch {
	case math.IsNaN(at.value) && !math.IsNaN(m.peak.Value):
		m.peak = Peak{math.NaN(), at.t}
	case rise > 0 && (m.peak.T > 0 || !(rise <= roundingOfConstant*math.Abs(at.value))):
		if m.hasFallen {
			m.ties = append(m.ties, m.peak)
		}
		m.peak, m.hasFallen = Peak{at.value, at.t}, false
		for len(m.ties) > 0 && at.value-m.ties[0].Value > tie*math.Abs(at.value) {
			m.ties = m.ties[1:]
		}
	case -rise > valleyTies*tie*math.Abs(m.peak.Value):
		m.hasFallen = true
	}
}

// firstPeak returns the highest value, with the time of the first peak that ties with it. It reports false if the
// curve has not left that height since, and so may have levelled off.
func (m *runningMaximum) firstPeak(tie float64) (peak Peak, hasFallen bool) {
	highest := m.peak.Value
	i := slices.IndexFunc(m.ties, func(p Peak) bool { return highest-p.Value <= tie*math.Abs(highest) })
	if i < 0 || !operator.Finite(highest) {
		return m.peak, m.hasFallen
	}
	return Peak{highest, m.ties[i].T}, true
}

// A PeakWatch finds the first of the highest peaks of a curve, from points that are given in the order of time.
type PeakWatch struct {
	maximum runningMaximum
	tie     float64
}

// NewPeakWatch returns a watch for a curve that is computed with the given relative tolerance.
func NewPeakWatch(relTol float64) *PeakWatch {
	w := &PeakWatch{tie: tieShare(relTol)}
	w.maximum.reset()
	return w
}

// See takes the next point into account.
func (w *PeakWatch) See(t, value float64) { w.maximum.observe(reading{t: t, value: value}, w.tie) }

// Peak returns the highest value so far, with the time of the first peak that ties with it.
func (w *PeakWatch) Peak() Peak {
	peak, _ := w.maximum.firstPeak(w.tie)
	return peak
}
