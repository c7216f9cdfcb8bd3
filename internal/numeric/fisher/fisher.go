package fisher

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"epic/internal/operator"
)

// Information is the singular value decomposition of a weighted Jacobian whose columns are scaled to length 1.
type Information struct {
	lengths    []float64   // of the columns before scaling; 0 for an unknown without effect
	singular   []float64   // in falling order
	directions [][]float64 // the right singular vectors
	rank       int         // along the later directions the fit does not change at all
	variance   float64     // σ²
}

const (
	// leastLength is the shortest column that counts, since the square of a shorter one would underflow.
	leastLength = 1e-150
	// leastShare is the part of a unit vector that is put down to rounding.
	leastShare = 1e-3
)

// New decomposes a Jacobian, which is given row by row with a weight for each. A weighted residual has the given
// variance. Singular values up to accuracy are taken for errors of the Jacobian. New reports false if the
// decomposition fails.
func New(jacobian, weights []float64, variance, accuracy float64) (*Information, bool) {
	unknowns := len(jacobian) / len(weights)
	in := &Information{lengths: make([]float64, unknowns), variance: variance}
	scaled := mat.NewDense(len(weights), unknowns, nil)
	for j := range unknowns {
		length := 0.0
		for i, w := range weights {
			length = math.Hypot(length, w*jacobian[i*unknowns+j])
		}
		if !operator.Finite(length) || length < leastLength {
			continue
		}
		in.lengths[j] = length
		for i, w := range weights {
			scaled.Set(i, j, w*jacobian[i*unknowns+j]/length)
		}
	}
	var svd mat.SVD
	if !svd.Factorize(scaled, mat.SVDThinV) {
		return nil, false
	}
	var v mat.Dense
	svd.VTo(&v)
	in.singular = svd.Values(nil)
	for k, value := range in.singular {
		in.directions = append(in.directions, mat.Col(nil, k, &v))
		if value > accuracy {
			in.rank++
		}
	}
	return in, true
}

// HasEffect reports whether unknown j changes any prediction.
func (in *Information) HasEffect(j int) bool { return in.lengths[j] > 0 }

// StdErr returns the standard error of unknown j, or +Inf if it can move without changing the fit.
func (in *Information) StdErr(j int) float64 { return in.StdErrOf(in.axis(j)) }

// StdErrOf returns the standard error of a function of the unknowns from its gradient g, by the delta method:
// sqrt(gᵀ covariance g). It is +Inf if the function changes along a direction in which the fit does not.
func (in *Information) StdErrOf(gradient []float64) float64 {
	for j, g := range gradient {
		if g != 0 && !in.HasEffect(j) {
			return math.Inf(1)
		}
	}
	var length, unseen float64
	for k, part := range in.components(gradient) {
		length = math.Hypot(length, part)
		if k >= in.rank {
			unseen = math.Hypot(unseen, part)
		}
	}
	if !(unseen <= leastShare*length) {
		return math.Inf(1)
	}
	return math.Sqrt(in.covariance(gradient, gradient))
}

// Covariance returns that of two unknowns. It leaves out the directions in which the fit does not change.
func (in *Information) Covariance(i, j int) float64 { return in.covariance(in.axis(i), in.axis(j)) }

// covariance returns that of two functions with the gradients a and b.
func (in *Information) covariance(a, b []float64) float64 {
	alongA, alongB := in.components(a), in.components(b)
	sum := 0.0
	for k, value := range in.singular[:in.rank] {
		sum += alongA[k] * alongB[k] / (value * value)
	}
	return sum * in.variance
}

// components returns Vᵀ D⁻¹ gradient, the parts of a gradient along each direction.
func (in *Information) components(gradient []float64) []float64 {
	parts := make([]float64, len(gradient))
	for k, direction := range in.directions {
		for j, g := range gradient {
			if in.HasEffect(j) {
				parts[k] += direction[j] * g / in.lengths[j]
			}
		}
	}
	return parts
}

// axis returns the gradient of unknown j itself.
func (in *Information) axis(j int) []float64 {
	gradient := make([]float64, len(in.lengths))
	gradient[j] = 1
	return gradient
}
