package fit

// This file runs the model and reads off a prediction for each datum, with its derivatives by the unknowns. The
// predictions of all series stand in one list, series after series.
//
// A run shows two columns for each series, its level and its running total, and then their derivatives. A datum at
// time t is predicted by level(t), or if it counts over an interval, by level(t) + total(t) - total(start).

import (
	"context"
	"errors"
	"math"
	"slices"

	"epic/internal/numeric/integrate"
	"epic/internal/operator"
)

// bySeries cuts a list with an entry for each datum into the parts of each series.
func bySeries(series []Series, all []float64) [][]float64 {
	parts := make([][]float64, len(series))
	for k, s := range series {
		n := len(s.Times)
		parts[k], all = all[:n:n], all[n:]
	}
	return parts
}

// A design says at which times to sample a run, and which samples add up to each prediction.
type design struct {
	times integrate.List
	terms [][]term // for each time
	count int      // of predictions
}

// A term adds a column of the run, times sign, to a prediction.
type term struct {
	prediction, column int
	sign               float64
}

func newDesign(series []Series) design {
	var d design
	for _, s := range series {
		d.times = slices.Concat(d.times, s.Times, s.Since)
	}
	slices.Sort(d.times)
	d.times = slices.Compact(d.times)
	d.terms = make([][]term, len(d.times))
	add := func(time float64, column int, sign float64) {
		row, _ := slices.BinarySearch(d.times, time)
		d.terms[row] = append(d.terms[row], term{prediction: d.count, column: column, sign: sign})
	}
	for k, s := range series {
		level, total := 2*k, 2*k+1
		for i, time := range s.Times {
			add(time, level, 1)
			if s.Since != nil {
				add(time, total, 1)
				add(s.Since[i], total, -1)
			}
			d.count++
		}
	}
	return d
}

func (d design) end() float64 { return d.times[len(d.times)-1] }

// A predictor runs the model at values of the unknowns. It belongs to one goroutine.
type predictor struct {
	task      *task
	design    design
	plain     *integrate.Runner
	extended  *integrate.Runner // with the sensitivity equations; nil if there are none
	stepLimit int

	predicted   []float64
	jacobian    []float64 // for each prediction in turn, its derivatives by the unknowns
	differenced bool      // the last jacobian came from differences

	differenceStep float64   // in a variable
	above, below   []float64 // the predictions on either side of a difference
}

// Differences magnify the integrator's error, so runs that serve them are this many times as precise as was asked,
// down to what rounding allows.
const differencePrecision, finestTolerance = 100, 1e-12

func newPredictor(t *task, d design, options integrate.Options) (*predictor, error) {
	p := &predictor{
		task: t, design: d, stepLimit: options.MaxSteps,
		predicted: make([]float64, d.count), jacobian: make([]float64, d.count*len(t.unknowns)),
		// A central difference errs by step² and by tolerance/step, which balance near the cube root.
		differenceStep: math.Cbrt(options.RelTol) / 10,
		above:          make([]float64, d.count), below: make([]float64, d.count),
	}
	if t.extended == nil {
		options.RelTol = max(options.RelTol/differencePrecision, finestTolerance)
	}
	var err error
	p.plain, err = t.plain.NewRunner(options)
	if err != nil || t.extended == nil {
		return p, err
	}
	// The search needs only rough gradients, so there the sensitivities have no say in the size of a step.
	if options.RelTol >= searchTolerance {
		options.Passengers = len(t.extended.Layout.Model.Compartments) - len(t.model.Compartments)
	}
	p.extended, err = t.extended.NewRunner(options)
	return p, err
}

// sample fills predicted, and jacobian unless it is nil.
func (p *predictor) sample(ctx context.Context, r *integrate.Runner, values, predicted, jacobian []float64) error {
	p.task.assign(r.Parameters, values)
	clear(predicted)
	clear(jacobian)
	n, next := len(values), 0
	return r.Sample(ctx, p.design.times, func(_ float64, row []float64) error {
		derivatives := row[len(p.task.shown):]
		for _, term := range p.design.terms[next] {
			if !operator.Finite(row[term.column]) {
				return r.Blame(term.column)
			}
			predicted[term.prediction] += term.sign * row[term.column]
			if jacobian != nil {
				for j, slope := range derivatives[term.column*n:][:n] {
					jacobian[term.prediction*n+j] += term.sign * slope
				}
			}
		}
		next++
		return nil
	})
}

// predict fills predicted.
func (p *predictor) predict(ctx context.Context, values []float64) error {
	return p.sample(ctx, p.plain, values, p.predicted, nil)
}

// linearise fills predicted and jacobian. Differences step in where the model runs but its derivatives are no
// numbers, as those of I^p are at I = 0.
func (p *predictor) linearise(ctx context.Context, values []float64) error {
	if p.extended != nil {
		p.differenced = false
		err := p.sample(ctx, p.extended, values, p.predicted, p.jacobian)
		if err == nil && !slices.ContainsFunc(p.jacobian, func(x float64) bool { return !operator.Finite(x) }) {
			return nil
		}
		// Differences would only repeat a run that failed after long work.
		isExhausted := err != nil && p.extended.Stats.Steps >= p.stepLimit
		if isExhausted || errors.Is(err, context.Canceled) {
			return err
		}
	}
	p.differenced = true
	if err := p.predict(ctx, values); err != nil {
		return err
	}
	for j := range values {
		if err := p.difference(ctx, values, j); err != nil {
			return err
		}
	}
	return nil
}

const (
	// leastEffect is the relative change of the predictions that stands clear of the integrator's error.
	leastEffect = 1e-7
	// A step without that effect grows by stepGrowth, up to longestStep of the unknown's unit or range.
	stepGrowth, longestStep = 100, 1e-2
)

// difference fills column j of the jacobian by a central difference, or a one-sided one next to a bound. The step
// grows until it has an effect, which matters for a value that has all but reached its bound.
func (p *predictor) difference(ctx context.Context, values []float64, j int) error {
	scale, moved := p.task.unknowns[j].scale, slices.Clone(values)
	step := p.differenceStep * scale.Slope(scale.Variable(values[j]))
	for {
		lo, hi := values[j]-step, values[j]+step
		if lo <= scale.Lo {
			lo = values[j]
		}
		if hi >= scale.Hi {
			hi = values[j]
		}
		moved[j] = hi
		if err := p.sample(ctx, p.plain, moved, p.above, nil); err != nil {
			return err
		}
		moved[j] = lo
		if err := p.sample(ctx, p.plain, moved, p.below, nil); err != nil {
			return err
		}
		effect, size := 0.0, 0.0
		for i, y := range p.predicted {
			change := p.above[i] - p.below[i]
			p.jacobian[i*len(values)+j] = change / (hi - lo)
			effect = max(effect, math.Abs(change))
			size = max(size, math.Abs(y))
		}
		step *= stepGrowth
		if effect > leastEffect*size || step > longestStep*min(scale.Unit, scale.Hi-scale.Lo) {
			return nil
		}
	}
}
