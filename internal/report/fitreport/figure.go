package fitreport

import (
	"slices"

	"epic/internal/analysis/fit"
	"epic/internal/report/figure"
	"epic/internal/report/table"
)

// Figure shows each series with its fit, above its residuals.
func (r Report) Figure() figure.Figure {
	time := figure.Axis{Label: figure.Words(r.Data.TimeColumn)}
	if origin := r.origin(); origin != "" {
		time.Label = figure.Words("days since " + origin)
	}
	for _, s := range r.Series {
		time.Max = max(time.Max, 1.02*slices.Max(s.Times))
	}
	residual := [...]string{"residual", "log residual", "Pearson residual", "Pearson residual"}[r.Errors]
	panels := figure.Panels{Columns: min(len(r.Series), 2)}
	for row := range slices.Chunk(r.Series, panels.Columns) {
		var below []figure.Chart
		for _, s := range row {
			size := 0.0
			if len(s.Times) > 100 {
				size = 1.4
			}
			top := figure.Chart{X: figure.Axis{Max: time.Max}, Height: 200 / float64(panels.Columns),
				Y: figure.Axis{Label: figure.Words(s.Name), Zero: true, Log: r.Errors == fit.Lognormal}}
			top.Add(figure.Line{X: s.CurveTimes, Y: s.Curve, Color: figure.Blue, Legend: figure.Words("fit")},
				figure.Points{X: s.Times, Y: s.Values, Size: size, Legend: figure.Words("data")})
			bottom := figure.Chart{X: time, Y: figure.Axis{Label: figure.Words(residual), Zero: true}, Height: 70}
			bottom.Add(figure.Rule{Color: figure.Grey}, figure.Points{X: s.Times, Y: s.Residuals, Size: size})
			panels.Charts, below = append(panels.Charts, top), append(below, bottom)
		}
		if len(row) < panels.Columns { // the last series stands beside its residuals
			panels.Charts[len(panels.Charts)-1].X = time
		}
		panels.Charts = append(panels.Charts, below...)
	}
	if !r.Converged {
		panels.Note = figure.Words("The fit did not converge.")
	}
	return panels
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
