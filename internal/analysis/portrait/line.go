package portrait

// This file puts together the portrait of one compartment: in continuous time its solutions over a field of
// slopes, and in discrete time a cobweb.

import (
	"cmp"
	"context"
	"math"

	"epic/ast"
	"epic/internal/numeric/integrate"
)

// lineRoom is the room around the runs and the equilibria, in which other solutions can be seen to approach.
const lineRoom = 0.35

// drawLine fills in the portrait of one compartment.
func (p *Portrait) drawLine(ctx context.Context, v view) error {
	c := v.compartment(0)
	timeAxis, valueAxis := v.request.X, v.request.Y
	if timeAxis.Name == c.Name { // the compartment was asked for across, but goes upwards
		timeAxis, valueAxis = Axis{}, v.request.X
	}
	course, err := Time(ctx, TimeRequest{
		Runs:  v.runs,
		Show:  []Quantity{{Name: c.Name, Expr: ast.Name(c.Name)}},
		Until: cmp.Or(v.request.Until, max(timeAxis.Max, 0)),
	})
	if err != nil {
		return err
	}
	values := []float64{0}
	for _, s := range course.Series {
		p.Runs = append(p.Runs, s.Curve)
		values = append(values, s.Y...)
	}
	for _, e := range p.Equilibria {
		values = append(values, e.Y)
	}
	if timeAxis.Min == timeAxis.Max {
		timeAxis.Min, timeAxis.Max = 0, course.Until
	}
	timeAxis.Name = "t"
	p.Kind, p.Warnings = Slopes, course.Warnings
	p.X, p.Y = timeAxis, valueAxis.framed(c, values, lineRoom)
	if v.closed == nil {
		return nil
	}
	f, err := newVectorField(v.closed)
	if err != nil {
		return err
	}
	if p.Discrete {
		if v.request.X.Name != "t" {
			p.makeCobweb(f)
		}
		return nil
	}
	p.Field = sampleField(p.X, p.Y, func(t, y float64) (dt, dy float64, ok bool) {
		return 1, f.scalarRate(t, y), f.feasible(y)
	})
	if v.request.Runs == nil {
		return p.addSolutions(ctx, f)
	}
	return nil
}

// The solutions that are added to a field of slopes.
const (
	extraSolutions = 8
	// Each starts this far up its own part of the axis, which keeps it off round numbers and equilibria.
	solutionOffset = 0.7
	// It is followed until it is this many heights of the window away.
	solutionReach = 10
)

// addSolutions adds solutions that start at even steps up the axis, but not beside the model's own.
func (p *Portrait) addSolutions(ctx context.Context, f *vectorField) error {
	runner, err := newRunner(f.model, nil)
	if err != nil {
		return err
	}
	for k := range extraSolutions {
		start := p.Y.at((float64(k) + solutionOffset) / extraSolutions)
		isBesideOwn := math.Abs(start-p.Runs[0].Y[0]) < p.Y.span()/(2*extraSolutions)
		if !f.feasible(start) || isBesideOwn {
			continue
		}
		var solution thinner
		runner.Start = []float64{start}
		// A solution that ends early is drawn as far as it goes.
		_ = follow(ctx, runner, false, p.X.Max, func(t float64, row []float64) error {
			solution.add(int(p.X.share(t)*figureColumns), t, row[0])
			if math.Abs(p.Y.share(row[0])) > solutionReach {
				return integrate.ErrStop
			}
			return nil
		})
		p.Others = append(p.Others, solution.finish())
	}
	return nil
}

// A cobweb's map is drawn in mapPieces, and its runs for at most maxCobwebSteps.
const mapPieces, maxCobwebSteps = 600, 200

// makeCobweb turns each run into the path that goes from the diagonal to the map and back at each step.
func (p *Portrait) makeCobweb(f *vectorField) {
	p.Kind, p.X = Cobweb, p.Y
	for k := range mapPieces + 1 {
		if x := p.X.at(float64(k) / mapPieces); f.feasible(x) {
			p.Map.add(x, f.scalarRate(0, x))
		}
	}
	for i, run := range p.Runs {
		var web Curve
		x, steps := run.Y[0], run.X[len(run.X)-1]
		for range int(min(steps, maxCobwebSteps)) {
			next := f.scalarRate(0, x)
			web.add(x, x)
			web.add(x, next)
			x = next
		}
		web.add(x, x)
		p.Runs[i] = web
	}
}
