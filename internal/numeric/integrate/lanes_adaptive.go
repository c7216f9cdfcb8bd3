package integrate

import (
	"context"
	"math"

	"epic/internal/numeric/ode"
	"epic/internal/numeric/vector"
)

// The explicit adaptive method in lanes. Each lane has a time and a step size of its own. One round plans a step
// for every lane, attempts them all at once, accepts or rejects each, and commits those that are accepted. A lane
// that has finished attempts steps of no length until the others have.
//
// The tapes repeat the arithmetic of ode.Explicit and errorControl, and the loops over the lanes that of stepper.

// Once in attemptsPerProgressCheck attempts, a lane drops out if it would need more than maxStepsLeft steps to
// finish. A Runner knows more ways to make progress.
const attemptsPerProgressCheck, maxStepsLeft = 512, 200_000

// adaptiveLanes are the registers of the explicit method and of its error control.
type adaptiveLanes struct {
	t0, t1        vector.Reg // the times at the ends of the step
	error, factor vector.Reg // as in [ode.Outcome]
	stiffness     vector.Reg // as from [ode.Explicit.Stiffness]

	unit, risenSize vector.Reg   // as in errorControl
	peak            []vector.Reg // likewise
	// These are the sizes that errorControl.setFloor adds for a compartment that rises from 0 or has changed sign.
	risingSize, signedSize []vector.Reg

	steppers [vector.Width]laneStepper
}

// A laneStepper is what a stepper keeps, for one lane.
type laneStepper struct {
	h          float64
	steps      int
	rejected   int // attempts since the last step
	stiffSteps int
	isRunning  bool
}

// attemptAdaptive records [ode.Explicit.Try], operation for operation.
func (rec *laneRecorder) attemptAdaptive() {
	b, l := rec.builder, rec.lanes
	a, n := &l.adaptive, len(l.y0)
	*a = adaptiveLanes{
		t0: b.Reg(), t1: b.Reg(), error: b.Reg(), factor: b.Reg(), stiffness: b.Reg(),
		unit: b.Reg(), risenSize: b.Reg(), risingSize: b.Regs(n), peak: b.Regs(n), signedSize: b.Regs(n),
	}
	k, state, newestWeight := [][]vector.Reg{l.f0}, b.Regs(n), b.Reg()
	for stage := 1; stage < ode.Stages; stage++ {
		weights, newest := ode.Weights[stage], stage-1
		b.Load(l.h).Scale(b.Factor(weights[newest])).Store(newestWeight)
		for i, y := range l.y0 { // state = y + h*(the older stages, weighted) + (h*weight)*(the newest stage)
			if newest == 0 {
				b.Load(y)
			} else {
				rec.loadWeightedSum(weights[:newest], k, i).Mul(l.h).Add(y)
			}
			b.AddMul(newestWeight, k[newest][i]).Store(state[i])
		}
		if node := ode.Nodes[stage]; node < 1 {
			b.Load(a.t0).AddScaled(l.h, b.Factor(node)).Store(l.time)
		} else {
			b.Load(a.t1).Store(l.time)
		}
		k = append(k, b.Regs(n))
		rec.evaluate(state, k[stage])
	}
	for i, y := range l.y0 {
		rec.loadWeightedSum(ode.Weights[ode.Stages][:ode.Stages], k, i).Mul(l.h).Add(y).Store(l.y1[i])
	}
	rec.evaluate(l.y1, l.f1)
	rec.estimateError(k, state)
}

// loadWeightedSum loads a weighted sum of the stages k of compartment i.
func (rec *laneRecorder) loadWeightedSum(weights []float64, k [][]vector.Reg, i int) *vector.Builder {
	b := rec.builder
	b.Load(k[0][i]).Scale(b.Factor(weights[0]))
	for stage, w := range weights {
		if stage > 0 && w != 0 {
			b.AddScaled(k[stage][i], b.Factor(w))
		}
	}
	return b
}

