package integrate

import (
	"epic/internal/numeric/ode"
	"epic/internal/numeric/vector"
	"epic/internal/operator"
)

// Peaks in lanes. The tapes follow the value and the slope of each curve at the ends of the steps, and mark the
// few steps that may hold a peak inside. Each of those is taken again by the Runner, which has dense output, and
// is searched as in a run of its own.

// lanePeaks are the peaks of the first shown expressions.
type lanePeaks struct {
	curves  []laneCurve
	mayPeak vector.Reg // not 0 in the lanes whose step must be searched
	show    *vector.Binding
	finder  *peakFinder
	// maxima are by lane and curve. Only their ties outlast a search; the rest is kept in the registers.
	maxima [vector.Width][]runningMaximum
}

// A laneCurve is one shown expression.
type laneCurve struct {
	value, slope [2]vector.Reg // at the ends of the step
	// These three hold a runningMaximum.
	best, when, hasFallen vector.Reg
}

func (rec *laneRecorder) startPeaks(count int) {
	if count == 0 {
		return
	}
	b, l, show := rec.builder, rec.lanes, rec.system.Show
	p := &l.peaks
	*p = lanePeaks{
		mayPeak: b.Reg(),
		show:    b.Bind(show.Only(show.OutputRegs(0, count)), l.inputs),
		finder:  l.runner.peakFinderFor(count),
	}
	for lane := range p.maxima {
		p.maxima[lane] = make([]runningMaximum, count)
	}
	for range count {
		p.curves = append(p.curves, laneCurve{
			value: [2]vector.Reg(b.Regs(2)), slope: [2]vector.Reg(b.Regs(2)),
			best: b.Reg(), when: b.Reg(), hasFallen: b.Reg(),
		})
	}
	p.show.Prologue()
	rec.evaluateCurves(0, l.y0, l.f0)
	for _, c := range p.curves {
		b.Load(c.value[0]).Store(c.best)
		b.Load(rec.zero).Store(c.when).Store(c.hasFallen)
	}
}

// evaluateCurves records the values and slopes at end 0 or 1 of the step.
func (rec *laneRecorder) evaluateCurves(end int, state, rates []vector.Reg) {
	p := &rec.lanes.peaks
	var values, slopes []vector.Reg
	for _, c := range p.curves {
		values = append(values, c.value[end])
		slopes = append(slopes, c.slope[end])
	}
	p.show.Body(rec.lanes.time, state, values)
	p.show.Tangent(rates, slopes)
	rec.flagNonFinite(append(values, slopes...)...)
}

// markPossiblePeaks records which lanes must have their step searched.
func (rec *laneRecorder) markPossiblePeaks() {
	b, l := rec.builder, rec.lanes
	if len(l.peaks.curves) == 0 {
		return
	}
	mayPeak := l.peaks.mayPeak
	rise, fall, ceiling, x := rec.scratch[0], rec.scratch[1], rec.scratch[2], rec.scratch[3]
	rec.evaluateCurves(1, l.y1, l.f1)
	b.Load(rec.zero).Store(mayPeak)
	for _, c := range l.peaks.curves {
		b.Load(c.slope[0]).Mul(l.h).Store(rise)
		b.Load(c.slope[1]).Mul(l.h).Scale(b.Factor(-1)).Store(fall)
		// setCeiling follows the tangent from each end for a share of the step, and takes the higher point.
		setCeiling := func(share float64) {
			b.Load(c.value[0]).AddScaled(rise, b.Factor(share)).Store(ceiling)
			b.Load(c.value[1]).AddScaled(fall, b.Factor(share)).Max(ceiling).Store(ceiling)
		}

		// The curve turns down within the step, high enough for a new peak.
		setCeiling(overshoot)
		b.Load(rise).Min(fall).Store(x)
		b.Load(rec.zero).Less(x).Store(x)
		b.Load(c.best).Less(ceiling).Mul(x).Add(mayPeak).Store(mayPeak)

		// It rises past a peak from which it had fallen, and the two may prove to tie.
		b.Load(c.best).Less(c.value[1]).Mul(c.hasFallen).Add(mayPeak).Store(mayPeak)

		// The cubic through the ends may rise above them and above the peak so far. It lies below its Bézier
		// points, which are a third of the way along the tangents.
		setCeiling(1.0 / 3)
		b.Load(c.best).Max(c.value[1]).Store(x)
		b.Abs().Scale(b.Factor(rec.options.RelTol)).Add(x).Less(ceiling).Add(mayPeak).Store(mayPeak)
	}
}

// commitPeaks records what runningMaximum.observe does, for the ends of the accepted steps.
func (rec *laneRecorder) commitPeaks(accepted vector.Reg) {
	b, l := rec.builder, rec.lanes
	rounding, isHigher := rec.scratch[0], rec.scratch[0]
	valley := b.Factor(valleyTies * tieShare(rec.options.RelTol))
	for _, c := range l.peaks.curves {
		// While the maximum is at the start, a rise must exceed the rounding of a constant.
		b.Load(c.value[1]).Abs().Scale(b.Factor(roundingOfConstant)).Store(rounding)
		b.Load(c.when).Select(rec.zero, rounding).Add(c.best).Less(c.value[1]).Mul(accepted).Store(isHigher)
		b.Load(isHigher).Select(c.value[1], c.best).Store(c.best)
		b.Load(isHigher).Select(l.time, c.when).Store(c.when)

		// It has fallen once value + valley*|best| < best.
		b.Load(c.best).Abs().Scale(valley).Add(c.value[1]).Less(c.best).Mul(accepted)
		b.Max(c.hasFallen).Store(c.hasFallen)

		b.Load(accepted).Select(c.value[1], c.value[0]).Store(c.value[0])
		b.Load(accepted).Select(c.slope[1], c.slope[0]).Store(c.slope[0])
	}
}

// readMaxima returns a lane's maxima, brought up to date from the registers.
func (l *Lanes) readMaxima(lane int) []runningMaximum {
	maxima := l.peaks.maxima[lane]
	for i, c := range l.peaks.curves {
		maxima[i].peak = Peak{l.values(c.best)[lane], l.values(c.when)[lane]}
		maxima[i].hasFallen = l.values(c.hasFallen)[lane] != 0
	}
	return maxima
}

// searchStep raises a lane's maxima to the highest values in its step from t0 to t1.
func (l *Lanes) searchStep(lane int, t0, t1 float64) {
	r, s := l.runner, l.runner.step
	l.loadFrame(lane)
	s.T0, s.T1 = t0, t1
	for i := range l.y0 {
		s.Y0[i], s.F0[i] = l.values(l.y0[i])[lane], l.values(l.f0[i])[lane]
	}
	r.field.Eval = r.evaluators.plain
	if r.options.Method == RK4 {
		ode.RK4(&r.field, s)
	} else {
		r.stepper.explicit.Try(s)
	}

	maxima := l.readMaxima(lane)
	l.peaks.finder.searchStep(s, maxima)
	for i, c := range l.peaks.curves {
		peak := maxima[i].peak
		l.values(c.best)[lane], l.values(c.when)[lane] = peak.Value, peak.T
		l.values(c.hasFallen)[lane] = operator.Truth(maxima[i].hasFallen)
		l.dropped[lane] = l.dropped[lane] || !operator.Finite(peak.Value)
	}
}
