package bifurcate

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// A joint is where two arcs of a curve meet, or where the curve ends.
type joint struct {
	sample
	curve *curve
	arms  []tip // one or two; if the curve passes through, the arc at lower values comes first
}

// above reports whether the arc lies at higher values than its tip.
func (t tip) above() bool { return t.atStart == t.rises() }

func (j joint) passes() bool { return len(j.arms) == 2 && j.arms[0].above() != j.arms[1].above() }
func (j joint) turns() bool  { return len(j.arms) == 2 && !j.passes() }

// changes reports whether the curve passes through and the number of its growing modes changes.
func (j joint) changes() bool {
	return j.passes() && j.arms[0].growing != j.arms[1].growing
}

// unstableAbove reports whether more modes grow at higher values.
func (j joint) unstableAbove() bool { return j.arms[1].growing > j.arms[0].growing }

func (c *curve) joints() []joint {
	var joints []joint
	add := func(arms ...tip) {
		if len(arms) == 2 && arms[0].above() {
			slices.Reverse(arms)
		}
		joints = append(joints, joint{arms[0].sample(), c, arms})
	}
	first, last := tip{c.arcs[0], true}, tip{c.arcs[len(c.arcs)-1], false}
	if c.closed {
		add(last, first)
	} else {
		add(first)
		add(last)
	}
	for k := 1; k < len(c.arcs); k++ {
		add(tip{c.arcs[k-1], false}, tip{c.arcs[k], true})
	}
	return joints
}

// A finding is a point with its curves, which have no numbers yet.
type finding struct {
	Point
	curves []*curve
}

func (p *problem) coincide(a, b joint) bool {
	if a.certain && b.certain {
		return a.p == b.p && p.distance(a.x, b.x) < 1e-9
	}
	return a.curve != b.curve && math.Abs(a.p-b.p) < 1e-6*min(p.span(a.p), math.Abs(a.p)+1e-3*p.span(a.p)) && p.distance(a.x, b.x) < 1e-3
}

func (p *problem) findPoints(curves []*curve) []finding {
	var groups [][]joint
	for _, c := range curves {
		for _, j := range c.joints() {
			if j.unbounded || j.p < p.lo || j.p > p.hi {
				continue
			}
			if k := slices.IndexFunc(groups, func(group []joint) bool { return p.coincide(group[0], j) }); k >= 0 {
				groups[k] = append(groups[k], j)
			} else {
				groups = append(groups, []joint{j})
			}
		}
	}
	var findings []finding
	for _, group := range groups {
		if f, ok := p.classify(group); ok {
			findings = append(findings, f)
		}
	}
	return findings
}

// classify says what happens where some joints coincide, if anything does.
func (p *problem) classify(group []joint) (finding, bool) {
	// A curve that passes through knows the place best; of several, the one with the fewest compartments comes first.
	for _, leads := range []func(joint) bool{joint.turns, joint.passes, joint.changes} {
		if k := slices.IndexFunc(group, leads); k >= 0 {
			group[0], group[k] = group[k], group[0]
		}
	}
	main, others := group[0], group[1:]
	f := finding{Point: Point{Value: main.p, Exact: main.exact, State: main.x}}
	for _, j := range group {
		f.curves = append(f.curves, j.curve)
	}
	if main.passes() {
		f.Below, f.Above = main.arms[0].stability, main.arms[1].stability
	}
	switch {
	case main.changes():
		p.classifyCrossing(&f.Point, main, others)
	case main.turns() && len(others) == 0:
		f.Kind = Fold
	case len(others) == 0 || main.p == p.lo && !main.passes() || main.p == p.hi && !main.passes():
		return f, false
	case len(group) == 2 && len(main.arms) == 1 && !main.steep && !others[0].steep:
		f.Kind = Transcritical // each of two curves leaves the feasible region where they cross
	default:
		f.Kind = Degenerate
	}
	for _, j := range others {
		for _, arm := range j.arms {
			end := &arm.samples[len(arm.samples)-1]
			if arm.atStart {
				end = &arm.samples[0]
			}
			end.p, end.x = main.p, main.x
		}
	}
	return f, true
}

