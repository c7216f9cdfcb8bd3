package integrate

import (
	"context"
	"slices"

	"epic/internal/numeric/vector"
)

// RK4 in lanes. All lanes follow one grid, so the times and sizes of a step are scalars.

const (
	// fixedStepsPerCheck are the steps between two looks at the context and the flags.
	fixedStepsPerCheck = 256
	// A step of RK4 leaves at least 0.27 of what decays, so nothing gets from deepSize to underflow in this many.
	fixedStepsPerTinyCheck = 32
)

// fixedLanes are what only RK4 needs.
type fixedLanes struct {
	middle, end        vector.Scalar // times in the step
	half, whole, sixth vector.Scalar // shares of its size
	flagTiny           vector.Tape   // too costly to be part of every step
}

// attemptFixed records [ode.RK4], operation for operation.
func (rec *laneRecorder) attemptFixed() {
	b, l := rec.builder, rec.lanes
	f, n := &l.fixed, len(l.y0)
	*f = fixedLanes{middle: b.Scalar(), end: b.Scalar(), half: b.Scalar(), whole: b.Scalar(), sixth: b.Scalar()}
	state, k := b.Regs(n), [][]vector.Reg{l.f0, b.Regs(n), b.Regs(n), b.Regs(n)}
	b.Spread(f.middle).Store(l.time)
	for stage, size := range []vector.Scalar{f.half, f.half, f.whole} {
		if size == f.whole {
			b.Spread(f.end).Store(l.time)
		}
		for i, y := range l.y0 {
			b.Load(y).AddScaled(k[stage][i], size).Store(state[i])
		}
		rec.evaluate(state, k[stage+1])
	}
	two := b.Factor(2)
	for i, y := range l.y0 { // y1 = y0 + h/6*(k0 + 2*k1 + 2*k2 + k3)
		b.Load(k[0][i]).AddScaled(k[1][i], two).AddScaled(k[2][i], two).Add(k[3][i])
		b.Scale(f.sixth).Add(y).Store(l.y1[i])
	}
	rec.evaluate(l.y1, l.f1)
	rec.flagNegative(l.y1)
	rec.flagNearSwitch(b.Number(1))
	if len(l.peaks.curves) > 0 {
		b.Spread(f.whole).Store(l.h)
	}
}

func (rec *laneRecorder) commitFixed() {
	b, l := rec.builder, rec.lanes
	b.Copy(slices.Concat(l.y0, l.f0), slices.Concat(l.y1, l.f1))
	rec.commitPeaks(b.Number(1))
}

// runFixed plays the tapes of RK4 to the end of the run.
func (l *Lanes) runFixed(ctx context.Context) error {
	memory, f, grid := l.memory, l.fixed, l.runner.stepper.grid
	nearEnd := l.until - 2*instant(l.until)
	hasPeaks := len(l.peaks.curves) > 0
	needsCommit := hasPeaks || len(l.ranges.low) > 0
	for k, t := 1, 0.0; t < l.until; k++ {
		if k%fixedStepsPerCheck == 0 && (ctx.Err() != nil || !l.dropFlagged()) {
			return ctx.Err()
		}
		end := grid.At(k)
		if end >= nearEnd {
			end = l.until
		}
		h := end - t
		*memory.Scalar(f.half), *memory.Scalar(f.whole), *memory.Scalar(f.sixth) = h/2, h, h/6
		*memory.Scalar(f.middle), *memory.Scalar(f.end) = t+h/2, end
		memory.Run(l.attempt)
		if hasPeaks {
			for lane, mayPeak := range l.values(l.peaks.mayPeak)[:memory.Active] {
				if mayPeak != 0 && l.values(l.flag)[lane] == 0 {
					l.searchStep(lane, t, end)
				}
			}
		}
		if needsCommit {
			memory.Run(l.commit)
		}
		if k%fixedStepsPerTinyCheck == 0 {
			memory.Run(f.flagTiny)
		}
		t = end
	}
	return nil
}
