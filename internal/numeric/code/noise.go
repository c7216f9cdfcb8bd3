package code

import (
	"math"

	"epic/ast"
	"epic/internal/operator"
)

// A running error analysis: each operation passes on the errors of its operands, to first order, and adds its own
// rounding. An integrator learns from it when a rate such as N - S - R has cancelled down to noise.

// roundoff is the largest relative error of one rounding.
const roundoff = 0x1p-53

// Noise sets noise, which has a place for each register, to the size of the rounding errors in the last run, those
// of t and the state included.
func (m *Machine) Noise(noise []float64) {
	for r := range m.program.Layout.ParameterReg(0) {
		noise[r] = roundoff * math.Abs(*m.Reg(r))
	}
	for i := range m.program.Body {
		in := &m.program.Body[i]
		noise[in.Dst] = m.inheritedNoise(in, noise) + roundoff*math.Abs(*m.Reg(in.Dst))
	}
}

// inheritedNoise returns the error of an instruction before its result is rounded.
func (m *Machine) inheritedNoise(in *Instr, noise []float64) float64 {
	switch {
	case in.Switch || in.Op.IsCondition() || in.Op == ast.OpDelay:
		return 0
	case m.frame.isWide && !m.operandsFit(in): // their registers are too coarse to tell
		return 0
	case in.Op == ast.OpAdd:
		return m.noiseOfSum(in.Terms, noise)
	case in.Op == ast.OpIf:
		return choose(*m.Reg(in.Args[0]), noise[in.Args[1]], noise[in.Args[2]])
	}
	// Move each operand in turn, by twice its noise, since less might be rounded away.
	value := *m.Reg(in.Dst)
	a, da := *m.Reg(in.Args[0]), 2*noise[in.Args[0]]
	if len(in.Args) == 1 {
		return math.Abs(operator.Unary(in.Op)(a+da) - value)
	}
	b, db := *m.Reg(in.Args[1]), 2*noise[in.Args[1]]
	f := operator.Binary(in.Op)
	return math.Abs(f(a+da, b)-value) + math.Abs(f(a, b+db)-value)
}

// noiseOfSum adds up the errors of the terms, which do not cancel even where the terms do.
func (m *Machine) noiseOfSum(terms []Term, noise []float64) float64 {
	sum := 0.0
	for _, term := range terms {
		size, sizeError := 1.0, 0.0
		for _, r := range term.Factors {
			x := math.Abs(*m.Reg(r))
			sizeError = sizeError*x + size*noise[r]
			size *= x
		}
		sum += sizeError + roundoff*size
	}
	return sum
}
