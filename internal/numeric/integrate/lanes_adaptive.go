package integrate

import (
	"context"
	"math"

	"epic/internal/numeric/ode"
	"epic/internal/numeric/vector"
)

// Every so many attempts, a lane drops out if it would need more than crawl
// steps to finish. A Runner knows more ways to make progress.
const paceCheck, crawl = 512, 200_000

// adaptiveLanes are the explicit method's registers and its control, with a step for each lane.
type adaptiveLanes struct {
	from, to      vector.Reg // the times at the ends of the step
	error, factor vector.Reg // as in [ode.Outcome]
	stiffness     vector.Reg
	unit, risen   vector.Reg   // as in control
	rising, peak  []vector.Reg // likewise; rising is the size that it adds to a floor
	signed        []vector.Reg // the size that a change of sign has added to a floor
	paces         [vector.Width]pace
}

// A pace is what a stepper keeps, for one lane.
type pace struct {
	h                         float64
	steps, rejected, evidence int
	running                   bool
}

// recordAdaptive records [ode.Explicit], operation for operation.
func (rec *laneRecorder) recordAdaptive() {
	b, a, n := rec.b, &rec.adaptive, len(rec.y0)
	*a = adaptiveLanes{
		from: b.Reg(), to: b.Reg(), error: b.Reg(), factor: b.Reg(), stiffness: b.Reg(), unit: b.Reg(), risen: b.Reg(),
		rising: b.Regs(n), peak: b.Regs(n), signed: b.Regs(n),
	}
	k, state, newest := [][]vector.Reg{rec.f0}, b.Regs(n), b.Reg()
	for stage := 1; stage < ode.Stages; stage++ {
		w := ode.Weights[stage][:stage]
		b.Load(rec.h).Scale(b.Factor(w[stage-1])).Store(newest)
		for i, y := range rec.y0 {
			if stage == 1 {
				b.Load(y)
			} else {
				rec.weigh(w[:stage-1], k, i).Mul(rec.h).Add(y)
			}
			b.AddMul(newest, k[stage-1][i]).Store(state[i])
		}
		if node := ode.Nodes[stage]; node < 1 {
			b.Load(a.from).AddScaled(rec.h, b.Factor(node)).Store(rec.time)
		} else {
			b.Load(a.to).Store(rec.time)
		}
		k = append(k, b.Regs(n))
		rec.evaluate(state, k[stage])
	}
	for i, y := range rec.y0 {
		rec.weigh(ode.Weights[ode.Stages][:ode.Stages], k, i).Mul(rec.h).Add(y).Store(rec.y1[i])
	}
	rec.evaluate(rec.y1, rec.f1)
	rec.recordError(k, state)
}

// weigh loads a weighted sum of the stages of compartment i.
func (rec *laneRecorder) weigh(weights []float64, k [][]vector.Reg, i int) *vector.Builder {
	b := rec.b.Load(k[0][i]).Scale(rec.b.Factor(weights[0]))
	for stage, w := range weights {
		if stage > 0 && w != 0 {
			b.AddScaled(k[stage][i], b.Factor(w))
		}
	}
	return b
}

// recordError rates the step, given its stages and the state at the last of them.
func (rec *laneRecorder) recordError(k [][]vector.Reg, lastStage []vector.Reg) {
	b, a, o := rec.b, &rec.adaptive, rec.r.options
	allowed, e5, x, floor := rec.spare[0], rec.spare[1], rec.spare[2], rec.spare[3]
	rates, states, relative := a.stiffness, b.Reg(), b.Factor(o.RelTol)
	b.Load(rec.zero).Store(a.error).Store(rates).Store(states)
	for i, y := range rec.y1 {
		if b.Load(b.Number(smallest)).Add(a.rising[i]); !rec.r.bounded(i) {
			b.Add(a.signed[i])
		}
		b.Scale(relative).Add(b.Number(o.AbsTol)).Store(floor)
		b.Load(y).Abs().Store(x).Load(rec.y0[i]).Abs().Max(x).Scale(relative).Add(floor).Store(allowed)

		rec.weigh(ode.Error5[:ode.Stages], k, i).Store(e5)
		rec.weigh(ode.Error3[:ode.Stages], k, i).Div(e5).Store(x).Scale(b.Factor(0.01)).Mul(x).Add(b.Number(1)).Sqrt().Mul(allowed).Store(x)
		b.Load(e5).Mul(rec.h).Abs().Div(x).Max(a.error).Store(a.error) // 0/0 leaves the error as it was
		rec.suspect(e5, y, rec.f1[i])

		if o.Method == Auto {
			b.Load(b.Number(1)).Div(allowed).Store(allowed)
			b.Load(rec.f1[i]).Sub(k[ode.Stages-1][i]).Mul(allowed).Store(x).Mul(x).Add(rates).Store(rates)
			b.Load(y).Sub(lastStage[i]).Mul(allowed).Store(x).Mul(x).Add(states).Store(states)
		}
	}
	b.Load(rates).Div(states).Sqrt().Mul(rec.h).Store(x).Load(states).Select(x, rec.zero).Store(a.stiffness)
	b.Load(a.error).Sqrt().Sqrt().Sqrt().Store(x)
	b.Load(b.Number(0.8)).Div(x).Max(b.Number(0.2)).Min(b.Number(6)).Store(a.factor)
}

