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

// This file decides when tiny compartments are scaled, and by how much. A scaled compartment y is followed as
// z = y / (2^exponent * exp(-decay*(t - t0))). Scaling starts before anything underflows, is renewed before each
// step so that z stays near 1, and stops once a float64 will do again, because wide arithmetic is slow.

const (
	// Scaling starts when a compartment falls below this size, which is well above the floor of the tolerance.
	deepSize = 1e-250
	// It also starts when a divisor falls below this size, since a product of three such could underflow.
	smallDivisor = 1e-80
	// Every compartment below this size is then scaled. The margin takes in the sensitivities of a deep
	// one, whose errors must be under control before an integrating factor lengthens the steps.
	scaledSize = 1e-180

	// Below 2^lowestExponent, the rounding of a compartment's logarithm leaves it few digits.
	lowestExponent = -1 << 42
	// To come back from 2^hopelessExponent, about 10^(-10^6), would take millions of steps. A compartment
	// down there is followed for only so many, since a rate of decay that keeps changing makes them short.
	hopelessExponent, maxHopelessSteps = -3_330_000, 5000

	// An inflow is judged over this share of the time so far. If it then exceeds what is in the compartment by
	// the second factor, it sets the scale, or else z would overflow.
	inflowShare, swampingFactor = 1e-6, 0x1p60
	// maxInflowChain bounds the compartments in a row along which one new inflow is traced.
	maxInflowChain = 64

	// A rate of decay d is steady while |d'|/d² is below this. The ratio tends to 1 before a change of sign.
	steadyDecay = 0.1
)

func (sc *scaling) reset() { sc.hasWarned, sc.hopelessSteps = false, 0 }

// notice asks for scaling if it is needed for compartment i, whose size is below smallDivisor.
func (sc *scaling) notice(i int, size float64) {
	if size == 0 || !sc.runner.control.isRelative(i) {
		return
	}
	sc.wanted = sc.wanted || size < deepSize || sc.hasSmallDivisor()
}

// noticeState asks for scaling if it is needed for any compartment of a state that is not scaled.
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
		if size := math.Abs(sc.runner.value(reg)); 0 < size && size < smallDivisor {
			return true
		}
	}
	return false
}

// start turns scaling on, with every scale at 1.
func (sc *scaling) start() {
	r, n := sc.runner, sc.runner.size
	if sc.scales == nil {
		sc.scales, sc.unscaledStep = make([]scale, n), ode.NewStep(n)
		sc.factors, sc.values, sc.sizes = make([]wide.Number, n), make([]wide.Number, n), make([]wide.Number, n)
		sc.state, sc.rates, sc.lastDecays = make([]float64, n), make([]float64, n), make([]float64, n)
	}
	clear(sc.scales)
	clear(sc.lastDecays)
	sc.on = true
	r.frame.SetWide(true)
	r.field.State, r.field.Rate = sc.state, sc.rates
}

// startAndRerun starts scaling, and runs again a machine whose results at the start of the step may have underflowed.
func (sc *scaling) startAndRerun(m *code.Machine) {
	r := sc.runner
	sc.start()
	r.load(*r.frame.Time, r.step.Y0)
	m.Run()
}

// stop turns scaling off. It leaves the step as it is.
func (sc *scaling) stop() {
	r := sc.runner
	sc.on, sc.wanted = false, false
	r.frame.SetWide(false)
	r.field.State, r.field.Rate = r.frame.State, r.dynamics.Out[:r.size]
}

// stopIfUnneeded ends scaling if a float64 will do again. The dynamics have just been run at the start of the step.
func (sc *scaling) stopIfUnneeded() {
	s := sc.runner.step
	for i := range s.Y0 {
		if sc.isScaled(i) && sc.scales[i].at(s.T0).Float() < deepSize {
			return
		}
	}
	if sc.hasSmallDivisor() {
		return
	}
	copy(s.Y0, sc.runner.frame.State)
	sc.stop()
}

