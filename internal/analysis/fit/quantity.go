package fit

// This file estimates functions of the unknowns, such as R0 or a + b. The estimate is the function's value at the
// best fit, and its variance is gᵀ C g, where g is its gradient and C the covariance of the unknowns: the delta method.

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"epic/ast"
	"epic/internal/numeric/bounded"
	"epic/internal/operator"
	"epic/internal/symbolic/diff"
)

// A formula is outer(inner...), where the inner expressions are in parameters and initial values. They are
// differentiated exactly, and the outer function, which may be a numerical computation, by differences.
type formula struct {
	inner []*ast.Expr
	// newOuter returns that function, for one goroutine. It is nil if one inner expression is all.
	newOuter func() (func(inner []float64) float64, error)
}

// A quantity is a formula as a function of the unknowns. It belongs to one goroutine.
type quantity func(values []float64) (value float64, gradient []float64)

func (t *task) newQuantity(of formula) (quantity, error) {
	// The list holds the n inner expressions, and then their derivatives by each unknown in turn.
	n, inline := len(of.inner), t.model.Inliner()
	var exprs []*ast.Expr
	for _, e := range of.inner {
		exprs = append(exprs, inline(e))
	}
	derivative := diff.Differentiator(nil)
	for _, u := range t.unknowns {
		for _, e := range exprs[:n] {
			exprs = append(exprs, derivative(e, u.symbol))
		}
	}
	evaluate, err := t.constants(exprs...)
	if err != nil {
		return nil, err
	}
	if of.newOuter == nil {
		return func(values []float64) (float64, []float64) {
			out := evaluate(values)
			return out[0], slices.Clone(out[1:])
		}, nil
	}
	outer, err := of.newOuter()
	if err != nil {
		return nil, err
	}
	return func(values []float64) (float64, []float64) {
		out := evaluate(values)
		var gradient []float64
		for direction := range slices.Chunk(out[n:], n) {
			gradient = append(gradient, directionalDerivative(outer, out[:n], direction))
		}
		return outer(out[:n]), gradient
	}, nil
}

// directionalDerivative is a central difference in which no argument changes by more than a small share of itself.
func directionalDerivative(f func([]float64) float64, at, direction []float64) float64 {
	const (
		share      = 1e-5 // about the cube root of the rounding error, which suits a central difference
		sizeOfZero = 1e-3 // stands for the size of an argument that is 0
	)
	step := math.Inf(1)
	for i, d := range direction {
		if d != 0 {
			step = min(step, share*cmp.Or(math.Abs(at[i]), sizeOfZero)/math.Abs(d))
		}
	}
	if math.IsInf(step, 1) {
		return 0
	}
	above, below := slices.Clone(at), slices.Clone(at)
	floats.AddScaled(above, step, direction)
	floats.AddScaled(below, -step, direction)
	return (f(above) - f(below)) / (2 * step)
}

// estimateQuantity applies the delta method. The interval of a positive quantity is symmetric in its logarithm.
func (c *conclusion) estimateQuantity(name string, q quantity, isPositive bool) Estimate {
	value, gradient := q(c.values)
	stdErr := c.information.StdErrOf(gradient)
	width := c.quantile * stdErr / math.Abs(value)
	if !operator.Finite(stdErr) || isPositive && width > hopelessWidth {
		return undetermined(name, value)
	}
	scale := bounded.NewScale(math.Inf(-1), math.Inf(1), 1)
	if isPositive {
		scale.Lo = 0
	}
	e := Estimate{Name: name, Value: value, StdErr: stdErr, Status: Determined}
	e.Interval = waldInterval(scale, value, c.quantile*stdErr)
	if width > poorWidth {
		e.Status = Weak
	}
	return e
}
