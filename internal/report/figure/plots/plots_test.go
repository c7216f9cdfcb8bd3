package plots

import (
	"fmt"
	"strings"
	"testing"

	"epic/ast"
	"epic/internal/analysis/portrait"
	"epic/internal/model/reactions"
)

func TestAlike(t *testing.T) {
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
		if got := fmt.Sprint(alike(series, c.log)); got != c.want {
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
	for i := range MaxBoxes + 1 {
		n.Compartments = append(n.Compartments, fmt.Sprint("x", i))
	}
	if _, err := Flow(n); err == nil || !strings.Contains(err.Error(), ".dot") {
		t.Errorf("got %v", err)
	}
}
