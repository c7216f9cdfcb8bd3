package bifurcate

import (
	"math"
	"math/big"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"epic/internal/analysis/equilibria"
	"epic/internal/numeric/roots"
	"epic/internal/operator"
	"epic/internal/symbolic/budget"
)

// maxCurves ends a search that meets a continuum of curves.
const maxCurves = 64

// continueNumerically returns the curves through the equilibria that it finds at a number of values.
func (p *problem) continueNumerically(limit budget.Work) []*curve {
	var values []float64
	for k := range p.slices {
		// The values avoid round numbers, at which bifurcations often lie, and the middle one comes first.
		share := (float64((k+p.slices/2)%p.slices) + 0.0137) / (float64(p.slices) - 0.9789)
		values = append(values, p.valueAt(share))
	}
	seeds := p.solveAt(values, limit)
	p.measure(append(slices.Clip(seeds), sample{x: p.equations.Initial}))
	for k, value := range values {
		seeds = append(seeds, p.searchAt(value, uint64(k))...)
	}
	p.measure(seeds)
	var curves []*curve
	for _, seed := range seeds {
		curves = p.extend(curves, seed)
	}
	return curves
}

// solveAt returns the equilibria at each value for as long as algebra finds them all.
func (p *problem) solveAt(values []float64, limit budget.Work) []sample {
	var seeds []sample
	for _, value := range values {
		exact, _ := new(big.Rat).SetString(strconv.FormatFloat(value, 'e', 4+int(math.Log10(1+math.Abs(value)/p.span(value))), 64))
		m, _ := withValue(p.steady, p.axis.Quantity, exact)
		found, err := equilibria.Numbers(p.ctx, m, limit/16)
		value, _ = exact.Float64()
		for _, state := range found.States {
			for i, x := range state.Point {
				if math.IsNaN(x) {
					state.Point[i] = p.equations.Initial[i]
				}
			}
			seeds = append(seeds, sample{p: value, x: state.Point})
		}
		if err != nil || found.Gap != nil {
			break
		}
	}
	return seeds
}

// searchAt runs Newton's method from many starts.
func (p *problem) searchAt(value float64, seed uint64) []sample {
	n := len(p.floor)
	box := roots.Search{Starts: min(p.starts, 2+1_000_000/(n*n*n)), Given: [][]float64{p.settle(value), p.equations.Initial, p.typical}, Seed: seed}
	for i, size := range p.typical {
		reach := max(size, math.Abs(p.equations.Initial[i])) * math.Pow(10, float64(1+2*(seed%3)))
		box.Lo, box.Hi = append(box.Lo, max(p.floor[i], min(p.ceiling[i], 0)-reach)), append(box.Hi, min(p.ceiling[i], max(p.floor[i], 0)+reach))
	}
	// An interrupted search keeps what it found.
	found, _ := roots.Multistart(p.ctx, roots.System{
		F: func(x, f []float64) { copy(f, p.set(p.equations, value).At(0, x)) },
		Jacobian: func(x, j []float64) {
			for k, slope := range p.set(p.slopes, value).At(0, x) {
				if e := p.entries[k]; e.Column < n {
					j[e.Row*n+e.Column] = slope
				}
			}
		},
		Scale: p.typical,
	}, box)
	var seeds []sample
	for _, x := range found {
		for i := range x {
			if math.Abs(x[i]) < 1e-12*p.typical[i] {
				x[i] = 0
			}
		}
		if p.feasible(x) {
			seeds = append(seeds, sample{p: value, x: x})
		}
	}
	return seeds
}

// settle follows the model from near its initial values by implicit steps that grow, which leads to a
// stable equilibrium even in many dimensions (pseudo-transient continuation; Kelley and Keyes 1998).
func (p *problem) settle(value float64) []float64 {
	n, x := len(p.floor), slices.Clone(p.equations.Initial)
	for i := range x {
		x[i] = min(x[i]+p.typical[i]/10, p.ceiling[i])
	}
	system, inverseStep := mat.NewDense(n, n, nil), 0.0
	var change mat.VecDense
	for round := range 120 {
		system.Zero()
		for k, slope := range p.set(p.slopes, value).At(0, x) {
			if e := p.entries[k]; e.Column < n {
				system.Set(e.Row, e.Column, -slope)
			}
		}
		for i := 0; i < n && round == 0; i++ {
			inverseStep = max(inverseStep, 2*math.Abs(system.At(i, i)))
		}
		for i := range n {
			system.Set(i, i, system.At(i, i)+inverseStep)
		}
		rates := slices.Clone(p.set(p.equations, value).At(0, x))
		if operator.FirstNonFinite(system.RawMatrix().Data) >= 0 || operator.FirstNonFinite(rates) >= 0 || change.SolveVec(system, mat.NewVecDense(n, rates)) != nil {
			break
		}
		next := slices.Clone(x)
		if floats.Add(next, change.RawVector().Data); !p.feasible(next) {
			inverseStep *= 4
			continue
		}
		if p.distance(x, next) < 1e-9 {
			break
		}
		x, inverseStep = next, inverseStep/1.5
	}
	return x
}

