package integrate

import (
	"math"

	"epic/internal/numeric/roots"
)

// During sliding, the field is that on the far side of all surfaces, plus for each surface k a weight w[k] times
// what its near side adds. The height above surface j then changes at the rate
//
//	climb[j] = farClimb[j] + sum over k of w[k]*climbJumps[k][j].
//
// The weights must lie from 0 to 1 and solve a complementarity problem: either climb[j] = 0 and the state stays on
// surface j, or w[j] is 0 or 1 and the state leaves to that side.

const (
	// maxNested bounds the surfaces whose weights are found by nested searches, which take exponential time.
	maxNested = 3
	// Gauss-Seidel sweeps end after this many, or once no weight changes by more than rounding.
	maxSweeps, settledWeight = 100, 1e-15
	// Any share beyond 0 to 1 says that the state leaves. This one, with either sign, is clearly beyond.
	leavingShare = 2
)

// solveWeights sets the share of each surface.
func solveWeights(surfaces []surface) {
	if n := len(surfaces); 1 < n && n <= maxNested {
		solveByNesting(surfaces, n-1)
	} else {
		solveBySweeps(surfaces)
	}
}

// climbWith returns climb[j] if surface j has the given weight, and the others their present ones.
func climbWith(surfaces []surface, j int, weight float64) float64 {
	climb := surfaces[j].farClimb + weight*surfaces[j].climbJumps[j]
	for k := range surfaces {
		if k != j {
			climb += surfaces[k].weight() * surfaces[k].climbJumps[j]
		}
	}
	return climb
}

// solveBySweeps is the projected Gauss-Seidel method, which is exact for one surface. It needs each switch to act
// on its own height directly.
func solveBySweeps(surfaces []surface) {
	for range maxSweeps {
		change := 0.0
		for j := range surfaces {
			f := &surfaces[j]
			climb, oldWeight := climbWith(surfaces, j, 0), f.weight()
			if f.climbJumps[j] > 0 && !f.isChattering {
				f.share = -climb / f.climbJumps[j]
			} else {
				f.share = f.shareWhenLeaving(climb)
			}
			change = max(change, math.Abs(f.weight()-oldWeight))
		}
		if change < settledWeight {
			return
		}
	}
}

// solveByNesting sets the shares up to surface j. It searches for the root of climb[j], and solves for the earlier
// shares anew at each trial. So a switch may act on its height only through those.
func solveByNesting(surfaces []surface, j int) {
	if j < 0 {
		return
	}
	f := &surfaces[j]
	climb := func(share float64) float64 {
		f.share = share
		solveByNesting(surfaces, j-1)
		return climbWith(surfaces, j, share)
	}
	onFarSide := climb(0)
	share := f.shareWhenLeaving(onFarSide)
	if onFarSide < 0 && !f.isChattering {
		if root, ok := roots.Brent(climb, 0, 1); ok {
			share = root
		}
	}
	f.share = share
	solveByNesting(surfaces, j-1)
}

// shareWhenLeaving returns the share of a surface that does not hold the state: that of the side on which the
// state clearly is, or else of the one to which it is heading.
func (f *surface) shareWhenLeaving(climb float64) float64 {
	if f.isChattering && f.drift != 0 {
		climb = f.drift
	}
	return math.Copysign(leavingShare, -climb)
}
