package figure

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"epic/internal/report/figure/canvas"
)

// A Chart is a pair of axes with layers drawn on them, later ones on top.
type Chart struct {
	Title  Text
	X, Y   Axis
	Layers []Layer
	// Note is small print under the chart.
	Note Text
	// Width and Height are those of the frame, in points. Zero means a size that suits a page.
	Width, Height float64
}

// A Layer is one of [Line], [Points], [Rule], [Field], [HeatMap] and [CategoryMap].
type Layer interface {
	// measure checks the layer and adds its values to the ranges of the axes.
	measure(x, y *extent) error
	paint(p *plot)
	keys() []key
}

// Add puts layers on top of the chart.
func (ch *Chart) Add(layers ...Layer) { ch.Layers = append(ch.Layers, layers...) }

func (ch Chart) draw(c *canvas.Canvas) error { return Panels{Charts: []Chart{ch}}.draw(c) }

// Panels is a grid of charts, filled row by row, whose frames line up.
// A legend's entry that an earlier chart has shown is not repeated.
type Panels struct {
	Title   Text
	Charts  []Chart
	Columns int // 1 if zero
	Note    Text
}

// The size of a lone chart's frame, and the room between panels, in points.
const (
	frameWidth  = 360.0
	frameHeight = 230.0
	panelGap    = 14.0
)

func (ps Panels) draw(c *canvas.Canvas) error {
	if len(ps.Charts) == 0 {
		return errors.New("the figure has no chart")
	}
	columns := min(max(ps.Columns, 1), len(ps.Charts))
	width, height := frameWidth, frameHeight
	if columns > 1 {
		width = max(400/float64(columns)-20, 115)
		height = 0.72 * width
	} else if len(ps.Charts) > 1 {
		height = max(300/float64(len(ps.Charts)), 85)
	}

	// Drawing each chart apart shows how far it reaches from its frame's top left corner.
	plots := make([]*plot, len(ps.Charts))
	across, down := make([]canvas.Rect, columns), make([]canvas.Rect, (len(plots)+columns-1)/columns)
	var shown []key
	for i, ch := range ps.Charts {
		p, err := newPlot(ch, shown)
		if err != nil {
			return err
		}
		plots[i], shown = p, append(shown, p.legend...)
		p.frame = canvas.Box(0, 0, cmp.Or(ch.Width, width), cmp.Or(ch.Height, height))
		var trial canvas.Canvas
		p.canvas = &trial
		p.surround()
		across[i%columns] = across[i%columns].Union(trial.Bounds())
		down[i/columns] = down[i/columns].Union(trial.Bounds())
	}
	var corner canvas.Point
	for i, p := range plots {
		row, column := i/columns, i%columns
		if column > 0 {
			corner.X += across[column-1].Max.X + panelGap - across[column].Min.X
		} else if row > 0 {
			corner = canvas.Pt(0, corner.Y+down[row-1].Max.Y+panelGap/2-down[row].Min.Y)
		}
		p.canvas, p.frame = c, canvas.Box(corner.X, corner.Y, p.frame.Width(), p.frame.Height())
		p.draw()
	}
	all := c.Bounds()
	drawTitle(c, ps.Title, all, all.Min.Y-4)
	drawNote(c, ps.Note, all, all.Max.Y)
	c.Description = ps.describe()
	return nil
}

func (ps Panels) describe() string {
	parts := []string{ps.Title.String()}
	for _, ch := range ps.Charts {
		parts = append(parts, ch.Title.String())
		if ch.X.Label != nil && ch.Y.Label != nil {
			parts = append(parts, ch.Y.Label.String()+" against "+ch.X.Label.String())
		}
	}
	return cmp.Or(strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), "; "), "Chart")
}

// drawTitle centres a title over an area, ending at the height bottom.
func drawTitle(c *canvas.Canvas, title Text, over canvas.Rect, bottom float64) {
	for _, line := range slices.Backward(wrap(title, titleSize, over.Width())) {
		c.Label(label(line, over.Centre().X, bottom-0.5*titleSize, titleSize, canvas.Middle))
		bottom -= 1.3 * titleSize
	}
}

// drawNote sets small print under an area, starting at the height top.
func drawNote(c *canvas.Canvas, note Text, under canvas.Rect, top float64) {
	const size = 9.0
	for i, line := range wrap(note, size, max(under.Width(), 200)) {
		l := label(line, under.Min.X, top+4+1.3*size*float64(i+1), size, canvas.Start)
		l.Color = Color(0x444444).solid()
		c.Label(l)
	}
}

