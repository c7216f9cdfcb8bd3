package portrait

import (
	"slices"

	"epic/ast"
	"epic/internal/operator"
)

// An Axis is a compartment, or t, and the range that is shown of it.
type Axis struct {
	Name     string
	Min, Max float64
}

func (a Axis) span() float64        { return a.Max - a.Min }
func (a Axis) holds(v float64) bool { return a.Min <= v && v <= a.Max }

// at returns the value at a share of the axis, and share is its inverse.
func (a Axis) at(share float64) float64 { return a.Min + share*a.span() }
func (a Axis) share(v float64) float64  { return (v - a.Min) / a.span() }

// The choice of a range.
const (
	// Values that differ by less than this share of their size, or by less than leastSpan, are one value.
	constantShare, leastSpan = 1e-9, 1e-300
	// An axis starts at zero unless the least value is above this share of the greatest.
	huddleShare = 0.6
	// frameMargin keeps what lies on the edge of the feasible values clear of the frame.
	frameMargin = 0.035
)

// framed returns the axis for a compartment. Unless it has a range, it gets one that holds the values, with
// the share room to spare on each side as far as that is feasible.
func (a Axis) framed(c ast.Compartment, values []float64, room float64) Axis {
	a.Name = c.Name
	if a.Min != a.Max {
		return a
	}
	values = slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return !operator.Finite(v) })
	if len(values) == 0 {
		values = []float64{0}
	}
	lo, hi := slices.Min(values), slices.Max(values)
	isConstant := hi-lo <= constantShare*max(hi, -lo)
	if isConstant || lo > 0 && lo < huddleShare*hi {
		lo, hi = min(lo, 0), max(hi, 0)
	}
	if hi-lo < leastSpan {
		hi = 1
	}
	feasible, spare := intervalOf(c.Range), room*(hi-lo)
	a.Min = min(max(lo-spare, feasible.lo), lo)
	a.Max = max(min(hi+spare, feasible.hi), hi)
	margin := frameMargin * a.span()
	a.Min -= margin
	if a.Max >= feasible.hi {
		a.Max += margin
	}
	return a
}
