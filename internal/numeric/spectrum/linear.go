package spectrum

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// A Linear is the system x'(t) = Now*x(t) + the sum over Past of Matrix*x(t - Lag).
type Linear struct {
	Now  *mat.Dense
	Past []Lagged
	// Zeros is the number of roots that the caller knows to be zero, as that of a conserved quantity is.
	// They are left out of every count and list.
	Zeros int
}

// A Lagged is the part of a linear system with one positive lag.
type Lagged struct {
	Lag    float64
	Matrix *mat.Dense
}

func (s Linear) size() int { return s.Now.RawMatrix().Rows }

// Add adds coefficient*x[column](t - lag) to the rate of x[row]. The lag must not be negative.
func (s *Linear) Add(row, column int, lag, coefficient float64) {
	if coefficient == 0 {
		return // a part that is all zeros would still count as a delay
	}
	into := s.Now
	if lag > 0 {
		k := slices.IndexFunc(s.Past, func(p Lagged) bool { return p.Lag == lag })
		if k < 0 {
			k = len(s.Past)
			s.Past = append(s.Past, Lagged{Lag: lag, Matrix: mat.NewDense(s.size(), s.size(), nil)})
		}
		into = s.Past[k].Matrix
	}
	into.Set(row, column, into.At(row, column)+coefficient)
}

// LongestLag returns the longest lag, or 0 without delays.
func (s Linear) LongestLag() float64 {
	longest := 0.0
	for _, p := range s.Past {
		longest = max(longest, p.Lag)
	}
	return longest
}

// magnitudes bounds the entries of M(z) = Now + the sum of Matrix*exp(-z*Lag) right of the line Re z = edge.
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

// rootBound bounds the modulus of the roots right of the line Re z = edge. A root z is an eigenvalue of
// M(z), and so is no larger than any norm of that.
func (s Linear) rootBound(edge float64) float64 {
	m := s.magnitudes(edge)
	return min(mat.Norm(m, 1), mat.Norm(m, math.Inf(1)))
}

// scale is the size of the system: a bound on the modulus of the roots that do not decay.
func (s Linear) scale() float64 { return s.rootBound(0) }

const (
	// maxBalanceRounds ends a balancing that does not settle. Any scaling is valid, so no harm comes of that.
	maxBalanceRounds = 40
	// leastImbalance is the ratio of a row to its column that a factor of two evens out.
	leastImbalance = 4
)

// Balance changes the units of the unknowns until each row is about as large as its column (Osborne 1960).
// That keeps the roots and tightens the bounds on them. The factors are powers of two, which round nothing.
func (s Linear) Balance() {
	n, m := s.size(), s.magnitudes(0)
	matrices := []*mat.Dense{m, s.Now}
	for _, p := range s.Past {
		matrices = append(matrices, p.Matrix)
	}
	// The diagonal counts in both sums, or else a triangular system would be scaled without end.
	meanDiagonal := mat.Trace(m) / float64(n)
	for range maxBalanceRounds {
		changed := false
		for i := range n {
			row, column := meanDiagonal, meanDiagonal
			for j := range n {
				row += m.At(i, j)
				column += m.At(j, i)
			}
			if row == 0 || column == 0 || max(row/column, column/row) < leastImbalance {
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
		if !changed {
			return
		}
	}
}

// leftVectors returns the left singular vectors of M(0) as columns. The last Zeros of them are the weights
// of the conserved quantities, and the others span the directions in which a constant state can change.
func (s Linear) leftVectors() (*mat.Dense, bool) {
	sum := mat.DenseCopyOf(s.Now)
	for _, p := range s.Past {
		sum.Add(sum, p.Matrix)
	}
	var svd mat.SVD
	if !svd.Factorize(sum, mat.SVDFullU) {
		return nil, false
	}
	var u mat.Dense
	svd.UTo(&u)
	return &u, true
}

// eigenvalues returns those of a system without delays. Restricting the matrix to its range removes the
// known zeros, which is safer than picking them out of a list.
func (s Linear) eigenvalues() ([]complex128, error) {
	n, a := s.size(), s.Now
	if s.Zeros >= n {
		return nil, nil
	}
	if s.Zeros > 0 {
		u, ok := s.leftVectors()
		if !ok {
			return nil, errUnresolved
		}
		basis := u.Slice(0, n, 0, n-s.Zeros)
		a = new(mat.Dense)
		a.Product(basis.T(), s.Now, basis)
	}
	return Eigenvalues(n-s.Zeros, mat.DenseCopyOf(a).RawMatrix().Data)
}
