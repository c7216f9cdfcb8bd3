package bifurcate

import (
	"math"
	"math/big"
	"slices"

	"epic/internal/symbolic/matrix"
)

// A Diagram is the feasible equilibria over an axis.
type Diagram struct {
	Subject
	Axis    Axis
	Delayed bool
	// Transit says that the equilibria form families, of which the initial history picks the members.
	Transit  bool
	Branches []Branch
	Points   []Point // by rising value
	// BranchGap is why a branch may be missing, and PointGap why a point on a known branch may be.
	// Each is nil if it is proved that none is.
	BranchGap, PointGap error
}

// A Branch is one connected curve of feasible equilibria. Curves that cross are different branches.
type Branch struct {
	Segments []Segment // in order along the curve; each starts where the last ends
	Present  []int     // the compartments that are not zero throughout
	Closed   bool      // an isola
	// Free are the compartments that span a family. The branch is the member at their initial values.
	Free []int
}

// A Segment is a stretch of a branch with one stability, on which the parameter moves one way.
type Segment struct {
	Stability matrix.Stability // "" if it is not known
	Growing   int              // the number of growing modes
	Values    []float64
	States    [][]float64 // nil at an end where the state is unbounded
}

// A Kind is a type of bifurcation.
type Kind string

// The kinds.
const (
	Fold          Kind = "fold"
	Transcritical Kind = "transcritical"
	Pitchfork     Kind = "pitchfork"
	Hopf          Kind = "hopf" // in discrete time, Neimark and Sacker's
	Flip          Kind = "flip"
	Threshold     Kind = "threshold"  // a real mode across a family of equilibria starts to grow
	Border        Kind = "border"     // the stability jumps where a rate switches
	Degenerate    Kind = "degenerate" // an eigenvalue is zero, and none of the above applies
)

// A Direction says on which side of a point its new equilibria or cycles lie.
type Direction string

// The directions.
const (
	Forward  Direction = "forward"  // where the old branch has lost stability: supercritical
	Backward Direction = "backward" // where it still has it: subcritical
	Vertical Direction = "vertical" // at the critical value itself
)

// A Point is a bifurcation.
type Point struct {
	Kind      Kind
	Value     float64
	Exact     *big.Rat // nil unless the value is known to be rational
	State     []float64
	Branches  []int     // those that pass through it or end at it
	Direction Direction // "" if it has none, or none is known
	Period    float64   // of the oscillation that starts at a Hopf point
	// Below and Above are the stabilities of the first of Branches on either side, if it passes through.
	Below, Above matrix.Stability
}

// decides reports whether linearisation settles the stability.
func decides(s matrix.Stability) bool { return s == matrix.Stable || s == matrix.Unstable }

// StableAt returns the branches that have a stable equilibrium at a value, once for each, and whether the
// stability of every equilibrium there is known.
func (d *Diagram) StableAt(value float64) (branches []int, known bool) {
	known = true
	for k, b := range d.Branches {
		for _, s := range b.Segments {
			from, to := s.Values[0], s.Values[len(s.Values)-1]
			if value < min(from, to) || value >= max(from, to) {
				continue
			}
			known = known && decides(s.Stability)
			if s.Stability == matrix.Stable {
				branches = append(branches, k)
			}
		}
	}
	return branches, known
}

// A Stretch is a part of the range with the same stable equilibria throughout.
type Stretch struct {
	From, To float64
	Stable   []int // a branch for each stable equilibrium
	Known    bool  // false if another may be stable too
}

// sameValue is the relative difference within which two segments end at one value.
const sameValue = 1e-11

// Stretches divides the range by which equilibria are stable.
func (d *Diagram) Stretches() []Stretch {
	lo, hi := d.Axis.Ends()
	cuts := []float64{lo, hi}
	for _, b := range d.Branches {
		for _, s := range b.Segments {
			cuts = append(cuts, s.Values[0], s.Values[len(s.Values)-1])
		}
	}
	slices.Sort(cuts)
	cuts = slices.CompactFunc(cuts, func(a, b float64) bool { return math.Abs(a-b) <= sameValue*math.Abs(a) })
	var stretches []Stretch
	for k := 1; k < len(cuts); k++ {
		stable, known := d.StableAt((cuts[k-1] + cuts[k]) / 2)
		last := len(stretches) - 1
		if last >= 0 && slices.Equal(stretches[last].Stable, stable) && stretches[last].Known == known {
			stretches[last].To = cuts[k]
		} else {
			stretches = append(stretches, Stretch{From: cuts[k-1], To: cuts[k], Stable: stable, Known: known})
		}
	}
	return stretches
}
