package portrait

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"epic/ast"
	"epic/internal/model/dynamics"
	"epic/internal/numeric/integrate"
	"epic/internal/operator"
)

// A Curve is points in order. NaN breaks it.
type Curve struct{ X, Y []float64 }

func (c *Curve) add(x, y float64) { c.X, c.Y = append(c.X, x), append(c.Y, y) }

// A Run is a model with the values of one run. Label says how they differ from the others'.
type Run struct {
	Label string
	Model *ast.Model
}

// A Quantity is an expression to be shown, under the name that the user typed.
type Quantity struct {
	Name string
	Expr *ast.Expr
}

// A TimeRequest asks for the course of one or more runs of a model.
type TimeRequest struct {
	Runs  []Run
	Show  []Quantity // nil for the compartments
	Until float64    // 0 for an end that shows all that happens
}

// A Course is quantities against time.
type Course struct {
	Until    float64
	Discrete bool
	Runs     []string  // their labels
	Series   []Series  // by run, and then by quantity
	Profiles []Profile // likewise; they stand in for the series of long indexed families
	Warnings []integrate.Warning
}

// A Series is one quantity of one run. X is time.
type Series struct {
	Run  int
	Name string
	Curve
}

// Time runs a model for a figure against time.
func Time(ctx context.Context, request TimeRequest) (*Course, error) {
	if len(request.Runs) == 0 {
		return nil, errors.New("there is no run to draw")
	}
	m := request.Runs[0].Model
	course := &Course{Until: request.Until, Discrete: m.Discrete}
	show, families := request.Show, []family(nil)
	if show == nil {
		show, families = linesAndFamilies(m)
	}
	if len(show) > MaxQuantities {
		const problem = "%d quantities are too many for one figure; choose at most %d with --show"
		return nil, fmt.Errorf(problem, len(show), MaxQuantities)
	}
	if request.Until == 0 {
		for _, run := range request.Runs {
			end, _ := horizon(ctx, run.Model)
			course.Until = max(course.Until, end)
		}
	}
	for i, run := range request.Runs {
		course.Runs = append(course.Runs, run.Label)
		if err := course.addSeries(ctx, i, run.Model, show); err != nil {
			return nil, run.blame(err)
		}
		if err := course.addProfiles(ctx, i, run.Model, families); err != nil {
			return nil, run.blame(err)
		}
	}
	return course, nil
}

// MaxQuantities is the most that one figure against time shows.
const MaxQuantities = 28

// blame says in an error which run it came from.
func (r Run) blame(err error) error {
	if r.Label == "" {
		return err
	}
	return fmt.Errorf("from %s: %w", r.Label, err)
}

// newRunner compiles m to give the shown expressions, or with nil its compartments.
func newRunner(m *ast.Model, show []*ast.Expr) (*integrate.Runner, error) {
	system, err := dynamics.Compile(m, integrate.Spec{Show: show})
	if err != nil {
		return nil, err
	}
	return system.NewRunner(integrate.Options{})
}

// addSeries runs m, and adds a thinned curve for each quantity.
func (c *Course) addSeries(ctx context.Context, run int, m *ast.Model, show []Quantity) error {
	if len(show) == 0 {
		return nil
	}
	exprs := make([]*ast.Expr, len(show))
	for i, q := range show {
		exprs[i] = q.Expr
	}
	runner, err := newRunner(m, exprs)
	if err != nil {
		return err
	}
	curves, hasGap := make([]thinner, len(show)), make([]bool, len(show))
	var gapWarnings []integrate.Warning
	err = follow(ctx, runner, m.Discrete, c.Until, func(t float64, row []float64) error {
		for i, v := range row {
			curves[i].add(int(t/c.Until*figureColumns), t, v)
			if !hasGap[i] && !operator.Finite(v) {
				hasGap[i] = true
				const problem = "%s has no value at %s, and is left out wherever it has none"
				message := fmt.Sprintf(problem, show[i].Name, integrate.When(t))
				gapWarnings = append(gapWarnings, integrate.Warning{T: t, Message: message})
			}
		}
		return nil
	})
	for i, q := range show {
		c.Series = append(c.Series, Series{Run: run, Name: q.Name, Curve: curves[i].finish()})
	}
	c.Warnings = slices.Concat(c.Warnings, runner.Warnings, gapWarnings)
	return err
}

// A rowVisitor takes the shown values at one time.
type rowVisitor = func(t float64, row []float64) error

// leastRowsInStep keeps a quick turn round where the solver's step is narrower than a column of the figure.
const leastRowsInStep = 12

// follow hands visit enough rows to draw a run with straight lines, on both sides of each jump too.
func follow(ctx context.Context, runner *integrate.Runner, discrete bool, until float64, visit rowVisitor) error {
	if discrete {
		return runner.Sample(ctx, integrate.Every(1, until), visit)
	}
	return runner.Steps(ctx, until, func(s *integrate.Step) error {
		pieces := max(math.Ceil((s.T1-s.T0)/until*figureColumns), leastRowsInStep)
		for k := 0.0; k <= pieces; k++ {
			t := min(s.T0+(s.T1-s.T0)*k/pieces, s.T1)
			if err := visit(t, runner.Row(s, t)); err != nil || s.T0 == s.T1 {
				return err
			}
		}
		return nil
	})
}
