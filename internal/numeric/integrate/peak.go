package integrate

import (
	"context"
	"math"
	"slices"

	"epic/internal/numeric/code"
	"epic/internal/numeric/roots"
	"epic/internal/operator"
)

const (
	// Each step is searched for peaks in this many pieces, or in more if an
	// expression depends on t, of which the steps know nothing.
	piecesOfStep, piecesOfRun = 4, 4096
	// maxHalvings bounds the search for a peak at a jump or a kink.
	maxHalvings = 48
)

// A Peak is the highest value of an expression in a run, and the time at which it is first reached
// to the solver's accuracy.
type Peak struct{ Value, T float64 }

// A Summary is what is kept of a run.
type Summary struct {
	Peaks []Peak    // of the first shown expressions
	Final []float64 // all the shown expressions, at the end
	// Ending is filled in unless it is nil.
	Ending *Ending
}

// NewSummary returns a summary with room for the peaks of that many of the first shown expressions.
func (s *System) NewSummary(peaks int) Summary {
	return Summary{Peaks: make([]Peak, peaks), Final: make([]float64, s.Show.Outputs)}
}

// A reading is a shown expression at one time.
type reading struct{ t, value, slope float64 }

// A peakFinder follows the first shown expressions along the dense output.
type peakFinder struct {
	r                *Runner
	velocity, slopes []float64
	left, right      []reading
	summits          []summit
	tie              float64 // see tieShare
	timed            bool    // an expression depends on t itself
	smooth           bool    // no expression has a jump or a kink
}

func (r *Runner) peakFinder(count int) *peakFinder {
	if r.finder != nil && len(r.finder.left) == count {
		return r.finder
	}
	p := r.system.Show
	wanted := p.OutputRegs(0, count)
	r.finder = &peakFinder{
		r: r, velocity: make([]float64, len(r.row)), slopes: make([]float64, p.Registers),
		left: make([]reading, count), right: make([]reading, count), timed: p.Needs(wanted)[code.TimeReg],
		summits: make([]summit, count), tie: tieShare(r.options.RelTol),
		smooth: !slices.ContainsFunc(p.Only(wanted).Body, func(in code.Instr) bool {
			return in.Op.IsCondition() || operator.Of(in.Op).Continuity != operator.Smooth
		}),
	}
	return r.finder
}

// Summarize runs to until and fills in sum. The system must have shown
// expressions. A peak is NaN if its expression ever is. Errors are as for Steps.
func (r *Runner) Summarize(ctx context.Context, until float64, sum Summary) error {
	if len(sum.Peaks) == 0 && sum.Ending == nil {
		final, err := r.Final(ctx, until)
		copy(sum.Final, final)
		return err
	}
	f, watch := r.peakFinder(len(sum.Peaks)), r.watchMotions(sum.Ending)
	for i := range f.summits {
		f.summits[i].reset()
	}
	r.quiet = 0
	err := r.run(ctx, until, func(s *Step) error {
		watch.see(s)
		if len(f.summits) > 0 {
			f.search(s, f.summits)
		}
		if s.T0 == s.T1 {
			copy(sum.Final, r.Row(s, s.T0))
		}
		return nil
	})
	f.conclude(sum, f.summits, until)
	if sum.Ending != nil {
		sum.Ending.Earliest = r.earliestRest()
	}
	return err
}

// conclude fills in the peaks. That of a curve that has risen to a plateau is put at the end.
// It rises for ever, and only the solver's error makes one place higher than another.
func (f *peakFinder) conclude(sum Summary, summits []summit, until float64) {
	mayBeFlat := !f.smooth || !f.r.system.Smooth()
	for i := range summits {
		p, isPassed := summits[i].first(f.tie)
		last, blur := sum.Final[i], f.blur(p.Value)
		if p.T < 0.99*until { // between the long steps on a plateau, dense output is less exact than their ends
			blur = f.tie * math.Abs(p.Value)
		}
		isLevel := !isPassed && operator.Finite(p.Value) && p.Value-last <= blur
		if isLevel && p.T > 0 && (!mayBeFlat || last != p.Value) {
			p = Peak{last, until}
		}
		sum.Peaks[i] = p
	}
}

