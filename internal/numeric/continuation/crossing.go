package continuation

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"epic/internal/operator"
)

// maxCrossingDistance is the distance from a crossing beyond which a solution belongs to some other curve.
const maxCrossingDistance = 0.3

// Across returns a point at about the given distance on each side of at, on the curve that crosses a known
// one there. Neighbour is a near point of the known curve. A side on which nothing is found is left out.
//
// Where two curves cross, the Jacobian without the parameter's column is singular, and the new curve leaves
// along its null vector (Crandall and Rabinowitz 1971).
func (s *System) Across(at, neighbour []float64, distance float64) [][]float64 {
	units := s.metricAt(at)
	null, ok := s.nullVector(at, units)
	if !ok {
		return nil
	}
	// The normal is at right angles to the known curve, so that Newton's method cannot return to it.
	known := chord(at, neighbour)
	normal := moved(null, -units.dot(null, known)/units.dot(known, known), known)
	var found [][]float64
	for _, side := range []float64{distance, -distance} {
		guess := moved(at, side, null)
		z, ok := s.correct(guess, normal, s.metricAt(guess))
		if ok && units.distance(at, z) < maxCrossingDistance {
			found = append(found, z)
		}
	}
	return found
}

// nullVector returns the direction of length 1, with the parameter held, in which F changes least.
func (s *System) nullVector(z []float64, units metric) ([]float64, bool) {
	n := len(z) - 1
	jacobian := mat.NewDense(n, n+1, nil)
	s.Jacobian(z, jacobian.RawMatrix().Data)
	for i := range n {
		row := jacobian.RawRowView(i)[:n]
		if operator.FirstNonFinite(row) >= 0 {
			return nil, false
		}
		floats.Mul(row, units[:n])
	}
	var svd mat.SVD
	if !svd.Factorize(jacobian.Slice(0, n, 0, n), mat.SVDFullV) {
		return nil, false
	}
	var v mat.Dense
	svd.VTo(&v)
	null := make([]float64, n+1)
	for i := range n {
		null[i] = v.At(i, n-1) * units[i]
	}
	return null, true
}
