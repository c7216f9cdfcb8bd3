package figure_test

import (
	"fmt"
	"strings"

	"epic/internal/report/figure"
)

func ExamplePanels() {
	days := []float64{0, 1, 2, 3, 4}
	fit := figure.Chart{Y: figure.Axis{Label: figure.Words("cases"), Zero: true}}
	fit.Add(
		figure.Line{X: days, Y: []float64{1, 5, 11, 7, 3}, Color: figure.Blue, Legend: figure.Math("beta_h*I")},
		figure.Points{X: days, Y: []float64{1, 6, 10, 8, 2}, Legend: figure.Words("data")},
	)
	residuals := figure.Chart{
		X: figure.Axis{Label: figure.Math("t")}, Y: figure.Axis{Label: figure.Words("residual")}, Height: 70,
	}
	residuals.Add(figure.Rule{At: 0, Color: figure.Grey}, figure.Points{X: days, Y: []float64{0, 1, -1, 1, -1}})

	var svg strings.Builder
	err := figure.Write(&svg, figure.Panels{Charts: []figure.Chart{fit, residuals}}, figure.SVG)
	fmt.Println(strings.Split(svg.String(), "\n")[1], err)
	// Output: <title>residual against t</title> <nil>
}
