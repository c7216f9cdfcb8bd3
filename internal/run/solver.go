package run

import (
	"errors"
	"math"

	"epic/ast"
	"epic/internal/numeric/integrate"
)

// A Solver says how [Simulate] and [Sweep] are to integrate. The zero value gives the defaults.
type Solver struct {
	Method   string // one of MethodNames
	Step     string // the step of rk4, or the longest step of another method
	RelTol   string
	AbsTol   string
	MaxSteps string
}

// MethodNames returns the values that [Solver.Method] may have.
func MethodNames() []string { return integrate.MethodNames }

// maxStepLimit is what a larger --max-steps is taken for. It leaves room to count past it in an int.
const maxStepLimit = math.MaxInt / 2

// options reads the solver's flags.
func (s Solver) options(m *model) (o integrate.Options, err error) {
	if m.program.Model.Discrete && s.Method+s.Step+s.RelTol+s.AbsTol != "" {
		return o, errors.New(
			"a model in discrete time is iterated, so --method, --step, --rtol and --atol do not apply")
	}
	if o.Method, err = s.method(); err != nil {
		return o, err
	}
	if o.Step, err = m.positive("--step", s.Step); err != nil {
		return o, err
	}
	if o.RelTol, err = m.positive("--rtol", s.RelTol); err != nil {
		return o, err
	}
	if o.AbsTol, err = m.nonNegative("--atol", s.AbsTol); err != nil {
		return o, err
	}
	// Any positive number will do, since scripts write 1e30 for "no limit", or work the number out.
	steps, err := m.positive("--max-steps", s.MaxSteps)
	if err != nil {
		return o, err
	}
	o.MaxSteps = int(min(math.Ceil(steps), maxStepLimit))
	return o, o.Check()
}

// method returns the method that was named. A step without a method asks for RK4.
func (s Solver) method() (integrate.Method, error) {
	switch {
	case s.Method != "":
		return integrate.ParseMethod(s.Method)
	case s.Step != "":
		return integrate.RK4, nil
	}
	return integrate.Auto, nil
}

// warnOfIdleTolerances warns of tolerances that the method will not use.
func (s Solver) warnOfIdleTolerances(m *model, method integrate.Method) {
	if method == integrate.RK4 && s.RelTol+s.AbsTol != "" {
		m.warn(m.warning(ast.Pos{}, "rk4 takes fixed steps, so --rtol and --atol do not bound its error"))
	}
}
