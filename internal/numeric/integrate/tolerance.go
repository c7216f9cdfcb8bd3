package integrate

import (
	"math"

	"epic/internal/numeric/ode"
	"epic/internal/operator"
)

// A step may add to compartment i the error RelTol*|y| + Floor[i]. Most solvers have one fixed floor, the absolute
// tolerance. That would lose the infected in a deep trough, and with them the time of the next epidemic. So here
// the floor is next to nothing, and is raised only for a compartment whose relative error cannot be controlled:
// one that rises from exactly 0, one that passes through 0, and one whose rate is mostly rounding.
//
// Some floors are shares of the model's unit, which stands for one individual: the smallest initial value other
// than 0, and at most 1.

// The sizes below which errors stop being relative. The floor is RelTol times the size.
const (
	smallestFloor = 1e-290 // for any compartment that is not scaled; it is just above underflow
	risingShare   = 1e-20  // of the unit, while a compartment rises from exactly 0
	frontShare    = 1e-12  // likewise in a large model, where a wave is always just reaching some place
	signedShare   = 1e-6   // of a compartment's own peak, once it has changed sign
	smallShare    = 1e-6   // of the unit, for a step that cannot be shorter
)

const (
	// largeModel is the number of compartments above which frontShare applies.
	largeModel = 100
	// A compartment that has risen from 0 but never past this size is ahead of a wave, and not in a trough.
	unrisenSize = 1e-100
	// A value is told from 0 only beyond this many floors, since the errors of several steps add up.
	negligibleFloors = 10
	// noiseMargin multiplies the estimated rounding of a rate, since a step combines several evaluations.
	noiseMargin = 4
	// Rounding is ignored while it takes up less than this share of the relative tolerance.
	ignoredNoiseShare = 0.01
)

// An errorControl keeps the floors of the tolerance.
type errorControl struct {
	runner    *Runner
	tolerance ode.Tolerance
	unit      float64
	risenSize float64 // the size at which a compartment is no longer rising from 0

	// These are by compartment.
	peak           []float64 // the greatest size so far
	isRising       []bool    // from exactly 0
	hasChangedSign []bool
	noise          []float64 // the part of the floor that rounding in the rate calls for

	isNoisy       bool      // some noise is not 0
	registerNoise []float64 // by register of the dynamics
	scratch       []float64 // room for one state, which any method of the runner may use
}

func newErrorControl(r *Runner) errorControl {
	n := r.size
	return errorControl{
		runner:    r,
		tolerance: ode.Tolerance{Relative: r.options.RelTol, Floor: make([]float64, n)},
		peak:      make([]float64, n), noise: make([]float64, n), scratch: make([]float64, n),
		isRising: make([]bool, n), hasChangedSign: make([]bool, n),
		registerNoise: make([]float64, r.system.Dynamics.Registers),
	}
}

func (c *errorControl) reset() {
	clear(c.peak)
	clear(c.isRising)
	clear(c.hasChangedSign)
	clear(c.noise)
	c.isNoisy = false
	c.unit = 1
	for _, y := range c.runner.step.Y0 {
		if y != 0 {
			c.unit = min(c.unit, math.Abs(y))
		}
	}
	c.risenSize = risenSize(c.unit, len(c.peak))
}

func risenSize(unit float64, compartments int) float64 {
	if compartments > largeModel {
		return frontShare * unit
	}
	return risingShare * unit
}

// smallAmount returns a size that is small for any compartment of the model.
func (c *errorControl) smallAmount() float64 { return smallShare * c.unit }

// restart takes note of a state that may have jumped.
func (c *errorControl) restart() {
	for i, y := range c.runner.step.Y0 {
		c.isRising[i] = c.isRising[i] || y == 0
		if !c.runner.scaling.isScaled(i) {
			c.peak[i] = max(c.peak[i], math.Abs(y))
		}
		c.setFloor(i)
	}
}

// noteScales takes note of new scales.
func (c *errorControl) noteScales() {
	for i := range c.peak {
		c.isRising[i] = c.isRising[i] && !c.runner.scaling.isScaled(i)
		c.setFloor(i)
	}
}

