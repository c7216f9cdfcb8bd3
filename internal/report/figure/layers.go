package figure

// This file holds the layers that draw lines and points. Each tells the plot what it has covered, so that the labels,
// which come last, can keep clear of it.

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"epic/internal/report/figure/canvas"
)

// sameLengths checks that a layer has as many of each of its values.
func sameLengths(layer string, lists ...[]float64) error {
	for _, list := range lists {
		if len(list) != len(lists[0]) {
			return fmt.Errorf("%s has lists of %d and of %d values", layer, len(lists[0]), len(list))
		}
	}
	return nil
}

// A Line joins points in order. It breaks at a value that has no place, such as NaN.
type Line struct {
	X, Y   []float64
	Color  Color
	Dash   Dash
	Width  float64 // in points; 1.4 if zero
	Arrows bool    // show the direction of travel
	Legend Text    // equal entries are shown once
}

func (l Line) width() float64 { return cmp.Or(l.Width, 1.4) }

func (l Line) measure(x, y *extent) error {
	x.add(l.X...)
	y.add(l.Y...)
	y.padded = true
	return sameLengths("a line", l.X, l.Y)
}

func (l Line) keys() []key {
	return []key{{l.Legend, sample{shape: lineSample, color: l.Color, dash: l.Dash, size: l.width()}}}
}

func (l Line) paint(p *plot) {
	path := make([]canvas.Point, len(l.X))
	for i := range path {
		path[i] = p.at(l.X[i], l.Y[i])
	}
	isBreak := func(i int) bool { return i < 0 || i == len(path) || !path[i].Finite() }
	for i, at := range path {
		// A point between two breaks would not show as a line.
		if isBreak(i-1) && isBreak(i+1) && p.inside().Contains(at) {
			p.canvas.Circle(l.Color.fill(), at, l.width())
		}
	}
	pieces := p.inside().Clip(path)
	for i, piece := range pieces {
		pieces[i] = canvas.Thin(piece)
		p.occupancy.ink(pieces[i]...)
	}
	p.canvas.Lines(l.Dash.stroke(l.Color, l.width()), pieces...)
	if l.Arrows {
		for _, piece := range pieces {
			l.paintArrows(p, piece)
		}
	}
}

// paintArrows spreads heads along a piece of the line, away from the heads already drawn.
func (l Line) paintArrows(p *plot, piece []canvas.Point) {
	const (
		spacing  = 150.0 // points of line for each head
		most     = 5.0   // heads on one piece
		apart    = 22.0  // points from any other head
		straight = 0.9   // the least chord under a head, as a share of its size; on a sharper bend it points astray
	)
	length, size := canvas.Length(piece), 4+2*l.width()
	if length < 3*size {
		return
	}
	count := min(math.Ceil(length/spacing), most)
	// On a very long piece, such as a spiral, the heads stay near the start.
	stretch := min(length/count, 1.5*spacing)
	for i := range int(count) {
		// Each stretch gets one head, as near its middle as there is a place.
		for _, share := range []float64{0.45, 0.3, 0.6, 0.15, 0.75} {
			distance := (float64(i) + share) * stretch
			tail, _ := canvas.Along(piece, max(distance-size/2, 0))
			tip, _ := canvas.Along(piece, distance+size/2)
			isNear := func(other canvas.Point) bool { return other.Sub(tip).Len() < apart }
			if slices.ContainsFunc(p.arrowheads, isNear) || tip.Sub(tail).Len() < straight*size {
				continue
			}
			head := arrowhead(tip, tip.Sub(tail).Unit(), size)
			p.canvas.Polygons(l.Color.fill(), head)
			p.occupancy.ink(head...)
			p.arrowheads = append(p.arrowheads, tip)
			break
		}
	}
}

// Points are markers. They stand above all lines.
type Points struct {
	X, Y   []float64
	Marker Marker
	Color  Color
	Size   float64 // the radius in points; 2.8 if zero
	Labels []Text  // none, or one for each point; each is set where it covers no other
	Legend Text
}

func (ps Points) radius() float64 { return cmp.Or(ps.Size, 2.8) }

func (ps Points) measure(x, y *extent) error {
	x.add(ps.X...)
	y.add(ps.Y...)
	x.padded, y.padded = true, true
	if len(ps.Labels) > 0 && len(ps.Labels) != len(ps.X) {
		return fmt.Errorf("%d points have %d labels", len(ps.X), len(ps.Labels))
	}
	return sameLengths("a set of points", ps.X, ps.Y)
}

