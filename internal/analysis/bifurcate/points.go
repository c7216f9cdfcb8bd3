package bifurcate

// A bifurcation can only lie where an arc ends. This file gathers the ends of all arcs by place, and tells
// from how the curves meet there whether anything happens. A curve alone that turns back has a fold. If a
// curve passes through and its stability changes, classify.go says how.

import (
	"math"
	"slices"
)

// A joint is where two arcs of a curve meet, or where the curve ends.
type joint struct {
	at    sample
	curve *curve
	arms  []arcEnd // one or two; if the curve passes through, the arc at lower values comes first
}

// passes reports whether the curve goes on through the joint, and turns whether it turns back there.
func (j joint) passes() bool { return len(j.arms) == 2 && j.arms[0].leadsUp() != j.arms[1].leadsUp() }
func (j joint) turns() bool  { return len(j.arms) == 2 && !j.passes() }

// below and above are the verdicts on either side of a joint that the curve passes through.
func (j joint) below() verdict { return j.arms[0].arc.verdict }
func (j joint) above() verdict { return j.arms[1].arc.verdict }

// changes reports whether the curve passes through and the number of its growing modes changes.
func (j joint) changes() bool { return j.passes() && j.below().growing != j.above().growing }

func (c *curve) joints() []joint {
	var joints []joint
	add := func(arms ...arcEnd) {
		if len(arms) == 2 && arms[0].leadsUp() {
			slices.Reverse(arms)
		}
		joints = append(joints, joint{at: *arms[0].sample(), curve: c, arms: arms})
	}
	first, last := startOf(c.arcs[0]), endOf(c.arcs[len(c.arcs)-1])
	if c.closed {
		add(last, first)
	} else {
		add(first)
		add(last)
	}
	for k := 1; k < len(c.arcs); k++ {
		add(endOf(c.arcs[k-1]), startOf(c.arcs[k]))
	}
	return joints
}

// The distances within which two joints are at one place.
const (
	// Algebra gives the same value to the last digit, and the states but for rounding.
	sameExactState = 1e-9
	// Continuation loses digits near a crossing, and at a pitchfork the state goes as the root of the value.
	sameTracedValue, sameTracedState = 1e-6, 1e-3
	// Values are compared relative to themselves, down to this share of the range.
	smallValue = 1e-3
)

func (p *problem) coincide(a, b joint) bool {
	if a.at.byAlgebra && b.at.byAlgebra {
		return a.at.value == b.at.value && p.stateDistance(a.at, b.at) < sameExactState
	}
	span := p.scale.span(a.at.value)
	size := min(span, math.Abs(a.at.value)+smallValue*span)
	isSameValue := math.Abs(a.at.value-b.at.value) < sameTracedValue*size
	return a.curve != b.curve && isSameValue && p.stateDistance(a.at, b.at) < sameTracedState
}

// A finding is a point with its curves, which have no numbers as branches yet.
type finding struct {
	point  Point
	curves []*curve
}

// findPoints returns the bifurcations in the range. It moves the arcs that meet at one to end exactly there.
func (p *problem) findPoints(curves []*curve) []finding {
	var findings []finding
	for _, group := range p.groupJoints(curves) {
		putMainFirst(group)
		main, others := group[0], group[1:]
		point, happens := p.classify(main, others)
		if !happens {
			continue
		}
		f := finding{point: point, curves: []*curve{main.curve}}
		for _, j := range others {
			f.curves = append(f.curves, j.curve)
			for _, arm := range j.arms {
				end := arm.sample()
				end.value, end.state = main.at.value, main.at.state
			}
		}
		findings = append(findings, f)
	}
	return findings
}

// groupJoints returns the joints in the range, with those at one place together.
func (p *problem) groupJoints(curves []*curve) [][]joint {
	var groups [][]joint
	for _, c := range curves {
		for _, j := range c.joints() {
			if j.at.unbounded || !p.scale.holds(j.at.value) {
				continue
			}
			if k := slices.IndexFunc(groups, func(group []joint) bool { return p.coincide(group[0], j) }); k >= 0 {
				groups[k] = append(groups[k], j)
			} else {
				groups = append(groups, []joint{j})
			}
		}
	}
	return groups
}

// putMainFirst brings the joint that knows the place best to the front: one whose stability changes, else
// one that passes through, else one that turns. Of several alike it takes the earliest.
func putMainFirst(group []joint) {
	for _, isBetter := range []func(joint) bool{joint.turns, joint.passes, joint.changes} {
		if k := slices.IndexFunc(group, isBetter); k >= 0 {
			group[0], group[k] = group[k], group[0]
		}
	}
}

// classify says what happens where some joints coincide, if anything does.
func (p *problem) classify(main joint, others []joint) (point Point, happens bool) {
	point = Point{Value: main.at.value, Exact: main.at.exact, State: main.at.state}
	if main.passes() {
		point.Below, point.Above = main.below().stability, main.above().stability
	}
	endsWithRange := !main.passes() && (main.at.value == p.scale.lo || main.at.value == p.scale.hi)
	twoCurvesEnd := len(others) == 1 && len(main.arms) == 1
	switch {
	case main.changes():
		point.Kind, point.Direction, point.Period = p.classifyCrossing(main, others)
	case main.turns() && len(others) == 0:
		point.Kind = Fold
	case len(others) == 0 || endsWithRange:
		return Point{}, false
	case twoCurvesEnd && !main.at.turningPoint && !others[0].at.turningPoint:
		point.Kind = Transcritical // each leaves the feasible region where they cross
	default:
		point.Kind = Degenerate
	}
	return point, true
}
