package bifurcate

import (
	"cmp"
	"context"
	"math/big"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"epic/ast"
	"epic/internal/symbolic/budget"
)

// A Plane says which equilibria are stable where, over two axes. It is a diagram along X for each
// of a number of values of Y, so what lies between two rows is not seen.
type Plane struct {
	Subject
	X, Y    Axis
	Regimes []Regime
	Rows    []Row
	// Gap is why a row may be wrong, or nil if each is proved.
	Gap error
}

// A Regime is a set of stable equilibria, each known by the compartments that are present in it.
type Regime struct {
	Stable [][]int
	Known  bool // false if another may be stable too
}

// A Row is the regimes along X at one value of Y.
type Row struct {
	Value  float64
	Spans  []Span
	Points []Point
}

// A Span is a part of a row with one regime.
type Span struct {
	From, To float64
	Regime   int
}

// RunPlane returns the map of m over two axes, with the given number of rows and exact work for each.
func RunPlane(ctx context.Context, m *ast.Model, x, y Axis, rows int, limit budget.Work) (*Plane, error) {
	subject, err := newSubject(ctx, m, x, y)
	if err != nil {
		return nil, err
	}
	plane := &Plane{Subject: subject, X: x, Y: y, Rows: make([]Row, rows)}
	diagrams := make([]*Diagram, rows)
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	// The second quantity must pass the same tests as the first, which setting up its problem applies.
	middle, _ := withValue(subject.Model, x.Quantity, x.row(0, 1))
	if _, err := newProblem(ctx, middle, y, coarse); err != nil {
		return nil, err
	}
	for k := range rows {
		value := y.row(k, rows)
		plane.Rows[k].Value, _ = value.Float64()
		changed := subject
		changed.Model, _ = withValue(subject.Model, y.Quantity, value)
		group.Go(func() (err error) {
			diagrams[k], err = changed.diagram(ctx, x, limit, coarse)
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	for k, d := range diagrams {
		plane.Gap = cmp.Or(plane.Gap, d.BranchGap, d.PointGap)
		plane.add(&plane.Rows[k], d)
	}
	return plane, nil
}

// row returns a short decimal in the middle of part k of the range.
func (a Axis) row(k, parts int) *big.Rat {
	scale := a.scale()
	value, width := scale.valueAt((float64(k)+0.5)/float64(parts)), scale.hi-scale.lo
	if scale.logarithmic {
		width = value
	}
	const ownDigits = 2 // beyond those that it shares with the next row
	return shortDecimal(value, ownDigits+sharedDigits(float64(parts)*value, width))
}

// add fills in a row from its diagram, and lists the regimes that are new.
func (p *Plane) add(row *Row, d *Diagram) {
	row.Points = d.Points
	for _, stretch := range d.Stretches() {
		regime := Regime{Known: stretch.Known}
		for _, k := range stretch.Stable {
			regime.Stable = append(regime.Stable, d.Branches[k].Present)
		}
		k := slices.IndexFunc(p.Regimes, func(r Regime) bool {
			return r.Known == regime.Known && slices.EqualFunc(r.Stable, regime.Stable, slices.Equal)
		})
		if k < 0 {
			k = len(p.Regimes)
			p.Regimes = append(p.Regimes, regime)
		}
		if last := len(row.Spans) - 1; last >= 0 && row.Spans[last].Regime == k {
			row.Spans[last].To = stretch.To
		} else {
			row.Spans = append(row.Spans, Span{From: stretch.From, To: stretch.To, Regime: k})
		}
	}
}

// RegimeAt returns the regime at a value of X.
func (r Row) RegimeAt(value float64) int {
	byEnd := func(s Span, value float64) int { return cmp.Compare(s.To, value) }
	k, _ := slices.BinarySearchFunc(r.Spans, value, byEnd)
	return r.Spans[min(k, len(r.Spans)-1)].Regime
}