func (ps Points) keys() []key {
	return []key{{ps.Legend, sample{shape: markerSample, color: ps.Color, marker: ps.Marker, size: ps.radius()}}}
}

func (ps Points) paint(p *plot) {
	for i := range ps.X {
		at := p.at(ps.X[i], ps.Y[i])
		if !p.inside().Contains(at) {
			continue
		}
		p.markers = append(p.markers, func() { ps.Marker.draw(p.canvas, at, ps.radius(), ps.Color) })
		box := canvas.Rect{Min: at, Max: at}.Grow(ps.radius())
		p.occupancy.ink(append(box.Corners(), box.Min, box.Max)...)
		if len(ps.Labels) > 0 && ps.Labels[i] != nil {
			p.occupancy.taken = append(p.occupancy.taken, box)
			p.annotations = append(p.annotations, annotation{ps.Labels[i], at})
		}
	}
}

// A Rule is a thin line right across the chart at one value, such as a threshold.
type Rule struct {
	At       float64
	Vertical bool // At is then a value of x, and otherwise of y
	Color    Color
	Dash     Dash
	Width    float64 // in points; 0.7 if zero
	Label    Text    // set beside it
	Legend   Text
}

func (r Rule) width() float64 { return cmp.Or(r.Width, 0.7) }

func (r Rule) measure(x, y *extent) error {
	if r.Vertical {
		x.add(r.At)
	} else {
		y.add(r.At)
	}
	return nil
}

func (r Rule) keys() []key {
	return []key{{r.Legend, sample{shape: lineSample, color: r.Color, dash: r.Dash, size: r.width()}}}
}

func (r Rule) paint(p *plot) {
	at := p.at(r.At, r.At)
	from, to := canvas.Pt(p.frame.Min.X, at.Y), canvas.Pt(p.frame.Max.X, at.Y)
	if r.Vertical {
		from, to = canvas.Pt(at.X, p.frame.Max.Y), canvas.Pt(at.X, p.frame.Min.Y)
	}
	if !p.inside().Contains(from) {
		return
	}
	p.canvas.Lines(r.Dash.stroke(r.Color, r.width()), []canvas.Point{from, to})
	p.occupancy.ink(from, to)
	if r.Label != nil {
		const nearEnd = 0.92
		p.annotations = append(p.annotations, annotation{r.Label, from.Toward(to, nearEnd)})
	}
}

// A Field shows the direction (DX, DY) at each point (X, Y), by grey arrows of one length.
type Field struct {
	X, Y, DX, DY []float64
	Headless     bool // strokes in place of arrows, as in a slope field
}

func (f Field) measure(x, y *extent) error {
	x.add(f.X...)
	y.add(f.Y...)
	return sameLengths("a field", f.X, f.Y, f.DX, f.DY)
}

func (Field) keys() []key { return nil }

func (f Field) paint(p *plot) {
	const reach, headSize, width = 4.2, 3.4, 0.55 // in points; an arrow reaches that far each way from its place
	// speed returns the share of an axis that is crossed in unit time.
	speed := func(s scale, value, rate float64) float64 {
		if s.log {
			rate /= value * math.Ln10
		}
		return rate / (s.hi - s.lo)
	}
	var shafts, heads [][]canvas.Point
	for i := range f.X {
		at := p.at(f.X[i], f.Y[i])
		across := speed(p.x, f.X[i], f.DX[i]) * p.frame.Width()
		up := speed(p.y, f.Y[i], f.DY[i]) * p.frame.Height()
		direction := canvas.Pt(across, -up).Unit()
		tail, tip := at.Sub(direction.Scale(reach)), at.Add(direction.Scale(reach))
		if !p.frame.Contains(tail) || !p.frame.Contains(tip) || tail == tip {
			continue
		}
		if !f.Headless {
			heads = append(heads, arrowhead(tip, direction, headSize))
			tip = tip.Sub(direction.Scale(headSize / 2))
		}
		shafts = append(shafts, []canvas.Point{tail, tip})
	}
	p.canvas.Lines(LightGrey.stroke(width), shafts...)
	p.canvas.Polygons(LightGrey.fill(), heads...)
}
