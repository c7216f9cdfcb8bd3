package solve

import (
	"math"
	"slices"

	"epic/internal/numeric/code"
	"epic/internal/numeric/vector"
)

// settledShare is the share of its range that a compartment may still move, and count as settled.
const settledShare = 0.01

// A Motion says how a compartment has moved in a run, and how it moves at the end.
type Motion struct {
	low, high, last float64
	rate            float64 // at the end; in discrete time, the last change
	// swing is the range of the second half of the run, divided by its length. It is kept
	// only for a model in which the rates at one time do not tell whether it is at rest.
	swing      float64
	recovering bool // it is too small for a float64, and growing
}

// IsTimed reports whether the model depends on t, so that something may happen after any time of rest.
func (s *System) IsTimed() bool {
	p := s.Dynamics
	return slices.ContainsFunc(s.Layout.Model.Events, isPeriodic) || p.Needs(p.OutputRegs(0, p.Outputs))[code.TimeReg]
}

// Influential reports, for each compartment, whether a shown expression, a rate or an event reads it.
// One that none does, such as a count of deaths that is not shown, changes no result.
func (s *System) Influential() []bool {
	read := make([]bool, len(s.Layout.Model.Compartments))
	for _, p := range s.programs() {
		needs := p.Needs(p.OutputRegs(0, p.Outputs))
		for i := range read {
			read[i] = read[i] || needs[s.Layout.StateReg(i)]
		}
	}
	return read
}

// HasSettled reports whether the compartment, at its present speed, would in the given span of time move by
// less than 1% of its range. If it grows, that must be less than 1% of its size too, as it may be invading.
func (m Motion) HasSettled(span float64, options Options) bool {
	reach := m.high - m.low
	if m.rate*m.last > 0 {
		reach = min(reach, math.Abs(m.last))
	}
	noise := tieShare(options.withDefaults(false).RelTol)*math.Abs(m.last) + options.AbsTol
	return !m.recovering && max(math.Abs(m.rate), m.swing)*span <= settledShare*reach+noise
}

// A motionWatch fills in the motions of a Runner's run.
type motionWatch struct {
	r                 *Runner
	motions           []Motion
	lateLow, lateHigh []float64 // in the second half; nil unless the swing is kept
}

func (r *Runner) watchMotions(motions []Motion) motionWatch {
	w := motionWatch{r: r, motions: motions}
	for i := range motions {
		motions[i] = Motion{low: math.Inf(1), high: math.Inf(-1)}
	}
	if len(motions) > 0 && (r.history != nil || r.system.IsTimed()) {
		w.lateLow = slices.Repeat([]float64{math.Inf(1)}, len(motions))
		w.lateHigh = slices.Repeat([]float64{math.Inf(-1)}, len(motions))
	}
	return w
}

// see takes note of one of the runner's own steps.
func (w *motionWatch) see(s *Step) {
	r, half := w.r, w.r.until/2
	for i := range w.motions {
		m := &w.motions[i]
		y, rate := r.scaling.valueAndRate(i)
		if r.system.Layout.Model.Discrete {
			rate = y - m.last
		}
		m.low, m.high, m.last, m.rate = min(m.low, y), max(m.high, y), y, rate
		m.recovering = r.scaling.isRecovering(i)
		if w.lateLow != nil && s.T1 >= half {
			w.lateLow[i], w.lateHigh[i] = min(w.lateLow[i], y), max(w.lateHigh[i], y)
			m.swing = (w.lateHigh[i] - w.lateLow[i]) / half
		}
	}
}

// laneRanges are the lowest and highest values of each compartment. They are empty unless motions are wanted.
type laneRanges struct{ low, high []vector.Reg }

func (rec *laneRecorder) startRanges() {
	rec.ranges = laneRanges{rec.b.Regs(len(rec.y0)), rec.b.Regs(len(rec.y0))}
	rec.b.Copy(rec.ranges.low, rec.y0)
	rec.b.Copy(rec.ranges.high, rec.y0)
}

// widenRanges takes in the state that the lanes have reached.
func (rec *laneRecorder) widenRanges() {
	for i, low := range rec.ranges.low {
		high := rec.ranges.high[i]
		rec.b.Load(rec.y0[i]).Min(low).Store(low)
		rec.b.Load(rec.y0[i]).Max(high).Store(high)
	}
}

func (l *Lanes) readMotions(lane int, motions []Motion) {
	for i := range motions {
		read := func(regs []vector.Reg) float64 { return l.Lanes(regs[i])[lane] }
		motions[i] = Motion{low: read(l.ranges.low), high: read(l.ranges.high), last: read(l.y0), rate: read(l.f0)}
	}
}
