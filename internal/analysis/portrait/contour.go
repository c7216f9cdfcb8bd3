package portrait

// This file finds where a function of two variables is zero, by marching squares. It takes the sign at each
// corner of a grid, solves for the zero on each side whose ends differ, links the zeros within each cell,
// and follows the links. Unlike continuation it needs no point to start from, and so finds every branch that
// the grid resolves.

import (
	"math"
	"slices"

	"epic/internal/numeric/roots"
)

// gridCells is the number of cells along each axis.
const gridCells = 180

// A grid covers the part of a window in which both compartments are in their ranges.
type grid struct {
	lines  [2][]float64 // the values of x and of y
	bounds [2][]float64 // the ends of their ranges that lie in the window
}

func newGrid(x, y Axis, limits []interval) grid {
	// These shares of the window keep the lines off its edges and off round numbers, where a rate is often
	// exactly zero and has no sign. They differ between the axes, to keep the corners off the diagonal too.
	const lowInset, highInset = 1e-9, math.Pi * 1e-7
	var g grid
	for k, a := range []Axis{x, y} {
		for _, bound := range []float64{limits[k].lo, limits[k].hi} {
			if a.holds(bound) {
				g.bounds[k] = append(g.bounds[k], bound)
			}
		}
		inner := Axis{
			Min: max(a.Min, limits[k].lo) + lowInset*a.span(),
			Max: min(a.Max, limits[k].hi) - highInset*float64(k+1)*a.span(),
		}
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
		edges = append(edges, Curve{X: slices.Repeat([]float64{x}, gridCells+1), Y: g.lines[1]})
	}
	for _, y := range g.bounds[1] {
		edges = append(edges, Curve{X: g.lines[0], Y: slices.Repeat([]float64{y}, gridCells+1)})
	}
	return edges
}

// A side is that of a cell: it runs from a corner to the right, or else upwards.
type side struct {
	column, row int
	upward      bool
}

// farCorner returns the corner at which a side ends.
func (s side) farCorner() (column, row int) {
	if s.upward {
		return s.column, s.row + 1
	}
	return s.column + 1, s.row
}

// A contour gathers the zeros of one function on a grid.
type contour struct {
	f        func(x, y float64) float64
	xs, ys   []float64
	positive [gridCells + 1][gridCells + 1]bool // at each corner, by column and row
	zeros    map[side]point
	crossed  []side // the sides with a zero, in the order in which they were met
	links    map[side][]side
}

// zeros returns the curves on which f changes sign by passing through zero.
func (g grid) zeros(f func(x, y float64) float64) []Curve {
	c := &contour{f: f, xs: g.lines[0], ys: g.lines[1], zeros: map[side]point{}, links: map[side][]side{}}
	for column, x := range c.xs {
		for row, y := range c.ys {
			c.positive[column][row] = f(x, y) > 0
		}
	}
	for column := range gridCells {
		for row := range gridCells {
			c.linkCell(column, row)
		}
	}
	// An open curve is followed from an end, which has one link. Whatever is left after those is closed.
	var curves []Curve
	for _, links := range []int{1, 2} {
		for _, s := range c.crossed {
			if len(c.links[s]) == links {
				curves = append(curves, c.takeCurve(s))
			}
		}
	}
	return curves
}

// hasZero reports whether f passes through zero on a side, and records where.
func (c *contour) hasZero(s side) bool {
	column, row := s.farCorner()
	if c.positive[s.column][s.row] == c.positive[column][row] {
		return false
	}
	if _, known := c.zeros[s]; known {
		return true
	}
	from, to := point{c.xs[s.column], c.ys[s.row]}, point{c.xs[column], c.ys[row]}
	at := func(share float64) (x, y float64) { return from.x + share*(to.x-from.x), from.y + share*(to.y-from.y) }
	share, ok := zeroBetween(func(share float64) float64 { return c.f(at(share)) }, 0, 1)
	if ok {
		x, y := at(share)
		c.zeros[s] = point{x, y}
		c.crossed = append(c.crossed, s)
	}
	return ok
}

// linkCell joins the zeros on the sides of one cell in pairs.
func (c *contour) linkCell(column, row int) {
	bottom, right := side{column, row, false}, side{column + 1, row, true}
	top, left := side{column, row + 1, false}, side{column, row, true}
	ends := make([]side, 0, 4)
	for _, s := range [4]side{bottom, right, top, left} {
		if c.hasZero(s) {
			ends = append(ends, s)
		}
	}
	// Four zeros can be paired in two ways, and the sign in the middle says which corners are cut off.
	if len(ends) == 4 {
		middle := c.f((c.xs[column]+c.xs[column+1])/2, (c.ys[row]+c.ys[row+1])/2)
		if (middle > 0) != c.positive[column][row] {
			ends[1], ends[3] = left, right
		}
	}
	for ; len(ends) >= 2; ends = ends[2:] {
		a, b := ends[0], ends[1]
		c.links[a] = append(c.links[a], b)
		c.links[b] = append(c.links[b], a)
	}
}

// takeCurve follows the links from a side, and removes them.
func (c *contour) takeCurve(s side) Curve {
	var curve Curve
	for {
		curve.add(c.zeros[s].x, c.zeros[s].y)
		if len(c.links[s]) == 0 {
			return curve
		}
		next := c.links[s][0]
		c.links[s] = c.links[s][1:]
		c.links[next] = slices.DeleteFunc(c.links[next], func(other side) bool { return other == s })
		s = next
	}
}

// zeroBetween returns where f passes through zero between a and b. A pole or a jump changes the sign too,
// but f does not get small there.
func zeroBetween(f func(float64) float64, a, b float64) (float64, bool) {
	const small = 1e-4 // as a share of the values at the ends
	fa, fb := f(a), f(b)
	if (fa > 0) == (fb > 0) {
		return 0, false
	}
	root, ok := roots.Brent(f, a, b)
	return root, ok && math.Abs(f(root)) <= small*max(math.Abs(fa), math.Abs(fb))
}
