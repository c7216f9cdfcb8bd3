package fit

import (
	"context"
	"errors"
	"math"
	"slices"

	"epic/internal/numeric/integrate"
	"epic/internal/operator"
)

// A design says which rows of a run make up each prediction.
type design struct {
	times integrate.List
	uses  [][]use // by row
	count int     // of predictions
}

// A use adds a shown expression, times sign, to a prediction.
type use struct {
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
	d.uses = make([][]use, len(d.times))
	add := func(time float64, column int, sign float64) {
		row, _ := slices.BinarySearch(d.times, time)
		d.uses[row] = append(d.uses[row], use{d.count, column, sign})
	}
	for k, s := range series {
		for i, time := range s.Times {
			add(time, 2*k, 1)
			if s.Since != nil {
				add(time, 2*k+1, 1)
				add(s.Since[i], 2*k+1, -1)
			}
			d.count++
		}
	}
	return d
}

func (d design) end() float64 { return d.times[len(d.times)-1] }

// A predictor runs the model at values of the unknowns. It belongs to one goroutine.
type predictor struct {
	*task
	design          design
	plain, extended *integrate.Runner
	stepLimit       int
	stride          float64 // the relative step of differences

	predicted []float64
	// jacobian holds, for each prediction in turn, its derivatives by the unknowns.
	jacobian    []float64
	differenced bool // the last jacobian came from differences
	above       []float64
	below       []float64
}

func (t *task) newPredictor(d design, options integrate.Options) (*predictor, error) {
	p := &predictor{
		task: t, design: d, stepLimit: options.MaxSteps, stride: math.Cbrt(options.RelTol) / 10,
		predicted: make([]float64, d.count), jacobian: make([]float64, d.count*len(t.unknowns)),
		above: make([]float64, d.count), below: make([]float64, d.count),
	}
	if t.extended == nil {
		options.RelTol = max(options.RelTol/100, 1e-12)
	}
	var err error
	if p.plain, err = t.plain.NewRunner(options); err != nil || t.extended == nil {
		return p, err
	}
	// The search needs only rough gradients, and the model's own steps give those.
	if options.RelTol >= searchTolerance {
		options.Passengers = len(t.extended.Layout.Model.Compartments) - len(t.model.Compartments)
	}
	p.extended, err = t.extended.NewRunner(options)
	return p, err
}

// sample fills predicted, and jacobian unless it is nil.
func (p *predictor) sample(ctx context.Context, r *integrate.Runner, values, predicted, jacobian []float64) error {
	for j, slot := range p.slots {
		r.Parameters[slot] = values[j]
	}
	clear(predicted)
	clear(jacobian)
	n, next := len(values), 0
	return r.Sample(ctx, p.design.times, func(_ float64, row []float64) error {
		for _, u := range p.design.uses[next] {
			if !operator.Finite(row[u.column]) {
				return r.Blame(u.column)
			}
			predicted[u.prediction] += u.sign * row[u.column]
			if jacobian != nil {
				for j, slope := range row[len(p.shown)+u.column*n:][:n] {
					jacobian[u.prediction*n+j] += u.sign * slope
				}
			}
		}
		next++
		return nil
	})
}

func (p *predictor) predict(ctx context.Context, values []float64) error {
	return p.sample(ctx, p.plain, values, p.predicted, nil)
}

// linearise fills predicted and jacobian. Differences step in where the model
// runs but its derivatives are no numbers, as those of I^p are at I = 0.
func (p *predictor) linearise(ctx context.Context, values []float64) error {
	if p.differenced = p.extended == nil; !p.differenced {
		err := p.sample(ctx, p.extended, values, p.predicted, p.jacobian)
		if err == nil && !slices.ContainsFunc(p.jacobian, func(x float64) bool { return !operator.Finite(x) }) {
			return nil
		}
		if errors.Is(err, context.Canceled) || p.exhausted(err) {
			return err
		}
		p.differenced = true
	}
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

// exhausted reports a run that failed after long work, which differences would only repeat.
func (p *predictor) exhausted(err error) bool {
	return err != nil && p.extended.Stats.Steps >= p.stepLimit
}

// difference fills column j of the jacobian. The step grows until its effect
// stands clear of rounding, which matters for a value that has all but reached its bound.
func (p *predictor) difference(ctx context.Context, values []float64, j int) error {
	u, moved := p.unknowns[j], slices.Clone(values)
	step := p.stride * u.slope(u.variable(values[j]))
	for {
		lo, hi := values[j]-step, values[j]+step
		if lo <= u.lo {
			lo = values[j]
		}
		if hi >= u.hi {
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
			effect, size = max(effect, math.Abs(change)), max(size, math.Abs(y))
		}
		if step *= 100; effect > 1e-7*size || step > 1e-2*min(u.unit, u.hi-u.lo) {
			return nil
		}
	}
}
