package integrate

import (
	"math"
	"slices"

	"epic/internal/numeric/wide"
)

// A sweep reports final values, and must say when those are not yet at rest. This file records what that judgement
// needs: the range of each compartment in the run, and how fast it still moves at the end.

// settledShare is the share of its range that a compartment may still move, and count as settled.
const settledShare = 0.01

// An Ending holds what is needed to judge whether a run has come to rest.
type Ending struct {
	Motions []Motion // of each compartment
	// Earliest is the time after which rest can be trusted. Until then, a switch
	// such as t > 30 is still to come, or a delay may bring back an earlier change.
	Earliest float64
}

// NewEnding returns an ending with room for each compartment.
func (s *System) NewEnding() *Ending {
	return &Ending{Motions: make([]Motion, len(s.Layout.Model.Compartments))}
}

// A Motion says how a compartment has moved in a run, and how it moves at the end.
type Motion struct {
	low, high float64 // its range over the ends of the steps
	last      float64
	rate      float64 // at the end; in discrete time, the last change
	// swing is the range of the second half of the run, divided by its length. It is kept only
	// under forcing or delays, where the rates at one time do not tell whether the model is at rest.
	swing float64
	// growth is the rate divided by the size. It is kept because both of those may be too small for a float64.
	growth float64
}

// HasSettled reports whether the compartment, at its present speed, would in the given span of time move by
// less than 1% of its range. If it grows, that must be less than 1% of its size too, as it may be invading.
func (m Motion) HasSettled(span float64, options Options) bool {
	size := math.Abs(m.last)
	noise := tieShare(options.withDefaults(false).RelTol)*size + options.AbsTol
	drift := max(math.Abs(m.rate), m.swing) * span
	return drift <= settledShare*(m.high-m.low)+noise && !m.isInvading(span, options.AbsTol)
}

// isInvading reports whether the compartment would grow by a share of its own size that matters, however small it is.
func (m Motion) isInvading(span, absTol float64) bool {
	if m.low < 0 && 0 < m.high { // a damped swing about 0 grows for half of each period
		return false
	}
	gain := m.growth * span
	return gain > settledShare && gain*math.Abs(m.last) >= absTol
}

// relativeGrowth returns rate/y, or 0 for an empty compartment.
func relativeGrowth(y, rate wide.Number) float64 {
	if y.IsZero() {
		return 0
	}
	return rate.Div(y).Float()
}

// earliestRest returns [Ending.Earliest] for the parameters that the frame holds, which events may have changed.
func (r *Runner) earliestRest() float64 {
	earliest := math.Inf(-1)
	for _, reg := range r.system.switchTimes {
		if t := r.value(reg); t > earliest && !math.IsInf(t, 1) {
			earliest = t
		}
	}
	if r.system.isDiscrete() {
		earliest++ // a switch shows in the state one step later
	}
	if r.history != nil {
		earliest = max(earliest, 2*r.history.longestLag) // the second half must be as long as the delay
	}
	return earliest
}

// A motionRecorder fills in the motions of a Runner's run.
type motionRecorder struct {
	runner       *Runner
	motions      []Motion
	previous     []wide.Number // the state at the start of the last step
	secondHalves []secondHalf  // nil unless the swing is kept
}

// A secondHalf sums up a compartment in the second half of a run.
type secondHalf struct {
	low, high     float64
	third, fourth wide.Number // its greatest size in those quarters of the run
}

// newMotionRecorder returns a recorder that does nothing if the ending is nil.
func newMotionRecorder(r *Runner, ending *Ending) motionRecorder {
	if ending == nil {
		return motionRecorder{runner: r}
	}
	count := len(ending.Motions)
	rec := motionRecorder{runner: r, motions: ending.Motions, previous: make([]wide.Number, count)}
	for i := range rec.motions {
		rec.motions[i] = Motion{low: math.Inf(1), high: math.Inf(-1)}
	}
	if r.history != nil || r.system.isForced {
		rec.secondHalves = slices.Repeat([]secondHalf{{low: math.Inf(1), high: math.Inf(-1)}}, count)
	}
	return rec
}

// observe takes note of the start of one of the runner's own steps.
func (rec *motionRecorder) observe(s *Step) {
	r := rec.runner
	for i := range rec.motions {
		m := &rec.motions[i]
		y := r.scaling.value(i, s.T0, s.Y0[i])
		m.last = y.Float()
		m.low, m.high = min(m.low, m.last), max(m.high, m.last)
		if rec.secondHalves != nil && s.T1 >= r.until/2 {
			rec.secondHalves[i].observe(y, s.T0 >= 3*r.until/4)
		}
		if isFinal(s) {
			rec.setFinalRates(i, y)
		}
		rec.previous[i] = y
	}
}

// setFinalRates completes the motion of compartment i, which ends the run at y.
func (rec *motionRecorder) setFinalRates(i int, y wide.Number) {
	r, m := rec.runner, &rec.motions[i]
	rate := r.scaling.rate(i)
	if r.system.isDiscrete() {
		rate = y.Sub(rec.previous[i])
	}
	m.rate, m.growth = rate.Float(), relativeGrowth(y, rate)
	if rec.secondHalves == nil {
		return
	}
	half := rec.secondHalves[i]
	m.swing = (half.high - half.low) / (r.until / 2)
	if r.system.isForced { // what dies away may still grow in every high season, so compare those
		m.growth = relativeGrowth(half.fourth, half.fourth.Sub(half.third)) / (r.until / 4)
	}
}

func (h *secondHalf) observe(y wide.Number, inFourthQuarter bool) {
	h.low, h.high = min(h.low, y.Float()), max(h.high, y.Float())
	greatest := &h.third
	if inFourthQuarter {
		greatest = &h.fourth
	}
	if greatest.Less(y.Abs()) {
		*greatest = y.Abs()
	}
}
