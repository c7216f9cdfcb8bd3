package numeric

import (
	"context"
	"errors"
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
	// Parameters are values in place of the model's. Their assumed ranges are not checked, but one whose
	// range is a single value, as that of a loop's size is, cannot be changed.
	Parameters map[string]float64
	Start      []float64 // the state at t = 0, in place of the initial values
	RelTol     float64
	AbsTol     float64
}

// Run follows the model from t = 0 and returns its state at each of the times,
// which must rise. If the run fails, the states so far come with the error.
func (s *System) Run(ctx context.Context, times []float64, options Options) (states [][]float64, err error) {
	return s.sample(ctx, times, options, integrate.Options{RelTol: options.RelTol, AbsTol: options.AbsTol})
}

// RK4 is [System.Run] by the classical Runge-Kutta method, with a fixed step. Halving the step divides the
// error by about 16, but nothing bounds it: the tolerances of the options are not used.
func (s *System) RK4(ctx context.Context, step float64, times []float64, options Options) ([][]float64, error) {
	switch {
	case s.compiled.Layout.Model.Discrete:
		return nil, errors.New("a model in discrete time is iterated, so RK4 does not apply")
	case !operator.Finite(step) || step <= 0:
		return nil, fmt.Errorf("the step is %v, but must be a positive number", step)
	}
	return s.sample(ctx, times, options, integrate.Options{Method: integrate.RK4, Step: step})
}

func (s *System) sample(
	ctx context.Context, times []float64, options Options, solver integrate.Options,
) (states [][]float64, err error) {
	runner, err := s.compiled.NewRunner(solver)
	if err != nil {
		return nil, err
	}
	values, err := s.values(options.Parameters)
	if err != nil {
		return nil, err
	}
	copy(runner.Parameters, values)
	runner.Start = options.Start
	err = runner.Sample(ctx, integrate.List(times), func(_ float64, state []float64) error {
		states = append(states, slices.Clone(state))
		return nil
	})
	return states, err
}

// values returns the value of each parameter: the given one, or else the model's, or else NaN.
func (s *System) values(given map[string]float64) ([]float64, error) {
	values := s.compiled.Values()
	// The names are sorted so that the same mistakes always give the same error.
	for _, name := range slices.Sorted(maps.Keys(given)) {
		if !operator.Finite(given[name]) {
			return nil, fmt.Errorf("%s is %v, but must be a finite number", name, given[name])
		}
		i, isParameter := s.compiled.Layout.Parameter(name)
		if !isParameter {
			return nil, fmt.Errorf("%s is not a parameter of the model", name)
		}
		// The size of a loop has a range of one value, and the loop has been written out for it.
		lo, hi := s.compiled.Layout.Model.Parameters[i].Range.Floats()
		if lo == hi && given[name] != lo {
			return nil, fmt.Errorf("%s is fixed at %v in this model; load the model again with another value", name, lo)
		}
		values[i] = given[name]
	}
	return values, nil
}
