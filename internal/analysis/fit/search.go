package fit

// This file looks for the least loss. It works in rounds of descents that run side by side. A descent first uses
// coarse runs, which are cheap, and then finer ones; only the best fit of all is polished to full precision. The
// random numbers are drawn before a round and its results are read in order, so the outcome does not depend on the
// number of processors.

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"sync"
	"sync/atomic"

	"epic/internal/numeric/integrate"
	"epic/internal/numeric/optimize"
	"epic/internal/operator"
)

// A round has roundSize descents. Unless the user sets their number, there are at most mostRounds.
const roundSize, mostRounds = 8, 8

// The shares of the unit loss below which a further gain is not worth a step, at each stage of a descent.
const coarseGain, searchGain, finalGain = 0.3, 1e-3, 1e-11

// A search descends from many points: the model's own values, and in each round the best of a scattered sample.
type search struct {
	ctx     context.Context
	task    *task
	options Options
	random  *rand.Rand

	guess   []float64 // the variables at the first guess
	guides  []loss    // of orders of magnitude: over the first quarter of the data, the first half, and all
	workers []worker
	// neglected is the absolute tolerance of all but the final runs. It is 0 once a trough has been seen.
	neglected float64

	ends   []optimize.Minimum // of all descents, in the order of their starts
	best   optimize.Minimum
	agreed int // how many of the ends led to it
}

func newSearch(ctx context.Context, t *task, options Options) *search {
	return &search{
		ctx: ctx, task: t, options: options, random: rand.New(rand.NewPCG(options.Seed, 1)),
		guess:  t.firstGuess(),
		guides: []loss{t.magnitudeLoss(4), t.magnitudeLoss(2), t.magnitudeLoss(1)},
	}
}

// magnitudeLoss returns least squares of logarithms over the first of so many parts of each series. Growth that is
// far too slow or fast still has a slope in it, so it leads a descent off the plateaus of the real loss.
//
// The logarithm is asinh(y/floor), which turns linear below the smallest datum and so allows zeros. An infinite
// floor leaves a datum out.
func (t *task) magnitudeLoss(parts int) loss {
	var floors []float64
	for _, series := range t.series {
		kept := max(len(series.Values)/parts, len(t.unknowns)+2)
		floor := leastSize(series.Values) / 4
		for i := range series.Values {
			if i == kept {
				floor = math.Inf(1)
			}
			floors = append(floors, floor)
		}
	}
	return func(observed, predicted, weights, residuals []float64) (sum float64) {
		for i, y := range observed {
			weights[i] = 1 / math.Hypot(predicted[i], floors[i])
			residuals[i] = math.Asinh(predicted[i]/floors[i]) - math.Asinh(y/floors[i])
			sum += residuals[i] * residuals[i]
		}
		return sum
	}
}

// run searches, and searches again if the best fit passes through sizes that the first search neglected.
func (s *search) run() error {
	s.neglected = s.task.negligibleSize(s.guess)
	if err := s.runRounds(); err != nil || s.neglected == 0 {
		return err
	}
	p := s.workers[0].final.predictor
	if p.predict(s.ctx, s.task.values(s.best.X)) != nil || !p.hasTrough(s.ctx, s.neglected) {
		return s.ctx.Err()
	}
	s.neglected, s.ends = 0, nil
	return s.runRounds()
}

