package code

import "epic/ast"

// A Function evaluates expressions over a model's names. It belongs to one goroutine.
type Function struct {
	// Parameters and Initial are those of the frame. Call Refresh after changing them.
	Parameters, Initial []float64

	Frame   *Frame
	machine *Machine
}

// NewFunction compiles expressions at the model's parameter values and initial values. A parameter without a value
// is NaN.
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
	copy(frame.Initial, frame.Bind(initial).Out) // binding runs the prologue, which is all that they need
	f := &Function{Parameters: frame.Parameters, Initial: frame.Initial, Frame: frame, machine: frame.Bind(program)}
	return f, nil
}

// Refresh computes anew what depends only on the parameters and the initial values.
func (f *Function) Refresh() { f.Frame.Refresh() }

// At returns the values of the expressions, in a slice that the next call overwrites.
func (f *Function) At(t float64, state []float64) []float64 {
	f.Frame.Set(t, state)
	f.machine.Run()
	return f.machine.Out
}
