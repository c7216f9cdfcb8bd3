package integrate

import (
	"epic/internal/numeric/code"
	"epic/internal/numeric/sparse"
	"epic/internal/numeric/wide"
)

// Between two epidemics the infected may fall far below 1e-308, where a float64 ends, and how far they fall
// decides when they return. So while any compartment is that low, the methods follow z in place of each tiny y:
//
//	y(t) = z(t) * 2^exponent * exp(-decay*(t - t0)),   z' = y' / (2^exponent * exp(-decay*(t - t0))) + decay*z.
//
// The rates y' are computed from the true state in wide arithmetic, so the form of the model does not matter.
// Before each step the exponent is chosen anew, to bring z near 1. The decay is that of the last step. It is
// an integrating factor, which keeps z nearly constant, so that a compartment that dies away for good takes
// few steps, as it would in logarithms. Unlike a logarithm, z may change sign, as a sensitivity does.
// RK4 and discrete time have no integrating factor, and so give what they would with unlimited exponents.
//
// While scaling is on, Runner.step and Runner.field hold z, and the frame holds y. This file converts between
// the two. The scales are chosen in rescale.go.

// decayRounding is the relative error that rounding brings to z, for each unit of decay*(t - t0).
const decayRounding = 0x1p-49

// A scale is the factor from z to y. The zero value is 1.
type scale struct {
	exponent  int64
	decay, t0 float64
}

func (c scale) at(t float64) wide.Number {
	factor := wide.Ldexp(1, c.exponent)
	if c.decay == 0 {
		return factor
	}
	return factor.Mul(wide.Exp(-c.decay * (t - c.t0)))
}

// scaling is the state of the change of variables.
type scaling struct {
	runner    *Runner
	on        bool
	wanted    bool       // something has become so small that scaling must start
	magnified []code.Reg // see [code.Program.Magnified]

	hasWarned     bool
	hopelessSteps int // the adaptive steps of this run in which a compartment was below 2^hopelessExponent

	// These are made when scaling first starts. The slices are by compartment.
	scales       []scale
	lastDecays   []float64     // as measured in the step before the last
	factors      []wide.Number // the scales at the time of the frame
	values       []wide.Number // y at the start of the next step
	sizes        []wide.Number // |y| there, or what is about to flow in if that swamps it
	state, rates []float64     // z and z' in the field
	unscaledStep *Step
}

func (sc *scaling) isScaled(i int) bool { return sc.on && sc.scales[i].exponent != 0 }

// value returns y of compartment i at time t, given its z.
func (sc *scaling) value(i int, t, z float64) wide.Number {
	if !sc.isScaled(i) {
		return wide.From(z)
	}
	return wide.From(z).Mul(sc.scales[i].at(t))
}

// rate returns y' of compartment i at the start of the step.
func (sc *scaling) rate(i int) wide.Number {
	s := sc.runner.step
	if !sc.isScaled(i) {
		return wide.From(s.F0[i])
	}
	return sc.value(i, s.T0, s.F0[i]-sc.scales[i].decay*s.Y0[i])
}

// bounds turns bounds on z, from time a to time b, into bounds on y. What is too small for a float64 stays apart
// from 0, so that a switch such as I > 0 is seen to hold.
func (sc *scaling) bounds(i int, a, b float64, z code.Interval) code.Interval {
	y := func(t, z float64) float64 { return sc.value(i, t, z).SignedFloat() }
	return code.Interval{Lo: min(y(a, z.Lo), y(b, z.Lo)), Hi: max(y(a, z.Hi), y(b, z.Hi))}
}

// unscaleState sets y in the frame from z in the field. Without scaling they share their memory.
func (sc *scaling) unscaleState() {
	if !sc.on {
		return
	}
	frame := sc.runner.frame
	for i, z := range sc.state {
		sc.factors[i] = sc.scales[i].at(*frame.Time)
		frame.SetState(i, wide.From(z).Mul(sc.factors[i]))
	}
}

// scaleRates sets z' in the field from a machine that has run the dynamics. Without scaling it does nothing.
func (sc *scaling) scaleRates(m *code.Machine) {
	if !sc.on {
		return
	}
	for i, z := range sc.state {
		sc.rates[i] = m.WideOutput(i).Div(sc.factors[i]).Float() + sc.scales[i].decay*z
	}
}

// scaleJacobian sets the entries of ∂z'/∂z at some cells, from a machine that has computed those of ∂y'/∂y.
func (sc *scaling) scaleJacobian(m *code.Machine, cells []sparse.Cell, entries []float64) {
	for k, cell := range cells {
		row, column := cell.Row, cell.Column
		entries[k] = m.WideOutput(k).Mul(sc.factors[column]).Div(sc.factors[row]).Float()
		switch {
		case row == column:
			entries[k] += sc.scales[row].decay
		case sc.isScaled(row) && sc.state[column] == 0:
			entries[k] = 0 // an empty compartment has no scale, so this entry could be of any size
		}
	}
}

// isRecovering reports whether compartment i is scaled, and growing at the start of the step.
func (sc *scaling) isRecovering(i int) bool {
	r, s := sc.runner, sc.runner.step
	if !sc.isScaled(i) || s.Y0[i] == 0 {
		return false
	}
	if r.system.isDiscrete() { // the dynamics have just given the next state
		return sc.value(i, s.T0, s.Y0[i]).Abs().Less(r.dynamics.WideOutput(i).Abs())
	}
	return s.F0[i]/s.Y0[i] > sc.scales[i].decay
}

// unscaled returns the step in terms of y. A scaled compartment is a straight line in it.
func (sc *scaling) unscaled(s *Step) *Step {
	if !sc.on {
		return s
	}
	sc.unscaledStep.Copy(s)
	for i := range s.Y0 {
		if sc.isScaled(i) {
			sc.unscaledStep.SetLine(i, sc.value(i, s.T0, s.Y0[i]).Float(), sc.value(i, s.T1, s.Y1[i]).Float())
		}
	}
	return sc.unscaledStep
}
