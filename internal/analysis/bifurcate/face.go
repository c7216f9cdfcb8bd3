package bifurcate

// Curves of equilibria cross all the time in these models: the endemic one leaves the disease-free one.
// Continuation is singular at a crossing, so each curve is followed on its own face of the feasible region,
// with the absent compartments held at zero. This file finds that face, and puts its equations into the
// form that package continuation takes.

import (
	"math"
	"slices"

	"epic/internal/numeric/continuation"
)

// A face is the equilibrium equations with some compartments held: those that stay zero once they are,
// and those that span a family. Its unknowns are the moving compartments, and then the parameter.
type face struct {
	problem *problem
	moving  []int
	free    []int     // the held compartments that span a family
	place   []int     // of each compartment and then the parameter among the unknowns, or -1
	state   []float64 // has the held values; the other entries are work space
	system  continuation.System
}

// newFace returns the face on which the held compartments have their values in state.
func (p *problem) newFace(state []float64, held []int) *face {
	f := &face{problem: p, state: slices.Clone(state)}
	for i := range state {
		if slices.Contains(held, i) {
			f.place = append(f.place, -1)
			continue
		}
		f.place = append(f.place, len(f.moving))
		f.moving = append(f.moving, i)
	}
	f.place = append(f.place, len(f.moving))
	f.system = continuation.System{F: f.residuals, Jacobian: f.jacobian, Units: f.units}
	return f
}

// faceOf returns the face on which s lies. In a family it holds the free compartments at their initial values.
func (p *problem) faceOf(s sample) *face {
	absent := p.absent(s)
	var free []int
	for i := range s.state {
		// A compartment is free if its own rate vanishes, and the absent stay absent, even when it moves.
		moves := func(j int) bool { return j == i || slices.Contains(free, j) }
		others := slices.DeleteFunc(slices.Clone(absent), moves)
		changes := func(j int) bool { return !p.rateVanishes(j, s, others) }
		if !slices.ContainsFunc(others, changes) && !changes(i) {
			free = append(free, i)
		}
	}
	state := slices.Clone(s.state)
	for _, i := range free {
		state[i] = p.equations.Initial()[i]
	}
	f := p.newFace(state, slices.Concat(absent, free))
	f.free = free
	// However few the infected are, the curve without them is another.
	for k, i := range f.moving {
		if p.structure.IsInfected(i) && p.equations.Lo[i] == 0 && state[i] > 0 {
			f.system.Positive = append(f.system.Positive, k)
		}
	}
	return f
}

// absent returns the largest set of compartments that are zero in s, and stay so as long as all of them are.
func (p *problem) absent(s sample) []int {
	var absent []int
	for i, x := range s.state {
		if x == 0 {
			absent = append(absent, i)
		}
	}
	for {
		staying := slices.DeleteFunc(slices.Clone(absent), func(i int) bool { return !p.rateVanishes(i, s, absent) })
		if len(staying) == len(absent) {
			return absent
		}
		absent = staying
	}
}

// rateVanishes reports whether compartment i has no change near s while some are held, whatever the others
// and the parameter are. It tries two points, shifted by uneven amounts that no model will favour.
func (p *problem) rateVanishes(i int, s sample, held []int) bool {
	x := slices.Clone(s.state)
	for _, shift := range []float64{0.013, 0.0071} {
		for j := range x {
			if !slices.Contains(held, j) {
				x[j] = s.state[j] + shift*(1+math.Sin(float64(j))/2)*p.typical[j]
			}
		}
		if p.equationsAt(s.value + shift*p.scale.span(s.value)/10).Rates(x)[i] != 0 {
			return false
		}
	}
	return true
}

// pick returns the moving entries of a state, and then a value.
func (f *face) pick(state []float64, value float64) []float64 {
	z := make([]float64, 0, len(f.moving)+1)
	for _, i := range f.moving {
		z = append(z, state[i])
	}
	return append(z, value)
}

func (f *face) unknowns(s sample) []float64 { return f.pick(s.state, s.value) }

// load spreads the unknowns into the face's state, and returns the parameter.
func (f *face) load(z []float64) (value float64) {
	for k, i := range f.moving {
		f.state[i] = z[k]
	}
	return z[len(f.moving)]
}

func (f *face) sample(z []float64) sample {
	value := f.load(z)
	return sample{value: value, state: slices.Clone(f.state)}
}

func (f *face) residuals(z, residuals []float64) {
	value := f.load(z)
	rates := f.problem.equationsAt(value).Rates(f.state)
	for k, i := range f.moving {
		residuals[k] = rates[i]
	}
}

