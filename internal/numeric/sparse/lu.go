package sparse

// An LU holds the factors of shift*I - J. Its methods do not allocate.
type LU[T float64 | complex128] struct {
	pattern *Pattern
	values  []T // at the places of the pattern, with the reciprocals of the pivots on the diagonal
	work    []T // one dense row
}

// NewLU returns room for the factors of matrices of the pattern p.
func NewLU[T float64 | complex128](p *Pattern) *LU[T] {
	return &LU[T]{pattern: p, values: make([]T, len(p.columns)), work: make([]T, len(p.order))}
}

// Factor takes the entries of J, in the order of the pattern's cells. It reports false if a pivot is zero.
//
// It works row by row: it scatters the row into a dense one, subtracts the multiples of earlier rows of U that clear
// its left side, keeps those multiples there as the row of L, and gathers the row again.
func (lu *LU[T]) Factor(shift T, entries []float64) bool {
	p, values, work := lu.pattern, lu.values, lu.work
	lu.negate(entries)
	for row, diagonal := range p.diagonal {
		first, end := p.start[row], p.start[row+1]
		for at := first; at < end; at++ {
			work[p.columns[at]] = values[at]
		}
		work[row] += shift
		for _, k := range p.columns[first:diagonal] {
			if work[k] == 0 {
				continue
			}
			work[k] *= values[p.diagonal[k]]
			multiple, above := work[k], values[p.diagonal[k]+1:p.start[k+1]]
			for j, column := range p.columns[p.diagonal[k]+1 : p.start[k+1]] {
				work[column] -= multiple * above[j]
			}
		}
		if work[row] == 0 {
			return false
		}
		work[row] = 1 / work[row]
		for at := first; at < end; at++ {
			values[at] = work[p.columns[at]]
		}
	}
	return true
}

// negate sets the values to -J. Go converts no real number to a complex one, hence the two loops.
func (lu *LU[T]) negate(entries []float64) {
	clear(lu.values)
	switch values := any(&lu.values).(type) {
	case *[]float64:
		for k, slot := range lu.pattern.slots {
			(*values)[slot] -= entries[k]
		}
	case *[]complex128:
		for k, slot := range lu.pattern.slots {
			(*values)[slot] -= complex(entries[k], 0)
		}
	}
}

// Solve replaces b by the solution x, by substitution forwards through L and then backwards through U.
func (lu *LU[T]) Solve(b []T) {
	p, values, x := lu.pattern, lu.values, lu.work
	for row, i := range p.order {
		sum := b[i]
		for at := p.start[row]; at < p.diagonal[row]; at++ {
			sum -= values[at] * x[p.columns[at]]
		}
		x[row] = sum
	}
	for row := len(x) - 1; row >= 0; row-- {
		sum := x[row]
		for at := p.diagonal[row] + 1; at < p.start[row+1]; at++ {
			sum -= values[at] * x[p.columns[at]]
		}
		x[row] = sum * values[p.diagonal[row]]
		b[p.order[row]] = x[row]
	}
}
