package bifurcate

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"epic/internal/numeric/spectrum"
	"epic/internal/symbolic/matrix"
)

func (p *problem) linearise(s sample, c *curve) (spectrum.Linear, error) {
	p.linear.Set(s.p)
	return p.linear.Linear(s.x, p.zeros+len(c.free))
}

// growth is positive for an eigenvalue whose mode grows. In discrete time z is the multiplier less 1.
func (p *problem) growth(z complex128) float64 {
	if p.model.Discrete {
		return (2*real(z) + real(z)*real(z) + imag(z)*imag(z)) / (1 + cmplx.Abs(1+z))
	}
	return real(z)
}

// modes returns at least the wanted number of eigenvalues or rightmost roots, by falling growth.
func (p *problem) modes(s sample, c *curve, wanted int) []complex128 {
	linear, err := p.linearise(s, c)
	if err != nil {
		return nil
	}
	values, _ := linear.Rightmost(wanted)
	slices.SortStableFunc(values, func(a, b complex128) int { return cmp.Compare(p.growth(b), p.growth(a)) })
	return values
}

// A reading is the verdict at one sample.
type reading struct {
	sample
	verdict
	// clear is false if there is no linearisation, or a mode is too near the border of stability to
	// call. The verdict then counts the modes that surely grow.
	clear  bool
	margin float64 // the least distance of an eigenvalue from that border
	// With delays: the number of growing modes before it is capped, the frequency of the mode that
	// is nearest to the border, and the longest lag.
	modes          int
	frequency, lag float64
}

// read judges s, taking a growth within the given share of the largest eigenvalue for noise.
func (p *problem) read(s sample, c *curve, noise float64) reading {
	r := reading{sample: s}
	linear, err := p.linearise(s, c)
	switch {
	case err != nil:
	case len(linear.Past) > 0:
		count := linear.Count()
		r.growing, r.modes, r.clear = count.Growing, count.Growing, count.Clear
		r.margin, r.frequency = math.Abs(real(count.Nearest)), math.Abs(imag(count.Nearest))
		r.lag = linear.LongestLag()
		if r.growing > p.manyModes {
			r.growing, r.margin = p.manyModes+r.growing%2, math.Inf(1)
		}
	default:
		values, err := linear.Rightmost(0)
		size := 0.0
		for _, z := range values {
			size = max(size, cmplx.Abs(z))
		}
		r.margin = math.Inf(1)
		for _, z := range values {
			if r.margin = min(r.margin, math.Abs(p.growth(z))); p.growth(z) > noise*size {
				r.growing++
			}
		}
		r.clear = err == nil && (noise == 0 || r.margin > noise*size)
	}
	if r.growing > 0 {
		r.stability = matrix.Unstable
	} else if r.clear {
		r.stability = matrix.Stable
	}
	return r
}

const (
	roundingNoise = 1e-13
	// guardShare is how near the end of an arc its first sample lies, as a share of the first step.
	guardShare = 1e-4
	// leastUnclear is the share of the range over which unclear readings must last to be believed.
	leastUnclear = 1e-3
)

// scan gives the arcs of c that have no verdict one, and splits them where it changes.
func (p *problem) scan(c *curve) {
	var arcs []*arc
	for _, a := range c.arcs {
		if a.judged {
			arcs = append(arcs, a)
		} else {
			arcs = append(arcs, p.split(a, c)...)
		}
	}
	c.arcs = arcs
}

// readings judges the inside of an arc. It leaves out brief unclear runs, which any change brings.
func (p *problem) readings(a *arc, c *curve) []reading {
	samples := slices.Clone(a.samples)
	if guard, ok := a.between(samples[0], samples[1], guardShare); ok {
		samples = slices.Insert(samples, 1, guard)
	}
	if guard, ok := a.between(samples[len(samples)-1], samples[len(samples)-2], guardShare); ok {
		samples = slices.Insert(samples, len(samples)-1, guard)
	}
	var all, kept []reading
	for _, s := range samples[1 : len(samples)-1] {
		if p.ctx.Err() == nil && !p.touches(s, a.first()) && !p.touches(s, a.last()) {
			all = append(all, p.read(s, c, roundingNoise))
		}
	}
	all = p.refine(a, c, all)
	for start, end := 0, 0; start < len(all); start = end {
		for end < len(all) && all[end].clear == all[start].clear {
			end++
		}
		if run := all[start:end]; run[0].clear || len(run) == len(all) || len(run) > 2 && math.Abs(p.position(run[0].p)-p.position(run[len(run)-1].p)) > leastUnclear {
			kept = append(kept, run...)
		}
	}
	for k := len(kept) - 2; k > 0; k-- {
		kept = slices.Replace(kept, k, k+1, p.dip(a, c, kept[k-1], kept[k], kept[k+1])...)
	}
	return kept
}

