package spectrum

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"epic/internal/operator"
)

// leastPivot is the share of its diagonal entry below which a pivot is taken for a zero that rounding
// has spoilt. It allows for some thousands of roundings.
const leastPivot = 1e-12

// SolveMMatrix reports whether the n by n matrix a, given row by row, is a regular M-matrix. If so, b
// becomes the solution of a*x = b. It overwrites a.
//
// Such a matrix has no positive entry off its diagonal, and all its eigenvalues have positive real parts,
// so every solution of x' = -a*x decays. With those signs, that is so just if Gaussian elimination without
// exchanges meets only positive pivots (Berman and Plemmons, Nonnegative Matrices in the Mathematical
// Sciences, chapter 6). This judges stability without finding any eigenvalue.
func SolveMMatrix(n int, a, b []float64) bool {
	diagonal := make([]float64, n)
	for i := range n {
		for j, x := range a[i*n : (i+1)*n] {
			if i == j {
				diagonal[i] = x
			} else if !(x <= 0) {
				return false
			}
		}
	}
	for k := range n {
		pivot := a[k*n+k]
		if !(pivot > leastPivot*math.Abs(diagonal[k])) {
			return false
		}
		for i := k + 1; i < n; i++ {
			if factor := a[i*n+k] / pivot; factor != 0 {
				floats.AddScaled(a[i*n+k:(i+1)*n], -factor, a[k*n+k:(k+1)*n])
				b[i] -= factor * b[k]
			}
		}
	}
	for k := n - 1; k >= 0; k-- {
		b[k] = (b[k] - operator.Dot(a[k*n+k+1:(k+1)*n], b[k+1:])) / a[k*n+k]
	}
	return true
}
