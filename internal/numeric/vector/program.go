package vector

import (
	"math"
	"slices"

	"epic/ast"
	"epic/internal/numeric/code"
	"epic/internal/operator"
)

// A Binding gives the registers of a compiled program their vector registers, and records its instructions on a tape.
// The tape computes the same bits as a [code.Machine].
type Binding struct {
	// Regs has a register for each of the program's. Those of t, of the state and of
	// whatever the body computes may be changed from one recording to the next.
	Regs []Reg

	builder *Builder
	program *code.Program
	scratch Reg
	slopes  []Reg // by the program's registers, once Tangent has been called
}

// Bind places a program without delays, given the registers of its layout's inputs.
func (b *Builder) Bind(p *code.Program, inputs []Reg) *Binding {
	v := &Binding{Regs: make([]Reg, p.Registers), builder: b, program: p, scratch: b.Reg()}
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
	v.builder.Copy(out, v.Outputs())
}

// record appends the instructions to the tape.
func (v *Binding) record(instrs []code.Instr) {
	b := v.builder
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
		case in.Op == ast.OpIf: // subtracting 0 times the condition passes on its NaN
			b.Load(arg[0]).Select(arg[1], arg[2]).SubMul(arg[0], b.Number(0)).Store(dst)
		case in.Switch && in.Op == ast.OpLt:
			b.Load(arg[0]).Less(arg[1]).Store(dst)
		case in.Switch && in.Op == ast.OpLe: // not (b < a)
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
	const widest = 3 // the most factors that one operation adds to the accumulator
	b := v.builder
	for k, term := range terms {
		factors := v.regs(term.Factors)
		if k > 0 && len(factors) > widest { // the sum so far makes way for the product
			b.Store(dst)
			v.product(factors)
			b.Store(v.scratch).Load(dst)
			factors = []Reg{v.scratch}
		}
		switch {
		case k == 0:
			v.signedProduct(factors, term.Negative)
		case term.Negative:
			b.do([widest]opcode{opSub, opSubMul, opSubMul3}[len(factors)-1], factors...)
		default:
			b.do([widest]opcode{opAdd, opAddMul, opAddMul3}[len(factors)-1], factors...)
		}
	}
	b.Store(dst)
}

// product loads the product of the factors.
func (v *Binding) product(factors []Reg) {
	v.builder.Load(factors[0])
	for _, r := range factors[1:] {
		v.builder.Mul(r)
	}
}

func (v *Binding) signedProduct(factors []Reg, isNegative bool) {
	v.product(factors)
	if isNegative {
		v.builder.Scale(v.builder.Factor(-1))
	}
}

// Rational reports whether the instructions are only sums, products and quotients.
func Rational(instrs []code.Instr) bool {
	return !slices.ContainsFunc(instrs, func(in code.Instr) bool { return in.Op != ast.OpAdd && in.Op != ast.OpDiv })
}

// Tangent records the rates of change of the last Body's first outputs, as the
// state moves at a velocity. The body must be [Rational], and free of t.
func (v *Binding) Tangent(velocity, out []Reg) {
	b, p, zero := v.builder, v.program, v.builder.Number(0)
	if v.slopes == nil {
		v.slopes = slices.Repeat([]Reg{zero}, p.Registers)
		for _, in := range p.Body {
			v.slopes[in.Dst] = b.Reg()
		}
	}
	copy(v.slopes[p.Layout.StateReg(0):], velocity)
	for _, in := range p.Body {
		slope := v.slopes[in.Dst]
		if in.Op == ast.OpDiv { // (a/b)' = (a' - (a/b)*b')/b
			above, below := in.Args[0], in.Args[1]
			b.Load(v.slopes[above]).SubMul(v.Regs[in.Dst], v.slopes[below]).Div(v.Regs[below]).Store(slope)
		} else {
			v.slopeOfSum(in.Terms, slope)
		}
	}
	b.Copy(out, v.slopes[p.FirstOutput:])
}

// slopeOfSum records the product rule: each factor that moves is replaced in turn by its slope.
func (v *Binding) slopeOfSum(terms []code.Term, dst Reg) {
	b, isFirst := v.builder, true
	for _, term := range terms {
		for k, r := range term.Factors {
			if v.slopes[r] == b.Number(0) {
				continue
			}
			factors := v.regs(term.Factors)
			factors[k] = v.slopes[r]
			v.signedProduct(factors, term.Negative)
			if !isFirst {
				b.Add(dst)
			}
			b.Store(dst)
			isFirst = false
		}
	}
}