// estimateError records the error, the factor and the stiffness of a step, given its stages and the state at the
// last of them.
func (rec *laneRecorder) estimateError(k [][]vector.Reg, lastStage []vector.Reg) {
	b, l := rec.builder, rec.lanes
	a := &l.adaptive
	allowed, e5, x, floor := rec.scratch[0], rec.scratch[1], rec.scratch[2], rec.scratch[3]
	rateSquares, stateSquares, relTol := a.stiffness, b.Reg(), b.Factor(rec.options.RelTol)
	b.Load(rec.zero).Store(a.error).Store(rateSquares).Store(stateSquares)
	for i, y := range l.y1 {
		// allowed = RelTol*max(|y0|, |y1|) + floor
		b.Load(b.Number(smallestFloor)).Add(a.risingSize[i])
		if !rec.system.forbidsNegative(i) {
			b.Add(a.signedSize[i])
		}
		b.Scale(relTol).Add(b.Number(rec.options.AbsTol)).Store(floor)
		b.Load(y).Abs().Store(x)
		b.Load(l.y0[i]).Abs().Max(x).Scale(relTol).Add(floor).Store(allowed)

		// error = max(error, |h*e5| / (allowed*sqrt(1 + weight*(e3/e5)^2))); 0/0 leaves it as it was
		rec.loadWeightedSum(ode.Error5[:ode.Stages], k, i).Store(e5)
		rec.loadWeightedSum(ode.Error3[:ode.Stages], k, i).Div(e5).Store(x)
		b.Scale(b.Factor(ode.Error3Weight)).Mul(x).Add(b.Number(1)).Sqrt().Mul(allowed).Store(x)
		b.Load(e5).Mul(l.h).Abs().Div(x).Max(a.error).Store(a.error)
		rec.flagNonFinite(e5, y, l.f1[i])

		if rec.options.Method == Auto { // sum the squared differences between the two evaluations at the end
			weight := allowed
			b.Load(b.Number(1)).Div(allowed).Store(weight)
			b.Load(l.f1[i]).Sub(k[ode.Stages-1][i]).Mul(weight).Store(x).Mul(x).Add(rateSquares).Store(rateSquares)
			b.Load(y).Sub(lastStage[i]).Mul(weight).Store(x).Mul(x).Add(stateSquares).Store(stateSquares)
		}
	}
	// stiffness = h*sqrt(rateSquares/stateSquares), or 0
	b.Load(rateSquares).Div(stateSquares).Sqrt().Mul(l.h).Store(x)
	b.Load(stateSquares).Select(x, rec.zero).Store(a.stiffness)
	// factor = safety/error^(1/8), within its limits
	b.Load(a.error).Sqrt().Sqrt().Sqrt().Store(x)
	b.Load(b.Number(ode.ExplicitSafety)).Div(x)
	b.Max(b.Number(ode.MinFactor)).Min(b.Number(ode.MaxExplicitFactor)).Store(a.factor)
}

// commitAdaptive records the move to the end of the step in the lanes where it is accepted, with what
// errorControl.observe and Runner.warnOfNegativesInStep do there.
func (rec *laneRecorder) commitAdaptive() {
	b, l := rec.builder, rec.lanes
	a := &l.adaptive
	rec.flagTiny(l.y1, l.accepted)
	size, x, lowest := rec.scratch[0], rec.scratch[1], rec.scratch[2]
	b.Load(rec.zero).Store(lowest)
	for i, y := range l.y0 {
		b.Load(l.accepted).Select(l.y1[i], y).Abs().Store(size)
		b.Load(a.risenSize).Less(size).Select(rec.zero, a.risingSize[i]).Store(a.risingSize[i])
		if rec.system.forbidsNegative(i) {
			// If it rises at the end, it may have dipped as low as its first tangent.
			b.Load(y).AddMul(l.h, l.f0[i]).Store(x)
			b.Load(rec.zero).Less(l.f1[i]).Select(x, rec.zero).Min(l.y1[i]).Min(lowest).Store(lowest)
		} else {
			rec.noteChangeOfSign(i, size, x)
		}
		b.Load(l.accepted).Select(l.y1[i], y).Store(y)
		b.Load(l.accepted).Select(l.f1[i], l.f0[i]).Store(l.f0[i])
	}
	b.Load(lowest).Less(l.negativeBelow).Mul(l.accepted)
	rec.flagAccumulator()
	rec.flagNearSwitch(l.accepted)
	rec.commitPeaks(l.accepted)
}

// noteChangeOfSign raises the floor of compartment i where it passes through 0 between sizes that are not
// negligible. It is given the new size, and overwrites both that and x.
func (rec *laneRecorder) noteChangeOfSign(i int, size, x vector.Reg) {
	b, l := rec.builder, rec.lanes
	a, isClear := &l.adaptive, size
	b.Load(size).Max(a.peak[i]).Store(a.peak[i])
	b.Load(l.y0[i]).Abs().Min(size).Store(size)
	b.Load(a.unit).Scale(b.Factor(smallShare)).Max(a.peak[i]).Scale(b.Factor(rec.options.RelTol))
	b.Less(size).Store(isClear)
	b.Load(a.peak[i]).Scale(b.Factor(signedShare)).Store(x)
	b.Load(l.y0[i]).Mul(l.y1[i]).Less(rec.zero).Mul(isClear).Mul(l.accepted)
	b.Select(x, a.signedSize[i]).Store(a.signedSize[i])
}

