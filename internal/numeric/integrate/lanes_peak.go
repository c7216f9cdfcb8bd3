package integrate

import (
	"epic/internal/numeric/ode"
	"epic/internal/numeric/vector"
	"epic/internal/operator"
)

// lanePeaks follow the first shown expressions at the ends of the steps. The
// few steps that may hold a peak are taken again by the Runner, and searched.
type lanePeaks struct {
	all     []lanePeak
	alarm   vector.Reg // not 0 in the lanes whose step may hold a peak
	show    *vector.Binding
	finder  *peakFinder
	summits [vector.Width][]summit // of each lane; only their lists of equals outlast a step
}

type lanePeak struct {
	value, slope [2]vector.Reg // at the ends of the step
	best, when   vector.Reg
	passed       vector.Reg // as in summit
}

func (rec *laneRecorder) startPeaks(count int) {
	if count == 0 {
		return
	}
	b, p, show := rec.b, &rec.peaks, rec.r.system.Show
	*p = lanePeaks{
		alarm: b.Reg(), show: b.Bind(show.Only(show.OutputRegs(0, count)), rec.inputs),
		finder: rec.r.peakFinder(count),
	}
	for lane := range p.summits {
		p.summits[lane] = make([]summit, count)
	}
	for range count {
		p.all = append(p.all, lanePeak{[2]vector.Reg(b.Regs(2)), [2]vector.Reg(b.Regs(2)), b.Reg(), b.Reg(), b.Reg()})
	}
	p.show.Prologue()
	rec.readEnd(0, rec.y0, rec.f0)
	for _, peak := range p.all {
		b.Load(peak.value[0]).Store(peak.best).Load(rec.zero).Store(peak.when).Store(peak.passed)
	}
}

// readEnd records the values and slopes at one end of the step.
func (rec *laneRecorder) readEnd(end int, state, rates []vector.Reg) {
	var values, slopes []vector.Reg
	for _, p := range rec.peaks.all {
		values, slopes = append(values, p.value[end]), append(slopes, p.slope[end])
	}
	rec.peaks.show.Body(rec.time, state, values)
	rec.peaks.show.Tangent(rates, slopes)
	rec.suspect(append(values, slopes...)...)
}

// watchPeaks sounds the alarm where a curve turns down high enough to be a new peak, or
// where the cubic through the ends may rise above them and above the peak so far. It also does where
// the curve rises past a peak from which it had fallen, since the two may prove equal.
func (rec *laneRecorder) watchPeaks() {
	if len(rec.peaks.all) == 0 {
		return
	}
	b, alarm := rec.b, rec.peaks.alarm
	rise, fall, x, y := rec.spare[0], rec.spare[1], rec.spare[2], rec.spare[3]
	rec.readEnd(1, rec.y1, rec.f1)
	b.Load(rec.zero).Store(alarm)
	for _, p := range rec.peaks.all {
		b.Load(p.slope[0]).Mul(rec.h).Store(rise).Load(p.slope[1]).Mul(rec.h).Scale(b.Factor(-1)).Store(fall)
		reach := func(share float64) {
			b.Load(p.value[0]).AddScaled(rise, b.Factor(share)).Store(x)
			b.Load(p.value[1]).AddScaled(fall, b.Factor(share)).Max(x).Store(x)
		}
		reach(2)
		b.Load(rise).Min(fall).Store(y).Load(rec.zero).Less(y).Store(y)
		b.Load(p.best).Less(x).Mul(y).Add(alarm).Store(alarm)
		b.Load(p.best).Less(p.value[1]).Mul(p.passed).Add(alarm).Store(alarm)
		reach(1.0 / 3)
		b.Load(p.best).Max(p.value[1]).Store(y).Abs().Scale(b.Factor(rec.r.options.RelTol)).Add(y).Less(x).Add(alarm).Store(alarm)
	}
}

// commitPeaks does what summit.raise does, with the ends of the steps that are taken.
func (rec *laneRecorder) commitPeaks(taken vector.Reg) {
	b, x := rec.b, rec.spare[0]
	valley := b.Factor(valleyTies * tieShare(rec.r.options.RelTol))
	for _, p := range rec.peaks.all {
		b.Load(p.value[1]).Abs().Scale(b.Factor(roundingOfConstant)).Store(x)
		b.Load(p.when).Select(rec.zero, x).Add(p.best).Less(p.value[1]).Mul(taken).Store(x)
		b.Load(x).Select(p.value[1], p.best).Store(p.best)
		b.Load(x).Select(rec.time, p.when).Store(p.when)
		b.Load(p.best).Abs().Scale(valley).Add(p.value[1]).Less(p.best).Mul(taken).Max(p.passed).Store(p.passed)
		b.Load(taken).Select(p.value[1], p.value[0]).Store(p.value[0])
		b.Load(taken).Select(p.slope[1], p.slope[0]).Store(p.slope[0])
	}
}

// readSummits returns a lane's summits, brought up to date from the registers.
func (l *Lanes) readSummits(lane int) []summit {
	summits := l.peaks.summits[lane]
	for i, p := range l.peaks.all {
		summits[i].Peak = Peak{l.Lanes(p.best)[lane], l.Lanes(p.when)[lane]}
		summits[i].passed = l.Lanes(p.passed)[lane] != 0
	}
	return summits
}

// searchStep raises a lane's peaks to the highest values in its step from t0 to t1.
func (l *Lanes) searchStep(lane int, t0, t1 float64) {
	r, s := l.r, l.r.step
	l.loadFrame(lane)
	for i := range l.y0 {
		s.Y0[i], s.F0[i] = l.Lanes(l.y0[i])[lane], l.Lanes(l.f0[i])[lane]
	}
	s.T0, s.T1, r.field.Eval = t0, t1, r.switches.plain
	if r.options.Method == RK4 {
		ode.RK4(&r.field, s)
	} else {
		r.stepper.explicit.Try(s)
	}
	found := l.readSummits(lane)
	l.peaks.finder.search(s, found)
	for i, p := range l.peaks.all {
		l.Lanes(p.best)[lane], l.Lanes(p.when)[lane] = found[i].Value, found[i].T
		l.Lanes(p.passed)[lane] = operator.Truth(found[i].passed)
		l.dropped[lane] = l.dropped[lane] || !operator.Finite(found[i].Value)
	}
}
