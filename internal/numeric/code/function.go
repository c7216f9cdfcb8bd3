package code

import "epic/ast"

// A Function evaluates expressions over a model's names. It belongs to one goroutine.
type Function struct {
	*Frame
	machine *Machine
}

// NewFunction compiles expressions at the model's parameter values and initial
// values. A parameter without a value is NaN.
func NewFunction(m *ast.Model, exprs ...*ast.Expr) (*Function, error) {
	layout := NewLayout(m)
	program, err := layout.Compile(exprs...)
	if err != nil {
		return nil, err
	}
	initial, err := layout.CompileInitial()
	if err != nil {
		return nil, err
	}
	values, err := layout.Values()
	if err != nil {
		return nil, err
	}
	frame := layout.NewFrame()
	copy(frame.Parameters, values)
	copy(frame.Initial, frame.Bind(initial).Out)
	return &Function{frame, frame.Bind(program)}, nil
}

// At returns the values of the expressions, in a slice that the next call overwrites.
func (f *Function) At(t float64, state []float64) []float64 {
	f.Set(t, state)
	f.machine.Run()
	return f.machine.Out
}
