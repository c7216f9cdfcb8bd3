package layered

// This file places the columns side by side and draws the edges. An edge runs level through each column, and changes
// its height by an S-shaped curve in the gap between two. It leaves a node by the side of its box, or, if it has far
// to climb and the way is free, by the top or bottom with one rounded corner.

import (
	"math"
	"slices"

	"epic/internal/report/figure/canvas"
)

const (
	// The gap after a column is leastGap + gapGrowth*sqrt(the greatest climb in it), up to widestGap.
	leastGap, gapGrowth, widestGap = 11, 3, 45
	// An edge may leave by the top or bottom of a box if it passes at least leastOverhang beyond that.
	leastOverhang = 10
	// It then starts topOffset from the middle of the box, and turns with cornerRadius.
	topOffset, cornerRadius = 6, 9.0
	// quarterCircle is the share of the way to a corner at which a Bézier curve's control points make it round.
	quarterCircle = 0.55
	// Edges on one side of a box are at most portSpacing apart, and at least portMargin from its corners.
	portSpacing, portMargin = 8, 3
	// An edge runs level for straightRun beyond the column of its node, which leaves room for an arrow's head.
	straightRun = 6
	// curvePoints make a curve look smooth.
	curvePoints = 21
)

// A page holds the horizontal places of the columns.
type page struct {
	columns [][]*vertex
	borders [][2]float64 // of each column, by side
}

// route returns the boxes of the nodes and the routes of the edges.
func route(columns [][]*vertex, nodes []*vertex, chains []chain) ([]canvas.Rect, []Route) {
	p := newPage(columns)
	boxes := make([]canvas.Rect, len(nodes))
	for i, v := range nodes {
		boxes[i] = canvas.Box(p.middle(v)-v.node.Width/2, v.y-v.node.Height/2, v.node.Width, v.node.Height)
	}
	routes := make([]Route, len(chains))
	for i, ch := range chains {
		routes[i] = Route{Path: p.path(ch), LabelTop: canvas.Pt(p.middle(ch.label), ch.label.y-ch.label.above)}
	}
	return boxes, routes
}

func newPage(columns [][]*vertex) page {
	p := page{columns: columns}
	x := 0.0
	for _, column := range columns {
		width, climb := 0.0, 0.0
		for _, v := range column {
			width = max(width, v.width)
			for _, next := range v.links[right] {
				if !p.leavesUpright(v, next) && !p.leavesUpright(next, v) {
					climb = max(climb, math.Abs(next.y-v.y))
				}
			}
		}
		p.borders = append(p.borders, [2]float64{left: x, right: x + width})
		x += width + min(leastGap+math.Sqrt(climb)*gapGrowth, widestGap)
	}
	return p
}

func (p page) middle(v *vertex) float64 {
	return (p.borders[v.column][left] + p.borders[v.column][right]) / 2
}

// border returns the point at which the level line through a vertex leaves its column on one side.
func (p page) border(v *vertex, side int) canvas.Point {
	return canvas.Pt(p.borders[v.column][side], v.y)
}

// path returns the points of an edge, in its own direction.
func (p page) path(ch chain) []canvas.Point {
	vertices, last := ch.vertices, len(ch.vertices)-1
	path := p.leave(vertices[0], vertices[1])
	for k := 2; k < last; k++ {
		path = append(path, bend(p.border(vertices[k-1], right), p.border(vertices[k], left))...)
	}
	arrival := p.leave(vertices[last], vertices[last-1])
	slices.Reverse(arrival)
	path = append(path, arrival...)
	if ch.backward {
		slices.Reverse(path)
	}
	return canvas.Thin(path)
}

// sideOf returns the side of v on which a neighbour stands, and the sign of that direction.
func sideOf(v, neighbour *vertex) (side int, sign float64) {
	if neighbour.column > v.column {
		return right, 1
	}
	return left, -1
}

// leavesUpright reports whether the edge from a node to a neighbour can leave by the node's top or bottom: it is the
// outermost on its side, and nothing is in its way.
func (p page) leavesUpright(v, next *vertex) bool {
	if v.node == nil || math.Abs(next.y-v.y) < v.node.Height/2+leastOverhang {
		return false
	}
	up := next.y < v.y
	reserved := v.node.Below
	if up {
		reserved = v.node.Above
	}
	if reserved > 0 {
		return false
	}
	side, _ := sideOf(v, next)
	top, bottom := min(v.y, next.y)-clearance, max(v.y, next.y)+clearance
	goesFurther := func(other *vertex) bool { return other != next && (other.y < next.y) == up }
	isInTheWay := func(other *vertex) bool {
		return other != v && other.y+other.below > top && other.y-other.above < bottom
	}
	return !slices.ContainsFunc(v.links[side], goesFurther) && !slices.ContainsFunc(p.columns[v.column], isInTheWay)
}

// leave returns the path from a node's box to the near side of the column of a neighbour.
func (p page) leave(v, next *vertex) []canvas.Point {
	side, sign := sideOf(v, next)
	end := p.border(next, 1-side)
	if !p.leavesUpright(v, next) {
		port := canvas.Pt(p.middle(v)+sign*v.node.Width/2, p.portHeight(v, next))
		outside := canvas.Pt(p.borders[v.column][side]+sign*straightRun, port.Y)
		return append([]canvas.Point{port}, bend(outside, end)...)
	}
	down := math.Copysign(1, next.y-v.y)
	corner := canvas.Pt(p.middle(v)+sign*topOffset, next.y)
	start := canvas.Pt(corner.X, v.y+down*v.node.Height/2)
	from, to := corner.Sub(canvas.Pt(0, down*cornerRadius)), corner.Add(canvas.Pt(sign*cornerRadius, 0))
	turn := bezier(from, from.Toward(corner, quarterCircle), to.Toward(corner, quarterCircle), to)
	return slices.Concat([]canvas.Point{start}, turn, []canvas.Point{end})
}

// portHeight returns where the edge to a neighbour meets the side of a node's box. The edges share that side in the
// order of their neighbours' heights, and a level one keeps the middle.
func (p page) portHeight(v, next *vertex) float64 {
	side, _ := sideOf(v, next)
	var ports, rising, level, place int
	for _, other := range v.links[side] {
		if !p.leavesUpright(v, other) {
			ports++
			rising += count(other.y < v.y)
			level += count(other.y == v.y)
			place += count(other.y < next.y)
		}
	}
	last, centre := float64(ports-1), float64(rising)
	if level == 0 {
		centre = last / 2
	}
	spacing := min(portSpacing, (v.node.Height/2-portMargin)/max(centre, last-centre, 1))
	return v.y + (float64(place)-centre)*spacing
}

// bend returns a curve that is level at both ends.
func bend(from, to canvas.Point) []canvas.Point {
	x := (from.X + to.X) / 2
	return bezier(from, canvas.Pt(x, from.Y), canvas.Pt(x, to.Y), to)
}

// bezier returns points along a cubic Bézier curve, by de Casteljau's repeated interpolation.
func bezier(a, b, c, d canvas.Point) []canvas.Point {
	points := make([]canvas.Point, curvePoints)
	for i := range points {
		t := float64(i) / (curvePoints - 1)
		ab, bc, cd := a.Toward(b, t), b.Toward(c, t), c.Toward(d, t)
		points[i] = ab.Toward(bc, t).Toward(bc.Toward(cd, t), t)
	}
	return points
}
