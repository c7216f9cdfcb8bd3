package bifurcate

// A component is one solution of the equilibrium equations with the varied parameter as a symbol: each
// compartment as a function of a root of one polynomial. Its critical values are those of the parameter at
// which roots meet, or feasibility or stability may change.
//
// Between two neighbouring critical values, in a cell, the real roots neither meet nor change their
// order. So the k-th real root at any value in the cell belongs to the k-th sheet. This
// file makes an arc of each feasible sheet, by solving exactly at a number of rational values.

import (
	"math"
	"math/big"
	"slices"

	"epic/internal/symbolic/algebraic"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/matrix"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/prove"
)

// A section is a component at one rational value that is not critical.
type section struct {
	component *component
	value     *big.Rat
	roots     []*algebraic.Root // one for each sheet
	point     []algebraic.Ratio // each compartment as a function of the root
}

func (c *component) section(value *big.Rat) section {
	s, meter := section{component: c, value: value}, c.system.Field.Meter
	if c.branch.HasRoot() {
		s.roots = algebraic.RealRoots(meter, s.ratio(c.branch.Minimal.Frac()).Num)
	} else { // there is one sheet, and any root will do
		s.roots = []*algebraic.Root{algebraic.Rational(meter, new(big.Rat))}
	}
	for _, v := range c.system.States {
		s.point = append(s.point, s.ratio(c.branch.Point[v]))
	}
	return s
}

// ratio returns x at the section's value, as a function of the root alone.
func (s section) ratio(x poly.Frac) algebraic.Ratio {
	c, f := s.component, s.component.system.Field
	valueOf := func(v poly.Var) *big.Rat {
		if v == c.varied {
			return s.value
		}
		return nil
	}
	num, den := f.Specialize(x.Num(), valueOf), f.Specialize(x.Den(), valueOf)
	return algebraic.Ratio{
		Num: prove.Univariate(f.Mul(num.Num(), den.Den()), c.branch.Root),
		Den: prove.Univariate(f.Mul(den.Num(), num.Den()), c.branch.Root),
	}
}

func (s section) sample(sheet int) sample {
	var at sample
	at.value, _ = s.value.Float64()
	for _, x := range s.point {
		at.state = append(at.state, s.roots[sheet].Float(x))
	}
	return at
}

func (s section) isFeasible(sheet int) bool {
	c := s.component
	for i, v := range c.system.States {
		side := func(bound *big.Rat) int {
			return s.roots[sheet].Sign(s.ratio(c.system.Field.Minus(c.branch.Point[v], poly.Rat(bound))))
		}
		// The outer side is -1 for a lower bound, and 1 for an upper one.
		violates := func(bound *big.Rat, outer int, isOpen bool) bool {
			return bound != nil && (side(bound) == outer || isOpen && side(bound) == 0)
		}
		r := c.problem.model.Compartments[i].Range
		if violates(r.Lo, -1, r.LoOpen) || violates(r.Hi, 1, r.HiOpen) {
			return false
		}
	}
	return true
}

// verdict judges a sheet exactly. The component must have its Jacobian.
func (s section) verdict(sheet int) verdict {
	c := s.component
	entries := make([][]algebraic.Ratio, len(c.jacobian))
	for i, row := range c.jacobian {
		for _, x := range row {
			entries[i] = append(entries[i], s.ratio(x))
		}
	}
	modes := s.roots[sheet].Spectrum(entries)
	growing, neutral := modes.Positive, modes.Zero+modes.Imaginary
	if c.problem.model.Discrete {
		growing, neutral = modes.Outside, modes.OnCircle
	}
	switch {
	case growing > 0:
		return verdict{stability: matrix.Unstable, growing: growing}
	case neutral > len(c.free): // each direction along a family is neutral
		return verdict{stability: matrix.Marginal}
	}
	return verdict{stability: matrix.Stable}
}

// At a critical value itself the formulas may be 0/0. So the limits of the sheets are taken at a relative
// distance of 2^-limitBits from it, where even a cube root has all the digits of a float64.
const (
	limitBits = 160
	// A compartment that changes by trendFactor from 2^-trendBits to there is going to zero or to infinity.
	trendBits, trendFactor = 96, 4
	// underflow is a size that is zero but for the range of a float64.
	underflow = 1e-300
)

// beside returns a number above or below r, at a relative distance of 2^-bits.
func beside(r *algebraic.Root, above bool, bits int) *big.Rat {
	precision := uint(bits + 8)
	lo, hi := r.Bounds(bits + 2)
	step := new(big.Float).SetPrec(precision).SetInt64(1)
	if lo.Sign() != 0 {
		step.SetRat(lo).Abs(step)
	}
	step.SetMantExp(step, -bits)
	if !above {
		step.Neg(step)
	}
	near, _ := step.Add(step, new(big.Float).SetPrec(precision).SetRat(hi)).Rat(nil)
	return near
}

