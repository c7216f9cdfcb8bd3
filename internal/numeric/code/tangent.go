package code

import (
	"math"

	"epic/ast"
	"epic/internal/operator"
)

// Forward differentiation of a machine's last run along one direction. Sums, products, quotients and piecewise
// operators have exact rules. Any other function is differenced, which is accurate enough to locate a peak or to
// steer a sliding motion.

const (
	// differenceShare is the relative step of a central difference: about the cube root of the rounding error,
	// which balances that against the error of truncation, and leaves about ten digits.
	differenceShare = 1e-5
	// differenceAtZero is the step where the operand gives no scale.
	differenceAtZero = 1e-8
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
	case in.Op.IsCondition() || operator.Of(in.Op).Continuity == operator.Stepped:
		return 0
	case in.Op == ast.OpAdd:
		return m.slopeOfSum(in.Terms, slope)
	}
	a, da := *m.Reg(in.Args[0]), slope[in.Args[0]]
	switch {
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
		// The passing of time acts as a shortening of the lag does.
		return chain(func(lag float64) float64 { return m.frame.Past(m.delayed(in), lag) }, b, -1)
	}
	f := operator.Binary(in.Op)
	byFirst := chain(func(x float64) float64 { return f(x, b) }, a, da)
	bySecond := chain(func(x float64) float64 { return f(a, x) }, b, db)
	return byFirst + bySecond
}

func (m *Machine) slopeOfSum(terms []Term, slope []float64) float64 {
	sum := 0.0
	for _, term := range terms {
		p, dp := 1.0, 0.0 // the product so far, and its slope
		if term.Negative {
			p = -1
		}
		for _, r := range term.Factors {
			x := *m.Reg(r)
			dp = dp*x + p*slope[r]
			p *= x
		}
		sum += dp
	}
	return sum
}

// chain returns f'(x)*dx by a central difference.
func chain(f func(float64) float64, x, dx float64) float64 {
	if dx == 0 {
		return 0
	}
	h := differenceShare * math.Abs(x)
	if h == 0 {
		h = differenceAtZero
	}
	return (f(x+h) - f(x-h)) / (2 * h) * dx
}
