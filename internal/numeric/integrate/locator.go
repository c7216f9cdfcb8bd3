package integrate

import (
	"math"
	"slices"

	"epic/internal/numeric/code"
)

// Locating the first time at which a switch leaves the value that it is held at.
//
// Looking for a change of sign between samples would miss a short pulse such as 70 < t < 70.001. So the switches
// are evaluated in interval arithmetic over a whole span of time. If that shows them to be constant, the span is
// ruled out. Otherwise its halves are searched, the earlier one first.

const (
	// Intervals overestimate, so a state that runs close to a threshold could be halved without end.
	// maxFineHalvings bounds the halvings of one search that go below its coarsest pieces.
	maxFineHalvings = 300
	// A span is too short to hide a pulse once it is below this share of the time, or, near t = 0, below the
	// second share of the coarsest pieces. It is then left to plain bisection.
	shortShareOfTime, shortShareOfPiece = 1e-9, 1e-15
)

// A switchLocator finds when some of the switches flip. It computes them on a machine of its own, so the runner's
// machine keeps the values at which they are held.
type switchLocator struct {
	runner       *Runner
	regs         []code.Reg // the switches
	machine      *code.Machine
	enclosure    *code.Enclosure
	compartments []int // those that the switches read

	// These belong to the present search.
	halvingsLeft int
	piece        float64       // the width down to which it goes whatever the work
	span         code.Interval // the times that are being enclosed
}

func newSwitchLocator(r *Runner, regs []code.Reg) *switchLocator {
	l := &switchLocator{runner: r, regs: regs}
	if len(regs) == 0 {
		return l
	}
	p := r.system.Dynamics
	l.machine = r.frame.Bind(p.Only(regs))
	l.enclosure = l.machine.Enclose()
	l.enclosure.Past = func(i int, lag float64) code.Interval {
		return r.history.bounds(i, l.span.Lo-lag, l.span.Hi-lag)
	}
	needs := p.Needs(regs)
	for i := range r.size {
		if needs[p.Layout.StateReg(i)] {
			l.compartments = append(l.compartments, i)
		}
	}
	return l
}

// firstFlip returns the first time after a, and not after b, at which a switch has flipped, or else infinity.
// It divides the span into at least that many pieces, where it cannot rule them out together.
func (l *switchLocator) firstFlip(a, b, pieces float64) float64 {
	if len(l.compartments) > 0 {
		l.runner.step.Interpolate() // now, because building the dense output overwrites the frame
	}
	for _, reg := range l.regs {
		*l.machine.Reg(reg) = l.runner.value(reg)
	}
	// A switch such as t > 30 flips just after the stop at which it was last updated.
	justAfter := max(math.Nextafter(a, b), a+instant(0)/2)
	if justAfter <= b && l.hasFlipped(justAfter) {
		return justAfter
	}
	l.halvingsLeft, l.piece = maxFineHalvings, (b-a)/pieces
	return l.search(a, b)
}

func (l *switchLocator) search(a, b float64) float64 {
	if !l.mayFlip(a, b) {
		return math.Inf(1)
	}
	width := b - a
	isFine := width < l.piece
	if isFine {
		l.halvingsLeft--
	}
	isShort := width <= shortShareOfTime*b || width < shortShareOfPiece*l.piece
	if isShort || isFine && l.halvingsLeft < 0 {
		if l.hasFlipped(b) {
			return bisect(a, b, l.hasFlipped)
		}
		return math.Inf(1)
	}
	middle := a + width/2
	if t := l.search(a, middle); t <= middle {
		return t
	}
	if l.hasFlipped(middle) { // the enclosure can miss by a rounding error
		return bisect(a, middle, l.hasFlipped)
	}
	return l.search(middle, b)
}

// evaluateAt runs the locator's machine at time t, on the dense output of the runner's step.
func (l *switchLocator) evaluateAt(t float64) {
	r := l.runner
	*r.frame.Time = t
	for _, i := range l.compartments {
		r.loadOne(i, r.step.Value(i, t))
	}
	l.machine.RunPinned(r.switches.isPinned)
}

// differs reports whether the last evaluation gave a switch another value than the one at which it is held.
func (l *switchLocator) differs(reg code.Reg) bool {
	return !same(*l.machine.Reg(reg), l.runner.value(reg))
}

// hasFlipped reports whether any switch differs at time t.
func (l *switchLocator) hasFlipped(t float64) bool {
	l.evaluateAt(t)
	for _, reg := range l.regs {
		if l.differs(reg) {
			return true
		}
	}
	return false
}

// mayFlip reports false only if every switch keeps its value from time a to time b.
func (l *switchLocator) mayFlip(a, b float64) bool {
	r, e := l.runner, l.enclosure
	l.span = code.Interval{Lo: a, Hi: b}
	*e.Time = l.span
	for _, i := range l.compartments {
		e.State[i].Lo, e.State[i].Hi = r.step.Bounds(i, a, b)
		if r.scaling.isScaled(i) {
			e.State[i] = r.scaling.bounds(i, a, b, e.State[i])
		}
	}
	e.Run(r.switches.isPinned)
	for _, reg := range l.regs {
		held, bounds := r.value(reg), e.Reg(reg)
		if !same(bounds.Lo, held) || !same(bounds.Hi, held) {
			return true
		}
	}
	// The enclosure cannot see a threshold below 1e-308, as in ln(I) < -900.
	return r.scaling.on && slices.ContainsFunc(l.compartments, r.scaling.isScaled) && l.hasFlipped(b)
}

// bisect returns the first time after a at which holds is true, given that it is true at b.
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
