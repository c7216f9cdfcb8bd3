package integrate

import (
	"math"

	"epic/internal/numeric/ode"
	"epic/internal/operator"
)

// The size of steps. An adaptive method attempts a step, and says by what factor to change its size. The step is
// accepted if its error is within the tolerance, and is otherwise attempted again. RK4 follows a fixed grid.

const (
	// The first step is at most this share of the run,
	firstShareOfRun = 1e-3
	// and changes no compartment by more than this share of its size,
	firstChange = 0.1
	// which is taken to be at least this share of the model's unit, so that an empty compartment allows a step.
	firstShareOfUnit = 1e-3

	// maxStretch is how much a step may be lengthened to reach a stop, so as to leave no sliver before it.
	maxStretch = 1.05
	// A rejected step shrinks at least by this factor, so that the attempts come to an end.
	leastShrink = 0.9
	// A step below this share of its planned size has been shortened by a stop.
	shortenedShare = 0.9

	// The shortest step is this many instants, so that its stages still fall at different times.
	shortestInstants = 4
	// A step that is this many times the shortest is well clear of the rounding of t.
	clearOfRounding = 64
	// maxForcedSteps bounds the steps in a row that are as short as the rounding of t allows.
	maxForcedSteps = 2000

	// The rounding noise of the rates is measured once in this many steps, and after this many rejections in a row.
	stepsPerNoiseCheck, rejectionsBeforeNoiseCheck = 64, 2

	// unvisitedWork bounds the compartments times the steps that RK4 takes without returning to the main loop,
	// which looks at the context.
	unvisitedWork = 4096
)

// A stepper chooses the size and the method of each step.
type stepper struct {
	runner *Runner

	h           float64 // the size to try next, or 0 if there is none yet
	forcedSteps int
	explicit    *ode.Explicit
	implicit    *ode.Radau // nil while the explicit method is in use
	stiffness   stiffnessEvidence
	// The implicit method with each kind of Jacobian. They are made when first needed.
	symbolicRadau, differencedRadau *ode.Radau

	grid      Grid // of RK4
	nextPoint int  // of the grid
}

func newStepper(r *Runner) stepper {
	if r.options.Method == RK4 {
		return stepper{runner: r, grid: NewGrid(r.options.Step)}
	}
	return stepper{runner: r, explicit: ode.NewExplicit(&r.field, &r.control.tolerance)}
}

func (p *stepper) reset() {
	p.h, p.forcedSteps, p.nextPoint = 0, 0, 1
	p.implicit = nil
	p.stiffness = stiffnessEvidence{needed: firstEvidenceNeeded}
}

// restart prepares for a step after a stop. If the state has jumped, a stiff model starts a fast transient, for
// which the last size is no guide.
func (p *stepper) restart(jumped bool) {
	if p.implicit != nil {
		p.implicit = p.freshRadau()
	}
	if jumped && p.implicit != nil {
		p.h = 0
	}
}

// take completes the runner's step, which ends no later than stop.
func (p *stepper) take(stop float64) error {
	r, s := p.runner, p.runner.step
	if stop-s.T0 <= 2*instant(s.T0) { // too short for any method
		s.T1 = stop
		s.Line()
		return nil
	}
	longest := math.Inf(1)
	if r.history != nil {
		longest = r.history.shortestLag // so that every delayed value is already known
	}
	if r.options.Method == RK4 {
		return p.takeFixed(min(stop, s.T0+longest))
	}
	if r.options.Step > 0 {
		longest = min(longest, r.options.Step)
	}
	if r.options.Method == Implicit && p.implicit == nil {
		p.implicit = p.freshRadau()
		if p.implicit == nil {
			return r.fail(r.system.compartment(0).Pos, "the model has too many couplings for the implicit method")
		}
	}
	if p.h == 0 {
		p.h = p.firstSize()
	}
	p.h = min(p.h, longest)
	return p.takeAdaptive(stop, longest)
}

func (p *stepper) firstSize() float64 {
	r := p.runner
	h := firstShareOfRun * r.until
	for i, y := range r.step.Y0 {
		h = min(h, firstSizeFor(y, r.step.F0[i], r.control.unit))
	}
	return h
}

// firstSizeFor returns the longest first step that one compartment allows.
func firstSizeFor(y, rate, unit float64) float64 {
	if rate == 0 {
		return math.Inf(1)
	}
	return firstChange * max(math.Abs(y), firstShareOfUnit*unit) / math.Abs(rate)
}

func (p *stepper) attempt() ode.Outcome {
	if p.implicit != nil {
		return p.implicit.Try(p.runner.step)
	}
	return p.explicit.Try(p.runner.step)
}

