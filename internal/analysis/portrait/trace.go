package portrait

import (
	"context"
	"math"
	"slices"

	"epic/ast"
	"epic/internal/model/dynamics"
	"epic/internal/numeric/integrate"
	"epic/internal/symbolic/matrix"
)

// A tracer follows trajectories of a plane model across a window, whose sides have length 1.
type tracer struct {
	field             *field
	x, y              Axis
	forward, backward *integrate.Runner
}

func newTracer(f *field, x, y Axis) (*tracer, error) {
	reversed := *f.model
	reversed.Compartments = slices.Clone(reversed.Compartments)
	for i, c := range reversed.Compartments {
		reversed.Compartments[i].Rate = ast.Neg(c.Rate)
	}
	var runners []*integrate.Runner
	for _, m := range []*ast.Model{f.model, &reversed} {
		system, err := dynamics.Compile(m, integrate.Spec{})
		if err != nil {
			return nil, err
		}
		runner, err := system.NewRunner(integrate.Options{RelTol: 1e-7, MaxSteps: 1500})
		if err != nil {
			return nil, err
		}
		runners = append(runners, runner)
	}
	return &tracer{f, x, y, runners[0], runners[1]}, nil
}

func (t *tracer) distance(x0, y0, x1, y1 float64) float64 {
	return math.Hypot((x1-x0)/t.x.span(), (y1-y0)/t.y.span())
}

// follow returns the trajectory from a point until it leaves the feasible region or strays from the
// window by more than slack, has a length, comes to rest, or is back at its start, which closed reports.
func (t *tracer) follow(ctx context.Context, runner *integrate.Runner, x, y, slack, length float64) (c Curve, closed bool) {
	const stride, forever = 0.003, 1e15
	runner.Start = []float64{x, y}
	c.add(x, y)
	farthest := 0.0
	// A trajectory that the solver cannot continue is drawn as far as it goes.
	_ = runner.Steps(ctx, forever, func(s *integrate.Step) error {
		pieces := min(max(math.Ceil(2*t.distance(s.Y0[0], s.Y0[1], s.Y1[0], s.Y1[1])/stride), 4), 2000)
		for k := 1.0; k <= pieces; k++ {
			time := s.T0 + (s.T1-s.T0)*k/pieces
			px, py := s.Value(0, time), s.Value(1, time)
			step, away := t.distance(c.X[len(c.X)-1], c.Y[len(c.Y)-1], px, py), t.distance(x, y, px, py)
			if !t.field.feasible(px, py) {
				return integrate.ErrStop
			}
			if step < stride/2 {
				continue
			}
			c.add(px, py)
			length, farthest = length-step, max(farthest, away)
			if closed = away < 0.6*stride && farthest > 10*stride; closed {
				c.add(x, y)
			}
			if closed || length < 0 || max(math.Abs(t.x.share(px)-0.5), math.Abs(t.y.share(py)-0.5)) > 0.5+slack {
				return integrate.ErrStop
			}
		}
		return nil
	})
	return c, closed
}

func (c Curve) reversed() Curve {
	slices.Reverse(c.X)
	slices.Reverse(c.Y)
	return c
}

// separatrices returns the trajectories that run into and out of a saddle of the plane. They start
// a small step along its eigenvectors.
func (t *tracer) separatrices(ctx context.Context, e Mark) (in, out []Curve) {
	const h, step, slack, length = 1e-7, 1e-5, 2, 5
	if e.Kind != matrix.Saddle {
		return nil, nil
	}
	// column returns that of the Jacobian, in the window's units.
	column := func(dx, dy float64) (float64, float64) {
		f0, g0 := t.field.velocity(e.X, e.Y)
		f1, g1 := t.field.velocity(e.X+dx*t.x.span(), e.Y+dy*t.y.span())
		return (f1 - f0) / h / t.x.span(), (g1 - g0) / h / t.y.span()
	}
	a, c := column(h, 0)
	b, d := column(0, h)
	if !(a*d-b*c < 0) { // it is a saddle only in a direction out of the plane
		return nil, nil
	}
	for _, sign := range []float64{-1, 1} {
		eigenvalue := (a + d + sign*math.Sqrt((a-d)*(a-d)+4*b*c)) / 2
		vx, vy := b, eigenvalue-a
		if math.Hypot(eigenvalue-d, c) > math.Hypot(vx, vy) {
			vx, vy = eigenvalue-d, c
		}
		size := math.Hypot(vx, vy)
		// The error of the differences must not push a separatrix off an invariant axis.
		vx, vy = math.Round(vx/size*1e5)/1e5, math.Round(vy/size*1e5)/1e5
		for _, way := range []float64{-step, step} {
			x, y := e.X+way*vx*t.x.span(), e.Y+way*vy*t.y.span()
			if !t.field.feasible(x, y) {
				continue
			}
			if sign < 0 {
				curve, _ := t.follow(ctx, t.backward, x, y, slack, length)
				in = append(in, curve.reversed())
			} else {
				curve, _ := t.follow(ctx, t.forward, x, y, slack, length)
				out = append(out, curve)
			}
		}
	}
	return in, out
}

// fill returns trajectories through the emptiest parts of the window, one after another, until no
// large gap is left (Mebarki, Alliez and Devillers, 2005).
func (t *tracer) fill(ctx context.Context, drawn []Curve) []Curve {
	const seedsAcross, most, smallestGap, length = 16, 9, 0.11, 2.5
	type seed struct{ x, y, gap float64 }
	var seeds []seed
	for column := range seedsAcross {
		for row := range seedsAcross {
			x, y := t.x.at((float64(column)+1.5)/(seedsAcross+2)), t.y.at((float64(row)+1.5)/(seedsAcross+2))
			if t.field.feasible(x, y) {
				seeds = append(seeds, seed{x, y, math.Inf(1)})
			}
		}
	}
	cover := func(c Curve) {
		for i := 0; i < len(c.X); i += 1 + len(c.X)/2000 {
			for k, s := range seeds {
				dx, dy := (c.X[i]-s.x)/t.x.span(), (c.Y[i]-s.y)/t.y.span()
				seeds[k].gap = min(s.gap, math.Sqrt(dx*dx+dy*dy))
			}
		}
	}
	for _, c := range drawn {
		cover(c)
	}
	var added []Curve
	for len(added) < most {
		emptiest := seed{gap: smallestGap}
		for _, s := range seeds {
			if s.gap > emptiest.gap {
				emptiest = s
			}
		}
		if emptiest.gap == smallestGap {
			break
		}
		c, closed := t.follow(ctx, t.forward, emptiest.x, emptiest.y, 0.5, 2*length)
		if !closed {
			before, _ := t.follow(ctx, t.backward, emptiest.x, emptiest.y, 0, length)
			before = before.reversed()
			c = Curve{append(before.X, c.X...), append(before.Y, c.Y...)}
		}
		cover(Curve{[]float64{emptiest.x}, []float64{emptiest.y}})
		cover(c)
		added = append(added, c)
	}
	return added
}
