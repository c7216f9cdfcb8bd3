package bifurcate

// This file has the curves of equilibria as the package works on them. Algebra and continuation both
// produce these types, so that what follows need not know where a curve came from.

import (
	"math/big"
	"slices"

	"epic/internal/symbolic/matrix"
)

// A sample is an equilibrium at one value of the parameter.
type sample struct {
	value float64
	state []float64

	// The rest describes the end of an arc.
	unbounded    bool     // the state grows beyond all bounds there
	byAlgebra    bool     // the value is the rounding of an exact one
	exact        *big.Rat // the value, if it is rational
	turningPoint bool     // the curve turns back there, if only outside the feasible region
}

// A verdict is the stability of an equilibrium, with the number of its growing modes.
type verdict struct {
	stability matrix.Stability
	growing   int
}

// An interpolator returns the equilibrium a share of the way from one sample of an arc to its neighbour.
type interpolator func(a, b sample, share float64) (sample, bool)

// An arc is a part of a curve on which the parameter moves one way.
type arc struct {
	samples []sample // at least two
	between interpolator
	verdict verdict
	judged  bool // the verdict holds throughout
}

func (a *arc) first() sample  { return a.samples[0] }
func (a *arc) last() sample   { return a.samples[len(a.samples)-1] }
func (a *arc) middle() sample { return a.samples[len(a.samples)/2] }
func (a *arc) rises() bool    { return a.last().value > a.first().value }

// isLike reports whether two arcs have the same verdict and direction.
func (a *arc) isLike(other *arc) bool {
	return a.verdict == other.verdict && a.rises() == other.rises()
}

// An arcEnd is one end of an arc.
type arcEnd struct {
	arc     *arc
	isStart bool
}

func startOf(a *arc) arcEnd { return arcEnd{arc: a, isStart: true} }
func endOf(a *arc) arcEnd   { return arcEnd{arc: a} }

func (e arcEnd) opposite() arcEnd { return arcEnd{arc: e.arc, isStart: !e.isStart} }

// sample returns the arc's own sample at this end.
func (e arcEnd) sample() *sample {
	if e.isStart {
		return &e.arc.samples[0]
	}
	return &e.arc.samples[len(e.arc.samples)-1]
}

// neighbour returns the sample next to the end.
func (e arcEnd) neighbour() sample {
	if e.isStart {
		return e.arc.samples[1]
	}
	return e.arc.samples[len(e.arc.samples)-2]
}

// leadsUp reports whether the arc lies at higher values than this end.
func (e arcEnd) leadsUp() bool { return e.isStart == e.arc.rises() }

// A curve is a chain of arcs, each of which starts where the one before it ends.
type curve struct {
	arcs   []*arc
	closed bool
	free   []int // the compartments that span a family, of which the curve is one member
}

// orient makes c start at its end with the lower value.
func (c *curve) orient() {
	if c.arcs[0].first().value <= c.arcs[len(c.arcs)-1].last().value {
		return
	}
	slices.Reverse(c.arcs)
	for _, a := range c.arcs {
		slices.Reverse(a.samples)
	}
}

// present returns the compartments that are not zero throughout.
func (c *curve) present() []int {
	var present []int
	for i := range c.arcs[0].first().state {
		inSample := func(s sample) bool { return s.state[i] != 0 }
		if slices.ContainsFunc(c.arcs, func(a *arc) bool { return slices.ContainsFunc(a.samples, inSample) }) {
			present = append(present, i)
		}
	}
	return present
}
