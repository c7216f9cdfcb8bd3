package delay

import (
	"context"
	"math"

	"epic/internal/model/steady"
	"epic/internal/symbolic/matrix"
)

// A Part is a stretch of a line of equilibria with one stability.
type Part struct {
	From, To float64
	Attracts bool
}

const (
	// So many members are tried on either side of zero, evenly over so many powers of ten.
	familySamples, familyDecades = 160, 7
	// familyHalvings locates a change to the machine's precision.
	familyHalvings = 50
	// A change that lies this many times nearer to zero than the nearest samples is taken to be at zero.
	nearerByFar = 100
)

// Along returns the stable and unstable parts of a line of equilibria, between the values -reach and reach.
// Member returns the state for a value, or nil if that is not feasible. Zeros is the number of roots at zero
// that every member has. What is not feasible or not decided belongs to no part.
//
// It samples the stability and bisects for each change, so a part between two samples is missed.
func Along(ctx context.Context, l *steady.Lineariser, reach float64, zeros int, member func(float64) []float64) []Part {
	judge := func(value float64) matrix.Stability {
		x := member(value)
		if x == nil || ctx.Err() != nil {
			return ""
		}
		linear, err := l.Linear(x, zeros)
		if err != nil {
			return ""
		}
		return linear.Count().Stability()
	}
	var parts []Part
	var before matrix.Stability
	last := -reach
	for k := -familySamples; k <= familySamples; k++ {
		if k == 0 {
			continue
		}
		size := reach * math.Pow(10, familyDecades*(math.Abs(float64(k))/familySamples-1))
		value := math.Copysign(size, float64(k))
		now := judge(value)
		if now != before {
			change := firstFailure(last, value, func(value float64) bool { return judge(value) == before })
			if k == 1 && math.Abs(change) < size/nearerByFar {
				change = 0
			}
			if before != "" {
				parts[len(parts)-1].To = change
			}
			if now != "" {
				parts = append(parts, Part{From: change, To: reach, Attracts: now == matrix.Stable})
			}
		}
		before, last = now, value
	}
	return parts
}

// firstFailure bisects between a value at which a condition holds and one at which it fails.
func firstFailure(good, bad float64, holds func(float64) bool) float64 {
	for range familyHalvings {
		if middle := (good + bad) / 2; holds(middle) {
			good = middle
		} else {
			bad = middle
		}
	}
	return bad
}
