// Package bifurcate follows the equilibria of a model over the range of a parameter, and finds
// where they meet or change their stability.
//
// Curves come from algebra where the rates are rational, and else from numerical continuation.
// Either way a curve is a chain of arcs, on each of which the parameter moves one way and the
// number of growing modes is constant. What happens at a point is read off the arcs that end there.
package bifurcate

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/symbolic/budget"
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

// The reasons that something may have been missed.
var (
	errDelayed   = errors.New("a delay equation has no finite test of stability")
	errParameter = errors.New("the rates are not rational in the varied quantity")
	errFamily    = errors.New("a family of equilibria needs initial values to pick a member")
	errMember    = errors.New("no conserved sum tells which member of a family of equilibria the initial values lead to")
	errUndecided = errors.New("an eigenvalue stays on the border of stability")
)

// Run returns the diagram of m over an axis, with at most the given exact work.
func Run(ctx context.Context, m *ast.Model, axis Axis, limit budget.Work) (*Diagram, error) {
	return run(ctx, m, axis, limit, fine)
}

// Sketch is like Run, but quicker, and samples stability more sparsely where it has to.
func Sketch(ctx context.Context, m *ast.Model, axis Axis, limit budget.Work) (*Diagram, error) {
	return run(ctx, m, axis, limit, coarse)
}

// A detail says how closely curves are sampled.
type detail struct {
	samples int // over the whole range
	slices  int // the values at which equilibria are sought afresh
	starts  int // of Newton's method, at each of those
	// manyModes is the number of growing modes of a delay equation beyond which further pairs are not
	// followed: a long delay brings hundreds.
	manyModes int
}

// ManyModes is the number of growing modes from which a delay model's count is only a lower bound,
// and further Hopf points are passed over.
const ManyModes = 8

var (
	fine   = detail{samples: 240, slices: 17, starts: 60, manyModes: ManyModes}
	coarse = detail{samples: 80, slices: 5, starts: 24, manyModes: 2}
)

func run(ctx context.Context, m *ast.Model, axis Axis, limit budget.Work, d detail) (*Diagram, error) {
	subject, err := newSubject(ctx, m, axis)
	if err != nil {
		return nil, err
	}
	return subject.diagram(ctx, axis, limit, d)
}

func (s Subject) diagram(ctx context.Context, axis Axis, limit budget.Work, d detail) (*Diagram, error) {
	p, err := newProblem(ctx, s.Model, axis, d)
	if err != nil {
		return nil, err
	}
	diagram := &Diagram{Subject: s, Axis: axis, Delayed: p.structure.Delayed, Transit: p.transit}
	curves, err := p.solveExactly(limit, diagram)
	if err != nil {
		diagram.BranchGap, diagram.PointGap = err, err
		curves = p.continueNumerically(limit)
	}
	for _, c := range curves {
		p.scan(c)
	}
	if err != nil {
		curves = p.switchBranches(curves)
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	slices.SortStableFunc(curves, p.compareCurves)
	points := p.findPoints(curves)
	index := map[*curve]int{}
	for _, c := range curves {
		if b := p.branch(c); len(b.Segments) > 0 {
			index[c], diagram.Branches = len(diagram.Branches), append(diagram.Branches, b)
		}
	}
	for _, point := range points {
		for _, c := range point.curves {
			if k, ok := index[c]; ok && !slices.Contains(point.Branches, k) {
				point.Branches = append(point.Branches, k)
			}
		}
		diagram.Points = append(diagram.Points, point.Point)
	}
	slices.SortStableFunc(diagram.Points, func(a, b Point) int { return cmp.Compare(a.Value, b.Value) })
	return diagram, nil
}

// compareCurves puts the disease-free first, then those with fewer compartments, then the lower.
func (p *problem) compareCurves(a, b *curve) int {
	key := func(c *curve) []int {
		present := c.present()
		key := []int{0, len(present)}
		if slices.ContainsFunc(present, p.structure.IsInfected) {
			key[0] = 1
		}
		return append(key, present...)
	}
	return cmp.Or(slices.Compare(key(a), key(b)), slices.Compare(a.arcs[0].middle().x, b.arcs[0].middle().x))
}

// branch returns the part of c inside the range, with like arcs joined.
func (p *problem) branch(c *curve) Branch {
	b := Branch{Present: c.present(), Closed: c.closed, Free: c.free}
	var last *arc
	for _, a := range c.arcs {
		if middle := (a.first().p + a.last().p) / 2; middle < p.lo || middle > p.hi {
			last, b.Closed = nil, false
			continue
		}
		samples := a.samples
		if last == nil || last.verdict != a.verdict || last.rises() != a.rises() {
			b.Segments = append(b.Segments, Segment{Stability: a.stability, Growing: a.growing})
		} else {
			samples = samples[1:]
		}
		segment := &b.Segments[len(b.Segments)-1]
		for _, s := range samples {
			if s.unbounded {
				s.x = nil
			}
			segment.Values, segment.States = append(segment.Values, s.p), append(segment.States, s.x)
		}
		last = a
	}
	if first := c.arcs[0]; b.Closed && len(b.Segments) > 1 && last.verdict == first.verdict && last.rises() == first.rises() {
		head, tail := &b.Segments[0], b.Segments[len(b.Segments)-1]
		head.Values, head.States = slices.Concat(tail.Values, head.Values[1:]), slices.Concat(tail.States, head.States[1:])
		b.Segments = b.Segments[:len(b.Segments)-1]
	}
	return b
}

// StableAt returns the branches that have a stable equilibrium at a value, once for each, and
// whether the stability of every equilibrium there is known.
func (d *Diagram) StableAt(value float64) (branches []int, known bool) {
	known = true
	for k, b := range d.Branches {
		for _, s := range b.Segments {
			from, to := s.Values[0], s.Values[len(s.Values)-1]
			if min(from, to) <= value && value < max(from, to) {
				if known = known && decides(s.Stability); s.Stability == matrix.Stable {
					branches = append(branches, k)
				}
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
	cuts = slices.CompactFunc(cuts, func(a, b float64) bool { return math.Abs(a-b) <= 1e-11*math.Abs(a) })
	var stretches []Stretch
	for k := 1; k < len(cuts); k++ {
		stable, known := d.StableAt((cuts[k-1] + cuts[k]) / 2)
		if n := len(stretches) - 1; n >= 0 && slices.Equal(stretches[n].Stable, stable) && stretches[n].Known == known {
			stretches[n].To = cuts[k]
		} else {
			stretches = append(stretches, Stretch{cuts[k-1], cuts[k], stable, known})
		}
	}
	return stretches
}
