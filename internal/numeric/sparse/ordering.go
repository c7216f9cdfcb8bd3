package sparse

import (
	"container/heap"
	"maps"
	"slices"
)

// The minimum degree ordering. The pattern is made symmetric, and read as a graph with a vertex for each row.
// Eliminating a row joins all its neighbours to each other, and those new edges are the fill. So the row with the
// fewest neighbours goes first.

// minimumDegreeOrder returns an order of the rows, and the neighbours that each has when its turn comes. It returns
// nil if the factors would have more than limit entries.
func minimumDegreeOrder(n int, cells []Cell, limit int) (order []int, later [][]int) {
	neighbours := symmetricGraph(n, cells)
	queue := &byDegree{}
	for i := range n {
		heap.Push(queue, candidate{len(neighbours[i]), i})
	}
	later = make([][]int, n)
	for len(order) < n {
		next := heap.Pop(queue).(candidate)
		i := next.row
		if neighbours[i] == nil || len(neighbours[i]) != next.degree {
			continue // the row is gone, or has been queued again with another degree
		}
		if 2*next.degree >= n-len(order) {
			break // the rest is as good as dense
		}
		limit -= 2*next.degree + 1 // a row of U, a column of L and the diagonal
		if limit < 0 {
			return nil, nil
		}
		order = append(order, i)
		later[i] = slices.Collect(maps.Keys(neighbours[i]))
		neighbours[i] = nil
		for _, a := range later[i] {
			for _, b := range later[i] {
				neighbours[a][b] = struct{}{}
			}
			delete(neighbours[a], a)
			delete(neighbours[a], i)
			heap.Push(queue, candidate{len(neighbours[a]), a})
		}
	}

	// The rows that are left form a dense block.
	done := len(order)
	if (n-done)*(n-done) > limit {
		return nil, nil
	}
	for i := range n {
		if neighbours[i] != nil {
			order = append(order, i)
		}
	}
	for k := done; k < n; k++ {
		later[order[k]] = order[k+1:]
	}
	return order, later
}

// symmetricGraph returns the set of neighbours of each row.
func symmetricGraph(n int, cells []Cell) []map[int]struct{} {
	neighbours := make([]map[int]struct{}, n)
	for i := range neighbours {
		neighbours[i] = map[int]struct{}{}
	}
	for _, c := range cells {
		if c.Row != c.Column {
			neighbours[c.Row][c.Column] = struct{}{}
			neighbours[c.Column][c.Row] = struct{}{}
		}
	}
	return neighbours
}

// A candidate is a row with the number of neighbours that it had when it was queued.
type candidate struct{ degree, row int }

// byDegree is a queue for package heap. It breaks ties by the row, so that the order does not depend on that of a map.
type byDegree []candidate

func (q byDegree) Len() int      { return len(q) }
func (q byDegree) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q byDegree) Less(i, j int) bool {
	return q[i].degree < q[j].degree || q[i].degree == q[j].degree && q[i].row < q[j].row
}
func (q *byDegree) Push(x any) { *q = append(*q, x.(candidate)) }
func (q *byDegree) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
