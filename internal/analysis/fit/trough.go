package fit

import (
	"context"
	"math"
	"slices"

	"epic/internal/numeric/integrate"
)

const (
	// A compartment is on its way back from a trough once it is this many times its lowest value.
	recoveryFactor = 10
	// A fall to this share of a negligible size counts as a trough, since at other values it may end in time.
	bottomlessShare = 1e-100
)

// hasTrough reports whether, at the values of the last prediction, a compartment falls below a size and
// may come back. When it does then depends on how far it fell, so no run may neglect what is below that size.
func (p *predictor) hasTrough(ctx context.Context, size float64) (found bool) {
	count := len(p.model.Compartments)
	wasAbove, lowest := make([]bool, count), slices.Repeat([]float64{math.Inf(1)}, count)
	// A run that fails has shown what it can.
	_ = p.plain.Steps(ctx, p.design.end(), func(s *integrate.Step) error {
		for i, y := range s.Y0 {
			wasAbove[i] = wasAbove[i] || y > size
			if wasAbove[i] && 0 < y && y < size {
				lowest[i] = min(lowest[i], y)
			}
			if y > recoveryFactor*lowest[i] || lowest[i] < bottomlessShare*size {
				found = true
				return integrate.ErrStop
			}
		}
		return nil
	})
	return found
}
