package figure

// This file draws one chart: its layers within the frame, and around that the axes, legend, title and note.

import (
	"errors"
	"slices"

	"epic/internal/report/figure/canvas"
)

// The measures of an axis, in points.
const (
	frameLineWidth = 0.6
	// Under the frame stand the baseline of the numerals and then the top of the axis's title.
	numeralDrop, titleDrop = 16, 18
	// Beside the frame the numerals start after numeralGap, and the title after their width and twice that.
	numeralGap = 6
	// edgeTolerance widens the frame, to hold what lies on its edge but for rounding.
	edgeTolerance = 0.01
)

// A plot is a chart being drawn.
type plot struct {
	chart  Chart
	x, y   scale
	legend []key
	canvas *canvas.Canvas
	frame  canvas.Rect

	occupancy   *occupancy
	arrowheads  []canvas.Point // the tips of those on lines
	markers     []func()       // each draws one, above the frame
	annotations []annotation   // they wait until all else is drawn
}

// newPlot measures a chart. Its legend leaves out the entries that have been shown.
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

// inside returns the area in which a point is drawn.
func (p *plot) inside() canvas.Rect { return p.frame.Grow(edgeTolerance) }

func (p *plot) draw() {
	p.occupancy = newOccupancy(p.frame)
	for _, layer := range p.chart.Layers {
		layer.paint(p)
	}
	p.drawSurroundings()
	for _, drawMarker := range p.markers {
		drawMarker()
	}
	for _, a := range p.annotations {
		p.occupancy.place(p.canvas, a)
	}
}

// drawSurroundings draws the frame and all that stands outside it.
func (p *plot) drawSurroundings() {
	c, f := p.canvas, p.frame
	c.Polygons(Black.stroke(frameLineWidth), f.Corners())
	drawVerticalAxis(c, f, p.y, p.chart.Y.Label, -1)
	bottom := drawHorizontalAxis(c, f, p.x, p.chart.X.Label)
	drawNote(c, p.chart.Note, f, bottom)

	for _, layer := range p.chart.Layers {
		if heat, ok := layer.(HeatMap); ok {
			heat.drawBar(c, f)
			break
		}
	}
	top := drawLegend(c, p.legend, f)
	drawTitle(c, p.chart.Title, f, top)
}

// drawHorizontalAxis draws ticks and a title under a frame, and returns the height at which they end.
func drawHorizontalAxis(c *canvas.Canvas, f canvas.Rect, s scale, title Text) (bottom float64) {
	const descent = 3 // of the title's letters below their baseline
	var marks [][]canvas.Point
	for _, t := range s.ticks(f.Width(), roomAcross) {
		x := f.Min.X + t.share*f.Width()
		marks = append(marks, []canvas.Point{{X: x, Y: f.Max.Y}, {X: x, Y: f.Max.Y + t.length()}})
		c.Label(label(t.text, x, f.Max.Y+numeralDrop, smallSize, canvas.Middle))
	}
	c.Lines(Black.stroke(frameLineWidth), marks...)
	bottom = f.Max.Y + titleDrop
	for _, line := range wrap(title, labelSize, f.Width()) {
		bottom += lineSpacing * labelSize
		c.Label(label(line, f.Centre().X, bottom-descent, labelSize, canvas.Middle))
	}
	return bottom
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
		c.Label(label(t.text, edge+side*numeralGap, y+digitMiddle*smallSize, smallSize, anchor))
	}
	c.Lines(Black.stroke(frameLineWidth), marks...)

	x := edge + side*(widest(ticks)+2*numeralGap)
	if title.Width(labelSize) < 2*labelSize { // A short symbol reads best unturned.
		c.Label(label(title, x, f.Centre().Y+textMiddle*labelSize, labelSize, anchor))
		return
	}
	// The lines are set from the frame outwards. Turned text is read from left to right too.
	lines := wrap(title, labelSize, f.Height())
	if side < 0 {
		slices.Reverse(lines)
	}
	for i, line := range lines {
		const toBaseline = 0.25 // from the middle of a line, as a share of the size of type
		middle := side * (0.5 + lineSpacing*float64(i))
		l := label(line, x+labelSize*(toBaseline+middle), f.Centre().Y, labelSize, canvas.Middle)
		l.Upward = true
		c.Label(l)
	}
}
