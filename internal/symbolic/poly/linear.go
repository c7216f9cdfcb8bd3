package poly

import (
	"math/big"
	"slices"
)

// This file is Gauss-Jordan elimination on matrices of quotients. Exact arithmetic has no rounding to fear,
// so pivots are chosen to keep the entries short.

// Solve returns the inverse of the square matrix a times b, or false if a is singular.
func (r *Ring) Solve(a, b [][]Frac) ([][]Frac, bool) {
	n := len(a)
	m := make([][]Frac, n)
	for i := range m {
		m[i] = slices.Concat(a[i], b[i])
	}
	if len(r.rowReduce(m, n)) < n {
		return nil, false
	}
	for i := range m {
		m[i] = m[i][n:]
	}
	return m, true
}

// NullSpace returns a basis of the vectors that a takes to 0. There is one for each
// free column of the reduced row echelon form, with 1 there and 0 at the other free columns.
func (r *Ring) NullSpace(a [][]Frac) [][]Frac {
	if len(a) == 0 {
		return nil
	}
	m, width := make([][]Frac, len(a)), len(a[0])
	for i := range m {
		m[i] = slices.Clone(a[i])
	}
	pivots := r.rowReduce(m, width)
	var basis [][]Frac
	for free := range width {
		if slices.Contains(pivots, free) {
			continue
		}
		vector := make([]Frac, width)
		vector[free] = one.Frac()
		for i, column := range pivots {
			vector[column] = m[i][free].Neg()
		}
		basis = append(basis, vector)
	}
	return basis
}

// rowReduce brings the first width columns of m to reduced row echelon form, in place,
// and returns the column of each pivot. Rows without a pivot hold nothing of use afterwards.
func (r *Ring) rowReduce(m [][]Frac, width int) (pivots []int) {
	if isConstMatrix(m) {
		return r.rowReduceConst(m, width)
	}
	pivots = eliminate(r, m, width, func(f Frac) int { return f.num.Len() * f.Den().Len() }, r.clearEntry)
	for i, column := range pivots {
		inverse := m[i][column].Inv()
		for j, f := range m[i] {
			m[i][j] = r.Times(f, inverse)
		}
	}
	return pivots
}

// clearEntry subtracts from row the multiple of pivotRow that leaves 0 in a column.
func (r *Ring) clearEntry(row, pivotRow []Frac, column int) {
	ratio := r.Over(row[column], pivotRow[column]).Neg()
	row[column] = Frac{}
	for j := column + 1; j < len(row); j++ {
		row[j] = r.Plus(row[j], r.Times(ratio, pivotRow[j]))
	}
}

// eliminate does row operations until each pivot is alone in its column, and returns those columns.
// The size of an entry is 0 only for zero.
func eliminate[T any](
	r *Ring, m [][]T, width int, size func(T) int, clearEntry func(row, pivotRow []T, column int),
) []int {
	var pivots []int
	clearAll := func(rows [][]T, pivotRow []T, column int) {
		for _, row := range rows {
			if size(row[column]) > 0 {
				r.spend(len(row), 10)
				clearEntry(row, pivotRow, column)
			}
		}
	}
	for column := 0; column < width && len(pivots) < len(m); column++ {
		rest := m[len(pivots):]
		r.spend(len(rest), 10)
		if best := lightestRow(rest, column, size); best >= 0 {
			rest[0], rest[best] = rest[best], rest[0]
			clearAll(rest[1:], rest[0], column)
			pivots = append(pivots, column)
		}
	}
	for i, column := range slices.Backward(pivots) {
		clearAll(m[:i], m[i], column)
	}
	return pivots
}

// lightestRow picks the pivot that spreads the least into other rows, or -1 if the column is empty.
func lightestRow[T any](rows [][]T, column int, size func(T) int) int {
	best, least := -1, 0
	for i, row := range rows {
		if size(row[column]) == 0 {
			continue
		}
		weight := 0
		for _, x := range row[column:] {
			weight += size(x)
		}
		if best < 0 || weight < least {
			best, least = i, weight
		}
	}
	return best
}

// rowReduceConst is rowReduce on rows of integers, which spares a gcd for each entry at each step.
func (r *Ring) rowReduceConst(m [][]Frac, width int) []int {
	cleared, _ := r.clearRows(m)
	rows := make([][]*big.Int, len(m))
	for i, row := range cleared {
		r.spend(len(row), 60)
		for _, p := range row {
			rows[i] = append(rows[i], p.Constant())
		}
	}
	pivots := eliminate(r, rows, width, (*big.Int).BitLen, r.clearInteger)
	for i, column := range pivots {
		for j, x := range rows[i] {
			m[i][j] = r.Quo(constant(x), constant(rows[i][column]))
		}
	}
	return pivots
}

// clearInteger is clearEntry up to a scale, which it keeps as small as can be.
func (r *Ring) clearInteger(row, pivotRow []*big.Int, column int) {
	_, keep, take := r.cancel(Const(pivotRow[column]), Const(row[column]))
	s, t, product := keep.terms[0].Coef, take.terms[0].Coef, new(big.Int)
	entries := make([]Term, 0, len(row))
	for j, x := range row {
		if x.Sign() != 0 || pivotRow[j].Sign() != 0 {
			r.spend(1, mulCost(wordsOf(x), wordsOf(s))+mulCost(wordsOf(pivotRow[j]), wordsOf(t)))
			x.Set(product.Mul(x, s))
			x.Sub(x, product.Mul(pivotRow[j], t))
			if x.Sign() != 0 {
				entries = append(entries, Term{Coef: x})
			}
		}
	}
	if content := r.foldContent(new(big.Int), Poly{entries}); content.BitLen() > 1 {
		for _, e := range entries {
			r.spend(1, mulCost(wordsOf(e.Coef), wordsOf(content)))
			e.Coef.Quo(e.Coef, content)
		}
	}
}