func (s *search) runRounds() error {
	if err := s.prepare(); err != nil {
		return err
	}
	total := cmp.Or(s.options.Starts, roundSize*mostRounds)
	s.best.Value = math.Inf(1)
	for round := 0; len(s.ends) < total; round++ {
		before := s.best.Value
		starts := s.starts(round, min(roundSize, total-len(s.ends)))
		ends := make([]optimize.Minimum, len(starts))
		done := s.progress("searching", len(s.ends), total)
		s.inParallel(len(starts), func(w worker, i int) {
			ends[i] = s.descend(w, starts[i], s.guidesFor(round, i))
			done()
		})
		if err := s.ctx.Err(); err != nil {
			return err
		}
		s.ends = append(s.ends, ends...)
		for _, end := range ends {
			// Of equal fits the first stands, which is the nearest to the model's own values.
			if operator.Finite(end.Value) && !s.task.ties(s.best.Value, end.Value) {
				s.best = end
			}
		}
		if s.options.Starts == 0 && s.mayStop(round+1, before) {
			break
		}
	}
	if !operator.Finite(s.best.Value) {
		return s.whyNoFit()
	}
	s.agreed = s.agreeing()
	return s.polish(s.best.X)
}

// guidesFor returns the losses that start i of a round minimises on its way to the real one. Every other start goes
// straight there. The rest first fit the magnitudes of all the data, or in later rounds take the data in bit by bit,
// which keeps oscillations in phase.
func (s *search) guidesFor(round, i int) []loss {
	switch {
	case i%2 == 0:
		return nil
	case round == 0, round == 1 && i%4 == 3:
		return s.guides[len(s.guides)-1:]
	}
	return s.guides
}

// descend goes from a start to a minimum of the loss.
func (s *search) descend(w worker, x []float64, guides []loss) optimize.Minimum {
	t := s.task
	evaluations := 40 + 10*len(x)
	// A guide has only to lead into the right valley, so a gain of 1% is not worth another step.
	loosely := optimize.Settings{Relative: 1e-2, Absolute: 1e-4, Evaluations: evaluations / 3, Stride: stride}
	for _, guide := range guides {
		x = optimize.Descend(s.ctx, w.coarse.function(guide), x, t.box, loosely).X
	}
	// Far from the data, runs are at their dearest and need the least precision.
	coarsely := t.settings(coarseGain, evaluations/2, 10*coarseTolerance)
	x = optimize.Descend(s.ctx, w.coarse.function(t.loss), x, t.box, coarsely).X
	return w.search.minimise(x, t.settings(searchGain, evaluations, searchTolerance))
}

// polish makes the best fit the minimum next to x, to full precision.
func (s *search) polish(x []float64) error {
	o := s.workers[0].final
	evaluations := 300 + 50*len(x)
	s.best = o.minimise(x, s.task.settings(finalGain, evaluations, finalTolerance))
	if err := s.ctx.Err(); err != nil || operator.Finite(s.best.Value) {
		return err
	}
	return &integrate.Failure{Problem: "the best fit cannot be computed to full precision: " + o.whyUndefined().Error()}
}

// agreeing counts the descents that ended at the best fit.
func (s *search) agreeing() (count int) {
	for _, end := range s.ends {
		if s.task.ties(end.Value, s.best.Value) {
			count++
		}
	}
	return count
}

// whyNoFit explains a search in which the loss never had a value, by what goes wrong at the first guess.
func (s *search) whyNoFit() error {
	o := s.workers[0].search
	o.value(s.task.loss, s.guess)
	return fmt.Errorf("no values were found at which the model can be compared with the data; at the first guess, %w",
		o.whyUndefined())
}

// inParallel shares the jobs 0 to count-1 among the workers.
func (s *search) inParallel(count int, job func(w worker, i int)) {
	var taken atomic.Int64
	take := func() int { return int(taken.Add(1)) - 1 }
	var group sync.WaitGroup
	for _, w := range s.workers[:min(len(s.workers), count)] {
		group.Go(func() {
			for i := take(); i < count; i = take() {
				job(w, i)
			}
		})
	}
	group.Wait()
}

// progress returns a function that tells the user of one more finished job. Any goroutine may call it.
func (s *search) progress(stage string, done, total int) func() {
	var lock sync.Mutex
	return func() {
		if s.options.Progress == nil {
			return
		}
		lock.Lock()
		defer lock.Unlock()
		done++
		s.options.Progress(stage, done, total)
	}
}
