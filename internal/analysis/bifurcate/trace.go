package bifurcate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Limits on the steps along a curve.
const (
	maxSteps    = 20_000
	leastStep   = 1e-10
	leastCosine = 0.985 // of the turn in one step
	// farAway is the multiple of its typical size at which a compartment is taken to be unbounded.
	farAway = 1e9
)

// trace follows the curve through a seed in both directions, by Keller's pseudo-arclength
// continuation (Allgower and Georg, Introduction to Numerical Continuation Methods, chapter 6).
func (f *face) trace(seed sample, tangent []float64) *curve {
	ahead := f.follow(seed, tangent)
	if !ahead.closed {
		back := slices.Clone(tangent)
		floats.Scale(-1, back)
		behind := f.follow(seed, back)
		behind.reverse()
		if n := len(behind.arcs); n > 0 && len(ahead.arcs) > 0 && behind.arcs[n-1].rises() == ahead.arcs[0].rises() {
			ahead.arcs[0].samples = slices.Concat(behind.arcs[n-1].samples, ahead.arcs[0].samples[1:])
			behind.arcs = behind.arcs[:n-1]
		}
		ahead.arcs = append(behind.arcs, ahead.arcs...)
	}
	if len(ahead.arcs) == 0 {
		return nil
	}
	ahead.orient()
	return ahead
}

// follow goes from the seed until the curve leaves the range or the feasible region, or closes.
func (f *face) follow(seed sample, tangent []float64) *curve {
	c, samples := &curve{free: f.free}, []sample{seed}
	finishArc := func(end sample) {
		end.p = f.tidy(end.p)
		if samples = append(samples, end); samples[0].p != end.p {
			c.arcs = append(c.arcs, &arc{samples: samples, between: f.between})
		}
		samples = []sample{end}
	}
	longest, last := 1.5/float64(f.samples), len(f.moving)
	at, step := seed, longest/16
	for count := 0; count < maxSteps && f.ctx.Err() == nil; count++ {
		next, turned, ok := f.step(at, tangent, step)
		if !ok && step > leastStep {
			step /= 2
			continue
		}
		kink := !ok
		if kink {
			if next, turned, ok = f.roundKink(at, tangent); !ok {
				break
			}
			step = kinkStep
		}
		if c.closed = len(c.arcs) > 0 && f.passes(at, next, seed); c.closed {
			next, turned = seed, tangent
		}
		if tangent[last]*turned[last] < 0 {
			fold := at
			if !kink {
				fold, _ = f.bisect(at, next, 50, func(s sample) bool {
					t, ok := f.tangent(s, tangent)
					return ok && t[last]*tangent[last] > 0
				})
			}
			fold.p = f.snap(fold.p)
			if !f.inside(fold) {
				next = fold
			} else {
				fold.steep = true
				if kink {
					samples = samples[:max(1, len(samples)-1)]
				}
				finishArc(fold)
				at = fold
			}
		}
		if next.p < f.lo || next.p > f.hi {
			next.p = f.snap(next.p)
		}
		if !f.inside(next) {
			finishArc(f.exit(at, next))
			return c
		}
		for _, i := range f.moving {
			next.unbounded = next.unbounded || math.Abs(next.x[i]) > farAway*f.typical[i]
		}
		if c.closed || next.unbounded || f.fades(at, next) {
			finishArc(next)
			return c
		}
		samples, at, tangent, step = append(samples, next), next, turned, min(1.6*step, longest)
	}
	if n := len(samples); n > 1 {
		samples = samples[:n-1]
		finishArc(at)
	}
	return c
}

func (f *face) inside(s sample) bool { return f.lo <= s.p && s.p <= f.hi && f.feasible(s.x) }

// cornerError bounds the error of a corner's value, as a share of the range. It is some multiple of the
// step at which Newton's method is allowed to stall.
const cornerError = 3e-8

// snap moves a value to the end of the range if it is as near to that as a corner can be located.
// Otherwise rounding would decide whether a curve that turns there leaves the range, and could decide
// differently for its two arms.
func (f *face) snap(value float64) float64 {
	for _, end := range []float64{f.lo, f.hi} {
		if math.Abs(value-end) < cornerError*f.span(end) {
			return end
		}
	}
	return value
}

