package poly

import (
	"math/bits"
	"slices"

	"epic/internal/graph"
)

// This file gives determinants and characteristic polynomials. It splits a matrix into the diagonal blocks
// of its block-triangular form, and clears the denominators of each row. A block of polynomials is then
// expanded by minors or eliminated without fractions, and a block of integers is done modulo primes.

// Det returns the determinant of a square matrix.
func (r *Ring) Det(m [][]Frac) Frac {
	// For numbers, minors are quicker than work modulo primes only up to this size.
	const maxByMinors = 6
	if len(m) > maxByMinors && isConstMatrix(m) {
		if len(m)%2 == 1 {
			return r.CharPoly(m)[0].Neg()
		}
		return r.CharPoly(m)[0]
	}
	det := one.Frac()
	for _, block := range r.diagonalBlocks(m) {
		rows, scales := r.clearRows(block)
		det = r.Times(det, r.overAll(r.polyDet(rows), scales))
	}
	return det
}

// CharPoly returns the coefficients of det(z*I - m), from the constant one up.
func (r *Ring) CharPoly(m [][]Frac) []Frac {
	z := r.freshVariable(m)
	product, scales := one, []Poly(nil)
	for _, block := range r.diagonalBlocks(m) {
		rows, rowScales := r.clearRows(block)
		scales = append(scales, rowScales...)
		if len(block) > 2 && isConstMatrix(block) {
			product = r.Mul(product, r.Pencil(rows, rowScales, z))
			continue
		}
		for i, row := range rows {
			for j := range row {
				row[j] = row[j].Neg()
			}
			row[i] = r.Add(row[i], r.Mul(rowScales[i], Variable(z)))
		}
		product = r.Mul(product, r.polyDet(rows))
	}
	coeffs := make([]Frac, len(m)+1)
	for k, c := range r.coeffs(product, z) {
		coeffs[k] = r.overAll(c, scales)
	}
	return coeffs
}

func isConstMatrix(m [][]Frac) bool {
	return !slices.ContainsFunc(m, func(row []Frac) bool {
		return slices.ContainsFunc(row, func(f Frac) bool { return !f.isConst() })
	})
}

// freshVariable returns a variable that m does not hold.
func (r *Ring) freshVariable(m [][]Frac) Var {
	fresh := Var(0)
	for _, row := range m {
		for _, f := range row {
			r.spend(f.Len(), 20)
			if vars := f.Vars(); len(vars) > 0 {
				fresh = max(fresh, vars[len(vars)-1]+1)
			}
		}
	}
	return fresh
}

// diagonalBlocks returns the diagonal blocks of m once it is permuted to block-triangular form.
func (r *Ring) diagonalBlocks(m [][]Frac) [][][]Frac {
	var blocks [][][]Frac
	for _, members := range r.Blocks(len(m), func(i, j int) bool { return !m[i][j].IsZero() }) {
		blocks = append(blocks, Submatrix(m, members))
	}
	return blocks
}

// Blocks returns the indices of each irreducible diagonal block of a
// matrix of n rows with the given pattern, in order of their first index.
func (r *Ring) Blocks(n int, nonzero func(i, j int) bool) [][]int {
	r.spend(n*n, 30+n/16)
	links := make(graph.Graph, n)
	for i := range n {
		for j := range n {
			if i != j && nonzero(i, j) {
				links.Link(i, j)
			}
		}
	}
	return links.Components()
}

// Submatrix returns the rows and columns of m that have the given indices.
func Submatrix[T any](m [][]T, members []int) [][]T {
	block := make([][]T, len(members))
	for i, row := range members {
		block[i] = make([]T, len(members))
		for j, column := range members {
			block[i][j] = m[row][column]
		}
	}
	return block
}

// clearRows multiplies each row by the least common multiple of its denominators, its scale.
func (r *Ring) clearRows(m [][]Frac) (rows [][]Poly, scales []Poly) {
	rows, scales = make([][]Poly, len(m)), make([]Poly, len(m))
	for i, row := range m {
		rows[i], scales[i] = make([]Poly, len(row)), one
		for _, f := range row {
			scales[i] = r.Mul(scales[i], r.exact(f.Den(), r.GCD(scales[i], f.Den())))
		}
		for j, f := range row {
			if !f.IsZero() {
				rows[i][j] = r.Mul(f.num, r.exact(scales[i], f.Den()))
			}
		}
	}
	return rows, scales
}

// overAll divides p by a product, cancelling one factor at a time.
func (r *Ring) overAll(p Poly, factors []Poly) Frac {
	den, number := one, one
	for _, d := range factors {
		if d.IsConst() {
			number = r.Mul(number, d)
		} else {
			_, p, d = r.cancel(p, d)
			den = r.Mul(den, d)
		}
	}
	_, p, number = r.cancel(p, number)
	return coprimeFrac(p, r.Mul(den, number))
}

// polyDet expands by minors, which suits sparse entries in many variables
// (Gentleman and Johnson 1976), unless the matrix is large and the variables few.
func (r *Ring) polyDet(m [][]Poly) Poly {
	var vars []Power
	entries := 0
	for _, row := range m {
		for _, p := range row {
			vars = lcmPowers(vars, p.degrees())
			entries += min(1, p.Len())
		}
	}
	const (
		smallSize    = 8  // Up to this, even all 2^n minors are few.
		maxSize      = 64 // A set of columns must fit in a word.
		fewVariables = 3  // In more, the divisions of elimination are too dear.
	)
	n := len(m)
	isSparse := entries <= 3*n
	suitsMinors := len(vars) > fewVariables || isSparse
	if n <= smallSize || n <= maxSize && suitsMinors {
		return r.expandMinors(m)
	}
	return r.bareiss(m)
}

