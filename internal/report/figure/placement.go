package figure

// This file places the labels of points within a frame. It is greedy: each label in turn tries places on widening
// rings around its point, and takes the cheapest. A place costs the ink that it would hide and its distance from the
// point. It may not cover an earlier label, or a marker that has one.

import (
	"math"
	"slices"

	"epic/internal/report/figure/canvas"
)

// An annotation is a text that must stand near a point.
type annotation struct {
	text  Text
	point canvas.Point
}

// An occupancy knows which parts of a frame are in use.
type occupancy struct {
	frame   canvas.Rect
	taken   []canvas.Rect // labels and labelled markers, which nothing may cover
	inked   []bool        // row by row, the cells of a grid that a line or point touches
	columns int
}

// cellSize is the side of a cell of that grid, in points.
const cellSize = 2.0

func newOccupancy(frame canvas.Rect) *occupancy {
	columns, rows := int(frame.Width()/cellSize)+1, int(frame.Height()/cellSize)+1
	return &occupancy{frame: frame, inked: make([]bool, columns*rows), columns: columns}
}

func (o *occupancy) cell(p canvas.Point) (column, row int) {
	p = o.frame.Clamp(p).Sub(o.frame.Min)
	return int(p.X / cellSize), int(p.Y / cellSize)
}

// ink marks the cells along a path.
func (o *occupancy) ink(path ...canvas.Point) {
	for i, to := range path {
		from := path[max(i-1, 0)]
		steps := math.Floor(to.Sub(from).Len()/cellSize) + 1
		for step := 1.0; step <= steps; step++ {
			column, row := o.cell(from.Toward(to, step/steps))
			o.inked[row*o.columns+column] = true
		}
	}
}

// inkUnder counts the marked cells in a box.
func (o *occupancy) inkUnder(box canvas.Rect) float64 {
	left, top := o.cell(box.Min)
	right, bottom := o.cell(box.Max)
	count := 0.0
	for row := top; row <= bottom; row++ {
		for _, inked := range o.inked[row*o.columns:][left : right+1] {
			if inked {
				count++
			}
		}
	}
	return count
}

const (
	// The rings leave a gap between point and label that grows by gapGrowth, from leastGap to mostGap points.
	leastGap, gapGrowth, mostGap = 5.0, 1.35, 150
	// Each ring has so many places, of which the first, an eighth of a turn from the right, is up and to the right.
	directions, firstDirection = 16, 0.125
	// gapCost is what a point of distance costs, in cells of hidden ink.
	gapCost = 0.5
	// A label beyond leaderGap gets a thin line, which starts leaderStart from the point, clear of its marker.
	leaderGap, leaderStart, leaderWidth = 10.0, 4.5, 0.4
	// A label stands on a white patch with a margin, through which lines still show faintly.
	patchMargin, patchOpacity = 1, 0.85
)

// place draws an annotation at its cheapest place. One for which the frame has no room is left out.
func (o *occupancy) place(c *canvas.Canvas, a annotation) {
	label, gap := o.cheapest(a)
	if label.Text == nil {
		return
	}
	box := label.Box().Grow(patchMargin)
	if gap > leaderGap {
		end := box.Clamp(a.point)
		leader := []canvas.Point{a.point.Add(end.Sub(a.point).Unit().Scale(leaderStart)), end}
		c.Lines(Black.stroke(leaderWidth), leader)
		o.ink(leader...)
	}
	c.Polygons(canvas.Style{Fill: White.translucent(patchOpacity)}, box.Corners())
	c.Label(label)
	o.taken = append(o.taken, box)
}

// cheapest returns the best label for an annotation and its gap from the point, or an empty label.
func (o *occupancy) cheapest(a annotation) (best canvas.Label, bestGap float64) {
	size := centred(a.text, canvas.Point{}, smallSize).Box()
	least := math.Inf(1)
	for gap := leastGap; gap < mostGap && gap*gapCost < least; gap *= gapGrowth {
		for turn := range directions {
			sin, cos := math.Sincos(2 * math.Pi * (firstDirection + float64(turn)/directions))
			// It is the edge of the label's box, and not its middle, that keeps the gap.
			reach := max(math.Abs(sin), math.Abs(cos))
			offset := canvas.Pt(cos*gap+cos/reach*size.Width()/2, -sin*gap-sin/reach*size.Height()/2)
			label := centred(a.text, a.point.Add(offset), smallSize)
			box := label.Box().Grow(patchMargin)
			isInFrame := o.frame.Union(box) == o.frame
			if !isInFrame || slices.ContainsFunc(o.taken, box.Overlaps) {
				continue
			}
			if cost := o.inkUnder(box) + gap*gapCost; cost < least {
				best, bestGap, least = label, gap, cost
			}
		}
	}
	return best, bestGap
}
