// Package simulate runs a model and hands out its rows.
//
// [Compile] serves callers that run a model many times; [Run] serves those that
// want one table, with the end and the spacing chosen if they are not given.
package simulate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"epic/ast"
	"epic/internal/arith"
	"epic/internal/numeric/solve"
)

// Compile is [solve.Compile] with the symbolic Jacobian, which is derived only if a run proves stiff.
// The shown expressions may hold the rate of a definition, such as dN/dt.
func Compile(m *ast.Model, spec solve.Spec) (*solve.System, error) {
	spec.Show = slices.Clone(spec.Show)
	for i, e := range spec.Show {
		spec.Show[i] = expandRates(m, e)
	}
	spec.Jacobian = func() []solve.Entry { return jacobian(m) }
	return solve.Compile(m, spec)
}

// A Request says what to run.
type Request struct {
	Until   float64     // the end; see [Horizon] for a default
	Every   float64     // the spacing of rows, or 0 for that of rowSpacing
	Show    []*ast.Expr // the columns, or nil for the compartments
	Options solve.Options
}

// A Result is what there is to say about a run besides its rows.
type Result struct {
	Warnings []solve.Warning
	Stats    solve.Stats
}

// maxRows bounds a table at some hundreds of gigabytes.
const maxRows = 1e10

// Run hands emit each row, which is valid only during the call. The errors are
// those of [solve.Runner.Steps]; the result holds whatever came before one.
func Run(ctx context.Context, m *ast.Model, request Request, emit func(t float64, row []float64) error) (Result, error) {
	times, err := request.times(m)
	if err != nil {
		return Result{}, err
	}
	system, err := Compile(m, solve.Spec{Show: request.Show})
	if err != nil {
		return Result{}, err
	}
	runner, err := system.NewRunner(request.Options)
	if err != nil {
		return Result{}, err
	}
	var undefined []solve.Warning
	warned := make([]bool, len(request.Show))
	err = runner.Sample(ctx, times, func(t float64, row []float64) error {
		for i := range warned {
			if !arith.Finite(row[i]) && !warned[i] {
				warned[i] = true
				fault := runner.Blame(i)
				undefined = append(undefined, solve.Warning{T: t, Pos: fault.Pos, Message: fmt.Sprintf(
					"%s, at %s, so column %d holds %v", fault.Problem, solve.When(t), i+2, row[i])})
			}
		}
		return emit(t, row)
	})
	return Result{append(runner.Warnings, undefined...), runner.Stats}, err
}

func (r Request) times(m *ast.Model) (solve.Times, error) {
	switch {
	case !arith.Finite(r.Until) || r.Until < 0:
		return nil, errors.New("a run starts at t = 0, so it must end at a finite time that is not negative")
	case !arith.Finite(r.Every) || r.Every < 0:
		return nil, errors.New("the time between rows must be positive")
	case 0 < r.Until && r.Until < solve.ShortestSpan, 0 < r.Every && r.Every < solve.ShortestSpan:
		return nil, fmt.Errorf("times below %g cannot be told from 0; measure time in a smaller unit", solve.ShortestSpan)
	case m.Discrete && (r.Until != math.Floor(r.Until) || r.Every != math.Floor(r.Every)):
		return nil, errors.New("this model has values only at whole times, so its end and the time between rows must be whole numbers")
	case r.Every == 0:
		r.Every = rowSpacing(m, r.Until, r.Options)
	}
	if r.Until/r.Every > maxRows {
		return nil, fmt.Errorf("a row every %g until t = %g makes %.3g rows, which is too many", r.Every, r.Until, r.Until/r.Every)
	}
	return solve.Every(r.Every, r.Until), nil
}

// rowSpacing returns a time between rows: 1 in discrete time, and otherwise the
// power of ten that gives 100 to 1000 rows, or a whole number of fixed steps near it.
func rowSpacing(m *ast.Model, until float64, options solve.Options) float64 {
	if m.Discrete || until < solve.ShortestSpan {
		return 1
	}
	spacing := math.Pow10(int(math.Floor(math.Log10(until)+1e-12)) - 2)
	if options.Method == solve.RK4 && options.Step > 0 {
		return solve.NewGrid(options.Step).At(max(1, int(min(spacing/options.Step+1e-9, 1e15))))
	}
	return spacing
}

// StartWarnings returns what any run of the model would warn of before its first step.
// It returns nil for a model that cannot be run.
func StartWarnings(m *ast.Model) []solve.Warning {
	if len(m.Events) == 0 {
		return nil
	}
	system, err := Compile(m, solve.Spec{})
	if err != nil {
		return nil
	}
	runner, err := system.NewRunner(solve.Options{})
	if err != nil {
		return nil
	}
	return runner.StartWarnings()
}

// Unstarted returns the compartments that start at 0 for want of an initial value.
func Unstarted(m *ast.Model) []string {
	var names []string
	for _, c := range m.Compartments {
		if c.Initial == nil {
			names = append(names, c.Name)
		}
	}
	return names
}
