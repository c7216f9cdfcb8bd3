package bifurcate

import (
	"math/big"
	"slices"

	"epic/internal/symbolic/matrix"
)

// A sample is an equilibrium x at the value p.
type sample struct {
	p float64
	x []float64

	// The rest describes the end of an arc.
	unbounded bool     // the state grows beyond all bounds there
	certain   bool     // p was found by algebra
	exact     *big.Rat // p, if it is rational
	steep     bool     // the curve turns back there, if only outside the feasible region
}

// A verdict is the stability of an equilibrium, with the number of its growing modes.
type verdict struct {
	stability matrix.Stability
	growing   int
}

// An arc is a part of a curve on which the parameter moves one way.
type arc struct {
	samples []sample // at least two
	// between returns the equilibrium a share of the way from one sample to the next.
	between func(a, b sample, share float64) (sample, bool)
	verdict
	judged bool // the verdict holds throughout
}

func (a *arc) first() sample  { return a.samples[0] }
func (a *arc) last() sample   { return a.samples[len(a.samples)-1] }
func (a *arc) middle() sample { return a.samples[len(a.samples)/2] }
func (a *arc) rises() bool    { return a.last().p > a.first().p }

// A curve is a chain of arcs, each of which starts where the one before it ends.
type curve struct {
	arcs   []*arc
	closed bool
	free   []int
}

func (c *curve) reverse() {
	slices.Reverse(c.arcs)
	for _, a := range c.arcs {
		slices.Reverse(a.samples)
	}
}

// orient makes c start at its end with the lower value.
func (c *curve) orient() {
	if c.arcs[0].first().p > c.arcs[len(c.arcs)-1].last().p {
		c.reverse()
	}
}

// present returns the compartments that are not zero throughout.
func (c *curve) present() []int {
	var present []int
	for i := range c.arcs[0].first().x {
		if slices.ContainsFunc(c.arcs, func(a *arc) bool {
			return slices.ContainsFunc(a.samples, func(s sample) bool { return s.x[i] != 0 })
		}) {
			present = append(present, i)
		}
	}
	return present
}
