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
	boxTextSize            = 13.0
	boxPadding             = 16 // on both sides of the text together
	leastBoxWidth          = 36
	boxHeight              = 28
	stubLength             = 22.0 // of an arrow from or to the outside
	captionWidth           = 130.0
	captionLine            = lineSpacing * smallSize
	captionGap             = 4 // between a caption and the tail of a level arrow
	arrowWidth, headLength = 0.8, 6.5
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

// A stub is an arrow between a box and the outside.
type stub struct {
	present bool
	caption caption
}

// A stubbedBox is a box with its arrows from and to the outside. The outflow points down. The inflow comes from the
// left, or from above if other boxes stand to the left.
type stubbedBox struct {
	text        Text
	in, out     stub
	inFromAbove bool
}

// node returns the room that the box needs in the layout.
func (b stubbedBox) node() layered.Node {
	n := layered.Node{Width: max(b.text.Width(boxTextSize)+boxPadding, leastBoxWidth), Height: boxHeight}
	if b.inFromAbove {
		n.Above = stubLength + b.in.caption.height()
		n.Beside = b.in.caption.width()
	} else {
		n.Height = max(n.Height, b.in.caption.height())
	}
	if b.out.present {
		n.Below = stubLength + b.out.caption.height()
		n.Beside = max(n.Beside, b.out.caption.width())
	}
	return n
}

func (b stubbedBox) draw(c *canvas.Canvas, box canvas.Rect) {
	c.Polygons(canvas.Style{Fill: SkyBlue.mix(White, 0.75).solid(), Stroke: Blue.solid(), Width: 1}, box.Corners())
	middle := box.Centre()
	c.Label(centred(b.text, middle, boxTextSize))
	switch lines := b.in.caption; {
	case b.inFromAbove:
		drawArrow(c, Solid, canvas.Pt(middle.X, box.Min.Y-stubLength+1), canvas.Pt(middle.X, box.Min.Y))
		lines.draw(c, canvas.Pt(middle.X, box.Min.Y-stubLength-lines.height()))
	case b.in.present:
		drawArrow(c, Solid, canvas.Pt(box.Min.X-stubLength, middle.Y), canvas.Pt(box.Min.X, middle.Y))
		lines.draw(c, canvas.Pt(box.Min.X-stubLength-captionGap-lines.width()/2, middle.Y-lines.height()/2))
	}
	if b.out.present {
		drawArrow(c, Solid, canvas.Pt(middle.X, box.Max.Y), canvas.Pt(middle.X, box.Max.Y+stubLength-1))
		b.out.caption.draw(c, canvas.Pt(middle.X, box.Max.Y+stubLength))
	}
}

// drawArrow ends the shaft in the middle of the head, so that it does not blunt the tip.
func drawArrow(c *canvas.Canvas, dash Dash, path ...canvas.Point) {
	tip := path[len(path)-1]
	neck, _ := canvas.Along(path, canvas.Length(path)-headLength/2)
	isBeyondNeck := func(p canvas.Point) bool { return p.Sub(tip).Len() < headLength/2 }
	shaft := slices.DeleteFunc(slices.Clone(path), isBeyondNeck)
	c.Lines(dash.stroke(Black, arrowWidth), append(shaft, neck))
	c.Polygons(Black.fill(), arrowhead(tip, tip.Sub(neck).Unit(), headLength))
}

func (d Diagram) draw(c *canvas.Canvas) error {
	if len(d.Boxes) == 0 {
		return errors.New("the diagram has no box")
	}
	boxes := make([]stubbedBox, len(d.Boxes))
	var edges []layered.Edge
	var joining []Arrow // the arrow of each edge
	for _, a := range d.Arrows {
		lines := newCaption(a.Label)
		switch {
		case a.From == a.To || min(a.From, a.To) < Outside || max(a.From, a.To) >= len(d.Boxes):
			return fmt.Errorf("no arrow can go from box %d to box %d", a.From, a.To)
		case a.From == Outside:
			boxes[a.To].in = stub{present: true, caption: lines}
		case a.To == Outside:
			boxes[a.From].out = stub{present: true, caption: lines}
		default:
			edges = append(edges, layered.Edge{
				From: a.From, To: a.To, Width: lines.width(), Height: lines.height() + 1, Weak: a.Dashed,
			})
			joining = append(joining, a)
		}
	}
	nodes := make([]layered.Node, len(boxes))
	for i, rank := range layered.Ranks(len(boxes), edges) {
		boxes[i].text = d.Boxes[i]
		boxes[i].inFromAbove = boxes[i].in.present && rank > 0
		nodes[i] = boxes[i].node()
	}
	places, routes := layered.Lay(nodes, edges)
	for i, b := range boxes {
		b.draw(c, places[i])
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
	drawTitle(c, d.Title, all, all.Min.Y-titleGap)
	drawNote(c, d.Note, all, all.Max.Y+2)
	c.Description = cmp.Or(d.Title.String(), "Flow diagram")
	return nil
}
