package figure

import (
	"slices"

	"epic/internal/report/figure/canvas"
)

// A key is an entry of a legend.
type key struct {
	text   Text
	sample sample
}

// A sample is the small picture in a key.
type sample struct {
	shape  sampleShape
	color  Color
	dash   Dash
	marker Marker
	size   float64 // the width of a line, the radius of a marker or the opacity of a patch
}

type sampleShape uint8

const (
	lineSample sampleShape = iota
	markerSample
	patchSample
)

func (k key) same(other key) bool {
	return k.sample == other.sample && slices.Equal(k.text, other.text)
}

func (s sample) width() float64 { return [...]float64{20, 9, 13}[s.shape] }

func (s sample) draw(c *canvas.Canvas, left canvas.Point) {
	switch s.shape {
	case lineSample:
		c.Lines(s.dash.stroke(s.color, s.size), []canvas.Point{left, left.Add(canvas.Pt(s.width(), 0))})
	case markerSample:
		s.marker.draw(c, left.Add(canvas.Pt(s.width()/2, 0)), s.size, s.color)
	case patchSample:
		style := canvas.Style{Fill: s.color.translucent(s.size), Stroke: Grey.solid(), Width: 0.3}
		c.Polygons(style, canvas.Box(left.X, left.Y-4, s.width(), 8).Corners())
	}
}

// drawLegend sets keys above a frame, where they hide no data, in as many columns as fit.
// It returns the height at which the legend starts.
func drawLegend(c *canvas.Canvas, keys []key, frame canvas.Rect) float64 {
	const rowHeight, columnGap, textGap = 13.5, 13.0, 4.0
	if len(keys) == 0 {
		return frame.Min.Y - 1
	}
	for rows := 1; ; rows++ {
		columns := slices.Collect(slices.Chunk(keys, rows))
		samples, widths, total := make([]float64, len(columns)), make([]float64, len(columns)), -columnGap
		for i, column := range columns {
			for _, k := range column {
				samples[i] = max(samples[i], k.sample.width())
				widths[i] = max(widths[i], k.text.Width(smallSize))
			}
			total += samples[i] + textGap + widths[i] + columnGap
		}
		if total > frame.Width() && len(columns) > 1 {
			continue
		}
		x, top := frame.Centre().X-total/2, frame.Min.Y-5-float64(rows)*rowHeight
		for i, column := range columns {
			for row, k := range column {
				y := top + (float64(row)+0.5)*rowHeight
				k.sample.draw(c, canvas.Pt(x+(samples[i]-k.sample.width())/2, y))
				c.Label(label(k.text, x+samples[i]+textGap, y+0.3*smallSize, smallSize, canvas.Start))
			}
			x += samples[i] + textGap + widths[i] + columnGap
		}
		return top
	}
}
