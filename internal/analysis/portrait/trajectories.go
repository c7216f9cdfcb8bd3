package portrait

// This file adds the trajectories that nobody asked for but that explain a plane: the separatrices of each
// saddle, and others that fill the gaps. Lengths are in the window's units, in which each side has length 1.

import (
	"context"
	"math"
	"slices"

	"epic/ast"
	"epic/internal/model/dynamics"
	"epic/internal/numeric/integrate"
	"epic/internal/symbolic/matrix"
)

// A tracer follows trajectories of a plane model across a window.
type tracer struct {
	field             *vectorField
	x, y              Axis
	forward, backward *integrate.Runner
}

func newTracer(f *vectorField, x, y Axis) (*tracer, error) {
	reversed := *f.model
	reversed.Compartments = slices.Clone(reversed.Compartments)
	for i, c := range reversed.Compartments {
		reversed.Compartments[i].Rate = ast.Neg(c.Rate)
	}
	forward, err := newTracingRunner(f.model)
	if err != nil {
		return nil, err
	}
	backward, err := newTracingRunner(&reversed)
	if err != nil {
		return nil, err
	}
	return &tracer{field: f, x: x, y: y, forward: forward, backward: backward}, nil
}

func newTracingRunner(m *ast.Model) (*integrate.Runner, error) {
	system, err := dynamics.Compile(m, integrate.Spec{})
	if err != nil {
		return nil, err
	}
	// The eye needs few digits, and the limit on the steps ends a trajectory that has come to rest.
	return system.NewRunner(integrate.Options{RelTol: 1e-7, MaxSteps: 1500})
}

func (t *tracer) distance(a, b point) float64 {
	return math.Hypot((b.x-a.x)/t.x.span(), (b.y-a.y)/t.y.span())
}

// isOutside reports whether p lies further outside the window than the slack.
func (t *tracer) isOutside(p point, slack float64) bool {
	return max(math.Abs(t.x.share(p.x)-0.5), math.Abs(t.y.share(p.y)-0.5)) > 0.5+slack
}

// An extent says how far a trajectory is followed: to a length, and out of the window by a slack.
type extent struct{ length, slack float64 }

var (
	// A separatrix may make a wide loop outside the window and come back.
	separatrixExtent = extent{length: 5, slack: 2}
	// The future of a trajectory tells more than its past.
	futureExtent = extent{length: 5, slack: 0.5}
	pastExtent   = extent{length: 2.5, slack: 0}
)

const (
	// stride is about the distance between the points of a trajectory.
	stride = 0.003
	// A step of the solver is looked at in so many pieces.
	leastPieces, maxPieces = 4, 2000
	// A trajectory is a cycle if it comes within backAtStart of its start, after it was wellAway from it.
	backAtStart, wellAway = 0.6 * stride, 10 * stride
	// forever is a time that no trajectory reaches.
	forever = 1e15
)

// follow returns the trajectory from a point until it leaves the feasible region, has its extent, comes to
// rest, or proves to be a cycle.
func (t *tracer) follow(ctx context.Context, runner *integrate.Runner, start point, e extent) (c Curve, isCycle bool) {
	runner.Start = []float64{start.x, start.y}
	c.add(start.x, start.y)
	last, lengthLeft, farthest := start, e.length, 0.0
	// A trajectory that the solver cannot continue is drawn as far as it goes.
	_ = runner.Steps(ctx, forever, func(s *integrate.Step) error {
		chord := t.distance(point{s.Y0[0], s.Y0[1]}, point{s.Y1[0], s.Y1[1]})
		pieces := min(max(math.Ceil(2*chord/stride), leastPieces), maxPieces)
		for k := 1.0; k <= pieces; k++ {
			time := s.T0 + (s.T1-s.T0)*k/pieces
			p := point{s.Value(0, time), s.Value(1, time)}
			if !t.field.feasible(p.x, p.y) {
				return integrate.ErrStop
			}
			step := t.distance(last, p)
			if step < stride/2 {
				continue
			}
			c.add(p.x, p.y)
			last = p
			lengthLeft -= step
			away := t.distance(start, p)
			farthest = max(farthest, away)
			if away < backAtStart && farthest > wellAway {
				c.add(start.x, start.y)
				isCycle = true
			}
			if isCycle || lengthLeft < 0 || t.isOutside(p, e.slack) {
				return integrate.ErrStop
			}
		}
		return nil
	})
	return c, isCycle
}

func (c Curve) reverse() {
	slices.Reverse(c.X)
	slices.Reverse(c.Y)
}

