package fit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"epic/internal/numeric/bounded"
	"epic/internal/numeric/code"
	"epic/internal/numeric/integrate"
	"epic/internal/numeric/optimize"
	"epic/internal/operator"
)

// An objective runs the model at given variables and measures a loss, which is +Inf wherever the run fails or an
// assumption is broken. It keeps the details of the last point, and belongs to one goroutine.
type objective struct {
	ctx        context.Context
	task       *task
	predictor  *predictor
	conditions func(values []float64) []float64 // 0 for each of the task's conditions that is false

	weights, residuals []float64
	fault              error // why the last point has no predictions
}

func newObjective(ctx context.Context, t *task, options integrate.Options) (*objective, error) {
	p, err := newPredictor(t, t.design, options)
	if err != nil {
		return nil, err
	}
	conditions, err := t.constants(t.conditions...)
	if err != nil {
		return nil, err
	}
	return &objective{
		ctx: ctx, task: t, predictor: p, conditions: conditions,
		weights: make([]float64, len(t.observed)), residuals: make([]float64, len(t.observed)),
	}, nil
}

// broken returns the index of the first condition that the values break, or -1.
func (o *objective) broken(values []float64) int { return slices.Index(o.conditions(values), 0) }

// value returns the loss at the variables x.
func (o *objective) value(l loss, x []float64) float64 {
	return o.measure(l, o.task.values(x), o.predictor.predict)
}

// linearise returns the loss at the variables x, and leaves the Jacobian by the unknowns in the predictor.
func (o *objective) linearise(l loss, x []float64) float64 {
	return o.measure(l, o.task.values(x), o.predictor.linearise)
}

func (o *objective) measure(l loss, values []float64, run func(context.Context, []float64) error) float64 {
	if i := o.broken(values); i >= 0 {
		o.fault = fmt.Errorf("%s does not hold", code.Quote(o.task.conditions[i]))
		return math.Inf(1)
	}
	o.fault = run(o.ctx, values)
	if o.fault != nil {
		return math.Inf(1)
	}
	if value := l(o.task.observed, o.predictor.predicted, o.weights, o.residuals); operator.Finite(value) {
		return value
	}
	return math.Inf(1)
}

// function returns the loss with its Gauss-Newton model, whose Jacobian is that of the weighted predictions by the
// variables: weight[i] * ∂prediction[i]/∂value[j] * ∂value[j]/∂x[j].
func (o *objective) function(l loss) optimize.Function {
	return func(x []float64, model *optimize.Quadratic) bool {
		value := o.linearise(l, x)
		if !operator.Finite(value) {
			return false
		}
		jacobian := o.predictor.jacobian
		for j, u := range o.task.unknowns {
			slope := u.scale.Slope(x[j])
			for i, w := range o.weights {
				jacobian[i*len(x)+j] *= w * slope
			}
		}
		model.SetSquares(o.residuals, jacobian)
		model.Value = value
		return true
	}
}

// minimise descends to a minimum of the task's own loss.
func (o *objective) minimise(start []float64, settings optimize.Settings) optimize.Minimum {
	return o.descend(o.function(o.task.loss), start, o.task.box, settings)
}

// minimiseOthers does so with variable j held at target.
func (o *objective) minimiseOthers(
	j int, target float64, start []float64, settings optimize.Settings,
) optimize.Minimum {
	box := optimize.Box{Lo: slices.Clone(o.task.box.Lo), Hi: slices.Clone(o.task.box.Hi)}
	box.Lo[j], box.Hi[j] = target, target
	return o.descend(o.function(o.task.loss), start, box, settings)
}

func (o *objective) descend(
	f optimize.Function, start []float64, box optimize.Box, settings optimize.Settings,
) optimize.Minimum {
	var scales []bounded.Scale
	for _, u := range o.task.unknowns {
		scales = append(scales, u.scale)
	}
	return bounded.Descend(o.ctx, f, scales, start, box, settings)
}

// gaveUp reports whether the integrator gave up at the last point.
func (o *objective) gaveUp() bool {
	_, is := errors.AsType[*integrate.Failure](o.fault)
	return is
}

// whyUndefined says why the loss has no value at the last point.
func (o *objective) whyUndefined() error {
	if o.fault != nil {
		return o.fault
	}
	t := o.task
	for k, predicted := range bySeries(t.series, o.predictor.predicted) {
		if i := slices.IndexFunc(predicted, t.errors.rulesOut); i >= 0 {
			return fmt.Errorf("the model gives %.4g for %s at %s, where %s errors need a positive value",
				predicted[i], t.series[k].Name, integrate.When(t.series[k].Times[i]), t.errors)
		}
	}
	return fmt.Errorf("the model is too far from the data for %s errors to have a likelihood", t.errors)
}
