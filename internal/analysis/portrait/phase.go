package portrait

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"epic/ast"
	"epic/internal/analysis/equilibria"
	"epic/internal/model/structure"
	"epic/internal/numeric/code"
	"epic/internal/numeric/integrate"
	"epic/internal/operator"
	"epic/internal/phrase"
)

// A PhaseRequest asks for a phase portrait.
type PhaseRequest struct {
	Model *ast.Model
	// X and Y are chosen where they have no name, and their ranges where Min equals Max.
	X, Y Axis
	// Runs are the trajectories to show. They differ from Model only in initial values.
	// If there are none, Model's own is shown among others that fill the plane.
	Runs  []Run
	Until float64 // 0 to follow each run to its goal
	// Analysis is that of Model. If it is empty, only a plane that is closed as written gets a field and marks.
	Analysis Analysis
}

// An Analysis is what a portrait needs to know of the whole model. The caller takes it from the analysis
// that a report shows, so that the figure and the text give each equilibrium the same name.
type Analysis struct {
	Conserved []structure.Conserved
	// AtValues are the equilibria, or nil if they were not solved for. Names has a name for each of its states.
	AtValues *equilibria.AtValues
	Names    []string
	// Timed says that the rates depend on t, so that there are no equilibria to look for.
	Timed bool
}

// A Kind is a kind of portrait.
type Kind int

// The kinds of portrait.
const (
	Plane      Kind = iota // two compartments whose rates depend on nothing else
	Projection             // two compartments of a model that has no field in their plane
	Slopes                 // one compartment against time
	Cobweb                 // one compartment in discrete time: its next value against its present one
)

// A Field is the direction (DX, DY) at each point (X, Y).
type Field struct{ X, Y, DX, DY []float64 }

// A Portrait is what a phase figure shows.
type Portrait struct {
	Kind     Kind
	Discrete bool
	X, Y     Axis
	Field    Field
	// Nullclines are the branches on which X, and those on which Y, stands still. On Resting both do.
	Nullclines [2][]Curve
	Resting    []Curve
	// Inbound and Outbound are the separatrices that run into and out of saddles.
	Inbound, Outbound []Curve
	Runs              []Curve // those that were asked for
	Others            []Curve // trajectories that fill the plane
	Map               Curve   // of a cobweb
	Equilibria        []Mark
	// Fixed are other compartments, as conserved sums give them.
	Fixed []Quantity
	// NoField says why there is no field, as in "the rates depend on t".
	NoField string
	// Caveats are sentences on what the marks of the equilibria do not say.
	Caveats  []string
	Warnings []integrate.Warning
}

// A view is a request with its choices made.
type view struct {
	request PhaseRequest
	shown   []int      // the compartments on the axes: two, or one against time
	closed  *reduction // their closed model, or nil if there is none and thus no field
	runs    []Run      // of the closed model, if there is one
}

// compartment returns the k-th of those that are shown.
func (v view) compartment(k int) ast.Compartment { return v.request.Model.Compartments[v.shown[k]] }

// Phase computes a phase portrait.
func Phase(ctx context.Context, request PhaseRequest) (*Portrait, error) {
	m := request.Model
	runner, err := newRunner(m, nil)
	if err != nil {
		return nil, err
	}
	if _, err := runner.Final(ctx, 0); err != nil { // a run of no length names any missing values
		return nil, err
	}
	r, err := newReducer(m, request.Analysis.Conserved)
	if err != nil {
		return nil, err
	}
	v := view{request: request}
	v.shown, err = request.axes(r)
	if err != nil {
		return nil, err
	}
	p := &Portrait{Discrete: m.Discrete}
	v.closed, p.NoField = closedModel(r, v.shown)
	if v.closed != nil {
		p.Fixed = v.closed.fixed
	}
	v.runs, err = v.runsToDraw(r.start)
	if err != nil {
		return nil, err
	}
	if err := p.addMarks(ctx, v); err != nil {
		return nil, err
	}
	draw := p.drawPlane
	if len(v.shown) == 1 {
		draw = p.drawLine
	}
	if err := errors.Join(draw(ctx, v), ctx.Err()); err != nil {
		return nil, err
	}
	return p, nil
}

