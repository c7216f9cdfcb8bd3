package integrate

import (
	"fmt"
	"math"

	"epic/ast"
	"epic/internal/numeric/code"
	"epic/internal/operator"
	"epic/internal/phrase"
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

// When spells a time for a message, as "t = 1.5".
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

// blame is the failure of a machine whose output i is no number.
func (r *Runner) blame(m *code.Machine, i int) *Failure {
	fault := m.Blame(m.Output(i))
	return r.fail(fault.Pos, "%s, at %s", fault.Problem, When(r.step.T0))
}

func (r *Runner) compartment(i int) *ast.Compartment { return &r.system.Layout.Model.Compartments[i] }

func (r *Runner) tooManySteps() *Failure {
	return r.fail(ast.Pos{}, "the limit of %d steps is reached at %s; --max-steps raises it", r.options.MaxSteps, When(r.step.T0))
}

// diagnose says why no step can be taken. It makes the attempt again and
// watches for the first rate that is no number; failing that, suspect is at fault.
func (r *Runner) diagnose(suspect int, attempt func()) *Failure {
	var failure *Failure
	s, eval := r.step, r.field.Eval
	r.field.Eval = func() {
		eval()
		i := operator.FirstNonFinite(r.field.Rate)
		if failure != nil || i < 0 || operator.FirstNonFinite(r.field.State) >= 0 {
			return
		}
		r.dynamics.RunHeld()
		if failure = r.blame(r.dynamics, i); math.Abs(s.Y0[i]) > 1e100 {
			failure = r.unbounded(i)
		}
	}
	attempt()
	r.field.Eval = eval
	if failure != nil {
		return failure
	}
	// Near a pole a compartment, or its rate, changes wholly in next to no time.
	s = r.scaling.unscaled(s)
	y, rate, c := math.Abs(s.Y0[suspect]), math.Abs(s.F0[suspect]), r.compartment(suspect)
	if y > 1e100 || s.Y0[suspect]*s.F0[suspect] > 0 && (rate*s.T0 > 1e6*y || r.options.Method == RK4) {
		return r.unbounded(suspect)
	}
	return r.fail(c.Pos, "%s cannot be followed past %s, where it is %.6g and its rate, %s, is %.6g and changes too abruptly",
		c.Name, When(s.T0), s.Y0[suspect], code.Quote(c.Rate), s.F0[suspect])
}

func (r *Runner) unbounded(i int) *Failure {
	c, advice := r.compartment(i), ""
	if r.options.Method == RK4 && !r.system.Layout.Model.Discrete {
		advice = "; the step may be too long"
	}
	return r.fail(c.Pos, "%s grows without bound at %s: it has reached %.3g, driven by %s%s",
		c.Name, When(r.step.T0), r.step.Y0[i], code.Quote(c.Rate), advice)
}
