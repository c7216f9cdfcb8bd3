// Package matrix holds exact linear algebra.
package matrix

import (
	"slices"

	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// A Matrix is a list of rows.
type Matrix [][]poly.Frac

// NewMatrix returns a square matrix of zeros.
func NewMatrix(n int) Matrix {
	m := make(Matrix, n)
	for i := range m {
		m[i] = make([]poly.Frac, n)
	}
	return m
}

// Part returns the rows and columns with the given indices.
func (m Matrix) Part(indices []int) Matrix {
	part := NewMatrix(len(indices))
	for a, i := range indices {
		for b, j := range indices {
			part[a][b] = m[i][j]
		}
	}
	return part
}

// Blocks returns the diagonal blocks of the block-triangular form of m, in the order of their first rows.
func (m Matrix) Blocks() [][]int {
	reaches := make([][]bool, len(m))
	for i := range m {
		reaches[i] = make([]bool, len(m))
		reaches[i][i] = true
		for queue := []int{i}; len(queue) > 0; queue = queue[1:] {
			for j, entry := range m[queue[0]] {
				if !entry.IsZero() && !reaches[i][j] {
					reaches[i][j], queue = true, append(queue, j)
				}
			}
		}
	}
	var blocks [][]int
	for i := range m {
		k := slices.IndexFunc(blocks, func(block []int) bool { return reaches[i][block[0]] && reaches[block[0]][i] })
		if k < 0 {
			k, blocks = len(blocks), append(blocks, nil)
		}
		blocks[k] = append(blocks[k], i)
	}
	return blocks
}

// At returns the entries at a sample, row by row.
func (m Matrix) At(sample *field.Sample) []float64 {
	entries := make([]float64, len(m)*len(m))
	for i, row := range m {
		for j, x := range row {
			if !x.IsZero() {
				entries[i*len(m)+j] = sample.Of(x)
			}
		}
	}
	return entries
}
