package integrate

import (
	"fmt"
	"math"

	"epic/ast"
	"epic/internal/numeric/code"
	"epic/internal/operator"
	"epic/internal/phrase"
)

// This file words what goes wrong in a run. A message names the time, and the compartment or term to blame.

const (
	// A compartment beyond this size has grown without bound, whichever term is the first to overflow.
	hugeSize = 1e100
	// A compartment is near a pole if its rate would multiply it by this much in the time so far.
	explosiveGrowth = 1e6
)

// A Failure is why a run could not go on.
type Failure struct {
	T       float64
	Pos     ast.Pos // zero if no place is to blame
	Problem string  // which includes the time
}

func (f *Failure) Error() string { return (&code.Fault{Pos: f.Pos, Problem: f.Problem}).Error() }

// A Warning is something about a run that its user should know.
type Warning struct {
	T       float64
	Pos     ast.Pos
	Message string // which includes the time
}

// MissingValues is the error of a run that needs parameters without values.
type MissingValues []ast.Parameter

// Names lists the parameters, or the first few of many.
func (m MissingValues) Names() string {
	names := make([]string, len(m))
	for i, p := range m {
		names[i] = p.Name
	}
	return phrase.List(names)
}

func (m MissingValues) Error() string { return "a simulation needs a value for " + m.Names() }

// When spells a time for a message, as "t = 1.5". What happens just after the start is said to happen at 0.
func When(t float64) string {
	if t <= 2*instant(0) {
		t = 0
	}
	return fmt.Sprintf("t = %.7g", t)
}

func (r *Runner) fail(pos ast.Pos, format string, args ...any) *Failure {
	return &Failure{r.step.T0, pos, fmt.Sprintf(format, args...)}
}

func (r *Runner) warn(t float64, pos ast.Pos, format string, args ...any) {
	r.Warnings = append(r.Warnings, Warning{t, pos, fmt.Sprintf(format, args...)})
}

// failAt is the failure for a fault that has come to light at time t.
func (r *Runner) failAt(t float64, fault *code.Fault) *Failure {
	return r.fail(fault.Pos, "%s, at %s", fault.Problem, When(t))
}

// blame is the failure of a machine whose output i is not finite. It names the first term that went wrong.
func (r *Runner) blame(m *code.Machine, i int) *Failure {
	return r.failAt(r.step.T0, m.Blame(m.Output(i)))
}

// blameRate is the failure of a rate that the last run of the dynamics has left not finite.
func (r *Runner) blameRate(i int) *Failure {
	if math.Abs(r.step.Y0[i]) > hugeSize {
		return r.unbounded(i)
	}
	return r.blame(r.dynamics, i)
}

func (r *Runner) tooManySteps() *Failure {
	return r.fail(ast.Pos{}, "the limit of %d steps is reached at %s; --max-steps raises it",
		r.options.MaxSteps, When(r.step.T0))
}

// diagnose says why no step can be taken. It makes the attempt again and watches for the first rate that is not
// finite at a state that is. Failing that, the suspect compartment is at fault.
func (r *Runner) diagnose(suspect int, attempt func()) *Failure {
	var failure *Failure
	eval := r.field.Eval
	r.field.Eval = func() {
		eval()
		i := operator.FirstNonFinite(r.field.Rate)
		if failure == nil && i >= 0 && operator.FirstNonFinite(r.field.State) < 0 {
			r.dynamics.RunHeld()
			failure = r.blameRate(i)
		}
	}
	attempt()
	r.field.Eval = eval
	if failure != nil {
		return failure
	}

	s := r.scaling.unscaled(r.step)
	y, rate := s.Y0[suspect], s.F0[suspect]
	isGrowing := y*rate > 0
	isNearPole := math.Abs(rate)*s.T0 > explosiveGrowth*math.Abs(y)
	// A fixed step can overflow long before it comes near the pole.
	if math.Abs(y) > hugeSize || isGrowing && (isNearPole || r.options.Method == RK4) {
		return r.unbounded(suspect)
	}
	c := r.system.compartment(suspect)
	return r.fail(c.Pos,
		"%s cannot be followed past %s, where it is %.6g and its rate, %s, is %.6g and changes too abruptly",
		c.Name, When(s.T0), y, code.Quote(c.Rate), rate)
}

func (r *Runner) unbounded(i int) *Failure {
	c, advice := r.system.compartment(i), ""
	if r.options.Method == RK4 && !r.system.isDiscrete() {
		advice = "; the step may be too long"
	}
	return r.fail(c.Pos, "%s grows without bound at %s: it has reached %.3g, driven by %s%s",
		c.Name, When(r.step.T0), r.step.Y0[i], code.Quote(c.Rate), advice)
}
