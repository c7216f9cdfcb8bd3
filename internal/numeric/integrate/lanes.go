package integrate

import (
	"context"
	"slices"

	"epic/ast"
	"epic/internal/numeric/code"
	"epic/internal/numeric/vector"
	"epic/internal/operator"
)

// maxLaneWork bounds the compartments and registers of a model that is run in
// lanes. Larger ones outgrow the caches, at half a kilobyte a register.
const maxLaneWork = 20_000

// Lanes make up to [vector.Width] runs at once, by the steps that a [Runner]
// takes for each. They follow only plain runs: a lane drops out when it nears a
// switch or an event, proves stiff, turns negative, needs scaling or meets a NaN,
// and the caller then makes that run with a Runner. No lane has a say in another.
type Lanes struct {
	*vector.Memory
	r *Runner // for the steps that hold a peak

	inputs   []vector.Reg
	time     vector.Reg   // at the end of a step
	y0, y1   []vector.Reg // the states at the ends of a step
	f0, f1   []vector.Reg // the rates there
	h        vector.Reg
	taken    vector.Reg // 1 in the lanes whose step is accepted
	trouble  vector.Reg // not 0 in the lanes that must drop out
	least    vector.Reg // the value below which a compartment counts as negative
	final    []vector.Reg
	start    vector.Tape // sets y0 and f0
	attempt  vector.Tape // sets y1 and f1
	commit   vector.Tape // moves on to the end of the step
	finish   vector.Tape // sets final
	dropped  [vector.Width]bool
	until    float64
	fixed    fixedLanes
	adaptive adaptiveLanes
	peaks    lanePeaks
	ranges   laneRanges
}

// A laneRecorder writes the tapes of lanes.
type laneRecorder struct {
	*Lanes
	b        *vector.Builder
	dynamics *vector.Binding
	gaps     []gap
	zero     vector.Reg
	spare    []vector.Reg
}

// A gap is the difference between the sides of a switch: at the start of a step, at the last evaluation, and its range between.
type gap struct {
	sides                  []code.Reg
	first, last, low, high vector.Reg
}

// SuitsLanes reports whether runs with these options, and peaks of that many of the first shown expressions, can be made in lanes.
func (s *System) SuitsLanes(options Options, peaks int) bool {
	m, p := s.Layout.Model, s.Dynamics
	if m.Discrete || options.Method == Implicit || options.Passengers > 0 || s.Show == nil ||
		len(p.Landmarks)+len(p.Delays())+len(s.Show.Delays()) > 0 ||
		20*len(m.Compartments)+p.Registers+s.Show.Registers > maxLaneWork ||
		slices.ContainsFunc(m.Events, isPeriodic) {
		return false
	}
	// Lanes see a switch or a peak only at their stages, which is enough for what changes as gently as the state.
	var switches []code.Reg
	for _, in := range p.Switches() {
		switches = append(switches, in.Dst)
	}
	deciding := slices.DeleteFunc(p.Only(switches).Body, func(in code.Instr) bool { return in.Op.IsCondition() || in.Op == ast.OpIf })
	peaked := s.Show.OutputRegs(0, peaks)
	return vector.Rational(deciding) && vector.Rational(s.Show.Only(peaked).Body) && !s.Show.Needs(peaked)[code.TimeReg]
}

