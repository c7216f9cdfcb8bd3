package bifurcate

import (
	"fmt"
	"math"
	"math/big"
	"slices"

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

// Rises reports whether the range rises by enough to be sampled in floating point.
func (a Axis) Rises() bool {
	lo, hi := a.Ends()
	width := hi - lo
	return width > 1e-9*max(hi, -lo) && width < 1e300 && width > 1e-300
}

// JustInside returns a value next to each end, which stands for that end where it is an open bound.
func (a Axis) JustInside() [2]*big.Rat {
	step := new(big.Rat).Sub(a.Hi, a.Lo)
	step.Mul(step, big.NewRat(1, 1e18))
	return [2]*big.Rat{new(big.Rat).Add(a.Lo, step), new(big.Rat).Sub(a.Hi, step)}
}

// Logarithmic reports whether the range spans so many powers of ten that it is sampled by those.
func (a Axis) Logarithmic() bool {
	lo, hi := a.Ends()
	return lo > 0 && hi >= 999*lo
}

// At returns the value a share of the way along the axis.
func (a Axis) At(share float64) float64 {
	lo, hi := a.Ends()
	if a.Logarithmic() {
		return lo * math.Pow(hi/lo, share)
	}
	return lo + share*(hi-lo)
}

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
		k, changed.Parameters = len(m.Parameters), append(changed.Parameters, ast.Parameter{Name: name, Range: c.Range})
	}
	changed.Parameters[k].Value = ast.Number(value)
	return &changed, k
}

func refusal(axis Axis, reason error) error {
	return fmt.Errorf("cannot vary %s: %w", axis.Name(), reason)
}
