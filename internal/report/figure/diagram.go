package figure

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"epic/internal/report/figure/canvas"
	"epic/internal/report/figure/layered"
)

// A Diagram is boxes joined by labelled arrows, laid out from left to right.
type Diagram struct {
	Title  Text
	Boxes  []Text
	Arrows []Arrow
	Note   Text
}

// Outside is the end of an arrow that has no box.
const Outside = -1

// An Arrow joins two different boxes, given by their places in the list, or a box and [Outside].
// A box may have one arrow from outside and one to it.
type Arrow struct {
	From, To int
	Label    Text
	Dashed   bool
}

// The sizes in a diagram, in points.
const (
	boxTextSize  = 13.0
	stubLength   = 22.0
	captionWidth = 130.0
	captionLine  = 1.3 * smallSize
	headLength   = 6.5
)

// A caption is the label of an arrow, broken into lines.
type caption []Text

func newCaption(text Text) caption { return wrap(text, smallSize, captionWidth) }

func (lines caption) height() float64 { return float64(len(lines)) * captionLine }

func (lines caption) width() float64 {
	width := 0.0
	for _, line := range lines {
		width = max(width, line.Width(smallSize))
	}
	return width
}

// draw sets the caption under the middle of its top edge.
func (lines caption) draw(c *canvas.Canvas, top canvas.Point) {
	for i, line := range lines {
		c.Label(centred(line, top.Add(canvas.Pt(0, (float64(i)+0.5)*captionLine)), smallSize))
	}
}

// A station is a box with its arrows from and to the outside.
type station struct {
	in, out       caption
	hasIn, hasOut bool
	fed           bool // other boxes stand to its left, so the inflow comes from above
}

func (s station) node(text Text) layered.Node {
	n := layered.Node{Width: max(text.Width(boxTextSize)+16, 36), Height: 28}
	if s.hasIn && s.fed {
		n.Above, n.Beside = stubLength+s.in.height(), s.in.width()
	} else {
		n.Height = max(n.Height, s.in.height())
	}
	if s.hasOut {
		n.Below, n.Beside = stubLength+s.out.height(), max(n.Beside, s.out.width())
	}
	return n
}

func (s station) draw(c *canvas.Canvas, box canvas.Rect, text Text) {
	c.Polygons(canvas.Style{Fill: SkyBlue.mix(White, 0.75).solid(), Stroke: Blue.solid(), Width: 1}, box.Corners())
	middle := box.Centre()
	c.Label(centred(text, middle, boxTextSize))
	switch {
	case s.hasIn && s.fed:
		drawArrow(c, Solid, canvas.Pt(middle.X, box.Min.Y-stubLength+1), canvas.Pt(middle.X, box.Min.Y))
		s.in.draw(c, canvas.Pt(middle.X, box.Min.Y-stubLength-s.in.height()))
	case s.hasIn:
		drawArrow(c, Solid, canvas.Pt(box.Min.X-stubLength, middle.Y), canvas.Pt(box.Min.X, middle.Y))
		s.in.draw(c, canvas.Pt(box.Min.X-stubLength-4-s.in.width()/2, middle.Y-s.in.height()/2))
	}
	if s.hasOut {
		drawArrow(c, Solid, canvas.Pt(middle.X, box.Max.Y), canvas.Pt(middle.X, box.Max.Y+stubLength-1))
		s.out.draw(c, canvas.Pt(middle.X, box.Max.Y+stubLength))
	}
}

func drawArrow(c *canvas.Canvas, dash Dash, path ...canvas.Point) {
	tip := path[len(path)-1]
	neck, _ := canvas.Along(path, canvas.Length(path)-headLength/2)
	shaft := slices.DeleteFunc(slices.Clone(path), func(p canvas.Point) bool { return p.Sub(tip).Len() < headLength/2 })
	c.Lines(dash.stroke(Black, 0.8), append(shaft, neck))
	c.Polygons(Black.fill(), arrowhead(tip, tip.Sub(neck).Unit(), headLength))
}

func (d Diagram) draw(c *canvas.Canvas) error {
	if len(d.Boxes) == 0 {
		return errors.New("the diagram has no box")
	}
	stations := make([]station, len(d.Boxes))
	var edges []layered.Edge
	var joining []Arrow
	for _, a := range d.Arrows {
		lines := newCaption(a.Label)
		switch {
		case a.From == a.To || min(a.From, a.To) < Outside || max(a.From, a.To) >= len(d.Boxes):
			return fmt.Errorf("no arrow can go from box %d to box %d", a.From, a.To)
		case a.From == Outside:
			stations[a.To].in, stations[a.To].hasIn = lines, true
		case a.To == Outside:
			stations[a.From].out, stations[a.From].hasOut = lines, true
		default:
			edges = append(edges, layered.Edge{From: a.From, To: a.To, Width: lines.width(), Height: lines.height() + 1, Weak: a.Dashed})
			joining = append(joining, a)
		}
	}
	for i, column := range layered.Columns(len(stations), edges) {
		stations[i].fed = column > 0
	}
	nodes := make([]layered.Node, len(stations))
	for i, s := range stations {
		nodes[i] = s.node(d.Boxes[i])
	}
	boxes, routes := layered.Lay(nodes, edges)
	for i, s := range stations {
		s.draw(c, boxes[i], d.Boxes[i])
	}
	for i, route := range routes {
		dash := Solid
		if joining[i].Dashed {
			dash = Dashed
		}
		drawArrow(c, dash, route.Path...)
		newCaption(joining[i].Label).draw(c, route.LabelTop)
	}
	all := c.Bounds()
	drawTitle(c, d.Title, all, all.Min.Y-4)
	drawNote(c, d.Note, all, all.Max.Y+2)
	c.Description = cmp.Or(d.Title.String(), "Flow diagram")
	return nil
}
