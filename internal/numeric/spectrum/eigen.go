package spectrum

import (
	"cmp"
	"errors"
	"slices"

	"gonum.org/v1/gonum/mat"

	"epic/internal/operator"
)

// Eigenvalues returns those of the n by n matrix a, given row by row, by falling real part and then
// falling imaginary part. A k-fold eigenvalue may keep only a k-th of its digits.
func Eigenvalues(n int, a []float64) ([]complex128, error) {
	switch {
	case len(a) != n*n:
		return nil, errors.New("only a square matrix has eigenvalues")
	case operator.FirstNonFinite(a) >= 0: // gonum would hang
		return nil, errors.New("the matrix has an entry that is not a finite number")
	case n == 0: // gonum would panic
		return nil, nil
	}
	var eigen mat.Eigen
	if !eigen.Factorize(mat.NewDense(n, n, a), mat.EigenNone) {
		return nil, errors.New("the search for eigenvalues does not converge")
	}
	values := eigen.Values(nil)
	slices.SortFunc(values, byFallingParts)
	return values, nil
}

func byFallingParts(a, b complex128) int {
	return cmp.Or(cmp.Compare(real(b), real(a)), cmp.Compare(imag(b), imag(a)))
}
