package matrix

import (
	"epic/internal/graph"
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
func (m Matrix) Part(indices []int) Matrix { return poly.Submatrix(m, indices) }

// Blocks returns the indices of each diagonal block of the block-triangular form of m, in the order of
// their first rows. They are the strongly connected components of the graph of its nonzero entries.
func (m Matrix) Blocks() [][]int {
	links := make(graph.Graph, len(m))
	for i, row := range m {
		for j, entry := range row {
			if !entry.IsZero() {
				links.Link(i, j)
			}
		}
	}
	return links.Components()
}

// At returns the entries of a square matrix in floating point, row by row, at the values of a sample.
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
