package integrate

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"epic/ast"
	"epic/internal/numeric/code"
	"epic/internal/numeric/ode"
	"epic/internal/numeric/wide"
	"epic/internal/operator"
)

// Delay equations are solved by the method of steps. No step is longer than the shortest delay, so a delayed value
// such as I(t - tau) always lies in a finished step, and is read from its dense output. Before t = 0 each
// compartment has its initial value.

// A history is the dense output of the delayed compartments, as far back as the longest delay.
type history struct {
	runner   *Runner
	delays   []delay
	kept     []int // the compartments that are delayed
	position []int // of each compartment in kept
	keepsAll bool  // an event may lengthen a delay, so no step can be let go

	// The steps in reach are traces[first:]. Those before them are kept for their memory.
	traces []trace
	first  int

	lags        []float64 // the distinct positive lags in the dynamics
	shortestLag float64   // of those
	longestLag  float64   // of all, also those that are only shown
	breakpoints []breakpoint
	isShowing   bool // a row is being computed, and not a stage of a step
}

// A delay is a delayed value in one of the machines.
type delay struct {
	lag        *float64
	source     *ast.Expr
	inDynamics bool // the rates or conditions use it
}

// A trace is the dense output of one step, with the scales that it had.
type trace struct {
	curves ode.Trace
	scales []scale // of the kept compartments; empty if scaling was off
}

// newHistory returns nil if the system has no delays.
func newHistory(r *Runner) *history {
	h := &history{runner: r, position: make([]int, r.size)}
	h.addDelays(r.system.Dynamics, r.dynamics)
	if r.show != nil {
		h.addDelays(r.system.Show, r.show)
	}
	for i, changes := range r.system.changes {
		h.addDelays(changes.program, r.events[i].values)
	}
	if h.delays == nil {
		return nil
	}
	slices.Sort(h.kept)
	h.kept = slices.Compact(h.kept)
	for k, i := range h.kept {
		h.position[i] = k
	}
	r.frame.Past, r.frame.WidePast = h.past, h.widePast
	return h
}

func (h *history) addDelays(p *code.Program, m *code.Machine) {
	var lagRegs []code.Reg
	for _, in := range p.Delays() {
		compartment, lag := in.Args[0], in.Args[1]
		lagRegs = append(lagRegs, lag)
		h.delays = append(h.delays, delay{lag: m.Reg(lag), source: in.Source, inDynamics: m == h.runner.dynamics})
		h.kept = append(h.kept, p.Layout.StateIndex(compartment))
	}
	if lagRegs == nil {
		return
	}
	needs := p.Needs(lagRegs)
	for _, changes := range h.runner.system.changes {
		h.keepsAll = h.keepsAll || slices.ContainsFunc(changes.targets, func(r code.Reg) bool { return needs[r] })
	}
}

func (h *history) reset() *code.Fault {
	h.traces, h.first, h.breakpoints = h.traces[:0], 0, h.breakpoints[:0]
	fault := h.readLags()
	h.propagate(breakpoint{t: 0, order: 1}) // the constant past meets the solution with a kink
	return fault
}

// readLags checks the present values of the lags, and takes note of them.
func (h *history) readLags() *code.Fault {
	r := h.runner
	h.shortestLag, h.longestLag, h.lags = math.Inf(1), 0, h.lags[:0]
	for _, d := range h.delays {
		lag, problem := *d.lag, ""
		limitsSteps := d.inDynamics && lag > 0
		switch {
		case !(lag >= 0) || !operator.Finite(lag):
			problem = "must be a finite time in the past"
		case r.system.isDiscrete() && lag != math.Floor(lag):
			problem = "must be a whole number of steps"
		case limitsSteps && r.until/lag > float64(r.options.MaxSteps):
			problem = fmt.Sprintf("steps as short as that would exceed the limit of %d", r.options.MaxSteps)
		}
		if problem != "" {
			problem = fmt.Sprintf("the delay in %s is %g, but %s", code.Quote(d.source), lag, problem)
			return &code.Fault{Pos: d.source.Pos(), Problem: problem}
		}
		if limitsSteps {
			h.shortestLag = min(h.shortestLag, lag)
			h.lags = append(h.lags, lag)
		}
		h.longestLag = max(h.longestLag, lag)
	}
	slices.Sort(h.lags)
	h.lags = slices.Compact(h.lags)
	return nil
}

