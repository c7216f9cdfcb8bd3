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

// width returns that of the sample in points.
func (s sample) width() float64 {
	return [...]float64{lineSample: 20, markerSample: 9, patchSample: 13}[s.shape]
}

// draw draws the sample, from the middle of its left side.
func (s sample) draw(c *canvas.Canvas, left canvas.Point) {
	switch s.shape {
	case lineSample:
		c.Lines(s.dash.stroke(s.color, s.size), []canvas.Point{left, left.Add(canvas.Pt(s.width(), 0))})
	case markerSample:
		s.marker.draw(c, left.Add(canvas.Pt(s.width()/2, 0)), s.size, s.color)
	case patchSample:
		const height = 8
		style := canvas.Style{Fill: s.color.translucent(s.size), Stroke: Grey.solid(), Width: 0.3}
		c.Polygons(style, canvas.Box(left.X, left.Y-height/2, s.width(), height).Corners())
	}
}

// The measures of a legend, in points.
const (
	legendRowHeight = 13.5
	legendColumnGap = 13.0
	legendTextGap   = 4.0 // between a sample and its text
	legendFrameGap  = 5
)

// A legendColumn is keys that stand under each other.
type legendColumn struct {
	keys                   []key
	sampleWidth, textWidth float64
}

// advance returns the distance from the column's left side to that of the next.
func (lc legendColumn) advance() float64 {
	return lc.sampleWidth + legendTextGap + lc.textWidth + legendColumnGap
}

// arrangeLegend sets keys in as few rows as fit a width, and returns the width that they take.
func arrangeLegend(keys []key, room float64) (columns []legendColumn, width float64) {
	for rows := 1; ; rows++ {
		columns, width = nil, -legendColumnGap
		for chunk := range slices.Chunk(keys, rows) {
			column := legendColumn{keys: chunk}
			for _, k := range chunk {
				column.sampleWidth = max(column.sampleWidth, k.sample.width())
				column.textWidth = max(column.textWidth, k.text.Width(smallSize))
			}
			columns = append(columns, column)
			width += column.advance()
		}
		if width <= room || len(columns) == 1 {
			return columns, width
		}
	}
}

// drawLegend sets keys above a frame, where they hide no data. It returns the height at which the legend starts.
func drawLegend(c *canvas.Canvas, keys []key, frame canvas.Rect) (top float64) {
	if len(keys) == 0 {
		return frame.Min.Y - 1
	}
	columns, width := arrangeLegend(keys, frame.Width())
	x := frame.Centre().X - width/2
	top = frame.Min.Y - legendFrameGap - float64(len(columns[0].keys))*legendRowHeight
	for _, column := range columns {
		for row, k := range column.keys {
			y := top + (float64(row)+0.5)*legendRowHeight
			k.sample.draw(c, canvas.Pt(x+(column.sampleWidth-k.sample.width())/2, y))
			c.Label(label(k.text, x+column.sampleWidth+legendTextGap, y+textMiddle*smallSize, smallSize, canvas.Start))
		}
		x += column.advance()
	}
	return top
}
