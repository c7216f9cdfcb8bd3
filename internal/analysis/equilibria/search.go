package equilibria

import (
	"context"
	"math"
	"slices"

	"epic/ast"
	"epic/internal/model/structure"
	"epic/internal/numeric/roots"
)

// Limits on the numerical search.
const (
	maxSearched = 400 // compartments
	maxSingular = 4   // states with an eigenvalue on the border
	maxStarts   = 600
	maxFound    = 40 // more than that are a family, of which a few points say little
)

// search runs Newton's method from many starts, and returns the feasible states that are not known.
func search(ctx context.Context, st *structure.Structure, known []State) []State {
	n := len(st.Changes)
	if n > maxSearched {
		return nil
	}
	fl, ok := newFloating(st)
	if !ok {
		return nil
	}
	box := roots.Search{Starts: min(maxStarts, 4+20_000_000/(n*n*n)), Given: [][]float64{fl.changes.Initial}, Seed: 1}
	size := 1.0
	for _, x := range fl.changes.Initial {
		size += math.Abs(x)
	}
	for _, s := range known {
		for _, x := range s.Point {
			if !math.IsNaN(x) {
				size = max(size, math.Abs(x))
			}
		}
	}
	var states []State
	for _, reach := range []float64{1, 1000} {
		box.Lo, box.Hi = nil, nil
		for _, c := range st.Model.Compartments {
			lo, hi := c.Range.Floats()
			box.Lo, box.Hi = append(box.Lo, max(lo, min(hi, 0)-reach*size)), append(box.Hi, min(hi, max(lo, 0)+reach*size))
		}
		// An interrupted search keeps what it found.
		found, _ := roots.Multistart(ctx, roots.System{F: fl.residuals, Jacobian: fl.jacobian}, box)
		for _, x := range found {
			isKnown := func(s State) bool { return nearPoint(s.Point, x, size) }
			if fl.tidy(x, size) && !slices.ContainsFunc(known, isKnown) && !slices.ContainsFunc(states, isKnown) {
				states = append(states, State{Point: x, Exact: make([]*ast.Expr, n)})
			}
		}
		box.Starts = 1 + box.Starts/3
	}
	states = states[:min(len(states), maxFound)]
	for i := 0; i < len(states) && !st.Delayed; i++ {
		fl.judge(&states[i])
	}
	// Rounding splits a multiple root into several that are close together, and a family gives any number.
	singular := 0
	return slices.DeleteFunc(states, func(s State) bool {
		if s.Stability == "" && len(s.Eigenvalues) > 0 {
			if singular++; singular > maxSingular {
				return true
			}
		}
		return s.Stability == "" && !st.Delayed && slices.ContainsFunc(known, func(exact State) bool { return nearPoint(exact.Point, s.Point, 1e6*size) })
	})
}

func nearPoint(a, b []float64, size float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return !(math.Abs(x-y) > 1e-6*max(math.Abs(x), math.Abs(y))+1e-12*size) })
}
