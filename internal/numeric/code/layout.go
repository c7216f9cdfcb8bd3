package code

import (
	"fmt"
	"math"
	"slices"

	"epic/ast"
)

// TimeReg is the register that holds t.
const TimeReg Reg = 0

// firstStateReg is the register of the first compartment.
const firstStateReg = 1

// A Layout gives a model's names their input registers: t, the compartments,
// the parameters, and the initial values. It is safe for concurrent use.
type Layout struct {
	Model *ast.Model
	// Parameters are the model's, followed by the free initial values, such as "S(0)".
	Parameters []string

	inputs      map[string]Reg
	definitions map[string]*ast.Expr
}

// NewLayout lays out m. The initial values of the compartments named in free
// become parameters, and other initial values that use them follow suit.
func NewLayout(m *ast.Model, free ...string) *Layout {
	l := &Layout{Model: m, inputs: map[string]Reg{}, definitions: map[string]*ast.Expr{}}
	for i, c := range m.Compartments {
		l.inputs[c.Name] = l.StateReg(i)
	}
	for _, p := range m.Parameters {
		l.Parameters = append(l.Parameters, p.Name)
	}
	for _, name := range free {
		l.Parameters = append(l.Parameters, name+"(0)")
	}
	for i, name := range l.Parameters {
		l.inputs[name] = l.ParameterReg(i)
	}
	for _, d := range m.Definitions {
		l.definitions[d.Name] = d.Expr
	}
	return l
}

// StateReg returns the register of compartment i.
func (l *Layout) StateReg(i int) Reg { return Reg(firstStateReg + i) }

// StateIndex undoes [Layout.StateReg].
func (l *Layout) StateIndex(r Reg) int { return int(r - l.StateReg(0)) }

// ParameterReg returns the register of parameter i.
func (l *Layout) ParameterReg(i int) Reg { return l.StateReg(len(l.Model.Compartments) + i) }

// InitialReg returns the register of the initial value of compartment i.
func (l *Layout) InitialReg(i int) Reg { return l.ParameterReg(len(l.Parameters) + i) }

// Inputs returns the number of input registers.
func (l *Layout) Inputs() int { return int(l.InitialReg(len(l.Model.Compartments))) }

// Compartment returns the index of a compartment.
func (l *Layout) Compartment(name string) (index int, ok bool) {
	r, ok := l.inputs[name]
	return l.StateIndex(r), ok && r < l.ParameterReg(0)
}

// Parameter returns the index of a parameter, or of a free initial value such as "S(0)".
func (l *Layout) Parameter(name string) (index int, ok bool) {
	r, ok := l.inputs[name]
	return int(r - l.ParameterReg(0)), ok && r >= l.ParameterReg(0)
}

// Compile lowers expressions over the model's names. A condition comes out as 1 or 0.
func (l *Layout) Compile(exprs ...*ast.Expr) (*Program, error) {
	return newGraph(l, plain).compile(exprs)
}

// CompileHeld is like Compile, but it makes every jump and kink a switch, so
// that an integrator can hold it through a step, and it finds the [Program.Pulses].
func (l *Layout) CompileHeld(exprs ...*ast.Expr) (*Program, error) {
	return newGraph(l, held).compile(exprs)
}

// CompileInitial lowers the initial values, as functions of the parameters. A missing one is 0.
func (l *Layout) CompileInitial() (*Program, error) {
	exprs := make([]*ast.Expr, len(l.Model.Compartments))
	for i, c := range l.Model.Compartments {
		exprs[i] = ast.Named(ast.OpInitial, c.Name).At(c.Pos)
	}
	return newGraph(l, starting).compile(exprs)
}

// Values returns the values that the model gives its parameters, and NaN for
// those without one and for the free initial values.
func (l *Layout) Values() ([]float64, error) {
	values := slices.Repeat([]float64{math.NaN()}, len(l.Parameters))
	for i, p := range l.Model.Parameters {
		if p.Value == nil {
			continue
		}
		var err error
		if values[i], err = constantValue(p.Value); err != nil {
			return nil, fmt.Errorf("the value of %s: %w", p.Name, err)
		}
	}
	return values, nil
}

// constantValue returns the value of an expression without names, which may be NaN or infinite.
func constantValue(e *ast.Expr) (float64, error) {
	if e.Op() == ast.OpNumber {
		value, _ := e.Value().Float64()
		return value, nil
	}
	layout := NewLayout(&ast.Model{})
	p, err := layout.Compile(e)
	if err != nil {
		return 0, err
	}
	if p.Needs(p.OutputRegs(0, 1))[TimeReg] {
		return 0, &Fault{Pos: e.Pos(), Problem: "a number is needed here, but t changes"}
	}
	return layout.NewFrame().Bind(p).Out[0], nil
}
