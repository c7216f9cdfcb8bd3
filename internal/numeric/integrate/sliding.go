package integrate

import (
	"math"
	"slices"

	"epic/ast"
	"epic/internal/numeric/code"
)

// With a rate such as if(I > 50, low, high), both branches may push the state towards the threshold. The switch
// would then flip without end. The solution in Filippov's sense slides along the threshold, at the mixture of the
// two rates that keeps it there (Filippov, Differential Equations with Discontinuous Righthand Sides, 1988).
//
// When a switch flips, the state passes from the near side of its surface to the far side. The height H measures
// the way across, and rises in that direction. With the switch held at its far value, the field is
//
//	f = f_far + w*(f_near - f_far),   with the weight w for which dH/dt = 0.
//
// The state slides while 0 < w < 1. Several surfaces add one such term each; see sliding_weights.go.

const (
	// A flip is rapid if it follows the last within this share of a step, plus this many instants.
	// An instant is the span within which two times count as one, a few roundings of t.
	rapidShareOfStep, rapidInstants = 1e-7, 64
	// After this many rapid flips in a row, rounding is what flips the switch, and it is pinned.
	chatteringFlips = 6
	// After this many, events or switches pile up without end.
	endlessFlips = 10_000

	// A weight below this is rounding, as at a kink, where both sides give the same rates.
	leastWeight = 1e-9
	// The state is on a surface within this share of the threshold and of the way that it moves in a step.
	onSurfaceShare = 1e-9
	// The state has left a surface once it is this many tolerances away.
	driftTolerances = 10
)

// sliding keeps the surfaces that the state slides along.
type sliding struct {
	runner   *Runner
	surfaces []surface
	slopes   []float64 // the rate of change of each register of the dynamics
	farRates []float64 // the field on the far side of all surfaces

	lastFlip    float64 // a time
	rapidFlips  int     // in a row
	hasEventRun bool    // an event is among the rapid flips, so rounding is not their cause
	hasWarned   bool
}

// A surface is a threshold that the state slides along.
type surface struct {
	flips     []flip      // the switches that flipped together there
	defining  *code.Instr // the first of them, whose operands give the height
	direction float64     // 1 or -1, which makes the height rise from the near side to the far one
	level     float64     // the height when sliding began
	// isChattering says that the surface does not attract, and is only held because rounding flips its switch.
	isChattering bool

	// The rest is renewed with each evaluation of the field.
	drift      float64   // see [sliding.drift]
	farClimb   float64   // dH/dt on the far side of all surfaces
	rateJumps  []float64 // by compartment: what this surface's near side adds to the rates
	climbJumps []float64 // by surface: what it adds to dH/dt
	share      float64   // the weight of the near side before it is clamped; outside 0 to 1 the state leaves
}

// A flip is a switch with its values on the two sides of a surface.
type flip struct {
	reg       code.Reg
	near, far float64
}

func (sl *sliding) reset() {
	sl.surfaces = sl.surfaces[:0]
	sl.lastFlip, sl.rapidFlips, sl.hasWarned = math.Inf(-1), 0, false
}

func (sl *sliding) isActive() bool { return len(sl.surfaces) > 0 }

// height returns H, given the values of the registers. It is linear in them, so their slopes give dH/dt.
func (f *surface) height(of func(code.Reg) float64) float64 {
	args := f.defining.Args
	if len(args) == 1 { // floor or ceil
		return f.direction * of(args[0])
	}
	return f.direction * (of(args[1]) - of(args[0])) // a < b or a <= b
}

func (f *surface) weight() float64 { return min(max(f.share, 0), 1) }

func (sl *sliding) slope(reg code.Reg) float64 { return sl.slopes[reg] }

// noteFlips looks at the switches that the last update has flipped, and starts sliding if the far side pushes the
// state back. It fails if flips or events pile up at one time.
func (sl *sliding) noteFlips(eventFired bool) error {
	r, t := sl.runner, sl.runner.step.T0
	if !r.switches.dependOnState() {
		return nil
	}
	crossed := sl.crossedSurface()
	if crossed.defining == nil && !eventFired || t == 0 {
		return nil
	}
	sl.rapidFlips++
	if t-sl.lastFlip > rapidShareOfStep*r.switches.stepWidth+rapidInstants*instant(t) {
		sl.rapidFlips, sl.hasEventRun = 0, false
	}
	sl.hasEventRun = sl.hasEventRun || eventFired
	sl.lastFlip = t
	if sl.rapidFlips > endlessFlips {
		return r.fail(ast.Pos{}, "events or switches follow each other without end at %s", When(t))
	}
	if !eventFired {
		sl.tryToSlide(crossed)
	}
	return nil
}

// crossedSurface gathers the switches on the state that the last update has flipped. There may be none.
func (sl *sliding) crossedSurface() (f surface) {
	w := &sl.runner.switches
	for i := range w.all {
		in := &w.all[i]
		near, far := w.before[i], sl.runner.value(in.Dst)
		if !w.isMoving[in.Dst] || !(math.Abs(far-near) > 0) {
			continue
		}
		f.flips = append(f.flips, flip{in.Dst, near, far})
		if f.defining == nil {
			f.defining, f.direction = in, math.Copysign(1, far-near)
		}
	}
	return f
}

