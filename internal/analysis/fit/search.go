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

	"epic/ast"
	"epic/internal/numeric/integrate"
	"epic/internal/numeric/optimize"
	"epic/internal/operator"
)

const (
	broadTolerance  = 1e-3  // of the integrator, for orders of magnitude
	searchTolerance = 1e-6  // while looking for the right valley
	finalTolerance  = 1e-10 // and at its bottom
	leastStepLimit  = 500   // wild values make dear runs, which the search gives up
	stride          = 2     // no step changes a value by more than a factor of e²

	roundSize   = 8 // descents
	mostRounds  = 8
	drawsAStart = 8 // points of which only the most promising is descended from
)

// A search descends from many points: the model's own values, and in each round
// the best of a scattered sample.
type search struct {
	*task
	ctx     context.Context
	options Options
	random  *rand.Rand

	loss  loss
	broad []loss  // over the first quarter of the data, the first half, and all
	size  float64 // the loss, were each prediction off by its own size
	// The objectives at each tolerance, one for each goroutine.
	coarse, rough, exact []*objective
	// neglected is the absolute tolerance of the coarse and rough runs. It is 0 once a trough has been seen.
	neglected float64

	ends   []optimize.Minimum // of all descents, in the order of their starts
	best   optimize.Minimum
	agreed int // how many of the ends led to it
}

