package integrate

import (
	"slices"

	"epic/internal/numeric/code"
	"epic/internal/numeric/vector"
)

// This file records the tapes of [Lanes]. Nothing here computes: each call of the builder appends an operation on
// its accumulator, so b.Load(y).AddMul(h, k).Store(next) stands for next = y + h*k in every lane.
//
// A tape has no branches. A condition is a register of 1s and 0s, so that a product is "and" and a sum is "or".
// The methods named flag… add to the flag of the lanes in which a Runner would do something that lanes cannot.

// switchMargin is the share of the way that a step moves relative to a switch, by which it must stay clear of it.
// The stages are only samples of the step, so a nearer one might have crossed.
const switchMargin = 0.25

// A laneRecorder writes the tapes of lanes.
type laneRecorder struct {
	lanes    *Lanes
	system   *System
	options  Options
	builder  *vector.Builder
	dynamics *vector.Binding
	gaps     []switchGap
	zero     vector.Reg
	scratch  []vector.Reg // any method may overwrite these
}

// A switchGap is the difference between the two sides of a comparison, which flips where that changes sign.
type switchGap struct {
	sides       []code.Reg
	first, last vector.Reg // at the start of the step, and at the last evaluation
	low, high   vector.Reg // its range over the evaluations of the step
}

// recordLanes returns lanes with all their tapes and their memory.
func recordLanes(r *Runner, peaks int, wantsEnding bool) *Lanes {
	system, b, n := r.system, vector.NewBuilder(), r.size
	isFixed := r.options.Method == RK4
	l := &Lanes{
		runner: r, inputs: b.Regs(system.Layout.Inputs()), y0: b.Regs(n), f0: b.Regs(n),
		h: b.Reg(), accepted: b.Reg(), flag: b.Reg(), negativeBelow: b.Reg(),
	}
	l.time = l.inputs[code.TimeReg]
	// RK4 never rejects a step, so it works in place unless the search for a peak needs both ends.
	l.y1, l.f1 = l.y0, l.f0
	if !isFixed || peaks > 0 {
		l.y1, l.f1 = b.Regs(n), b.Regs(n)
	}
	rec := &laneRecorder{
		lanes: l, system: system, options: r.options,
		builder: b, dynamics: b.Bind(system.Dynamics, l.inputs), zero: b.Number(0), scratch: b.Regs(4),
	}
	for _, in := range system.Dynamics.Switches() {
		rec.gaps = append(rec.gaps, switchGap{in.Args, b.Reg(), b.Reg(), b.Reg(), b.Reg()})
	}

	rec.start()
	rec.startPeaks(peaks)
	if wantsEnding {
		rec.startRanges()
	}
	l.start = b.Tape()

	if isFixed {
		rec.attemptFixed()
	} else {
		rec.attemptAdaptive()
	}
	rec.markPossiblePeaks()
	l.attempt = b.Tape()

	if isFixed {
		rec.commitFixed()
	} else {
		rec.commitAdaptive()
	}
	rec.widenRanges()
	l.commit = b.Tape()

	if isFixed {
		rec.flagTiny(l.y0, b.Number(1))
		l.fixed.flagTiny = b.Tape()
	}

	show := b.Bind(system.Show, l.inputs)
	show.Prologue()
	show.Body(l.time, l.y0, nil)
	l.final, l.finish = show.Outputs(), b.Tape()

	l.memory = b.NewMemory()
	return l
}

// start records the initial values and the first rates.
func (rec *laneRecorder) start() {
	b, l := rec.builder, rec.lanes
	b.Load(rec.zero).Store(l.time).Store(l.flag).Store(l.negativeBelow)
	initial := b.Bind(rec.system.Initial, l.inputs)
	initial.Prologue()
	b.Copy(l.inputs[rec.system.Layout.InitialReg(0):], initial.Outputs())
	b.Copy(l.y0, initial.Outputs())
	rec.dynamics.Prologue()
	rec.evaluate(l.y0, l.f0)
	rec.flagNonFinite(slices.Concat(l.y0, rec.dynamics.Outputs())...)
	rec.flagNegative(l.y0)
	rec.flagTiny(l.y0, b.Number(1))
	for _, gap := range rec.gaps {
		b.Load(gap.last).Store(gap.first).Store(gap.low).Store(gap.high)
	}
}

// evaluate records the rates at a state and the time in its register, and widens the ranges of the gaps.
func (rec *laneRecorder) evaluate(state, rates []vector.Reg) {
	b, regs := rec.builder, rec.dynamics.Regs
	rec.dynamics.Body(rec.lanes.time, state, rates)
	for _, gap := range rec.gaps {
		b.Load(regs[gap.sides[0]]).Sub(regs[gap.sides[1]]).Store(gap.last)
		b.Load(gap.last).Min(gap.low).Store(gap.low)
		b.Load(gap.last).Max(gap.high).Store(gap.high)
		rec.flagNonFinite(gap.last)
	}
}

// flagAccumulator flags the lanes in which the accumulator is not 0.
func (rec *laneRecorder) flagAccumulator() { rec.builder.Add(rec.lanes.flag).Store(rec.lanes.flag) }

// flagNonFinite flags the lanes in which a register is NaN or infinite. Only then is 0 times it not 0.
func (rec *laneRecorder) flagNonFinite(regs ...vector.Reg) {
	b := rec.builder
	b.Load(rec.lanes.flag)
	for _, r := range regs {
		b.AddScaled(r, b.Factor(0))
	}
	b.Store(rec.lanes.flag)
}

// flagNegative flags the lanes in which a compartment is negative against its range, which calls for a warning.
func (rec *laneRecorder) flagNegative(state []vector.Reg) {
	b := rec.builder
	b.Load(rec.lanes.negativeBelow)
	for i, y := range state {
		if rec.system.forbidsNegative(i) {
			b.Min(y)
		}
	}
	b.Less(rec.lanes.negativeBelow)
	rec.flagAccumulator()
}

// flagTiny flags the lanes whose accepted step ends at a state for which a Runner may start scaling. The rates
// have just been evaluated there.
func (rec *laneRecorder) flagTiny(state []vector.Reg, accepted vector.Reg) {
	if rec.options.AbsTol > 0 {
		return
	}
	b, size := rec.builder, rec.scratch[0]
	flagBelow := func(limit float64, r vector.Reg) { // 0 < |r| < limit
		b.Load(r).Abs().Store(size).Less(b.Number(limit)).Mul(size).Mul(accepted)
		rec.flagAccumulator()
	}
	for _, y := range state {
		flagBelow(deepSize, y)
	}
	for _, r := range rec.lanes.runner.scaling.magnified {
		flagBelow(smallDivisor, rec.dynamics.Regs[r])
	}
}

// flagNearSwitch flags the lanes whose accepted step has not stayed clear of every switch. Then it starts the
// ranges of the gaps anew.
func (rec *laneRecorder) flagNearSwitch(accepted vector.Reg) {
	b, margin := rec.builder, rec.scratch[0]
	for _, gap := range rec.gaps {
		clearance := gap.low // max(low, -high) is the distance from 0 to the range, or negative if it holds 0
		b.Load(gap.high).Sub(gap.low).Scale(b.Factor(switchMargin)).Store(margin)
		b.Load(gap.high).Scale(b.Factor(-1)).Max(gap.low).Store(clearance)
		b.Load(margin).Less(clearance).Select(rec.zero, accepted)
		rec.flagAccumulator()
		b.Load(accepted).Select(gap.last, gap.first).Store(gap.first).Store(gap.low).Store(gap.high)
	}
}
