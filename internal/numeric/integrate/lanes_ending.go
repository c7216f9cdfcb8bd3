package integrate

import (
	"epic/internal/numeric/vector"
	"epic/internal/numeric/wide"
)

// An [Ending] in lanes needs only the range of each compartment besides the last state and rates. Lanes have no
// delays, and give no ending under forcing, so there is no swing to keep.

// laneRanges are the lowest and highest values of each compartment. They are empty unless an ending is wanted.
type laneRanges struct{ low, high []vector.Reg }

func (rec *laneRecorder) startRanges() {
	b, l := rec.builder, rec.lanes
	l.ranges = laneRanges{b.Regs(len(l.y0)), b.Regs(len(l.y0))}
	b.Copy(l.ranges.low, l.y0)
	b.Copy(l.ranges.high, l.y0)
}

// widenRanges takes in the state that the lanes have reached.
func (rec *laneRecorder) widenRanges() {
	b, l := rec.builder, rec.lanes
	for i, low := range l.ranges.low {
		high := l.ranges.high[i]
		b.Load(l.y0[i]).Min(low).Store(low)
		b.Load(l.y0[i]).Max(high).Store(high)
	}
}

func (l *Lanes) readEnding(lane int, ending *Ending) {
	for i := range ending.Motions {
		read := func(regs []vector.Reg) float64 { return l.values(regs[i])[lane] }
		m := Motion{low: read(l.ranges.low), high: read(l.ranges.high), last: read(l.y0), rate: read(l.f0)}
		m.growth = relativeGrowth(wide.From(m.last), wide.From(m.rate))
		ending.Motions[i] = m
	}
	if len(l.runner.system.switchTimes) > 0 { // those times may be among the lane's parameters
		l.loadFrame(lane)
	}
	ending.Earliest = l.runner.earliestRest()
}