// separatrices returns the trajectories that run into and out of a saddle of the plane. They start a small
// step along its eigenvectors.
func (t *tracer) separatrices(ctx context.Context, e Mark) (in, out []Curve) {
	const offset = 1e-5 // too small to see, and large beside the error of the equilibrium
	if e.Kind != matrix.Saddle {
		return nil, nil
	}
	j := t.jacobian(e.X, e.Y)
	if !(j.a*j.d-j.b*j.c < 0) { // it is a saddle only in a direction out of the plane
		return nil, nil
	}
	for _, sign := range []float64{-1, 1} {
		vx, vy := j.eigenvector(sign)
		for _, way := range []float64{-offset, offset} {
			start := point{e.X + way*vx*t.x.span(), e.Y + way*vy*t.y.span()}
			if !t.field.feasible(start.x, start.y) {
				continue
			}
			if sign < 0 {
				curve, _ := t.follow(ctx, t.backward, start, separatrixExtent)
				curve.reverse()
				in = append(in, curve)
			} else {
				curve, _ := t.follow(ctx, t.forward, start, separatrixExtent)
				out = append(out, curve)
			}
		}
	}
	return in, out
}

// A planeMatrix has the rows (a, b) and (c, d).
type planeMatrix struct{ a, b, c, d float64 }

// jacobian returns that of the field in the window's units. Its differences go towards larger values, since a
// saddle often lies on an axis, beyond which the rates may mean nothing.
func (t *tracer) jacobian(x, y float64) planeMatrix {
	const h = 1e-7
	f0, g0 := t.field.velocity(x, y)
	column := func(dx, dy float64) (float64, float64) {
		f1, g1 := t.field.velocity(x+dx*t.x.span(), y+dy*t.y.span())
		return (f1 - f0) / h / t.x.span(), (g1 - g0) / h / t.y.span()
	}
	var j planeMatrix
	j.a, j.c = column(h, 0)
	j.b, j.d = column(0, h)
	return j
}

// eigenvector returns the unit vector for the eigenvalue of a saddle that has the given sign.
func (m planeMatrix) eigenvector(sign float64) (x, y float64) {
	eigenvalue := (m.a + m.d + sign*math.Sqrt((m.a-m.d)*(m.a-m.d)+4*m.b*m.c)) / 2
	// Either row gives the vector, unless that row is zero.
	x, y = m.b, eigenvalue-m.a
	if math.Hypot(eigenvalue-m.d, m.c) > math.Hypot(x, y) {
		x, y = eigenvalue-m.d, m.c
	}
	// Rounding keeps the error of the differences from pushing a separatrix off an invariant axis.
	const parts = 1e5
	size := math.Hypot(x, y)
	return math.Round(x/size*parts) / parts, math.Round(y/size*parts) / parts
}

// A seed is a place from which a trajectory could start, and its distance from all that is drawn.
type seed struct {
	at  point
	gap float64
}

// Limits on the trajectories that fill the window.
const (
	seedsAcross = 16
	maxFilling  = 9
	// leastGap is the distance from all curves at which a place looks empty.
	leastGap = 0.11
	// Of a long curve, about maxCovering points are enough to measure the gaps.
	maxCovering = 2000
)

// fill returns trajectories through the emptiest parts of the window, one after another, until no large gap
// is left (farthest point seeding; Mebarki, Alliez and Devillers 2005).
func (t *tracer) fill(ctx context.Context, drawn []Curve) []Curve {
	seeds := t.seeds()
	for _, c := range drawn {
		t.cover(seeds, c)
	}
	var added []Curve
	for len(added) < maxFilling {
		emptiest := seed{gap: leastGap}
		for _, s := range seeds {
			if s.gap > emptiest.gap {
				emptiest = s
			}
		}
		if emptiest.gap == leastGap {
			break
		}
		c, isCycle := t.follow(ctx, t.forward, emptiest.at, futureExtent)
		if !isCycle {
			past, _ := t.follow(ctx, t.backward, emptiest.at, pastExtent)
			past.reverse()
			c = Curve{X: append(past.X, c.X...), Y: append(past.Y, c.Y...)}
		}
		t.cover(seeds, Curve{X: []float64{emptiest.at.x}, Y: []float64{emptiest.at.y}})
		t.cover(seeds, c)
		added = append(added, c)
	}
	return added
}

// seeds returns the feasible points of a grid that keeps a cell away from the frame.
func (t *tracer) seeds() []seed {
	share := func(k int) float64 { return (float64(k) + 1.5) / (seedsAcross + 2) }
	var seeds []seed
	for column := range seedsAcross {
		for row := range seedsAcross {
			if p := (point{t.x.at(share(column)), t.y.at(share(row))}); t.field.feasible(p.x, p.y) {
				seeds = append(seeds, seed{at: p, gap: math.Inf(1)})
			}
		}
	}
	return seeds
}

// cover narrows the gaps of the seeds for a curve that is drawn.
func (t *tracer) cover(seeds []seed, c Curve) {
	for i := 0; i < len(c.X); i += 1 + len(c.X)/maxCovering {
		for k, s := range seeds {
			dx, dy := (c.X[i]-s.at.x)/t.x.span(), (c.Y[i]-s.at.y)/t.y.span()
			seeds[k].gap = min(s.gap, math.Sqrt(dx*dx+dy*dy)) // Hypot would be much slower
		}
	}
}