// classifyCrossing names a point at which the stability of a curve changes as it passes through.
func (p *problem) classifyCrossing(point *Point, main joint, others []joint) {
	fewer, more := min(main.arms[0].growing, main.arms[1].growing), max(main.arms[0].growing, main.arms[1].growing)
	if p.structure.Delayed && fewer >= p.manyModes {
		// Only the parity of the count is known, which tells a real root but not which way it crosses.
		if p.classifyBranching(point, main, others); point.Direction != Vertical {
			point.Direction = ""
		}
		return
	}
	if !main.certain && p.jumps(main) {
		point.Kind = Border
		return
	}
	modes := p.modes(main.sample, main.curve, more)
	if len(modes) < more {
		point.Kind = Degenerate
		return
	}
	mode, size := modes[fewer], p.modeSize(main, modes)
	angle := math.Abs(imag(mode))
	if p.model.Discrete {
		angle = math.Abs(cmplx.Phase(1 + mode))
	}
	switch {
	case math.Abs(p.growth(mode)) > 1e-5*size:
		point.Kind = Border
	case more-fewer >= 2 && math.Abs(imag(mode)) > max(1e-7*size, 100*math.Abs(p.growth(mode))):
		point.Kind, point.Period = Hopf, 2*math.Pi/angle
		if more-fewer == 2 {
			point.Direction = p.criticality(main, mode)
		}
	case p.model.Discrete && real(mode) < -1:
		point.Kind, point.Period = Flip, 2
		if more-fewer == 1 {
			point.Direction = p.criticality(main, mode)
		}
	case len(main.curve.free) > 0:
		point.Kind = Threshold
	default:
		p.classifyBranching(point, main, others)
	}
}

// modeSize is a rate against which to call the growth of a mode zero.
func (p *problem) modeSize(at joint, modes []complex128) float64 {
	size := 0.0
	for _, z := range slices.Concat(modes, p.modes(at.arms[0].middle(), at.curve, 1), p.modes(at.arms[1].middle(), at.curve, 1)) {
		size = max(size, cmplx.Abs(z))
	}
	return size
}

// jumps reports whether the Jacobian differs about as much just on either side of a joint as it
// does a hundred times further away.
func (p *problem) jumps(at joint) bool {
	gap := func(share float64) float64 {
		var sides []*mat.Dense
		for _, arm := range at.arms {
			near, ok := arm.between(at.sample, arm.neighbour(), share)
			if !ok {
				return math.NaN()
			}
			p.linear.Set(near.p)
			sides = append(sides, p.linear.Jacobian(near.x))
		}
		size := mat.Norm(sides[0], 1)
		sides[0].Sub(sides[0], sides[1])
		return mat.Norm(sides[0], 1) - 1e-9*size
	}
	return gap(0.001) > max(0, 0.7*gap(0.1))
}

// neighbour returns the sample next to the tip.
func (t tip) neighbour() sample {
	if t.atStart {
		return t.samples[1]
	}
	return t.samples[len(t.samples)-2]
}

// classifyBranching names a point at which a real eigenvalue passes through zero.
func (p *problem) classifyBranching(point *Point, main joint, others []joint) {
	var above, below, steep int
	for _, j := range others {
		for _, arm := range j.arms {
			if arm.above() {
				above++
			} else {
				below++
			}
		}
		if j.steep || j.turns() {
			steep++
		}
	}
	// Where the other curve is not feasible, or only half of it is and algebra has not seen the rest, it is probed.
	if len(others) == 0 {
		point.Kind, point.Direction = p.probe(main)
		return
	}
	if above+below == 1 && !others[0].certain {
		if shape, _ := p.probe(main); shape == Pitchfork {
			steep = 1
		}
	}
	switch {
	case steep == 0:
		point.Kind = Transcritical
	case steep == len(others):
		point.Kind = Pitchfork
	default:
		point.Kind = Degenerate
		return
	}
	if above == 0 || below == 0 {
		if point.Direction = Backward; (above > 0) == main.unstableAbove() {
			point.Direction = Forward
		}
	}
}

// probe tells the shape of the curve that crosses at a joint, and whether that is vertical.
func (p *problem) probe(at joint) (Kind, Direction) {
	arm, span := at.arms[1], p.span(at.p)
	far, near := p.across(arm.arc, arm.atStart, 1e-2), p.across(arm.arc, arm.atStart, 1e-4)
	if len(far) > 0 && !slices.ContainsFunc(far, func(s sample) bool { return math.Abs(s.p-at.p) > 1e-12*(span+math.Abs(at.p)) }) {
		return Transcritical, Vertical
	}
	switch {
	case len(near) < 2:
		return Degenerate, ""
	case (near[0].p-at.p)*(near[1].p-at.p) < 0:
		return Transcritical, ""
	}
	return Pitchfork, ""
}