// blur is how far from a value the solver's error may put the curve.
func (f *peakFinder) blur(value float64) float64 { return f.r.options.RelTol * math.Abs(value) }

// look runs the shown expressions at a time of the step, with their slopes.
func (f *peakFinder) look(s *Step, t float64) {
	r := f.r
	if r.scaling.on {
		f.lookByDifferences(s, t)
		return
	}
	r.Row(s, t)
	for i := range f.velocity {
		f.velocity[i] = s.Slope(i, t)
	}
	if r.history != nil {
		r.history.showing = true
		defer func() { r.history.showing = false }()
	}
	r.show.Tangent(f.velocity, f.slopes)
}

// lookByDifferences is look for a step with scaled compartments, whose true slopes a float64 cannot hold.
func (f *peakFinder) lookByDifferences(s *Step, t float64) {
	const share = 1e-5 // of the step; it balances rounding against curvature
	r, reach := f.r, share*(s.T1-s.T0)
	before, after := max(s.T0, t-reach), min(s.T1, t+reach)
	slopes := f.slopes[r.show.Output(0):][:len(f.left)]
	copy(slopes, r.Row(s, before))
	for i, value := range r.Row(s, after)[:len(slopes)] {
		slopes[i] = (value - slopes[i]) / max(after-before, instant(t))
	}
	r.Row(s, t)
}

func (f *peakFinder) reading(i int, t float64) reading {
	return reading{t, f.r.show.Out[i], f.slopes[f.r.show.Output(i)]}
}

// search raises the peaks to the highest values in a step.
func (f *peakFinder) search(s *Step, peaks []summit) {
	width, pieces := s.T1-s.T0, piecesOfStep
	switch {
	case width == 0 || f.r.system.Layout.Model.Discrete:
		pieces = 0
	case f.timed:
		pieces = max(pieces, int(piecesOfRun*width/f.r.until))
	}
	for k := 0; k <= pieces; k++ {
		t := s.T0
		if k == pieces && k > 0 {
			if t = s.T1; !f.smooth { // a jump at the end belongs to the next step
				t = max(s.T0, t-2*instant(t))
			}
		} else if k > 0 {
			t += width * float64(k) / float64(pieces)
		}
		f.look(s, t)
		for i := range peaks {
			f.right[i] = f.reading(i, t)
		}
		for i := range peaks {
			if k > 0 {
				f.between(s, i, &peaks[i], f.left[i], f.right[i], maxHalvings)
			}
			peaks[i].raise(f.right[i], f.tie)
		}
		f.left, f.right = f.right, f.left
	}
}

// between looks for a maximum between two readings, if their values and slopes prove that there is one.
func (f *peakFinder) between(s *Step, i int, p *summit, a, b reading, halvings int) {
	rises, falls, width := a.slope > 0, b.slope < 0, b.t-a.t
	proven := rises && falls || rises && b.value < a.value || falls && b.value > a.value
	if !f.smooth { // or one that is flat on top, and may be reached sooner than at b
		proven = proven || b.slope == 0 && b.value > a.value
	}
	reach := max(a.value+2*width*max(a.slope, 0), b.value-2*width*min(b.slope, 0))
	if !proven || reach <= p.Value || halvings == 0 || width <= instant(b.t) {
		return
	}
	read := func(t float64) reading {
		f.look(s, t)
		return f.reading(i, t)
	}
	if rises && falls && f.smooth {
		if t, ok := roots.Brent(func(t float64) float64 { return f.levelled(read(t), width) }, a.t, b.t); ok {
			p.raise(read(t), f.tie)
		}
		return
	}
	if f.smooth && reach-p.Value <= f.blur(p.Value) {
		return
	}
	middle := read(a.t + width/2)
	f.between(s, i, p, a, middle, halvings-1)
	p.raise(middle, f.tie)
	f.between(s, i, p, middle, b, halvings-1)
}

// levelled returns the slope, or 0 if rounding hides it, which spares a search its last rounds.
func (f *peakFinder) levelled(at reading, width float64) float64 {
	if math.Abs(at.slope*width) < 0x1p-50*math.Abs(at.value) {
		return 0
	}
	return at.slope
}