// commitAdaptive moves on in the lanes whose step is taken, and does there what control.observe and watchSigns do.
func (rec *laneRecorder) commitAdaptive() {
	b, a := rec.b, &rec.adaptive
	size, x, lowest := rec.spare[0], rec.spare[1], rec.spare[2]
	b.Load(rec.zero).Store(lowest)
	for i, y := range rec.y0 {
		b.Load(rec.taken).Select(rec.y1[i], y).Abs().Store(size)
		b.Load(a.risen).Less(size).Select(rec.zero, a.rising[i]).Store(a.rising[i])
		if rec.r.bounded(i) { // it may dip below zero inside the step
			b.Load(y).AddMul(rec.h, rec.f0[i]).Store(x)
			b.Load(rec.zero).Less(rec.f1[i]).Select(x, rec.zero).Min(rec.y1[i]).Min(lowest).Store(lowest)
		} else {
			b.Load(size).Max(a.peak[i]).Store(a.peak[i])
			b.Load(y).Abs().Min(size).Store(size)
			b.Load(a.unit).Scale(b.Factor(relaxedShare)).Max(a.peak[i]).Scale(b.Factor(rec.r.options.RelTol)).Less(size).Store(size)
			b.Load(a.peak[i]).Scale(b.Factor(signedShare)).Store(x)
			b.Load(y).Mul(rec.y1[i]).Less(rec.zero).Mul(size).Mul(rec.taken).Select(x, a.signed[i]).Store(a.signed[i])
		}
		b.Load(rec.taken).Select(rec.y1[i], y).Store(y)
		b.Load(rec.taken).Select(rec.f1[i], rec.f0[i]).Store(rec.f0[i])
	}
	b.Load(lowest).Less(rec.least).Mul(rec.taken)
	rec.complain()
}

// startAdaptive does for a lane what control.reset and stepper.firstSize do.
func (l *Lanes) startAdaptive(lane int) {
	a, unit := &l.adaptive, 1.0
	for _, r := range l.y0 {
		if y := math.Abs(l.Lanes(r)[lane]); y != 0 && y < unit {
			unit = y
		}
	}
	h, risen := 1e-3*l.until, risenSize(unit, len(l.y0))
	for i, r := range l.y0 {
		y, rising := math.Abs(l.Lanes(r)[lane]), 0.0
		if y == 0 {
			rising = risen
		}
		l.Lanes(a.rising[i])[lane], l.Lanes(a.peak[i])[lane], l.Lanes(a.signed[i])[lane] = rising, y, 0
		h = min(h, changeSpan(y, l.Lanes(l.f0[i])[lane], unit))
	}
	l.Lanes(a.unit)[lane], l.Lanes(a.risen)[lane], l.Lanes(a.from)[lane] = unit, risen, 0
	l.Lanes(l.least)[lane] = -l.r.options.RelTol * relaxedShare * unit
	a.paces[lane] = pace{h: h, running: !l.dropped[lane]}
}

// runAdaptive does for each lane what stepper.takeAdaptive does.
func (l *Lanes) runAdaptive(ctx context.Context) error {
	a, o := &l.adaptive, l.r.options
	for lane := range l.Active {
		l.startAdaptive(lane)
	}
	longest, alarms := math.Inf(1), l.Lanes(l.peaks.alarm)
	if o.Step > 0 {
		longest = o.Step
	}
	from, to, widths, taken, trouble := l.Lanes(a.from), l.Lanes(a.to), l.Lanes(l.h), l.Lanes(l.taken), l.Lanes(l.trouble)
	errs, factors, stiffness := l.Lanes(a.error), l.Lanes(a.factor), l.Lanes(a.stiffness)
	paces, end := a.paces[:l.Active], l.until-instant(l.until)
	for attempts := 1; ; attempts++ {
		running, checksPace := false, attempts%paceCheck == 0
		for lane := range paces {
			p, t := &paces[lane], from[lane]
			if p.h > longest {
				p.h = longest
			}
			if p.running && (trouble[lane] != 0 || !(p.h > 256*instant(t)) || t >= end || p.steps >= o.MaxSteps ||
				checksPace && p.h < longest && l.until-t > crawl*p.h) {
				p.running, l.dropped[lane] = false, true
			}
			if to[lane] = t; p.running {
				if to[lane] = t + p.h; to[lane] >= end || l.until-t <= 1.05*p.h && l.until-t <= longest {
					to[lane] = l.until
				}
				running = true
			}
			widths[lane] = to[lane] - t
		}
		if !running || attempts%16 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		l.Memory.Run(l.attempt)
		for lane := range paces {
			p := &paces[lane]
			if taken[lane] = 0; !p.running || trouble[lane] != 0 {
				continue
			}
			if errs[lane] > 1 {
				p.h, p.rejected = sizeAfterRejection(p.h, widths[lane], factors[lane]), p.rejected+1
				continue
			}
			if len(l.peaks.all) > 0 && alarms[lane] != 0 {
				l.searchStep(lane, from[lane], to[lane])
			}
			p.h = sizeAfter(p.h, widths[lane], factors[lane], p.rejected > 0)
			taken[lane], from[lane], p.steps, p.rejected = 1, to[lane], p.steps+1, 0
			if p.running = to[lane] < l.until; o.Method == Auto && l.until-to[lane] >= fewSteps*p.h {
				if p.evidence = evidenceAfter(p.evidence, p.steps, stiffness[lane]); p.evidence >= firstPatience {
					p.running, l.dropped[lane] = false, true
				}
			}
		}
		l.Memory.Run(l.commit)
	}
}
