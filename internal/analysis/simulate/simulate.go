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

	"epic/ast"
	"epic/internal/model/dynamics"
	"epic/internal/numeric/integrate"
	"epic/internal/operator"
)

// A Request says what to run.
type Request struct {
	Until   float64     // the end; see [Horizon] for a default
	Every   float64     // the spacing of rows, or 0 for that of rowSpacing
	Show    []*ast.Expr // the columns, or nil for the compartments
	Options integrate.Options
}

// A Result is what there is to say about a run besides its rows.
type Result struct {
	Warnings []integrate.Warning
	Stats    integrate.Stats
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
	system, err := dynamics.Compile(m, integrate.Spec{Show: request.Show})
	if err != nil {
		return Result{}, err
	}
	runner, err := system.NewRunner(request.Options)
	if err != nil {
		return Result{}, err
	}
	var undefined []integrate.Warning
	warned := make([]bool, len(request.Show))
	err = runner.Sample(ctx, times, func(t float64, row []float64) error {
		for i := range warned {
			if !operator.Finite(row[i]) && !warned[i] {
				warned[i] = true
				fault := runner.Blame(i)
				undefined = append(undefined, integrate.Warning{T: t, Pos: fault.Pos, Message: fmt.Sprintf(
					"%s, at %s, so column %d holds %v", fault.Problem, integrate.When(t), i+2, row[i])})
			}
		}
		return emit(t, row)
	})
	return Result{append(runner.Warnings, undefined...), runner.Stats}, err
}

func (r Request) times(m *ast.Model) (integrate.Times, error) {
	switch {
	case !operator.Finite(r.Until) || r.Until < 0:
		return nil, errors.New("a run starts at t = 0, so it must end at a finite time that is not negative")
	case !operator.Finite(r.Every) || r.Every < 0:
		return nil, errors.New("the time between rows must be positive")
	case 0 < r.Until && r.Until < integrate.ShortestSpan, 0 < r.Every && r.Every < integrate.ShortestSpan:
		return nil, fmt.Errorf("times below %g cannot be told from 0; measure time in a smaller unit", integrate.ShortestSpan)
	case m.Discrete && (r.Until != math.Floor(r.Until) || r.Every != math.Floor(r.Every)):
		return nil, errors.New("this model has values only at whole times, so its end and the time between rows must be whole numbers")
	case r.Every == 0:
		r.Every = rowSpacing(m, r.Until, r.Options)
	}
	if r.Until/r.Every > maxRows {
		return nil, fmt.Errorf("a row every %g until t = %g makes %.3g rows, which is too many", r.Every, r.Until, r.Until/r.Every)
	}
	return integrate.Every(r.Every, r.Until), nil
}

// rowSpacing returns a time between rows: 1 in discrete time, and otherwise the
// power of ten that gives 100 to 1000 rows, or a whole number of fixed steps near it.
func rowSpacing(m *ast.Model, until float64, options integrate.Options) float64 {
	if m.Discrete || until < integrate.ShortestSpan {
		return 1
	}
	spacing := math.Pow10(int(math.Floor(math.Log10(until)+1e-12)) - 2)
	if options.Method == integrate.RK4 && options.Step > 0 {
		return integrate.NewGrid(options.Step).At(max(1, int(min(spacing/options.Step+1e-9, 1e15))))
	}
	return spacing
}

// StartWarnings returns what any run of the model would warn of before its first step.
// It returns nil for a model that cannot be run.
func StartWarnings(m *ast.Model) []integrate.Warning {
	if len(m.Events) == 0 {
		return nil
	}
	system, err := dynamics.Compile(m, integrate.Spec{})
	if err != nil {
		return nil
	}
	runner, err := system.NewRunner(integrate.Options{})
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
