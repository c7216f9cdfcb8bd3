package bifurcate

// This file finds the curves of equilibria where algebra cannot. It gathers equilibria at a number of values
// as seeds, and traces the curve through each that is new. Where a curve's stability changes another may
// cross it, which is then traced too. A curve that lies wholly between two of the values and meets no other
// is missed.

import (
	"math"
	"slices"

	"epic/internal/analysis/equilibria"
	"epic/internal/model/steady"
	"epic/internal/symbolic/budget"
)

// maxCurves ends a search that meets a continuum of curves.
const maxCurves = 64

// continueNumerically returns the curves through the equilibria that it finds at a number of values.
func (p *problem) continueNumerically(limit budget.Work) []*curve {
	values := p.searchValues()
	seeds := p.solveAt(values, limit)
	p.setTypical(append(slices.Clip(seeds), sample{state: p.equations.Initial()}))
	for k, value := range values {
		seeds = append(seeds, p.searchAt(value, k)...)
	}
	p.setTypical(seeds)
	var curves []*curve
	for _, seed := range seeds {
		curves = p.withCurveThrough(curves, seed)
	}
	return curves
}

// searchValues spreads values over the range, starting from its middle.
func (p *problem) searchValues() []float64 {
	// These keep the values just inside the ends, and off round numbers, at which bifurcations often lie.
	const offset, shortfall = 0.0137, 0.9789
	count := p.resolution.searches
	values := make([]float64, count)
	for k := range values {
		place := float64((k + count/2) % count)
		values[k] = p.scale.valueAt((place + offset) / (float64(count) - shortfall))
	}
	return values
}

// solveAt returns the equilibria at about each value, for as long as algebra finds them all. It often can at
// one value though it cannot for all at once, and it tells the search what sizes to expect.
func (p *problem) solveAt(values []float64, limit budget.Work) []sample {
	const ownDigits, budgetParts = 4, 16
	var seeds []sample
	for _, value := range values {
		exact := shortDecimal(value, ownDigits+sharedDigits(value, p.scale.span(value)))
		value, _ = exact.Float64()
		m, _ := withValue(p.withTotals, p.axis.Quantity, exact)
		found, err := equilibria.Numbers(p.ctx, m, limit/budgetParts)
		for _, state := range found.States {
			for i, x := range state.Point {
				if math.IsNaN(x) { // it varies in a family
					state.Point[i] = p.equations.Initial()[i]
				}
			}
			seeds = append(seeds, sample{value: value, state: state.Point})
		}
		if err != nil || found.Gap != nil {
			break
		}
	}
	return seeds
}

const (
	// A start of Newton's method costs about n^3, so there are at most leastStarts + searchWork/n^3.
	leastStarts, searchWork = 2, 1_000_000
	// negligibleShare is the share of its typical size below which a compartment is the rounding of a zero.
	negligibleShare = 1e-12
)

// searchReaches are the multiples of the typical sizes over which the searches take turns to look.
var searchReaches = []float64{10, 1e3, 1e5}

// searchAt returns the equilibria that search number k finds at its value.
func (p *problem) searchAt(value float64, k int) []sample {
	n, equations := p.size(), p.equationsAt(value)
	initial := equations.Initial()
	region := steady.Region{
		Given:   [][]float64{equations.Relax(p.typical), initial, p.typical},
		Starts:  min(p.resolution.starts, leastStarts+searchWork/(n*n*n)),
		Seed:    uint64(k),
		Typical: p.typical,
	}
	for i, size := range p.typical {
		region.Reach = append(region.Reach, max(size, math.Abs(initial[i]))*searchReaches[k%len(searchReaches)])
		region.Negligible = append(region.Negligible, negligibleShare*size)
	}
	var seeds []sample
	for _, state := range equations.Search(p.ctx, region) {
		seeds = append(seeds, sample{value: value, state: state})
	}
	return seeds
}

// withCurveThrough adds the curve through a seed, unless that is known.
func (p *problem) withCurveThrough(curves []*curve, seed sample) []*curve {
	if len(curves) >= maxCurves || p.ctx.Err() != nil {
		return curves
	}
	f := p.faceOf(seed)
	z, ok := f.system.Solve(f.unknowns(seed))
	seed = f.sample(z)
	if !ok || !p.scale.holds(seed.value) || !p.equations.Feasible(seed.state) {
		return curves
	}
	if slices.ContainsFunc(curves, func(c *curve) bool { return f.liesOn(c, seed) }) {
		return curves
	}
	if c := f.trace(seed); c != nil {
		return append(curves, c)
	}
	return curves
}

// switchDistance is how far from a crossing the seed of the other curve is taken: near enough for the null
// vector to point at it, and far enough for Newton's method to tell the curves apart.
const switchDistance = 1e-3

// switchBranches adds the curves that cross the known ones where their stability changes, and those that
// cross the new ones in turn.
func (p *problem) switchBranches(curves []*curve) []*curve {
	for k := 0; k < len(curves); k++ {
		c := curves[k]
		if len(c.free) > 0 {
			continue
		}
		for j := 1; j < len(c.arcs); j++ {
			before, after := c.arcs[j-1], c.arcs[j]
			if before.rises() != after.rises() || before.verdict.growing == after.verdict.growing {
				continue
			}
			known := len(curves)
			for _, seed := range p.across(startOf(after), switchDistance) {
				curves = p.withCurveThrough(curves, seed)
			}
			for _, added := range curves[known:] {
				p.judgeArcs(added)
			}
		}
	}
	return curves
}

// across returns equilibria at the given distance on either side of the end of an arc, on the curve that
// crosses there. They need not be feasible.
func (p *problem) across(end arcEnd, distance float64) []sample {
	at := *end.sample()
	f := p.newFace(at.state, nil)
	var found []sample
	for _, z := range f.system.Across(f.unknowns(at), f.unknowns(end.neighbour()), distance) {
		s := f.sample(z)
		for i, x := range s.state {
			if math.Abs(x) < negligibleShare*p.typical[i] {
				s.state[i] = 0
			}
		}
		found = append(found, s)
	}
	return found
}
