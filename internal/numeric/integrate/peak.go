package integrate

import (
	"math"
	"slices"

	"epic/internal/numeric/code"
	"epic/internal/numeric/roots"
	"epic/internal/operator"
)

// Finding the peaks of shown expressions on the dense output.
//
// Each step is cut into a few pieces, and the value and the slope of each expression are read at their ends. Where
// those prove that a maximum lies between two readings, and it could be the highest so far, it is located: as the
// root of the slope if the expression is smooth, and otherwise by halving.

const (
	// Each step is searched in this many pieces.
	piecesOfStep = 4
	// If an expression depends on t, of which the steps know nothing, the run is searched in at least this many.
	piecesOfRun = 4096
	// maxHalvings bounds the search for a peak at a jump or a kink, at about the digits of a float64.
	maxHalvings = 48
	// overshoot is how many times further than its tangent at an end a curve is taken to be able to rise.
	overshoot = 2
	// A peak after this share of the run is at its end.
	endShare = 0.99
)

// A Peak is the highest value of an expression in a run, and the time at which it is first reached to the solver's
// accuracy.
type Peak struct{ Value, T float64 }

// A reading is a shown expression at one time.
type reading struct{ t, value, slope float64 }

// A peakFinder follows the first shown expressions along the dense output.
type peakFinder struct {
	runner      *Runner
	velocity    []float64 // of each compartment
	slopes      []float64 // of each register of the shown expressions
	left, right []reading // of each expression, at the ends of a piece
	maxima      []runningMaximum
	tie         float64 // see tieShare
	readsTime   bool    // an expression depends on t itself
	isSmooth    bool    // no expression has a jump or a kink
}

// peakFinderFor returns a finder for that many expressions, which is kept for the next run.
func (r *Runner) peakFinderFor(count int) *peakFinder {
	if r.peakFinder != nil && len(r.peakFinder.maxima) == count {
		return r.peakFinder
	}
	p := r.system.Show
	wanted := p.OutputRegs(0, count)
	breaks := func(in code.Instr) bool {
		return in.Op.IsCondition() || operator.Of(in.Op).Continuity != operator.Smooth
	}
	r.peakFinder = &peakFinder{
		runner: r, velocity: make([]float64, r.size), slopes: make([]float64, p.Registers),
		left: make([]reading, count), right: make([]reading, count), maxima: make([]runningMaximum, count),
		tie:       tieShare(r.options.RelTol),
		readsTime: p.Needs(wanted)[code.TimeReg],
		isSmooth:  !slices.ContainsFunc(p.Only(wanted).Body, breaks),
	}
	return r.peakFinder
}

// fillPeaks sets the peaks of a summary whose final values are known.
//
// The peak of a curve that has risen to a plateau is put at the end. Such a curve rises for ever, and only the
// solver's error makes one place higher than another. The exception is a curve that a switch makes exactly flat.
func (f *peakFinder) fillPeaks(sum Summary, maxima []runningMaximum, until float64) {
	mayBeFlat := !f.isSmooth || !f.runner.system.Smooth()
	for i := range maxima {
		peak, hasFallen := maxima[i].firstPeak(f.tie)
		last, allowed := sum.Final[i], f.allowedError(peak.Value)
		if peak.T < endShare*until { // between the long steps on a plateau, dense output is less exact than their ends
			allowed = f.tie * math.Abs(peak.Value)
		}
		isPlateau := !hasFallen && operator.Finite(peak.Value) && peak.Value-last <= allowed
		isFlat := mayBeFlat && last == peak.Value
		if isPlateau && peak.T > 0 && !isFlat {
			peak = Peak{last, until}
		}
		sum.Peaks[i] = peak
	}
}

// allowedError is how far from a value the solver's error may put the curve.
func (f *peakFinder) allowedError(value float64) float64 {
	return f.runner.options.RelTol * math.Abs(value)
}

// evaluate computes the shown expressions and their slopes at a time of the step.
func (f *peakFinder) evaluate(s *Step, t float64) {
	r := f.runner
	if r.scaling.on {
		f.evaluateByDifferences(s, t)
		return
	}
	r.Row(s, t)
	for i := range f.velocity {
		f.velocity[i] = s.Slope(i, t)
	}
	r.history.setShowing(true)
	r.show.Tangent(f.velocity, f.slopes)
	r.history.setShowing(false)
}

