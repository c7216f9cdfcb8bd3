package equilibria

// Where algebra cannot list the equilibria at the model's values, or judge one, floating point takes over.
// Package steady does that work. This file says where to look, and which of the findings are worth listing.

import (
	"context"
	"math"
	"slices"

	"epic/ast"
	"epic/internal/model/steady"
	"epic/internal/model/structure"
)

// Limits on the numerical search.
const (
	// maxSearched is the number of compartments above which there is no search.
	maxSearched = 400
	// Each start costs about n^3 for n compartments, so there are leastStarts + searchWork/n^3, up to maxStarts.
	leastStarts, maxStarts, searchWork = 4, 600, 20_000_000
	// A second round, with a third of the starts, reaches farReach times as far as the first.
	farReach = 1000
	// More states than maxFound are a family, of which a few points say little.
	maxFound = 40
	// maxSingular bounds the states with an eigenvalue on the border, of which a family gives any number.
	maxSingular = 4
)

// Tolerances of the search, as shares of the size of the population.
const (
	// negligibleShare is the size below which a coordinate may be the rounding of a zero.
	negligibleShare = 1e-14
	// sameRegular and sameSingular are the differences within which two states are one. Rounding splits a
	// multiple root into several that agree to only half the digits.
	sameRegular, sameSingular = 1e-12, 1e-6
)

// search runs Newton's method from many starts, and returns the feasible states that are not known.
func search(ctx context.Context, st *structure.Structure, known []State) []State {
	n := len(st.Changes)
	if n > maxSearched {
		return nil
	}
	judge, err := steady.NewJudge(st)
	if err != nil {
		return nil
	}
	initial := judge.Equations.Initial()
	size := populationSize(initial, known)
	region := steady.Region{
		Given:      [][]float64{initial},
		Starts:     min(maxStarts, leastStarts+searchWork/(n*n*n)),
		Seed:       1,
		Negligible: slices.Repeat([]float64{negligibleShare * size}, n),
	}
	var states []State
	for _, reach := range []float64{size, farReach * size} {
		region.Reach = slices.Repeat([]float64{reach}, n)
		for _, x := range judge.Equations.Search(ctx, region) {
			if !isAmong(known, x, sameRegular*size) && !isAmong(states, x, sameRegular*size) {
				states = append(states, State{Point: x, Exact: make([]*ast.Expr, n)})
			}
		}
		region.Starts = 1 + region.Starts/3
	}
	states = states[:min(len(states), maxFound)]
	if st.Delayed {
		return states // their stability is a question of its own
	}
	var listed []State
	singular := 0
	for _, state := range states {
		state.judgeBy(judge)
		isUndecided := state.Stability == ""
		if isUndecided && len(state.Eigenvalues) > 0 {
			singular++
			if singular > maxSingular {
				continue
			}
		}
		if !isUndecided || !isAmong(known, state.Point, sameSingular*size) {
			listed = append(listed, state)
		}
	}
	return listed
}

// populationSize returns a size of at least 1 that covers the initial values and the known states.
func populationSize(initial []float64, known []State) float64 {
	size := 1.0
	for _, x := range initial {
		size += math.Abs(x)
	}
	for _, s := range known {
		for _, x := range s.Point {
			if !math.IsNaN(x) {
				size = max(size, math.Abs(x))
			}
		}
	}
	return size
}

// isAmong reports whether one of the states agrees with the point to six digits, or to within the slack.
// What varies in a family is NaN, and matches anything.
func isAmong(states []State, point []float64, slack float64) bool {
	agree := func(x, y float64) bool {
		return !(math.Abs(x-y) > sameSingular*max(math.Abs(x), math.Abs(y))+slack)
	}
	return slices.ContainsFunc(states, func(s State) bool { return slices.EqualFunc(s.Point, point, agree) })
}

// judgeNumerically gives a state its eigenvalues, and a stability unless rounding could have decided it.
func judgeNumerically(st *structure.Structure, state *State) {
	if judge, err := steady.NewJudge(st); err == nil {
		state.judgeBy(judge)
	}
}

func (s *State) judgeBy(judge *steady.Judge) {
	verdict, ok := judge.At(s.Point)
	if !ok {
		return
	}
	s.Eigenvalues = verdict.Eigenvalues
	s.ExactEigenvalues = make([]*ast.Expr, len(verdict.Eigenvalues))
	s.Stability, s.Kind = verdict.Stability, verdict.Kind
	s.Numerical = true
}
