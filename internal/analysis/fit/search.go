package fit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"epic/internal/numeric/code"
	"epic/internal/numeric/optimize"
	"epic/internal/numeric/solve"
)

const (
	searchTolerance = 1e-6  // of the integrator, while looking for the right valley
	finalTolerance  = 1e-10 // and at its bottom
	leastStepLimit  = 500   // wild values make dear runs, which the search gives up
	stride          = 2     // no step changes a value by more than a factor of e²

	roundSize   = 8 // descents
	mostRounds  = 8
	drawsAStart = 8 // points of which only the most promising is descended from
)

// A search descends from many points: the model's own values, and in each round
// the best of a scattered sample. It stops when a round brings nothing better
// and several descents have ended at the best fit.
type search struct {
	*task
	ctx     context.Context
	options Options
	random  *rand.Rand

	loss, broad loss
	noise       float64 // a change of the loss that the error of the integrator can cause
	rough       []*objective
	exact       []*objective // both have one for each goroutine

	ends []optimize.Minimum // of all descents, in the order of their starts
	best optimize.Minimum
}

func newSearch(ctx context.Context, t *task, options Options) *search {
	s := &search{task: t, ctx: ctx, options: options, random: rand.New(rand.NewPCG(options.Seed, 1)), loss: t.Errors.loss()}
	var floors []float64
	for _, series := range t.Series {
		least := math.Inf(1)
		for _, y := range series.Values {
			if y != 0 {
				least = min(least, math.Abs(y))
			}
		}
		if !finite(least) {
			least = 1
		}
		floors = append(floors, slices.Repeat([]float64{least / 4}, len(series.Values))...)
	}
	s.broad = magnitudes(floors)
	for _, y := range t.observed {
		s.noise += finalTolerance * finalTolerance * [...]float64{y * y, 1, y, y}[t.Errors]
	}
	return s
}

// unitLoss returns the rise of the loss that one standard error makes, near a fit with that value.
func (s *search) unitLoss(value float64) float64 {
	if s.Errors.LeastSquares() {
		return value / float64(len(s.observed)-len(s.unknowns))
	}
	return 1
}

// settings end a descent when it can gain less than share of the unit loss.
func (s *search) settings(share float64, evaluations int) optimize.Settings {
	settings := optimize.Settings{Absolute: s.noise + 1e-300, Evaluations: evaluations, Stride: stride}
	if s.Errors.LeastSquares() {
		settings.Relative = share * s.unitLoss(1)
	} else {
		settings.Absolute += share
	}
	return settings
}

// ties reports whether a descent of the search that ended at value has reached the loss best.
func (s *search) ties(value, best float64) bool {
	const noiseRatio = 100 * searchTolerance / finalTolerance
	return finite(value) && value <= best+0.02*s.unitLoss(best)+noiseRatio*noiseRatio*s.noise
}

// each does count jobs on all processors, and tells each which goroutine it is on.
func (s *search) each(stage string, before, count, total int, job func(worker, i int)) {
	var next atomic.Int64
	var group sync.WaitGroup
	var progress sync.Mutex
	for worker := range min(len(s.exact), count) {
		group.Go(func() {
			for i := int(next.Add(1)) - 1; i < count; i = int(next.Add(1)) - 1 {
				job(worker, i)
				if s.options.Progress != nil && stage != "" {
					progress.Lock()
					before++
					s.options.Progress(stage, before, total)
					progress.Unlock()
				}
			}
		})
	}
	group.Wait()
}

func (s *search) objectives(options solve.Options) (all []*objective, err error) {
	all = make([]*objective, min(runtime.GOMAXPROCS(0), roundSize))
	for i := range all {
		if all[i], err = s.newObjective(s.ctx, options); err != nil {
			return nil, err
		}
	}
	return all, nil
}

// prepare sizes the runs of the search by a trial at the first guess.
func (s *search) prepare(guess []float64) error {
	trial, err := s.newObjective(s.ctx, solve.Options{RelTol: searchTolerance, MaxSteps: s.stepLimit(100_000)})
	if err != nil {
		return err
	}
	steps := 0
	if err := trial.predict(s.ctx, s.values(guess)); err == nil {
		steps = trial.plain.Stats.Steps
	} else if missing, ok := errors.AsType[solve.MissingValues](err); ok {
		return fmt.Errorf("the fit needs a value for %s; give one with --set, or add it to --estimate", missing.Names())
	}
	limit := max(leastStepLimit, 10*steps)
	if steps == 0 || !s.plain.Smooth() {
		limit = max(limit, 20*leastStepLimit)
	}
	if s.rough, err = s.objectives(solve.Options{RelTol: searchTolerance, MaxSteps: s.stepLimit(limit)}); err != nil {
		return err
	}
	s.exact, err = s.objectives(solve.Options{RelTol: finalTolerance, MaxSteps: s.stepLimit(40 * limit)})
	return err
}