// expandMinors expands along the rows in turn, and remembers the minor for each set of columns.
func (r *Ring) expandMinors(m [][]Poly) Poly {
	n := len(m)
	usable := make([]uint64, n+1) // the columns with an entry in this row or a later one
	for i := n - 1; i >= 0; i-- {
		usable[i] = usable[i+1]
		for j, p := range m[i] {
			usable[i] |= uint64(min(1, p.Len())) << j
		}
	}
	known, size := map[uint64]Poly{0: one}, 0
	var minor func(columns uint64) Poly
	minor = func(columns uint64) Poly {
		i := n - bits.OnesCount64(columns)
		r.spend(1, 50)
		sum, ok := known[columns]
		if ok || columns&^usable[i] != 0 {
			return sum
		}
		for left, odd := columns, false; left != 0; left, odd = left&(left-1), !odd {
			j := bits.TrailingZeros64(left)
			if entry := m[i][j]; !entry.IsZero() {
				if odd {
					entry = entry.Neg()
				}
				sum = r.Add(sum, r.Mul(entry, minor(columns&^(1<<j))))
			}
		}
		known[columns] = sum
		size += 1 + sum.Len()
		r.reserve(size, 0)
		return sum
	}
	return minor(1<<n - 1)
}

// bareiss returns the determinant by fraction-free elimination (Bareiss 1968), and overwrites m. After
// each step every entry is a minor of m, so the division by the previous pivot is exact.
func (r *Ring) bareiss(m [][]Poly) Poly {
	previous, negate := one, false
	for k := range m {
		at := slices.IndexFunc(m[k:], func(row []Poly) bool { return !row[k].IsZero() })
		if at < 0 {
			return Poly{}
		}
		if at > 0 {
			m[k], m[k+at] = m[k+at], m[k]
			negate = !negate
		}
		for _, row := range m[k+1:] {
			r.spend(len(row), 20)
			for j := k + 1; j < len(row); j++ {
				row[j] = r.exact(r.Sub(r.Mul(row[j], m[k][k]), r.Mul(row[k], m[k][j])), previous)
			}
		}
		previous = m[k][k]
	}
	if negate {
		return previous.Neg()
	}
	return previous
}

// Pencil returns det(z*diag(scales) - rows), where all are integers and no scale is 0. It works modulo
// primes. The product of the rows' sums of magnitudes bounds the coefficients, and so the primes needed.
func (r *Ring) Pencil(rows [][]Poly, scales []Poly, z Var) Poly {
	n, needed, words := len(rows), 2, 0
	for i, row := range rows {
		sum := scales[i].positive().Constant()
		for _, p := range row {
			sum.Add(sum, p.positive().Constant())
			words += p.Len() * p.words()
		}
		needed += sum.BitLen()
	}
	known := newCongruence()
	for k := 0; known.modulus.BitLen() <= needed; k++ {
		r.spend(1, 10*words+n*(2*inverseCost+10*n))
		f, m, scale := r.field(k), newGrid(n, n), uint64(1)
		for i, row := range rows {
			d := f.reduce(scales[i].terms[0].Coef)
			for j, p := range row {
				if !p.IsZero() {
					m[i][j] = f.reduce(p.terms[0].Coef)
				}
			}
			f.scale(m[i], f.inv(d))
			scale = f.mul(scale, d)
		}
		if scale != 0 {
			known = r.addResidue(known, f, f.poly(f.scale(r.hessenbergCharPoly(f, m), scale), z))
		}
	}
	return known.value
}

// hessenbergCharPoly returns the characteristic polynomial of m, which it overwrites (Cohen, A Course in
// Computational Algebraic Number Theory, 2.2.9). In Hessenberg form, expanding along the last column gives
// the polynomial of each leading block from those of the smaller ones.
func (r *Ring) hessenbergCharPoly(f field, m grid) modPoly {
	r.toHessenberg(f, m)
	n := len(m)
	r.spend(n*n, fieldCost*(n/6+2))
	leading := make([]modPoly, n+1) // of the leading blocks
	leading[0] = modPoly{1}
	for k := range n {
		next, product := f.product(modPoly{f.sub(0, m[k][k]), 1}, leading[k]), uint64(1)
		for i := k - 1; i >= 0; i-- {
			product = f.mul(product, m[i+1][i])
			f.addScaled(next, f.sub(0, f.mul(product, m[i][k])), leading[i])
		}
		leading[k+1] = next
	}
	return leading[n]
}

// toHessenberg makes m zero below its first subdiagonal. Each row operation is followed by the inverse
// one on the columns, so the eigenvalues stay.
func (r *Ring) toHessenberg(f field, m grid) {
	for k := 1; k < len(m)-1; k++ {
		at := slices.IndexFunc(m[k:], func(row modPoly) bool { return row[k-1] != 0 })
		if at < 0 {
			continue
		}
		m[k], m[k+at] = m[k+at], m[k]
		for _, row := range m {
			row[k], row[k+at] = row[k+at], row[k]
		}
		inverse := f.inv(m[k][k-1])
		for i := k + 1; i < len(m); i++ {
			if c := f.mul(m[i][k-1], inverse); c != 0 {
				r.spend(2*len(m)-k, fieldCost)
				f.addScaled(m[i][k-1:], f.sub(0, c), m[k][k-1:])
				for _, row := range m {
					row[k] = f.add(row[k], f.mul(c, row[i]))
				}
			}
		}
	}
}