func (c *errorControl) isPassenger(i int) bool { return i >= len(c.peak)-c.runner.options.Passengers }

// isRelative reports whether compartment i is to be followed however small it gets.
func (c *errorControl) isRelative(i int) bool {
	hasFloor := c.runner.options.AbsTol != 0 || c.isPassenger(i) || c.hasChangedSign[i]
	return !hasFloor && !c.hasYetToRise(i)
}

// hasYetToRise reports whether compartment i started from 0 and has not reached any size that matters.
func (c *errorControl) hasYetToRise(i int) bool { return c.isRising[i] && c.peak[i] < unrisenSize }

// isAheadOfFront is hasYetToRise in a large model, where following every such place closely would take many steps.
func (c *errorControl) isAheadOfFront(i int) bool {
	return len(c.peak) > largeModel && c.hasYetToRise(i)
}

func (c *errorControl) setFloor(i int) {
	r := c.runner
	if r.scaling.isScaled(i) { // the step holds it at a size near 1, which is then its unit
		roundingOfScale := decayRounding * r.scaling.scales[i].decay * r.stepper.h
		c.tolerance.Floor[i] = c.tolerance.Relative*risingShare + roundingOfScale
		return
	}
	size := smallestFloor
	if c.isPassenger(i) {
		size = math.Inf(1)
	}
	if c.isRising[i] {
		size += c.risenSize
	}
	if c.hasChangedSign[i] {
		size += signedShare * c.peak[i]
	}
	c.tolerance.Floor[i] = c.tolerance.Relative*size + r.options.AbsTol + c.noise[i]
}

// observe takes note of a finished step.
func (c *errorControl) observe() {
	s, scaling := c.runner.step, &c.runner.scaling
	for i, y := range s.Y1 {
		if scaling.isScaled(i) {
			continue
		}
		size := math.Abs(y)
		if size < smallDivisor {
			scaling.notice(i, size)
		}
		if size > c.peak[i] {
			c.peak[i] = size
		}
		if c.isRising[i] && size > c.risenSize {
			c.isRising[i] = false
			c.setFloor(i)
		}
		if (y < 0) != (s.Y0[i] < 0) && min(size, math.Abs(s.Y0[i])) > c.negligible(i) {
			c.hasChangedSign[i] = true
			c.setFloor(i)
		}
	}
}

// negligible returns the size below which compartment i cannot be told from 0 after it has been larger.
func (c *errorControl) negligible(i int) float64 {
	if c.runner.scaling.isScaled(i) {
		return math.Inf(1)
	}
	return c.tolerance.Relative*max(c.peak[i], c.smallAmount()) + negligibleFloors*c.tolerance.Floor[i]
}

// relax widens the floors until the next restart.
func (c *errorControl) relax() {
	for i := range c.tolerance.Floor {
		c.tolerance.Floor[i] += c.tolerance.Relative * smallShare * c.unit
	}
}

// measureNoise lifts the floors to what rounding in the rates adds in a step of size h. A rate such as
// N - S - R can be all rounding, and no step is short enough to follow that. If the implicit method is given, it
// damps an error e in a rate to e*h/(1 + h*d), where d is the compartment's own rate of decay.
func (c *errorControl) measureNoise(h float64, implicit *ode.Radau) {
	r, s := c.runner, c.runner.step
	r.load(s.T0, s.Y0)
	r.dynamics.RunHeld()
	r.dynamics.Noise(c.registerNoise)
	decay := c.scratch
	clear(decay)
	if implicit != nil {
		implicit.Decay(decay)
	}
	largest := c.unit
	for _, peak := range c.peak {
		largest = max(largest, peak)
	}
	c.isNoisy = false
	for i, y := range s.Y0 {
		noise := noiseMargin * c.registerNoise[r.dynamics.Output(i)] * h / (1 + h*decay[i])
		c.noise[i] = 0
		if operator.Finite(noise) && noise > ignoredNoiseShare*c.tolerance.Relative*math.Abs(y) {
			// The cap keeps the rounding of t from carrying a step over a pole.
			c.noise[i] = min(noise, c.tolerance.Relative*largest)
			c.isNoisy = true
		}
		c.setFloor(i)
	}
}