func rounded(r *algebraic.Root) float64 {
	identity := algebraic.Ratio{Num: algebraic.Poly{nil, big.NewRat(1, 1)}}
	return r.Float(identity)
}

// limits returns the ends of all sheets on one side of the critical value r.
func (c *component) limits(r *algebraic.Root, above bool) []sample {
	near, far := c.section(beside(r, above, limitBits)), c.section(beside(r, above, trendBits))
	var ends []sample
	for sheet := range near.roots {
		end, before := near.sample(sheet), far.sample(sheet)
		end.value, end.byAlgebra = rounded(r), true
		end.exact, _ = r.Rat()
		if c.system.Approximate { // an irrational constant was rounded
			end.exact = nil
		}
		for i, x := range end.state {
			size, earlier := math.Abs(x), math.Abs(before.state[i])
			if size <= earlier/trendFactor || size < underflow {
				end.state[i] = 0
			}
			if size > trendFactor*earlier || math.IsInf(x, 0) {
				end.unbounded = true
			}
		}
		if k := slices.IndexFunc(ends, func(other sample) bool { return sameLimit(end, other) }); k >= 0 {
			end.turningPoint, ends[k].turningPoint = true, true
		}
		ends = append(ends, end)
	}
	return ends
}

// sameLimit reports whether two sheets of one component end at the same state.
func sameLimit(a, b sample) bool {
	const precision = 1e-10 // which the limits keep even where four sheets meet
	agree := func(x, y float64) bool { return math.Abs(x-y) <= precision*max(math.Abs(x), math.Abs(y)) }
	return !a.unbounded && !b.unbounded && slices.EqualFunc(a.state, b.state, agree)
}

// A cell is the part of a component between two neighbouring critical values.
type cell struct {
	component *component
	from, to  *big.Rat // just inside those
}

// arcs returns the feasible sheets between two neighbouring critical values, each with rising values.
func (c *component) arcs(left, right *algebraic.Root) []*arc {
	cell := cell{component: c, from: beside(left, true, trendBits), to: beside(right, false, trendBits)}
	middle := c.section(algebraic.Between(left, right))
	var sheets []int
	for sheet := range middle.roots {
		if middle.isFeasible(sheet) {
			sheets = append(sheets, sheet)
		}
	}
	if len(sheets) == 0 || cell.from.Cmp(cell.to) >= 0 {
		return nil
	}
	starts, stops := c.limits(left, true), c.limits(right, false)
	sections := cell.sections(starts[0].value, stops[0].value)
	if len(sections) == 0 {
		sections = []section{middle}
	}
	var arcs []*arc
	for _, sheet := range sheets {
		a := &arc{samples: []sample{starts[sheet]}, between: cell.interpolator(sheet)}
		for _, s := range sections {
			a.samples = append(a.samples, s.sample(sheet))
		}
		a.samples = append(a.samples, stops[sheet])
		if c.jacobian != nil {
			a.verdict, a.judged = middle.verdict(sheet), true
		}
		arcs = append(arcs, a)
	}
	return arcs
}

// sectionAt returns the section at a value that is rounded to so many digits, if that lies in the cell.
func (c cell) sectionAt(value float64, digits int) (section, bool) {
	exact := shortDecimal(value, digits)
	if exact == nil || exact.Cmp(c.from) <= 0 || exact.Cmp(c.to) >= 0 {
		return section{}, false
	}
	return c.component.section(exact), true
}

// sections samples the cell at Chebyshev's nodes, which crowd towards its ends, where a sheet may be steep.
func (c cell) sections(from, to float64) []section {
	const leastSteps, ownDigits, maxDigits = 4, 5, 16
	p := c.component.problem
	start := p.scale.position(from)
	width := p.scale.position(to) - start
	// A narrow cell gets more than its share, since a sheet beside a fold moves as the root of the width.
	steps := leastSteps + int(float64(p.resolution.samples)*max(width, math.Sqrt(width)/3))
	if c.component.jacobian != nil && p.resolution == coarse {
		steps = 2 // the stability is known exactly, and a coarse run draws no figure that would need more points
	}
	var sections []section
	for k := 1; k < steps; k++ {
		value := p.scale.valueAt(start + width*(1-math.Cos(math.Pi*float64(k)/float64(steps)))/2)
		s, ok := c.sectionAt(value, min(ownDigits+sharedDigits(value, to-from), maxDigits))
		if ok && (len(sections) == 0 || s.value.Cmp(sections[len(sections)-1].value) > 0) {
			sections = append(sections, s)
		}
	}
	return sections
}

// interpolator solves for a sheet exactly. It is called after the exact work is over, and so opens a budget.
func (c cell) interpolator(sheet int) interpolator {
	return func(a, b sample, share float64) (at sample, ok bool) {
		spent := c.component.system.Field.Meter.Try(budget.Second, func() {
			var s section
			const allDigits = -1
			s, ok = c.sectionAt(a.value+share*(b.value-a.value), allDigits)
			if ok {
				at = s.sample(sheet)
			}
		})
		return at, ok && spent == nil
	}
}
