package canvas

import "math"

// A Point is a place or a step on the page.
type Point struct{ X, Y float64 }

// Pt returns the point (x, y).
func Pt(x, y float64) Point { return Point{x, y} }

// Add returns p + q.
func (p Point) Add(q Point) Point { return Point{p.X + q.X, p.Y + q.Y} }

// Sub returns p - q.
func (p Point) Sub(q Point) Point { return Point{p.X - q.X, p.Y - q.Y} }

// Scale returns k*p.
func (p Point) Scale(k float64) Point { return Point{k * p.X, k * p.Y} }

// Dot returns the inner product.
func (p Point) Dot(q Point) float64 { return p.X*q.X + p.Y*q.Y }

// Len returns the length of p.
func (p Point) Len() float64 { return math.Hypot(p.X, p.Y) }

// Unit returns p at length one. Zero stays zero.
func (p Point) Unit() Point {
	if length := p.Len(); length > 0 {
		return Point{p.X / length, p.Y / length}
	}
	return p
}

// Normal returns p turned to its left, as seen on the page.
func (p Point) Normal() Point { return Point{p.Y, -p.X} }

// Toward returns the point at the given share of the way from p to q.
func (p Point) Toward(q Point, share float64) Point { return p.Add(q.Sub(p).Scale(share)) }

// Finite reports whether p is a place at all. x - x is NaN just if x is NaN or infinite.
func (p Point) Finite() bool { return !math.IsNaN(p.X-p.X) && !math.IsNaN(p.Y-p.Y) }

// A Rect is a rectangle from its top left to its bottom right corner.
type Rect struct{ Min, Max Point }

// Box returns the rectangle with the given top left corner and size.
func Box(x, y, width, height float64) Rect { return Rect{Point{x, y}, Point{x + width, y + height}} }

// boundsOf returns the smallest rectangle around one or more points.
func boundsOf(points []Point) Rect {
	box := Rect{points[0], points[0]}
	for _, p := range points {
		box = box.Union(Rect{p, p})
	}
	return box
}

// Width returns the width.
func (r Rect) Width() float64 { return r.Max.X - r.Min.X }

// Height returns the height.
func (r Rect) Height() float64 { return r.Max.Y - r.Min.Y }

// Centre returns the middle.
func (r Rect) Centre() Point { return r.Min.Toward(r.Max, 0.5) }

// Grow returns r with a margin on each side.
func (r Rect) Grow(margin float64) Rect {
	return Rect{r.Min.Sub(Point{margin, margin}), r.Max.Add(Point{margin, margin})}
}

// Union returns the smallest rectangle around r and s.
func (r Rect) Union(s Rect) Rect {
	return Rect{
		Min: Point{min(r.Min.X, s.Min.X), min(r.Min.Y, s.Min.Y)},
		Max: Point{max(r.Max.X, s.Max.X), max(r.Max.Y, s.Max.Y)},
	}
}

// Contains reports whether p lies in r or on its edge.
func (r Rect) Contains(p Point) bool {
	return r.Min.X <= p.X && p.X <= r.Max.X && r.Min.Y <= p.Y && p.Y <= r.Max.Y
}

// Overlaps reports whether r and s share more than an edge.
func (r Rect) Overlaps(s Rect) bool {
	return r.Min.X < s.Max.X && s.Min.X < r.Max.X && r.Min.Y < s.Max.Y && s.Min.Y < r.Max.Y
}

// Clamp returns the point of r that is nearest to p.
func (r Rect) Clamp(p Point) Point {
	return Point{min(max(p.X, r.Min.X), r.Max.X), min(max(p.Y, r.Min.Y), r.Max.Y)}
}

// Corners returns r as a polygon.
func (r Rect) Corners() []Point {
	return []Point{r.Min, {r.Max.X, r.Min.Y}, r.Max, {r.Min.X, r.Max.Y}}
}

