package layered

import (
	"math/rand/v2"
	"slices"
	"testing"

	"epic/internal/report/figure/canvas"
)

func boxes(n int) []Node { return slices.Repeat([]Node{{Width: 36, Height: 28}}, n) }

func TestRanks(t *testing.T) {
	for name, c := range map[string]struct {
		edges []Edge
		want  []int
	}{
		"a short cut changes nothing": {[]Edge{{From: 0, To: 2}, {From: 0, To: 1}, {From: 1, To: 2}}, []int{0, 1, 2}},
		"a cycle is cut at its end":   {[]Edge{{From: 2, To: 0}, {From: 0, To: 1}, {From: 1, To: 2}}, []int{0, 1, 2}},
		"or at a weak edge":           {[]Edge{{From: 0, To: 1, Weak: true}, {From: 1, To: 0}}, []int{1, 0, 0}},
	} {
		if got := Ranks(3, c.edges); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

// In the order of their numbers, the edges from 0 to 3 and from 1 to 2 would cross.
func TestEdgesThatNeedNotCrossAreStraight(t *testing.T) {
	_, routes := Lay(boxes(4), []Edge{{From: 0, To: 3, Width: 20, Height: 10}, {From: 1, To: 2, Width: 20, Height: 10}})
	for _, r := range routes {
		if len(r.Path) != 2 || r.Path[0].Y != r.Path[1].Y {
			t.Errorf("%v is not one level line", r.Path)
		}
	}
}

func TestEdgesJoinTheirBoxesAndNothingOverlaps(t *testing.T) {
	const nodes = 6
	random := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		var edges []Edge
		for range 8 {
			from := random.IntN(nodes)
			to := (from + 1 + random.IntN(nodes-1)) % nodes
			edges = append(edges, Edge{From: from, To: to, Width: 80 * random.Float64(), Height: 13})
		}
		taken, routes := Lay(boxes(nodes), edges)
		for i, r := range routes {
			e, start, end := edges[i], r.Path[0], r.Path[len(r.Path)-1]
			if !taken[e.From].Grow(1e-9).Contains(start) || !taken[e.To].Grow(1e-9).Contains(end) {
				t.Fatalf("edge %d of %v runs from %v to %v", i, edges, start, end)
			}
			taken = append(taken, canvas.Box(r.LabelTop.X-e.Width/2, r.LabelTop.Y, e.Width, e.Height))
		}
		for i, box := range taken {
			if slices.ContainsFunc(taken[:i], box.Overlaps) {
				t.Fatalf("%v covers another box or label of %v", box, edges)
			}
		}
	}
}
