package bifurcate

// This file cuts an arc where the number of its growing modes changes, in floating point. It counts them at
// each sample, adds samples where a change could hide between two, and bisects for each change.

import (
	"cmp"
	"math"
	"slices"

	"epic/internal/numeric/spectrum"
)

// linearise returns the linear system at an equilibrium of c, without the zero roots that c always has.
func (p *problem) linearise(s sample, c *curve) (spectrum.Linear, error) {
	p.lineariser.Set(s.value)
	return p.lineariser.Linear(s.state, p.zeros+len(c.free))
}

// modes returns the eigenvalues, or the wanted number of rightmost roots if they can be found, by falling
// growth. In discrete time each is a multiplier less 1.
func (p *problem) modes(s sample, c *curve, wanted int) []complex128 {
	linear, err := p.linearise(s, c)
	if err != nil {
		return nil
	}
	values, _ := linear.Rightmost(wanted)
	slices.SortStableFunc(values, func(a, b complex128) int {
		return cmp.Compare(p.border.Growth(b), p.border.Growth(a))
	})
	return values
}

// A reading is the stability at one sample.
type reading struct {
	at      sample
	verdict verdict
	// count is not clear if there is no linearisation, or a mode is too near the border to call. With
	// delays it may have more growing modes than the verdict, which is capped.
	count spectrum.Count
	lag   float64 // the longest, or 0 without delays
}

// read judges s, and gives no verdict that rounding could have decided.
func (p *problem) read(s sample, c *curve) reading { return p.readWith(s, c, spectrum.Noise) }

// noNoise takes each eigenvalue as it comes. That serves to locate a change which is known to be there.
func noNoise(float64) float64 { return 0 }

func (p *problem) readWith(s sample, c *curve, noise func(scale float64) float64) reading {
	linear, err := p.linearise(s, c)
	if err != nil {
		return reading{at: s}
	}
	r := reading{at: s, lag: linear.LongestLag()}
	if r.lag > 0 {
		r.count = linear.Count()
	} else if values, err := linear.Rightmost(0); err == nil {
		r.count = p.border.Count(values, noise(spectrum.Radius(values)))
	}
	r.verdict = verdict{stability: r.count.Stability(), growing: r.count.Growing}
	if many := p.resolution.manyModes; r.lag > 0 && r.count.Growing > many {
		// Further pairs are passed over. The parity is kept, since it shows a real root crossing.
		r.verdict.growing = many + r.count.Growing%2
		r.count.Margin = math.Inf(1)
	}
	return r
}