// evaluateByDifferences serves a step with scaled compartments, whose true slopes a float64 cannot hold.
func (f *peakFinder) evaluateByDifferences(s *Step, t float64) {
	const share = 1e-5 // of the step; it balances rounding against curvature
	r, h := f.runner, share*(s.T1-s.T0)
	before, after := max(s.T0, t-h), min(s.T1, t+h)
	slopes := f.slopes[r.show.Output(0):][:len(f.maxima)]
	copy(slopes, r.Row(s, before))
	for i, value := range r.Row(s, after)[:len(slopes)] {
		slopes[i] = (value - slopes[i]) / max(after-before, instant(t))
	}
	r.Row(s, t)
}

// lastReading returns expression i from the last evaluation, which was at time t.
func (f *peakFinder) lastReading(i int, t float64) reading {
	show := f.runner.show
	return reading{t, show.Out[i], f.slopes[show.Output(i)]}
}

// searchStep raises the maxima to the highest values in a step.
func (f *peakFinder) searchStep(s *Step, maxima []runningMaximum) {
	width, pieces := s.T1-s.T0, piecesOfStep
	switch {
	case width == 0 || f.runner.system.isDiscrete():
		pieces = 0
	case f.readsTime:
		pieces = max(pieces, int(piecesOfRun*width/f.runner.until))
	}
	for k := 0; k <= pieces; k++ {
		t := f.endOfPiece(s, k, pieces)
		f.evaluate(s, t)
		for i := range maxima {
			f.right[i] = f.lastReading(i, t)
		}
		for i := range maxima {
			if k > 0 {
				f.searchBetween(s, i, &maxima[i], f.left[i], f.right[i], maxHalvings)
			}
			maxima[i].observe(f.right[i], f.tie)
		}
		f.left, f.right = f.right, f.left
	}
}

// endOfPiece returns the time at which k of the step's pieces have passed.
func (f *peakFinder) endOfPiece(s *Step, k, pieces int) float64 {
	switch {
	case k == 0:
		return s.T0
	case k < pieces:
		return s.T0 + (s.T1-s.T0)*float64(k)/float64(pieces)
	case f.isSmooth:
		return s.T1
	}
	return max(s.T0, s.T1-2*instant(s.T1)) // a jump at the end belongs to the next step
}

// enclosesMaximum reports whether two readings prove that a maximum lies between them.
func (f *peakFinder) enclosesMaximum(a, b reading) bool {
	risesFromA, fallsToB := a.slope > 0, b.slope < 0
	switch {
	case risesFromA && (fallsToB || b.value < a.value):
		return true
	case b.value > a.value:
		isFlatTop := !f.isSmooth && b.slope == 0 // which may be reached sooner than at b
		return fallsToB || isFlatTop
	}
	return false
}

// searchBetween raises the maximum of expression i to its highest value between two readings.
func (f *peakFinder) searchBetween(s *Step, i int, highest *runningMaximum, a, b reading, halvings int) {
	width := b.t - a.t
	if !f.enclosesMaximum(a, b) || halvings == 0 || width <= instant(b.t) {
		return
	}
	ceiling := max(a.value+overshoot*width*max(a.slope, 0), b.value-overshoot*width*min(b.slope, 0))
	if ceiling <= highest.peak.Value {
		return
	}
	read := func(t float64) reading {
		f.evaluate(s, t)
		return f.lastReading(i, t)
	}
	if f.isSmooth && a.slope > 0 && b.slope < 0 {
		if t, ok := roots.Brent(func(t float64) float64 { return visibleSlope(read(t), width) }, a.t, b.t); ok {
			highest.observe(read(t), f.tie)
		}
		return
	}
	if f.isSmooth && ceiling-highest.peak.Value <= f.allowedError(highest.peak.Value) {
		return
	}
	middle := read(a.t + width/2)
	f.searchBetween(s, i, highest, a, middle, halvings-1)
	highest.observe(middle, f.tie)
	f.searchBetween(s, i, highest, middle, b, halvings-1)
}

// visibleSlope returns the slope, or 0 if its effect over a width is lost in the rounding of the value. That spares
// the search for a root its last rounds.
func visibleSlope(at reading, width float64) float64 {
	const fewRoundings = 0x1p-50
	if math.Abs(at.slope*width) < fewRoundings*math.Abs(at.value) {
		return 0
	}
	return at.slope
}