const (
	// maxTurn is the angle by which the delayed term of a mode, exp(-i*frequency*lag), may turn from one
	// reading to the next. Stability can come and go once in each full turn.
	maxTurn = 0.5
	// maxRefinements bounds the readings that are added to an arc.
	maxRefinements = 4000
)

// refine adds readings where a lag changes by much of the period of a mode near the border. Where many
// modes grow, the return of one pair changes no verdict.
func (p *problem) refine(a *arc, c *curve, readings []reading) []reading {
	limit := len(readings) + maxRefinements
	for k := 1; k < len(readings) && len(readings) < limit && p.ctx.Err() == nil; {
		from, to := readings[k-1], readings[k]
		turn := max(from.frequency, to.frequency) * math.Abs(to.lag-from.lag)
		if turn > maxTurn && min(from.lag, to.lag) > 0 && min(from.modes, to.modes) <= p.manyModes+2 {
			if s, ok := a.between(from.sample, to.sample, 0.5); ok {
				readings = slices.Insert(readings, k, p.read(s, c, roundingNoise))
				continue
			}
		}
		k++
	}
	return readings
}

// dip returns the middle reading, and in order with it one of another verdict if an eigenvalue that
// comes near the border there crosses it briefly.
func (p *problem) dip(a *arc, c *curve, left, middle, right reading) []reading {
	original := middle
	if math.IsInf(middle.margin, 1) {
		return []reading{original}
	}
	for range 40 {
		if left.verdict != middle.verdict || right.verdict != middle.verdict || !middle.clear || middle.margin == 0 ||
			middle.margin > min(left.margin, right.margin) || middle.margin > 0.9*max(left.margin, right.margin) {
			break
		}
		if math.Abs(left.p-middle.p) > math.Abs(right.p-middle.p) {
			left, right = right, left
		}
		s, ok := a.between(middle.sample, right.sample, 0.382)
		if !ok {
			break
		}
		switch r := p.read(s, c, roundingNoise); {
		case r.clear && r.verdict != middle.verdict && (r.p > original.p) == a.rises():
			return []reading{original, r}
		case r.clear && r.verdict != middle.verdict:
			return []reading{r, original}
		case r.margin < middle.margin:
			left, middle = middle, r
		default:
			right = r
		}
	}
	return []reading{original}
}

// touches reports whether s is so near an end that was found numerically that it may lie beyond it.
func (p *problem) touches(s, end sample) bool {
	return !end.certain && math.Abs(s.p-end.p) < 1e-8*p.span(s.p) && p.distance(s.x, end.x) < 1e-7
}

// maxChanges bounds the changes that are located between two samples.
const maxChanges = 20

func (p *problem) split(whole *arc, c *curve) []*arc {
	current := &arc{samples: []sample{whole.first()}, between: whole.between, judged: true}
	arcs := []*arc{current}
	var last reading
	for k, r := range p.readings(whole, c) {
		if k == 0 {
			last, current.verdict = r, r.verdict
		}
		for changes := 0; last.verdict != r.verdict && changes < maxChanges; changes++ {
			var at sample
			at, last = p.locate(whole, c, last, r)
			at.p = p.tidy(at.p)
			current.samples = append(current.samples, at)
			current = &arc{samples: []sample{at, last.sample}, between: whole.between, verdict: last.verdict, judged: true}
			arcs = append(arcs, current)
		}
		if last = r; current.last().p != r.p {
			current.samples = append(current.samples, r.sample)
		}
	}
	current.samples = append(current.samples, whole.last())
	return arcs
}

// locate bisects for the first change of the verdict between two readings. It also returns a
// reading well beyond that change.
func (p *problem) locate(a *arc, c *curve, from, to reading) (at sample, beyond reading) {
	noise := roundingNoise
	if beyond = to; from.clear && to.clear {
		noise = 0
	}
	for halving := range 60 {
		s, ok := a.between(from.sample, to.sample, 0.5)
		if !ok {
			return p.interpolate(c, from, to), beyond
		}
		middle := p.read(s, c, noise)
		if noise == 0 && !middle.clear || s.p == from.p || s.p == to.p {
			return s, beyond
		}
		if middle.verdict == from.verdict {
			from = middle
		} else if to = middle; middle.verdict != beyond.verdict && halving < 24 {
			beyond = middle
		}
	}
	return to.sample, beyond
}

// interpolate finds where the growth of the crossing mode is zero between two close readings. Newton's
// method cannot get nearer to a point at which another curve crosses.
func (p *problem) interpolate(c *curve, from, to reading) sample {
	k := min(from.growing, to.growing)
	before, after := p.modes(from.sample, c, k+1), p.modes(to.sample, c, k+1)
	if len(before) <= k || len(after) <= k {
		return to.sample
	}
	share := p.growth(before[k]) / (p.growth(before[k]) - p.growth(after[k]))
	if !(share >= 0 && share <= 1) {
		return to.sample
	}
	at := sample{p: from.p + share*(to.p-from.p)}
	for i, x := range from.x {
		at.x = append(at.x, x+share*(to.x[i]-x))
	}
	return at
}
