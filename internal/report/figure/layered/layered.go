package layered

import (
	"slices"

	"epic/internal/report/figure/canvas"
)

// A Node is a box, with room to be kept free around it.
type Node struct {
	Width, Height float64
	Above, Below  float64
	Beside        float64 // the width of what stands above and below
}

// An Edge joins two different nodes. Width and Height are those of its label.
type Edge struct {
	From, To      int
	Width, Height float64
	Weak          bool // it is the first to point backwards or to bend
}

// A Route is the path of an edge, and the middle of its label's top side.
type Route struct {
	Path     []canvas.Point
	LabelTop canvas.Point
}

// The sides of a vertex.
const (
	left = iota
	right
)

// A vertex is a node, or a dummy where an edge crosses a column.
type vertex struct {
	node         *Node // nil for a dummy
	column       int
	width        float64
	above, below float64      // how far it reaches from y
	links        [2][]*vertex // its neighbours on each side

	order float64 // its place in its column
	y     float64
	block *block
}

// A chain is the vertices of an edge from left to right.
type chain struct {
	vertices []*vertex
	label    *vertex // the one that bears the label
	backward bool    // the edge points to the left
	weak     bool
}

const (
	// nodeMargin is kept free above and below a node.
	nodeMargin = 3
	// A backward edge passes overhead. Its label has backwardLift below it, and its nodes have backwardRoom above
	// their boxes, so that it can leave by their tops.
	backwardLift, backwardRoom = 6, 22
)

// Lay returns the box of each node and the route of each edge.
func Lay(nodes []Node, edges []Edge) ([]canvas.Rect, []Route) {
	ranks := Ranks(len(nodes), edges)
	columns := make([][]*vertex, 2*slices.Max(ranks)+1)
	boxes := make([]*vertex, len(nodes))
	for i, n := range nodes {
		v := &vertex{
			node: &n, column: 2 * ranks[i], width: max(n.Width, n.Beside), order: float64(i),
			above: n.Height/2 + n.Above + nodeMargin, below: n.Height/2 + n.Below + nodeMargin,
		}
		boxes[i] = v
		columns[v.column] = append(columns[v.column], v)
	}
	chains := make([]chain, len(edges))
	for i, e := range edges {
		chains[i] = addChain(columns, boxes[e.From], boxes[e.To], e)
	}
	reduceCrossings(columns)
	assignHeights(columns, chains)
	return route(columns, boxes, chains)
}

// addChain links the two nodes of an edge, through a new dummy in each column between them.
func addChain(columns [][]*vertex, from, to *vertex, e Edge) chain {
	ch := chain{backward: from.column > to.column, weak: e.Weak}
	first, last, order := from, to, (from.order+to.order)/2
	if ch.backward { // It starts out above the edges that go forwards.
		first, last, order = to, from, to.order-0.5
	}
	ch.vertices = []*vertex{first}
	for column := first.column + 1; column < last.column; column++ {
		dummy := &vertex{column: column, order: order}
		columns[column] = append(columns[column], dummy)
		ch.vertices = append(ch.vertices, dummy)
	}
	ch.vertices = append(ch.vertices, last)
	for k, v := range ch.vertices[1:] {
		before := ch.vertices[k]
		v.links[left] = append(v.links[left], before)
		before.links[right] = append(before.links[right], v)
	}

	// The label stands near the middle in an odd column, where there are no nodes.
	middle := (len(ch.vertices) - 1) / 2
	ch.label = ch.vertices[middle|1]
	ch.label.width, ch.label.above = e.Width, e.Height
	if ch.backward {
		ch.label.below = backwardLift
		for _, end := range []*vertex{first, last} {
			end.above = max(end.above, end.node.Height/2+backwardRoom)
		}
	}
	return ch
}

// Ranks returns for each node how many others lead up to it along the longest path. An edge that would close a cycle
// is left out: rather a weak one, and else one that goes against the order of the nodes.
func Ranks(nodes int, edges []Edge) []int {
	lateness := func(e Edge) int { return 2*count(e.Weak) + count(e.From > e.To) }
	edges = slices.Clone(edges)
	slices.SortStableFunc(edges, func(a, b Edge) int { return lateness(a) - lateness(b) })
	next := make([][]int, nodes)
	for _, e := range edges {
		if !reaches(next, e.To, e.From) {
			next[e.From] = append(next[e.From], e.To)
		}
	}
	ranks := make([]int, nodes)
	for changed := true; changed; {
		changed = false
		for from, targets := range next {
			for _, to := range targets {
				if ranks[to] <= ranks[from] {
					ranks[to] = ranks[from] + 1
					changed = true
				}
			}
		}
	}
	return ranks
}

// reaches reports whether a path leads from one node to another.
func reaches(next [][]int, from, to int) bool {
	seen := map[int]bool{from: true}
	for queue := []int{from}; len(queue) > 0; queue = queue[1:] {
		for _, n := range next[queue[0]] {
			if !seen[n] {
				seen[n] = true
				queue = append(queue, n)
			}
		}
	}
	return seen[to]
}

// count returns 1 for true and 0 for false.
func count(holds bool) int {
	if holds {
		return 1
	}
	return 0
}
