package integrate

import (
	"math"
	"slices"

	"epic/internal/numeric/code"
)

// A switch is a register of the dynamics that is constant between jumps: the result of a comparison, a floor or
// a ceil. The compiler writes every jump and kink of the rates and conditions with switches. They are held
// through each step, so a method only ever sees a smooth field, and are updated between steps.
//
// A switch that depends on time alone flips at a time that can be found beforehand, and steps stop there. One
// that depends on the state is found to have flipped only after a step, which is then cut short.

const (
	// The search for a flip always looks at pieces of this share of its span, however much work that takes.
	// The span is the rest of the run for a timed switch, and one step for any other.
	timedFlipPieces, stateFlipPieces = 1024, 16

	// Only a step longer than this share of the time so far shows that the state lingers at a threshold.
	lingeringShare = 0.01
	// The sides of a comparison cannot be told apart within this many tolerances, as errors add up over a run.
	// A gap above the second number is always clear.
	grazingTolerances, widestGraze = 1e3, 1e-3

	// Two sides of an equality, or two times at which they meet, are the same within this share of their size.
	// It is some thousands of roundings.
	meetingShare = 1e-12
)

// switches keeps the switches of the dynamics. Their values are in the registers of the runner's machine.
type switches struct {
	runner   *Runner
	all      []code.Instr
	before   []float64 // the values of all before the last update
	isMoving []bool    // by register: it depends on the state
	isPinned []bool    // by register: the solution slides along its threshold, so no update may change it

	timed, moving *switchLocator
	timedFlip     float64 // when a timed switch flips next, or NaN if that must be found anew
	stepWidth     float64 // of the last step before it was cut, as a scale of time for judging flips

	equalities         []equality
	hasWarnedOfGrazing bool
}

// An equality is a condition such as x = 3, which may hold for only an instant. No step is likely to end there,
// so it is compiled as two switches, x < 3 and x > 3, and is taken to hold when the sides change places.
type equality struct {
	regs               code.Equality
	wasBelow, wasAbove float64 // the values of its switches before the last update
	isMeeting          bool    // the sides have just met
	lastMet            float64 // the time at which they last did
}

func newSwitches(r *Runner) switches {
	p := r.system.Dynamics
	w := switches{runner: r, all: p.Switches(), isMoving: p.Moving(), isPinned: make([]bool, p.Registers)}
	w.before = make([]float64, len(w.all))
	var timed, moving []code.Reg
	for _, in := range w.all {
		if w.isMoving[in.Dst] {
			moving = append(moving, in.Dst)
		} else {
			timed = append(timed, in.Dst)
		}
	}
	w.timed, w.moving = newSwitchLocator(r, timed), newSwitchLocator(r, moving)
	for _, regs := range p.Equalities {
		w.equalities = append(w.equalities, equality{regs: regs})
	}
	return w
}

func (w *switches) reset() {
	w.forgetTimedFlip()
	w.hasWarnedOfGrazing = false
	clear(w.isPinned)
	for i := range w.equalities {
		w.equalities[i].lastMet = math.Inf(-1)
	}
}

// value returns a register of the dynamics.
func (r *Runner) value(reg code.Reg) float64 { return *r.dynamics.Reg(reg) }

// dependOnState reports whether any switch does.
func (w *switches) dependOnState() bool { return len(w.moving.regs) > 0 }

// nextTimedFlip returns the next time at which a switch that depends on time alone flips.
func (w *switches) nextTimedFlip() float64 {
	if len(w.timed.regs) == 0 {
		return math.Inf(1)
	}
	if now := w.runner.step.T0; !(w.timedFlip > now) {
		w.timedFlip = w.timed.firstFlip(now, w.runner.until, timedFlipPieces)
	}
	return w.timedFlip
}

// forgetTimedFlip must be called when a parameter may have changed.
func (w *switches) forgetTimedFlip() { w.timedFlip = math.NaN() }

