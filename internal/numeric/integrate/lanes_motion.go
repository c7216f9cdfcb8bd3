package integrate

import (
	"epic/internal/numeric/vector"
	"epic/internal/numeric/wide"
)

// laneRanges are the lowest and highest values of each compartment. They are empty unless an ending is wanted.
type laneRanges struct{ low, high []vector.Reg }

func (rec *laneRecorder) startRanges() {
	rec.ranges = laneRanges{rec.b.Regs(len(rec.y0)), rec.b.Regs(len(rec.y0))}
	rec.b.Copy(rec.ranges.low, rec.y0)
	rec.b.Copy(rec.ranges.high, rec.y0)
}

// widenRanges takes in the state that the lanes have reached.
func (rec *laneRecorder) widenRanges() {
	for i, low := range rec.ranges.low {
		high := rec.ranges.high[i]
		rec.b.Load(rec.y0[i]).Min(low).Store(low)
		rec.b.Load(rec.y0[i]).Max(high).Store(high)
	}
}

func (l *Lanes) readEnding(lane int, ending *Ending) {
	for i := range ending.Motions {
		read := func(regs []vector.Reg) float64 { return l.Lanes(regs[i])[lane] }
		m := Motion{low: read(l.ranges.low), high: read(l.ranges.high), last: read(l.y0), rate: read(l.f0)}
		m.growth = relativeGrowth(wide.From(m.last), wide.From(m.rate))
		ending.Motions[i] = m
	}
	if len(l.r.system.switchTimes) > 0 {
		l.loadFrame(lane)
	}
	ending.Earliest = l.r.earliestRest()
}
