package bifurcate

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"epic/internal/analysis/delay"
	"epic/internal/analysis/equilibria"
)

func (p *problem) linearise(s sample, c *curve) (delay.Linear, error) {
	p.set(p.linear.Function, s.p)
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

// judge counts the growing modes at s. A growth within the given share of the largest eigenvalue
// leaves the stability "".
func (p *problem) judge(s sample, c *curve, noise float64) verdict {
	linear, err := p.linearise(s, c)
	if err != nil {
		return verdict{}
	}
	v, clear := verdict{stability: equilibria.Stable}, true
	if len(linear.Past) > 0 {
		if v.growing, clear = linear.Growing(); v.growing > p.manyModes {
			v.growing = p.manyModes + v.growing%2
		}
	} else {
		values, err := linear.Rightmost(0)
		size := 0.0
		for _, z := range values {
			size = max(size, cmplx.Abs(z))
		}
		clear = err == nil
		for _, z := range values {
			if growth := p.growth(z); math.Abs(growth) <= noise*size {
				clear = clear && noise == 0
			} else if growth > 0 {
				v.growing++
			}
		}
	}
	if v.growing > 0 {
		v.stability = equilibria.Unstable
	}
	if !clear {
		v.stability = ""
	}
	return v
}

const (
	roundingNoise = 1e-13
	// guardShare is how near the end of an arc its first sample lies, as a share of the first step.
	guardShare = 1e-4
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

func (p *problem) split(whole *arc, c *curve) []*arc {
	samples := slices.Clone(whole.samples)
	if guard, ok := whole.between(samples[0], samples[1], guardShare); ok {
		samples = slices.Insert(samples, 1, guard)
	}
	if guard, ok := whole.between(samples[len(samples)-1], samples[len(samples)-2], guardShare); ok {
		samples = slices.Insert(samples, len(samples)-1, guard)
	}
	current := &arc{samples: samples[:1:1], between: whole.between, judged: true}
	arcs := []*arc{current}
	clearUpTo, surelyGrowing := 0, math.MaxInt // samples of current, and modes at every sample
	for _, s := range samples[1 : len(samples)-1] {
		if p.ctx.Err() != nil {
			break
		}
		v := p.judge(s, c, roundingNoise)
		if surelyGrowing = min(surelyGrowing, v.growing); v.stability == "" {
			current.samples = append(current.samples, s)
			continue
		}
		if current.stability == "" {
			current.verdict = v
		}
		for changes := 0; current.verdict != v && changes < 50; changes++ {
			from := current.samples[clearUpTo-1]
			at, beyond, next := p.locate(whole, c, from, s, current.verdict, v)
			current.samples = append(current.samples[:clearUpTo], at)
			current = &arc{samples: []sample{at, beyond}, between: whole.between, verdict: next, judged: true}
			arcs, clearUpTo = append(arcs, current), 2
		}
		if current.last().p != s.p {
			current.samples = append(current.samples, s)
		}
		clearUpTo = len(current.samples)
	}
	current.samples = append(current.samples, whole.last())
	if current.stability == "" && surelyGrowing > 0 && surelyGrowing < math.MaxInt {
		current.verdict = verdict{equilibria.Unstable, surelyGrowing}
	}
	return arcs
}

// locate bisects for the first change of the verdict between two samples. It also returns a sample
// clearly beyond that change, and its verdict.
func (p *problem) locate(a *arc, c *curve, from, to sample, before, after verdict) (at, beyond sample, next verdict) {
	beyond, next = to, after
	for halving := range 60 {
		middle, ok := a.between(from, to, 0.5)
		if !ok {
			break
		}
		v := p.judge(middle, c, 0)
		if v.stability == "" {
			return middle, beyond, next
		}
		settled := middle.p == from.p || middle.p == to.p
		if v == before {
			from = middle
		} else if to = middle; v != next && halving < 24 {
			beyond, next = middle, v
		}
		if settled {
			break
		}
	}
	return to, beyond, next
}
