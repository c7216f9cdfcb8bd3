package figure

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
	for i, at := range path { // a point between two breaks would not show as a line
		if p.inside().Contains(at) && (i == 0 || !path[i-1].Finite()) && (i == len(path)-1 || !path[i+1].Finite()) {
			p.canvas.Circle(l.Color.fill(), at, l.width())
		}
	}
	pieces := p.inside().Clip(path)
	for i, piece := range pieces {
		pieces[i] = canvas.Thin(piece)
		p.room.ink(pieces[i]...)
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
	const spacing, apart, most = 150.0, 22.0, 5.0
	length, size := canvas.Length(piece), 4+2*l.width()
	if length < 3*size {
		return
	}
	count := min(math.Ceil(length/spacing), most)
	stretch := min(length/count, 1.5*spacing)
	for i := range int(count) {
		for _, share := range []float64{0.45, 0.3, 0.6, 0.15, 0.75} {
			distance := (float64(i) + share) * stretch
			tail, _ := canvas.Along(piece, max(distance-size/2, 0))
			tip, _ := canvas.Along(piece, distance+size/2)
			crowded := slices.ContainsFunc(p.room.heads, func(head canvas.Point) bool { return head.Sub(tip).Len() < apart })
			if crowded || tip.Sub(tail).Len() < 0.9*size { // on a sharp bend a head would point astray
				continue
			}
			head := arrowhead(tip, tip.Sub(tail).Unit(), size)
			p.canvas.Polygons(l.Color.fill(), head)
			p.room.ink(head...)
			p.room.heads = append(p.room.heads, tip)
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
		p.marks = append(p.marks, func() { ps.Marker.draw(p.canvas, at, ps.radius(), ps.Color) })
		box := canvas.Rect{Min: at, Max: at}.Grow(ps.radius())
		p.room.ink(append(box.Corners(), box.Min, box.Max)...)
		if len(ps.Labels) > 0 && ps.Labels[i] != nil {
			p.room.taken = append(p.room.taken, box)
			p.tags = append(p.tags, tag{ps.Labels[i], at})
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
		y = x
	}
	y.add(r.At)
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
	p.room.ink(from, to)
	if r.Label != nil {
		p.tags = append(p.tags, tag{r.Label, from.Toward(to, 0.92)})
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
	const reach, headSize = 4.2, 3.4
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
		direction := canvas.Pt(speed(p.x, f.X[i], f.DX[i])*p.frame.Width(), -speed(p.y, f.Y[i], f.DY[i])*p.frame.Height()).Unit()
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
	p.canvas.Lines(LightGrey.stroke(0.55), shafts...)
	p.canvas.Polygons(LightGrey.fill(), heads...)
}
