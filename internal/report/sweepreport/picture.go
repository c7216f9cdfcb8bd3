package sweepreport

// This file chooses the kind of figure for a sweep, and the rows to keep for it. The choice of a row depends
// on its number alone, so the figure is the same however the rows were divided into blocks.

import (
	"fmt"
	"math"
	"slices"

	"epic/internal/analysis/sweep"
	"epic/internal/report/figure"
)

const (
	// A picture shows at most this many points along a curve and along a side of a map. More would be finer
	// than a print. The counts are odd, so that the middle of a range is among the points.
	curvePoints, mapPoints = 4001, 601
	// About this many points show the shape of a scatter plot without filling it.
	scatterPoints = 1500
	// In a grid of more than six by six panels, none could be read.
	maxPanels = 36
)

// A Picture gathers as many rows of a sweep as a figure can show.
type Picture struct {
	report Report
	kind   kind
	// points are the kept points of each axis of a grid, by their numbers. A scatter plot has none.
	points [][]int
	rows   [][]float64
}

type kind int

const (
	curves  kind = iota // for one axis, or two of which one has few enough points for a colour each
	heatMap             // for any other two axes
	scatter             // for a sample, or more than two axes
)

func kindOf(d *sweep.Design) kind {
	switch {
	case d.Samples > 0 || len(d.Axes) > 2:
		return scatter
	case len(d.Axes) == 2 && min(d.Axes[0].Len(), d.Axes[1].Len()) > figure.PaletteSize:
		return heatMap
	}
	return curves
}

// NewPicture returns an empty picture, or the reason that the sweep cannot be drawn.
func (r Report) NewPicture() (*Picture, error) {
	p := &Picture{report: r, kind: kindOf(r.Design)}
	panels := len(r.Results)
	switch p.kind {
	case curves:
		p.keepAlongEachAxis(curvePoints)
	case heatMap:
		p.keepAlongEachAxis(mapPoints)
	case scatter:
		panels *= len(r.Design.Axes)
	}
	if panels > maxPanels {
		return nil, fmt.Errorf("a figure of this sweep would have %d panels, and has room for %d; show fewer results",
			panels, maxPanels)
	}
	return p, nil
}

func (p *Picture) keepAlongEachAxis(most int) {
	for _, a := range p.report.Design.Axes {
		p.points = append(p.points, spread(a.Len(), most))
	}
}

// spread returns up to most of the numbers below count, evenly and with both ends.
func spread(count, most int) []int {
	picked := make([]int, min(count, most))
	for i := 1; i < len(picked); i++ {
		picked[i] = int(int64(i) * int64(count-1) / int64(len(picked)-1))
	}
	return picked
}

// Add keeps the rows of a block that the figure will show.
func (p *Picture) Add(b *sweep.Block) {
	for row := b.From; row < b.To; row++ {
		if p.shows(row) {
			p.rows = append(p.rows, slices.Clone(b.Row(row)))
		}
	}
}

func (p *Picture) shows(row int64) bool {
	design := p.report.Design
	if p.kind == scatter {
		// Taking every k-th row could fall in step with a grid, and show one value of its last axis. The
		// fractional parts of multiples of the golden ratio are spread evenly, and in step with nothing.
		_, share := math.Modf(float64(row) * (math.Phi - 1))
		return share*float64(design.Rows()) < scatterPoints
	}
	// The number of a row has a digit for each axis, of which the last changes fastest.
	for axis, points := range slices.Backward(p.points) {
		count := int64(design.Axes[axis].Len())
		if _, kept := slices.BinarySearch(points, int(row%count)); !kept {
			return false
		}
		row /= count
	}
	return true
}
