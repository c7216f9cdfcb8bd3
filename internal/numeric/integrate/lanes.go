package integrate

import (
	"context"
	"slices"

	"epic/ast"
	"epic/internal/numeric/code"
	"epic/internal/numeric/vector"
	"epic/internal/operator"
)

// A sweep makes thousands of runs that differ only in their parameters. Lanes make them side by side, one in each
// lane of the vector registers. The arithmetic of a step is recorded once as tapes (lanes_record.go), in the order
// of operations that a Runner follows, and the tapes are then played for every step.
//
// Only the plain case is recorded. For all else the tapes raise a flag, and that lane drops out.

const (
	// maxLaneRegisters bounds the vector registers of a model that is run in lanes. More outgrow the caches, at
	// half a kilobyte each.
	maxLaneRegisters = 20_000
	// registersPerCompartment is about what the stages of a step and the error control take.
	registersPerCompartment = 20
)

// Lanes make up to [vector.Width] runs at once, by the steps that a [Runner] takes for each. They follow only plain
// runs: a lane drops out when it nears a switch or an event, proves stiff, turns negative, needs scaling or meets a
// NaN, and the caller then makes that run with a Runner. No lane has a say in another.
type Lanes struct {
	runner  *Runner // takes again the steps that hold a peak
	memory  *vector.Memory
	until   float64
	dropped [vector.Width]bool

	inputs        []vector.Reg // as in the system's layout
	time          vector.Reg   // of the last evaluation, and so the end of a step once it has been attempted
	y0, y1        []vector.Reg // the states at the ends of a step
	f0, f1        []vector.Reg // the rates there
	h             vector.Reg   // the size of the step
	accepted      vector.Reg   // 1 in the lanes whose step is accepted, and otherwise 0
	flag          vector.Reg   // not 0 in the lanes that must drop out
	negativeBelow vector.Reg   // the value below which a compartment counts as negative
	final         []vector.Reg // the shown expressions at the end

	start   vector.Tape // sets y0 and f0
	attempt vector.Tape // sets y1 and f1
	commit  vector.Tape // moves on to the end of the step
	finish  vector.Tape // sets final

	fixed    fixedLanes    // for RK4
	adaptive adaptiveLanes // for the other methods
	peaks    lanePeaks
	ranges   laneRanges
}

// SuitsLanes reports whether runs with these options can be made in lanes, with peaks of that many of the first
// shown expressions.
func (s *System) SuitsLanes(options Options, peaks int) bool {
	m, p := s.Layout.Model, s.Dynamics
	if m.Discrete || s.Show == nil {
		return false
	}
	suitsOptions := options.Method != Implicit && options.Passengers <= 0
	hasStops := len(p.Pulses) > 0 || slices.ContainsFunc(m.Events, isPeriodic)
	hasDelays := len(p.Delays())+len(s.Show.Delays()) > 0
	registers := registersPerCompartment*len(m.Compartments) + p.Registers + s.Show.Registers
	isPlain := suitsOptions && !hasStops && !hasDelays
	if !isPlain || registers > maxLaneRegisters {
		return false
	}

	// Lanes see a switch or a peak only at the stages of a step. That is enough for a rational function of the
	// state, which changes about as gently as the state does.
	var switches []code.Reg
	for _, in := range p.Switches() {
		switches = append(switches, in.Dst)
	}
	isLogic := func(in code.Instr) bool { return in.Op.IsCondition() || in.Op == ast.OpIf }
	sidesOfSwitches := slices.DeleteFunc(p.Only(switches).Body, isLogic)
	peaked := s.Show.OutputRegs(0, peaks)
	arePeaksGentle := vector.Rational(s.Show.Only(peaked).Body) && !s.Show.Needs(peaked)[code.TimeReg]
	return vector.Rational(sidesOfSwitches) && arePeaksGentle
}

// NewLanes returns lanes with r's options and present parameters, for a system that [System.SuitsLanes].
// They fill in summaries of the same shape as sum, with an ending only if the system is not [System.IsForced].
// They use r while they run, and change its parameters.
func (r *Runner) NewLanes(sum Summary) *Lanes {
	l := recordLanes(r, len(sum.Peaks), sum.Ending != nil)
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

// UseKernel replaces the fastest kernel by another, which gives the same bits.
func (l *Lanes) UseKernel(kernel vector.Kernel) { l.memory.Kernel = kernel }

// Parameter returns the values, one for each lane, of one of Layout.Parameters.
func (l *Lanes) Parameter(i int) *vector.Lanes {
	return l.values(l.inputs[l.runner.system.Layout.ParameterReg(i)])
}

// values returns the lanes of a register.
func (l *Lanes) values(r vector.Reg) *vector.Lanes { return l.memory.Lanes(r) }

// Run runs the first count lanes to until. It fails only if ctx ends.
func (l *Lanes) Run(ctx context.Context, count int, until float64) (err error) {
	l.memory.Active, l.until = count, until
	for lane := range l.dropped {
		l.dropped[lane] = until < ShortestSpan || lane < count && l.warnsAtStart(lane)
		for i := range l.peaks.maxima[lane] {
			l.peaks.maxima[lane][i].reset()
		}
	}
	l.memory.Run(l.start)
	if l.dropFlagged() {
		if l.runner.options.Method == RK4 {
			err = l.runFixed(ctx)
		} else {
			err = l.runAdaptive(ctx)
		}
	}
	fill(l.values(l.time), until)
	l.memory.Run(l.finish)
	l.dropFlagged()
	return err
}

// warnsAtStart reports whether a Runner would warn of an event's condition before its first step.
func (l *Lanes) warnsAtStart(lane int) bool {
	r := l.runner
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
	frame, layout := l.runner.frame, l.runner.system.Layout
	for i := range frame.Parameters {
		frame.Parameters[i] = l.Parameter(i)[lane]
	}
	for i := range frame.Initial {
		frame.Initial[i] = l.values(l.inputs[layout.InitialReg(i)])[lane]
	}
	frame.Refresh()
}

// dropFlagged drops the lanes whose flag is raised, and reports whether any lane is left.
func (l *Lanes) dropFlagged() (anyLeft bool) {
	active := l.memory.Active
	for lane, flag := range l.values(l.flag)[:active] {
		l.dropped[lane] = l.dropped[lane] || flag != 0
	}
	return slices.Contains(l.dropped[:active], false)
}

// Summary fills in sum as [Runner.Summarize] does, or reports false if the lane has dropped out.
func (l *Lanes) Summary(lane int, sum Summary) bool {
	if l.dropped[lane] {
		return false
	}
	for _, y := range l.y0 {
		if !operator.Finite(l.values(y)[lane]) {
			return false
		}
	}
	for i, r := range l.final {
		sum.Final[i] = l.values(r)[lane]
		if !operator.Finite(sum.Final[i]) {
			return false
		}
	}
	if len(sum.Peaks) > 0 {
		l.peaks.finder.fillPeaks(sum, l.readMaxima(lane), l.until)
	}
	if sum.Ending != nil {
		l.readEnding(lane, sum.Ending)
	}
	return true
}
