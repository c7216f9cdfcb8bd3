package code

import (
	"math"

	"epic/ast"
	"epic/internal/operator"
)

const roundoff = 0x1p-53

// Registers returns how many registers the machine's program has.
func (m *Machine) Registers() int { return m.program.Registers }

// Noise sets noise, which has a place for each register, to the size of the
// rounding errors in the last run, those of t and the state included.
func (m *Machine) Noise(noise []float64) {
	for r := range m.program.Layout.ParameterReg(0) {
		noise[r] = roundoff * math.Abs(*m.Reg(r))
	}
	for i := range m.program.Body {
		in := &m.program.Body[i]
		noise[in.Dst] = m.noiseOf(in, noise) + roundoff*math.Abs(*m.Reg(in.Dst))
	}
}

func (m *Machine) noiseOf(in *Instr, noise []float64) float64 {
	switch {
	case in.Switch || in.Op.IsCondition() || in.Op == ast.OpDelay:
		return 0
	case m.frame.isWide && !m.operandsFit(in): // their registers are too coarse to tell
		return 0
	case in.Op == ast.OpAdd:
		sum := 0.0
		for _, term := range in.Terms {
			size, doubt := 1.0, 0.0
			for _, r := range term.Factors {
				x := math.Abs(*m.Reg(r))
				size, doubt = size*x, doubt*x+size*noise[r]
			}
			sum += doubt + roundoff*size
		}
		return sum
	}
	// Twice the noise is sure to change an operand.
	value, a, da := *m.Reg(in.Dst), *m.Reg(in.Args[0]), 2*noise[in.Args[0]]
	if len(in.Args) == 1 {
		return math.Abs(operator.Unary(in.Op)(a+da) - value)
	}
	if in.Op == ast.OpIf {
		return choose(a, noise[in.Args[1]], noise[in.Args[2]])
	}
	f, b, db := operator.Binary(in.Op), *m.Reg(in.Args[1]), 2*noise[in.Args[1]]
	return math.Abs(f(a+da, b)-value) + math.Abs(f(a, b+db)-value)
}
