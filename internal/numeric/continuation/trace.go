package continuation

import (
	"context"
	"math"
	"slices"
)

// Limits say how far a curve is followed, and how closely.
type Limits struct {
	// Lo and Hi bound each unknown, the parameter too. They may be infinite.
	Lo, Hi []float64
	// MaxStep is the longest step, in the system's units.
	MaxStep float64
	// Stop reports whether the curve is to end after a step. It may be nil.
	Stop func(from, to []float64) bool
}

// Contain reports whether z lies within the bounds.
func (l Limits) Contain(z []float64) bool {
	for i, x := range z {
		if !(l.Lo[i] <= x && x <= l.Hi[i]) {
			return false
		}
	}
	return true
}

// A Point is a solution on a traced curve.
type Point struct {
	Z []float64
	// Turns says that the parameter turns back here, and Stopped that [Limits.Stop] ended the curve here.
	Turns, Stopped bool
}

// An Arc is two or more points along which the parameter moves one way.
type Arc []Point

func (a Arc) rises() bool { return parameter(a[len(a)-1].Z) > parameter(a[0].Z) }

// A Curve is a chain of arcs, each of which starts where the one before it ends.
type Curve struct {
	Arcs   []Arc
	Closed bool
}

// leastSlope is the parameter's part in a unit tangent below which a curve counts as staying at one value.
const leastSlope = 1e-10

// Trace follows the curve through a solution in both directions, until it leaves the limits, closes, or
// cannot be continued. The result has no arcs if the curve is singular at the seed, or the parameter does
// not change along it. If ctx ends, it is the part that was followed so far.
func (s *System) Trace(ctx context.Context, seed []float64, limits Limits) Curve {
	tangent, ok := s.tangent(seed, alongParameter(len(seed)))
	if !ok || math.Abs(parameter(tangent)) <= leastSlope*parameter(s.Units(seed)) {
		return Curve{}
	}
	ahead := s.follow(ctx, seed, tangent, limits)
	if ahead.Closed {
		return ahead
	}
	behind := s.follow(ctx, seed, negated(tangent), limits).Arcs
	slices.Reverse(behind)
	for _, arc := range behind {
		slices.Reverse(arc)
	}
	// The seed is no turning point, so the arcs that meet there are one.
	if last := len(behind) - 1; last >= 0 && len(ahead.Arcs) > 0 && behind[last].rises() == ahead.Arcs[0].rises() {
		ahead.Arcs[0] = slices.Concat(behind[last], ahead.Arcs[0][1:])
		behind = behind[:last]
	}
	return Curve{Arcs: append(behind, ahead.Arcs...)}
}

// The control of the steps.
const (
	maxSteps = 20_000
	// The first step is this share of the longest, and each that succeeds makes the next longer by stepGrowth.
	firstStep, stepGrowth = 1.0 / 16, 1.6
	// A step that fails even at the length leastStep has met a corner, or the end of the curve.
	leastStep = 1e-10
)

// A tracer gathers the arcs of a curve in one direction.
type tracer struct {
	system *System
	limits Limits
	arcs   []Arc
	open   Arc // the arc that is under way, whose last point is the present one
}

func (t *tracer) here() []float64 { return t.open[len(t.open)-1].Z }

// endArc ends the open arc at a point, and opens the next there.
func (t *tracer) endArc(end Point) {
	if parameter(t.open[0].Z) != parameter(end.Z) {
		t.arcs = append(t.arcs, append(t.open, end))
	}
	t.open = Arc{end}
}

