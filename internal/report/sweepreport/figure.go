package sweepreport

// This file draws the rows that a [Picture] has kept. A row has the values of the axes, and then the results.

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"epic/internal/report/figure"
)

const (
	// Several panels share the width of a page, but none gets narrower than its labels need.
	pageWidth, minPanelWidth = 400, 120
	panelAspect              = 0.8 // height over width

	// A curve through this few points has them marked, since the line between them is a guess.
	maxMarkedPoints = 20
	// The sizes of those marks, and of the many in a scatter plot.
	curveMarkSize, scatterMarkSize = 2, 1
)

// Figure draws a panel for each result: curves, a heat map, or its values against each axis.
func (p *Picture) Figure() figure.Figure {
	var panels figure.Panels
	for result := range p.report.Results {
		switch p.kind {
		case curves:
			panels.Charts = append(panels.Charts, p.curves(result))
		case heatMap:
			panels.Charts = append(panels.Charts, p.heatMap(result))
		case scatter:
			panels.Charts = append(panels.Charts, p.scatterPlots(result)...)
		}
	}
	panels.Columns = p.columnsFor(len(panels.Charts))
	if len(panels.Charts) > 1 {
		width := max(minPanelWidth, pageWidth/float64(panels.Columns))
		for i := range panels.Charts {
			panels.Charts[i].Width, panels.Charts[i].Height = width, panelAspect*width
		}
	}
	if shown, all := int64(len(p.rows)), p.report.Design.Rows(); shown < all {
		panels.Note = figure.Words(fmt.Sprintf("Drawn from %d of the %d rows.", shown, all))
	}
	return panels
}

// columnsFor sets the panels in a square, or scatter plots with a row for each result and a column for each axis.
func (p *Picture) columnsFor(panels int) int {
	axes := len(p.report.Design.Axes)
	if p.kind == scatter && len(p.report.Results) > 1 && axes > 1 {
		return axes
	}
	return int(math.Ceil(math.Sqrt(float64(panels))))
}

func (p *Picture) variedAxis(i int) figure.Axis {
	a := p.report.Design.Axes[i]
	return figure.Axis{Label: figure.Math(a.Name), Log: a.Log && a.From.Sign() > 0}
}

func (p *Picture) resultAxis(result int) figure.Axis {
	return figure.Axis{Label: figure.Math(p.report.Results[result])}
}

// newChart returns a chart of a result against an axis. One of R0 has the threshold 1 marked.
func (p *Picture) newChart(axis, result int) figure.Chart {
	chart := figure.Chart{X: p.variedAxis(axis), Y: p.resultAxis(result)}
	if p.report.Results[result] == "R0" {
		chart.Add(figure.Rule{At: 1, Color: figure.Grey, Dash: figure.Dashed})
	}
	return chart
}

// lines groups the rows of a grid of one or two axes. Each group has one value of the other axis, and rising
// values of the axis along.
func (p *Picture) lines(along int) [][][]float64 {
	across := len(p.points) - 1 - along
	rows := slices.Clone(p.rows)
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

// curves draws a result along the axis with more points, with a curve for each point of the other.
func (p *Picture) curves(result int) figure.Chart {
	axes := p.report.Design.Axes
	along, across := 0, 1
	if len(axes) == 2 && axes[1].Len() > axes[0].Len() {
		along, across = 1, 0
	}
	chart := p.newChart(along, result)
	for k, rows := range p.lines(along) {
		line := figure.Line{X: column(rows, along), Y: column(rows, len(axes)+result), Color: figure.Palette(k)}
		if len(axes) == 2 {
			value := figure.Number(rows[0][across])
			line.Legend = figure.Join(figure.Math(axes[across].Name), figure.Words(" = "), value)
		}
		chart.Add(line)
		if len(rows) <= maxMarkedPoints {
			chart.Add(figure.Points{X: line.X, Y: line.Y, Color: line.Color, Size: curveMarkSize})
		}
	}
	return chart
}

func (p *Picture) heatMap(result int) figure.Chart {
	const x, y, firstResult = 0, 1, 2 // the places in a row
	lines := p.lines(x)
	layer := figure.HeatMap{X: column(lines[0], x), Bar: p.resultAxis(result)}
	for _, rows := range lines {
		layer.Y = append(layer.Y, rows[0][y])
		layer.Z = append(layer.Z, column(rows, firstResult+result))
	}
	return figure.Chart{X: p.variedAxis(x), Y: p.variedAxis(y), Layers: []figure.Layer{layer}}
}

// scatterPlots draws a result against each axis in turn.
func (p *Picture) scatterPlots(result int) []figure.Chart {
	axes := len(p.report.Design.Axes)
	values := column(p.rows, axes+result)
	charts := make([]figure.Chart, axes)
	for axis := range charts {
		charts[axis] = p.newChart(axis, result)
		charts[axis].Add(figure.Points{X: column(p.rows, axis), Y: values, Color: figure.Blue, Size: scatterMarkSize})
	}
	return charts
}
