package roots

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

// A Search says where [Multistart] starts.
type Search struct {
	// Lo and Hi are the finite corners of the box of random starts. A root may lie outside it.
	Lo, Hi []float64
	Starts int         // how many are random
	Given  [][]float64 // those to try first
	Seed   uint64
}

// Multistart returns the distinct roots that Newton's method reaches, in lexicographic order. If the system
// has no scale, the box gives it one. The only error is that of ctx, which comes with the roots found so far.
func Multistart(ctx context.Context, s System, search Search) ([][]float64, error) {
	if s.Scale == nil {
		const leastScale = 1e-100 // for a box that is flat at zero
		for i, lo := range search.Lo {
			s.Scale = append(s.Scale, max(math.Abs(lo), math.Abs(search.Hi[i]), leastScale))
		}
	}
	random := rand.New(rand.NewPCG(search.Seed, 1))
	var found [][]float64
	for k := 0; k < len(search.Given)+search.Starts && ctx.Err() == nil; k++ {
		var start []float64
		if k < len(search.Given) {
			start = search.Given[k]
		} else {
			start = search.draw(random, k%3 == 0)
		}
		root, ok := newton(s, start)
		if ok && !slices.ContainsFunc(found, func(other []float64) bool { return sameRoot(root, other, s.Scale) }) {
			found = append(found, root)
		}
	}
	slices.SortFunc(found, slices.Compare)
	return found, ctx.Err()
}

// draw returns a random start. Roots often lie on or near a face of the box, so unless the start is to be
// uniform, only a quarter of its coordinates are. A quarter are put at Lo, and the rest are drawn by their
// order of magnitude above Lo.
func (s Search) draw(random *rand.Rand, uniform bool) []float64 {
	const leastShare = 1e-6
	start := make([]float64, len(s.Lo))
	for i, lo := range s.Lo {
		share := random.Float64()
		switch quarter := random.IntN(4); {
		case uniform || quarter == 0:
		case quarter == 1:
			share = 0
		default:
			share = math.Pow(leastShare, share)
		}
		start[i] = lo + share*(s.Hi[i]-lo)
	}
	return start
}

// sameRoot allows for the half of the digits that a double root loses, and for rounding beside zero.
func sameRoot(a, b, scale []float64) bool {
	const ofItself, ofScale = 1e-6, 1e-12
	for i := range a {
		tolerance := ofItself * max(math.Abs(a[i]), math.Abs(b[i]))
		if scale != nil {
			tolerance += ofScale * scale[i]
		}
		if math.Abs(a[i]-b[i]) > tolerance {
			return false
		}
	}
	return true
}
