package sparse

import "slices"

// A Cell is a place in a matrix.
type Cell struct{ Row, Column int }

// A Pattern is where a matrix and its factors may be other than zero. It is safe for concurrent use.
//
// The factors L and U share one array of compressed rows. Their rows and columns are numbered in the order of
// elimination. Row k has the places from start[k] to start[k+1]: first those of L, then the diagonal, then those of U.
type Pattern struct {
	Cells []Cell

	order    []int   // the rows of the matrix, as they are eliminated
	columns  []int32 // of each place, rising within a row
	start    []int   // the first place of each row, and then the number of places
	diagonal []int   // the place of each row's diagonal
	slots    []int   // the place of each of Cells
}

// NewPattern orders an n by n matrix by minimum degree, and finds the fill. It returns nil if the factors would have
// more than limit entries.
func NewPattern(n int, cells []Cell, limit int) *Pattern {
	order, later := minimumDegreeOrder(n, cells, limit)
	if len(order) < n {
		return nil
	}
	position := make([]int32, n)
	for k, i := range order {
		position[i] = int32(k)
	}
	p := &Pattern{Cells: cells, order: order, start: []int{0}}
	lower := make([][]int32, n) // the columns of each row of L, whose pattern is the transpose of that of U
	for k, i := range order {
		p.columns = append(p.columns, lower[k]...)
		p.diagonal = append(p.diagonal, len(p.columns))
		p.columns = append(p.columns, int32(k))
		for _, j := range later[i] {
			p.columns = append(p.columns, position[j])
			lower[position[j]] = append(lower[position[j]], int32(k))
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
