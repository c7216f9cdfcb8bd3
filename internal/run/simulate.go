package run

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"epic/internal/analysis/simulate"
	"epic/internal/dsl/source"
	"epic/internal/model/dynamics"
	"epic/internal/numeric/integrate"
	"epic/internal/report/table"
)

// A SimulateRequest asks for a table of a model's course from t = 0.
type SimulateRequest struct {
	Input  Input
	Until  string   // the last time; by default one at which the model has settled
	Every  string   // the time between rows
	Show   []string // lists of expressions for the columns; by default the compartments
	Solver Solver
}

// A SimulationPlan is a request that has been read, and is ready to run.
type SimulationPlan struct {
	model   *model
	request simulate.Request
	heading []string
}

// Simulate reads a request. [SimulationPlan.Stream] then does the run.
func Simulate(ctx context.Context, fsys fs.FS, request SimulateRequest) (*SimulationPlan, error) {
	return withModel(fsys, request.Input, func(m *model) (*SimulationPlan, error) { return request.plan(ctx, m) })
}

func (r SimulateRequest) plan(ctx context.Context, m *model) (*SimulationPlan, error) {
	columns, err := m.program.Columns("--show", r.Show...)
	if err != nil {
		return nil, err
	}
	plan := &SimulationPlan{model: m, heading: []string{"t"}}
	for _, column := range columns {
		plan.request.Show = append(plan.request.Show, column.Expr)
		plan.heading = append(plan.heading, column.Heading)
	}
	if len(columns) == 0 {
		plan.heading = append(plan.heading, m.program.Model.CompartmentNames()...)
	}
	if plan.request.Options, err = r.Solver.options(m); err != nil {
		return nil, err
	}
	if plan.request.Every, err = m.positive("--every", r.Every); err != nil {
		return nil, err
	}
	if plan.request.Until, err = r.end(ctx, m); err != nil {
		return nil, err
	}
	r.Solver.warnOfIdleTolerances(m, plan.request.Options.Method)
	m.noteUnstarted(m.program.Model)
	return plan, nil
}

// end reads --until. If that was not given, it chooses an end and says so.
func (r SimulateRequest) end(ctx context.Context, m *model) (float64, error) {
	if r.Until != "" {
		return m.nonNegative("--until", r.Until)
	}
	until, settles := dynamics.Horizon(ctx, m.program.Model)
	if settles {
		m.note("running to t = %g, by when the model seems to have settled; --until sets another end", until)
	} else {
		m.note("running to t = %g; --until sets another end", until)
	}
	return until, ctx.Err()
}

// Simulated is what there is to say about a run after its rows.
type Simulated struct {
	Warnings source.Diagnostics
	Stats    integrate.Stats
	// Failure, unless nil, is why the rows end early. Those before it are good, and worth keeping.
	Failure error
}

// Effort says in words how many steps the solver took.
func (s Simulated) Effort() string {
	return fmt.Sprintf("%d steps, of which %d implicit; %d more rejected; %d events",
		s.Stats.Steps, s.Stats.Implicit, s.Stats.Rejected, s.Stats.Events)
}

// Stream runs the model and writes each row as it comes, so w should be buffered. An error means that
// there is no table to keep. The result holds whatever was learned before it.
func (p *SimulationPlan) Stream(ctx context.Context, w io.Writer, format table.Format) (Simulated, error) {
	rows := table.NewWriter(w, format)
	hasRows := false
	writeRow := func(t float64, row []float64) error {
		if !hasRows { // The heading waits for a row, so that a run that cannot start writes nothing.
			hasRows = true
			if err := rows.Heading(p.heading...); err != nil {
				return err
			}
		}
		rows.Numbers(t)
		rows.Numbers(row...)
		return rows.EndRow()
	}
	ran, err := simulate.Run(ctx, p.model.program.Model, p.request, writeRow)
	result := Simulated{Warnings: p.model.solverWarnings(ran.Warnings), Stats: ran.Stats}
	if _, solverFailed := errors.AsType[*integrate.Failure](err); solverFailed && hasRows {
		result.Failure = p.model.locate(err)
		return result, nil
	}
	return result, p.model.locate(err)
}
