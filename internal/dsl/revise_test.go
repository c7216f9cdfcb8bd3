package dsl_test

import (
	"strings"
	"testing"

	"epic/internal/dsl"
)

func TestRevise(t *testing.T) {
	for _, c := range []struct{ model, set, fitted, want string }{
		{"x' = -k*x  # decay\nk = (1 +\n 2)/7  # per day\nx(0) = 1\n", "x(0)=2", "k=0.5", "x' = -k*x  # decay\nk = 0.5  # per day\nx(0) = 2\n"},
		{"x' = -k*x; m = 1; y' = m", "m=3", "k=0.5", "x' = -k*x; m = 3; y' = m\nk = 0.5\n"},
		{"x' = c[1,2] - c[2,1]*x\nc = [[1, 2], [3, 4]]\n", "x(0)=1", "c[2,1]=9", "x' = c[1,2] - c[2,1]*x\nc = [[1, 2], [9, 4]]\nx(0) = 1\n"},
		{"x' = k[1] - k[2]*x\nfor i in 1..2: k[i] = 1  # alike\n", "x(0)=1", "k[2]=9", "# for i in 1..2: k[i] = 1  # alike\n…k[2] = 9"},
	} {
		p, err := dsl.Parse([]dsl.File{{Name: "m.epi", Data: []byte(c.model)}}, c.set)
		if err != nil {
			t.Fatal(err)
		}
		got, err := p.Revise(c.fitted)
		start, later, partial := strings.Cut(c.want, "…")
		if err != nil || !partial && got != c.want || !strings.HasPrefix(got, start) || !strings.Contains(got, later) {
			t.Errorf("%q: got %q and error %v, want %q", c.model, got, err, c.want)
		}
	}
}
