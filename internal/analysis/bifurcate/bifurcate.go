package bifurcate

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"epic/ast"
	"epic/internal/symbolic/budget"
)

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

// A resolution says how closely curves are sought and sampled.
type resolution struct {
	samples  int // over the whole range
	searches int // the values at which equilibria are sought afresh
	starts   int // of Newton's method, at each of those
	// manyModes is the number of growing modes of a delay equation beyond which further pairs are not
	// followed: a long delay brings hundreds.
	manyModes int
}

// ManyModes is the number of growing modes from which a delay model's count is only a lower bound, and
// further Hopf points are passed over.
const ManyModes = 8

var (
	fine   = resolution{samples: 240, searches: 17, starts: 60, manyModes: ManyModes}
	coarse = resolution{samples: 80, searches: 5, starts: 24, manyModes: 2}
)

func run(ctx context.Context, m *ast.Model, axis Axis, limit budget.Work, r resolution) (*Diagram, error) {
	subject, err := newSubject(ctx, m, axis)
	if err != nil {
		return nil, err
	}
	return subject.diagram(ctx, axis, limit, r)
}

// diagram finds the curves of equilibria, cuts them where their stability changes, and names the points
// at which the pieces meet.
func (s Subject) diagram(ctx context.Context, axis Axis, limit budget.Work, r resolution) (*Diagram, error) {
	p, err := newProblem(ctx, s.Model, axis, r)
	if err != nil {
		return nil, err
	}
	d := &Diagram{Subject: s, Axis: axis, Delayed: p.structure.Delayed, Transit: p.transit}
	curves, noAlgebra := p.solveExactly(limit, d)
	if noAlgebra != nil {
		d.BranchGap, d.PointGap = noAlgebra, noAlgebra
		curves = p.continueNumerically(limit)
	}
	for _, c := range curves {
		p.judgeArcs(c)
	}
	if noAlgebra != nil {
		curves = p.switchBranches(curves)
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	slices.SortStableFunc(curves, p.compareCurves)
	// The points come first, since finding them moves the ends of arcs that meet to exactly one place.
	findings := p.findPoints(curves)
	branchOf := map[*curve]int{}
	for _, c := range curves {
		if b := p.branch(c); len(b.Segments) > 0 {
			branchOf[c] = len(d.Branches)
			d.Branches = append(d.Branches, b)
		}
	}
	for _, f := range findings {
		for _, c := range f.curves {
			if k, ok := branchOf[c]; ok && !slices.Contains(f.point.Branches, k) {
				f.point.Branches = append(f.point.Branches, k)
			}
		}
		d.Points = append(d.Points, f.point)
	}
	slices.SortStableFunc(d.Points, func(a, b Point) int { return cmp.Compare(a.Value, b.Value) })
	return d, nil
}

// compareCurves puts the disease-free first, then those with fewer compartments, then the lower.
func (p *problem) compareCurves(a, b *curve) int {
	key := func(c *curve) []int {
		present, infected := c.present(), 0
		if slices.ContainsFunc(present, p.structure.IsInfected) {
			infected = 1
		}
		return append([]int{infected, len(present)}, present...)
	}
	return cmp.Or(slices.Compare(key(a), key(b)), slices.Compare(a.arcs[0].middle().state, b.arcs[0].middle().state))
}

// branch returns the part of c inside the range. Arcs that differ in neither verdict nor direction become
// one segment.
func (p *problem) branch(c *curve) Branch {
	b := Branch{Present: c.present(), Closed: c.closed, Free: c.free}
	var last *arc
	for _, a := range c.arcs {
		if !p.scale.holds((a.first().value + a.last().value) / 2) {
			last, b.Closed = nil, false
			continue
		}
		samples := a.samples
		if last != nil && a.isLike(last) {
			samples = samples[1:]
		} else {
			b.Segments = append(b.Segments, Segment{Stability: a.verdict.stability, Growing: a.verdict.growing})
		}
		segment := &b.Segments[len(b.Segments)-1]
		for _, s := range samples {
			if s.unbounded {
				s.state = nil
			}
			segment.Values = append(segment.Values, s.value)
			segment.States = append(segment.States, s.state)
		}
		last = a
	}
	// A closed curve may have been cut open in the middle of a segment.
	if b.Closed && len(b.Segments) > 1 && last.isLike(c.arcs[0]) {
		head, tail := &b.Segments[0], b.Segments[len(b.Segments)-1]
		head.Values = slices.Concat(tail.Values, head.Values[1:])
		head.States = slices.Concat(tail.States, head.States[1:])
		b.Segments = b.Segments[:len(b.Segments)-1]
	}
	return b
}
