package integrate

import (
	"math"
	"slices"

	"epic/internal/numeric/wide"
)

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
	low, high, last float64
	rate            float64 // at the end; in discrete time, the last change
	// swing is the range of the second half of the run, divided by its length. It is kept only
	// under forcing or delays, where the rates at one time do not tell whether the model is at rest.
	swing float64
	// growth is the rate at which it gains on its own size, which may be too small for a float64.
	growth float64
}

// IsForced reports whether the model depends on t other than by switches at set times,
// so that something may happen after any time of rest.
func (s *System) IsForced() bool { return s.isForced }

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
	size := math.Abs(m.last)
	noise := tieShare(options.withDefaults(false).RelTol)*size + options.AbsTol
	drift := max(math.Abs(m.rate), m.swing) * span
	return drift <= settledShare*(m.high-m.low)+noise && !m.isInvading(span, options.AbsTol)
}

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
		if t := *r.dynamics.Reg(reg); t > earliest && !math.IsInf(t, 1) {
			earliest = t
		}
	}
	if r.system.Layout.Model.Discrete {
		earliest++ // a switch shows in the state one step later
	}
	if r.history != nil {
		earliest = max(earliest, 2*r.history.longest) // the second half must be as long as the delay
	}
	return earliest
}

// A motionWatch fills in the motions of a Runner's run.
type motionWatch struct {
	r       *Runner
	motions []Motion
	states  []wide.Number // at the start of the last step
	late    []lateCourse  // nil unless the swing is kept
}

// A lateCourse sums up a compartment in the second half of a run.
type lateCourse struct {
	low, high     float64
	third, fourth wide.Number // its greatest size in those quarters
}

func (r *Runner) watchMotions(ending *Ending) motionWatch {
	if ending == nil {
		return motionWatch{r: r}
	}
	count := len(ending.Motions)
	w := motionWatch{r: r, motions: ending.Motions, states: make([]wide.Number, count)}
	for i := range w.motions {
		w.motions[i] = Motion{low: math.Inf(1), high: math.Inf(-1)}
	}
	if r.history != nil || r.system.isForced {
		w.late = slices.Repeat([]lateCourse{{low: math.Inf(1), high: math.Inf(-1)}}, count)
	}
	return w
}

// see takes note of one of the runner's own steps.
func (w *motionWatch) see(s *Step) {
	r := w.r
	for i := range w.motions {
		m := &w.motions[i]
		y := r.scaling.value(i, s.T0, s.Y0[i])
		m.last = y.Float()
		m.low, m.high = min(m.low, m.last), max(m.high, m.last)
		if w.late != nil && s.T1 >= r.until/2 {
			w.late[i].see(y, s.T0 >= 3*r.until/4)
		}
		if s.T0 == s.T1 {
			w.conclude(i, y)
		}
		w.states[i] = y
	}
}

// conclude sets the rates of compartment i, which ends the run at y.
func (w *motionWatch) conclude(i int, y wide.Number) {
	r, m := w.r, &w.motions[i]
	rate := r.scaling.rate(i)
	if r.system.Layout.Model.Discrete {
		rate = y.Add(w.states[i].Neg())
	}
	m.rate, m.growth = rate.Float(), relativeGrowth(y, rate)
	if w.late == nil {
		return
	}
	late := w.late[i]
	m.swing = (late.high - late.low) / (r.until / 2)
	if r.system.isForced { // what dies away may still grow in every high season
		m.growth = relativeGrowth(late.fourth, late.fourth.Add(late.third.Neg())) / (r.until / 4)
	}
}

func (c *lateCourse) see(y wide.Number, inFourthQuarter bool) {
	c.low, c.high = min(c.low, y.Float()), max(c.high, y.Float())
	greatest := &c.third
	if inFourthQuarter {
		greatest = &c.fourth
	}
	if greatest.Less(y.Abs()) {
		*greatest = y.Abs()
	}
}
