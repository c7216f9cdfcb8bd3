package integrate

import (
	"math"
	"slices"

	"epic/ast"
	"epic/internal/numeric/code"
	"epic/internal/numeric/ode"
	"epic/internal/numeric/wide"
	"epic/internal/operator"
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
// While scaling is on, Runner.step and Runner.field hold z, and the frame holds y.

const (
	// Scaling starts when a compartment falls below this size, which is well above the floor of the tolerance.
	deepSize = 1e-250
	// It also starts when a divisor falls below this size, since a product of three such could underflow.
	smallDivisor = 1e-80
	// Every compartment below this size is then scaled. The margin takes in the sensitivities of a deep
	// one, whose errors must be under control before an integrating factor lengthens the steps.
	scaledSize = 1e-180
	// A compartment that has risen from zero but never past this size is at the foot of a wave, not in a trough.
	footSize = 1e-100
	// Below 2^lowestExponent, the rounding of a compartment's logarithm leaves it few digits.
	lowestExponent = -1 << 42
	// To come back from 2^hopelessExponent, about 10^(-10^6), would take millions of steps. A compartment
	// down there is followed for only so many, since a rate of decay that keeps changing makes them short.
	hopelessExponent, maxHopelessSteps = -3_330_000, 5000

	// An inflow is judged over this share of the time so far. If it then exceeds what is in the
	// compartment by the factor swamping, it sets the scale, or else z would overflow.
	inflowShare, swamping = 1e-6, 0x1p60
	// maxInflowChain bounds the compartments in a row along which one new inflow is traced.
	maxInflowChain = 64
	// A rate of decay d is steady while |d'|/d² is below this. The ratio tends to 1 before a change of sign.
	steadyDecay = 0.1
	// decayRounding is the relative error that rounding brings to z, for each unit of decay*(t - t0).
	decayRounding = 0x1p-49
)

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
	r         *Runner
	on        bool
	wanted    bool       // something has become so small that scaling must start
	magnified []code.Reg // see [code.Program.Magnified]
	warned    bool
	hopeless  int // the adaptive steps of this run in which a compartment was below 2^hopelessExponent

	// These are made when scaling first starts.
	scales       []scale
	lastDecays   []float64     // as measured in the step before the last
	factors      []wide.Number // the scales at the time of the frame
	values       []wide.Number // y at the start of the next step
	sizes        []wide.Number // the same, or what is about to flow in if that swamps it
	state, rates []float64     // of the scaled field
	visible      *Step
}

// holds reports whether compartment i is scaled.
func (sc *scaling) holds(i int) bool { return sc.on && sc.scales[i].exponent != 0 }

// value returns compartment i at time t, given its place z in the step.
func (sc *scaling) value(i int, t, z float64) wide.Number {
	if !sc.holds(i) {
		return wide.From(z)
	}
	return wide.From(z).Mul(sc.scales[i].at(t))
}

// bounds turns bounds on z, from time a to time b, into bounds on y. What is too small
// for a float64 stays apart from 0, so that a switch such as I > 0 is seen to hold.
func (sc *scaling) bounds(i int, a, b float64, z code.Interval) code.Interval {
	at := func(t, z float64) float64 { return sc.value(i, t, z).SignedFloat() }
	return code.Interval{Lo: min(at(a, z.Lo), at(b, z.Lo)), Hi: max(at(a, z.Hi), at(b, z.Hi))}
}

// notice asks for scaling if it is needed for compartment i, which is below smallDivisor.
func (sc *scaling) notice(i int, size float64) {
	if size == 0 || !sc.r.control.isRelative(i) {
		return
	}
	sc.wanted = sc.wanted || size < deepSize || sc.hasSmallDivisor()
}

// noticeState does the same for a whole state that is not scaled.
func (sc *scaling) noticeState(state []float64) {
	for i, y := range state {
		if size := math.Abs(y); size < smallDivisor {
			sc.notice(i, size)
		}
	}
}

// hasSmallDivisor looks at the last evaluation of the rates.
func (sc *scaling) hasSmallDivisor() bool {
	for _, reg := range sc.magnified {
		if size := math.Abs(*sc.r.dynamics.Reg(reg)); 0 < size && size < smallDivisor {
			return true
		}
	}
	return false
}

