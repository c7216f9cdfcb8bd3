package fitreport

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"epic/ast"
	"epic/internal/analysis/fit"
	"epic/internal/report/figure"
	"epic/internal/report/table"
)

// example is a made-up fit with one estimate that is determined, one that is not, and one without an upper limit.
func example() Report {
	nan := math.NaN()
	between := func(lo, hi float64) fit.Interval { return fit.Interval{Lo: lo, Hi: hi} }
	series := fit.Series{Name: "ill", Expr: ast.Name("I"), Times: []float64{1, 2}, Values: []float64{3, 8}}
	return Report{
		ModelFile: "m.epi", DataFile: "d.csv", Data: &fit.Data{TimeColumn: "day", Warnings: []string{"a\nwarning"}},
		Result: &fit.Result{
			Estimates: []fit.Estimate{
				{Name: "r", Value: 1.0 / 3, StdErr: 0.05, Interval: between(0.25, 0.45), Status: fit.Determined},
				{Name: "a", Value: 2.345678, StdErr: nan, Interval: between(nan, nan), Status: fit.Undetermined},
				{Name: "b", Value: 7, StdErr: 9, Interval: between(1, math.Inf(1)), Status: fit.Weak},
			},
			Correlation: [][]float64{{1, nan, -0.95}, {nan, nan, nan}, {-0.95, nan, 1}},
			Series: []fit.Fitted{{
				Series: series, Predicted: []float64{4, 7}, Residuals: []float64{-1, 1},
				CurveTimes: []float64{0, 2}, Curve: []float64{1, 7},
			}},
			Observations: 2, SSE: 2, Sigma: 1.5, Dispersion: nan, LogLikelihood: -3, AIC: 14,
			Converged: true, Starts: 8, Agreeing: 5,
		},
	}
}

func TestText(t *testing.T) {
	const want = `m.epi fitted to d.csv: 2 observations, normal errors
  ill = I
  t is the column day

      estimate   std. error   95% interval
  r   0.33333    0.05         0.25 to 0.45
  a   (2.35)     -            -               not determined
  b   7          9            1 to infinity   poorly determined

Sum of squares 2; standard deviation of the errors 1.5
Log-likelihood -3.00; AIC 14.00
Of 8 starts, 5 ended at this fit
Strong correlations: r and b -0.950
`
	var got strings.Builder
	if err := example().WriteText(&got); err != nil || got.String() != want {
		t.Errorf("got %v:\n%s", err, &got)
	}
}

func TestJSONHasNullForWhatIsUnknownOrInfinite(t *testing.T) {
	var text strings.Builder
	if err := example().WriteJSON(&text); err != nil {
		t.Fatal(err)
	}
	var got struct {
		Estimates map[string]estimateJSON
		R0        *estimateJSON
	}
	if err := json.Unmarshal([]byte(text.String()), &got); err != nil {
		t.Fatal(err)
	}
	if *got.Estimates["r"].Value != 1.0/3 || got.R0 != nil {
		t.Errorf("r or R0 is wrong in %s", &text)
	}
	if got.Estimates["a"].StdErr != nil || got.Estimates["b"].Interval[1] != nil {
		t.Errorf("a number stands for null in %s", &text)
	}
}

func TestTheFittedModelKeepsAllDigitsAndOnlyComments(t *testing.T) {
	r := example()
	if !slices.Contains(r.Settings(), "r = 0.3333333333333333") {
		t.Errorf("the settings are %q", r.Settings())
	}
	for line := range strings.Lines(r.Comment()) {
		if !strings.HasPrefix(line, "#") {
			t.Errorf("%q is no comment", line)
		}
	}
}

func TestTableAndFigureShowDataBesideFit(t *testing.T) {
	var rows strings.Builder
	err := example().Table(table.NewWriter(&rows, table.CSV))
	if want := "series,t,observed,fitted,residual\nill,1,3,4,-1\nill,2,8,7,1\n"; err != nil || rows.String() != want {
		t.Errorf("got %v:\n%s", err, &rows)
	}
	svg, err := figure.Render(example().Figure(), figure.SVG)
	// Two data and two residuals have a marker each, and so has the legend.
	if circles := strings.Count(string(svg), "<circle"); err != nil || circles != 5 {
		t.Errorf("got %v and %d markers", err, circles)
	}
}
