package graph_test

import (
	"fmt"
	"testing"

	"epic/internal/graph"
)

func TestPaths(t *testing.T) {
	// 0 leads into the loop of 1 and 3, which leads to 2. Nothing touches 4.
	g := graph.Graph{{1}, {3}, nil, {1, 2}, nil}
	for _, c := range []struct{ got, want string }{
		{fmt.Sprint(graph.Members(g.Reach(1))), "[1 2 3]"},
		{fmt.Sprint(graph.Members(g.Reversed().Reach(1))), "[0 1 3]"},
		{fmt.Sprint(graph.Members(g.Reach(2, 4))), "[2 4]"},
		{fmt.Sprint(g.Components()), "[[0] [1 3] [2] [4]]"},
		{fmt.Sprint(g.Undirected().Components()), "[[0 1 2 3] [4]]"},
	} {
		if c.got != c.want {
			t.Errorf("got %s, want %s", c.got, c.want)
		}
	}
}
