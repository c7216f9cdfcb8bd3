package integrate

import (
	"math"

	"epic/internal/numeric/ode"
	"epic/internal/operator"
)

// Errors are relative to each compartment, down to a size that depends on what it has done.
const (
	smallest     = 1e-290 // for any compartment that is not scaled, just above underflow
	risingShare  = 1e-20  // of the model's unit, while it rises from exactly zero
	frontShare   = 1e-12  // likewise in a large model, where some place is always at the foot of a wave
	signedShare  = 1e-6   // of its own peak, once it has changed sign
	relaxedShare = 1e-6   // of the model's unit, for a step that cannot be shorter
)

// largeModel is the number of compartments above which frontShare applies.
const largeModel = 100

// A control keeps the floors of the tolerance.
type control struct {
	r         *Runner
	tolerance ode.Tolerance
	unit      float64 // the smallest initial value other than zero, and at most 1
	risen     float64 // the size at which a compartment is no longer rising from zero

	peak           []float64
	rising, signed []bool
	noise          []float64 // the part of each floor that rounding in the rate calls for
	noisy          bool      // whether any of it matters
	registers      []float64
	spare          []float64
}

func newControl(r *Runner) control {
	n := len(r.row)
	return control{
		r: r, tolerance: ode.Tolerance{Relative: r.options.RelTol, Floor: make([]float64, n)},
		peak: make([]float64, n), rising: make([]bool, n), signed: make([]bool, n), noise: make([]float64, n),
		registers: make([]float64, r.system.Dynamics.Registers), spare: make([]float64, n),
	}
}

func (c *control) reset() {
	c.unit, c.noisy = 1, false
	for i, y := range c.r.step.Y0 {
		c.peak[i], c.rising[i], c.signed[i], c.noise[i] = 0, false, false, 0
		if y != 0 {
			c.unit = min(c.unit, math.Abs(y))
		}
	}
	c.risen = risenSize(c.unit, len(c.peak))
}

func risenSize(unit float64, compartments int) float64 {
	if compartments > largeModel {
		return frontShare * unit
	}
	return risingShare * unit
}

// restart takes note of a state that may have jumped.
func (c *control) restart() {
	for i, y := range c.r.step.Y0 {
		c.rising[i] = c.rising[i] || y == 0
		if !c.r.scaling.holds(i) {
			c.peak[i] = max(c.peak[i], math.Abs(y))
		}
		c.setFloor(i)
	}
}

// rescaled takes note of new scales.
func (c *control) rescaled() {
	for i := range c.peak {
		c.rising[i] = c.rising[i] && !c.r.scaling.holds(i)
		c.setFloor(i)
	}
}

// isRelative reports whether compartment i is to be followed however small it gets.
func (c *control) isRelative(i int) bool {
	isPassenger := i >= len(c.peak)-c.r.options.Passengers
	return c.r.options.AbsTol == 0 && !isPassenger && !c.signed[i] && !c.isAtFoot(i)
}

// isAtFoot reports whether compartment i has yet to rise from zero to any size that matters.
func (c *control) isAtFoot(i int) bool { return c.rising[i] && c.peak[i] < footSize }

// isAtFront is isAtFoot in a large model, where to follow every such place closely would take many steps.
func (c *control) isAtFront(i int) bool { return len(c.peak) > largeModel && c.isAtFoot(i) }

func (c *control) setFloor(i int) {
	if sc := &c.r.scaling; sc.holds(i) { // its unit is its scale
		c.tolerance.Floor[i] = c.tolerance.Relative*risingShare + decayRounding*sc.scales[i].decay*c.r.stepper.h
		return
	}
	size := smallest
	if i >= len(c.peak)-c.r.options.Passengers {
		size = math.Inf(1)
	}
	if c.rising[i] {
		size += c.risen
	}
	if c.signed[i] {
		size += signedShare * c.peak[i]
	}
	c.tolerance.Floor[i] = c.tolerance.Relative*size + c.r.options.AbsTol + c.noise[i]
}

// observe takes note of a finished step.
func (c *control) observe() {
	s := c.r.step
	for i, y := range s.Y1 {
		if c.r.scaling.holds(i) {
			continue
		}
		size := math.Abs(y)
		if size < smallDivisor {
			c.r.scaling.notice(i, size)
		}
		if size > c.peak[i] {
			c.peak[i] = size
		}
		if c.rising[i] && size > c.risen {
			c.rising[i] = false
			c.setFloor(i)
		}
		if (y < 0) != (s.Y0[i] < 0) && min(size, math.Abs(s.Y0[i])) > c.negligible(i) {
			c.signed[i] = true
			c.setFloor(i)
		}
	}
}

// negligible returns the size below which compartment i cannot be told from zero after it has been larger.
func (c *control) negligible(i int) float64 {
	if c.r.scaling.holds(i) {
		return math.Inf(1)
	}
	return c.tolerance.Relative*max(c.peak[i], relaxedShare*c.unit) + 10*c.tolerance.Floor[i]
}

// relax widens the floors until the next restart.
func (c *control) relax() {
	for i := range c.tolerance.Floor {
		c.tolerance.Floor[i] += c.tolerance.Relative * relaxedShare * c.unit
	}
}

// measureNoise lifts the floors to what rounding in the rates adds in a step of
// size h. A rate such as N - S - R can be all rounding, and no step is short
// enough to follow that. An implicit method damps it at the rates that it gives.
func (c *control) measureNoise(h float64, implicit *ode.Radau) {
	r, s := c.r, c.r.step
	r.load(s.T0, s.Y0)
	r.dynamics.RunHeld()
	r.dynamics.Noise(c.registers)
	if clear(c.spare); implicit != nil {
		implicit.Decay(c.spare)
	}
	largest := c.unit
	for _, peak := range c.peak {
		largest = max(largest, peak)
	}
	c.noisy = false
	for i, y := range s.Y0 {
		noise := 4 * c.registers[r.dynamics.Output(i)] * h / (1 + h*c.spare[i])
		if c.noise[i] = 0; operator.Finite(noise) && noise > 0.01*c.tolerance.Relative*math.Abs(y) {
			// The cap keeps the rounding of t from carrying a step over a pole.
			c.noise[i], c.noisy = min(noise, c.tolerance.Relative*largest), true
		}
		c.setFloor(i)
	}
}
