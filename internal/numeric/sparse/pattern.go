// Package sparse solves (shift*I - J) x = b for sparse matrices J of a fixed pattern.
//
// Pivots stay on the diagonal. That fixes the fill in advance, and it never
// mixes the row of a compartment of size 1e-100 with one of size 1. An implicit
// integrator can afford it, since a shorter step makes the diagonal dominant.
package sparse

import (
	"container/heap"
	"maps"
	"slices"
)

// A Cell is a place in a matrix.
type Cell struct{ Row, Column int }

// A Pattern is where a matrix and its factors may be other than zero. It is safe for concurrent use.
type Pattern struct {
	Cells []Cell

	order    []int   // the rows, as they are eliminated
	columns  []int32 // of the factors, row after row, in that order
	start    []int   // of each row in columns
	diagonal []int
	slots    []int // of Cells in columns
}

// NewPattern orders an n by n matrix by minimum degree, and finds the fill.
// It returns nil if the factors would have more than limit entries.
func NewPattern(n int, cells []Cell, limit int) *Pattern {
	order, later := eliminate(n, cells, limit)
	if len(order) < n {
		return nil
	}
	position := make([]int32, n)
	for k, i := range order {
		position[i] = int32(k)
	}
	p := &Pattern{Cells: cells, order: order, start: []int{0}}
	earlier := make([][]int32, n)
	for k, i := range order {
		p.columns = append(p.columns, earlier[k]...)
		p.diagonal = append(p.diagonal, len(p.columns))
		p.columns = append(p.columns, int32(k))
		for _, j := range later[i] {
			p.columns = append(p.columns, position[j])
			earlier[position[j]] = append(earlier[position[j]], int32(k))
		}
		slices.Sort(p.columns[p.diagonal[k]:])
		p.start = append(p.start, len(p.columns))
	}
	for _, c := range cells {
		row := position[c.Row]
		at, _ := slices.BinarySearch(p.columns[p.start[row]:p.start[row+1]], position[c.Column])
		p.slots = append(p.slots, p.start[row]+at)
	}
	return p
}

// eliminate returns an order of the rows, and the neighbours that each has when its turn comes.
func eliminate(n int, cells []Cell, limit int) (order []int, later [][]int) {
	neighbours := make([]map[int]struct{}, n)
	for i := range neighbours {
		neighbours[i] = map[int]struct{}{}
	}
	for _, c := range cells {
		if c.Row != c.Column {
			neighbours[c.Row][c.Column], neighbours[c.Column][c.Row] = struct{}{}, struct{}{}
		}
	}
	queue := &byDegree{}
	for i := range n {
		heap.Push(queue, candidate{len(neighbours[i]), i})
	}
	later = make([][]int, n)
	for len(order) < n {
		next := heap.Pop(queue).(candidate)
		i := next.row
		if neighbours[i] == nil || len(neighbours[i]) != next.degree {
			continue
		}
		if 2*next.degree >= n-len(order) {
			break // the rest is as good as dense
		}
		if limit -= 2*next.degree + 1; limit < 0 {
			return nil, nil
		}
		order, later[i] = append(order, i), slices.Collect(maps.Keys(neighbours[i]))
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

type candidate struct{ degree, row int }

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