// startAdaptive does for a lane what errorControl.reset and stepper.firstSize do.
func (l *Lanes) startAdaptive(lane int) {
	a, unit := &l.adaptive, 1.0
	for _, r := range l.y0 {
		if y := math.Abs(l.values(r)[lane]); y != 0 && y < unit {
			unit = y
		}
	}
	h, risen := firstShareOfRun*l.until, risenSize(unit, len(l.y0))
	for i, r := range l.y0 {
		y, risingSize := math.Abs(l.values(r)[lane]), 0.0
		if y == 0 {
			risingSize = risen
		}
		l.values(a.risingSize[i])[lane] = risingSize
		l.values(a.signedSize[i])[lane] = 0
		l.values(a.peak[i])[lane] = y
		h = min(h, firstSizeFor(y, l.values(l.f0[i])[lane], unit))
	}
	l.values(a.unit)[lane] = unit
	l.values(a.risenSize)[lane] = risen
	l.values(a.t0)[lane] = 0
	l.values(l.negativeBelow)[lane] = -l.runner.options.RelTol * smallShare * unit
	a.steppers[lane] = laneStepper{h: h, isRunning: !l.dropped[lane]}
}

// runAdaptive plays the tapes until every lane has finished or dropped out.
func (l *Lanes) runAdaptive(ctx context.Context) error {
	for lane := range l.memory.Active {
		l.startAdaptive(lane)
	}
	for attempts := 1; l.planSteps(attempts%attemptsPerProgressCheck == 0); attempts++ {
		if attempts%stepsPerContextCheck == 0 && ctx.Err() != nil {
			break
		}
		l.memory.Run(l.attempt)
		l.judgeSteps()
		l.memory.Run(l.commit)
	}
	return ctx.Err()
}

// planSteps sets the end of each lane's next attempt, and reports whether any lane is still running. It drops the
// lanes that are flagged or that a Runner would have to help on.
func (l *Lanes) planSteps(checksProgress bool) (anyRunning bool) {
	a, until, maxSteps := &l.adaptive, l.until, l.runner.options.MaxSteps
	longest, nearEnd := math.Inf(1), until-instant(until)
	if step := l.runner.options.Step; step > 0 {
		longest = step
	}
	t0, t1, widths, flags := l.values(a.t0), l.values(a.t1), l.values(l.h), l.values(l.flag)
	for lane := range a.steppers[:l.memory.Active] {
		p, t := &a.steppers[lane], t0[lane]
		if p.h > longest {
			p.h = longest
		}
		if p.isRunning {
			isNearRounding := !(p.h > clearOfRounding*shortestInstants*instant(t)) || t >= nearEnd
			isTooSlow := p.steps >= maxSteps || checksProgress && p.h < longest && until-t > maxStepsLeft*p.h
			if flags[lane] != 0 || isNearRounding || isTooSlow {
				p.isRunning, l.dropped[lane] = false, true
			}
		}
		end := t
		if p.isRunning {
			anyRunning = true
			end = t + p.h
			if end >= nearEnd || until-t <= maxStretch*p.h && until-t <= longest {
				end = until
			}
		}
		t1[lane], widths[lane] = end, end-t
	}
	return anyRunning
}

// judgeSteps accepts or rejects each lane's attempt, and chooses the size of its next. It drops the lanes in which
// a Runner would go over to the implicit method.
func (l *Lanes) judgeSteps() {
	a, isAuto, hasPeaks := &l.adaptive, l.runner.options.Method == Auto, len(l.peaks.curves) > 0
	t0, t1, widths := l.values(a.t0), l.values(a.t1), l.values(l.h)
	accepted, flags, mayPeak := l.values(l.accepted), l.values(l.flag), l.values(l.peaks.mayPeak)
	errs, factors, stiffness := l.values(a.error), l.values(a.factor), l.values(a.stiffness)
	for lane := range a.steppers[:l.memory.Active] {
		p := &a.steppers[lane]
		accepted[lane] = 0
		if !p.isRunning || flags[lane] != 0 {
			continue
		}
		if errs[lane] > 1 {
			p.h = sizeAfterRejection(p.h, widths[lane], factors[lane])
			p.rejected++
			continue
		}
		if hasPeaks && mayPeak[lane] != 0 {
			l.searchStep(lane, t0[lane], t1[lane])
		}
		accepted[lane], t0[lane] = 1, t1[lane]
		p.h = sizeAfterAcceptance(p.h, widths[lane], factors[lane], p.rejected > 0)
		p.steps++
		p.rejected = 0
		p.isRunning = t1[lane] < l.until
		if isAuto && l.until-t1[lane] >= fewSteps*p.h {
			p.stiffSteps = countStiffStep(p.stiffSteps, p.steps, stiffness[lane])
			if p.stiffSteps >= firstEvidenceNeeded {
				p.isRunning, l.dropped[lane] = false, true
			}
		}
	}
}
