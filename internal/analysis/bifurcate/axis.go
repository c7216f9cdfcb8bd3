package bifurcate

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"

	"epic/ast"
)

// An Axis is a parameter, or an initial value such as S(0), with a rising range.
type Axis struct {
	Quantity *ast.Expr
	Lo, Hi   *big.Rat
}

// Name returns the quantity as it is written.
func (a Axis) Name() string { return a.Quantity.String() }

// Ends returns the range in floating point.
func (a Axis) Ends() (lo, hi float64) {
	lo, _ = a.Lo.Float64()
	hi, _ = a.Hi.Float64()
	return lo, hi
}

// The ranges that floating point can sample: they span some millions of its numbers, and their width can
// be divided by.
const (
	leastRelativeWidth   = 1e-9
	leastWidth, maxWidth = 1e-300, 1e300
)

// Rises reports whether the range rises by enough to be sampled in floating point.
func (a Axis) Rises() bool {
	lo, hi := a.Ends()
	width := hi - lo
	return width > leastRelativeWidth*max(hi, -lo) && leastWidth < width && width < maxWidth
}

// JustInside returns a value next to each end, which stands for that end where it is an open bound.
func (a Axis) JustInside() [2]*big.Rat {
	const parts = 1e18 // so many that the value rounds to the end, unless that is 0
	step := new(big.Rat).Sub(a.Hi, a.Lo)
	step.Mul(step, big.NewRat(1, parts))
	return [2]*big.Rat{new(big.Rat).Add(a.Lo, step), new(big.Rat).Sub(a.Hi, step)}
}

// logarithmicRatio is that of the ends of a range of three powers of ten, less an allowance for rounding.
const logarithmicRatio = 999

// Logarithmic reports whether the range spans so many powers of ten that it is sampled by those.
func (a Axis) Logarithmic() bool { return a.scale().logarithmic }

// At returns the value a share of the way along the axis.
func (a Axis) At(share float64) float64 { return a.scale().valueAt(share) }

// A scale maps the range of an axis to the positions from 0 to 1, in floating point.
type scale struct {
	lo, hi      float64
	logarithmic bool
}

func (a Axis) scale() scale {
	lo, hi := a.Ends()
	return scale{lo: lo, hi: hi, logarithmic: lo > 0 && hi >= logarithmicRatio*lo}
}

func (s scale) holds(value float64) bool { return s.lo <= value && value <= s.hi }

func (s scale) position(value float64) float64 {
	if s.logarithmic {
		return math.Log(value/s.lo) / math.Log(s.hi/s.lo)
	}
	return (value - s.lo) / (s.hi - s.lo)
}

func (s scale) valueAt(position float64) float64 {
	if s.logarithmic {
		return s.lo * math.Pow(s.hi/s.lo, position)
	}
	return s.lo + position*(s.hi-s.lo)
}

// span is the derivative of the value by its position: the width of the range as it looks from that value.
// Every tolerance on a value is a share of it.
func (s scale) span(value float64) float64 {
	if s.logarithmic {
		return math.Abs(value) * math.Log(s.hi/s.lo)
	}
	return s.hi - s.lo
}

// tidy makes a zero of a value that differs from it only by rounding.
func (s scale) tidy(value float64) float64 {
	const rounding = 1e-15
	if math.Abs(value) < rounding*s.span(value) {
		return 0
	}
	return value
}

// shortDecimal rounds x to a number of digits after the first, or with -1 to the fewest that identify it.
// Exact work is much cheaper at such a number than at a binary fraction. It is nil unless x is finite.
func shortDecimal(x float64, digits int) *big.Rat {
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'e', digits, 64))
	return r
}

// sharedDigits returns about how many leading digits all numbers within a width of the value have in common.
func sharedDigits(value, width float64) int { return int(math.Log10(1 + math.Abs(value)/width)) }

// withValue returns m with the quantity at a value, and the index of its parameter. An initial value gets
// a new one, with a name that no model can have.
func withValue(m *ast.Model, quantity *ast.Expr, value *big.Rat) (*ast.Model, int) {
	changed := *m
	changed.Parameters, changed.Compartments = slices.Clone(m.Parameters), slices.Clone(m.Compartments)
	name := quantity.Name()
	if quantity.Op() == ast.OpInitial {
		name = "initial " + name
	}
	k := m.ParameterIndex(name)
	if k < 0 {
		c := &changed.Compartments[m.CompartmentIndex(quantity.Name())]
		c.Initial = ast.Name(name)
		k = len(m.Parameters)
		changed.Parameters = append(changed.Parameters, ast.Parameter{Name: name, Range: c.Range})
	}
	changed.Parameters[k].Value = ast.Number(value)
	return &changed, k
}

func refusal(axis Axis, reason error) error {
	return fmt.Errorf("cannot vary %s: %w", axis.Name(), reason)
}
