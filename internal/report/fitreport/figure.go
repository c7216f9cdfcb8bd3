package fitreport

import (
	"slices"

	"epic/internal/analysis/fit"
	"epic/internal/report/figure"
	"epic/internal/report/table"
)

const (
	// timeMargin keeps the last point off the edge of the frame.
	timeMargin = 1.02
	// The heights in points of a fit that has the page's width to itself, and of any residuals.
	fitHeight, residualHeight = 200, 70
	// More than manyPoints get markers of smallRadius, so that the curve stays in sight.
	manyPoints, smallRadius = 100, 1.4
)

// Figure shows each series with its fit, above its residuals. Several series stand two abreast.
func (r Report) Figure() figure.Figure {
	time := figure.Axis{Label: figure.Words(r.Data.TimeColumn)}
	if origin := r.origin(); origin != "" {
		time.Label = figure.Words("days since " + origin)
	}
	for _, s := range r.Series {
		time.Max = max(time.Max, timeMargin*slices.Max(s.Times))
	}
	panels := figure.Panels{Columns: min(len(r.Series), 2)}
	for row := range slices.Chunk(r.Series, panels.Columns) {
		for _, s := range row {
			chart := r.fitChart(s, figure.Axis{Max: time.Max}, fitHeight/float64(panels.Columns))
			if len(row) < panels.Columns { // An odd last series stands beside its residuals, and needs its own label.
				chart.X = time
			}
			panels.Charts = append(panels.Charts, chart)
		}
		for _, s := range row {
			panels.Charts = append(panels.Charts, r.residualChart(s, time))
		}
	}
	if !r.Converged {
		panels.Note = figure.Words("The fit did not converge.")
	}
	return panels
}

func (r Report) fitChart(s fit.Fitted, time figure.Axis, height float64) figure.Chart {
	values := figure.Axis{Label: figure.Words(s.Name), Zero: true, Log: r.Errors == fit.Lognormal}
	return figure.Chart{X: time, Y: values, Height: height, Layers: []figure.Layer{
		figure.Line{X: s.CurveTimes, Y: s.Curve, Color: figure.Blue, Legend: figure.Words("fit")},
		figure.Points{X: s.Times, Y: s.Values, Size: markerRadius(s), Legend: figure.Words("data")},
	}}
}

func (r Report) residualChart(s fit.Fitted, time figure.Axis) figure.Chart {
	name := [...]string{"residual", "log residual", "Pearson residual", "Pearson residual"}[r.Errors]
	values := figure.Axis{Label: figure.Words(name), Zero: true}
	return figure.Chart{X: time, Y: values, Height: residualHeight, Layers: []figure.Layer{
		figure.Rule{Color: figure.Grey},
		figure.Points{X: s.Times, Y: s.Residuals, Size: markerRadius(s)},
	}}
}

// markerRadius returns that of a series' points, or 0 for the usual one.
func markerRadius(s fit.Fitted) float64 {
	if len(s.Times) > manyPoints {
		return smallRadius
	}
	return 0
}

// Table writes a row for each observation.
func (r Report) Table(w *table.Writer) error {
	if err := w.Heading("series", "t", "observed", "fitted", "residual"); err != nil {
		return err
	}
	for _, s := range r.Series {
		for i, t := range s.Times {
			w.Text(s.Name)
			w.Numbers(t, s.Values[i], s.Predicted[i], s.Residuals[i])
			if err := w.EndRow(); err != nil {
				return err
			}
		}
	}
	return nil
}
