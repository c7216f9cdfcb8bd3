package portrait

// This file puts together the portrait of two compartments. The runs come first, since the window is chosen
// to hold them; all that depends on the window follows.

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"epic/ast"
	"epic/internal/numeric/integrate"
	"epic/internal/symbolic/matrix"
)

// The room around what a window must hold, as a share of its size. A field is worth seeing beyond the runs.
const projectionRoom, planeRoom = 0.06, 0.2

// drawPlane fills in the portrait of two compartments.
func (p *Portrait) drawPlane(ctx context.Context, v view) error {
	var xs, ys []float64 // the values that the window must hold
	for _, run := range v.runs {
		curve, err := p.trajectory(ctx, run, v)
		if err != nil {
			return run.blame(err)
		}
		p.Runs = append(p.Runs, curve)
		xs, ys = append(xs, curve.X...), append(ys, curve.Y...)
	}
	for _, e := range worthShowing(p.Equilibria, xs, ys) {
		xs, ys = append(xs, e.X), append(ys, e.Y)
	}
	frame := func(room float64) {
		p.X = v.request.X.framed(v.compartment(0), xs, room)
		p.Y = v.request.Y.framed(v.compartment(1), ys, room)
	}
	if v.closed == nil {
		p.Kind = Projection
		frame(projectionRoom)
		return nil
	}
	f, err := newVectorField(v.closed)
	if err != nil {
		return err
	}
	frame(0)
	xs = append(xs, f.intercepts(0, p.X, p.Y)...)
	ys = append(ys, f.intercepts(1, p.Y, p.X)...)
	frame(planeRoom)

	p.Field = sampleField(p.X, p.Y, func(x, y float64) (dx, dy float64, ok bool) {
		dx, dy = f.velocity(x, y)
		return dx, dy, f.feasible(x, y)
	})
	if err := p.addNullclines(f); err != nil {
		return err
	}
	if p.Discrete { // a map has no curves to trace
		return nil
	}
	t, err := newTracer(f, p.X, p.Y)
	if err != nil {
		return err
	}
	for _, e := range p.Equilibria {
		if p.Shows(e) {
			in, out := t.separatrices(ctx, e)
			p.Inbound, p.Outbound = append(p.Inbound, in...), append(p.Outbound, out...)
		}
	}
	if v.request.Runs == nil {
		p.Others = t.fill(ctx, slices.Concat(p.Runs, p.Inbound, p.Outbound))
	}
	return nil
}

const (
	// maxTurns is how often a trajectory without an end may wind round, before it would be a blot.
	maxTurns = 14
	// maxTrajectoryPoints bounds the size of the figure's file.
	maxTrajectoryPoints = 400_000
)

// trajectory follows a run that was asked for, and adds its warnings to the portrait.
func (p *Portrait) trajectory(ctx context.Context, run Run, v view) (Curve, error) {
	end := v.request.Until
	hasEnd := end != 0
	if !hasEnd {
		_, end = horizon(ctx, run.Model)
	}
	runner, err := newRunner(run.Model, []*ast.Expr{ast.Name(v.compartment(0).Name), ast.Name(v.compartment(1).Name)})
	if err != nil {
		return Curve{}, err
	}
	var c Curve
	err = follow(ctx, runner, p.Discrete, end, func(t float64, row []float64) error {
		c.add(row[0], row[1])
		if len(c.X) < maxTrajectoryPoints {
			return nil
		}
		if hasEnd {
			message := "the trajectory is too long to draw, and ends at " + integrate.When(t)
			p.Warnings = append(p.Warnings, integrate.Warning{T: t, Message: message})
		}
		return integrate.ErrStop
	})
	p.Warnings = append(p.Warnings, runner.Warnings...)
	if hasEnd {
		return c, err
	}
	// Where no end was asked for, a trajectory that cannot go on has simply reached its own.
	if failure, ok := errors.AsType[*integrate.Failure](err); ok && failure.T > 0 {
		message := "the trajectory ends early: " + failure.Problem
		p.Warnings = append(p.Warnings, integrate.Warning{T: failure.T, Pos: failure.Pos, Message: message})
		err = nil
	}
	if err == nil && !p.Discrete {
		if turns := c.peaks(); len(turns) > maxTurns {
			c.X, c.Y = c.X[:turns[maxTurns]], c.Y[:turns[maxTurns]]
		}
	}
	return c, err
}

// maxStretch is the factor by which an equilibrium may widen a window and still count as near the runs.
const maxStretch = 8

// worthShowing returns the equilibria that the window should hold besides the points of the runs. That is all
// of them, unless the runs wind round a near one: a far one would then shrink the spiral to a sliver.
func worthShowing(equilibria []Mark, xs, ys []float64) []Mark {
	stretch := func(values []float64, v float64) float64 {
		lo, hi := slices.Min(values), slices.Max(values)
		return (max(hi, v) - min(lo, v)) / cmp.Or(hi-lo, math.SmallestNonzeroFloat64)
	}
	var near []Mark
	for _, e := range equilibria {
		if max(stretch(xs, e.X), stretch(ys, e.Y)) < maxStretch {
			near = append(near, e)
		}
	}
	if slices.ContainsFunc(near, func(e Mark) bool { return e.Kind == matrix.Spiral || e.Kind == matrix.Centre }) {
		return near
	}
	return equilibria
}

// The search for intercepts.
const (
	// It goes from the end of an axis to interceptReach times its length, in interceptSteps.
	interceptReach, interceptSteps = 2.2, 60
	// It keeps this share of the window off the axis, which is often a nullcline itself.
	offAxis = 1e-9
)

// intercepts returns where the nullclines meet an axis a little beyond its end, since those places explain a
// portrait. It is the x axis if k is 0, and the y axis if k is 1.
func (f *vectorField) intercepts(k int, along, across Axis) []float64 {
	if !across.holds(0) {
		return nil
	}
	stateAt := func(share float64) (x, y float64) {
		if k == 0 {
			return along.at(share), offAxis * across.span()
		}
		return offAxis * across.span(), along.at(share)
	}
	shareAt := func(step int) float64 { return 1 + (interceptReach-1)*float64(step)/interceptSteps }
	var found []float64
	for which := range 2 {
		rate := func(share float64) float64 {
			x, y := stateAt(share)
			return f.rate(which, x, y)
		}
		for step := range interceptSteps {
			if root, ok := zeroBetween(rate, shareAt(step), shareAt(step+1)); ok && f.feasible(stateAt(root)) {
				found = append(found, along.at(root))
			}
		}
	}
	return found
}