// start turns scaling on, with every scale at 1.
func (sc *scaling) start() {
	r, n := sc.r, len(sc.r.row)
	if sc.scales == nil {
		sc.scales, sc.visible = make([]scale, n), ode.NewStep(n)
		sc.factors, sc.values, sc.sizes = make([]wide.Number, n), make([]wide.Number, n), make([]wide.Number, n)
		sc.state, sc.rates, sc.lastDecays = make([]float64, n), make([]float64, n), make([]float64, n)
	}
	clear(sc.scales)
	clear(sc.lastDecays)
	sc.on = true
	r.frame.SetWide(true)
	r.field.State, r.field.Rate = sc.state, sc.rates
}

// stop turns scaling off. It leaves the step as it is.
func (sc *scaling) stop() {
	r := sc.r
	sc.on, sc.wanted = false, false
	r.frame.SetWide(false)
	r.field.State, r.field.Rate = r.frame.State, r.dynamics.Out[:len(r.row)]
}

// load puts a time, and a state as the step holds it, into the field and the frame.
func (r *Runner) load(t float64, state []float64) {
	*r.frame.Time = t
	copy(r.field.State, state)
	r.scaling.unscaleState()
}

// loadOne puts one compartment into the frame, at the frame's time.
func (r *Runner) loadOne(i int, z float64) {
	if r.scaling.on {
		r.frame.SetState(i, r.scaling.value(i, *r.frame.Time, z))
	} else {
		r.frame.State[i] = z
	}
}

// unscaleState sets the frame's state from the field's. Without scaling they are one.
func (sc *scaling) unscaleState() {
	if !sc.on {
		return
	}
	f := sc.r.frame
	for i, z := range sc.state {
		sc.factors[i] = sc.scales[i].at(*f.Time)
		f.SetState(i, wide.From(z).Mul(sc.factors[i]))
	}
}

// scaleRates sets the field's rates from a machine that has run the dynamics. Without scaling it does nothing.
func (sc *scaling) scaleRates(m *code.Machine) {
	if !sc.on {
		return
	}
	for i, z := range sc.state {
		sc.rates[i] = m.Wide(m.Output(i)).Div(sc.factors[i]).Float() + sc.scales[i].decay*z
	}
}

// scaleJacobian turns the entries ∂y'/∂y that a machine has computed into ∂z'/∂z.
func (sc *scaling) scaleJacobian(m *code.Machine, d *derivatives, entries []float64) {
	for k, cell := range d.pattern.Cells {
		row, column := cell.Row, cell.Column
		entries[k] = m.Wide(m.Output(k)).Mul(sc.factors[column]).Div(sc.factors[row]).Float()
		switch {
		case row == column:
			entries[k] += sc.scales[row].decay
		case sc.holds(row) && sc.state[column] == 0:
			entries[k] = 0 // an empty compartment has no scale, so this entry could be of any size
		}
	}
}

// assign sets compartment i at the start of the step, and in the frame.
func (sc *scaling) assign(i int, y wide.Number) {
	sc.scales[i].decay = 0
	sc.place(i, y, y.Abs())
	sc.r.frame.SetState(i, sc.value(i, sc.r.step.T0, sc.r.step.Y0[i]))
}

// place sets compartment i at the start of the step, under a scale that suits the given size.
func (sc *scaling) place(i int, y, size wide.Number) {
	r, c := sc.r, &sc.scales[i]
	_, exponent := size.Frexp()
	switch {
	case exponent < lowestExponent, exponent < hopelessExponent && sc.hopeless > maxHopelessSteps:
		lost := r.compartment(i)
		sc.warnOnce(lost.Pos, "%s underflows at %s: it is below 10^(-10^6) and is taken as 0, so it cannot return",
			lost.Name, When(r.step.T0))
		*c, y = scale{}, wide.Number{}
	case size.IsZero() || !(size.Float() < scaledSize) || r.control.isAtFront(i):
		*c = scale{}
	default:
		c.exponent, c.t0 = exponent, r.step.T0
	}
	r.step.Y0[i] = y.Div(wide.Ldexp(1, c.exponent)).Float()
}

// warnOnce warns of the first value in a run that is lost in spite of scaling.
func (sc *scaling) warnOnce(pos ast.Pos, format string, args ...any) {
	if !sc.warned {
		sc.warned = true
		sc.r.warn(sc.r.step.T0, pos, format, args...)
	}
}

// repeat starts scaling, and runs again a machine whose results at the start of the step may have underflowed.
func (sc *scaling) repeat(m *code.Machine) {
	sc.start()
	sc.r.load(*sc.r.frame.Time, sc.r.step.Y0)
	m.Run()
}

func isDeepOrZero(x float64) bool { return math.Abs(x) < deepSize }

