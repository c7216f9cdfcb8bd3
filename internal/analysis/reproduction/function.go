package reproduction

import (
	"context"
	"math"

	"epic/ast"
	"epic/internal/model/structure"
	"epic/internal/symbolic/budget"
)

// functionWork bounds the work to prepare a [Function], and that for each of its values.
const functionWork = 10 * budget.Second

// A Function gives R0 at many values in turn, as sweeps and fits need it. It belongs to one goroutine.
type Function struct {
	meter      *budget.Meter
	calculator *Calculator
}

// NewFunction returns R0 as a function of the varied parameters and of the initial values, or the
// reason that the model has none at any values.
func NewFunction(ctx context.Context, m *ast.Model, varied ...string) (*Function, error) {
	f := &Function{meter: budget.New(ctx, budget.Unlimited)}
	var err error
	prepare := func() { f.calculator, err = NewCalculator(f.meter, structure.Of(f.meter, m, varied...)) }
	if spent := f.meter.Try(functionWork, prepare); spent != nil {
		return nil, spent
	}
	return f, err
}

// IsInvasion reports whether the number is that of a predator or another invader, and of no disease.
func (f *Function) IsInvasion() bool { return f.calculator.general.AtValues().Invader }

// At returns R0 at the given values, of which the missing ones are NaN. If initial is nil, the
// model's own formulas give it.
func (f *Function) At(parameters, initial []float64) (float64, error) {
	value := math.NaN()
	var err error
	calculate := func() { value, err = f.calculator.value(parameters, initial) }
	if spent := f.meter.Try(functionWork, calculate); spent != nil {
		return math.NaN(), spent
	}
	return value, err
}

// Values returns those that the model gives its parameters, and NaN for the others.
func (f *Function) Values() []float64 { return f.calculator.Values() }

// Caveat returns what a reader must know of the number at the given values, or "".
func (f *Function) Caveat(parameters, initial []float64) (caveat string) {
	// If the work runs out, there is no number to qualify either.
	_ = f.meter.Try(functionWork, func() {
		if r, err := f.calculator.Typical(parameters, initial); err == nil && r.startsPartlyImmune() {
			caveat = "R0 is the number at the start, when not all are susceptible; epic analyze calls it Re"
		}
	})
	return caveat
}

// value returns R0, unless it rests on a stand-in.
func (c *Calculator) value(parameters, initial []float64) (float64, error) {
	r, err := c.Typical(parameters, initial)
	if err != nil {
		return math.NaN(), err
	}
	switch names, needsStart := c.Missing(r, parameters, initial); {
	case len(names) > 0:
		return math.NaN(), MissingValues(names)
	case needsStart:
		return math.NaN(), ErrNoStart
	}
	return r.Value, nil
}
