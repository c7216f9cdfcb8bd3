package bifurcatereport

import (
	"encoding/json"
	"errors"
	"math/big"
	"slices"
	"strings"
	"testing"

	"epic/ast"
	"epic/internal/analysis/bifurcate"
	"epic/internal/modeltest"
	"epic/internal/report/figure"
	"epic/internal/symbolic/matrix"
)

func unitAxis(name string) bifurcate.Axis {
	return bifurcate.Axis{Quantity: ast.Name(name), Lo: new(big.Rat), Hi: big.NewRat(1, 1)}
}

func twoStrains(t *testing.T) bifurcate.Subject {
	return bifurcate.Subject{Model: modeltest.Model(t, "S' = -S; I' = -I; J' = -J"), Infected: []int{1, 2}}
}

// invasion is a made-up diagram in which I invades at p = 1/3, and grows without bound towards p = 1.
func invasion(t *testing.T) *bifurcate.Diagram {
	const third = 1.0 / 3
	healthy := []float64{1, 0, 0}
	return &bifurcate.Diagram{
		Subject: twoStrains(t),
		Axis:    unitAxis("p"),
		Branches: []bifurcate.Branch{
			{Present: []int{0}, Segments: []bifurcate.Segment{
				{Stability: matrix.Stable, Values: []float64{0, third}, States: [][]float64{healthy, healthy}},
				{Stability: matrix.Unstable, Values: []float64{third, 1}, States: [][]float64{healthy, healthy}},
			}},
			{Present: []int{0, 1}, Segments: []bifurcate.Segment{{
				Stability: matrix.Stable,
				Values:    []float64{third, 0.5, 0.999, 1},
				States:    [][]float64{healthy, {1, 2, 0}, {1, 1000, 0}, nil},
			}}},
		},
		Points: []bifurcate.Point{{
			Kind: bifurcate.Transcritical, Direction: bifurcate.Forward, Value: third, Exact: big.NewRat(1, 3),
			State: healthy, Branches: []int{0, 1}, Below: matrix.Stable, Above: matrix.Unstable,
		}},
	}
}

func wantPhrases(t *testing.T, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(strings.Join(strings.Fields(text), " "), phrase) {
			t.Errorf("%q is missing from\n%s", phrase, text)
		}
	}
}

func textOf(t *testing.T, d *bifurcate.Diagram) string {
	t.Helper()
	var out strings.Builder
	if err := Document(d).WriteText(&out); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestText(t *testing.T) {
	d := invasion(t)
	wantPhrases(t, textOf(t, d),
		"Bifurcations (1; there are no others)", "forward transcritical, at p = 1/3 ≈ 0.3333333333",
		"B0 goes from stable to unstable; B0 meets B1", "p = 1: unbounded", "0.333333 < p < 1 B1 (I only)")
	d.BranchGap = errors.New("of a reason")
	wantPhrases(t, textOf(t, d), "Bifurcations (1 found; there may be others)", "missed: of a reason.")
}

func TestJSONLeavesOutAnUnboundedEnd(t *testing.T) {
	var out strings.Builder
	if err := WriteJSON(&out, invasion(t)); err != nil || !json.Valid([]byte(out.String())) {
		t.Fatal(out.String(), err)
	}
	wantPhrases(t, out.String(), `"complete":true`, `"exact":"1/3"`, `"period":null`, `"free":[]`,
		`"to":1,"values":[0.3333333333333333,0.5,0.999]`, `"I":[0,2,1000]`)
}

func TestFigureShowsTheInfectedAndCutsOffAPole(t *testing.T) {
	d := invasion(t)
	if got := defaultShown(d); !slices.Equal(got, []int{1}) {
		t.Errorf("shown are %v, want only I", got)
	}
	if top := chartOf(d, 1).Y.Max; top != 2.1 {
		t.Errorf("the chart reaches %v, want 2 and its margin", top)
	}
}

func TestLevelLinesThatOverlapBecomeOne(t *testing.T) {
	var lines []figure.Line
	for _, x := range [][]float64{{0, 1}, {2, 3}, {0.5, 2.5}} {
		lines = withLine(lines, figure.Line{X: x, Y: []float64{0, 0}})
	}
	if len(lines) != 1 || !slices.Equal(lines[0].X, []float64{0, 3}) {
		t.Errorf("got %v", lines)
	}
}

func TestTitle(t *testing.T) {
	disease := twoStrains(t)
	species := bifurcate.Subject{Model: disease.Model}
	for _, c := range []struct {
		subject bifurcate.Subject
		present []int
		want    string
	}{
		{disease, []int{0}, "disease-free"},
		{disease, nil, "origin"},
		{disease, []int{0, 2}, "J only"},
		{disease, []int{1, 2}, "without S"},
		{disease, []int{0, 1, 2}, "endemic"},
		{species, []int{0}, "S only"},
		{species, []int{0, 1}, "without J"},
		{species, []int{0, 1, 2}, "interior"},
	} {
		if got := title(c.subject, c.present); got != c.want {
			t.Errorf("%v: %q, want %q", c.present, got, c.want)
		}
	}
}

func TestCharacterMap(t *testing.T) {
	p := &bifurcate.Plane{
		Subject: twoStrains(t), X: unitAxis("a"), Y: unitAxis("b"),
		Regimes: []bifurcate.Regime{{Stable: [][]int{{0}}, Known: true}, {Stable: [][]int{{0, 1}, {0, 1}}}},
		Rows: []bifurcate.Row{
			{Value: 0.25, Spans: []bifurcate.Span{{From: 0, To: 1}}},
			{Value: 0.75, Spans: []bifurcate.Span{{From: 0, To: 0.25}, {From: 0.25, To: 1, Regime: 1}}},
		},
	}
	var out strings.Builder
	if err := WritePlane(&out, p); err != nil {
		t.Fatal(err)
	}
	top, bottom := strings.Repeat(".", 16)+strings.Repeat("#", 48), strings.Repeat(".", 64)
	wantPhrases(t, out.String(), ". disease-free # 2 × I only + perhaps another", "0.75 "+top+" 0.25 "+bottom)
}
