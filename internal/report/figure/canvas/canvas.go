package canvas

import (
	"image"
	"image/color"
)

// A Style says how a shape is painted. A colour whose alpha is zero is not painted.
type Style struct {
	Fill, Stroke color.NRGBA
	Width        float64
	Dash         []float64 // lengths of ink and gap in turn
}

// An Anchor is the part of a text's baseline that stands at its position.
type Anchor float64

// The anchors, as shares of the text's width.
const (
	Start  Anchor = 0
	Middle Anchor = 0.5
	End    Anchor = 1
)

// A Label is a text at a place.
type Label struct {
	Text   Text
	At     Point
	Size   float64
	Anchor Anchor
	Upward bool // turned to be read from bottom to top
	Color  color.NRGBA
}

// Box returns the room that the label takes.
func (l Label) Box() Rect {
	width := l.Text.Width(l.Size)
	before, after := width*float64(l.Anchor), width*float64(1-l.Anchor)
	above, below := l.Text.Extent(l.Size)
	if l.Upward {
		return Rect{Point{l.At.X - above, l.At.Y - after}, Point{l.At.X + below, l.At.Y + before}}
	}
	return Rect{Point{l.At.X - before, l.At.Y - above}, Point{l.At.X + after, l.At.Y + below}}
}

// A surface is a file format being drawn on.
type surface interface {
	paths(paths [][]Point, closed bool, style Style)
	circle(centre Point, radius float64, style Style)
	label(l Label)
	picture(area Rect, pixels *image.Paletted)
}

// A Canvas is a picture that grows to hold whatever is drawn on it. The zero Canvas is empty.
type Canvas struct {
	Description string // for readers who cannot see it

	items  []func(surface) // each draws one thing, in the order of the calls
	labels []Label
	bounds Rect
}

// add records an item that covers a box.
func (c *Canvas) add(box Rect, item func(surface)) {
	if len(c.items) == 0 {
		c.bounds = box
	}
	c.bounds = c.bounds.Union(box)
	c.items = append(c.items, item)
}

func (c *Canvas) addPaths(paths [][]Point, closed bool, style Style) {
	var kept [][]Point
	var box Rect
	for _, path := range paths {
		if len(path) < 2 {
			continue
		}
		if kept == nil {
			box = boundsOf(path)
		}
		box = box.Union(boundsOf(path))
		kept = append(kept, path)
	}
	if kept != nil {
		c.add(box, func(s surface) { s.paths(kept, closed, style) })
	}
}

// Lines draws open paths.
func (c *Canvas) Lines(style Style, paths ...[]Point) { c.addPaths(paths, false, style) }

// Polygons draws closed paths.
func (c *Canvas) Polygons(style Style, paths ...[]Point) { c.addPaths(paths, true, style) }

// Circle draws a circle.
func (c *Canvas) Circle(style Style, centre Point, radius float64) {
	c.add(Rect{centre, centre}.Grow(radius), func(s surface) { s.circle(centre, radius, style) })
}

// Label draws a text.
func (c *Canvas) Label(l Label) {
	if len(l.Text) > 0 {
		c.labels = append(c.labels, l)
		c.add(l.Box(), func(s surface) { s.label(l) })
	}
}

// Picture draws pixels stretched over an area.
func (c *Canvas) Picture(area Rect, pixels *image.Paletted) {
	c.add(area, func(s surface) { s.picture(area, pixels) })
}

// Labels returns the texts drawn so far.
func (c *Canvas) Labels() []Label { return c.labels }

// Bounds returns the smallest rectangle around all that is drawn.
func (c *Canvas) Bounds() Rect { return c.bounds }

// page returns the area of the finished picture: its contents and a margin, in whole points.
func (c *Canvas) page() Rect {
	const margin = 6
	return c.bounds.Grow(margin).roundOut()
}

func (c *Canvas) replay(s surface) {
	for _, item := range c.items {
		item(s)
	}
}
