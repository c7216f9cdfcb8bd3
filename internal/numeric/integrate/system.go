// Package integrate follows a model through time.
//
// [Compile] a model once, make a [Runner] for each goroutine, and run it as
// often as needed, with other parameters and initial values: [Runner.Sample]
// gives rows at chosen times, and [Runner.Steps] the dense output of each step.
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
)

// An Entry is the derivative of the rate of compartment Row by compartment Column.
type Entry struct {
	Row, Column int
	Expr        *ast.Expr
}

// A Spec says what is wanted of a model.
type Spec struct {
	// Show are the expressions that make up a row. If nil, a row is the state.
	Show []*ast.Expr
	// Free names compartments whose initial values become parameters, such as "S(0)".
	Free []string
	// Jacobian is called at most once, when a run first proves stiff. Without it, differences serve.
	Jacobian func() []Entry
}

// A System is a compiled model. It is safe for concurrent use.
type System struct {
	Layout *code.Layout
	// Dynamics computes the rates, and after them each event's condition or period.
	Dynamics *code.Program
	Initial  *code.Program
	Show     *code.Program // nil if a row is the state

	values   []float64
	needed   []int // the parameters that a run cannot do without
	changes  []change
	jacobian func() *derivatives

	switchTimes []code.Reg // of Dynamics
	isForced    bool
}

// A change computes the new values of an event's targets.
type change struct {
	program *code.Program
	targets []code.Reg
}

// Compile prepares a model for running.
func Compile(m *ast.Model, spec Spec) (*System, error) {
	l := code.NewLayout(m, spec.Free...)
	s := &System{Layout: l}
	var err error
	if s.Dynamics, err = compileDynamics(l); err != nil {
		return nil, err
	}
	if s.Initial, err = l.CompileInitial(); err != nil {
		return nil, err
	}
	if spec.Show != nil {
		if s.Show, err = l.Compile(spec.Show...); err != nil {
			return nil, err
		}
	}
	for _, event := range m.Events {
		c, err := compileChange(l, event)
		if err != nil {
			return nil, err
		}
		s.changes = append(s.changes, c)
	}
	if s.values, err = s.defaults(spec.Free); err != nil {
		return nil, err
	}
	s.findNeeded()
	switchTimes, onlySwitches := s.Dynamics.SwitchTimes()
	s.switchTimes, s.isForced = switchTimes, !onlySwitches || slices.ContainsFunc(m.Events, isPeriodic)
	s.jacobian = sync.OnceValue(func() *derivatives { return compileJacobian(l, spec.Jacobian) })
	return s, nil
}

func compileDynamics(l *code.Layout) (*code.Program, error) {
	var exprs []*ast.Expr
	for _, c := range l.Model.Compartments {
		exprs = append(exprs, c.Rate)
	}
	for _, event := range l.Model.Events {
		if event.When != nil {
			exprs = append(exprs, event.When)
		} else {
			exprs = append(exprs, event.Every)
		}
	}
	if l.Model.Discrete {
		return l.Compile(exprs...)
	}
	return l.CompileHeld(exprs...)
}

func compileChange(l *code.Layout, event ast.Event) (c change, err error) {
	var values []*ast.Expr
	for _, assignment := range event.Changes {
		values = append(values, assignment.Value)
		if i, ok := l.Compartment(assignment.Name); ok {
			c.targets = append(c.targets, l.StateReg(i))
		} else if i, ok := l.Parameter(assignment.Name); ok {
			c.targets = append(c.targets, l.ParameterReg(i))
		} else {
			return c, &code.Fault{Pos: event.Pos, Problem: "an event cannot change " + assignment.Name}
		}
	}
	c.program, err = l.Compile(values...)
	return c, err
}

// defaults returns the model's values, followed by its own values of the free initial ones.
func (s *System) defaults(free []string) ([]float64, error) {
	values, err := s.Layout.Values()
	if err != nil || len(free) == 0 {
		return values, err
	}
	m := s.Layout.Model
	f, err := code.NewFunction(m)
	if err != nil {
		return nil, err
	}
	for k, name := range free {
		i, ok := s.Layout.Compartment(name)
		if !ok {
			return nil, &code.Fault{Problem: name + " is not a compartment"}
		}
		values[len(m.Parameters)+k] = f.Initial[i]
	}
	return values, nil
}

func (s *System) programs() []*code.Program {
	all := []*code.Program{s.Dynamics, s.Initial}
	if s.Show != nil {
		all = append(all, s.Show)
	}
	for _, c := range s.changes {
		all = append(all, c.program)
	}
	return all
}

func (s *System) findNeeded() {
	for _, p := range s.programs() {
		needs := p.Needs(p.OutputRegs(0, p.Outputs))
		for i := range s.Layout.Model.Parameters {
			if needs[s.Layout.ParameterReg(i)] && s.Layout.Model.Parameters[i].Value == nil {
				s.needed = append(s.needed, i)
			}
		}
	}
	slices.Sort(s.needed)
	s.needed = slices.Compact(s.needed)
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
	discrete := s.Layout.Model.Discrete
	step, limit := options.Step, options.withDefaults(discrete).MaxSteps
	if discrete {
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
	m, p := s.Layout.Model, s.Dynamics
	return !m.Discrete && len(m.Events)+len(p.Switches())+len(p.Landmarks)+len(p.Delays()) == 0
}
