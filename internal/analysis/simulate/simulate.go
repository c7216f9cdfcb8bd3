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
	Until   float64     // the end; see [dynamics.Horizon] for a default
	Every   float64     // the spacing of rows, or 0 for one that gives 100 to 1000 of them
	Show    []*ast.Expr // the columns, or nil for the compartments
	Options integrate.Options
}

// A Result is what there is to say about a run besides its rows.
type Result struct {
	Warnings []integrate.Warning
	Stats    integrate.Stats
}

const (
	// maxRows bounds a table at some hundreds of gigabytes.
	maxRows = 1e10
	// These keep a logarithm or a quotient that should be whole from being rounded down to the number below.
	logSlack, quotientSlack = 1e-12, 1e-9
	// maxStepsPerRow keeps a count of steps exact in floating point.
	maxStepsPerRow = 1e15
)

// An Emit takes one row, which is valid only during the call. Its error ends the run.
type Emit func(t float64, row []float64) error

// Run hands emit each row. The errors are those of [integrate.Runner.Steps], and the result holds whatever
// came before one.
func Run(ctx context.Context, m *ast.Model, request Request, emit Emit) (Result, error) {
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
	// A shown expression that is no number does not end the run, but draws one warning.
	var undefined []integrate.Warning
	warned := make([]bool, len(request.Show))
	err = runner.Sample(ctx, times, func(t float64, row []float64) error {
		for i := range warned {
			if !operator.Finite(row[i]) && !warned[i] {
				warned[i] = true
				undefined = append(undefined, undefinedColumn(runner, t, i, row[i]))
			}
		}
		return emit(t, row)
	})
	return Result{Warnings: append(runner.Warnings, undefined...), Stats: runner.Stats}, err
}

// undefinedColumn says which term has made shown expression i NaN or infinite.
func undefinedColumn(runner *integrate.Runner, t float64, i int, value float64) integrate.Warning {
	fault := runner.Blame(i)
	column := i + 2 // A user counts from 1, and the first column is t.
	message := fmt.Sprintf("%s, at %s, so column %d holds %v", fault.Problem, integrate.When(t), column, value)
	return integrate.Warning{T: t, Pos: fault.Pos, Message: message}
}

// times returns the times of the rows.
func (r Request) times(m *ast.Model) (integrate.Times, error) {
	until, every := r.Until, r.Every
	switch {
	case !operator.Finite(until) || until < 0:
		return nil, errors.New("a run starts at t = 0, so it must end at a finite time that is not negative")
	case !operator.Finite(every) || every < 0:
		return nil, errors.New("the time between rows must be positive")
	case isTooShort(until) || isTooShort(every):
		return nil, fmt.Errorf("times below %g cannot be told from 0; measure time in a smaller unit",
			integrate.ShortestSpan)
	case m.Discrete && !(isWhole(until) && isWhole(every)):
		return nil, errors.New(
			"this model has values only at whole times, so its end and the time between rows must be whole numbers")
	}
	if every == 0 {
		every = rowSpacing(m, until, r.Options)
	}
	if rows := until / every; rows > maxRows {
		return nil, fmt.Errorf("a row every %g until t = %g makes %.3g rows, which is too many", every, until, rows)
	}
	return integrate.Every(every, until), nil
}

func isTooShort(span float64) bool { return 0 < span && span < integrate.ShortestSpan }

func isWhole(x float64) bool { return x == math.Floor(x) }

// rowSpacing returns a time between rows: 1 in discrete time, and otherwise the
// power of ten that gives 100 to 1000 rows, or a whole number of fixed steps near it.
func rowSpacing(m *ast.Model, until float64, options integrate.Options) float64 {
	if m.Discrete || until < integrate.ShortestSpan {
		return 1
	}
	decade := int(math.Floor(math.Log10(until) + logSlack))
	spacing := math.Pow10(decade - 2)
	if options.Method == integrate.RK4 && options.Step > 0 {
		steps := int(min(spacing/options.Step+quotientSlack, maxStepsPerRow))
		return integrate.NewGrid(options.Step).At(max(1, steps))
	}
	return spacing
}

// StartWarnings returns what any run of the model would warn of before its first step.
// It returns nil for a model that cannot be run.
func StartWarnings(m *ast.Model) []integrate.Warning {
	if len(m.Events) == 0 { // All such warnings are about events, so there is no need to compile.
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
