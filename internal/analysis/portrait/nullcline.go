package portrait

import (
	"math"
	"slices"

	"epic/ast"
	"epic/internal/numeric/code"
	"epic/internal/operator"
)

// addNullclines finds the branches on which each rate is zero. Each written factor of a rate is
// traced by itself, which keeps crossings sharp and finds a squared factor, whose sign never changes.
// The edges of the feasible region, where the sign cannot be seen to change, are tested directly.
func (p *Portrait) addNullclines(f *field) error {
	g := newGrid(p.X, p.Y, f.limits)
	for k, c := range f.model.Compartments {
		rate := c.Rate
		if f.model.Discrete {
			rate = ast.Sub(rate, ast.Name(c.Name))
		}
		var branches []Curve
		for _, factor := range factors(rate) {
			function, err := code.NewFunction(f.model, factor)
			if err != nil {
				return err
			}
			state := make([]float64, 2)
			branches = append(branches, g.zeros(func(x, y float64) float64 {
				state[0], state[1] = x, y
				return function.At(0, state)[0]
			})...)
		}
		for _, edge := range g.edges() {
			branches = append(branches, pieces(edge, func(x, y float64) bool { return f.rate(k, x, y) == 0 })...)
		}
		// Where the other rate is zero too, the branch consists of equilibria.
		fastest := 0.0
		for _, speed := range [][]float64{p.Field.DY, p.Field.DX}[k] {
			fastest = max(fastest, math.Abs(speed))
		}
		for _, branch := range branches {
			moving := pieces(branch, func(x, y float64) bool { return math.Abs(f.rate(1-k, x, y)) > 1e-12*fastest })
			shown := pieces(branch, func(x, y float64) bool { return f.feasible(x, y) && operator.Finite(f.rate(k, x, y)) })
			if moving != nil {
				p.Nullclines[k] = append(p.Nullclines[k], shown...)
			} else if k == 0 {
				p.Resting = append(p.Resting, shown...)
			}
		}
	}
	return nil
}

func (f *field) rate(k int, x, y float64) float64 {
	dx, dy := f.velocity(x, y)
	return [2]float64{dx, dy}[k]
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
		switch op := e.Op(); {
		case op == ast.OpMul:
			split(e.Arg(0))
			split(e.Arg(1))
		case op == ast.OpNeg || op == ast.OpDiv || op == ast.OpAbs,
			op == ast.OpPow && e.Arg(1).Op() == ast.OpNumber && e.Arg(1).Value().Sign() > 0:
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
			kept = append(kept, Curve{c.X[from:i], c.Y[from:i]})
		}
		from = i + 1
	}
	return kept
}

// A grid covers the part of a window in which both compartments are in their ranges.
type grid struct {
	lines  [2][]float64 // the values of x and of y
	bounds [2][]float64 // the ends of their ranges that lie in the window
}

const gridCells = 180

func newGrid(x, y Axis, limits []interval) grid {
	var g grid
	for k, a := range []Axis{x, y} {
		for _, bound := range []float64{limits[k].lo, limits[k].hi} {
			if a.Min <= bound && bound <= a.Max {
				g.bounds[k] = append(g.bounds[k], bound)
			}
		}
		// The uneven insets keep the lines off the edges and off round numbers.
		inner := Axis{Min: max(a.Min, limits[k].lo) + 1e-9*a.span(), Max: min(a.Max, limits[k].hi) - math.Pi*1e-7*float64(k+1)*a.span()}
		for i := range gridCells + 1 {
			g.lines[k] = append(g.lines[k], inner.at(float64(i)/gridCells))
		}
	}
	return g
}

// edges returns the sides of the feasible region that lie in the window.
func (g grid) edges() []Curve {
	var edges []Curve
	for _, x := range g.bounds[0] {
		edges = append(edges, Curve{slices.Repeat([]float64{x}, gridCells+1), g.lines[1]})
	}
	for _, y := range g.bounds[1] {
		edges = append(edges, Curve{g.lines[0], slices.Repeat([]float64{y}, gridCells+1)})
	}
	return edges
}

// A side is that of a cell: it runs from a corner to the right, or else upwards.
type side struct {
	column, row int
	upward      bool
}

// zeros returns the curves on which f changes sign, by marching squares with each crossing solved for.
func (g grid) zeros(f func(x, y float64) float64) []Curve {
	xs, ys := g.lines[0], g.lines[1]
	var positive [gridCells + 1][gridCells + 1]bool
	for column, x := range xs {
		for row, y := range ys {
			positive[column][row] = f(x, y) > 0
		}
	}
	places, links := map[side][2]float64{}, map[side][]side{}
	var order []side
	crossed := func(s side) bool {
		column, row := s.column+indicator(!s.upward), s.row+indicator(s.upward)
		if positive[s.column][s.row] == positive[column][row] {
			return false
		}
		if _, known := places[s]; known {
			return true
		}
		at := func(share float64) (x, y float64) {
			return xs[s.column] + share*(xs[column]-xs[s.column]), ys[s.row] + share*(ys[row]-ys[s.row])
		}
		share, ok := zero(func(share float64) float64 { return f(at(share)) }, 0, 1)
		if ok {
			x, y := at(share)
			places[s], order = [2]float64{x, y}, append(order, s)
		}
		return ok
	}
	for column := range gridCells {
		for row := range gridCells {
			around := [4]side{{column, row, false}, {column + 1, row, true}, {column, row + 1, false}, {column, row, true}}
			ends := around[:0]
			for _, s := range around {
				if crossed(s) {
					ends = append(ends, s)
				}
			}
			if len(ends) == 4 && f((xs[column]+xs[column+1])/2, (ys[row]+ys[row+1])/2) > 0 != positive[column][row] {
				ends[1], ends[3] = ends[3], ends[1] // the middle cuts off the first corner
			}
			for ; len(ends) >= 2; ends = ends[2:] {
				links[ends[0]], links[ends[1]] = append(links[ends[0]], ends[1]), append(links[ends[1]], ends[0])
			}
		}
	}
	var curves []Curve
	for _, wanted := range []int{1, 2} { // open curves from an end, and then closed ones
		for _, s := range order {
			if len(links[s]) != wanted {
				continue
			}
			var c Curve
			for c.add(places[s][0], places[s][1]); len(links[s]) > 0; c.add(places[s][0], places[s][1]) {
				next := links[s][0]
				links[s], links[next] = links[s][1:], slices.DeleteFunc(links[next], func(other side) bool { return other == s })
				s = next
			}
			curves = append(curves, c)
		}
	}
	return curves
}