func (s *search) stepLimit(limit int) int {
	if s.model.Discrete {
		return solve.DefaultMaxSteps // the count does not depend on the values
	}
	return limit
}

func (s *search) run() error {
	guess := s.firstGuess()
	if err := s.prepare(guess); err != nil {
		return err
	}
	total := cmp.Or(s.options.Starts, roundSize*mostRounds)
	s.best.Value = math.Inf(1)
	for round := 0; len(s.ends) < total; round++ {
		before, starts := s.best.Value, s.starts(round, guess, min(roundSize, total-len(s.ends)))
		ends := make([]optimize.Minimum, len(starts))
		s.each("searching", len(s.ends), len(starts), total, func(worker, i int) {
			ends[i] = s.descend(s.rough[worker], starts[i], i%2 == 1)
		})
		if err := s.ctx.Err(); err != nil {
			return err
		}
		s.ends = append(s.ends, ends...)
		for _, end := range ends {
			// Of equal fits the first stands, which is the nearest to the model's own values.
			if finite(end.Value) && !s.ties(s.best.Value, end.Value) {
				s.best = end
			}
		}
		if s.options.Starts == 0 && s.ties(before, s.best.Value) && s.agreeing() >= 3 && round >= len(s.unknowns)/2 {
			break
		}
	}
	if !finite(s.best.Value) {
		return s.noStart(guess)
	}
	return s.polish(s.best.X)
}

// descend goes to the nearest minimum of the loss, if asked by way of the broad one.
func (s *search) descend(o *objective, start []float64, broadFirst bool) optimize.Minimum {
	evaluations := 40 + 10*len(start)
	if broadFirst {
		settings := optimize.Settings{Relative: 1e-2, Absolute: 1e-6, Evaluations: evaluations / 2, Stride: stride}
		start = optimize.Descend(s.ctx, o.function(s.broad), start, s.box, settings).X
	}
	settings := s.settings(1e-3, evaluations)
	settings.Absolute += s.noise * (searchTolerance / finalTolerance) * (searchTolerance / finalTolerance)
	return s.settle(o.function(s.loss), start, s.box, settings)
}

// settle descends to a minimum. Near a bound a variable has next to no effect,
// so a descent can stop there although the unknown itself should move back in;
// it then goes on from where Newton's step in that unknown leads.
func (s *search) settle(f optimize.Function, start []float64, box optimize.Box, settings optimize.Settings) optimize.Minimum {
	end := optimize.Descend(s.ctx, f, start, box, settings)
	for range 3 {
		if !finite(end.Value) {
			break
		}
		x, q := slices.Clone(end.X), end.Model
		for j, u := range s.unknowns {
			step := -q.Slope[j] / q.Curvature[j*len(x)+j]
			freed := u.variable(u.value(x[j]) + u.slope(x[j])*step)
			gain, enough := -step*q.Slope[j], settings.Relative*end.Value+settings.Absolute
			if finite(freed) && math.Abs(freed-x[j]) > stride && gain > enough && box.Lo[j] < box.Hi[j] {
				x[j] = freed
			}
		}
		if slices.Equal(x, end.X) {
			break
		}
		again := optimize.Descend(s.ctx, f, x, box, settings)
		if !(again.Value < end.Value) {
			break
		}
		end = again
	}
	return end
}

// polish makes the best fit the minimum next to x, to full precision.
func (s *search) polish(x []float64) error {
	o := s.exact[0]
	s.best = s.settle(o.function(s.loss), x, s.box, s.settings(1e-11, 300+50*len(x)))
	if !finite(s.best.Value) {
		return cmp.Or(s.ctx.Err(), error(&solve.Failure{Problem: "the best fit cannot be computed to full precision: " + o.whyUndefined().Error()}))
	}
	return s.ctx.Err()
}

func (s *search) agreeing() (count int) {
	for _, end := range s.ends {
		if s.ties(end.Value, s.best.Value) {
			count++
		}
	}
	return count
}

func (s *search) noStart(guess []float64) error {
	o := s.rough[0]
	o.value(s.loss, guess)
	why := o.whyUndefined()
	if fault, ok := errors.AsType[*code.Fault](why); ok && fault.Pos.File == "" {
		why = errors.New(fault.Problem)
	}
	return fmt.Errorf("no values were found at which the model can be compared with the data; at the first guess, %w", why)
}
