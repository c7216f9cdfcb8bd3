package portrait

import (
	"cmp"
	"context"
	"math"

	"epic/ast"
	"epic/internal/numeric/integrate"
)

// drawLine fills in the portrait of one compartment: slopes over time, or a cobweb.
func (p *Portrait) drawLine(ctx context.Context, request PhaseRequest, c ast.Compartment, closed *reduction, paths []path) error {
	p.Kind = Slopes
	given := p.Y
	if p.X.Name == c.Name {
		given, p.X = p.X, Axis{}
	}
	timing := TimeRequest{Show: []Quantity{{c.Name, ast.Name(c.Name)}}, Until: cmp.Or(request.Until, max(p.X.Max, 0))}
	for _, path := range paths {
		timing.Runs = append(timing.Runs, path.Run)
	}
	course, err := Time(ctx, timing)
	if err != nil {
		return err
	}
	var values []float64
	for _, s := range course.Series {
		p.Runs, values = append(p.Runs, s.Curve), append(values, s.Y...)
	}
	for _, e := range p.Equilibria {
		values = append(values, e.Y)
	}
	p.Warnings = course.Warnings
	p.Y = frame(given, c, append(values, 0), 0.35)
	if p.X.Name = "t"; p.X.Min == p.X.Max {
		p.X.Min, p.X.Max = 0, course.Until
	}
	if closed == nil {
		return nil
	}
	f, err := newField(closed)
	if err != nil {
		return err
	}
	if p.Discrete {
		if request.X.Name != "t" {
			p.weave(f)
		}
		return nil
	}
	p.Field = sample(p.X, p.Y, func(t, y float64) (dt, dy float64, ok bool) {
		slope := f.function.At(t, []float64{y})[0] // read before the next call overwrites it
		return 1, slope, f.feasible(y)
	})
	if request.Runs == nil {
		return p.addSolutions(ctx, f)
	}
	return nil
}

// addSolutions adds solutions that start at even steps up the axis.
func (p *Portrait) addSolutions(ctx context.Context, f *field) error {
	const solutions = 8
	runner, err := newRunner(f.model, nil)
	if err != nil {
		return err
	}
	for k := range solutions {
		start := p.Y.at((float64(k) + 0.7) / solutions)
		if !f.feasible(start) || math.Abs(start-p.Runs[0].Y[0]) < p.Y.span()/(2*solutions) {
			continue
		}
		var s sketch
		runner.Start = []float64{start}
		// A solution that ends early is drawn as far as it goes.
		_ = follow(ctx, runner, false, p.X.Max, func(t float64, row []float64) error {
			s.add(int(p.X.share(t)*sketchColumns), t, row[0])
			if math.Abs(p.Y.share(row[0])) > 10 {
				return integrate.ErrStop
			}
			return nil
		})
		p.Others = append(p.Others, s.finish())
	}
	return nil
}

// weave turns the runs into cobwebs between the map and the diagonal.
func (p *Portrait) weave(f *field) {
	const points, mostSteps = 600, 200
	p.Kind, p.X = Cobweb, p.Y
	next := func(x float64) float64 { return f.function.At(0, []float64{x})[0] }
	for k := range points + 1 {
		if x := p.X.at(float64(k) / points); f.feasible(x) {
			p.Map.add(x, next(x))
		}
	}
	for i, run := range p.Runs {
		var web Curve
		x := run.Y[0]
		for range int(min(run.X[len(run.X)-1], mostSteps)) {
			web.add(x, x)
			web.add(x, next(x))
			x = next(x)
		}
		web.add(x, x)
		p.Runs[i] = web
	}
}
