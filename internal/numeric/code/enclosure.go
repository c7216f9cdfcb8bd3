package code

import (
	"math"

	"epic/ast"
	"epic/internal/operator"
)

// Interval arithmetic in floating point, with which an integrator shows that no switch flips in a span of time.
// It is quick, and not rigorous: for proofs see package interval.

// An Interval is the numbers from Lo to Hi. With a NaN at either end it says nothing.
type Interval struct{ Lo, Hi float64 }

// point returns the interval that holds only x.
func point(x float64) Interval { return Interval{x, x} }

func hull(a, b float64) Interval { return Interval{min(a, b), max(a, b)} }

func (x Interval) join(y Interval) Interval { return Interval{min(x.Lo, y.Lo), max(x.Hi, y.Hi)} }

func (x Interval) excludesZero() bool { return x.Lo > 0 || x.Hi < 0 }

// magnitude returns the range of |x|.
func (x Interval) magnitude() Interval {
	size := hull(math.Abs(x.Lo), math.Abs(x.Hi))
	if !x.excludesZero() {
		size.Lo = 0
	}
	return size
}

// holdsPhase reports whether x holds phase plus a whole multiple of period.
func (x Interval) holdsPhase(phase, period float64) bool {
	return math.Ceil((x.Lo-phase)/period) <= (x.Hi-phase)/period
}

func anything() Interval { return Interval{math.Inf(-1), math.Inf(1)} }

// An Enclosure bounds what a machine would compute anywhere in a box of times
// and states. It rounds as the machine does, not outwards: it bounds the
// floating-point results, not the exact ones.
type Enclosure struct {
	Time  *Interval
	State []Interval
	// Past bounds a delayed value. While it is nil the machine's last one is used.
	Past func(compartment int, lag float64) Interval

	machine *Machine
	regs    []Interval
	fixed   []Reg // what the body reads and does not compute
}

// Enclose returns an enclosure that takes its parameters from m.
func (m *Machine) Enclose() *Enclosure {
	l := m.program.Layout
	e := &Enclosure{machine: m, regs: make([]Interval, m.program.Registers)}
	e.Time, e.State = &e.regs[TimeReg], e.regs[l.StateReg(0):l.ParameterReg(0)]
	known := make([]bool, len(e.regs))
	for i := range m.program.Body {
		in := &m.program.Body[i]
		for _, r := range in.Operands() {
			if !known[r] && r >= l.ParameterReg(0) {
				known[r] = true
				e.fixed = append(e.fixed, r)
			}
		}
		known[in.Dst] = true
	}
	return e
}

// Reg returns the bounds that the last run found for a register of the body.
func (e *Enclosure) Reg(r Reg) Interval { return e.regs[r] }

// Run bounds every register of the body. A switch for which pinned is true keeps the machine's value.
func (e *Enclosure) Run(pinned []bool) {
	for _, r := range e.fixed {
		e.regs[r] = point(*e.machine.Reg(r))
	}
	body := e.machine.program.Body
	for i := range body {
		in := &body[i]
		isPinned := in.Switch && pinned[in.Dst]
		if isPinned || in.Op == ast.OpDelay && e.Past == nil {
			e.regs[in.Dst] = point(*e.machine.Reg(in.Dst))
		} else {
			e.regs[in.Dst] = e.bound(in)
		}
	}
}

func (e *Enclosure) bound(in *Instr) Interval {
	if in.Op == ast.OpAdd {
		return e.sum(in.Terms)
	}
	a := e.regs[in.Args[0]]
	if len(in.Args) == 1 {
		return boundUnary(in.Op, a)
	}
	b := e.regs[in.Args[1]]
	switch {
	case in.Op == ast.OpDelay:
		return e.Past(e.machine.delayed(in), b.Lo)
	case in.Op != ast.OpIf:
		return boundBinary(in.Op, a, b)
	case a == point(1):
		return b
	case a == point(0):
		return e.regs[in.Args[2]]
	}
	return b.join(e.regs[in.Args[2]])
}

func (e *Enclosure) sum(terms []Term) Interval {
	var sum Interval
	for _, term := range terms {
		p := e.regs[term.Factors[0]]
		for i, r := range term.Factors[1:] {
			x := e.regs[r]
			if i == 0 && r == term.Factors[0] { // a square is never negative, though its factors may differ in sign
				x = x.magnitude()
				p = Interval{x.Lo * x.Lo, x.Hi * x.Hi}
			} else {
				p = hull(p.Lo*x.Lo, p.Lo*x.Hi).join(hull(p.Hi*x.Lo, p.Hi*x.Hi))
			}
		}
		if term.Negative {
			p = Interval{-p.Hi, -p.Lo}
		}
		sum = Interval{sum.Lo + p.Lo, sum.Hi + p.Hi}
	}
	return sum
}

// boundUnary takes the values at the ends, and adds what the shape of the function puts between them.
func boundUnary(op ast.Op, x Interval) Interval {
	row := operator.Of(op)
	if row.Shape == operator.Even {
		x = x.magnitude()
	}
	if row.Pole == operator.ZeroCosine && x.holdsPhase(math.Pi/2, math.Pi) {
		return anything()
	}
	bounds := hull(row.Unary(x.Lo), row.Unary(x.Hi))
	if row.Shape == operator.Wave {
		if x.holdsPhase(row.Crest, row.Period) {
			bounds.Hi = 1
		}
		if x.holdsPhase(row.Crest+row.Period/2, row.Period) {
			bounds.Lo = -1
		}
	}
	return bounds
}

// boundBinary looks at the corners, once it knows the function to be monotonic in each operand.
func boundBinary(op ast.Op, a, b Interval) Interval {
	switch op {
	case ast.OpDiv:
		if !b.excludesZero() {
			return anything()
		}
	case ast.OpMod:
		if turns := boundBinary(ast.OpDiv, a, b); math.Floor(turns.Lo) != math.Floor(turns.Hi) { // it wraps round
			return b.join(point(0))
		}
	case ast.OpPow:
		if isEven := b.Lo == b.Hi && math.Mod(b.Lo, 2) == 0; isEven {
			a = a.magnitude()
		} else if b.Lo < 0 && !a.excludesZero() {
			return anything()
		}
	case ast.OpEq:
		overlap := a.Lo <= b.Hi && b.Lo <= a.Hi
		areOnePoint := a == b && a.Lo == a.Hi
		if overlap && !areOnePoint {
			return Interval{0, 1}
		}
	}
	f := operator.Binary(op)
	return hull(f(a.Lo, b.Lo), f(a.Lo, b.Hi)).join(hull(f(a.Hi, b.Lo), f(a.Hi, b.Hi)))
}