// NewLanes returns lanes with r's options and present parameters, for a system that [System.SuitsLanes].
// They fill in summaries of the same shape as sum, with an ending only if the system is not [System.IsForced].
// They use r while they run, and change its parameters.
func (r *Runner) NewLanes(sum Summary) *Lanes {
	s, b, n, peaks := r.system, vector.NewBuilder(), len(r.row), len(sum.Peaks)
	l := &Lanes{
		r: r, inputs: b.Regs(s.Layout.Inputs()), y0: b.Regs(n), f0: b.Regs(n),
		h: b.Reg(), taken: b.Reg(), trouble: b.Reg(), least: b.Reg(),
	}
	l.time, l.y1, l.f1 = l.inputs[code.TimeReg], l.y0, l.f0
	if r.options.Method != RK4 || peaks > 0 {
		l.y1, l.f1 = b.Regs(n), b.Regs(n)
	}
	rec := &laneRecorder{Lanes: l, b: b, dynamics: b.Bind(s.Dynamics, l.inputs), zero: b.Number(0), spare: b.Regs(4)}
	for _, in := range s.Dynamics.Switches() {
		rec.gaps = append(rec.gaps, gap{in.Args, b.Reg(), b.Reg(), b.Reg(), b.Reg()})
	}
	rec.recordStart()
	rec.startPeaks(peaks)
	if sum.Ending != nil {
		rec.startRanges()
	}
	l.start = b.Tape()

	if r.options.Method == RK4 {
		rec.recordFixed()
	} else {
		rec.recordAdaptive()
	}
	rec.watchPeaks()
	l.attempt = b.Tape()

	rec.recordCommit()
	rec.widenRanges()
	l.commit = b.Tape()

	if r.options.Method == RK4 {
		rec.watchDepth(l.y0, b.Number(1))
		l.fixed.checkDepth = b.Tape()
	}

	show := b.Bind(s.Show, l.inputs)
	show.Prologue()
	show.Body(l.time, l.y0, nil)
	l.final, l.finish = show.Outputs(), b.Tape()

	l.Memory = b.NewMemory()
	for i, value := range r.Parameters {
		fill(l.Parameter(i), value)
	}
	return l
}

func fill(lanes *vector.Lanes, value float64) {
	for i := range lanes {
		lanes[i] = value
	}
}

// Parameter returns the values, one for each lane, of one of Layout.Parameters.
func (l *Lanes) Parameter(i int) *vector.Lanes {
	return l.Lanes(l.inputs[l.r.system.Layout.ParameterReg(i)])
}

func (rec *laneRecorder) recordStart() {
	b, s := rec.b, rec.r.system
	b.Load(rec.zero).Store(rec.time).Store(rec.trouble).Store(rec.least)
	initial := b.Bind(s.Initial, rec.inputs)
	initial.Prologue()
	b.Copy(rec.inputs[s.Layout.InitialReg(0):], initial.Outputs())
	b.Copy(rec.y0, initial.Outputs())
	rec.dynamics.Prologue()
	rec.evaluate(rec.y0, rec.f0)
	rec.suspect(slices.Concat(rec.y0, rec.dynamics.Outputs())...)
	rec.watchSigns(rec.y0)
	rec.watchDepth(rec.y0, b.Number(1))
	for _, g := range rec.gaps {
		b.Load(g.last).Store(g.first).Store(g.low).Store(g.high)
	}
}

// evaluate records the rates at a state, and at the time in its register.
func (rec *laneRecorder) evaluate(state, rates []vector.Reg) {
	rec.dynamics.Body(rec.time, state, rates)
	for _, g := range rec.gaps {
		rec.b.Load(rec.dynamics.Regs[g.sides[0]]).Sub(rec.dynamics.Regs[g.sides[1]]).Store(g.last).Min(g.low).Store(g.low)
		rec.b.Load(g.last).Max(g.high).Store(g.high)
		rec.suspect(g.last)
	}
}

// suspect makes trouble where one of the registers is not finite.
func (rec *laneRecorder) suspect(regs ...vector.Reg) {
	rec.b.Load(rec.trouble)
	for _, r := range regs {
		rec.b.AddScaled(r, rec.b.Factor(0))
	}
	rec.b.Store(rec.trouble)
}

// complain makes trouble where the accumulator is not zero.
func (rec *laneRecorder) complain() { rec.b.Add(rec.trouble).Store(rec.trouble) }

// watchSigns makes trouble where a compartment is negative against its range, which calls for a warning.
func (rec *laneRecorder) watchSigns(state []vector.Reg) {
	rec.b.Load(rec.least)
	for i, y := range state {
		if rec.r.bounded(i) {
			rec.b.Min(y)
		}
	}
	rec.b.Less(rec.least)
	rec.complain()
}

// watchDepth makes trouble where a step that is taken ends at a state for which a Runner may start scaling.
// The rates have just been evaluated there.
func (rec *laneRecorder) watchDepth(state []vector.Reg, taken vector.Reg) {
	if rec.r.options.AbsTol > 0 {
		return
	}
	b, size := rec.b, rec.spare[0]
	below := func(limit float64, r vector.Reg) {
		b.Load(r).Abs().Store(size).Less(b.Number(limit)).Mul(size).Mul(taken)
		rec.complain()
	}
	for _, y := range state {
		below(deepSize, y)
	}
	for _, r := range rec.r.scaling.magnified {
		below(smallDivisor, rec.dynamics.Regs[r])
	}
}

