package fit

// This file keeps the runs of the search cheap. Wild values make runs that take very many steps, so a run is given
// up after a multiple of the steps that the first guess takes. A compartment that dies out would be followed through
// hundreds of powers of ten, so sizes far below the data are neglected, unless the compartment may come back.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"

	"epic/ast"
	"epic/internal/numeric/integrate"
	"epic/internal/operator"
)

// The limits on the steps of a run.
const (
	trialSteps = 100_000 // at the first guess
	// A run of the search may take stepFactor times as many as the first guess did, and at least leastSteps.
	stepFactor, leastSteps = 10, 500
	// leastUnevenSteps is that least number if the first guess failed or the model has jumps, so that it says little.
	leastUnevenSteps = 10_000
	// A coarse run may take that limit over coarseDivisor, and a final run that limit times finalFactor.
	coarseDivisor, finalFactor = 4, 40
)

// A worker holds what one goroutine needs: an objective at each of the three tolerances.
type worker struct{ coarse, search, final *objective }

// prepare makes the workers, with limits from a trial run at the first guess.
func (s *search) prepare() error {
	t := s.task
	trial, err := newObjective(s.ctx, t, integrate.Options{RelTol: searchTolerance, MaxSteps: s.stepLimit(trialSteps)})
	if err != nil {
		return err
	}
	steps := 0
	if err := trial.predictor.predict(s.ctx, t.values(s.guess)); err == nil {
		steps = trial.predictor.plain.Stats.Steps
	} else if missing, ok := errors.AsType[integrate.MissingValues](err); ok {
		return fmt.Errorf("the fit needs a value for %s; give one with --set, or add it to --estimate", missing.Names())
	}
	limit := max(leastSteps, stepFactor*steps)
	if steps == 0 || !t.plain.Smooth() {
		limit = max(limit, leastUnevenSteps)
	}
	if s.neglected > 0 && trial.predictor.hasTrough(s.ctx, s.neglected) {
		s.neglected = 0
	}
	s.workers = make([]worker, min(runtime.GOMAXPROCS(0), roundSize))
	for i := range s.workers {
		s.workers[i], err = s.newWorker(limit)
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *search) newWorker(steps int) (w worker, err error) {
	objective := func(relative, absolute float64, steps int) *objective {
		options := integrate.Options{RelTol: relative, AbsTol: absolute, MaxSteps: s.stepLimit(steps)}
		o, failure := newObjective(s.ctx, s.task, options)
		err = cmp.Or(err, failure)
		return o
	}
	w.coarse = objective(coarseTolerance, s.neglected, steps/coarseDivisor)
	w.search = objective(searchTolerance, s.neglected, steps)
	w.final = objective(finalTolerance, 0, finalFactor*steps)
	return w, err
}

// stepLimit returns the user's limit on steps, or else the one given.
func (s *search) stepLimit(limit int) int {
	if s.task.model.Discrete {
		return integrate.DefaultMaxSteps // The count does not depend on the values.
	}
	return cmp.Or(s.options.MaxSteps, limit)
}

// negligibleSize returns a size of compartment that the search need not follow: far below 1, the smallest datum and
// the smallest initial value.
func (t *task) negligibleSize(guess []float64) float64 {
	const farBelow = 1e-9
	var initial []*ast.Expr
	for _, c := range t.model.Compartments {
		initial = append(initial, c.Initial)
	}
	start, err := t.constants(initial...)
	if err != nil {
		return 0
	}
	return farBelow * min(1, leastSize(t.observed), leastSize(start(t.values(guess))))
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

const (
	// A compartment is on its way back from a trough once it is this many times its lowest value.
	recoveryFactor = 10
	// A fall to this share of a negligible size counts as a trough, since at other values it may end in time.
	bottomlessShare = 1e-100
)

// hasTrough reports whether, at the values of the last prediction, a compartment falls below a size and may come
// back. When it does then depends on how far it fell, so no run may neglect what is below that size.
func (p *predictor) hasTrough(ctx context.Context, size float64) (found bool) {
	count := len(p.task.model.Compartments)
	wasAbove, lowest := make([]bool, count), slices.Repeat([]float64{math.Inf(1)}, count)
	// A run that fails has shown what it can.
	_ = p.plain.Steps(ctx, p.design.end(), func(s *integrate.Step) error {
		for i, y := range s.Y0 {
			wasAbove[i] = wasAbove[i] || y > size
			if wasAbove[i] && 0 < y && y < size {
				lowest[i] = min(lowest[i], y)
			}
			if y > recoveryFactor*lowest[i] || lowest[i] < bottomlessShare*size {
				found = true
				return integrate.ErrStop
			}
		}
		return nil
	})
	return found
}