// fades reports whether the infected are falling out of reach without ever coming to zero.
func (f *face) fades(at, next sample) bool {
	return slices.ContainsFunc(f.infected, func(i int) bool { return next.x[i] >= 0 && next.x[i] < min(at.x[i], 1e-40*f.typical[i]) })
}

// step predicts along the tangent and corrects. It refuses a result that may lie on another curve.
func (f *face) step(at sample, tangent []float64, size float64) (sample, []float64, bool) {
	units, guess := f.units(at), f.moved(at, size, tangent)
	next, ok := f.correct(guess, tangent)
	if !ok || length(f.chord(guess, next), units) > size/8 {
		return next, nil, false
	}
	// However few the infected are, the curve without them is another.
	if slices.ContainsFunc(f.infected, func(i int) bool {
		return math.Abs(next.x[i]-guess.x[i]) > 0.2*max(math.Abs(at.x[i]), math.Abs(guess.x[i]))
	}) {
		return next, nil, false
	}
	turned, ok := f.tangent(next, tangent)
	return next, turned, ok && cosine(tangent, turned, units) > leastCosine
}

const kinkStep = 1e-6

// roundKink continues past a switch of min, max, abs or if, on whichever side the new piece holds.
func (f *face) roundKink(at sample, tangent []float64) (sample, []float64, bool) {
	// Beside a switch Newton's method stalls, so the last point may lie further from it than the last step.
	for _, size := range []float64{kinkStep, 10 * kinkStep} {
		beyond := f.moved(at, size/100, tangent)
		direction, ok := f.tangent(beyond, tangent)
		if !ok || cosine(tangent, direction, f.units(at)) > 0.9999 {
			continue
		}
		for range 2 {
			if next, turned, ok := f.step(beyond, direction, size); ok {
				return next, turned, true
			}
			floats.Scale(-1, direction)
		}
	}
	return at, nil, false
}

// bisect narrows the stretch from a sample that holds to one that does not.
func (f *face) bisect(good, bad sample, halvings int, holds func(sample) bool) (sample, sample) {
	for range halvings {
		middle, ok := f.between(good, bad, 0.5)
		if !ok {
			break
		}
		if holds(middle) {
			good = middle
		} else {
			bad = middle
		}
	}
	return good, bad
}

// exit returns where the curve leaves the range or the feasible region. Another curve may cross
// there, which upsets Newton's method, so the last of the way is interpolated.
func (f *face) exit(in, out sample) sample {
	in, out = f.bisect(in, out, 14, f.inside)
	share := 1.0
	cross := func(from, to, lo, hi float64) {
		if bound := min(max(to, lo), hi); bound != to {
			share = min(share, (bound-from)/(to-from))
		}
	}
	cross(in.p, out.p, f.lo, f.hi)
	for _, i := range f.moving {
		cross(in.x[i], out.x[i], f.floor[i], f.ceiling[i])
	}
	end := f.moved(in, share, f.chord(in, out))
	if out.p < f.lo || out.p > f.hi {
		end.p = min(max(out.p, f.lo), f.hi)
	}
	for _, i := range f.moving {
		if end.x[i] = min(max(end.x[i], f.floor[i]), f.ceiling[i]); math.Abs(end.x[i]) < 1e-3*math.Abs(in.x[i]-out.x[i]) {
			end.x[i] = 0
		}
	}
	return end
}

// passes reports whether the curve from a to b goes through s.
func (f *face) passes(a, b, s sample) bool {
	chord, units, offset := f.chord(a, b), f.units(s), f.chord(a, s)
	share := dot(offset, chord, units) / dot(chord, chord, units)
	if !(share > -1e-9 && share < 1+1e-9) || length(offset, units) > 2*length(chord, units) {
		return false
	}
	on, ok := f.correct(f.moved(a, share, chord), chord)
	return ok && f.distance(on.x, s.x) < 1e-6 && math.Abs(on.p-s.p) < 1e-6*f.span(s.p)
}
