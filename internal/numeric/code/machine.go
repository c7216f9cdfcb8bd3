package code

import (
	"math"

	"epic/ast"
	"epic/internal/numeric/wide"
	"epic/internal/operator"
)

// A machine turns each instruction into a closure over the places of its operands, once, when it is bound. A run
// then only calls the closures in turn: it decodes nothing and looks nothing up.

// A Frame holds the inputs that several machines share. It belongs to one goroutine.
type Frame struct {
	Time       *float64
	State      []float64
	Parameters []float64 // call Refresh after changing these
	Initial    []float64 // or these

	// Past returns the value of a compartment at an earlier time. While it is
	// nil a delayed value is the present one, as it is at an equilibrium.
	Past func(compartment int, lag float64) float64
	// WidePast takes the place of Past while the frame is wide.
	WidePast func(compartment int, lag float64) wide.Number

	inputs   []float64
	machines []*Machine
	isWide   bool          // see [Frame.SetWide]
	unfit    []wide.Number // beside inputs
}

// NewFrame returns a frame of zeros.
func (l *Layout) NewFrame() *Frame {
	inputs := make([]float64, l.Inputs())
	return &Frame{
		inputs:     inputs,
		Time:       &inputs[TimeReg],
		State:      inputs[l.StateReg(0):l.ParameterReg(0):l.ParameterReg(0)],
		Parameters: inputs[l.ParameterReg(0):l.InitialReg(0):l.InitialReg(0)],
		Initial:    inputs[l.InitialReg(0):],
	}
}

// Set puts in a time and a state.
func (f *Frame) Set(t float64, state []float64) {
	*f.Time = t
	copy(f.State, state)
}

// Refresh reruns the prologue of every machine that is bound to f.
func (f *Frame) Refresh() {
	for _, m := range f.machines {
		run(m.prologue)
	}
}

// A Machine runs a program on a frame, without allocating.
type Machine struct {
	Out []float64 // the outputs of the last run; read-only

	program *Program
	frame   *Frame
	own     []float64     // the registers after the inputs
	unfit   []wide.Number // beside own, once the frame has been wide

	prologue, body []func()
	smooth         []func() // the body without its switches
	targets        []Reg    // the register that each closure of the body works towards
}

// Bind builds the closures of p, which must have f's layout, and runs its prologue.
func (f *Frame) Bind(p *Program) *Machine {
	m := &Machine{program: p, frame: f, own: make([]float64, p.Registers-len(f.inputs))}
	m.Out = m.own[:p.Outputs:p.Outputs]
	for _, n := range p.Numbers {
		*m.Reg(n.Reg) = n.Value
	}
	for i := range p.Prologue {
		m.prologue = m.appendSteps(m.prologue, &p.Prologue[i])
	}
	for i := range p.Body {
		in, first := &p.Body[i], len(m.body)
		m.body = m.appendSteps(m.body, in)
		for _, step := range m.body[first:] {
			m.targets = append(m.targets, in.Dst)
			if !in.Switch {
				m.smooth = append(m.smooth, step)
			}
		}
	}
	f.machines = append(f.machines, m)
	run(m.prologue)
	return m
}

// Reg returns the place of a register.
func (m *Machine) Reg(r Reg) *float64 {
	if int(r) < len(m.frame.inputs) {
		return &m.frame.inputs[r]
	}
	return &m.own[int(r)-len(m.frame.inputs)]
}

// Run computes the outputs from the frame.
func (m *Machine) Run() {
	if m.frame.isWide {
		m.runWide(false, nil)
		return
	}
	run(m.body)
}

// RunNarrow is Run for a frame that is known not to be wide. It spares the solver's inner loop a test.
func (m *Machine) RunNarrow() { run(m.body) }

// RunHeld is like Run, but leaves the switches as they are. That continues the
// present branch smoothly, even past its end.
func (m *Machine) RunHeld() {
	if m.frame.isWide {
		m.runWide(true, nil)
		return
	}
	run(m.smooth)
}

// RunPinned is like Run, but leaves the registers for which pinned is true as they are.
func (m *Machine) RunPinned(pinned []bool) {
	if m.frame.isWide {
		m.runWide(false, pinned)
		return
	}
	for i, step := range m.body {
		if !pinned[m.targets[i]] {
			step()
		}
	}
}

// Output returns the register of output i.
func (m *Machine) Output(i int) Reg { return m.program.FirstOutput + Reg(i) }

// Registers returns how many registers the machine's program has.
func (m *Machine) Registers() int { return m.program.Registers }

// delayed returns the compartment that an OpDelay reads.
func (m *Machine) delayed(in *Instr) int { return m.program.Layout.StateIndex(in.Args[0]) }

func run(steps []func()) {
	for _, step := range steps {
		step()
	}
}

func (m *Machine) appendSteps(steps []func(), in *Instr) []func() {
	if in.Op == ast.OpAdd {
		return m.appendSum(steps, m.Reg(in.Dst), in.Terms)
	}
	return append(steps, m.closure(in))
}

func (m *Machine) closure(in *Instr) func() {
	dst, a := m.Reg(in.Dst), m.Reg(in.Args[0])
	if len(in.Args) == 1 {
		f := operator.Unary(in.Op)
		return func() { *dst = f(*a) }
	}
	b := m.Reg(in.Args[1])
	switch in.Op {
	case ast.OpDiv: // it is common enough to be spared a second call
		return func() { *dst = *a / *b }
	case ast.OpIf:
		c := m.Reg(in.Args[2])
		return func() { *dst = choose(*a, *b, *c) }
	case ast.OpDelay:
		frame, compartment := m.frame, m.delayed(in)
		return func() {
			*dst = *a
			if frame.Past != nil && *b != 0 {
				*dst = frame.Past(compartment, *b)
			}
		}
	}
	f := operator.Binary(in.Op)
	return func() { *dst = f(*a, *b) }
}

// choose is "if". A condition that is NaN gives NaN.
func choose(condition, then, otherwise float64) float64 {
	switch condition {
	case 1:
		return then
	case 0:
		return otherwise
	}
	return math.NaN()
}
