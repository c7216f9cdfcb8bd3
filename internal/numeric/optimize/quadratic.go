package optimize

import "epic/internal/operator"

// A Quadratic is a function near a point: f(x + d) ≈ Value + 2 Slope·d + d·Curvature·d.
// For a sum of squares r·r with Jacobian J, Slope is Jᵀr and Curvature is JᵀJ.
type Quadratic struct {
	Value     float64
	Slope     []float64
	Curvature []float64 // row by row; positive semidefinite
}

// newQuadratic returns the zero function of n variables.
func newQuadratic(n int) *Quadratic {
	return &Quadratic{Slope: make([]float64, n), Curvature: make([]float64, n*n)}
}

// SetSquares makes q the Gauss-Newton model of residuals whose Jacobian is given row by row.
func (q *Quadratic) SetSquares(residuals, jacobian []float64) {
	n := len(q.Slope)
	q.Value = 0
	clear(q.Slope)
	clear(q.Curvature)
	for i, r := range residuals {
		q.AddSquare(1, r, jacobian[i*n:(i+1)*n])
	}
}

// AddSquare adds weight times the square of a residual with the given gradient.
func (q *Quadratic) AddSquare(weight, residual float64, gradient []float64) {
	q.Value += weight * residual * residual
	for j, a := range gradient {
		q.Slope[j] += weight * a * residual
		for k, b := range gradient {
			q.Curvature[j*len(gradient)+k] += weight * a * b
		}
	}
}

// gain returns how far q falls over the step d.
func (q *Quadratic) gain(d []float64) float64 {
	n, change := len(d), 0.0
	for j := range d {
		row := 2 * q.Slope[j]
		for k := range d {
			row += q.Curvature[j*n+k] * d[k]
		}
		change += row * d[j]
	}
	return -change
}

// isFinite looks only at the diagonal of the curvature, which bounds the rest.
func (q *Quadratic) isFinite() bool {
	sum := q.Value
	for j, g := range q.Slope {
		sum += g + q.Curvature[j*len(q.Slope)+j]
	}
	return operator.Finite(sum)
}
