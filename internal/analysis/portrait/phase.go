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

// An Axis is a compartment, or t, and the range that is shown of it.
type Axis struct {
	Name     string
	Min, Max float64
}

func (a Axis) span() float64 { return a.Max - a.Min }

// at returns the value at a share of the axis, and share is its inverse.
func (a Axis) at(share float64) float64 { return a.Min + share*a.span() }
func (a Axis) share(v float64) float64  { return (v - a.Min) / a.span() }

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

// Phase computes a phase portrait.
func Phase(ctx context.Context, request PhaseRequest) (*Portrait, error) {
	m := request.Model
	runner, err := newRunner(m, nil)
	if err != nil {
		return nil, err
	}
	if _, err := runner.Final(ctx, 0); err != nil { // which names any missing values
		return nil, err
	}
	r, err := newReducer(m, request.Analysis.Conserved)
	if err != nil {
		return nil, err
	}
	kept, err := request.axes(r)
	if err != nil {
		return nil, err
	}
	p := &Portrait{Discrete: m.Discrete, X: request.X, Y: request.Y, NoField: r.obstacle()}
	closed, needs := r.reduce(kept...)
	switch {
	case p.NoField != "":
		closed = nil
	case closed == nil:
		p.NoField = "the rates also depend on " + phrase.List(needs)
	case (len(kept) == 2 || m.Discrete) && slices.ContainsFunc(kept, func(i int) bool { return ast.Has(r.rates[i], ast.OpTime) }):
		p.NoField, closed = "the rates depend on t", nil
	default:
		p.Fixed = closed.fixed
	}
	runs, err := request.paths(r, closed, kept)
	if err != nil {
		return nil, err
	}
	if err := p.mark(ctx, request, closed, kept); err != nil {
		return nil, err
	}
	if len(kept) == 1 {
		err = p.drawLine(ctx, request, m.Compartments[kept[0]], closed, runs)
	} else {
		err = p.drawPlane(ctx, request, [2]ast.Compartment{m.Compartments[kept[0]], m.Compartments[kept[1]]}, closed, runs)
	}
	if err = errors.Join(err, ctx.Err()); err != nil {
		return nil, err
	}
	return p, nil
}

// axes returns the compartments that the request shows: two, or one against time.
func (request PhaseRequest) axes(r *reducer) ([]int, error) {
	var given []int
	for k, axis := range []Axis{request.X, request.Y} {
		i := r.model.CompartmentIndex(axis.Name)
		if i < 0 && axis.Name != "" && (axis.Name != "t" || k > 0) {
			return nil, fmt.Errorf("an axis must be a compartment, and %s is not among %s", axis.Name, phrase.List(r.model.CompartmentNames()))
		}
		given = append(given, i)
	}
	switch x, y := given[0], given[1]; {
	case request.X.Name == "t":
		return []int{max(y, 0)}, nil
	case x >= 0 && x == y:
		return nil, fmt.Errorf("both axes are %s", request.X.Name)
	case x >= 0 && y >= 0:
		return given, nil
	case y >= 0:
		kept := r.choose(y)
		slices.Reverse(kept)
		return kept, nil
	}
	return r.choose(given[0]), nil
}

// A path is a run, and the expressions of its axes.
type path struct {
	Run
	show []*ast.Expr
}

// paths returns the runs of a request. Where the model is closed, they are runs of the closed
// model, so that all have the totals for which the field is drawn.
func (request PhaseRequest) paths(r *reducer, closed *reduction, kept []int) ([]path, error) {
	runs := request.Runs
	if runs == nil {
		runs = []Run{{Model: request.Model}}
	}
	paths := make([]path, len(runs))
	for k, run := range runs {
		paths[k].Run = run
		for _, i := range kept {
			paths[k].show = append(paths[k].show, ast.Name(run.Model.Compartments[i].Name))
		}
		if closed == nil {
			continue
		}
		f, err := code.NewFunction(run.Model)
		if err != nil {
			return nil, run.blame(err)
		}
		if i := operator.FirstNonFinite(f.Initial); i >= 0 {
			return nil, run.blame(fmt.Errorf("%s has no initial value", run.Model.Compartments[i].Name))
		}
		reduced := *closed.model
		reduced.Compartments = slices.Clone(reduced.Compartments)
		var start []float64
		for k, i := range kept {
			reduced.Compartments[k].Initial, start = number(f.Initial[i]), append(start, f.Initial[i])
		}
		field, err := newField(closed)
		if err != nil {
			return nil, err
		}
		values := field.function.At(0, start)[len(kept):]
		for k, q := range closed.fixed {
			j := run.Model.CompartmentIndex(q.Name)
			changed := f.Initial[j] != r.start[j] && math.Abs(f.Initial[j]-values[k]) > 1e-9*math.Abs(values[k])
			if changed || !field.limits[len(kept)+k].holds(values[k]) {
				return nil, run.blame(fmt.Errorf("the run lies outside the portrait, in which %s = %s; change the total with --set", q.Name, q.Expr))
			}
		}
		paths[k].Model = &reduced
	}
	return paths, nil
}