// rescale prepares the next step: it starts scaling, renews the scales, or stops, as the state requires.
// If a step has just been taken, its width is given, and the step's Y1 is the state at which it began.
func (sc *scaling) rescale(width float64) {
	r, s := sc.r, sc.r.step
	if !sc.on {
		sc.start()
	}
	for i, z := range s.Y0 {
		sc.values[i] = sc.value(i, s.T0, z)
		sc.sizes[i] = sc.values[i].Abs()
		if width > 0 && r.options.Method != RK4 {
			sc.learnDecay(i, width)
		}
	}
	isHopeless := func(c scale) bool { return c.exponent < hopelessExponent }
	if r.options.Method != RK4 && slices.ContainsFunc(sc.scales, isHopeless) {
		sc.hopeless++
	}
	sc.traceInflows()
	for i, y := range sc.values {
		sc.place(i, y, sc.sizes[i])
	}
	r.load(s.T0, s.Y0)
	r.dynamics.RunHeld()
	sc.stopIfShallow()
	r.control.rescaled()
	r.chooseField()
	r.field.At(s.T0, s.Y0, s.F0)
	r.stepper.restart(false)
}

// learnDecay sets the integrating factor of compartment i to its mean rate of decay in the last step,
// if that is steady. On the way to a change of sign it is 1/(time left), and to chase it would stall the run.
func (sc *scaling) learnDecay(i int, width float64) {
	s, c := sc.r.step, &sc.scales[i]
	decay := c.decay - math.Log(s.Y0[i]/s.Y1[i])/width
	isSteady := math.Abs(decay-sc.lastDecays[i])/width < steadyDecay*decay*decay
	c.decay, sc.lastDecays[i] = 0, decay
	if decay > 0 && isSteady && sc.sizes[i].Float() < deepSize {
		c.decay = decay
	}
}

// traceInflows raises the size of each tiny or empty compartment that is about to be swamped by an
// inflow, as when imported cases begin, and then the sizes of those that it feeds in turn.
func (sc *scaling) traceInflows() {
	r, t := sc.r, sc.r.step.T0
	span := inflowShare * max(t, min(1, r.until))
	if r.options.Method == RK4 {
		span = r.options.Step
	}
	*r.frame.Time = t + span
	for i, y := range sc.values {
		r.frame.SetState(i, y)
	}
	for range maxInflowChain {
		r.dynamics.RunHeld()
		raised := false
		for i, size := range sc.sizes {
			if !(size.Float() < scaledSize) || r.control.isAtFront(i) {
				continue
			}
			inflow := r.dynamics.Wide(r.dynamics.Output(i)).Mul(wide.From(span))
			if operator.Finite(inflow.Float()) && size.Mul(wide.From(swamping)).Less(inflow.Abs()) {
				sc.sizes[i], sc.scales[i].decay, raised = inflow.Abs(), 0, true
				r.frame.SetState(i, inflow)
			}
		}
		if !raised {
			return
		}
	}
}

// stopIfShallow ends scaling if a float64 will do again. The dynamics have just been run at the start of the step.
func (sc *scaling) stopIfShallow() {
	s := sc.r.step
	for i := range s.Y0 {
		if sc.holds(i) && sc.scales[i].at(s.T0).Float() < deepSize {
			return
		}
	}
	if sc.hasSmallDivisor() {
		return
	}
	copy(s.Y0, sc.r.frame.State)
	sc.stop()
}

// rate returns the true rate of compartment i at the start of the step.
func (sc *scaling) rate(i int) wide.Number {
	s := sc.r.step
	if !sc.holds(i) {
		return wide.From(s.F0[i])
	}
	return sc.value(i, s.T0, s.F0[i]-sc.scales[i].decay*s.Y0[i])
}

// isRecovering reports whether compartment i is scaled, and growing at the start of the step.
func (sc *scaling) isRecovering(i int) bool {
	r, s := sc.r, sc.r.step
	if !sc.holds(i) || s.Y0[i] == 0 {
		return false
	}
	if r.system.Layout.Model.Discrete { // the dynamics have just been run
		return sc.value(i, s.T0, s.Y0[i]).Abs().Less(r.dynamics.Wide(r.dynamics.Output(i)).Abs())
	}
	return s.F0[i]/s.Y0[i] > sc.scales[i].decay
}

// unscaled returns the step with true values. A scaled compartment is a straight line in it.
func (sc *scaling) unscaled(s *Step) *Step {
	if !sc.on {
		return s
	}
	sc.visible.Copy(s)
	for i := range s.Y0 {
		if sc.holds(i) {
			sc.visible.SetLine(i, sc.value(i, s.T0, s.Y0[i]).Float(), sc.value(i, s.T1, s.Y1[i]).Float())
		}
	}
	return sc.visible
}
