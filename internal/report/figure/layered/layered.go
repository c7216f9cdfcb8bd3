// Package layered lays out a directed graph from left to right (Sugiyama, Tagawa and Toda, 1981).
//
// Nodes stand in the even columns. An edge has a stop in each column that it crosses, and its
// label stands on one of them (Gansner and others, 1993), so labels cover neither each other
// nor any edge. Edges bend only between columns.
package layered

import (
	"cmp"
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

// A stop is a node, or a place where an edge crosses a column.
type stop struct {
	node         *Node
	column       int
	width        float64
	above, below float64    // its reach from y
	links        [2][]*stop // to the left and to the right
	order, y     float64
	block        *block
}

// A chain is the stops of an edge from left to right.
type chain struct {
	stops    []*stop
	label    *stop
	backward bool
	weak     bool
}

// Lay returns the box of each node and the route of each edge.
func Lay(nodes []Node, edges []Edge) ([]canvas.Rect, []Route) {
	ranks := Columns(len(nodes), edges)
	columns := make([][]*stop, 2*slices.Max(ranks)+1)
	add := func(s *stop) *stop {
		columns[s.column] = append(columns[s.column], s)
		return s
	}
	boxes := make([]*stop, len(nodes))
	for i, n := range nodes {
		boxes[i] = add(&stop{
			node: &n, column: 2 * ranks[i], width: max(n.Width, n.Beside),
			above: n.Height/2 + n.Above + 3, below: n.Height/2 + n.Below + 3, order: float64(i),
		})
	}
	chains := make([]chain, len(edges))
	for i, e := range edges {
		left, right := boxes[e.From], boxes[e.To]
		ch := chain{backward: left.column > right.column, weak: e.Weak}
		order := (left.order + right.order) / 2
		if ch.backward { // it starts out above the edges that go forwards
			left, right, order = right, left, right.order-0.5
		}
		ch.stops = []*stop{left}
		for column := left.column + 1; column < right.column; column++ {
			ch.stops = append(ch.stops, add(&stop{column: column, order: order}))
		}
		ch.stops = append(ch.stops, right)
		ch.label = ch.stops[(len(ch.stops)-1)/2|1]
		ch.label.width, ch.label.above = e.Width, e.Height
		if ch.backward { // which lifts it clear of the boxes, so that it can leave by their tops
			ch.label.below = 6
			for _, end := range []*stop{left, right} {
				end.above = max(end.above, end.node.Height/2+22)
			}
		}
		for k, s := range ch.stops[1:] {
			s.links[0], ch.stops[k].links[1] = append(s.links[0], ch.stops[k]), append(ch.stops[k].links[1], s)
		}
		chains[i] = ch
	}
	untangle(columns)
	level(columns, chains)
	return trace(columns, boxes, chains)
}

// Columns returns the rank of each node: how many nodes lead up to it along the longest path.
// An edge that would close a cycle is left out, those that go against the nodes' order first.
func Columns(nodes int, edges []Edge) []int {
	next := make([][]int, nodes)
	reaches := func(from, to int) bool {
		seen, queue := map[int]bool{from: true}, []int{from}
		for ; len(queue) > 0; queue = queue[1:] {
			for _, n := range next[queue[0]] {
				if !seen[n] {
					seen[n], queue = true, append(queue, n)
				}
			}
		}
		return seen[to]
	}
	lateness := func(e Edge) int { return rank(e.From > e.To) + 2*rank(e.Weak) }
	for _, e := range slices.SortedStableFunc(slices.Values(edges), func(a, b Edge) int { return lateness(a) - lateness(b) }) {
		if !reaches(e.To, e.From) {
			next[e.From] = append(next[e.From], e.To)
		}
	}
	ranks := make([]int, nodes)
	for changed := true; changed; {
		changed = false
		for from, targets := range next {
			for _, to := range targets {
				if ranks[to] <= ranks[from] {
					ranks[to], changed = ranks[from]+1, true
				}
			}
		}
	}
	return ranks
}

func rank(later bool) int {
	if later {
		return 1
	}
	return 0
}

// untangle orders each column so that few edges cross. It sweeps to and fro, sorting stops by the
// mean place of their neighbours, and keeps the best order.
func untangle(columns [][]*stop) {
	arrange := func(column []*stop) {
		slices.SortStableFunc(column, func(a, b *stop) int { return cmp.Compare(a.order, b.order) })
		for i, s := range column {
			s.order = float64(i)
		}
	}
	for _, column := range columns {
		arrange(column)
	}
	best, fewest := snapshot(columns), crossings(columns)
	for sweep := 0; sweep < 24 && fewest > 0; sweep++ {
		side := sweep % 2
		for i := range columns {
			column := columns[i+side*(len(columns)-1-2*i)]
			for _, s := range column {
				if links := s.links[side]; len(links) > 0 {
					s.order = 0
					for _, neighbour := range links {
						s.order += neighbour.order / float64(len(links))
					}
				}
			}
			if sweep%4 >= 2 { // ties then fall the other way
				slices.Reverse(column)
			}
			arrange(column)
		}
		if count := crossings(columns); count < fewest {
			best, fewest = snapshot(columns), count
		}
	}
	copy(columns, best)
}

func snapshot(columns [][]*stop) [][]*stop {
	copied := make([][]*stop, len(columns))
	for i, column := range columns {
		copied[i] = slices.Clone(column)
	}
	return copied
}

func crossings(columns [][]*stop) int {
	count := 0
	for _, column := range columns {
		var earlier []*stop
		for _, s := range column {
			for _, target := range s.links[1] {
				for _, other := range earlier {
					count += rank(other.order > target.order)
				}
			}
			earlier = append(earlier, s.links[1]...)
		}
	}
	return count
}
