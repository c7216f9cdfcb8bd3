package bifurcate

// This file names a point at which a curve passes through and its stability changes. The mode that crosses
// the border tells the kind: a complex pair gives a Hopf point, a multiplier -1 a flip, and a zero a meeting
// with another curve, whose shape then parts a transcritical point from a pitchfork.

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"epic/internal/model/steady"
	"epic/internal/numeric/spectrum"
)

// The tests of the crossing mode, as shares of the size of the modes nearby.
const (
	// A mode further from the border than onBorder did not cross it, but jumped.
	onBorder = 1e-5
	// A mode oscillates if its frequency exceeds leastFrequency, which the split of a double zero does not,
	// and is frequencyOverGrowth times what is left of its growth.
	leastFrequency, frequencyOverGrowth = 1e-7, 100
)

// classifyCrossing names the change of stability at main, where the other joints lie too.
func (p *problem) classifyCrossing(main joint, others []joint) (kind Kind, direction Direction, period float64) {
	fewer, more := min(main.below().growing, main.above().growing), max(main.below().growing, main.above().growing)
	if p.structure.Delayed && fewer >= p.resolution.manyModes {
		// Only the parity of the count is known, which tells a real root but not which way it crosses.
		kind, direction = p.classifyBranching(main, others)
		if direction != Vertical {
			direction = ""
		}
		return kind, direction, 0
	}
	if !main.at.byAlgebra && p.jacobianJumps(main) {
		return Border, "", 0
	}
	modes := p.modes(main.at, main.curve, more)
	if len(modes) < more {
		return Degenerate, "", 0
	}
	mode, crossing, size := modes[fewer], more-fewer, p.modeSize(main, modes)
	offBorder := math.Abs(p.border.Growth(mode))
	oscillates := math.Abs(imag(mode)) > max(leastFrequency*size, frequencyOverGrowth*offBorder)
	switch {
	case offBorder > onBorder*size:
		return Border, "", 0
	case crossing >= 2 && oscillates:
		if crossing == 2 {
			direction = p.criticality(main, mode)
		}
		return Hopf, direction, 2 * math.Pi / p.angularFrequency(mode)
	case p.model.Discrete && real(mode) < -1:
		if crossing == 1 {
			direction = p.criticality(main, mode)
		}
		return Flip, direction, 2
	case len(main.curve.free) > 0:
		return Threshold, "", 0
	}
	kind, direction = p.classifyBranching(main, others)
	return kind, direction, 0
}

// angularFrequency returns the angle by which a mode turns in unit time.
func (p *problem) angularFrequency(mode complex128) float64 {
	if p.model.Discrete {
		return math.Abs(cmplx.Phase(1 + mode))
	}
	return math.Abs(imag(mode))
}

// modeSize is a rate against which to call the growth of a mode zero. At the joint itself all may be zero,
// so the middle of each arm counts too.
func (p *problem) modeSize(j joint, modes []complex128) float64 {
	size := spectrum.Radius(modes)
	for _, arm := range j.arms {
		size = max(size, spectrum.Radius(p.modes(arm.arc.middle(), j.curve, 1)))
	}
	return size
}

// jacobianJumps reports whether the Jacobian differs about as much just on either side of a joint as it
// does a hundred times further away. If it were smooth, the difference would shrink with the distance.
func (p *problem) jacobianJumps(j joint) bool {
	const near, far, aboutAsMuch = 0.001, 0.1, 0.7
	difference := func(share float64) float64 {
		var sides []*mat.Dense
		for _, arm := range j.arms {
			s, ok := arm.arc.between(j.at, arm.neighbour(), share)
			if !ok {
				return math.NaN()
			}
			sides = append(sides, p.jacobianAt(s.value, s.state))
		}
		noise := steady.StateError * mat.Norm(sides[0], 1)
		sides[0].Sub(sides[0], sides[1])
		return mat.Norm(sides[0], 1) - noise
	}
	return difference(near) > max(0, aboutAsMuch*difference(far))
}

// classifyBranching names a point at which a real eigenvalue passes through zero. It is a pitchfork if the
// other curves turn there, and transcritical if none does.
func (p *problem) classifyBranching(main joint, others []joint) (Kind, Direction) {
	if len(others) == 0 { // the other curve is not feasible
		return p.probeCrossing(main)
	}
	var armsAbove, armsBelow, turning int
	for _, j := range others {
		for _, arm := range j.arms {
			if arm.leadsUp() {
				armsAbove++
			} else {
				armsBelow++
			}
		}
		if j.at.turningPoint || j.turns() {
			turning++
		}
	}
	// If only half of the other curve is feasible, continuation has not seen whether it turns.
	if armsAbove+armsBelow == 1 && !others[0].at.byAlgebra {
		if shape, _ := p.probeCrossing(main); shape == Pitchfork {
			turning = 1
		}
	}
	var kind Kind
	switch turning {
	case 0:
		kind = Transcritical
	case len(others):
		kind = Pitchfork
	default:
		return Degenerate, ""
	}
	unstableAbove := main.above().growing > main.below().growing
	switch {
	case armsAbove > 0 && armsBelow > 0:
		return kind, ""
	case (armsAbove > 0) == unstableAbove:
		return kind, Forward
	}
	return kind, Backward
}

// The probes of a crossing curve.
const (
	// The near one sees on which side the curve sets out, and the far one whether it leaves the value at all.
	nearProbe, farProbe = 1e-4, 1e-2
	// sameProbedValue is the relative change of the value that is only rounding.
	sameProbedValue = 1e-12
)

// probeCrossing tells the shape of the curve that crosses at a joint, from a point on either side of it.
func (p *problem) probeCrossing(j joint) (Kind, Direction) {
	value := j.at.value
	leavesValue := func(s sample) bool {
		return math.Abs(s.value-value) > sameProbedValue*(p.scale.span(value)+math.Abs(value))
	}
	if far := p.across(j.arms[1], farProbe); len(far) > 0 && !slices.ContainsFunc(far, leavesValue) {
		return Transcritical, Vertical
	}
	near := p.across(j.arms[1], nearProbe)
	switch {
	case len(near) < 2:
		return Degenerate, ""
	case (near[0].value-value)*(near[1].value-value) < 0:
		return Transcritical, ""
	}
	return Pitchfork, ""
}