// takeAdaptive attempts ever shorter steps until one is accepted.
func (p *stepper) takeAdaptive(stop, longest float64) error {
	r, s := p.runner, p.runner.step
	shortest := shortestInstants * instant(s.T0)
	for rejected := 0; ; rejected++ {
		p.h = max(p.h, shortest)
		isClearOfRounding := p.h > clearOfRounding*shortest
		canStretchToStop := isClearOfRounding && stop-s.T0 <= min(maxStretch*p.h, longest)
		s.T1 = s.T0 + p.h
		if s.T1 >= stop-instant(stop) || canStretchToStop {
			s.T1 = stop
		}
		h := s.T1 - s.T0

		isNoiseCheckDue := (r.Stats.Steps+1)%stepsPerNoiseCheck == 0 || rejected == rejectionsBeforeNoiseCheck
		if r.control.isNoisy || isNoiseCheckDue {
			r.control.measureNoise(h, p.implicit)
		}
		outcome := p.attempt()
		if outcome.Error <= 1 {
			if isClearOfRounding {
				p.forcedSteps = 0
			}
			p.accept(h, outcome.Factor, rejected > 0)
			return nil
		}

		r.Stats.Rejected++
		if math.IsInf(outcome.Error, 1) {
			r.startGuarding()
		}
		if p.h <= shortest {
			return p.force()
		}
		p.h = sizeAfterRejection(p.h, h, outcome.Factor)
	}
}

func (p *stepper) accept(h, factor float64, wasRejected bool) {
	p.h = sizeAfterAcceptance(p.h, h, factor, wasRejected)
	if p.implicit != nil {
		p.runner.Stats.Implicit++
	}
	if p.runner.options.Method == Auto {
		p.chooseMethod()
	}
}

// sizeAfterRejection returns the size to try after an attempt of size h has failed. The planned size is what h
// was before it was fitted to a stop.
func sizeAfterRejection(planned, h, factor float64) float64 {
	return min(h, planned) * min(factor, leastShrink)
}

// sizeAfterAcceptance returns the size to try after a step of size h was taken. It does not grow straight after a
// rejection. A step that a stop has shortened says little against the longer one that was planned.
func sizeAfterAcceptance(planned, h, factor float64, wasRejected bool) float64 {
	if wasRejected && factor > 1 {
		factor = 1
	}
	if h > shortenedShare*planned || factor < 1 || h*factor > planned {
		return h * factor
	}
	return planned
}

// force takes a step that cannot be shorter, under a wider tolerance. That happens where a compartment shoots up
// from next to nothing, and an error that is large beside its old size is then tiny beside its new one.
func (p *stepper) force() error {
	r := p.runner
	r.control.relax()
	outcome := p.attempt()
	isAccepted := outcome.Error <= 1
	if outcome.Error > 1 && p.implicit == nil && r.options.Method == Auto {
		// Decay can be faster than the rounding of t. So can growth, which the implicit method would wrongly
		// damp, so it stays in use only if it succeeds.
		p.implicit = p.freshRadau()
		isAccepted = p.implicit != nil && p.attempt().Error <= 1
		if !isAccepted {
			p.implicit = nil
		}
	}
	r.control.restart()
	p.forcedSteps++
	if isAccepted && p.forcedSteps < maxForcedSteps {
		return nil
	}
	return r.diagnose(outcome.Worst, func() { p.attempt() })
}

// takeFixed takes a step of RK4 to the next point of its grid, or to stop if that is sooner. Such a step costs
// less than the main loop around it, so takeFixed first takes those steps that nothing needs to see.
func (p *stepper) takeFixed(stop float64) error {
	r, s := p.runner, p.runner.step
	for p.grid.At(p.nextPoint) <= s.T0+instant(s.T0) {
		p.nextPoint++
	}
	nearStop := stop - 2*instant(stop)
	unvisitedUntil := min(r.nextWanted, nearStop)
	if r.history != nil || r.switches.dependOnState() || r.scaling.on {
		unvisitedUntil = 0
	}
	for allowed := 1 + unvisitedWork/(1+r.size); ; allowed-- {
		s.T1 = p.grid.At(p.nextPoint)
		if s.T1 >= nearStop {
			s.T1 = stop
		}
		ode.RK4(&r.field, s)
		if s.T1 >= unvisitedUntil || allowed == 0 || r.needsAttention() {
			break
		}
		s.Advance()
		p.nextPoint++
		r.Stats.Steps++
	}
	if operator.FirstNonFinite(s.Y1) >= 0 && r.startGuarding() {
		ode.RK4(&r.field, s)
	}
	if i := operator.FirstNonFinite(s.Y1); i >= 0 {
		return r.diagnose(i, func() { ode.RK4(&r.field, s) })
	}
	return nil
}

// needsAttention reports whether the step ends with a value that the main loop must see: one that is not finite,
// is newly negative, or needs a scale.
func (r *Runner) needsAttention() bool {
	for i, y := range r.step.Y1 {
		if smallDivisor <= y && y <= math.MaxFloat64 || y == 0 {
			continue
		}
		if !operator.Finite(y) || y < 0 && !r.negatives[i].isDone {
			return true
		}
		if size := math.Abs(y); size < smallDivisor {
			r.scaling.notice(i, size)
		}
	}
	return r.scaling.wanted
}