// follow goes from the seed in one direction.
func (s *System) follow(ctx context.Context, seed, tangent []float64, limits Limits) Curve {
	t := tracer{system: s, limits: limits, open: Arc{{Z: seed}}}
	step := firstStep * limits.MaxStep
	for count := 0; count < maxSteps && ctx.Err() == nil; count++ {
		next, nextTangent, ok := s.step(t.here(), tangent, step)
		if !ok && step > leastStep {
			step /= 2
			continue
		}
		atCorner := !ok
		if atCorner {
			next, nextTangent, ok = s.stepPastCorner(t.here(), tangent)
			if !ok {
				break
			}
			step = cornerStep
		}
		// A curve can come back to its seed only after it has turned.
		closes := len(t.arcs) > 0 && s.Passes(t.here(), next, seed)
		if closes {
			next, nextTangent = seed, tangent
		}
		if parameter(tangent)*parameter(nextTangent) < 0 {
			next = t.turn(next, tangent, atCorner)
		}
		if last := len(next) - 1; next[last] < limits.Lo[last] || next[last] > limits.Hi[last] {
			next = t.snap(next)
		}
		if !limits.Contain(next) {
			t.endArc(Point{Z: t.exit(t.here(), next)})
			return Curve{Arcs: t.arcs}
		}
		stops := limits.Stop != nil && limits.Stop(t.here(), next)
		if closes || stops {
			t.endArc(Point{Z: next, Stopped: stops})
			return Curve{Arcs: t.arcs, Closed: closes}
		}
		t.open = append(t.open, Point{Z: next})
		tangent = nextTangent
		step = min(stepGrowth*step, limits.MaxStep)
	}
	if len(t.open) > 1 {
		t.arcs = append(t.arcs, t.open)
	}
	return Curve{Arcs: t.arcs}
}

// turnHalvings locates a turning point to the machine's precision.
const turnHalvings = 50

// turn ends the arc at the turning point that lies before next. It returns the point to go on with: next,
// or else the turning point, if that is out of bounds and the curve thus leaves before it turns.
func (t *tracer) turn(next, tangent []float64, atCorner bool) []float64 {
	turning := t.here()
	if !atCorner {
		turning, _ = t.system.bisect(turning, next, turnHalvings, func(z []float64) bool {
			there, ok := t.system.tangent(z, tangent)
			return ok && parameter(there)*parameter(tangent) > 0
		})
	}
	turning = t.snap(turning)
	if !t.limits.Contain(turning) {
		return turning
	}
	if atCorner && len(t.open) > 1 { // the present point is the turning point, and must not stand twice
		t.open = t.open[:len(t.open)-1]
	}
	t.endArc(Point{Z: turning, Turns: true})
	return next
}

// cornerError bounds the error of the parameter at a corner, in its units. It is some multiple of the
// correction at which Newton's method may stall.
const cornerError = 3e-8

// snap moves the parameter to a bound if it is as near to that as a corner can be located. Otherwise
// rounding would decide whether a curve that turns there leaves, and could decide differently for its arms.
func (t *tracer) snap(z []float64) []float64 {
	tolerance := cornerError * parameter(t.system.Units(z))
	for _, bound := range []float64{parameter(t.limits.Lo), parameter(t.limits.Hi)} {
		if math.Abs(parameter(z)-bound) < tolerance {
			return withParameter(z, bound)
		}
	}
	return z
}

const (
	// After exitHalvings the curve is straight to about the machine's precision.
	exitHalvings = 14
	// zeroAtExit is the share of its last change below which an unknown ends at exactly zero. Several often
	// reach zero together, and interpolation would put only one there.
	zeroAtExit = 1e-3
)

// exit returns where the curve leaves the bounds between two points. Another curve may cross there, which
// upsets Newton's method, so the last of the way is interpolated.
func (t *tracer) exit(in, out []float64) []float64 {
	in, out = t.system.bisect(in, out, exitHalvings, t.limits.Contain)
	clamp := func(i int, x float64) float64 { return min(max(x, t.limits.Lo[i]), t.limits.Hi[i]) }
	share := 1.0
	for i, x := range out {
		if bound := clamp(i, x); bound != x {
			share = min(share, (bound-in[i])/(x-in[i]))
		}
	}
	end, last := moved(in, share, chord(in, out)), len(in)-1
	if bound := clamp(last, out[last]); bound != out[last] {
		end[last] = bound
	}
	for i := range last {
		end[i] = clamp(i, end[i])
		if math.Abs(end[i]) < zeroAtExit*math.Abs(in[i]-out[i]) {
			end[i] = 0
		}
	}
	return end
}