// record keeps a finished step, and lets go of what no delay can reach.
func (h *history) record(s *Step) {
	const spareInstants = 8 // more than the distance by which widePast looks to one side
	if h.first > len(h.traces)/2 {
		h.compact()
	}
	s.Interpolate() // before the traces grow, because it evaluates the field and so reads them
	h.traces = slices.Grow(h.traces, 1)[:len(h.traces)+1]
	newest := &h.traces[len(h.traces)-1]
	s.Keep(&newest.curves, h.kept)
	newest.scales = newest.scales[:0]
	if scaling := &h.runner.scaling; scaling.on {
		for _, i := range h.kept {
			newest.scales = append(newest.scales, scaling.scales[i])
		}
	}
	oldestInReach := s.T0 - h.longestLag - spareInstants*instant(s.T0)
	for !h.keepsAll && h.traces[h.first].curves.T1 < oldestInReach {
		h.first++
	}
}

// compact moves the traces in reach to the front. It swaps them with the old ones, whose memory record reuses.
func (h *history) compact() {
	inReach := len(h.traces) - h.first
	for k := range inReach {
		h.traces[k], h.traces[h.first+k] = h.traces[h.first+k], h.traces[k]
	}
	h.traces, h.first = h.traces[:inReach], 0
}

// setShowing says whether delayed values are wanted for a row. The history may be nil.
func (h *history) setShowing(isShowing bool) {
	if h != nil {
		h.isShowing = isShowing
	}
}

func (h *history) past(i int, lag float64) float64 { return h.widePast(i, lag).Float() }

// widePast returns compartment i at a lag before the frame's time. Where the past has a jump, a step that ends one
// lag later sees the value before it. A step that starts there, or a row, sees the value after it.
func (h *history) widePast(i int, lag float64) wide.Number {
	now := *h.runner.frame.Time
	side := -2 * instant(now)
	if h.isShowing || now <= h.runner.step.T0+instant(now) {
		side = -side
	}
	return h.value(i, now-lag, side)
}

// value returns compartment i at time t, from the step that holds the time t + side.
func (h *history) value(i int, t, side float64) wide.Number {
	traces := h.traces[h.first:]
	if t+side < 0 || len(traces) == 0 {
		return wide.From(h.runner.frame.Initial[i])
	}
	k := sort.Search(len(traces)-1, func(k int) bool { return traces[k].curves.T1 > t+side })
	curves, scales := &traces[k].curves, traces[k].scales
	value := wide.From(curves.Value(h.position[i], t))
	if len(scales) == 0 {
		return value
	}
	return value.Mul(scales[h.position[i]].at(min(max(t, curves.T0), curves.T1)))
}

// bounds estimates the range of compartment i from time a to time b in the past. It takes the range of a few
// samples, and widens it by their largest second difference, which covers what the curve does between them.
func (h *history) bounds(i int, a, b float64) code.Interval {
	const samples = 4
	last := h.value(i, a, 2*instant(a)).SignedFloat()
	lo, hi := last, last
	var lastRise, bend float64
	for k := 1; k <= samples; k++ {
		x := h.value(i, a+(b-a)*float64(k)/samples, -2*instant(b)).SignedFloat()
		rise := x - last
		if k > 1 {
			bend = max(bend, math.Abs(rise-lastRise))
		}
		lo, hi = min(lo, x), max(hi, x)
		last, lastRise = x, rise
	}
	return code.Interval{Lo: lo - bend, Hi: hi + bend}
}