// roundOut returns the smallest rectangle around r that has whole coordinates.
func (r Rect) roundOut() Rect {
	return Rect{Point{math.Floor(r.Min.X), math.Floor(r.Min.Y)}, Point{math.Ceil(r.Max.X), math.Ceil(r.Max.Y)}}
}

// cut returns the shares of the way from a to b at which that segment enters and leaves r, and whether it meets r at
// all (Liang and Barsky, A new concept and method for line clipping, 1984). Each side bounds the share by
// share*outward <= room, where outward is how far the segment moves towards that side, and room how far a is from it.
func (r Rect) cut(a, b Point) (enter, leave float64, meets bool) {
	enter, leave = 0, 1
	d := b.Sub(a)
	sides := [4][2]float64{{-d.X, a.X - r.Min.X}, {d.X, r.Max.X - a.X}, {-d.Y, a.Y - r.Min.Y}, {d.Y, r.Max.Y - a.Y}}
	for _, side := range sides {
		switch outward, room := side[0], side[1]; {
		case outward < 0:
			enter = max(enter, room/outward)
		case outward > 0:
			leave = min(leave, room/outward)
		case room < 0:
			return 0, 0, false
		}
	}
	return enter, leave, enter <= leave
}

// Clip returns the pieces of a path that lie in r. The path breaks at a point that is not finite.
func (r Rect) Clip(path []Point) [][]Point {
	var pieces [][]Point
	joined := false // whether the last segment ended inside r
	for i := 1; i < len(path); i++ {
		a, b := path[i-1], path[i]
		enter, leave, meets := r.cut(a, b)
		if !meets || !a.Finite() || !b.Finite() {
			joined = false
			continue
		}
		if !joined {
			pieces = append(pieces, []Point{r.Clamp(a.Toward(b, enter))})
		}
		last := len(pieces) - 1
		pieces[last] = append(pieces[last], r.Clamp(a.Toward(b, leave)))
		joined = leave == 1
	}
	return pieces
}

// Thin returns a path without the points whose loss the eye would not see, by the method of Douglas and Peucker
// (1973): keep the point farthest from the chord, if it is far enough, and do the same on both sides of it.
func Thin(path []Point) []Point {
	const (
		tolerance = 0.06 // points; a quarter of a pixel at 300 dots an inch
		stretch   = 512  // points thinned at once, since the cost may grow with their square
	)
	if len(path) < 3 {
		return path
	}
	kept := []Point{path[0]}
	var thin func(from, to int)
	thin = func(from, to int) {
		farthest, distance := 0, tolerance
		for i := from + 1; i < to; i++ {
			if d := distanceToSegment(path[i], path[from], path[to]); d > distance {
				farthest, distance = i, d
			}
		}
		if farthest == 0 {
			kept = append(kept, path[to])
			return
		}
		thin(from, farthest)
		thin(farthest, to)
	}
	for from := 0; from < len(path)-1; from += stretch {
		thin(from, min(from+stretch, len(path)-1))
	}
	return kept
}

// distanceToSegment returns how far p is from the segment between a and b.
func distanceToSegment(p, a, b Point) float64 {
	if d := b.Sub(a); d.Dot(d) > 0 {
		a = a.Toward(b, min(max(p.Sub(a).Dot(d)/d.Dot(d), 0), 1))
	}
	return math.Sqrt(p.Sub(a).Dot(p.Sub(a)))
}

// Length returns the length of a path.
func Length(path []Point) float64 {
	length := 0.0
	for i := 1; i < len(path); i++ {
		length += path[i].Sub(path[i-1]).Len()
	}
	return length
}

// Along returns the point at a distance along a path, and the path's direction there.
func Along(path []Point, distance float64) (at, direction Point) {
	at = path[0]
	for i := 1; i < len(path); i++ {
		step := path[i].Sub(path[i-1])
		if step.Len() == 0 {
			continue
		}
		at, direction = path[i], step.Unit()
		if distance <= step.Len() {
			return path[i-1].Add(direction.Scale(distance)), direction
		}
		distance -= step.Len()
	}
	return at, direction
}