// rescale prepares the next step: it starts scaling, renews the scales, or stops, as the state requires.
// If a step has just been taken, its width is given, and the step's Y1 is the state at which it began.
func (sc *scaling) rescale(width float64) {
	r, s := sc.runner, sc.runner.step
	isAdaptive := r.options.Method != RK4
	if !sc.on {
		sc.start()
	}
	for i, z := range s.Y0 {
		sc.values[i] = sc.value(i, s.T0, z)
		sc.sizes[i] = sc.values[i].Abs()
		if width > 0 && isAdaptive {
			sc.measureDecay(i, width)
		}
	}
	if isAdaptive && slices.ContainsFunc(sc.scales, func(c scale) bool { return c.exponent < hopelessExponent }) {
		sc.hopelessSteps++
	}
	sc.anticipateInflows()
	for i, y := range sc.values {
		sc.setScaled(i, y, sc.sizes[i])
	}

	r.load(s.T0, s.Y0)
	r.dynamics.RunHeld()
	sc.stopIfUnneeded()
	r.control.noteScales()
	r.chooseEvaluator()
	r.field.At(s.T0, s.Y0, s.F0)
	r.stepper.restart(false)
}

// measureDecay sets the integrating factor of compartment i to its mean rate of decay in the last step, if that is
// steady. On the way to a change of sign it is 1/(time left), and to chase it would stall the run.
func (sc *scaling) measureDecay(i int, width float64) {
	s, c := sc.runner.step, &sc.scales[i]
	decay := c.decay - math.Log(s.Y0[i]/s.Y1[i])/width
	isSteady := math.Abs(decay-sc.lastDecays[i])/width < steadyDecay*decay*decay
	sc.lastDecays[i] = decay
	c.decay = 0
	if decay > 0 && isSteady && sc.sizes[i].Float() < deepSize {
		c.decay = decay
	}
}

// anticipateInflows raises the size of each tiny or empty compartment that is about to be swamped by an inflow, as
// when imported cases begin, and then the sizes of those that it feeds in turn.
func (sc *scaling) anticipateInflows() {
	r, t := sc.runner, sc.runner.step.T0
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
			if !sc.mayBeScaled(i, size) {
				continue
			}
			inflow := r.dynamics.WideOutput(i).Mul(wide.From(span))
			if operator.Finite(inflow.Float()) && size.Mul(wide.From(swampingFactor)).Less(inflow.Abs()) {
				sc.sizes[i], sc.scales[i].decay = inflow.Abs(), 0
				r.frame.SetState(i, inflow)
				raised = true
			}
		}
		if !raised {
			return
		}
	}
}

func (sc *scaling) mayBeScaled(i int, size wide.Number) bool {
	return size.Float() < scaledSize && !sc.runner.control.isAheadOfFront(i)
}

// assign makes compartment i jump to y, at the start of the step and in the frame.
func (sc *scaling) assign(i int, y wide.Number) {
	r := sc.runner
	sc.scales[i].decay = 0
	sc.setScaled(i, y, y.Abs())
	r.frame.SetState(i, sc.value(i, r.step.T0, r.step.Y0[i]))
}

// setScaled sets compartment i to y at the start of the step, under a scale that suits the given size.
func (sc *scaling) setScaled(i int, y, size wide.Number) {
	r, c := sc.runner, &sc.scales[i]
	_, exponent := size.Frexp()
	isHopeless := exponent < hopelessExponent && sc.hopelessSteps > maxHopelessSteps
	switch {
	case exponent < lowestExponent || isHopeless:
		lost := r.system.compartment(i)
		sc.warnOfLoss(lost.Pos, lost.Name, "it is below 10^(-10^6) and is taken as 0, so it cannot return")
		*c, y = scale{}, wide.Number{}
	case size.IsZero() || !sc.mayBeScaled(i, size):
		*c = scale{}
	default:
		c.exponent, c.t0 = exponent, r.step.T0
	}
	r.step.Y0[i] = y.Div(wide.Ldexp(1, c.exponent)).Float()
}

// warnOfLoss warns of the first value in a run that underflows in spite of scaling.
func (sc *scaling) warnOfLoss(pos ast.Pos, name, reason string) {
	if !sc.hasWarned {
		sc.hasWarned = true
		t := sc.runner.step.T0
		sc.runner.warn(t, pos, "%s underflows at %s: %s", name, When(t), reason)
	}
}
