// Package numeric runs models in floating point.
//
// [Compile] a model once, and run the result as often as needed with other
// values. The solver needs no choosing: it controls the relative error of each
// compartment, notices stiffness, and steps exactly onto events and switches.
package numeric

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"epic/ast"
	"epic/internal/numeric/integrate"
	"epic/internal/operator"
)

// A System is a compiled model. It is safe for concurrent use.
type System struct{ compiled *integrate.System }

// Compile prepares a model for running. It does no algebra, so the implicit
// method takes its Jacobian from differences, and only for up to 500 compartments.
func Compile(m *ast.Model) (*System, error) {
	compiled, err := integrate.Compile(m, integrate.Spec{})
	if err != nil {
		return nil, err
	}
	return &System{compiled}, nil
}

// Options change a run. The zero value gives the model's own values and a relative tolerance of 1e-8.
type Options struct {
	Parameters map[string]float64 // values in place of the model's; their assumed ranges are not checked
	Start      []float64          // the state at t = 0, in place of the initial values
	RelTol     float64
	AbsTol     float64
}

// Run follows the model from t = 0 and returns its state at each of the times,
// which must rise. If the run fails, the states so far come with the error.
func (s *System) Run(ctx context.Context, times []float64, options Options) (states [][]float64, err error) {
	runner, err := s.compiled.NewRunner(integrate.Options{RelTol: options.RelTol, AbsTol: options.AbsTol})
	if err != nil {
		return nil, err
	}
	for _, name := range slices.Sorted(maps.Keys(options.Parameters)) {
		value := options.Parameters[name]
		if !operator.Finite(value) {
			return nil, fmt.Errorf("%s is %v, but must be a finite number", name, value)
		}
		if err := runner.Set(name, value); err != nil {
			return nil, err
		}
	}
	runner.Start = options.Start
	err = runner.Sample(ctx, integrate.List(times), func(_ float64, state []float64) error {
		states = append(states, slices.Clone(state))
		return nil
	})
	return states, err
}
