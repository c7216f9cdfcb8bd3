package layered

import (
	"math"
	"slices"

	"epic/internal/report/figure/canvas"
)

// A page holds the horizontal places of the columns.
type page struct {
	columns     [][]*stop
	left, right []float64
}

// trace places the columns and draws the edges through their stops.
func trace(columns [][]*stop, nodes []*stop, chains []chain) ([]canvas.Rect, []Route) {
	p := page{columns: columns}
	x := 0.0
	for _, column := range columns {
		width, climb := 0.0, 0.0
		for _, s := range column {
			width = max(width, s.width)
			for _, next := range s.links[1] {
				if !p.overhead(s, next) && !p.overhead(next, s) {
					climb = max(climb, math.Abs(next.y-s.y))
				}
			}
		}
		p.left, p.right = append(p.left, x), append(p.right, x+width)
		x += width + min(11+math.Sqrt(climb)*3, 45)
	}
	boxes := make([]canvas.Rect, len(nodes))
	for i, s := range nodes {
		boxes[i] = p.box(s)
	}
	routes := make([]Route, len(chains))
	for i, ch := range chains {
		last := len(ch.stops) - 1
		path := p.leave(ch.stops[0], ch.stops[1])
		for k := 2; k < last; k++ {
			from, to := ch.stops[k-1], ch.stops[k]
			path = append(path, bend(canvas.Pt(p.right[from.column], from.y), canvas.Pt(p.left[to.column], to.y))...)
		}
		end := p.leave(ch.stops[last], ch.stops[last-1])
		slices.Reverse(end)
		if path = append(path, end...); ch.backward {
			slices.Reverse(path)
		}
		routes[i] = Route{canvas.Thin(path), canvas.Pt(p.middle(ch.label), ch.label.y-ch.label.above)}
	}
	return boxes, routes
}

func (p page) middle(s *stop) float64 { return (p.left[s.column] + p.right[s.column]) / 2 }

func (p page) box(s *stop) canvas.Rect {
	return canvas.Box(p.middle(s)-s.node.Width/2, s.y-s.node.Height/2, s.node.Width, s.node.Height)
}

// sides returns which of a node's links leads to a stop, and the sign of that direction.
func sides(node, next *stop) (side int, sign float64) {
	side = rank(next.column > node.column)
	return side, float64(2*side - 1)
}

// overhead reports whether the edge from a node to a stop can leave by the node's top or bottom:
// it is the outermost on its side, and nothing is in its way.
func (p page) overhead(node, next *stop) bool {
	if node.node == nil || math.Abs(next.y-node.y) < node.node.Height/2+10 {
		return false
	}
	up := next.y < node.y
	if up && node.node.Above > 0 || !up && node.node.Below > 0 {
		return false
	}
	side, _ := sides(node, next)
	lo, hi := min(node.y, next.y)-clearance, max(node.y, next.y)+clearance
	return !slices.ContainsFunc(node.links[side], func(s *stop) bool { return s != next && s.y < next.y == up }) &&
		!slices.ContainsFunc(p.columns[node.column], func(s *stop) bool { return s != node && s.y+s.below > lo && s.y-s.above < hi })
}

// leave returns the path from a node's box to the near side of the column of the next stop.
func (p page) leave(node, next *stop) []canvas.Point {
	side, sign := sides(node, next)
	edges := [2][]float64{p.left, p.right}
	end := canvas.Pt(edges[1-side][next.column], next.y)
	if p.overhead(node, next) {
		const radius = 9.0
		rise := math.Copysign(1, next.y-node.y)
		corner := canvas.Pt(p.middle(node)+sign*6, next.y)
		from, to := corner.Sub(canvas.Pt(0, rise*radius)), corner.Add(canvas.Pt(sign*radius, 0))
		start := canvas.Pt(corner.X, node.y+rise*node.node.Height/2)
		return append(append([]canvas.Point{start}, curve(from, from.Toward(corner, 0.55), to.Toward(corner, 0.55), to)...), end)
	}
	// Edges share the box's side in the order of their heights, and a level one keeps the middle.
	var higher, lower, before, isLevel float64
	for _, s := range node.links[side] {
		if !p.overhead(node, s) {
			higher, lower = higher+float64(rank(s.y < node.y)), lower+float64(rank(s.y > node.y))
			before, isLevel = before+float64(rank(s.y < next.y)), isLevel+float64(rank(s.y == node.y))
		}
	}
	centre := higher
	if isLevel == 0 {
		centre = (higher + lower - 1) / 2
	}
	pitch := min(8, (node.node.Height/2-3)/max(centre, higher+lower+isLevel-1-centre, 1))
	port := canvas.Pt(p.middle(node)+sign*node.node.Width/2, node.y+(before-centre)*pitch)
	return append([]canvas.Point{port}, bend(canvas.Pt(edges[side][node.column]+sign*6, port.Y), end)...)
}

// bend returns a curve that is level at both ends.
func bend(from, to canvas.Point) []canvas.Point {
	x := (from.X + to.X) / 2
	return curve(from, canvas.Pt(x, from.Y), canvas.Pt(x, to.Y), to)
}

// curve returns points along a cubic Bézier curve.
func curve(a, b, c, d canvas.Point) []canvas.Point {
	points := make([]canvas.Point, 21)
	for i := range points {
		t := float64(i) / float64(len(points)-1)
		bc := b.Toward(c, t)
		points[i] = a.Toward(b, t).Toward(bc, t).Toward(bc.Toward(c.Toward(d, t), t), t)
	}
	return points
}
