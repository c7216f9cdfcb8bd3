package plots

import (
	"fmt"
	"strings"
	"testing"

	"epic/ast"
	"epic/internal/analysis/portrait"
	"epic/internal/model/reactions"
	"epic/internal/report/figure"
	"epic/internal/symbolic/matrix"
)

func TestGroupBySize(t *testing.T) {
	for _, c := range []struct {
		values [][]float64
		log    bool
		want   string
	}{
		{[][]float64{{0, 700}, {0, 300}}, false, "[[0 1]]"},
		{[][]float64{{0, 700}, {0, 30000}, {0, 400}}, false, "[[0 2] [1]]"},
		{[][]float64{{0, 700}, {0, 30000}, {0, 400}}, true, "[[0 1 2]]"},
		{[][]float64{{1000, 1001}, {9000, 9001}}, false, "[[0] [1]]"},
	} {
		var series []portrait.Series
		for _, y := range c.values {
			series = append(series, portrait.Series{Curve: portrait.Curve{Y: y}})
		}
		if got := fmt.Sprint(groupBySize(series, c.log)); got != c.want {
			t.Errorf("%v are grouped as %s, want %s", c.values, got, c.want)
		}
	}
}

func TestShorten(t *testing.T) {
	long, doubled := ast.Name("a"), ast.Name("a")
	for range 200 {
		long, doubled = ast.Add(long, ast.Name("b")), ast.Add(doubled, doubled)
	}
	if got := shorten(long, 6); got != "a + b + b + …" {
		t.Errorf("a long sum is %q", got)
	}
	if got := shorten(doubled, 60); len(got) > 300 || !strings.Contains(got, "…") {
		t.Errorf("a sum of 2^200 terms is %q", got)
	}
}

func TestFlowRefusesWhatCannotBeRead(t *testing.T) {
	var n reactions.Network
	for i := range maxBoxes + 1 {
		n.Compartments = append(n.Compartments, fmt.Sprint("x", i))
	}
	if _, err := Flow(n); err == nil || !strings.Contains(err.Error(), ".dot") {
		t.Errorf("got %v", err)
	}
}

func TestSeveralRunsGetAChartForEachQuantity(t *testing.T) {
	course := &portrait.Course{Until: 1, Runs: []string{"a = 1", "a = 2"}}
	curve := portrait.Curve{X: []float64{0, 1}, Y: []float64{1, 0}}
	for run := range course.Runs {
		for _, name := range []string{"S", "E", "I", "R", "D"} {
			course.Series = append(course.Series, portrait.Series{Run: run, Name: name, Curve: curve})
		}
	}
	panels := Time(course, true)
	if len(panels.Charts) != 5 || panels.Columns != 2 || panels.Note == nil {
		t.Fatalf("%d charts in %d columns, with the note %v", len(panels.Charts), panels.Columns, panels.Note)
	}
	for i, chart := range panels.Charts {
		if hasLabel := chart.X.Label != nil; len(chart.Layers) != 2 || hasLabel != (i >= 3) {
			t.Errorf("chart %d has %d lines, and the label %v", i, len(chart.Layers), chart.X.Label)
		}
	}
}

func TestMarkStyle(t *testing.T) {
	for _, c := range []struct {
		mark   portrait.Mark
		kind   portrait.Kind
		words  string
		marker figure.Marker
	}{
		{portrait.Mark{Stability: matrix.Stable, Kind: matrix.Spiral}, portrait.Plane, "stable spiral", figure.Diamond},
		{portrait.Mark{Stability: matrix.Unstable, Kind: matrix.Node}, portrait.Plane, "unstable node", figure.OpenCircle},
		{portrait.Mark{Stability: matrix.Unstable, Kind: matrix.Saddle}, portrait.Plane, "saddle", figure.HalfCircle},
		{portrait.Mark{Stability: matrix.Stable, Kind: matrix.Node}, portrait.Cobweb, "stable equilibrium", figure.Circle},
		{portrait.Mark{}, portrait.Plane, "equilibrium", figure.OpenTriangle},
	} {
		if words, marker := markStyle(c.mark, c.kind); words != c.words || marker != c.marker {
			t.Errorf("%+v: %q with %v, want %q with %v", c.mark, words, marker, c.words, c.marker)
		}
	}
}

func TestDOT(t *testing.T) {
	n := reactions.Network{Compartments: []string{"I"}, Flows: []reactions.Flow{{From: "I", Rate: ast.Name("g")}}}
	var out strings.Builder
	if err := DOT(&out, n, `"A" & B`); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{`label="\"A\" &amp; B";`, `"I" -> "out of I" [label="g"];`} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("%s is missing from\n%s", want, &out)
		}
	}
}
