package integrate

import (
	"math"

	"epic/internal/numeric/ode"
	"epic/internal/operator"
)

// maxForced bounds the steps in a row that are as short as the rounding of t allows.
const maxForced = 2000

// A stepper chooses the size and the method of each step.
type stepper struct {
	r        *Runner
	h        float64 // the size to try next, or 0 if there is none yet
	forced   int
	explicit *ode.Explicit
	implicit *ode.Radau // nil while the explicit method is in use
	stiffness

	grid Grid // of RK4
	next int  // the next point of the grid
}

func newStepper(r *Runner) stepper {
	if r.options.Method == RK4 {
		return stepper{r: r, grid: NewGrid(r.options.Step)}
	}
	return stepper{r: r, explicit: ode.NewExplicit(&r.field, &r.control.tolerance)}
}

func (p *stepper) reset() {
	p.h, p.forced, p.next, p.implicit = 0, 0, 1, nil
	p.evidence, p.patience, p.streak = 0, firstPatience, 0
}

// restart prepares for a step after a stop, at which the state may have jumped.
func (p *stepper) restart(jumped bool) {
	if p.implicit != nil {
		p.implicit = p.radau()
	}
	if jumped && p.implicit != nil {
		p.h = 0
	}
}

// take completes r.step, which ends no later than stop.
func (p *stepper) take(stop float64) error {
	r, s := p.r, p.r.step
	if stop-s.T0 <= 2*instant(s.T0) {
		s.T1 = stop
		s.Line()
		return nil
	}
	longest := math.Inf(1)
	if r.history != nil {
		longest = r.history.shortest // so that every delayed value is known
	}
	if r.options.Method == RK4 {
		return p.takeFixed(min(stop, s.T0+longest))
	}
	if r.options.Step > 0 {
		longest = min(longest, r.options.Step)
	}
	if r.options.Method == Implicit && p.implicit == nil {
		if p.implicit = p.radau(); p.implicit == nil {
			return r.fail(r.compartment(0).Pos, "the model has too many couplings for the implicit method")
		}
	}
	if p.h == 0 {
		p.h = p.firstSize()
	}
	p.h = min(p.h, longest)
	return p.takeAdaptive(stop, longest)
}

// firstSize is a small share of the time in which the fastest compartment would change wholly.
func (p *stepper) firstSize() float64 {
	s := p.r.step
	h := 1e-3 * p.r.until
	for i, y := range s.Y0 {
		h = min(h, changeSpan(y, s.F0[i], p.r.control.unit))
	}
	return h
}

func changeSpan(y, rate, unit float64) float64 {
	if rate == 0 {
		return math.Inf(1)
	}
	return 0.1 * max(math.Abs(y), 1e-3*unit) / math.Abs(rate)
}

func (p *stepper) try() ode.Outcome {
	if p.implicit != nil {
		return p.implicit.Try(p.r.step)
	}
	return p.explicit.Try(p.r.step)
}

func (p *stepper) takeAdaptive(stop, longest float64) error {
	r, s := p.r, p.r.step
	shortest := 4 * instant(s.T0)
	for rejected := 0; ; rejected++ {
		p.h = max(p.h, shortest)
		if s.T1 = s.T0 + p.h; s.T1 >= stop-instant(stop) || stop-s.T0 <= min(1.05*p.h, longest) && p.h > 64*shortest {
			s.T1 = stop
		}
		h := s.T1 - s.T0
		if r.control.noisy || rejected == 2 || r.Stats.Steps%64 == 63 {
			r.control.measureNoise(h, p.implicit)
		}
		out := p.try()
		if out.Error <= 1 {
			if p.h > 64*shortest {
				p.forced = 0
			}
			p.accept(h, out.Factor, rejected > 0)
			return nil
		}
		r.Stats.Rejected++
		if math.IsInf(out.Error, 1) && !r.guarded {
			r.guarded = true
			r.chooseField()
		}
		if p.h <= shortest {
			return p.force()
		}
		p.h = sizeAfterRejection(p.h, h, out.Factor)
	}
}

func sizeAfterRejection(planned, h, factor float64) float64 {
	return min(h, planned) * min(factor, 0.9)
}

// sizeAfter returns the size to try after a step of size h was taken, perhaps after others were rejected.
func sizeAfter(planned, h, factor float64, rejected bool) float64 {
	if rejected && factor > 1 {
		factor = 1
	}
	// A step that a stop has shortened says little against a longer one.
	if h > 0.9*planned || factor < 1 || h*factor > planned {
		return h * factor
	}
	return planned
}

func (p *stepper) accept(h, factor float64, rejected bool) {
	p.h = sizeAfter(p.h, h, factor, rejected)
	if p.implicit != nil {
		p.r.Stats.Implicit++
	}
	if p.r.options.Method == Auto {
		p.weighStiffness()
	}
}

// force takes a step that cannot be shorter. That happens where a compartment
// shoots up from next to nothing, and its error then matters to no one.
func (p *stepper) force() error {
	r := p.r
	r.control.relax()
	out := p.try()
	if out.Error > 1 && p.implicit == nil && r.options.Method == Auto {
		// Decay can be faster than the rounding of t. So can growth, which must not be damped.
		if p.implicit = p.radau(); p.implicit != nil && p.try().Error <= 1 {
			out.Error = 0
		} else {
			p.implicit = nil
		}
	}
	r.control.restart()
	if p.forced++; out.Error <= 1 && p.forced < maxForced {
		return nil
	}
	return r.diagnose(out.Worst, func() { p.try() })
}

// takeFixed takes a step of RK4 to the next point of its grid, or to stop if
// that is sooner. It first takes those that nothing needs to see.
func (p *stepper) takeFixed(stop float64) error {
	r, s := p.r, p.r.step
	for p.grid.At(p.next) <= s.T0+instant(s.T0) {
		p.next++
	}
	last := stop - 2*instant(stop)
	unseen := min(r.quiet, last)
	if r.history != nil || len(r.switches.moving.regs) > 0 || r.scaling.on {
		unseen = 0
	}
	for burst := 1 + 4096/(1+len(s.Y0)); ; burst-- {
		if s.T1 = p.grid.At(p.next); s.T1 >= last {
			s.T1 = stop
		}
		ode.RK4(&r.field, s)
		if s.T1 >= unseen || burst == 0 || !r.unremarkable() {
			break
		}
		s.Advance()
		p.next++
		r.Stats.Steps++
	}
	if operator.FirstNonFinite(s.Y1) >= 0 && !r.guarded {
		r.guarded = true
		r.chooseField()
		ode.RK4(&r.field, s)
	}
	if i := operator.FirstNonFinite(s.Y1); i >= 0 {
		return r.diagnose(i, func() { ode.RK4(&r.field, s) })
	}
	return nil
}
