package spectrum

// The state of a delay system is its history over the longest lag. This file replaces that history by its
// values at Chebyshev's nodes, which makes the system an ordinary one. The rightmost eigenvalues of its
// matrix approach the roots quickly as the nodes grow in number (Breda, Maset and Vermiglio 2005).

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// delayedColumns returns the unknowns whose past matters. Only those need a history.
func (s Linear) delayedColumns() []int {
	var columns []int
	for j := range s.size() {
		if slices.ContainsFunc(s.Past, func(p Lagged) bool { return mat.Norm(p.Matrix.ColView(j), 1) > 0 }) {
			columns = append(columns, j)
		}
	}
	return columns
}

// generator returns the matrix of the ordinary system. Its unknowns are the present state, and then for
// each delayed unknown its values at the given number of earlier nodes.
func (s Linear) generator(delayed []int, nodes int) *mat.Dense {
	n, grid := s.size(), newChebyshevGrid(s.LongestLag(), nodes)
	order := n + nodes*len(delayed)
	g := mat.NewDense(order, order, nil)
	g.Copy(s.Now)
	add := func(i, j int, x float64) { g.Set(i, j, g.At(i, j)+x) }
	for d, j := range delayed {
		place := func(node int) int {
			if node == 0 {
				return j
			}
			return n + d*nodes + node - 1
		}
		// A past value changes as the history slides by, and so by the slope of the interpolant.
		for k := 1; k <= nodes; k++ {
			for l := range grid.times {
				if l != k {
					slope := grid.weights[l] / grid.weights[k] / (grid.times[k] - grid.times[l])
					add(place(k), place(l), slope)
					add(place(k), place(k), -slope)
				}
			}
		}
		// The present state obeys the equation, with each delayed value interpolated.
		for _, p := range s.Past {
			for k, share := range grid.shares(-p.Lag) {
				for i := range n {
					add(i, place(k), share*p.Matrix.At(i, j))
				}
			}
		}
	}
	return g
}

// A chebyshevGrid has times from 0 back to the longest lag, and their barycentric weights.
type chebyshevGrid struct{ times, weights []float64 }

func newChebyshevGrid(lag float64, nodes int) chebyshevGrid {
	g := chebyshevGrid{times: make([]float64, nodes+1), weights: make([]float64, nodes+1)}
	for k := range g.times {
		g.times[k] = lag * (math.Cos(math.Pi*float64(k)/float64(nodes)) - 1) / 2
		g.weights[k] = float64(1 - 2*(k%2))
	}
	g.weights[0] /= 2
	g.weights[nodes] /= 2
	return g
}

// shares returns the share of each node in the interpolated value at t, by the barycentric formula.
func (g chebyshevGrid) shares(t float64) []float64 {
	shares := make([]float64, len(g.times))
	if k := slices.Index(g.times, t); k >= 0 {
		shares[k] = 1
		return shares
	}
	total := 0.0
	for k := range shares {
		shares[k] = g.weights[k] / (t - g.times[k])
		total += shares[k]
	}
	for k := range shares {
		shares[k] /= total
	}
	return shares
}
