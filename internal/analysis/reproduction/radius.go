package reproduction

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"

	"epic/internal/numeric/spectrum"
	"epic/internal/operator"
	"epic/internal/symbolic/budget"
)

// EigenWork is the work to find the eigenvalues of a matrix of n rows.
func EigenWork(n int) budget.Work { return budget.Work(n * n * (500 + 6*n)) }

// Radius returns the spectral radius of the next-generation matrix F*V^-1, or NaN if V is singular or an
// entry is undefined. F and V have n rows, and are given row by row.
func Radius(n int, gains, transitions []float64) float64 {
	if n == 1 {
		return math.Abs(gains[0] / transitions[0])
	}
	transposed, ok := transposedNextGeneration(n, gains, transitions)
	if !ok {
		return math.NaN()
	}
	// Where F has a row of zeros, so has F*V^-1. The other rows and their columns, those of the states at
	// infection, have all the eigenvalues that are not 0.
	atInfection := make([]int, 0, n)
	for i := range n {
		if slices.ContainsFunc(gains[i*n:(i+1)*n], func(gain float64) bool { return gain != 0 }) {
			atInfection = append(atInfection, i)
		}
	}
	size, small := len(atInfection), submatrix(n, transposed, atInfection)
	if size == 1 {
		return math.Abs(small[0])
	}
	if isDiagonal(size, small) { // This is so for strains that only compete, and spares the QR algorithm.
		return largest(small)
	}
	values, err := spectrum.Eigenvalues(size, small)
	if err != nil {
		return math.NaN()
	}
	return spectrum.Radius(values)
}

// transposedNextGeneration returns the solution X of V^T*X = F^T, or false if V is singular. It calls
// LAPACK itself, since gonum's Solve spends most of its time on a condition number that is not needed.
func transposedNextGeneration(n int, gains, transitions []float64) ([]float64, bool) {
	both := make([]float64, 2*n*n)
	f := blas64.General{Rows: n, Cols: n, Stride: n, Data: both[:n*n]}
	v := blas64.General{Rows: n, Cols: n, Stride: n, Data: both[n*n:]}
	for i := range n {
		for j := range n {
			f.Data[j*n+i], v.Data[j*n+i] = gains[i*n+j], transitions[i*n+j]
		}
	}
	pivots := make([]int, n)
	if !lapack64.Getrf(v, pivots) {
		return nil, false
	}
	lapack64.Getrs(blas.NoTrans, v, f, pivots)
	return f.Data, true
}

// submatrix returns the given rows and columns of a matrix with n rows. Both are stored row by row.
func submatrix(n int, a []float64, places []int) []float64 {
	part := make([]float64, 0, len(places)*len(places))
	for _, i := range places {
		for _, j := range places {
			part = append(part, a[i*n+j])
		}
	}
	return part
}

// isDiagonal reports whether a matrix with n rows is finite on its diagonal, and zero elsewhere.
func isDiagonal(n int, a []float64) bool {
	for i := range n {
		for j, x := range a[i*n : (i+1)*n] {
			if x != 0 && (i != j || !operator.Finite(x)) {
				return false
			}
		}
	}
	return true
}
