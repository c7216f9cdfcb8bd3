package integrate

import (
	"math"

	"epic/internal/numeric/roots"
)

// maxNested bounds the surfaces whose shares are found by nested searches, which take exponential time.
const maxNested = 3

// balance finds the shares at which no height changes.
func (w *switches) balance() {
	if n := len(w.surfaces); 1 < n && n <= maxNested {
		w.nest(n - 1)
	} else {
		w.sweep()
	}
}

// climbWith returns the rate at which the height of surface j changes if its own weight is as given.
func (w *switches) climbWith(j int, weight float64) float64 {
	climb := w.surfaces[j].climb + weight*w.surfaces[j].climbs[j]
	for k := range w.surfaces {
		if k != j {
			climb += w.surfaces[k].weight() * w.surfaces[k].climbs[j]
		}
	}
	return climb
}

// sweep balances by projected Gauss-Seidel sweeps, for which each switch must act on its own height.
func (w *switches) sweep() {
	for range 100 {
		change := 0.0
		for j := range w.surfaces {
			f := &w.surfaces[j]
			climb, old := w.climbWith(j, 0), f.weight()
			if f.share = f.side(climb); f.climbs[j] > 0 && !f.idle {
				f.share = -climb / f.climbs[j]
			}
			change = max(change, math.Abs(f.weight()-old))
		}
		if change < 1e-15 {
			return
		}
	}
}

// nest balances the surfaces up to j. A switch may then act on its height only through the shares of earlier ones.
func (w *switches) nest(j int) {
	if j < 0 {
		return
	}
	f := &w.surfaces[j]
	climb := func(share float64) float64 {
		f.share = share
		w.nest(j - 1)
		return w.climbWith(j, share)
	}
	far := climb(0)
	share := f.side(far)
	if far < 0 && !f.idle {
		if root, ok := roots.Brent(climb, 0, 1); ok {
			share = root
		}
	}
	f.share = share
	w.nest(j - 1)
}

// side returns the share of a surface that does not hold the state: that of the
// side on which the state clearly is, or else of the one to which it is heading.
func (f *surface) side(climb float64) float64 {
	if f.idle && f.offset != 0 {
		climb = f.offset
	}
	return math.Copysign(2, -climb)
}
