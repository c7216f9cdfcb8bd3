package sweep

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
)

// maxRows keeps the numbers of rows exact in floating point, and their products with a count of parts in an int64.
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
		count := int64(max(a.Len(), 1))
		if d.rows > maxRows/count {
			return nil, fmt.Errorf("the sweep has more than %.1g rows, which is too many", float64(maxRows))
		}
		d.rows, d.scales = d.rows*count, append(d.scales, newScale(a))
	}
	return d, nil
}

func (a Axis) check(sampled bool) error {
	switch {
	case sampled && a.Len() > 0:
		return fmt.Errorf("with --samples, %s needs a range without a count, as in %[1]s=LO:HI", a.Name)
	case a.List != nil:
		if len(slices.Compact(slices.Sorted(slices.Values(newScale(a).list)))) < len(a.List) {
			return fmt.Errorf("the list for %s holds a value twice", a.Name)
		}
		return nil
	case !sampled && a.Count == 0:
		return fmt.Errorf("%s needs a count of points, as in %[1]s=LO:HI:50; or sample the ranges with --samples N", a.Name)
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
	for i := len(d.Axes) - 1; i >= 0; i-- {
		if d.Samples > 0 {
			values[i] = d.scales[i].at(d.share(i, row))
			continue
		}
		count := int64(d.Axes[i].Len())
		values[i], row = d.Point(i, int(row%count)), row/count
	}
}

// A scale computes the points of an axis.
type scale struct {
	Axis
	from, to float64
	list     []float64
	// Point k is (first + k*stride)/denominator in whole numbers, unless the denominator
	// is 0. That rounds once, so the third of 0.1:0.8:8 is the 0.3 that a user would type.
	first, stride, denominator float64
}

func newScale(a Axis) scale {
	s := scale{Axis: a}
	if a.List != nil {
		for _, exact := range a.List {
			x, _ := exact.Float64()
			s.list = append(s.list, x)
		}
		return s
	}
	s.from, _ = a.From.Float64()
	s.to, _ = a.To.Float64()
	if a.Log || a.Count < 2 {
		return s
	}
	common := new(big.Rat).SetInt(new(big.Int).Mul(a.From.Denom(), a.To.Denom()))
	from, _ := new(big.Rat).Mul(a.From, common).Float64()
	to, _ := new(big.Rat).Mul(a.To, common).Float64()
	unit, _ := common.Float64()
	if gaps := float64(a.Count - 1); max(math.Abs(from), math.Abs(to), unit)*gaps < 1<<52 {
		s.first, s.stride, s.denominator = from*gaps, to-from, unit*gaps
	}
	return s
}

func (s *scale) point(k int) float64 {
	switch {
	case s.List != nil:
		return s.list[k]
	case k == 0:
		return s.from
	case k == s.Count-1:
		return s.to
	case s.denominator != 0:
		return (s.first + float64(k)*s.stride) / s.denominator
	}
	x := s.at(float64(k) / float64(s.Count-1))
	// Rounding to 13 digits makes the decades of a logarithmic grid exact.
	if places := 12 - int(math.Floor(math.Log10(math.Abs(x)))); s.Log && 0 <= places && places <= 22 {
		return s.clamp(math.Round(x*math.Pow10(places)) / math.Pow10(places))
	}
	return x
}

// at returns the value at a share of the range.
func (s *scale) at(share float64) float64 {
	blend := func(a, b float64) float64 { return float64(a*(1-share)) + float64(b*share) }
	if s.Log {
		return s.clamp(math.Copysign(math.Exp(blend(math.Log(math.Abs(s.from)), math.Log(math.Abs(s.to)))), s.from))
	}
	return s.clamp(blend(s.from, s.to))
}

func (s *scale) clamp(x float64) float64 { return min(max(x, min(s.from, s.to)), max(s.from, s.to)) }

// A Span is the rows from From up to, but without, To.
type Span struct{ From, To int64 }

// MaxParts bounds the parts into which a sweep is divided.
const MaxParts = 1_000_000

// Part returns the rows of part i, counted from 1, of a number of equal parts.
func (d *Design) Part(i, parts int) Span {
	return Span{d.rows * int64(i-1) / int64(parts), d.rows * int64(i) / int64(parts)}
}