// extend adds the curve through a seed, unless that is known.
func (p *problem) extend(curves []*curve, seed sample) []*curve {
	if len(curves) >= maxCurves || p.ctx.Err() != nil {
		return curves
	}
	f := p.faceOf(&seed)
	seed, ok := f.correct(seed, f.alongParameter())
	if !ok || !f.inside(seed) || slices.ContainsFunc(curves, func(c *curve) bool { return f.liesOn(c, seed) }) {
		return curves
	}
	// A curve that stays at one value is no branch.
	if tangent, ok := f.tangent(seed, f.alongParameter()); ok && math.Abs(tangent[len(f.moving)]) > 1e-10*f.span(seed.p) {
		if c := f.trace(seed, tangent); c != nil {
			curves = append(curves, c)
		}
	}
	return curves
}

func (f *face) liesOn(c *curve, s sample) bool {
	for _, a := range c.arcs {
		for k := 1; k < len(a.samples); k++ {
			from, to := a.samples[k-1], a.samples[k]
			if (from.p-s.p)*(to.p-s.p) <= 0 && f.distance(from.x, s.x) < 0.3 && f.passes(from, to, s) {
				return true
			}
			if math.Abs(from.p-s.p) < 1e-7*f.span(s.p) && f.distance(from.x, s.x) < 1e-6 {
				return true
			}
		}
	}
	return false
}

// switchBranches adds the curves that cross the known ones where their stability changes.
func (p *problem) switchBranches(curves []*curve) []*curve {
	for k := 0; k < len(curves); k++ {
		c := curves[k]
		for j := 1; j < len(c.arcs) && len(c.free) == 0; j++ {
			if before, after := c.arcs[j-1], c.arcs[j]; before.rises() != after.rises() || before.growing == after.growing {
				continue
			}
			known := len(curves)
			for _, seed := range p.across(c.arcs[j], true, 1e-3) {
				curves = p.extend(curves, seed)
			}
			for _, added := range curves[known:] {
				p.scan(added)
			}
		}
	}
	return curves
}

// across returns equilibria at the given distance on either side of the end of an arc, on the curve
// that crosses there, feasible or not. That leaves along the Jacobian's null vector (Crandall and
// Rabinowitz 1971).
func (p *problem) across(a *arc, atStart bool, distance float64) []sample {
	f := &face{problem: p}
	f.hold(nil)
	at, near := a.first(), a.samples[1]
	if !atStart {
		at, near = a.last(), a.samples[len(a.samples)-2]
	}
	n, units := len(at.x), f.units(at)
	jacobian := mat.NewDense(n, n, nil)
	for k, slope := range p.set(p.slopes, at.p).At(0, at.x) {
		if e := p.entries[k]; e.Column < n {
			if jacobian.Set(e.Row, e.Column, slope*units[e.Column]); !operator.Finite(slope) {
				return nil
			}
		}
	}
	var svd mat.SVD
	var v mat.Dense
	if !svd.Factorize(jacobian, mat.SVDFullV) {
		return nil
	}
	svd.VTo(&v)
	null := make([]float64, n+1)
	for i := range n {
		null[i] = v.At(i, n-1) * units[i]
	}
	// The normal is at right angles to the known curve, so that Newton's method cannot return to it.
	along := f.chord(at, near)
	normal, share := slices.Clone(null), dot(null, along, units)/dot(along, along, units)
	for i := range normal {
		normal[i] -= share * along[i]
	}
	var found []sample
	for _, side := range []float64{distance, -distance} {
		if s, ok := f.correct(f.moved(at, side, null), normal); ok && length(f.chord(at, s), units) < 0.3 {
			for i, x := range s.x {
				if math.Abs(x) < 1e-12*p.typical[i] {
					s.x[i] = 0
				}
			}
			found = append(found, s)
		}
	}
	return found
}
