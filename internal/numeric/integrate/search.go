package integrate

import (
	"math"
	"slices"

	"epic/internal/numeric/code"
)

// bisect returns the first time after a at which holds is true, given that it is at b.
func bisect(a, b float64, holds func(float64) bool) float64 {
	for {
		middle := a + (b-a)/2
		if middle <= a || middle >= b || b-a < instant(0) {
			return b
		}
		if holds(middle) {
			b = middle
		} else {
			a = middle
		}
	}
}

func same(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }

// searchBudget bounds the halvings of one search that go below its coarsest scale.
const searchBudget = 300

// A lookout finds the first time at which a switch leaves the value that it is
// held at. Interval arithmetic rules out whole spans, so a pulse cannot hide between two samples.
type lookout struct {
	r         *Runner
	regs      []code.Reg
	machine   *code.Machine
	enclosure *code.Enclosure
	states    []int // the compartments that the switches read

	budget int
	coarse float64 // a span that is searched whatever the budget
	a, b   float64 // the span that is being enclosed
}

func newLookout(r *Runner, regs []code.Reg) *lookout {
	l := &lookout{r: r, regs: regs}
	if len(regs) == 0 {
		return l
	}
	p := r.system.Dynamics
	l.machine = r.frame.Bind(p.Only(regs))
	l.enclosure = l.machine.Enclose()
	l.enclosure.Past = func(i int, lag float64) code.Interval { return r.history.bounds(i, l.a-lag, l.b-lag) }
	needs := p.Needs(regs)
	for i := range r.row {
		if needs[p.Layout.StateReg(i)] {
			l.states = append(l.states, i)
		}
	}
	return l
}

// first returns the first time after a, and not after b, at which a switch differs; or else infinity.
func (l *lookout) first(a, b, pieces float64) float64 {
	if len(l.states) > 0 {
		l.r.step.Interpolate()
	}
	for _, reg := range l.regs {
		*l.machine.Reg(reg) = *l.r.dynamics.Reg(reg)
	}
	if soon := max(math.Nextafter(a, b), a+instant(0)/2); soon <= b && l.differs(soon) {
		return soon
	}
	l.budget, l.coarse = searchBudget, (b-a)/pieces
	return l.search(a, b)
}

func (l *lookout) search(a, b float64) float64 {
	if !l.mayDiffer(a, b) {
		return math.Inf(1)
	}
	if b-a < l.coarse {
		l.budget--
	}
	if b-a < l.coarse && l.budget < 0 || b-a <= 1e-9*b || b-a < 1e-15*l.coarse {
		if l.differs(b) {
			return bisect(a, b, l.differs)
		}
		return math.Inf(1)
	}
	middle := a + (b-a)/2
	if t := l.search(a, middle); t <= middle {
		return t
	}
	if l.differs(middle) { // the enclosure can miss by a rounding error
		return bisect(a, middle, l.differs)
	}
	return l.search(middle, b)
}

func (l *lookout) differs(t float64) bool {
	r := l.r
	*r.frame.Time = t
	for _, i := range l.states {
		r.loadOne(i, r.step.Value(i, t))
	}
	l.machine.RunPinned(r.switches.pinned)
	for _, reg := range l.regs {
		if !same(*l.machine.Reg(reg), *r.dynamics.Reg(reg)) {
			return true
		}
	}
	return false
}

func (l *lookout) mayDiffer(a, b float64) bool {
	e := l.enclosure
	l.a, l.b, *e.Time = a, b, code.Interval{Lo: a, Hi: b}
	for _, i := range l.states {
		e.State[i].Lo, e.State[i].Hi = l.r.step.Bounds(i, a, b)
		if l.r.scaling.holds(i) {
			e.State[i] = l.r.scaling.bounds(i, a, b, e.State[i])
		}
	}
	e.Run(l.r.switches.pinned)
	for _, reg := range l.regs {
		held, bounds := *l.r.dynamics.Reg(reg), e.Reg(reg)
		if !same(bounds.Lo, held) || !same(bounds.Hi, held) {
			return true
		}
	}
	// The enclosure cannot see a threshold below 1e-308, as in ln(I) < -900.
	return l.r.scaling.on && slices.ContainsFunc(l.states, l.r.scaling.holds) && l.differs(b)
}
