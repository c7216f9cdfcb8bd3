package fit

import (
	"cmp"
	"math"
	"slices"

	"epic/ast"
	"epic/internal/numeric/code"
	"epic/internal/numeric/optimize"
	"epic/internal/operator"
)

// A span is a range of a variable in which starts are scattered.
type span struct{ lo, hi float64 }

func (s span) at(share float64) float64 { return s.lo + share*(s.hi-s.lo) }

// spans returns for each unknown the ranges in which it is likely to lie, which
// are tried in equal shares. Those of a guess reach a factor of 100 from it.
// Without a guess, the unknown could be a rate, a rate per head, a number near 1, a time or a size.
func (s *search) spans(trustGuess bool) [][]span {
	duration, size := max(s.design.end(), 1e-9), 1e-9
	for _, y := range s.observed {
		size = max(size, math.Abs(y))
	}
	population := size
	if given, err := code.NewFunction(s.Model); err == nil {
		for _, y := range given.Initial {
			if operator.Finite(y) {
				population = max(population, y)
			}
		}
	}
	between := func(lo, hi float64) span { return span{math.Log(lo), math.Log(hi)} }
	all := make([][]span, len(s.unknowns))
	for j, u := range s.unknowns {
		switch below, above := u.bounds(); {
		case below && above:
			all[j] = []span{{-5, 5}, {-2, 2}}
		case !below && !above:
			all[j] = []span{{-5, 5}, {-2, 2}}
		case trustGuess && !math.IsNaN(u.guess):
			all[j] = []span{{u.guess - math.Log(100), u.guess + math.Log(100)}, {u.guess - math.Log(10), u.guess + math.Log(10)}}
		case above:
			all[j] = []span{{-8, 8}}
		case s.isTime(u):
			all[j] = []span{between(duration/100, duration), between(duration/5, duration)}
		case u.expr.Op() == ast.OpInitial:
			all[j] = []span{between(1e-6*size, size), between(size/10, 100*population)}
		default:
			rate := between(0.3/duration, 100/duration)
			all[j] = []span{rate, rate, between(1/duration/population, 100/duration/population),
				between(0.01, 10), between(duration/100, duration), between(size/10, 100*population)}
		}
	}
	return all
}

// isTime reports whether an unknown stands in a delay, or in a comparison with t.
func (s *search) isTime(u unknown) (found bool) {
	look := func(e *ast.Expr) bool {
		timed := e.Op() == ast.OpDelay || e.Op().IsComparison() && ast.Has(e, ast.OpTime)
		found = found || timed && slices.Contains(ast.Names(e), u.symbol)
		return !timed
	}
	for _, c := range s.model.Compartments {
		ast.Walk(c.Rate, look)
	}
	for _, d := range s.model.Definitions {
		ast.Walk(d.Expr, look)
	}
	for _, event := range s.model.Events {
		if event.When != nil {
			ast.Walk(event.When, look)
		}
	}
	return found
}

// firstGuess returns the model's own values, and the middle of a likely range for any other.
func (s *search) firstGuess() []float64 {
	guess := make([]float64, len(s.unknowns))
	for j, spans := range s.spans(true) {
		if guess[j] = s.unknowns[j].guess; math.IsNaN(guess[j]) {
			guess[j] = spans[0].at(0.5)
		}
	}
	return guess
}

// starts returns the points from which a round descends. The first round has
// the guess among them, and later ones keep parts of the best fit in some.
func (s *search) starts(round int, guess []float64, count int) [][]float64 {
	var starts [][]float64
	if round == 0 {
		starts = [][]float64{guess, guess}[:min(2, count)]
	}
	n, nearGuess, blind := len(guess), s.spans(true), s.spans(false)
	unit := optimize.Box{Lo: make([]float64, n), Hi: slices.Repeat([]float64{1}, n)}
	wanted, draws := count-len(starts), drawsAStart*(1+round/2)
	points := optimize.Scatter(s.random, unit, draws*wanted)
	for i, x := range points {
		inherits := operator.Finite(s.best.Value) && i/draws%4 >= 2
		for j, share := range x {
			spans := nearGuess[j]
			if round > 0 && s.random.IntN(2) == 0 {
				spans = blind[j]
			}
			x[j] = spans[s.random.IntN(len(spans))].at(share)
			// A value that has run far off would only lead back onto its plateau.
			if inherits && s.random.IntN(2) == 0 && math.Abs(s.best.X[j]-guess[j]) < 15 {
				x[j] = s.best.X[j] + 2*share - 1
			}
			x[j] = min(max(x[j], s.box.Lo[j]), s.box.Hi[j])
		}
	}
	type draw struct {
		x    []float64
		loss float64
	}
	drawn := make([]draw, len(points))
	s.each("", 0, len(points), 0, func(worker, i int) {
		judge := s.broad[len(s.broad)-1]
		if approach := s.approach(round, len(starts)+i/draws); approach != nil {
			judge = approach[0]
		}
		drawn[i] = draw{points[i], s.coarse[worker].value(judge, points[i])}
	})
	for group := range slices.Chunk(drawn, draws) {
		starts = append(starts, slices.MinFunc(group, func(a, b draw) int { return cmp.Compare(a.loss, b.loss) }).x)
	}
	return starts
}
