package fit

// This file picks the points from which the search descends. They are scattered around the model's own values and
// over the sizes that the data suggest. A descent costs dozens of runs and a look at a point only one, so for each
// start several points are drawn, and the most promising is taken.

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"epic/ast"
	"epic/internal/numeric/code"
	"epic/internal/numeric/optimize"
	"epic/internal/operator"
)

const (
	// drawsPerStart is the number of points drawn for a start at first. It grows by as many every second round.
	drawsPerStart = 8
	// runaway is the distance of a variable from its guess beyond which it is taken to be on a plateau.
	runaway = 15
	// tiny stands for a duration or a size of zero, which has no logarithm.
	tiny = 1e-9
)

// A span is a range of a variable in which starts are scattered.
type span struct{ lo, hi float64 }

func (s span) at(share float64) float64 { return s.lo + share*(s.hi-s.lo) }

// between returns the span of a positive unknown, whose variable is its logarithm.
func between(lo, hi float64) span { return span{math.Log(lo), math.Log(hi)} }

// around returns the span of a positive unknown up to a factor from the value that has the variable x.
func around(x, factor float64) span { return span{x - math.Log(factor), x + math.Log(factor)} }

// spans returns for each unknown the ranges in which it is likely to lie, which are tried in equal shares.
func (t *task) spans(trustGuess bool) [][]span {
	duration, size, population := t.magnitudes()
	var (
		rate        = between(0.3/duration, 100/duration)
		ratePerHead = between(1/duration/population, 100/duration/population)
		nearOne     = between(0.01, 10)
		time        = between(duration/100, duration)
		lateTime    = between(duration/5, duration)
		fewPeople   = between(1e-6*size, size)
		manyPeople  = between(size/10, 100*population)
	)
	all := make([][]span, len(t.unknowns))
	for j, u := range t.unknowns {
		switch below, above := u.scale.Bounds(); {
		case below == above: // The scale itself says what is usual.
			all[j] = []span{{-5, 5}, {-2, 2}}
		case trustGuess && !math.IsNaN(u.guess):
			all[j] = []span{around(u.guess, 100), around(u.guess, 10)}
		case above:
			all[j] = []span{{-8, 8}}
		case t.isTime(u):
			all[j] = []span{time, lateTime}
		case u.expr.Op() == ast.OpInitial:
			all[j] = []span{fewPeople, manyPeople}
		default: // Most parameters are rates, so those get two shares.
			all[j] = []span{rate, rate, ratePerHead, nearOne, time, manyPeople}
		}
	}
	return all
}

// magnitudes returns the last time of the data, the largest datum, and the largest of that and the initial values.
func (t *task) magnitudes() (duration, size, population float64) {
	size = tiny
	for _, y := range t.observed {
		size = max(size, math.Abs(y))
	}
	population = size
	if given, err := code.NewFunction(t.original); err == nil {
		for _, y := range given.Initial {
			if operator.Finite(y) {
				population = max(population, y)
			}
		}
	}
	return max(t.design.end(), tiny), size, population
}

// isTime reports whether an unknown stands in a delay, or in a comparison with t.
func (t *task) isTime(u unknown) (found bool) {
	look := func(e *ast.Expr) bool {
		timed := e.Op() == ast.OpDelay || e.Op().IsComparison() && ast.Has(e, ast.OpTime)
		if timed && slices.Contains(ast.Names(e), u.symbol) {
			found = true
		}
		return !timed
	}
	for _, c := range t.model.Compartments {
		ast.Walk(c.Rate, look)
	}
	for _, d := range t.model.Definitions {
		ast.Walk(d.Expr, look)
	}
	for _, event := range t.model.Events {
		if event.When != nil {
			ast.Walk(event.When, look)
		}
	}
	return found
}

// firstGuess returns the variables of the model's own values, and the middle of a likely range for any other.
func (t *task) firstGuess() []float64 {
	guess := make([]float64, len(t.unknowns))
	for j, spans := range t.spans(true) {
		guess[j] = t.unknowns[j].guess
		if math.IsNaN(guess[j]) {
			guess[j] = spans[0].at(0.5)
		}
	}
	return guess
}

// starts returns the points from which a round descends. The first round begins with the guess twice, since one
// start goes straight to the loss and the next by way of a guide.
func (s *search) starts(round, count int) [][]float64 {
	var starts [][]float64
	if round == 0 {
		starts = [][]float64{s.guess, s.guess}[:min(2, count)]
	}
	draws := drawsPerStart * (1 + round/2)
	points := s.scatter(round, count-len(starts), draws)
	losses := make([]float64, len(points))
	s.inParallel(len(points), func(w worker, i int) {
		// A point is judged by the first guide that its start would follow, or else by that over all the data.
		judge := s.guides[len(s.guides)-1]
		if guides := s.guidesFor(round, len(starts)+i/draws); guides != nil {
			judge = guides[0]
		}
		losses[i] = w.coarse.value(judge, points[i])
	})
	for first := 0; first < len(points); first += draws {
		starts = append(starts, points[first+floats.MinIdx(losses[first:first+draws])])
	}
	return starts
}

// scatter draws so many points for each of some starts, as one Latin hypercube. After the first round, half of the
// variables pay no heed to the guess, and half of the starts keep parts of the best fit.
func (s *search) scatter(round, starts, draws int) [][]float64 {
	n, box := len(s.guess), s.task.box
	nearGuess, blind := s.task.spans(true), s.task.spans(false)
	toss := func() bool { return s.random.IntN(2) == 0 }
	unitCube := optimize.Box{Lo: make([]float64, n), Hi: slices.Repeat([]float64{1}, n)}
	points := optimize.Scatter(s.random, unitCube, draws*starts)
	for i, x := range points {
		inherits := operator.Finite(s.best.Value) && i/draws%4 >= 2
		for j, share := range x {
			spans := nearGuess[j]
			if round > 0 && toss() {
				spans = blind[j]
			}
			x[j] = spans[s.random.IntN(len(spans))].at(share)
			if inherits && toss() && math.Abs(s.best.X[j]-s.guess[j]) < runaway {
				x[j] = s.best.X[j] + 2*share - 1 // This is within 1 of the best fit.
			}
			x[j] = min(max(x[j], box.Lo[j]), box.Hi[j])
		}
	}
	return points
}
