package code

import (
	"math"

	"epic/ast"
	"epic/internal/operator"
)

// Tangent sets slope, which has a place for each register, to the rates of
// change of the last run's registers as time passes and the state moves at the
// given velocity. Switches stand still.
func (m *Machine) Tangent(velocity, slope []float64) {
	slope[TimeReg] = 1
	copy(slope[m.program.Layout.StateReg(0):], velocity)
	for i := range m.program.Body {
		in := &m.program.Body[i]
		slope[in.Dst] = m.slopeOf(in, slope)
	}
}

func (m *Machine) slopeOf(in *Instr, slope []float64) float64 {
	switch {
	case in.Switch || in.Op.IsCondition():
		return 0
	case in.Op == ast.OpAdd:
		return m.slopeOfSum(in.Terms, slope)
	}
	a, da := *m.Reg(in.Args[0]), slope[in.Args[0]]
	switch {
	case in.Op == ast.OpFloor || in.Op == ast.OpCeil:
		return 0
	case in.Op == ast.OpAbs:
		return math.Copysign(1, a) * da
	case len(in.Args) == 1:
		return chain(operator.Unary(in.Op), a, da)
	}
	b, db := *m.Reg(in.Args[1]), slope[in.Args[1]]
	switch in.Op {
	case ast.OpIf:
		return choose(a, db, slope[in.Args[2]])
	case ast.OpMin, ast.OpMax:
		return choose(operator.Truth(*m.Reg(in.Dst) == a), da, db)
	case ast.OpMod:
		return da - db*math.Floor(a/b)
	case ast.OpDiv:
		return (da - a/b*db) / b
	case ast.OpDelay:
		compartment := int(in.Args[0] - m.program.Layout.StateReg(0))
		return chain(func(lag float64) float64 { return m.frame.Past(compartment, lag) }, b, -1)
	}
	f := operator.Binary(in.Op)
	return chain(func(x float64) float64 { return f(x, b) }, a, da) + chain(func(x float64) float64 { return f(a, x) }, b, db)
}

func (m *Machine) slopeOfSum(terms []Term, slope []float64) float64 {
	sum := 0.0
	for _, term := range terms {
		p, dp := 1.0, 0.0
		if term.Negative {
			p = -1
		}
		for _, r := range term.Factors {
			p, dp = p**m.Reg(r), dp**m.Reg(r)+p*slope[r]
		}
		sum += dp
	}
	return sum
}

// chain returns f'(x)*dx by a central difference, good to about ten digits.
func chain(f func(float64) float64, x, dx float64) float64 {
	if dx == 0 {
		return 0
	}
	h := 1e-5 * math.Abs(x)
	if h == 0 {
		h = 1e-8
	}
	return (f(x+h) - f(x-h)) / (2 * h) * dx
}
