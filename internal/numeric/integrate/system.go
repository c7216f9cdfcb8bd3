package integrate

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"epic/ast"
	"epic/internal/numeric/code"
	"epic/internal/operator"
	"epic/internal/symbolic/diff"
)

// A Spec says what is wanted of a model.
type Spec struct {
	// Show are the expressions that make up a row. If nil, a row is the state.
	Show []*ast.Expr
	// Free names compartments whose initial values become parameters, such as "S(0)".
	Free []string
	// Jacobian is called at most once, when a run first proves stiff. If it is nil, finite differences serve.
	Jacobian func() []diff.Entry
}

// A System is a compiled model. It is safe for concurrent use.
type System struct {
	Layout *code.Layout
	// Dynamics computes the rates, and after them each event's condition or period.
	Dynamics *code.Program
	Initial  *code.Program
	Show     *code.Program // nil if a row is the state

	values   []float64      // the default values of Layout.Parameters
	needed   []int          // the parameters that a run reads and the model gives no value
	changes  []eventChanges // of each event
	jacobian func() *compiledJacobian

	switchTimes []code.Reg // the constants with which Dynamics compares t, as in t > 30
	isForced    bool
}

// eventChanges are the assignments of one event. Output k of the program is the new value of targets[k].
type eventChanges struct {
	program *code.Program
	targets []code.Reg
}

// Compile prepares a model for running.
func Compile(m *ast.Model, spec Spec) (*System, error) {
	layout := code.NewLayout(m, spec.Free...)
	s := &System{Layout: layout}
	var err error
	if s.Dynamics, err = compileDynamics(layout); err != nil {
		return nil, err
	}
	if s.Initial, err = layout.CompileInitial(); err != nil {
		return nil, err
	}
	if spec.Show != nil {
		if s.Show, err = layout.Compile(spec.Show...); err != nil {
			return nil, err
		}
	}
	for _, event := range m.Events {
		changes, err := compileChanges(layout, event)
		if err != nil {
			return nil, err
		}
		s.changes = append(s.changes, changes)
	}
	if s.values, err = defaultValues(layout, spec.Free); err != nil {
		return nil, err
	}
	s.needed = s.neededParameters()
	switchTimes, onlySwitches := s.Dynamics.SwitchTimes()
	s.switchTimes = switchTimes
	s.isForced = !onlySwitches || slices.ContainsFunc(m.Events, isPeriodic)
	s.jacobian = sync.OnceValue(func() *compiledJacobian { return compileJacobian(layout, spec.Jacobian) })
	return s, nil
}

func isPeriodic(e ast.Event) bool { return e.Every != nil }

func compileDynamics(layout *code.Layout) (*code.Program, error) {
	var exprs []*ast.Expr
	for _, c := range layout.Model.Compartments {
		exprs = append(exprs, c.Rate)
	}
	for _, event := range layout.Model.Events {
		if isPeriodic(event) {
			exprs = append(exprs, event.Every)
		} else {
			exprs = append(exprs, event.When)
		}
	}
	if layout.Model.Discrete { // a difference equation need not be smooth
		return layout.Compile(exprs...)
	}
	return layout.CompileHeld(exprs...)
}

func compileChanges(layout *code.Layout, event ast.Event) (eventChanges, error) {
	var values []*ast.Expr
	var targets []code.Reg
	for _, change := range event.Changes {
		values = append(values, change.Value)
		if i, ok := layout.Compartment(change.Name); ok {
			targets = append(targets, layout.StateReg(i))
		} else if i, ok := layout.Parameter(change.Name); ok {
			targets = append(targets, layout.ParameterReg(i))
		} else {
			return eventChanges{}, &code.Fault{Pos: event.Pos, Problem: "an event cannot change " + change.Name}
		}
	}
	program, err := layout.Compile(values...)
	return eventChanges{program, targets}, err
}

// defaultValues returns the model's values of its parameters, followed by those of the free initial values.
func defaultValues(layout *code.Layout, free []string) ([]float64, error) {
	values, err := layout.Values()
	if err != nil || len(free) == 0 {
		return values, err
	}
	f, err := code.NewFunction(layout.Model)
	if err != nil {
		return nil, err
	}
	for k, name := range free {
		i, ok := layout.Compartment(name)
		if !ok {
			return nil, &code.Fault{Problem: name + " is not a compartment"}
		}
		values[len(layout.Model.Parameters)+k] = f.Initial[i]
	}
	return values, nil
}

// inputsRead reports, for each input register, whether any output of any of the system's programs depends on it.
func (s *System) inputsRead() []bool {
	programs := []*code.Program{s.Dynamics, s.Initial}
	if s.Show != nil {
		programs = append(programs, s.Show)
	}
	for _, changes := range s.changes {
		programs = append(programs, changes.program)
	}
	read := make([]bool, s.Layout.Inputs())
	for _, p := range programs {
		needs := p.Needs(p.OutputRegs(0, p.Outputs))
		for r := range read {
			read[r] = read[r] || needs[r]
		}
	}
	return read
}

func (s *System) neededParameters() []int {
	var needed []int
	read := s.inputsRead()
	for i, p := range s.Layout.Model.Parameters {
		if p.Value == nil && read[s.Layout.ParameterReg(i)] {
			needed = append(needed, i)
		}
	}
	return needed
}

// Influential reports, for each compartment, whether a shown expression, a rate or an event reads it.
// One that none does, such as a count of deaths that is not shown, changes no result.
func (s *System) Influential() []bool {
	return s.inputsRead()[s.Layout.StateReg(0):s.Layout.ParameterReg(0)]
}

// Missing returns the parameters that a run needs and that are NaN among the values, or nil.
func (s *System) Missing(values []float64) (missing MissingValues) {
	for _, i := range s.needed {
		if math.IsNaN(values[i]) {
			missing = append(missing, s.Layout.Model.Parameters[i])
		}
	}
	return missing
}

// CheckEnd reports an end that no run with these options can reach.
func (s *System) CheckEnd(until float64, options Options) error {
	step, limit := options.Step, options.withDefaults(s.isDiscrete()).MaxSteps
	if s.isDiscrete() {
		step = 1
	}
	switch {
	case !operator.Finite(until) || until < 0:
		return errors.New("a run starts at t = 0, and must end at a finite time that is not negative")
	case step > 0 && until/step > float64(limit):
		return fmt.Errorf("reaching t = %g in steps of %g takes more than the limit of %d steps", until, step, limit)
	}
	return nil
}

// Values returns a copy of the default values of Layout.Parameters, with NaN where there is none.
func (s *System) Values() []float64 { return slices.Clone(s.values) }

// Smooth reports whether the model is a plain differential equation, without events, switches, pulses or delays.
func (s *System) Smooth() bool {
	p := s.Dynamics
	return !s.isDiscrete() && len(s.changes)+len(p.Switches())+len(p.Pulses)+len(p.Delays()) == 0
}

// IsForced reports whether the model depends on t other than by switches at set times,
// so that something may happen after any time of rest.
func (s *System) IsForced() bool { return s.isForced }

func (s *System) isDiscrete() bool { return s.Layout.Model.Discrete }

func (s *System) compartment(i int) *ast.Compartment { return &s.Layout.Model.Compartments[i] }

// forbidsNegative reports whether compartment i is assumed not to be negative.
func (s *System) forbidsNegative(i int) bool {
	lo := s.compartment(i).Range.Lo
	return lo != nil && lo.Sign() >= 0
}
