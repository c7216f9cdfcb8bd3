package bifurcate

import (
	"math"
	"math/big"
	"slices"
	"strconv"

	"epic/internal/symbolic/algebraic"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/matrix"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/prove"
)

// A section is a component at one rational value that is not critical.
type section struct {
	*component
	value *big.Rat
	roots []*algebraic.Root // one for each sheet
	point []algebraic.Ratio
}

func (c *component) section(value *big.Rat) section {
	s := section{component: c, value: value}
	if meter := c.sys.Field.Meter; c.HasRoot() {
		s.roots = algebraic.RealRoots(meter, s.ratio(c.Minimal.Frac()).Num)
	} else {
		s.roots = []*algebraic.Root{algebraic.Rational(meter, new(big.Rat))}
	}
	for _, v := range c.sys.States {
		s.point = append(s.point, s.ratio(c.Point[v]))
	}
	return s
}

func (s section) ratio(x poly.Frac) algebraic.Ratio {
	f := s.sys.Field
	at := func(q poly.Poly) poly.Frac {
		return f.Specialize(q, func(v poly.Var) *big.Rat {
			if v == s.varied {
				return s.value
			}
			return nil
		})
	}
	num, den := at(x.Num()), at(x.Den())
	return algebraic.Ratio{
		Num: prove.Univariate(f.Mul(num.Num(), den.Den()), s.Root),
		Den: prove.Univariate(f.Mul(den.Num(), num.Den()), s.Root),
	}
}

func (s section) sample(sheet int) sample {
	var at sample
	at.p, _ = s.value.Float64()
	for _, x := range s.point {
		at.x = append(at.x, s.roots[sheet].Float(x))
	}
	return at
}

func (s section) isFeasible(sheet int) bool {
	for i, v := range s.sys.States {
		r := s.model.Compartments[i].Range
		side := func(bound *big.Rat) int {
			return s.roots[sheet].Sign(s.ratio(s.sys.Field.Minus(s.Point[v], poly.Rat(bound))))
		}
		if r.Lo != nil && (side(r.Lo) < 0 || r.LoOpen && side(r.Lo) == 0) || r.Hi != nil && (side(r.Hi) > 0 || r.HiOpen && side(r.Hi) == 0) {
			return false
		}
	}
	return true
}

func (s section) verdict(sheet int) verdict {
	entries := make([][]algebraic.Ratio, len(s.jacobian))
	for i, row := range s.jacobian {
		for _, x := range row {
			entries[i] = append(entries[i], s.ratio(x))
		}
	}
	spectrum := s.roots[sheet].Spectrum(entries)
	growing, neutral := spectrum.Positive, spectrum.Zero+spectrum.Imaginary
	if s.model.Discrete {
		growing, neutral = spectrum.Outside, spectrum.OnCircle
	}
	switch {
	case growing > 0:
		return verdict{matrix.Unstable, growing}
	case neutral > len(s.free):
		return verdict{stability: matrix.Marginal}
	}
	return verdict{stability: matrix.Stable}
}

// A cell is the sheets between two neighbouring critical values.
type cell struct {
	*component
	from, to *big.Rat // just inside those
}

// The limits of the sheets are taken at a relative distance of 2^-limitBits from a critical value,
// and compared with the sheets at 2^-trendBits to see which go to zero or infinity.
const (
	limitBits = 160
	trendBits = 96
)

// beside returns a number above or below r, at a relative distance of 2^-bits.
func beside(r *algebraic.Root, above bool, bits int) *big.Rat {
	lo, hi := r.Bounds(bits + 2)
	step := new(big.Float).SetPrec(uint(bits + 8)).SetInt64(1)
	if lo.Sign() != 0 {
		step.SetRat(lo).Abs(step)
	}
	if step.SetMantExp(step, -bits); !above {
		step.Neg(step)
	}
	near, _ := step.Add(step, new(big.Float).SetPrec(uint(bits+8)).SetRat(hi)).Rat(nil)
	return near
}

func rounded(r *algebraic.Root) float64 {
	return r.Float(algebraic.Ratio{Num: algebraic.Poly{nil, big.NewRat(1, 1)}})
}

// inside returns the section at a value, if that lies in the cell.
func (c cell) inside(value float64, digits int) (section, bool) {
	exact, ok := new(big.Rat).SetString(strconv.FormatFloat(value, 'e', digits, 64))
	if !ok || exact.Cmp(c.from) <= 0 || exact.Cmp(c.to) >= 0 {
		return section{}, false
	}
	return c.section(exact), true
}

// limits returns the ends of all sheets on one side of the critical value r.
func (c *component) limits(r *algebraic.Root, above bool) []sample {
	near, far := c.section(beside(r, above, limitBits)), c.section(beside(r, above, trendBits))
	var ends []sample
	for sheet := range near.roots {
		end, before := near.sample(sheet), far.sample(sheet)
		end.p, end.certain = rounded(r), true
		end.exact, _ = r.Rat()
		for i, x := range end.x {
			if math.Abs(x) <= math.Abs(before.x[i])/4 || math.Abs(x) < 1e-300 {
				end.x[i] = 0
			}
			end.unbounded = end.unbounded || math.Abs(x) > 4*math.Abs(before.x[i]) || math.IsInf(x, 0)
		}
		if c.sys.Approximate {
			end.exact = nil
		}
		if other := slices.IndexFunc(ends, func(other sample) bool { return sameLimit(end, other) }); other >= 0 {
			end.steep, ends[other].steep = true, true
		}
		ends = append(ends, end)
	}
	return ends
}

