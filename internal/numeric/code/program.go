package code

import (
	"slices"

	"epic/ast"
	"epic/internal/operator"
)

// A Reg is a register. The inputs come first, in the order of [Layout]. Every
// other register is a number or is written by exactly one instruction.
type Reg int32

// An Instr computes Dst. Op means what it means in an expression, except that:
//
//   - OpAdd is the sum of Terms, and stands for OpNeg, OpSub and OpMul too;
//   - OpMin and OpMax have two operands;
//   - of the comparisons only OpLt, OpLe and OpEq occur;
//   - a condition is 1 or 0, or NaN if it compares a NaN;
//   - OpIf picks one of two values that have both been computed;
//   - OpDelay has the operands: a compartment's register, and the lag.
type Instr struct {
	Op     ast.Op
	Dst    Reg
	Args   []Reg
	Terms  []Term
	Switch bool      // Dst is piecewise constant, and [Machine.RunHeld] keeps it
	Source *ast.Expr // what to blame if Dst is not a number
}

// A Term is a product with a sign. Terms and factors are taken from left to right.
type Term struct {
	Negative bool
	Factors  []Reg
}

// Operands returns every register that the instruction reads.
func (in *Instr) Operands() []Reg {
	operands := slices.Clone(in.Args)
	for _, term := range in.Terms {
		operands = append(operands, term.Factors...)
	}
	return operands
}

// A Number is a register that never changes.
type Number struct {
	Reg    Reg
	Value  float64
	Source *ast.Expr
}

// An Equality is a comparison Left = Right in a program with switches. It is
// computed from two of them, so that passing through equality can be seen.
type Equality struct {
	Left, Right  Reg
	Below, Above Reg  // the switches Left < Right and Right < Left
	Jumps        bool // the sides themselves depend on switches
}

// A Program computes a list of expressions. It is safe for concurrent use.
type Program struct {
	Layout    *Layout
	Registers int // how many there are, the inputs included
	Numbers   []Number
	Prologue  []Instr // to be run whenever a parameter or an initial value has changed
	Body      []Instr // to be run for each time and state
	// The i-th of the Outputs expressions is left in register FirstOutput + i.
	FirstOutput Reg
	Outputs     int

	Equalities []Equality
	// Pulses are switches that depend on time alone, and flip in the middle of each smooth pulse or ramp, such as
	// exp(-(t - 50)^2).
	Pulses []Reg
}

// OutputRegs returns the registers of the outputs from, ..., to-1.
func (p *Program) OutputRegs(from, to int) []Reg {
	regs := make([]Reg, to-from)
	for i := range regs {
		regs[i] = p.FirstOutput + Reg(from+i)
	}
	return regs
}

// Switches returns the instructions whose values jump.
func (p *Program) Switches() []Instr {
	return p.filter(func(in *Instr) bool { return in.Switch })
}

// Delays returns the instructions that look into the past.
func (p *Program) Delays() []Instr {
	return p.filter(func(in *Instr) bool { return in.Op == ast.OpDelay })
}

func (p *Program) filter(keep func(*Instr) bool) []Instr {
	var kept []Instr
	for i := range p.Body {
		if keep(&p.Body[i]) {
			kept = append(kept, p.Body[i])
		}
	}
	return kept
}

// Needs reports, for each register, whether the wanted ones depend on it.
func (p *Program) Needs(wanted []Reg) []bool {
	needed := make([]bool, p.Registers)
	for _, r := range wanted {
		needed[r] = true
	}
	for _, part := range [][]Instr{p.Body, p.Prologue} {
		for _, in := range slices.Backward(part) {
			if needed[in.Dst] {
				for _, r := range in.Operands() {
					needed[r] = true
				}
			}
		}
	}
	return needed
}

// Moving reports, for each register, whether it depends on the state, present or past.
func (p *Program) Moving() []bool {
	moving := make([]bool, p.Registers)
	for r := p.Layout.StateReg(0); r < p.Layout.ParameterReg(0); r++ {
		moving[r] = true
	}
	for _, in := range p.Body {
		moving[in.Dst] = slices.ContainsFunc(in.Operands(), func(r Reg) bool { return moving[r] })
	}
	return moving
}

// SwitchTimes returns the constant registers with which p compares the time, as in t > 30.
// It reports false if p uses the time in any other way.
func (p *Program) SwitchTimes() (times []Reg, ok bool) {
	varies := p.Moving()
	for _, in := range p.Body {
		varies[in.Dst] = true
	}
	for _, in := range p.Body {
		operands := in.Operands()
		if !slices.Contains(operands, TimeReg) {
			continue
		}
		others := slices.DeleteFunc(operands, func(r Reg) bool { return r == TimeReg })
		if !in.Op.IsComparison() || slices.ContainsFunc(others, func(r Reg) bool { return varies[r] }) {
			return nil, false
		}
		times = append(times, others...)
	}
	return times, true
}

// Only returns the part of p that computes the wanted registers, which keep their numbers.
func (p *Program) Only(wanted []Reg) *Program {
	needed := p.Needs(wanted)
	unneeded := func(in Instr) bool { return !needed[in.Dst] }
	part := *p
	part.Prologue = slices.DeleteFunc(slices.Clone(p.Prologue), unneeded)
	part.Body = slices.DeleteFunc(slices.Clone(p.Body), unneeded)
	return &part
}

// Magnified returns the registers through which a term that has underflowed could come to matter. They are the
// divisors that depend on the state, as N in S*I/N, and what is computed from the state under a root, a power or a
// logarithm.
func (p *Program) Magnified() []Reg {
	var regs []Reg
	for _, in := range p.Body {
		domain := operator.Of(in.Op).Domain
		isSteepAtZero := domain == operator.NonNegative || domain == operator.PowerBase
		switch {
		case in.Op == ast.OpDiv:
			regs = append(regs, in.Args[1])
		case isSteepAtZero && in.Args[0] >= p.FirstOutput: // an input has not been computed, so has not underflowed
			regs = append(regs, in.Args[0])
		}
	}
	slices.Sort(regs)
	moving := p.Moving()
	return slices.DeleteFunc(slices.Compact(regs), func(r Reg) bool { return !moving[r] })
}
