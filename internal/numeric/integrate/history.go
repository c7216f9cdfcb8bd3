package integrate

import (
	"cmp"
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

const (
	// A jump comes back after each delay, one derivative smoother. No method notices it beyond this one.
	smoothEnough = 8
	// maxKinks bounds the echoes ahead. Past it only the roughest are kept, and error control sees to the rest.
	maxKinks = 500
)

// A kink is a time at which a derivative of the solution may jump.
type kink struct {
	t     float64
	order int
}

// A lag is a delay in one of the machines.
type lag struct {
	value   *float64
	source  *ast.Expr
	dynamic bool // the rates or conditions use it
}

// A trace is the dense output of one step, with the scales that it had.
type trace struct {
	ode.Trace
	scales []scale // of the kept compartments; empty if scaling was off
}

// A history is the dense output of the delayed compartments, as far back as the longest delay.
type history struct {
	r        *Runner
	lags     []lag
	kept     []int // the compartments
	position []int // of each compartment in kept
	keepAll  bool  // an event may lengthen a delay

	traces            []trace // from first on; those before it are spare
	first             int
	shortest, longest float64
	distinct          []float64 // the positive dynamic lags
	kinks             []kink    // ahead, in order
	showing           bool
}

func newHistory(r *Runner) *history {
	h := &history{r: r, position: make([]int, len(r.row))}
	h.add(r.system.Dynamics, r.dynamics)
	if r.show != nil {
		h.add(r.system.Show, r.show)
	}
	for i, c := range r.system.changes {
		h.add(c.program, r.events[i].values)
	}
	if h.lags == nil {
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

func (h *history) add(p *code.Program, m *code.Machine) {
	var regs []code.Reg
	for _, in := range p.Delays() {
		regs = append(regs, in.Args[1])
		h.lags = append(h.lags, lag{m.Reg(in.Args[1]), in.Source, m == h.r.dynamics})
		h.kept = append(h.kept, int(in.Args[0]-p.Layout.StateReg(0)))
	}
	if regs == nil {
		return
	}
	needs := p.Needs(regs)
	for _, c := range h.r.system.changes {
		h.keepAll = h.keepAll || slices.ContainsFunc(c.targets, func(r code.Reg) bool { return needs[r] })
	}
}

func (h *history) reset() *code.Fault {
	h.traces, h.first, h.kinks = h.traces[:0], 0, h.kinks[:0]
	fault := h.readLags()
	h.echo(kink{0, 1})
	return fault
}

func (h *history) readLags() *code.Fault {
	h.shortest, h.longest, h.distinct = math.Inf(1), 0, h.distinct[:0]
	for _, l := range h.lags {
		size, problem := *l.value, ""
		switch {
		case !(size >= 0) || !operator.Finite(size):
			problem = "must be a finite time in the past"
		case h.r.system.Layout.Model.Discrete && size != math.Floor(size):
			problem = "must be a whole number of steps"
		case l.dynamic && size > 0 && h.r.until/size > float64(h.r.options.MaxSteps):
			problem = fmt.Sprintf("steps as short as that would exceed the limit of %d", h.r.options.MaxSteps)
		case l.dynamic && size > 0:
			h.shortest, h.distinct = min(h.shortest, size), append(h.distinct, size)
		}
		if problem != "" {
			return &code.Fault{Pos: l.source.Pos(), Problem: fmt.Sprintf("the delay in %s is %g, but %s", code.Quote(l.source), size, problem)}
		}
		h.longest = max(h.longest, size)
	}
	slices.Sort(h.distinct)
	h.distinct = slices.Compact(h.distinct)
	return nil
}

// record keeps a finished step, and lets go of what no delay can reach.
func (h *history) record(s *Step) {
	if h.first > len(h.traces)/2 {
		for k := range len(h.traces) - h.first {
			h.traces[k], h.traces[h.first+k] = h.traces[h.first+k], h.traces[k]
		}
		h.traces, h.first = h.traces[:len(h.traces)-h.first], 0
	}
	s.Interpolate() // which reads the history
	h.traces = slices.Grow(h.traces, 1)[:len(h.traces)+1]
	newest := &h.traces[len(h.traces)-1]
	s.Keep(&newest.Trace, h.kept)
	newest.scales = newest.scales[:0]
	if h.r.scaling.on {
		for _, i := range h.kept {
			newest.scales = append(newest.scales, h.r.scaling.scales[i])
		}
	}
	for !h.keepAll && h.traces[h.first].T1 < s.T0-h.longest-8*instant(s.T0) {
		h.first++
	}
}

// past is a delayed value at the frame's time. Where the past has a jump, a
// step that starts at its echo sees the value after it, and one that ends there the value before.
func (h *history) past(i int, lag float64) float64 { return h.widePast(i, lag).Float() }

func (h *history) widePast(i int, lag float64) wide.Number {
	now := *h.r.frame.Time
	side := -2 * instant(now)
	if h.showing || now <= h.r.step.T0+instant(now) {
		side = -side
	}
	return h.value(i, now-lag, side)
}

func (h *history) value(i int, t, side float64) wide.Number {
	traces := h.traces[h.first:]
	if t+side < 0 || len(traces) == 0 {
		return wide.From(h.r.frame.Initial[i])
	}
	k := sort.Search(len(traces)-1, func(k int) bool { return traces[k].T1 > t+side })
	tr, place := &traces[k], h.position[i]
	value := wide.From(tr.Value(place, t))
	if len(tr.scales) == 0 {
		return value
	}
	return value.Mul(tr.scales[place].at(min(max(t, tr.T0), tr.T1)))
}

// bounds estimates the range of a compartment over a span of the past, from samples.
func (h *history) bounds(i int, a, b float64) code.Interval {
	const samples = 4
	last := h.value(i, a, 2*instant(a)).SignedFloat()
	lo, hi, rise, bend := last, last, 0.0, 0.0
	for k := 1; k <= samples; k++ {
		x := h.value(i, a+(b-a)*float64(k)/samples, -2*instant(b)).SignedFloat()
		if k > 1 {
			bend = max(bend, math.Abs(x-last-rise))
		}
		lo, hi, rise, last = min(lo, x), max(hi, x), x-last, x
	}
	return code.Interval{Lo: lo - bend, Hi: hi + bend}
}

func (h *history) nextKink() float64 {
	if len(h.kinks) == 0 {
		return math.Inf(1)
	}
	return h.kinks[0].t
}

// cross passes on the kinks that the run has reached, and any that an event or a switch has just made.
func (h *history) cross(fired, flipped bool) *code.Fault {
	now := kink{h.r.step.T0, smoothEnough}
	if flipped {
		now.order = 1
	}
	if fired {
		now.order = 0
		if fault := h.readLags(); fault != nil {
			return fault
		}
	}
	for len(h.kinks) > 0 && h.kinks[0].t <= now.t+instant(now.t) {
		now.order, h.kinks = min(now.order, h.kinks[0].order), slices.Delete(h.kinks, 0, 1)
	}
	h.echo(now)
	return nil
}

func (h *history) echo(k kink) {
	if k.order >= smoothEnough || k.order > 1 && len(h.kinks) > maxKinks {
		return
	}
	for _, size := range h.distinct {
		t := k.t + size
		at, _ := slices.BinarySearchFunc(h.kinks, t-instant(t), func(k kink, t float64) int { return cmp.Compare(k.t, t) })
		if at < len(h.kinks) && h.kinks[at].t <= t+instant(t) {
			h.kinks[at].order = min(h.kinks[at].order, k.order+1)
		} else if t <= h.r.until {
			h.kinks = slices.Insert(h.kinks, at, kink{t, k.order + 1})
		}
	}
}