func newSearch(ctx context.Context, t *task, options Options) *search {
	s := &search{task: t, ctx: ctx, options: options, random: rand.New(rand.NewPCG(options.Seed, 1)), loss: t.Errors.loss()}
	for _, share := range []int{4, 2, 1} {
		var floors []float64
		for _, series := range t.Series {
			n := len(series.Values)
			kept := min(n, max(n/share, len(t.unknowns)+2))
			floors = slices.Concat(floors, slices.Repeat([]float64{leastSize(series.Values) / 4}, kept), slices.Repeat([]float64{math.Inf(1)}, n-kept))
		}
		s.broad = append(s.broad, magnitudes(floors))
	}
	for _, y := range t.observed {
		s.size += [...]float64{y * y, 1, y, y}[t.Errors]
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

// noise returns the change of the loss that a relative error in the predictions can cause.
func (s *search) noise(tolerance float64) float64 { return tolerance*tolerance*s.size + 1e-300 }

// settings end a descent when it can gain less than share of the unit loss, or than the noise at a tolerance.
func (s *search) settings(share float64, evaluations int, tolerance float64) optimize.Settings {
	settings := optimize.Settings{Absolute: s.noise(tolerance), Evaluations: evaluations, Stride: stride}
	if s.Errors.LeastSquares() {
		settings.Relative = share * s.unitLoss(1)
	} else {
		settings.Absolute += share
	}
	return settings
}

// ties reports whether a descent of the search that ended at value has reached the loss best.
func (s *search) ties(value, best float64) bool {
	return operator.Finite(value) && value <= best+0.02*s.unitLoss(best)+s.noise(100*searchTolerance)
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

func (s *search) objectives(options integrate.Options) (all []*objective, err error) {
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
	trial, err := s.newObjective(s.ctx, integrate.Options{RelTol: searchTolerance, MaxSteps: s.stepLimit(100_000)})
	if err != nil {
		return err
	}
	steps := 0
	if err := trial.predict(s.ctx, s.values(guess)); err == nil {
		steps = trial.plain.Stats.Steps
	} else if missing, ok := errors.AsType[integrate.MissingValues](err); ok {
		return fmt.Errorf("the fit needs a value for %s; give one with --set, or add it to --estimate", missing.Names())
	}
	limit := max(leastStepLimit, 10*steps)
	if steps == 0 || !s.plain.Smooth() {
		limit = max(limit, 20*leastStepLimit)
	}
	if s.neglected > 0 && trial.hasTrough(s.ctx, s.neglected) {
		s.neglected = 0
	}
	absolute := s.neglected
	if s.coarse, err = s.objectives(integrate.Options{RelTol: broadTolerance, AbsTol: absolute, MaxSteps: s.stepLimit(limit / 4)}); err != nil {
		return err
	}
	if s.rough, err = s.objectives(integrate.Options{RelTol: searchTolerance, AbsTol: absolute, MaxSteps: s.stepLimit(limit)}); err != nil {
		return err
	}
	s.exact, err = s.objectives(integrate.Options{RelTol: finalTolerance, MaxSteps: s.stepLimit(40 * limit)})
	return err
}

// negligible returns a size of compartment that the search need not follow:
// far below the smallest datum and the smallest initial value.
func (s *search) negligible(guess []float64) float64 {
	var initial []*ast.Expr
	for _, c := range s.model.Compartments {
		initial = append(initial, c.Initial)
	}
	start, err := s.constants(initial...)
	if err != nil {
		return 0
	}
	return 1e-9 * min(1, leastSize(s.observed), leastSize(start(s.values(guess))))
}

// leastSize returns the smallest size other than zero, or 1 if there is none.
func leastSize(values []float64) float64 {
	least := math.Inf(1)
	for _, y := range values {
		if size := math.Abs(y); size > 0 {
			least = min(least, size)
		}
	}
	if !operator.Finite(least) {
		return 1
	}
	return least
}

func (s *search) stepLimit(limit int) int {
	if s.model.Discrete {
		return integrate.DefaultMaxSteps // the count does not depend on the values
	}
	return cmp.Or(s.options.MaxSteps, limit)
}

// run searches, and searches again if the best fit has a trough that the first search took for nothing.
func (s *search) run() error {
	guess := s.firstGuess()
	s.neglected = s.negligible(guess)
	if err := s.runFrom(guess); err != nil || s.neglected == 0 {
		return err
	}
	best := s.exact[0]
	if best.predict(s.ctx, s.values(s.best.X)) != nil || !best.hasTrough(s.ctx, s.neglected) {
		return s.ctx.Err()
	}
	s.neglected, s.ends = 0, nil
	return s.runFrom(guess)
}

func (s *search) runFrom(guess []float64) error {
	if err := s.prepare(guess); err != nil {
		return err
	}
	total := cmp.Or(s.options.Starts, roundSize*mostRounds)
	s.best.Value = math.Inf(1)
	for round := 0; len(s.ends) < total; round++ {
		before, starts := s.best.Value, s.starts(round, guess, min(roundSize, total-len(s.ends)))
		ends := make([]optimize.Minimum, len(starts))
		s.each("searching", len(s.ends), len(starts), total, func(worker, i int) {
			ends[i] = s.descend(worker, starts[i], s.approach(round, i))
		})
		if err := s.ctx.Err(); err != nil {
			return err
		}
		s.ends = append(s.ends, ends...)
		for _, end := range ends {
			// Of equal fits the first stands, which is the nearest to the model's own values.
			if operator.Finite(end.Value) && !s.ties(s.best.Value, end.Value) {
				s.best = end
			}
		}
		if s.options.Starts == 0 && s.enough(round+1, before) {
			break
		}
	}
	if !operator.Finite(s.best.Value) {
		return s.noStart(guess)
	}
	s.agreed = s.agreeing()
	return s.polish(s.best.X)
}

// approach returns the losses by way of which start i of a round reaches the
// real one. Taking in the data bit by bit keeps oscillations in phase.
func (s *search) approach(round, i int) []loss {
	switch {
	case i%2 == 0:
		return nil
	case round == 0 || round == 1 && i%4 == 3:
		return s.broad[len(s.broad)-1:]
	}
	return s.broad
}

// descend goes to a minimum of the loss.
func (s *search) descend(worker int, start []float64, approach []loss) optimize.Minimum {
	evaluations := 40 + 10*len(start)
	for _, l := range approach {
		settings := optimize.Settings{Relative: 1e-2, Absolute: 1e-4, Evaluations: evaluations / 3, Stride: stride}
		start = optimize.Descend(s.ctx, s.coarse[worker].function(l), start, s.box, settings).X
	}
	// Far from the data, runs are at their dearest and need the least precision.
	start = optimize.Descend(s.ctx, s.coarse[worker].function(s.loss), start, s.box, s.settings(0.3, evaluations/2, 10*broadTolerance)).X
	return s.settle(s.rough[worker].function(s.loss), start, s.box, s.settings(1e-3, evaluations, searchTolerance))
}

// settle descends to a minimum. Near a bound a variable has next to no effect,
// so a descent can stop there although the unknown itself should move back in;
// it then goes on from where Newton's step in that unknown leads.
func (s *search) settle(f optimize.Function, start []float64, box optimize.Box, settings optimize.Settings) optimize.Minimum {
	end := optimize.Descend(s.ctx, f, start, box, settings)
	for range 3 {
		if !operator.Finite(end.Value) {
			break
		}
		x, q := slices.Clone(end.X), end.Model
		for j, u := range s.unknowns {
			step := -q.Slope[j] / q.Curvature[j*len(x)+j]
			freed := u.variable(u.value(x[j]) + u.slope(x[j])*step)
			gain, enough := -step*q.Slope[j], settings.Relative*end.Value+settings.Absolute
			if operator.Finite(freed) && math.Abs(freed-x[j]) > stride && gain > enough && box.Lo[j] < box.Hi[j] {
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
	s.best = s.settle(o.function(s.loss), x, s.box, s.settings(1e-11, 300+50*len(x), finalTolerance))
	if !operator.Finite(s.best.Value) {
		return cmp.Or(s.ctx.Err(), error(&integrate.Failure{Problem: "the best fit cannot be computed to full precision: " + o.whyUndefined().Error()}))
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
	return fmt.Errorf("no values were found at which the model can be compared with the data; at the first guess, %w", o.whyUndefined())
}