// watchGaps makes trouble where a step that is taken has come nearer to a
// switch than a quarter of the distance that it has moved, and so might have crossed it.
func (rec *laneRecorder) watchGaps(taken vector.Reg) {
	b, margin := rec.b, rec.spare[0]
	for _, g := range rec.gaps {
		b.Load(g.high).Sub(g.low).Scale(b.Factor(0.25)).Store(margin)
		b.Load(g.high).Scale(b.Factor(-1)).Max(g.low).Store(g.low)
		b.Load(margin).Less(g.low).Select(rec.zero, taken)
		rec.complain()
		b.Load(taken).Select(g.last, g.first).Store(g.first).Store(g.low).Store(g.high)
	}
}

func (rec *laneRecorder) recordCommit() {
	if rec.r.options.Method == RK4 {
		rec.b.Copy(slices.Concat(rec.y0, rec.f0), slices.Concat(rec.y1, rec.f1))
		rec.commitPeaks(rec.b.Number(1))
		return
	}
	rec.watchDepth(rec.y1, rec.taken)
	rec.commitAdaptive()
	rec.watchGaps(rec.taken)
	rec.commitPeaks(rec.taken)
}

// Run runs the first count lanes to until. It fails only if ctx ends.
func (l *Lanes) Run(ctx context.Context, count int, until float64) (err error) {
	l.Active, l.until = count, until
	for lane := range l.dropped {
		l.dropped[lane] = until < ShortestSpan || lane < count && l.warnsAtStart(lane)
		for i := range l.peaks.summits[lane] {
			l.peaks.summits[lane][i].reset()
		}
	}
	l.Memory.Run(l.start)
	switch {
	case !l.dropTroubled():
	case l.r.options.Method == RK4:
		err = l.runFixed(ctx)
	default:
		err = l.runAdaptive(ctx)
	}
	fill(l.Lanes(l.time), until)
	l.Memory.Run(l.finish)
	l.dropTroubled()
	return err
}

// warnsAtStart reports whether a Runner would warn of an event's condition before its first step.
func (l *Lanes) warnsAtStart(lane int) bool {
	r := l.r
	if len(r.events) == 0 {
		return false
	}
	for i := range r.Parameters {
		r.Parameters[i] = l.Parameter(i)[lane]
	}
	return r.reset(l.until) != nil || len(r.Warnings) > 0
}

// loadFrame gives the Runner's frame a lane's parameters and initial values.
func (l *Lanes) loadFrame(lane int) {
	frame, layout := l.r.frame, l.r.system.Layout
	for i := range frame.Parameters {
		frame.Parameters[i] = l.Parameter(i)[lane]
	}
	for i := range frame.Initial {
		frame.Initial[i] = l.Lanes(l.inputs[layout.InitialReg(i)])[lane]
	}
	frame.Refresh()
}

// dropTroubled drops the lanes that have met trouble, and reports whether any is left.
func (l *Lanes) dropTroubled() bool {
	for lane, trouble := range l.Lanes(l.trouble)[:l.Active] {
		l.dropped[lane] = l.dropped[lane] || trouble != 0
	}
	return slices.Contains(l.dropped[:l.Active], false)
}

// Summary fills in sum as [Runner.Summarize] does, or reports false if the lane has dropped out.
func (l *Lanes) Summary(lane int, sum Summary) bool {
	if l.dropped[lane] {
		return false
	}
	for _, y := range l.y0 {
		if !operator.Finite(l.Lanes(y)[lane]) {
			return false
		}
	}
	for i, r := range l.final {
		if sum.Final[i] = l.Lanes(r)[lane]; !operator.Finite(sum.Final[i]) {
			return false
		}
	}
	if len(sum.Peaks) > 0 {
		l.peaks.finder.conclude(sum, l.readSummits(lane), l.until)
	}
	if sum.Ending != nil {
		l.readEnding(lane, sum.Ending)
	}
	return true
}
