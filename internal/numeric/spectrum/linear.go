// Package spectrum judges stability in floating point.
package spectrum

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// A Linear is the system x'(t) = Now*x(t) + the sum of Matrix*x(t - Lag).
type Linear struct {
	Now  *mat.Dense
	Past []Lagged
	// Zeros is how many roots at zero belong to conserved quantities and families. They are left out.
	Zeros int
}

// A Lagged is the part of a linear system with one positive lag.
type Lagged struct {
	Lag    float64
	Matrix *mat.Dense
}

func (s Linear) size() int { return s.Now.RawMatrix().Rows }

// LongestLag is 0 without delays.
func (s Linear) LongestLag() float64 {
	longest := 0.0
	for _, p := range s.Past {
		longest = max(longest, p.Lag)
	}
	return longest
}

// magnitudes bounds the entries of Now + the sum of Matrix*exp(-z*Lag) right of the line Re z = edge.
func (s Linear) magnitudes(edge float64) *mat.Dense {
	var m mat.Dense
	m.Apply(func(i, j int, x float64) float64 {
		x = math.Abs(x)
		for _, p := range s.Past {
			x += math.Abs(p.Matrix.At(i, j)) * math.Exp(-edge*p.Lag)
		}
		return x
	}, s.Now)
	return &m
}

// radius bounds the modulus of the roots right of the line Re z = edge.
func (s Linear) radius(edge float64) float64 {
	m := s.magnitudes(edge)
	return min(mat.Norm(m, 1), mat.Norm(m, math.Inf(1)))
}

// Rate bounds the modulus of the roots that do not decay.
func (s Linear) Rate() float64 { return s.radius(0) }

// Balance rescales the compartments by powers of two until each row is about as large as its
// column (Osborne 1960). The diagonal counts in both, so that a triangular system settles too.
func (s Linear) Balance() {
	n, m := s.size(), s.magnitudes(0)
	matrices := []*mat.Dense{m, s.Now}
	for _, p := range s.Past {
		matrices = append(matrices, p.Matrix)
	}
	floor := mat.Trace(m) / float64(n)
	for round, changed := 0, true; changed && round < 40; round++ {
		changed = false
		for i := range n {
			row, column := floor, floor
			for j := range n {
				row, column = row+m.At(i, j), column+m.At(j, i)
			}
			if row == 0 || column == 0 || max(row/column, column/row) < 4 {
				continue
			}
			factor := math.Ldexp(1, int(math.Round(math.Log2(row/column)/2)))
			for _, a := range matrices {
				for j := range n {
					a.Set(i, j, a.At(i, j)/factor)
					a.Set(j, i, a.At(j, i)*factor)
				}
			}
			changed = true
		}
	}
}

// leftVectors returns orthonormal columns, of which the last Zeros are orthogonal to every change of a constant state.
func (s Linear) leftVectors() (*mat.Dense, bool) {
	sum := mat.DenseCopyOf(s.Now)
	for _, p := range s.Past {
		sum.Add(sum, p.Matrix)
	}
	var svd mat.SVD
	var u mat.Dense
	if !svd.Factorize(sum, mat.SVDFullU) {
		return nil, false
	}
	svd.UTo(&u)
	return &u, true
}
