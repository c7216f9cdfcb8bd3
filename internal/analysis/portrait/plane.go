package portrait

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"epic/ast"
	"epic/internal/numeric/integrate"
	"epic/internal/numeric/roots"
	"epic/internal/symbolic/matrix"
)

// drawPlane fills in the portrait of two compartments.
func (p *Portrait) drawPlane(ctx context.Context, request PhaseRequest, axes [2]ast.Compartment, closed *reduction, paths []path) error {
	var xs, ys []float64
	for _, path := range paths {
		run, err := p.run(ctx, path, request.Until)
		if err != nil {
			return path.blame(err)
		}
		p.Runs, xs, ys = append(p.Runs, run), append(xs, run.X...), append(ys, run.Y...)
	}
	p.addNear(&xs, &ys)
	if closed == nil {
		p.Kind, p.X, p.Y = Projection, frame(p.X, axes[0], xs, 0.06), frame(p.Y, axes[1], ys, 0.06)
		return nil
	}
	f, err := newField(closed)
	if err != nil {
		return err
	}
	p.X, p.Y = frame(request.X, axes[0], xs, 0), frame(request.Y, axes[1], ys, 0)
	xs, ys = append(xs, f.intercepts(0, p.X, p.Y)...), append(ys, f.intercepts(1, p.Y, p.X)...)
	p.X, p.Y = frame(request.X, axes[0], xs, 0.2), frame(request.Y, axes[1], ys, 0.2)

	p.Field = sample(p.X, p.Y, func(x, y float64) (dx, dy float64, ok bool) {
		dx, dy = f.velocity(x, y)
		return dx, dy, f.feasible(x, y)
	})
	if err := p.addNullclines(f); err != nil || p.Discrete {
		return err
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
	if request.Runs == nil {
		p.Others = t.fill(ctx, slices.Concat(p.Runs, p.Inbound, p.Outbound))
	}
	return nil
}

// run follows a path that was asked for. Without an end, it stops once it has wound round many times.
func (p *Portrait) run(ctx context.Context, path path, until float64) (Curve, error) {
	const mostTurns, mostPoints = 14, 400_000
	end := until
	if end == 0 {
		_, end = horizon(ctx, path.Model)
	}
	runner, err := newRunner(path.Model, path.show)
	if err != nil {
		return Curve{}, err
	}
	var c Curve
	err = follow(ctx, runner, p.Discrete, end, func(t float64, row []float64) error {
		if c.add(row[0], row[1]); len(c.X) < mostPoints {
			return nil
		}
		if until != 0 {
			p.Warnings = append(p.Warnings, integrate.Warning{T: t, Message: "the trajectory is too long to draw, and ends at " + integrate.When(t)})
		}
		return integrate.ErrStop
	})
	p.Warnings = append(p.Warnings, runner.Warnings...)
	// Where no end was asked for, a trajectory that cannot go on has simply reached its own.
	if failure, ok := errors.AsType[*integrate.Failure](err); ok && until == 0 && failure.T > 0 {
		p.Warnings, err = append(p.Warnings, integrate.Warning{T: failure.T, Pos: failure.Pos, Message: "the trajectory ends early: " + failure.Problem}), nil
	}
	if err == nil && until == 0 && !p.Discrete {
		if turns := c.peaks(); len(turns) > mostTurns {
			c.X, c.Y = c.X[:turns[mostTurns]], c.Y[:turns[mostTurns]]
		}
	}
	return c, err
}

// addNear adds the equilibria to the values that the window must hold, but not one so far off that
// the runs would shrink to a sliver, if another is near them.
func (p *Portrait) addNear(xs, ys *[]float64) {
	const far = 8
	stretch := func(values []float64, v float64) float64 {
		lo, hi := slices.Min(values), slices.Max(values)
		return (max(hi, v) - min(lo, v)) / cmp.Or(hi-lo, math.SmallestNonzeroFloat64)
	}
	var near []Mark
	circled := false // the runs wind round an equilibrium, rather than just pass or approach one
	for _, e := range p.Equilibria {
		if max(stretch(*xs, e.X), stretch(*ys, e.Y)) < far {
			near, circled = append(near, e), circled || e.Kind == matrix.Spiral || e.Kind == matrix.Centre
		}
	}
	if !circled {
		near = p.Equilibria
	}
	for _, e := range near {
		*xs, *ys = append(*xs, e.X), append(*ys, e.Y)
	}
}

// intercepts returns where the nullclines meet an axis a little beyond its end, since those places
// explain a portrait. It is the x axis if k is 0, and the y axis if k is 1.
func (f *field) intercepts(k int, along, across Axis) []float64 {
	const steps, reach = 60, 2.2
	if across.Min > 0 || across.Max < 0 {
		return nil
	}
	var found []float64
	for which := range 2 {
		var state, rates [2]float64
		rate := func(share float64) float64 {
			state[k], state[1-k] = along.at(share), 1e-9*across.span()
			rates[0], rates[1] = f.velocity(state[0], state[1])
			return rates[which]
		}
		for step := range steps {
			from, to := 1+(reach-1)*float64(step)/steps, 1+(reach-1)*float64(step+1)/steps
			if root, ok := zero(rate, from, to); ok && f.feasible(state[:]...) {
				found = append(found, along.at(root))
			}
		}
	}
	return found
}

// zero returns where f passes through zero between a and b. A pole or a jump is no zero.
func zero(f func(float64) float64, a, b float64) (float64, bool) {
	fa, fb := f(a), f(b)
	if fa > 0 == (fb > 0) {
		return 0, false
	}
	root, ok := roots.Brent(f, a, b)
	return root, ok && math.Abs(f(root)) <= 1e-4*max(math.Abs(fa), math.Abs(fb))
}
