package delay

import (
	"context"
	"math"

	"epic/internal/model/steady"
)

// A Part is a stretch of a line of equilibria with one stability.
type Part struct {
	From, To float64
	Attracts bool
}

// A standing is what is known of one member of a family.
type standing int

const (
	absent standing = iota // not feasible, or not decided
	attracting
	repelling
)

// The members that are tried: so many on either side of zero, over so many powers of ten.
const (
	familySamples = 160
	familyDecades = 7
)

// Along samples the stability of a line of equilibria from -reach to reach, and bisects for its
// changes. member returns the state for a value, or nil if that is not feasible.
func Along(ctx context.Context, l *steady.Lineariser, reach float64, zeros int, member func(float64) []float64) []Part {
	judge := func(value float64) standing {
		x := member(value)
		if x == nil || ctx.Err() != nil {
			return absent
		}
		linear, err := l.Linear(x, zeros)
		if err != nil {
			return absent
		}
		switch count := linear.Count(); {
		case count.Growing > 0:
			return repelling
		case count.Clear:
			return attracting
		}
		return absent
	}
	var parts []Part
	before, last := absent, -reach
	for k := -familySamples; k <= familySamples; k++ {
		if k == 0 {
			continue
		}
		value := math.Copysign(reach*math.Pow(10, familyDecades*(math.Abs(float64(k))/familySamples-1)), float64(k))
		now := judge(value)
		if now != before {
			lo, hi := last, value
			for range 50 {
				if middle := (lo + hi) / 2; judge(middle) == before {
					lo = middle
				} else {
					hi = middle
				}
			}
			if k == 1 && math.Abs(hi) < value/100 {
				hi = 0
			}
			if before != absent {
				parts[len(parts)-1].To = hi
			}
			if now != absent {
				parts = append(parts, Part{From: hi, To: reach, Attracts: now == attracting})
			}
		}
		before, last = now, value
	}
	return parts
}