// judgeArcs gives the arcs of c that have no verdict one, and splits them where it changes.
func (p *problem) judgeArcs(c *curve) {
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

// maxChanges bounds the changes that are located between two samples.
const maxChanges = 20

// split returns the pieces of an arc that have one verdict each.
func (p *problem) split(whole *arc, c *curve) []*arc {
	var arcs []*arc
	begin := func(v verdict, samples ...sample) *arc {
		arcs = append(arcs, &arc{samples: samples, between: whole.between, verdict: v, judged: true})
		return arcs[len(arcs)-1]
	}
	readings := p.readings(whole, c)
	var last reading
	if len(readings) > 0 {
		last = readings[0]
	}
	current := begin(last.verdict, whole.first())
	for _, r := range readings {
		for changes := 0; last.verdict != r.verdict && changes < maxChanges; changes++ {
			change, beyond := p.locate(whole, c, last, r)
			change.value = p.scale.tidy(change.value)
			current.samples = append(current.samples, change)
			current = begin(beyond.verdict, change, beyond.at)
			last = beyond
		}
		if current.last().value != r.at.value {
			current.samples = append(current.samples, r.at)
		}
		last = r
	}
	current.samples = append(current.samples, whole.last())
	return arcs
}

// guardShare is how near the end of an arc its first reading lies, as a share of the first step. The end
// itself often has a mode on the border.
const guardShare = 1e-4

// readings judges the inside of an arc, closely enough to see each change of its stability.
func (p *problem) readings(a *arc, c *curve) []reading {
	samples := slices.Clone(a.samples)
	if guard, ok := a.between(samples[0], samples[1], guardShare); ok {
		samples = slices.Insert(samples, 1, guard)
	}
	last := len(samples) - 1
	if guard, ok := a.between(samples[last], samples[last-1], guardShare); ok {
		samples = slices.Insert(samples, last, guard)
	}
	var readings []reading
	for _, s := range samples[1 : len(samples)-1] {
		if p.ctx.Err() == nil && !p.touches(s, a.first()) && !p.touches(s, a.last()) {
			readings = append(readings, p.read(s, c))
		}
	}
	readings = p.withoutBriefDoubts(p.resolveDelayTurns(a, c, readings))
	for k := len(readings) - 2; k > 0; k-- {
		other, found := p.briefCrossing(a, c, readings[k-1], readings[k], readings[k+1])
		if !found {
			continue
		}
		place := k
		if liesAfter := (other.at.value > readings[k].at.value) == a.rises(); liesAfter {
			place = k + 1
		}
		readings = slices.Insert(readings, place, other)
	}
	return readings
}

// touches reports whether s is so near an end that was found numerically that it may lie beyond it.
func (p *problem) touches(s, end sample) bool {
	const valueError, stateError = 1e-8, 1e-7 // of such an end
	return !end.byAlgebra && p.valueDistance(s, end) < valueError && p.stateDistance(s, end) < stateError
}

// Unclear readings are believed only if so many in a row last over this share of the range.
const leastUnclearCount, leastUnclearShare = 3, 1e-3

// withoutBriefDoubts leaves out short runs of unclear readings, which any change of stability brings.
func (p *problem) withoutBriefDoubts(all []reading) []reading {
	var kept []reading
	for start, end := 0, 0; start < len(all); start = end {
		for end < len(all) && all[end].count.Clear == all[start].count.Clear {
			end++
		}
		run := all[start:end]
		width := math.Abs(p.scale.position(run[0].at.value) - p.scale.position(run[len(run)-1].at.value))
		lasts := len(run) >= leastUnclearCount && width > leastUnclearShare
		if run[0].count.Clear || lasts || len(run) == len(all) {
			kept = append(kept, run...)
		}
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

// resolveDelayTurns adds readings where a lag changes by much of the period of a mode near the border.
func (p *problem) resolveDelayTurns(a *arc, c *curve, readings []reading) []reading {
	limit := len(readings) + maxRefinements
	for k := 1; k < len(readings) && len(readings) < limit && p.ctx.Err() == nil; {
		from, to := readings[k-1], readings[k]
		frequency := max(math.Abs(imag(from.count.Nearest)), math.Abs(imag(to.count.Nearest)))
		turnsFar := min(from.lag, to.lag) > 0 && frequency*math.Abs(to.lag-from.lag) > maxTurn
		// Where many modes grow, the return of one pair changes no verdict.
		pairMatters := min(from.count.Growing, to.count.Growing) <= p.resolution.manyModes+2
		if turnsFar && pairMatters {
			if s, ok := a.between(from.at, to.at, 0.5); ok {
				readings = slices.Insert(readings, k, p.read(s, c))
				continue
			}
		}
		k++
	}
	return readings
}

// The search for a brief crossing.
const (
	maxGoldenSteps = 40
	goldenShare    = 0.382
	// A margin above this share of its larger neighbour's is near the bottom of a valley that stays clear of zero.
	flatValley = 0.9
)

// briefCrossing looks between three readings of one verdict for one of another. If the middle one has a mode
// nearest to the border, that mode may cross and come back, so a golden section search finds its least margin.
func (p *problem) briefCrossing(a *arc, c *curve, left, middle, right reading) (reading, bool) {
	if math.IsInf(middle.count.Margin, 1) {
		return reading{}, false
	}
	for range maxGoldenSteps {
		margin := middle.count.Margin
		lower, higher := min(left.count.Margin, right.count.Margin), max(left.count.Margin, right.count.Margin)
		agree := middle.count.Clear && left.verdict == middle.verdict && right.verdict == middle.verdict
		isValley := margin > 0 && margin <= lower && margin <= flatValley*higher
		if !agree || !isValley {
			break
		}
		if math.Abs(left.at.value-middle.at.value) > math.Abs(right.at.value-middle.at.value) {
			left, right = right, left // the wider side is divided
		}
		s, ok := a.between(middle.at, right.at, goldenShare)
		if !ok {
			break
		}
		switch r := p.read(s, c); {
		case r.count.Clear && r.verdict != middle.verdict:
			return r, true
		case r.count.Margin < margin:
			left, middle = middle, r
		default:
			right = r
		}
	}
	return reading{}, false
}

const (
	// locateHalvings is enough to reach the machine's precision.
	locateHalvings = 60
	// A third verdict that appears only after trustedHalvings is rounding, which parts a multiple crossing.
	trustedHalvings = 24
)

// locate bisects for the first change of the verdict between two readings. It also returns a reading well
// beyond that change, and before any other.
func (p *problem) locate(a *arc, c *curve, from, to reading) (change sample, beyond reading) {
	beyond = to
	isCrossing := from.count.Clear && to.count.Clear
	noise := spectrum.Noise
	if isCrossing {
		noise = noNoise
	}
	for halving := range locateHalvings {
		s, ok := a.between(from.at, to.at, 0.5)
		if !ok {
			return p.interpolateCrossing(c, from, to), beyond
		}
		middle := p.readWith(s, c, noise)
		isOnBorder := isCrossing && !middle.count.Clear
		if isOnBorder || s.value == from.at.value || s.value == to.at.value {
			return s, beyond
		}
		if middle.verdict == from.verdict {
			from = middle
			continue
		}
		to = middle
		if middle.verdict != beyond.verdict && halving < trustedHalvings {
			beyond = middle
		}
	}
	return to.at, beyond
}

// interpolateCrossing finds where the growth of the crossing mode is zero between two close readings. Newton's
// method cannot get nearer to a point at which another curve crosses.
func (p *problem) interpolateCrossing(c *curve, from, to reading) sample {
	k := min(from.verdict.growing, to.verdict.growing)
	before, after := p.modes(from.at, c, k+1), p.modes(to.at, c, k+1)
	if len(before) <= k || len(after) <= k {
		return to.at
	}
	growthBefore, growthAfter := p.border.Growth(before[k]), p.border.Growth(after[k])
	share := growthBefore / (growthBefore - growthAfter)
	if !(share >= 0 && share <= 1) {
		return to.at
	}
	at := sample{value: from.at.value + share*(to.at.value-from.at.value)}
	for i, x := range from.at.state {
		at.state = append(at.state, x+share*(to.at.state[i]-x))
	}
	return at
}