func (f *face) jacobian(z, j []float64) {
	value := f.load(z)
	span := f.problem.scale.span(value)
	f.problem.equationsAt(value).EachSlope(f.state, span, func(row, column int, slope float64) {
		if f.place[row] >= 0 && f.place[column] >= 0 {
			j[f.place[row]*len(z)+f.place[column]] = slope
		}
	})
}

const (
	// stateReach is the relative change of a compartment that counts as much as the whole range.
	stateReach = 4
	// A compartment that is smaller than its typical size by smallState is measured absolutely, so that a
	// curve can reach zero.
	smallState = 20
)

func (f *face) units(z []float64) []float64 {
	units := make([]float64, len(z))
	for k, i := range f.moving {
		units[k] = stateReach * (math.Abs(z[k]) + f.problem.typical[i]/smallState)
	}
	units[len(f.moving)] = f.problem.scale.span(z[len(f.moving)])
	return units
}

// between is the interpolator of the arcs on this face.
func (f *face) between(a, b sample, share float64) (sample, bool) {
	z, ok := f.system.Between(f.unknowns(a), f.unknowns(b), share)
	return f.sample(z), ok
}

const (
	// longestStep is the longest step, as a multiple of the range divided by the number of samples.
	longestStep = 1.5
	// farAway is the multiple of its typical size at which a compartment is taken to be unbounded.
	farAway = 1e9
	// fadedAway is the share of its typical size at which a falling infected compartment is given up. It may
	// never come to zero, as exp(-1/p) does not.
	fadedAway = 1e-40
)

// limits keeps a curve in the range and the feasible region.
func (f *face) limits() continuation.Limits {
	p := f.problem
	return continuation.Limits{
		Lo:      f.pick(p.equations.Lo, p.scale.lo),
		Hi:      f.pick(p.equations.Hi, p.scale.hi),
		MaxStep: longestStep / float64(p.resolution.samples),
		Stop:    func(from, to []float64) bool { return f.isFarAway(to) || f.fades(from, to) },
	}
}

func (f *face) isFarAway(z []float64) bool {
	for k, i := range f.moving {
		if math.Abs(z[k]) > farAway*f.problem.typical[i] {
			return true
		}
	}
	return false
}

func (f *face) fades(from, to []float64) bool {
	return slices.ContainsFunc(f.system.Positive, func(k int) bool {
		return to[k] >= 0 && to[k] < min(from[k], fadedAway*f.problem.typical[f.moving[k]])
	})
}

// trace returns the curve through an equilibrium on the face, or nil if there is none to follow.
func (f *face) trace(seed sample) *curve {
	traced := f.system.Trace(f.problem.ctx, f.unknowns(seed), f.limits())
	if len(traced.Arcs) == 0 {
		return nil
	}
	c := &curve{closed: traced.Closed, free: f.free}
	for _, points := range traced.Arcs {
		a := &arc{between: f.between}
		for _, point := range points {
			s := f.sample(point.Z)
			s.value = f.problem.scale.tidy(s.value)
			s.turningPoint = point.Turns
			s.unbounded = point.Stopped && f.isFarAway(point.Z)
			a.samples = append(a.samples, s)
		}
		c.arcs = append(c.arcs, a)
	}
	c.orient()
	return c
}

// The tests of whether an equilibrium lies on a curve.
const (
	// Two samples are one if they are within both these distances.
	sameSampleValue, sameSampleState = 1e-7, 1e-6
	// nearState is the distance from a sample within which the way to the next is worth a closer look.
	nearState = 0.3
)

// liesOn reports whether s, which is on this face, lies on a curve, which may be on another.
func (f *face) liesOn(c *curve, s sample) bool {
	p := f.problem
	for _, a := range c.arcs {
		for k := 1; k < len(a.samples); k++ {
			from, to := a.samples[k-1], a.samples[k]
			if p.valueDistance(s, from) < sameSampleValue && p.stateDistance(s, from) < sameSampleState {
				return true
			}
			spansValue := (from.value-s.value)*(to.value-s.value) <= 0
			if !spansValue || p.stateDistance(from, s) >= nearState {
				continue
			}
			isOnFace := p.stateDistance(from, f.sample(f.unknowns(from))) < sameSampleState
			if isOnFace && f.system.Passes(f.unknowns(from), f.unknowns(to), f.unknowns(s)) {
				return true
			}
		}
	}
	return false
}