// axes returns the compartments that the request shows: two, or one against time.
func (request PhaseRequest) axes(r *reducer) ([]int, error) {
	m := request.Model
	x, y := m.CompartmentIndex(request.X.Name), m.CompartmentIndex(request.Y.Name)
	unknown := func(name string) error {
		names := phrase.List(m.CompartmentNames())
		return fmt.Errorf("an axis must be a compartment, and %s is not among %s", name, names)
	}
	againstTime := request.X.Name == "t"
	switch {
	case x < 0 && request.X.Name != "" && !againstTime:
		return nil, unknown(request.X.Name)
	case y < 0 && request.Y.Name != "":
		return nil, unknown(request.Y.Name)
	case againstTime:
		return []int{max(y, 0)}, nil
	case x >= 0 && x == y:
		return nil, fmt.Errorf("both axes are %s", request.X.Name)
	case x >= 0 && y >= 0:
		return []int{x, y}, nil
	case y >= 0:
		shown := r.choose(y)
		slices.Reverse(shown)
		return shown, nil
	}
	return r.choose(x), nil
}

// closedModel returns the closed model of the shown compartments, or else why they have no field.
func closedModel(r *reducer, shown []int) (closed *reduction, noField string) {
	if r.obstacle != "" {
		return nil, r.obstacle
	}
	closed, needs := r.reduce(shown...)
	hasTimeAxis := len(shown) == 1 && !r.model.Discrete
	switch {
	case closed == nil:
		return nil, "the rates also depend on " + phrase.List(needs)
	case closed.dependsOnTime() && !hasTimeAxis:
		return nil, "the rates depend on t"
	}
	return closed, ""
}

// runsToDraw returns the runs of the request, or the model's own, which starts at ownStart. Where there is a
// closed model they become runs of that, so that all have the totals for which the field is drawn.
func (v view) runsToDraw(ownStart []float64) ([]Run, error) {
	runs := slices.Clone(v.request.Runs)
	if runs == nil {
		runs = []Run{{Model: v.request.Model}}
	}
	if v.closed == nil {
		return runs, nil
	}
	f, err := newVectorField(v.closed)
	if err != nil {
		return nil, err
	}
	for k, run := range runs {
		runs[k].Model, err = v.startedAs(run.Model, f, ownStart)
		if err != nil {
			return nil, run.blame(err)
		}
	}
	return runs, nil
}

// startedAs returns the closed model with the initial values of m. The fixed compartments follow from those,
// so it refuses an m that makes one infeasible, or that sets one to something else.
func (v view) startedAs(m *ast.Model, f *vectorField, ownStart []float64) (*ast.Model, error) {
	const rounding = 1e-9
	function, err := code.NewFunction(m)
	if err != nil {
		return nil, err
	}
	initial := function.Initial
	if i := operator.FirstNonFinite(initial); i >= 0 {
		return nil, fmt.Errorf("%s has no initial value", m.Compartments[i].Name)
	}
	started := *v.closed.model
	started.Compartments = slices.Clone(started.Compartments)
	var start []float64
	for k, i := range v.shown {
		started.Compartments[k].Initial = number(initial[i])
		start = append(start, initial[i])
	}
	implied, limits := f.function.At(0, start)[len(start):], f.limits[len(start):]
	for k, q := range v.closed.fixed {
		j := m.CompartmentIndex(q.Name)
		wasSet := initial[j] != ownStart[j]
		contradicts := wasSet && math.Abs(initial[j]-implied[k]) > rounding*math.Abs(implied[k])
		if contradicts || !limits[k].holds(implied[k]) {
			const problem = "the run lies outside the portrait, in which %s = %s; change the total with --set"
			return nil, fmt.Errorf(problem, q.Name, q.Expr)
		}
	}
	return &started, nil
}
