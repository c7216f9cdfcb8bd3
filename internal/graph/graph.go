package graph

import "slices"

// A Graph lists, for each node, the nodes that its edges lead to.
type Graph [][]int

// Link adds an edge.
func (g Graph) Link(from, to int) { g[from] = append(g[from], to) }

// Reach says of each node whether a path leads to it from one of the starts, which reach themselves.
func (g Graph) Reach(starts ...int) []bool {
	reached := make([]bool, len(g))
	for queue := slices.Clone(starts); len(queue) > 0; queue = queue[1:] {
		if node := queue[0]; !reached[node] {
			reached[node] = true
			queue = append(queue, g[node]...)
		}
	}
	return reached
}

// Reversed returns the graph with each edge turned round.
func (g Graph) Reversed() Graph {
	reversed := make(Graph, len(g))
	for from, targets := range g {
		for _, to := range targets {
			reversed.Link(to, from)
		}
	}
	return reversed
}

// Undirected returns the graph with each edge in both directions.
func (g Graph) Undirected() Graph {
	both := g.Reversed()
	for from, targets := range g {
		both[from] = append(both[from], targets...)
	}
	return both
}

// Components returns the strongly connected components, the largest sets of nodes that all reach each
// other, in the order of their first nodes.
func (g Graph) Components() [][]int {
	reversed := g.Reversed()
	placed := make([]bool, len(g))
	var components [][]int
	for first := range g {
		if placed[first] {
			continue
		}
		after, before := g.Reach(first), reversed.Reach(first)
		var component []int
		for node := first; node < len(g); node++ {
			if after[node] && before[node] {
				placed[node] = true
				component = append(component, node)
			}
		}
		components = append(components, component)
	}
	return components
}

// Members returns the nodes that are in a set.
func Members(set []bool) []int {
	var members []int
	for node, in := range set {
		if in {
			members = append(members, node)
		}
	}
	return members
}
