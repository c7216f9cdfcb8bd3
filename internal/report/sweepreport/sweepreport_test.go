package sweepreport

import (
	"math/big"
	"slices"
	"strings"
	"testing"

	"epic/internal/analysis/sweep"
	"epic/internal/report/figure"
	"epic/internal/report/table"
)

// grid returns a report on axes a, b, … that run over the whole numbers from 0, with one result, and the
// block of all its rows. The result is the number of the row.
func grid(t *testing.T, counts ...int) (Report, *sweep.Block) {
	t.Helper()
	var axes []sweep.Axis
	for i, count := range counts {
		last := big.NewRat(int64(count-1), 1)
		axes = append(axes, sweep.Axis{Name: string(rune('a' + i)), From: new(big.Rat), To: last, Count: count})
	}
	design, err := sweep.NewDesign(axes, 0, 0)
	if err != nil {
		t.Fatal(err)
	}
	b := &sweep.Block{Span: sweep.Span{To: design.Rows()}, Width: len(axes) + 1}
	b.Values = make([]float64, int(b.Len())*b.Width)
	for row := range b.Len() {
		design.At(row, b.Row(row))
		b.Row(row)[len(axes)] = float64(row)
	}
	return Report{Design: design, Results: []string{"y"}}, b
}

func charts(t *testing.T, r Report, b *sweep.Block) []figure.Chart {
	t.Helper()
	p, err := r.NewPicture()
	if err != nil {
		t.Fatal(err)
	}
	p.Add(b)
	return p.Figure().(figure.Panels).Charts
}

func TestEachRowHasItsOwnStatus(t *testing.T) {
	r, b := grid(t, 4)
	r.Status = true
	b.Notes = []sweep.Note{{Row: 1, Failed: true, Message: "pole"}, {Row: 2, Message: "slow"}}
	var heading strings.Builder
	if err := r.Heading(&heading, table.CSV); err != nil {
		t.Fatal(err)
	}
	got := string(r.AppendRows([]byte(heading.String()), b, table.CSV))
	if want := "a,y,status\n0,0,ok\n1,1,failed: pole\n2,2,warning: slow\n3,3,ok\n"; got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestGnuplotGetsABlankLineBetweenTheLinesOfASurface(t *testing.T) {
	r, b := grid(t, 2, 2)
	if got, want := string(r.AppendRows(nil, b, table.Columns)), "0 0 0\n0 1 1\n\n1 0 2\n1 1 3\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestCurvesRunAlongTheLongerAxis(t *testing.T) {
	r, b := grid(t, 2, 3)
	var got [][]float64
	for _, layer := range charts(t, r, b)[0].Layers {
		if line, ok := layer.(figure.Line); ok {
			got = append(got, line.X, line.Y)
		}
	}
	if want := [][]float64{{0, 1, 2}, {0, 1, 2}, {0, 1, 2}, {3, 4, 5}}; !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestALargeMapIsThinnedButKeepsItsCorners(t *testing.T) {
	const wide, high = 1000, 20
	r, b := grid(t, wide, high)
	heat := charts(t, r, b)[0].Layers[0].(figure.HeatMap)
	if len(heat.X) != mapPoints || heat.X[0] != 0 || heat.X[mapPoints-1] != wide-1 || len(heat.Y) != high {
		t.Fatalf("the map has the places %v and %v", heat.X, heat.Y)
	}
	for j, y := range heat.Y {
		for i, x := range heat.X {
			if heat.Z[j][i] != x*high+y {
				t.Fatalf("at (%v, %v) stands row %v", x, y, heat.Z[j][i])
			}
		}
	}
}

// A tenth of the rows is kept, and every tenth row would have one value of the last axis.
func TestAScatterPlotShowsEveryValueOfAGrid(t *testing.T) {
	r, b := grid(t, 30, 50, 10)
	points := charts(t, r, b)[2].Layers[0].(figure.Points)
	values := slices.Compact(slices.Sorted(slices.Values(points.X)))
	if kept := len(points.X); len(values) != 10 || kept < scatterPoints-10 || kept > scatterPoints+10 {
		t.Errorf("%d rows were kept, with the values %v", kept, values)
	}
}

func TestTooManyPanelsAreRefused(t *testing.T) {
	r, _ := grid(t, 2, 2, 2)
	r.Results = make([]string, maxPanels/3+1)
	if _, err := r.NewPicture(); err == nil {
		t.Errorf("%d results against 3 axes were taken", len(r.Results))
	}
}
