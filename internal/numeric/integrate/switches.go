package integrate

import (
	"math"
	"slices"

	"epic/internal/numeric/code"
)

// switches keeps the jumps and kinks of the rates and conditions. They are
// held through each step, so a method only ever sees a smooth field.
type switches struct {
	r      *Runner
	all    []code.Instr
	before []float64 // their values before the last update
	pinned []bool    // by register: those that the solution slides along

	timed, moving *lookout
	isMoving      []bool  // by register
	tick          float64 // when a timed switch flips next, or NaN if that must be found anew

	grazed bool // a narrow crossing has been warned of

	equalities []equality
	sliding

	free                *code.Machine // the dynamics, with switches of its own
	plain, guard, slide func()        // the ways to evaluate the field
}

// An equality is two sides that may meet for only an instant.
type equality struct {
	code.Equality
	below, above float64 // the values of its switches before the last update
	touching     bool    // the sides have just met
	touched      float64 // when they last did
}

func newSwitches(r *Runner) switches {
	p := r.system.Dynamics
	w := switches{
		r: r, all: p.Switches(), pinned: make([]bool, p.Registers), isMoving: p.Moving(),
		plain: r.dynamics.RunNarrow, guard: r.evalGuarded, slide: r.switches.evalSliding,
	}
	w.before = make([]float64, len(w.all))
	var timed, moving []code.Reg
	for _, in := range w.all {
		if w.isMoving[in.Dst] {
			moving = append(moving, in.Dst)
		} else {
			timed = append(timed, in.Dst)
		}
	}
	w.timed, w.moving = newLookout(r, timed), newLookout(r, moving)
	for _, e := range p.Equalities {
		w.equalities = append(w.equalities, equality{Equality: e})
	}
	return w
}

func (w *switches) freeMachine() *code.Machine {
	if w.free == nil {
		w.free = w.r.frame.Bind(w.r.system.Dynamics)
	}
	return w.free
}

func (w *switches) reset() {
	w.tick, w.grazed = math.NaN(), false
	w.surfaces, w.quick, w.lastFlip, w.warned = w.surfaces[:0], 0, math.Inf(-1), false
	clear(w.pinned)
	for i := range w.equalities {
		w.equalities[i].touched = math.Inf(-1)
	}
}

// nextTick returns the next time at which a switch that depends on time alone flips.
func (w *switches) nextTick() float64 {
	if len(w.timed.regs) == 0 {
		return math.Inf(1)
	}
	if t := w.r.step.T0; !(w.tick > t) {
		w.tick = w.timed.first(t, w.r.until, 1024)
	}
	return w.tick
}

// cut ends s where a switch that depends on the state flips, and reports whether one does.
func (w *switches) cut(s *Step) bool {
	if len(w.moving.regs) == 0 {
		return false
	}
	t := w.moving.first(s.T0, s.T1, 16)
	if t > s.T1 && w.moving.differs(s.T1) {
		t = s.T1
	}
	if w.width = s.T1 - s.T0; t <= s.T1 && !w.warned && w.width > 0.01*s.T1 && s.T0 > 0 {
		w.checkGrazing(s, t)
	}
	s.Cut(t)
	return t <= s.T1
}

// checkGrazing warns if a whole long step stays within its error of the
// threshold that it crosses at time t, as when the state tends to that threshold.
func (w *switches) checkGrazing(s *Step, t float64) {
	l := w.moving
	l.differs(t)
	i := slices.IndexFunc(w.all, func(in code.Instr) bool {
		return w.isMoving[in.Dst] && !same(*l.machine.Reg(in.Dst), w.value(in.Dst))
	})
	if i < 0 || !w.all[i].Op.IsComparison() {
		return
	}
	in := &w.all[i]
	for _, end := range []float64{s.T0, s.T1} {
		l.differs(end)
		a, b := *l.machine.Reg(in.Args[0]), *l.machine.Reg(in.Args[1])
		if !(math.Abs(a-b) < min(1e3*w.r.options.RelTol, 1e-3)*math.Abs(a)) {
			return
		}
	}
	// At a kink of min, max or abs, both sides give the same rates.
	if in.Source.Op().IsComparison() && !w.grazed {
		w.grazed = true
		w.r.warn(t, in.Source.Pos(), "%s changes at %s so narrowly that the solver's error may be the cause",
			code.Quote(in.Source), When(t))
	}
}

// update sets the switches from the frame, and reports whether any has flipped.
// If the frame has moved there smoothly, sides that have changed places have met.
func (w *switches) update(smoothly bool) (flipped bool) {
	m, t := w.r.dynamics, *w.r.frame.Time
	for i := range w.all {
		w.before[i] = *m.Reg(w.all[i].Dst)
	}
	for i := range w.equalities {
		e := &w.equalities[i]
		e.below, e.above = *m.Reg(e.Below), *m.Reg(e.Above)
	}
	m.RunPinned(w.pinned)
	for i := range w.equalities {
		e := &w.equalities[i]
		left, right := *m.Reg(e.Left), *m.Reg(e.Right)
		met := e.below+e.above == 1 && *m.Reg(e.Below) != e.below
		if e.Jumps {
			met = e.below+e.above == 1 && math.Abs(left-right) <= 1e-12*max(math.Abs(left), math.Abs(right), t)
		}
		// Rounding can make one meeting look like two.
		e.touching = smoothly && met && t-e.touched > 1e-12*t
		if e.touching || left == right {
			e.touched = t
		}
	}
	for i := range w.all {
		flipped = flipped || !same(w.before[i], *m.Reg(w.all[i].Dst))
	}
	return flipped
}

// atMeeting calls look with the dynamics as they are at the instant at which sides meet, if any have.
func (w *switches) atMeeting(look func()) {
	m, met := w.r.dynamics, false
	for _, e := range w.equalities {
		if e.touching {
			*m.Reg(e.Below), *m.Reg(e.Above), met = 0, 0, true
		}
	}
	if met {
		m.RunHeld()
		look()
		m.RunPinned(w.pinned)
	}
}
