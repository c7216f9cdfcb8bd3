package numeric

import (
	"errors"
	"fmt"
	"math"

	"epic/ast"
	"epic/internal/numeric/code"
	"epic/internal/symbolic/diff"
)

// A Func writes into out its values at a time and a state, which has the compartments in the model's
// order. It panics if a slice has the wrong length. It keeps its work in memory of its own, so each
// goroutine needs its own Func.
type Func func(t float64, state, out []float64)

// Rates returns the right-hand side of the model, with one value for each compartment: its derivative by
// time, or in discrete time its next value. Events are no part of it, and a model with delays has none.
// The parameters, which may be nil, are as in [Options].
func (s *System) Rates(parameters map[string]float64) (Func, error) {
	var rates []*ast.Expr
	for _, c := range s.compiled.Layout.Model.Compartments {
		rates = append(rates, c.Rate)
	}
	evaluate, err := s.bind(rates, parameters)
	if err != nil {
		return nil, err
	}
	return func(t float64, state, out []float64) {
		checkLength("out", out, len(rates))
		copy(out, evaluate(t, state))
	}, nil
}

// Jacobian returns the derivatives of [System.Rates], which are found exactly and then compiled. With n
// compartments there are n*n values, and out[i*n+j] is the derivative of rate i by compartment j.
func (s *System) Jacobian(parameters map[string]float64) (Func, error) {
	m := s.compiled.Layout.Model
	n := len(m.Compartments)
	var derivatives []*ast.Expr
	var places []int
	for _, entry := range diff.Jacobian(m) {
		derivatives = append(derivatives, entry.Expr)
		places = append(places, entry.Row*n+entry.Column)
	}
	evaluate, err := s.bind(derivatives, parameters)
	if err != nil {
		return nil, err
	}
	return func(t float64, state, out []float64) {
		checkLength("out", out, n*n)
		clear(out)
		for k, value := range evaluate(t, state) {
			out[places[k]] = value
		}
	}, nil
}

// An evaluator returns the values of some expressions, in a slice that its next call overwrites.
type evaluator func(t float64, state []float64) []float64

// bind compiles expressions, and works out at once all that depends only on the parameters.
func (s *System) bind(exprs []*ast.Expr, parameters map[string]float64) (evaluator, error) {
	if len(s.compiled.Dynamics.Delays()) > 0 {
		return nil, errors.New("the rates of a model with delays depend on its past, and not only on its state")
	}
	values, err := s.values(parameters)
	if err != nil {
		return nil, err
	}
	layout := s.compiled.Layout
	program, err := layout.Compile(exprs...)
	if err != nil {
		return nil, err
	}
	frame := layout.NewFrame()
	copy(frame.Parameters, values)
	copy(frame.Initial, frame.Bind(s.compiled.Initial).Out) // A rate may use an initial value, as N = S(0) does.
	if missing := s.compiled.Missing(values); missing != nil && readsNaN(program, frame) {
		return nil, missing
	}
	machine := frame.Bind(program)
	return func(t float64, state []float64) []float64 {
		checkLength("state", state, len(frame.State))
		frame.Set(t, state)
		machine.Run()
		return machine.Out
	}, nil
}

// readsNaN reports whether a program needs a parameter or an initial value that the frame lacks. Only
// those matter here, whereas a run also needs whatever its start and its events use.
func readsNaN(program *code.Program, frame *code.Frame) bool {
	isNeeded := program.Needs(program.OutputRegs(0, program.Outputs))
	for i, x := range frame.Parameters {
		if math.IsNaN(x) && isNeeded[program.Layout.ParameterReg(i)] {
			return true
		}
	}
	for i, x := range frame.Initial {
		if math.IsNaN(x) && isNeeded[program.Layout.InitialReg(i)] {
			return true
		}
	}
	return false
}

func checkLength(name string, values []float64, want int) {
	if len(values) != want {
		panic(fmt.Sprintf("numeric: %s has %d values, but must have %d", name, len(values), want))
	}
}