// cutAtFlip ends s where a switch that depends on the state flips, and reports whether one does.
func (w *switches) cutAtFlip(s *Step) bool {
	if !w.dependOnState() {
		return false
	}
	t := w.moving.firstFlip(s.T0, s.T1, stateFlipPieces)
	if t > s.T1 && w.moving.hasFlipped(s.T1) { // the search can miss by a rounding error
		t = s.T1
	}
	w.stepWidth = s.T1 - s.T0
	if t > s.T1 {
		return false
	}
	isLong := s.T0 > 0 && w.stepWidth > lingeringShare*s.T1
	if isLong && !w.runner.sliding.hasWarned {
		w.warnOfGrazing(s, t)
	}
	s.Cut(t)
	return true
}

// warnOfGrazing warns if a whole long step stays within its error of the threshold that it crosses at time t.
// The state may then only tend to that threshold, and never truly cross it.
func (w *switches) warnOfGrazing(s *Step, t float64) {
	r, locator := w.runner, w.moving
	locator.evaluateAt(t)
	i := slices.IndexFunc(w.all, func(in code.Instr) bool { return w.isMoving[in.Dst] && locator.differs(in.Dst) })
	if i < 0 || !w.all[i].Op.IsComparison() {
		return
	}
	flipped := &w.all[i]
	for _, end := range []float64{s.T0, s.T1} {
		locator.evaluateAt(end)
		a, b := *locator.machine.Reg(flipped.Args[0]), *locator.machine.Reg(flipped.Args[1])
		if !(math.Abs(a-b) < min(grazingTolerances*r.options.RelTol, widestGraze)*math.Abs(a)) {
			return
		}
	}
	// A switch may also stem from a kink of min, max or abs. Both sides give the same rates there.
	if flipped.Source.Op().IsComparison() && !w.hasWarnedOfGrazing {
		w.hasWarnedOfGrazing = true
		r.warn(t, flipped.Source.Pos(), "%s changes at %s so narrowly that the solver's error may be the cause",
			code.Quote(flipped.Source), When(t))
	}
}

// update runs the dynamics on the frame with the switches free, and reports whether any has flipped. If the
// frame has moved there smoothly, and not by an event, sides of an equality that have changed places have met.
func (w *switches) update(smoothly bool) (flipped bool) {
	r := w.runner
	for i := range w.all {
		w.before[i] = r.value(w.all[i].Dst)
	}
	for i := range w.equalities {
		e := &w.equalities[i]
		e.wasBelow, e.wasAbove = r.value(e.regs.Below), r.value(e.regs.Above)
	}
	r.dynamics.RunPinned(w.isPinned)
	for i := range w.equalities {
		w.noteMeeting(&w.equalities[i], smoothly)
	}
	for i := range w.all {
		flipped = flipped || !same(w.before[i], r.value(w.all[i].Dst))
	}
	return flipped
}

func (w *switches) noteMeeting(e *equality, smoothly bool) {
	r, t := w.runner, *w.runner.frame.Time
	left, right := r.value(e.regs.Left), r.value(e.regs.Right)
	wereApart := e.wasBelow+e.wasAbove == 1
	haveMet := r.value(e.regs.Below) != e.wasBelow
	if e.regs.Jumps { // sides such as mod(t, 7) and 3 can change places without meeting
		haveMet = math.Abs(left-right) <= meetingShare*max(math.Abs(left), math.Abs(right), t)
	}
	isNew := t-e.lastMet > meetingShare*t // rounding can make one meeting look like two
	e.isMeeting = smoothly && wereApart && haveMet && isNew
	if e.isMeeting || left == right {
		e.lastMet = t
	}
}

// atMeeting calls look with the dynamics as they are at the instant at which the sides of equalities meet, if any
// have just met.
func (w *switches) atMeeting(look func()) {
	m, anyMeets := w.runner.dynamics, false
	for _, e := range w.equalities {
		if e.isMeeting {
			*m.Reg(e.regs.Below), *m.Reg(e.regs.Above) = 0, 0
			anyMeets = true
		}
	}
	if anyMeets {
		m.RunHeld()
		look()
		m.RunPinned(w.isPinned)
	}
}

// same is == for the values of switches, which may be NaN.
func same(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }
