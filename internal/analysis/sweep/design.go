package sweep

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
)

// maxRows keeps the numbers of rows exact in floating point, and their products with [MaxParts] in an int64.
const maxRows = 1 << 40

// An Axis is a parameter or an initial value, and the values that it takes.
type Axis struct {
	Name string // such as beta or S(0)
	// From and To are the ends of a range, in either order.
	From, To *big.Rat
	Count    int  // of the points on the range in a grid; 0 in a sample
	Log      bool // the range is divided in equal ratios
	// List, unless nil, gives the points of a grid one by one, in place of a range.
	List []*big.Rat
}

// Len returns the number of points that the axis has in a grid.
func (a Axis) Len() int { return max(a.Count, len(a.List)) }

// Ends returns the lowest and the highest value.
func (a Axis) Ends() (lo, hi *big.Rat) {
	switch {
	case a.List != nil:
		return slices.MinFunc(a.List, (*big.Rat).Cmp), slices.MaxFunc(a.List, (*big.Rat).Cmp)
	case a.From.Cmp(a.To) > 0:
		return a.To, a.From
	}
	return a.From, a.To
}

// A Design says at which values a model is run. Each row's values follow from its number alone.
type Design struct {
	Axes []Axis
	// Samples is the size of a Latin hypercube, or 0 for a grid, in which the last axis changes fastest.
	Samples int64
	Seed    uint64

	rows   int64
	scales []scale
}

// NewDesign checks that the axes make a grid, or else a hypercube of that many samples.
func NewDesign(axes []Axis, samples int64, seed uint64) (*Design, error) {
	d := &Design{Axes: axes, Samples: samples, Seed: seed, rows: max(samples, 1)}
	if len(axes) == 0 {
		return nil, errors.New("a sweep needs something to vary, as in --vary beta=0.1:0.8:50")
	}
	for i, a := range axes {
		if slices.ContainsFunc(axes[:i], func(b Axis) bool { return b.Name == a.Name }) {
			return nil, fmt.Errorf("%s is varied twice", a.Name)
		}
		if err := a.check(samples > 0); err != nil {
			return nil, err
		}
		count := int64(max(a.Len(), 1)) // An axis of a sample has no points of its own.
		if d.rows > maxRows/count {
			return nil, fmt.Errorf("the sweep has more than %.1g rows, which is too many", float64(maxRows))
		}
		d.rows *= count
		d.scales = append(d.scales, newScale(a))
	}
	return d, nil
}

// check objects to an axis that does not suit a sample, if sampled, or else a grid.
func (a Axis) check(sampled bool) error {
	switch {
	case sampled && a.Len() > 0:
		return fmt.Errorf("with --samples, %s needs a range without a count, as in %[1]s=LO:HI", a.Name)
	case a.List != nil:
		sorted := slices.Sorted(slices.Values(floats(a.List)))
		if len(slices.Compact(sorted)) < len(a.List) {
			return fmt.Errorf("the list for %s holds a value twice", a.Name)
		}
		return nil
	case !sampled && a.Count == 0:
		return fmt.Errorf("%s needs a count of points, as in %[1]s=LO:HI:50; or sample the ranges with --samples N",
			a.Name)
	case a.Log && a.From.Sign()*a.To.Sign() <= 0:
		return fmt.Errorf("the logarithmic range of %s cannot reach or cross zero", a.Name)
	case a.Count == 1 && a.From.Cmp(a.To) != 0:
		return fmt.Errorf("one point cannot stand at both ends of the range of %s", a.Name)
	case a.Count != 1 && a.From.Cmp(a.To) == 0:
		return fmt.Errorf("the range of %s has no width; --set gives it a single value", a.Name)
	}
	return nil
}

// Rows returns the number of runs.
func (d *Design) Rows() int64 { return d.rows }

// Point returns point k of an axis of a grid.
func (d *Design) Point(axis, k int) float64 { return d.scales[axis].point(k) }

// At sets values to those of a row, counted from 0.
func (d *Design) At(row int64, values []float64) {
	if d.Samples > 0 {
		for axis := range d.Axes {
			values[axis] = d.scales[axis].at(d.share(axis, row))
		}
		return
	}
	// The number of a row has a digit for each axis, whose base is that axis's count of points.
	for axis := len(d.Axes) - 1; axis >= 0; axis-- {
		count := int64(d.Axes[axis].Len())
		values[axis] = d.Point(axis, int(row%count))
		row /= count
	}
}

// MaxParts bounds the parts into which a sweep is divided.
const MaxParts = 1_000_000

// Part returns the rows of part i, counted from 1, of a number of equal parts.
func (d *Design) Part(i, parts int) Span {
	return Span{From: d.rows * int64(i-1) / int64(parts), To: d.rows * int64(i) / int64(parts)}
}
