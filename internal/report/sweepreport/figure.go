package sweepreport

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"epic/internal/analysis/sweep"
	"epic/internal/report/figure"
)

const (
	// A picture shows at most this many points along a curve, along a side of a map, and in a cloud.
	curvePoints, mapPoints, cloudPoints = 4001, 601, 1500
	maxPanels                           = 36
)

// A Picture gathers as many rows of a sweep as a figure can show.
type Picture struct {
	Report
	kind kind
	// points are the kept points of each axis of a grid, by their numbers. A cloud has none.
	points [][]int
	rows   [][]float64
}

type kind int

const (
	curves  kind = iota // one axis, or two of which one has few points
	heatMap             // two axes
	cloud               // a sample, or more axes
)

// NewPicture returns an empty picture, or the reason that the sweep cannot be drawn.
func (r Report) NewPicture() (*Picture, error) {
	p, axes := &Picture{Report: r}, r.Design.Axes
	panels, most := len(r.Results), curvePoints
	switch {
	case r.Design.Samples > 0 || len(axes) > 2:
		p.kind, panels = cloud, panels*len(axes)
	case len(axes) == 2 && min(axes[0].Len(), axes[1].Len()) > figure.PaletteSize:
		p.kind, most = heatMap, mapPoints
	}
	if panels > maxPanels {
		return nil, fmt.Errorf("a figure of this sweep would have %d panels, and has room for %d; show fewer results", panels, maxPanels)
	}
	for _, a := range axes {
		if p.kind != cloud {
			p.points = append(p.points, spread(a.Len(), most))
		}
	}
	return p, nil
}

// spread returns up to most of the numbers below count, evenly and with both ends.
func spread(count, most int) []int {
	picked := make([]int, min(count, most))
	for i := range picked[1:] {
		picked[i+1] = int(int64(i+1) * int64(count-1) / int64(len(picked)-1))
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
	if p.kind == cloud {
		// Multiples of the golden ratio fall in step with no grid.
		_, share := math.Modf(float64(row) * (math.Phi - 1))
		return share*float64(p.Design.Rows()) < cloudPoints
	}
	for axis, points := range slices.Backward(p.points) {
		count := int64(p.Design.Axes[axis].Len())
		if _, kept := slices.BinarySearch(points, int(row%count)); !kept {
			return false
		}
		row /= count
	}
	return true
}

// Figure draws a panel for each result: curves, a heat map, or its values against each axis.
func (p *Picture) Figure() figure.Figure {
	var panels figure.Panels
	for result := range p.Results {
		switch p.kind {
		case curves:
			panels.Charts = append(panels.Charts, p.curves(result))
		case heatMap:
			panels.Charts = append(panels.Charts, p.heatMap(result))
		default:
			panels.Charts = append(panels.Charts, p.clouds(result)...)
		}
	}
	panels.Columns = int(math.Ceil(math.Sqrt(float64(len(panels.Charts)))))
	if axes := len(p.Design.Axes); p.kind == cloud && len(p.Results) > 1 && axes > 1 {
		panels.Columns = axes
	}
	if len(panels.Charts) > 1 {
		for i := range panels.Charts {
			width := max(120, 400/float64(panels.Columns))
			panels.Charts[i].Width, panels.Charts[i].Height = width, 0.8*width
		}
	}
	if shown := int64(len(p.rows)); shown < p.Design.Rows() {
		panels.Note = figure.Words(fmt.Sprintf("Drawn from %d of the %d rows.", shown, p.Design.Rows()))
	}
	return panels
}

func (p *Picture) axis(i int) figure.Axis {
	a := p.Design.Axes[i]
	return figure.Axis{Label: figure.Math(a.Name), Log: a.Log && a.From.Sign() > 0}
}

func (p *Picture) resultAxis(result int) figure.Axis {
	return figure.Axis{Label: figure.Math(p.Results[result])}
}

// threshold marks 1 on a scale of R0.
func (p *Picture) threshold(chart *figure.Chart, result int) {
	if p.Results[result] == "R0" {
		chart.Add(figure.Rule{At: 1, Color: figure.Grey, Dash: figure.Dashed})
	}
}

// lines returns the kept rows, in a line for each point of the other axis, each by rising values of the axis along.
func (p *Picture) lines(along int) [][][]float64 {
	rows, across := slices.Clone(p.rows), len(p.points)-1-along
	slices.SortStableFunc(rows, func(a, b []float64) int {
		return cmp.Or(cmp.Compare(a[across], b[across]), cmp.Compare(a[along], b[along]))
	})
	return slices.Collect(slices.Chunk(rows, len(p.points[along])))
}

func column(rows [][]float64, i int) []float64 {
	values := make([]float64, len(rows))
	for k, row := range rows {
		values[k] = row[i]
	}
	return values
}

func (p *Picture) curves(result int) figure.Chart {
	axes, along := p.Design.Axes, 0
	if len(axes) == 2 && axes[1].Len() > axes[0].Len() {
		along = 1
	}
	chart := figure.Chart{X: p.axis(along), Y: p.resultAxis(result)}
	p.threshold(&chart, result)
	for k, rows := range p.lines(along) {
		line := figure.Line{X: column(rows, along), Y: column(rows, len(axes)+result), Color: figure.Palette(k)}
		if len(axes) == 2 {
			line.Legend = figure.Join(figure.Math(axes[1-along].Name), figure.Words(" = "), figure.Number(rows[0][1-along]))
		}
		if chart.Add(line); len(rows) <= 20 {
			chart.Add(figure.Points{X: line.X, Y: line.Y, Color: line.Color, Size: 2})
		}
	}
	return chart
}

func (p *Picture) heatMap(result int) figure.Chart {
	lines := p.lines(0)
	layer := figure.HeatMap{X: column(lines[0], 0), Bar: p.resultAxis(result)}
	for _, rows := range lines {
		layer.Y, layer.Z = append(layer.Y, rows[0][1]), append(layer.Z, column(rows, 2+result))
	}
	return figure.Chart{X: p.axis(0), Y: p.axis(1), Layers: []figure.Layer{layer}}
}

func (p *Picture) clouds(result int) []figure.Chart {
	charts := make([]figure.Chart, len(p.Design.Axes))
	for i := range charts {
		charts[i] = figure.Chart{X: p.axis(i), Y: p.resultAxis(result)}
		p.threshold(&charts[i], result)
		charts[i].Add(figure.Points{X: column(p.rows, i), Y: column(p.rows, len(charts)+result), Color: figure.Blue, Size: 1})
	}
	return charts
}