// sameLimit reports whether two sheets of one component end at the same state.
func sameLimit(a, b sample) bool {
	return !a.unbounded && !b.unbounded &&
		slices.EqualFunc(a.x, b.x, func(x, y float64) bool { return math.Abs(x-y) <= 1e-10*max(math.Abs(x), math.Abs(y)) })
}

// arcs returns the feasible sheets between the cuts k and k+1, each with rising values.
func (c *component) arcs(k int) []*arc {
	left, right := c.cuts[k], c.cuts[k+1]
	cell := cell{c, beside(left, true, trendBits), beside(right, false, trendBits)}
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
	sections := cell.sections(starts[0].p, stops[0].p)
	if len(sections) == 0 {
		sections = []section{middle}
	}
	var arcs []*arc
	for _, sheet := range sheets {
		a := &arc{samples: []sample{starts[sheet]}, between: cell.between(sheet)}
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

// sections samples the cell more closely towards its ends, where a sheet may be steep.
func (c cell) sections(from, to float64) []section {
	start, width := c.position(from), c.position(to)-c.position(from)
	count := 4 + int(float64(c.samples)*max(width, math.Sqrt(width)/3))
	if c.jacobian != nil && c.detail == coarse {
		count = 2
	}
	var sections []section
	for k := 1; k < count; k++ {
		value := c.valueAt(start + width*(1-math.Cos(math.Pi*float64(k)/float64(count)))/2)
		digits := 5 + int(math.Log10(1+math.Abs(value)/(to-from)))
		if s, ok := c.inside(value, min(digits, 16)); ok && (len(sections) == 0 || s.value.Cmp(sections[len(sections)-1].value) > 0) {
			sections = append(sections, s)
		}
	}
	return sections
}

func (c cell) between(sheet int) func(a, b sample, share float64) (sample, bool) {
	return func(a, b sample, share float64) (at sample, ok bool) {
		spent := c.sys.Field.Meter.Try(budget.Second, func() {
			var s section
			if s, ok = c.inside(a.p+share*(b.p-a.p), -1); ok {
				at = s.sample(sheet)
			}
		})
		return at, ok && spent == nil
	}
}

// A tip is one end of an arc.
type tip struct {
	*arc
	atStart bool
}

func (t tip) sample() sample {
	if t.atStart {
		return t.first()
	}
	return t.last()
}

// curves returns the feasible sheets, chained where they meet.
func (c *component) curves() []*curve {
	var all, before []*arc
	partner := map[tip]tip{}
	for k := range c.cuts {
		var after []*arc
		if k+1 < len(c.cuts) {
			if rounded(c.cuts[k]) == rounded(c.cuts[k+1]) {
				continue // a cell that no float64 can show, as the rounding of a constant may open
			}
			after = c.arcs(k)
		}
		pair(before, after, partner)
		all, before = append(all, after...), after
	}
	var curves []*curve
	used := map[*arc]bool{}
	for _, closed := range []bool{false, true} {
		for _, a := range all {
			for _, entry := range []tip{{a, true}, {a, false}} {
				if _, joined := partner[entry]; used[a] || joined && !closed {
					continue
				}
				chain := &curve{closed: closed, free: c.free}
				for ok := true; ok && !used[entry.arc]; entry, ok = partner[tip{entry.arc, !entry.atStart}] {
					if used[entry.arc], chain.arcs = true, append(chain.arcs, entry.arc); !entry.atStart {
						slices.Reverse(entry.samples)
					}
				}
				chain.orient()
				curves = append(curves, chain)
			}
		}
	}
	return curves
}

// pair joins the sheets that meet at one critical value. Where several do, the outer ones of the
// fuller side turn into each other, and the rest cross over.
func pair(before, after []*arc, partner map[tip]tip) {
	var tips []tip
	for _, a := range before {
		tips = append(tips, tip{a, false})
	}
	for _, a := range after {
		tips = append(tips, tip{a, true})
	}
	join := func(a, b tip) { partner[a], partner[b] = b, a }
	for len(tips) > 0 {
		var more, fewer, rest []tip
		for k, t := range tips {
			switch {
			case k > 0 && !sameLimit(t.sample(), tips[0].sample()):
				rest = append(rest, t)
			case t.atStart:
				more = append(more, t)
			default:
				fewer = append(fewer, t)
			}
		}
		if tips = rest; len(more) < len(fewer) {
			more, fewer = fewer, more
		}
		for ; len(more) >= len(fewer)+2; more = more[1 : len(more)-1] {
			join(more[0], more[len(more)-1])
		}
		for k, t := range fewer {
			join(t, more[len(more)-1-k])
		}
	}
}
