package portrait

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"epic/ast"
	"epic/internal/numeric/code"
	"epic/internal/operator"
)

// restingShare is the share of the fastest arrow below which a rate counts as zero.
const restingShare = 1e-12

// addNullclines adds the feasible curves on which each rate is zero. One on which the other rate is zero too
// consists of equilibria, and is added once, as resting. The portrait must have its field.
func (p *Portrait) addNullclines(f *vectorField) error {
	g := newGrid(p.X, p.Y, f.limits)
	for k, otherSpeeds := range [][]float64{p.Field.DY, p.Field.DX} {
		branches, err := f.nullcline(k, g)
		if err != nil {
			return err
		}
		slowest := restingShare * floats.Norm(otherSpeeds, math.Inf(1))
		otherMoves := func(x, y float64) bool { return math.Abs(f.rate(1-k, x, y)) > slowest }
		isDefined := func(x, y float64) bool { return f.feasible(x, y) && operator.Finite(f.rate(k, x, y)) }
		for _, branch := range branches {
			shown := pieces(branch, isDefined)
			if pieces(branch, otherMoves) != nil {
				p.Nullclines[k] = append(p.Nullclines[k], shown...)
			} else if k == 0 {
				p.Resting = append(p.Resting, shown...)
			}
		}
	}
	return nil
}

// nullcline returns the branches on which the change of compartment k is zero.
//
// Each written factor of it is traced by itself, which keeps crossings sharp and finds a squared factor,
// whose sign never changes. On the edges of the feasible region the sign cannot be seen to change either, so
// those are tested directly.
func (f *vectorField) nullcline(k int, g grid) ([]Curve, error) {
	c := f.model.Compartments[k]
	change := c.Rate
	if f.model.Discrete {
		change = ast.Sub(change, ast.Name(c.Name))
	}
	var branches []Curve
	state := make([]float64, 2)
	for _, factor := range factors(change) {
		function, err := code.NewFunction(f.model, factor)
		if err != nil {
			return nil, err
		}
		branches = append(branches, g.zeros(func(x, y float64) float64 {
			state[0], state[1] = x, y
			return function.At(0, state)[0]
		})...)
	}
	for _, edge := range g.edges() {
		branches = append(branches, pieces(edge, func(x, y float64) bool { return f.rate(k, x, y) == 0 })...)
	}
	return branches, nil
}

// factors returns distinct expressions, one of which is zero wherever e is.
func factors(e *ast.Expr) []*ast.Expr {
	var found []*ast.Expr
	seen := map[*ast.Expr]bool{}
	var split func(e *ast.Expr)
	split = func(e *ast.Expr) {
		if seen[e] {
			return
		}
		seen[e] = true
		op := e.Op()
		isPositivePower := op == ast.OpPow && e.Arg(1).Op() == ast.OpNumber && e.Arg(1).Value().Sign() > 0
		switch {
		case op == ast.OpMul:
			split(e.Arg(0))
			split(e.Arg(1))
		case op == ast.OpNeg, op == ast.OpDiv, op == ast.OpAbs, isPositivePower:
			split(e.Arg(0))
		case !slices.ContainsFunc(found, func(other *ast.Expr) bool { return ast.Equal(e, other) }):
			found = append(found, e)
		}
	}
	split(e)
	return found
}

// pieces returns the stretches of a curve, of two or more points, on which keep holds.
func pieces(c Curve, keep func(x, y float64) bool) []Curve {
	var kept []Curve
	from := 0
	for i := range len(c.X) + 1 {
		if i < len(c.X) && keep(c.X[i], c.Y[i]) {
			continue
		}
		if i-from > 1 {
			kept = append(kept, Curve{X: c.X[from:i], Y: c.Y[from:i]})
		}
		from = i + 1
	}
	return kept
}