// A plot is a chart being drawn.
type plot struct {
	chart  Chart
	x, y   scale
	legend []key
	canvas *canvas.Canvas
	frame  canvas.Rect
	room   *room
	tags   []tag    // labels that wait until all ink is down
	marks  []func() // markers, which stand above the frame
}

func newPlot(ch Chart, shown []key) (*plot, error) {
	p := &plot{chart: ch}
	x, y := extent{log: ch.X.Log}, extent{log: ch.Y.Log}
	for _, layer := range ch.Layers {
		if err := layer.measure(&x, &y); err != nil {
			return nil, err
		}
		for _, k := range layer.keys() {
			if k.text != nil && !slices.ContainsFunc(shown, k.same) && !slices.ContainsFunc(p.legend, k.same) {
				p.legend = append(p.legend, k)
			}
		}
	}
	var errX, errY error
	p.x, errX = ch.X.scale(x)
	p.y, errY = ch.Y.scale(y)
	return p, errors.Join(errX, errY)
}

// at returns the place of a pair of values, which is not finite if they have none.
func (p *plot) at(x, y float64) canvas.Point {
	return canvas.Pt(p.frame.Min.X+p.x.share(x)*p.frame.Width(), p.frame.Max.Y-p.y.share(y)*p.frame.Height())
}

// inside returns the frame, widened to hold what lies on its edge but for rounding.
func (p *plot) inside() canvas.Rect { return p.frame.Grow(0.01) }

func (p *plot) draw() {
	p.room = newRoom(p.frame)
	for _, layer := range p.chart.Layers {
		layer.paint(p)
	}
	p.surround()
	for _, mark := range p.marks {
		mark()
	}
	for _, t := range p.tags {
		p.room.place(p.canvas, t)
	}
}

// surround draws the frame and all that stands outside it.
func (p *plot) surround() {
	c, f := p.canvas, p.frame
	c.Polygons(Black.stroke(0.6), f.Corners())
	drawVerticalAxis(c, f, p.y, p.chart.Y.Label, -1)

	var marks [][]canvas.Point
	for _, t := range p.x.ticks(f.Width(), roomAcross) {
		x := f.Min.X + t.share*f.Width()
		marks = append(marks, []canvas.Point{{X: x, Y: f.Max.Y}, {X: x, Y: f.Max.Y + t.length()}})
		c.Label(label(t.text, x, f.Max.Y+16, smallSize, canvas.Middle))
	}
	c.Lines(Black.stroke(0.6), marks...)
	bottom := f.Max.Y + 18
	for _, line := range wrap(p.chart.X.Label, labelSize, f.Width()) {
		bottom += 1.3 * labelSize
		c.Label(label(line, f.Centre().X, bottom-3, labelSize, canvas.Middle))
	}
	drawNote(c, p.chart.Note, f, bottom)

	for _, layer := range p.chart.Layers {
		if heat, ok := layer.(HeatMap); ok {
			heat.drawBar(c, f)
			break
		}
	}
	drawTitle(c, p.chart.Title, f, drawLegend(c, p.legend, f))
}

// drawVerticalAxis draws ticks and a title to the left of a frame (side -1) or to its right (side 1).
func drawVerticalAxis(c *canvas.Canvas, f canvas.Rect, s scale, title Text, side float64) {
	edge, anchor := f.Min.X, canvas.End
	if side > 0 {
		edge, anchor = f.Max.X, canvas.Start
	}
	ticks := s.ticks(f.Height(), roomUp)
	var marks [][]canvas.Point
	for _, t := range ticks {
		y := f.Max.Y - t.share*f.Height()
		marks = append(marks, []canvas.Point{{X: edge, Y: y}, {X: edge + side*t.length(), Y: y}})
		c.Label(label(t.text, edge+side*6, y+0.33*smallSize, smallSize, anchor))
	}
	c.Lines(Black.stroke(0.6), marks...)

	x := edge + side*(widest(ticks)+12)
	if title.Width(labelSize) < 2*labelSize { // a short symbol reads best unturned
		c.Label(label(title, x, f.Centre().Y+0.3*labelSize, labelSize, anchor))
		return
	}
	lines := wrap(title, labelSize, f.Height())
	if side < 0 {
		slices.Reverse(lines)
	}
	for i, line := range lines {
		l := label(line, x+labelSize*(0.25+side*(0.5+1.3*float64(i))), f.Centre().Y, labelSize, canvas.Middle)
		l.Upward = true
		c.Label(l)
	}
}
