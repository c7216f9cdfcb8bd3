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
	// keys returns the layer's entries for the legend.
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

// The sizes of frames, in points.
const (
	frameWidth, frameHeight = 360.0, 230.0 // of a lone chart
	// Charts side by side share rowWidth, and each leaves axisRoom of its share for its axis.
	rowWidth, axisRoom, leastWidth = 400, 20, 115
	panelAspect                    = 0.72 // their height over their width
	// Charts in one column share columnHeight.
	columnHeight, leastHeight = 300, 85
	panelGap                  = 14.0 // between columns; half of it between rows
)

// frameSize returns the size of a frame for which its chart names none.
func (ps Panels) frameSize(columns int) (width, height float64) {
	switch {
	case columns > 1:
		width = max(rowWidth/float64(columns)-axisRoom, leastWidth)
		return width, panelAspect * width
	case len(ps.Charts) > 1:
		return frameWidth, max(columnHeight/float64(len(ps.Charts)), leastHeight)
	}
	return frameWidth, frameHeight
}

func (ps Panels) draw(c *canvas.Canvas) error {
	if len(ps.Charts) == 0 {
		return errors.New("the figure has no chart")
	}
	columns := min(max(ps.Columns, 1), len(ps.Charts))
	rows := (len(ps.Charts) + columns - 1) / columns
	width, height := ps.frameSize(columns)

	// A trial drawing of each chart shows how far it reaches from its frame's top left corner. Across and down hold
	// the farthest reach in each column and each row.
	plots := make([]*plot, len(ps.Charts))
	across, down := make([]canvas.Rect, columns), make([]canvas.Rect, rows)
	var shown []key
	for i, ch := range ps.Charts {
		p, err := newPlot(ch, shown)
		if err != nil {
			return err
		}
		plots[i] = p
		shown = append(shown, p.legend...)
		p.frame = canvas.Box(0, 0, cmp.Or(ch.Width, width), cmp.Or(ch.Height, height))
		p.canvas = new(canvas.Canvas)
		p.drawSurroundings()
		across[i%columns] = across[i%columns].Union(p.canvas.Bounds())
		down[i/columns] = down[i/columns].Union(p.canvas.Bounds())
	}
	var corner canvas.Point
	for i, p := range plots {
		row, column := i/columns, i%columns
		if column > 0 {
			corner.X += across[column-1].Max.X + panelGap - across[column].Min.X
		} else if row > 0 {
			corner = canvas.Pt(0, corner.Y+down[row-1].Max.Y+panelGap/2-down[row].Min.Y)
		}
		p.canvas = c
		p.frame = canvas.Box(corner.X, corner.Y, p.frame.Width(), p.frame.Height())
		p.draw()
	}
	all := c.Bounds()
	drawTitle(c, ps.Title, all, all.Min.Y-titleGap)
	drawNote(c, ps.Note, all, all.Max.Y)
	c.Description = ps.describe()
	return nil
}

// describe says in words what the figure shows, for readers who cannot see it.
func (ps Panels) describe() string {
	parts := []string{ps.Title.String()}
	for _, ch := range ps.Charts {
		parts = append(parts, ch.Title.String())
		if ch.X.Label != nil && ch.Y.Label != nil {
			parts = append(parts, ch.Y.Label.String()+" against "+ch.X.Label.String())
		}
	}
	parts = slices.DeleteFunc(parts, func(part string) bool { return part == "" })
	return cmp.Or(strings.Join(parts, "; "), "Chart")
}

// drawTitle centres a title over an area, ending at the height bottom.
func drawTitle(c *canvas.Canvas, title Text, over canvas.Rect, bottom float64) {
	for _, line := range slices.Backward(wrap(title, titleSize, over.Width())) {
		c.Label(label(line, over.Centre().X, bottom-0.5*titleSize, titleSize, canvas.Middle))
		bottom -= lineSpacing * titleSize
	}
}

// drawNote sets small print under an area, starting at the height top.
func drawNote(c *canvas.Canvas, note Text, under canvas.Rect, top float64) {
	const narrowest = 200 // so that the note of a narrow figure is no column of single words
	for i, line := range wrap(note, noteSize, max(under.Width(), narrowest)) {
		l := label(line, under.Min.X, top+titleGap+lineSpacing*noteSize*float64(i+1), noteSize, canvas.Start)
		l.Color = darkGrey.solid()
		c.Label(l)
	}
}