// tryToSlide adds a surface on trial, and keeps it if it holds the state.
func (sl *sliding) tryToSlide(crossed surface) {
	r := sl.runner
	if sl.slopes == nil {
		sl.slopes, sl.farRates = make([]float64, r.system.Dynamics.Registers), make([]float64, r.size)
	}
	crossed.level = crossed.height(r.value)
	crossed.rateJumps = make([]float64, r.size)
	sl.surfaces = append(sl.surfaces, crossed)
	sl.evalMixture()

	last := len(sl.surfaces) - 1
	f := &sl.surfaces[last]
	attracts := leastWeight < f.share && f.share < 1
	f.isChattering = !attracts
	isFlippedByRounding := sl.rapidFlips >= chatteringFlips && !sl.hasEventRun
	if !sl.isOnSurface(last) || !attracts && !isFlippedByRounding {
		sl.surfaces = sl.surfaces[:last]
		return
	}
	sl.pin(f, true)
	if attracts && !sl.hasWarned {
		sl.hasWarned = true
		t, source := r.step.T0, f.defining.Source
		r.warn(t, source.Pos(),
			"from %s the state is held at the threshold of %s, by a mixture of the rates on its two sides",
			When(t), code.Quote(source))
	}
}

func (sl *sliding) pin(f *surface, isPinned bool) {
	for _, flip := range f.flips {
		sl.runner.switches.isPinned[flip.reg] = isPinned
	}
}

// isOnSurface reports whether the state is at surface j. It need not be if a jump has flipped the switch.
func (sl *sliding) isOnSurface(j int) bool {
	r, f := sl.runner, &sl.surfaces[j]
	distance := f.level
	if len(f.defining.Args) == 1 { // floor and ceil have a threshold at each whole number
		distance -= math.Round(distance)
	}
	speed := math.Abs(f.farClimb) + math.Abs(f.climbJumps[j])
	size := math.Abs(r.value(f.defining.Args[0])) + r.switches.stepWidth*speed
	return math.Abs(distance) <= onSurfaceShare*size+speed*instant(r.step.T0)
}

// drift returns how far the state has risen from a surface, or 0 if the solver's error may account for that.
func (sl *sliding) drift(f *surface) float64 {
	r := sl.runner
	rise := f.height(r.value) - f.level
	size := max(math.Abs(r.value(f.defining.Args[0])), r.control.smallAmount())
	if math.Abs(rise) <= driftTolerances*r.options.RelTol*size {
		return 0
	}
	return rise
}

// evalWithSlopes evaluates the rates and the slope of every register, with the switches as they are.
func (sl *sliding) evalWithSlopes() {
	r := sl.runner
	r.evalGuarded()
	r.dynamics.Tangent(r.dynamics.Out[:r.size], sl.slopes)
}

// evalMixture evaluates the field during sliding.
func (sl *sliding) evalMixture() {
	rates := sl.runner.field.Rate
	sl.evalWithSlopes()
	copy(sl.farRates, rates)
	for j := range sl.surfaces {
		f := &sl.surfaces[j]
		f.farClimb, f.drift, f.share = f.height(sl.slope), sl.drift(f), 0
	}
	for j := range sl.surfaces {
		sl.measureJumps(&sl.surfaces[j])
	}
	solveWeights(sl.surfaces)
	copy(rates, sl.farRates)
	for j := range sl.surfaces {
		weight := sl.surfaces[j].weight()
		for i, jump := range sl.surfaces[j].rateJumps {
			rates[i] += weight * jump
		}
	}
}

// measureJumps evaluates the field on the near side of one surface, and the far side of all others.
func (sl *sliding) measureJumps(f *surface) {
	r := sl.runner
	for _, flip := range f.flips {
		*r.dynamics.Reg(flip.reg) = flip.near
	}
	sl.evalWithSlopes()
	for i, rate := range r.field.Rate {
		f.rateJumps[i] = rate - sl.farRates[i]
	}
	f.climbJumps = f.climbJumps[:0]
	for k := range sl.surfaces {
		other := &sl.surfaces[k]
		f.climbJumps = append(f.climbJumps, other.height(sl.slope)-other.farClimb)
	}
	for _, flip := range f.flips {
		*r.dynamics.Reg(flip.reg) = flip.far
	}
}

// release ends the sliding along surfaces that no longer hold the state, and reports whether there were any.
// A chattering one is held until a step has been taken, which carries the state clear of it.
func (sl *sliding) release(afterStep bool) bool {
	if !sl.isActive() {
		return false
	}
	r := sl.runner
	r.load(r.step.T0, r.step.Y0)
	sl.evalMixture()
	return sl.leave(func(f *surface) bool {
		holdsState := f.drift == 0 && 0 < f.share && f.share < 1
		return !holdsState && (afterStep || !f.isChattering)
	})
}

// releaseAfterEvent ends the sliding along surfaces from which an event has moved the state.
func (sl *sliding) releaseAfterEvent() {
	if !sl.isActive() {
		return
	}
	sl.runner.dynamics.RunHeld() // evaluates the rates at the new state, with each switch kept as it is
	sl.leave(func(f *surface) bool { return sl.drift(f) != 0 })
}

// leave removes the surfaces that are left, frees their switches, and reports whether there were any.
func (sl *sliding) leave(isLeft func(*surface) bool) bool {
	count := len(sl.surfaces)
	sl.surfaces = slices.DeleteFunc(sl.surfaces, func(f surface) bool {
		if !isLeft(&f) {
			return false
		}
		sl.pin(&f, false)
		return true
	})
	return len(sl.surfaces) < count
}
