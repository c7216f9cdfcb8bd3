package vector

import (
	"math"
	"slices"

	"epic/ast"
	"epic/internal/numeric/code"
	"epic/internal/operator"
)

// A Binding places the registers of a program. It computes the same bits as a [code.Machine].
type Binding struct {
	// Regs has a register for each of the program's. Those of t, of the state and of
	// whatever the body computes may be changed from one recording to the next.
	Regs []Reg

	b       *Builder
	program *code.Program
	scratch Reg
	slopes  []Reg // by the program's registers, once Tangent has been called
}

// Bind places a program without delays, given the registers of its layout's inputs.
func (b *Builder) Bind(p *code.Program, inputs []Reg) *Binding {
	v := &Binding{Regs: make([]Reg, p.Registers), b: b, program: p, scratch: b.Reg()}
	copy(v.Regs, inputs)
	for _, n := range p.Numbers {
		v.Regs[n.Reg] = b.Number(n.Value)
	}
	for _, in := range slices.Concat(p.Prologue, p.Body) {
		v.Regs[in.Dst] = b.Reg()
	}
	return v
}

// Outputs returns the registers of the outputs.
func (v *Binding) Outputs() []Reg { return v.Regs[v.program.FirstOutput:][:v.program.Outputs] }

// Prologue records what depends only on parameters and initial values.
func (v *Binding) Prologue() { v.record(v.program.Prologue) }

// Body records the rest, at a time and a state. The first outputs go to the registers in out.
//
// A switch does not pass on a NaN in its operands, so the caller must watch those.
func (v *Binding) Body(time Reg, state, out []Reg) {
	p := v.program
	v.Regs[code.TimeReg] = time
	copy(v.Regs[p.Layout.StateReg(0):], state)
	for _, in := range p.Body {
		if i := int(in.Dst - p.FirstOutput); 0 <= i && i < len(out) {
			v.Regs[in.Dst] = out[i]
		}
	}
	v.record(p.Body)
	v.b.Copy(out, v.Outputs())
}

func (v *Binding) record(instrs []code.Instr) {
	b := v.b
	for _, in := range instrs {
		dst, arg := v.Regs[in.Dst], v.regs(in.Args)
		switch {
		case in.Op == ast.OpAdd:
			v.sum(in.Terms, dst)
		case in.Op == ast.OpDiv:
			b.Load(arg[0]).Div(arg[1]).Store(dst)
		case in.Op == ast.OpSqrt:
			b.Load(arg[0]).Sqrt().Store(dst)
		case in.Op == ast.OpAbs:
			b.Load(arg[0]).Abs().Store(dst)
		case in.Op == ast.OpNot:
			b.Load(b.Number(1)).Sub(arg[0]).Store(dst)
		case in.Op == ast.OpIf: // with a NaN for a condition that is NaN
			b.Load(arg[0]).Select(arg[1], arg[2]).SubMul(arg[0], b.Number(0)).Store(dst)
		case in.Switch && in.Op == ast.OpLt:
			b.Load(arg[0]).Less(arg[1]).Store(dst)
		case in.Switch && in.Op == ast.OpLe:
			b.Load(arg[1]).Less(arg[0]).Select(b.Number(0), b.Number(1)).Store(dst)
		case len(arg) == 1:
			f := operator.Unary(in.Op)
			b.call(eachLane(dst, arg[0], arg[0], func(x, _ float64) float64 { return f(x) }))
		default:
			b.call(eachLane(dst, arg[0], arg[1], operator.Binary(in.Op)))
		}
	}
}

func (v *Binding) regs(of []code.Reg) []Reg {
	regs := make([]Reg, len(of))
	for i, r := range of {
		regs[i] = v.Regs[r]
	}
	return regs
}

// eachLane applies f lane by lane. Neighbours often have the same operands, such as one time, and then share a call.
func eachLane(dst, a, b Reg, f func(x, y float64) float64) func(*Memory) {
	same := func(x, y float64) bool { return math.Float64bits(x) == math.Float64bits(y) }
	return func(m *Memory) {
		out, x, y := m.Lanes(dst), m.Lanes(a), m.Lanes(b)
		for i := range out[:m.Active] {
			if i > 0 && same(x[i], x[i-1]) && same(y[i], y[i-1]) {
				out[i] = out[i-1]
			} else {
				out[i] = f(x[i], y[i])
			}
		}
	}
}

func (v *Binding) sum(terms []code.Term, dst Reg) {
	const widest = 3
	b := v.b
	for k, term := range terms {
		factors := v.regs(term.Factors)
		if k > 0 && len(factors) > widest {
			b.Store(dst)
			v.product(factors)
			b.Store(v.scratch).Load(dst)
			factors = []Reg{v.scratch}
		}
		switch {
		case k == 0:
			if v.product(factors); term.Negative {
				b.Scale(b.Factor(-1))
			}
		case term.Negative:
			b.do([widest]opcode{opSub, opSubMul, opSubMul3}[len(factors)-1], factors...)
		default:
			b.do([widest]opcode{opAdd, opAddMul, opAddMul3}[len(factors)-1], factors...)
		}
	}
	b.Store(dst)
}

func (v *Binding) product(factors []Reg) {
	v.b.Load(factors[0])
	for _, r := range factors[1:] {
		v.b.Mul(r)
	}
}

// Rational reports whether the instructions are only sums, products and quotients.
func Rational(instrs []code.Instr) bool {
	return !slices.ContainsFunc(instrs, func(in code.Instr) bool { return in.Op != ast.OpAdd && in.Op != ast.OpDiv })
}

// Tangent records the rates of change of the last Body's first outputs, as the
// state moves at a velocity. The body must be [Rational], and free of t.
func (v *Binding) Tangent(velocity, out []Reg) {
	b, p, zero := v.b, v.program, v.b.Number(0)
	if v.slopes == nil {
		v.slopes = slices.Repeat([]Reg{zero}, p.Registers)
		for _, in := range p.Body {
			v.slopes[in.Dst] = b.Reg()
		}
	}
	copy(v.slopes[p.Layout.StateReg(0):], velocity)
	for _, in := range p.Body {
		slope := v.slopes[in.Dst]
		if in.Op == ast.OpDiv {
			b.Load(v.slopes[in.Args[0]]).SubMul(v.Regs[in.Dst], v.slopes[in.Args[1]]).Div(v.Regs[in.Args[1]]).Store(slope)
			continue
		}
		sum := zero
		for _, term := range in.Terms {
			for k, r := range term.Factors {
				if v.slopes[r] == zero {
					continue
				}
				factors := v.regs(term.Factors)
				factors[k] = v.slopes[r]
				if v.product(factors); term.Negative {
					b.Scale(b.Factor(-1))
				}
				if sum != zero {
					b.Add(sum)
				}
				b.Store(slope)
				sum = slope
			}
		}
	}
	b.Copy(out, v.slopes[p.FirstOutput:])
}
