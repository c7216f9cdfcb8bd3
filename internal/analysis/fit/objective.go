package fit

import (
	"context"
	"errors"
	"fmt"
	"math"

	"epic/internal/numeric/code"
	"epic/internal/numeric/integrate"
	"epic/internal/numeric/optimize"
	"epic/internal/operator"
)

// An objective is a loss as a function of the variables. It belongs to one goroutine.
type objective struct {
	*predictor
	ctx                context.Context
	holds              func(values []float64) []float64 // the conditions
	weights, residuals []float64
	fault              error // why the last point has no value
}

func (t *task) newObjective(ctx context.Context, options integrate.Options) (*objective, error) {
	p, err := t.newPredictor(t.design, options)
	if err != nil {
		return nil, err
	}
	holds, err := t.constants(t.conditions...)
	n := len(t.observed)
	return &objective{predictor: p, ctx: ctx, holds: holds, weights: make([]float64, n), residuals: make([]float64, n)}, err
}

// broken returns the first condition that the values break, or -1.
func (o *objective) broken(values []float64) int {
	for i, truth := range o.holds(values) {
		if truth == 0 {
			return i
		}
	}
	return -1
}

// value returns the loss at x, or +Inf.
func (o *objective) value(l loss, x []float64) float64 { return o.measure(l, o.values(x), o.predict) }

func (o *objective) measure(l loss, values []float64, run func(context.Context, []float64) error) float64 {
	if i := o.broken(values); i >= 0 {
		o.fault = fmt.Errorf("%s does not hold", code.Quote(o.conditions[i]))
		return math.Inf(1)
	}
	if o.fault = run(o.ctx, values); o.fault != nil {
		return math.Inf(1)
	}
	if value := l(o.observed, o.predicted, o.weights, o.residuals); operator.Finite(value) {
		return value
	}
	return math.Inf(1)
}

// function returns the loss with its Gauss-Newton model.
func (o *objective) function(l loss) optimize.Function {
	return func(x []float64, q *optimize.Quadratic) bool {
		value := o.measure(l, o.values(x), o.linearise)
		if !operator.Finite(value) {
			return false
		}
		for j, u := range o.unknowns {
			slope := u.slope(x[j])
			for i, w := range o.weights {
				o.jacobian[i*len(x)+j] *= w * slope
			}
		}
		q.SetSquares(o.residuals, o.jacobian)
		q.Value = value
		return true
	}
}

// failed reports whether the integrator gave up at the last point.
func (o *objective) failed() bool {
	_, is := errors.AsType[*integrate.Failure](o.fault)
	return is
}

// whyUndefined says why the loss has no value at the last point.
func (o *objective) whyUndefined() error {
	if o.fault != nil {
		return o.fault
	}
	first := 0
	for _, s := range o.Series {
		for i, time := range s.Times {
			if y := o.predicted[first+i]; o.Errors == Lognormal && y <= 0 || !o.Errors.LeastSquares() && math.IsNaN(meanCount(y)) {
				return fmt.Errorf("the model gives %.4g for %s at %s, where %s errors need a positive value", y, s.Name, integrate.When(time), o.Errors)
			}
		}
		first += len(s.Times)
	}
	return fmt.Errorf("the model is too far from the data for %s errors to have a likelihood", o.Errors)
}
