package integrate

import (
	"context"

	"epic/internal/numeric/vector"
)

// fixedLanes are what only RK4 needs.
type fixedLanes struct {
	middle, end, half, whole, sixth vector.Scalar // the sizes of a step, which all lanes share
	checkDepth                      vector.Tape   // too costly to be part of every step
}

// recordFixed records [ode.RK4], operation for operation.
func (rec *laneRecorder) recordFixed() {
	b, f, n := rec.b, &rec.fixed, len(rec.y0)
	*f = fixedLanes{middle: b.Scalar(), end: b.Scalar(), half: b.Scalar(), whole: b.Scalar(), sixth: b.Scalar()}
	state, k := b.Regs(n), [][]vector.Reg{rec.f0, b.Regs(n), b.Regs(n), b.Regs(n)}
	b.Spread(f.middle).Store(rec.time)
	for stage, size := range []vector.Scalar{f.half, f.half, f.whole} {
		if size == f.whole {
			b.Spread(f.end).Store(rec.time)
		}
		for i, y := range rec.y0 {
			b.Load(y).AddScaled(k[stage][i], size).Store(state[i])
		}
		rec.evaluate(state, k[stage+1])
	}
	two := b.Factor(2)
	for i, y := range rec.y0 {
		b.Load(k[0][i]).AddScaled(k[1][i], two).AddScaled(k[2][i], two).Add(k[3][i]).Scale(f.sixth).Add(y).Store(rec.y1[i])
	}
	rec.evaluate(rec.y1, rec.f1)
	rec.watchSigns(rec.y1)
	rec.watchGaps(b.Number(1))
	if len(rec.peaks.all) > 0 {
		b.Spread(f.whole).Store(rec.h)
	}
}

func (l *Lanes) runFixed(ctx context.Context) error {
	const between = 256 // the steps between two looks at the context and the lanes
	// A step of RK4 leaves at least 0.27 of what decays, so nothing gets from deepSize to underflow in this many.
	const betweenDepths = 32
	f, grid, last := l.fixed, l.r.stepper.grid, l.until-2*instant(l.until)
	for k, t := 1, 0.0; t < l.until; k++ {
		if k%between == 0 && (ctx.Err() != nil || !l.dropTroubled()) {
			return ctx.Err()
		}
		end := grid.At(k)
		if end >= last {
			end = l.until
		}
		h := end - t
		*l.Scalar(f.half), *l.Scalar(f.whole), *l.Scalar(f.sixth) = h/2, h, h/6
		*l.Scalar(f.middle), *l.Scalar(f.end) = t+h/2, end
		l.Memory.Run(l.attempt)
		if len(l.peaks.all) > 0 {
			for lane, alarm := range l.Lanes(l.peaks.alarm)[:l.Active] {
				if alarm != 0 && l.Lanes(l.trouble)[lane] == 0 {
					l.searchStep(lane, t, end)
				}
			}
		}
		if len(l.peaks.all)+len(l.ranges.low) > 0 {
			l.Memory.Run(l.commit)
		}
		if k%betweenDepths == 0 {
			l.Memory.Run(l.fixed.checkDepth)
		}
		t = end
	}
	return nil
}
