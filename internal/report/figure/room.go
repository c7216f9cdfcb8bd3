package figure

import (
	"math"
	"slices"

	"epic/internal/report/figure/canvas"
)

// A tag is a text that must stand near a point.
type tag struct {
	text  Text
	point canvas.Point
}

// A room knows which parts of a frame are in use, and finds places for tags.
type room struct {
	frame   canvas.Rect
	taken   []canvas.Rect // labels and labelled markers, which nothing may cover
	inked   []bool        // cells that a line or point touches, which are best left in sight
	columns int
	heads   []canvas.Point // of arrows on lines
}

const cellSize = 2.0

func newRoom(frame canvas.Rect) *room {
	columns, rows := int(frame.Width()/cellSize)+1, int(frame.Height()/cellSize)+1
	return &room{frame: frame, inked: make([]bool, columns*rows), columns: columns}
}

func (r *room) cell(p canvas.Point) (column, row int) {
	p = r.frame.Clamp(p).Sub(r.frame.Min)
	return int(p.X / cellSize), int(p.Y / cellSize)
}

func (r *room) ink(path ...canvas.Point) {
	for i, to := range path {
		from := path[max(i-1, 0)]
		steps := math.Floor(to.Sub(from).Len()/cellSize) + 1
		for step := 1.0; step <= steps; step++ {
			column, row := r.cell(from.Toward(to, step/steps))
			r.inked[row*r.columns+column] = true
		}
	}
}

func (r *room) inkUnder(box canvas.Rect) float64 {
	left, top := r.cell(box.Min)
	right, bottom := r.cell(box.Max)
	count := 0.0
	for row := top; row <= bottom; row++ {
		for _, inked := range r.inked[row*r.columns+left : row*r.columns+right+1] {
			if inked {
				count++
			}
		}
	}
	return count
}

// place draws a tag where it covers no label and the least ink, as near its point as that
// allows, with a leader if it is far. A tag for which the frame has no room is left out.
func (r *room) place(c *canvas.Canvas, t tag) {
	const directions, near = 16, 10.0
	size := centred(t.text, canvas.Point{}, smallSize).Box()
	var best canvas.Label
	least, bestGap := math.Inf(1), 0.0
	for gap := 5.0; gap < 150 && gap/2 < least; gap *= 1.35 {
		for turn := range directions {
			// Up and to the right comes first. The box's edge, not its middle, keeps the gap.
			sin, cos := math.Sincos(2 * math.Pi * (0.125 + float64(turn)/directions))
			reach := max(math.Abs(sin), math.Abs(cos))
			offset := canvas.Pt(cos*gap+cos/reach*size.Width()/2, -sin*gap-sin/reach*size.Height()/2)
			l := centred(t.text, t.point.Add(offset), smallSize)
			box := l.Box().Grow(1)
			if r.frame.Union(box) != r.frame || slices.ContainsFunc(r.taken, box.Overlaps) {
				continue
			}
			if cost := r.inkUnder(box) + gap/2; cost < least {
				best, least, bestGap = l, cost, gap
			}
		}
	}
	if best.Text == nil {
		return
	}
	box := best.Box().Grow(1)
	if bestGap > near {
		end := box.Clamp(t.point)
		leader := []canvas.Point{t.point.Add(end.Sub(t.point).Unit().Scale(4.5)), end}
		c.Lines(Black.stroke(0.4), leader)
		r.ink(leader...)
	}
	c.Polygons(canvas.Style{Fill: White.translucent(0.85)}, box.Corners())
	c.Label(best)
	r.taken = append(r.taken, box)
}
