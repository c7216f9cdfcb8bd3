package spectrum

// This file evaluates the characteristic function of a delay system,
//
//	det(z*I - Now - the sum of Matrix*exp(-z*Lag)) / z^Zeros,
//
// up to a constant factor. A determinant soon overflows, so what is computed is its logarithm and the
// derivative of that, which are just what the argument principle and Newton's method need.
//
// Dividing by z would lose all digits near zero. So the matrix is first rotated until its last Zeros rows
// vanish at z = 0, and each of those rows is divided by z in closed form: it is the rotation's row plus
// the sum of Matrix*(1 - exp(-z*Lag))/z.

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"
)

// A characteristic evaluates the characteristic function of one system.
type characteristic struct {
	system Linear
	// rotation is orthogonal. now and past are the system's matrices, multiplied by it from the left.
	rotation *mat.Dense
	now      *mat.Dense
	past     []*mat.Dense
	// rows is work space. Each has a row of the matrix, followed by its derivative by z.
	rows [][]complex128
}

func newCharacteristic(s Linear) (*characteristic, bool) {
	n := s.size()
	c := &characteristic{system: s, rotation: mat.NewDense(n, n, nil)}
	for i := range n {
		c.rotation.Set(i, i, 1)
		c.rows = append(c.rows, make([]complex128, 2*n))
	}
	if s.Zeros > 0 {
		u, ok := s.leftVectors()
		if !ok {
			return nil, false
		}
		c.rotation.Copy(u.T())
	}
	rotated := func(m *mat.Dense) *mat.Dense {
		var product mat.Dense
		product.Mul(c.rotation, m)
		return &product
	}
	c.now = rotated(s.Now)
	for _, p := range s.Past {
		c.past = append(c.past, rotated(p.Matrix))
	}
	return c, true
}

// decayIntegral returns (1 - exp(-z*lag))/z, the integral of exp(-z*t) from 0 to lag, and its derivative by z.
func decayIntegral(z complex128, lag float64) (value, slope complex128) {
	// Near zero the difference cancels, and this many terms of its series reach the machine's precision.
	const seriesRadius, seriesTerms = 0.1, 11
	tau := complex(lag, 0)
	x := z * tau
	if cmplx.Abs(x) < seriesRadius {
		term := complex(1, 0)
		for k := complex(1, 0); real(k) <= seriesTerms; k++ {
			value += term
			slope -= term * k / (k + 1)
			term *= -x / (k + 1)
		}
		return tau * value, tau * tau * slope
	}
	decay := cmplx.Exp(-z * tau)
	value = (1 - decay) / z
	return value, (tau*decay - value) / z
}

// fill sets rows for z, with each exp(-z*Lag) multiplied by a weight. The function itself has the weight 1,
// and only for that are the derivatives right.
func (c *characteristic) fill(z, weight complex128) {
	n := len(c.rows)
	firstDivided := n - c.system.Zeros
	for i, row := range c.rows {
		for j := range n {
			identity := complex(c.rotation.At(i, j), 0)
			if i < firstDivided {
				row[j], row[n+j] = z*identity-complex(c.now.At(i, j), 0), identity
			} else {
				row[j], row[n+j] = identity, 0
			}
		}
	}
	for k, p := range c.system.Past {
		decay := weight * cmplx.Exp(-z*complex(p.Lag, 0))
		value, slope := -decay, complex(p.Lag, 0)*decay
		for i, row := range c.rows {
			switch {
			case i == firstDivided && weight == 1:
				value, slope = decayIntegral(z, p.Lag)
			case i == firstDivided:
				value = (1 - decay) / z
			}
			for j, a := range c.past[k].RawRowView(i) {
				row[j] += complex(a, 0) * value
				row[n+j] += complex(a, 0) * slope
			}
		}
	}
}

// logAt returns the logarithm of the function at z and the derivative of that, or false at a root.
func (c *characteristic) logAt(z complex128) (log, slope complex128, ok bool) {
	c.fill(z, 1)
	return logDeterminant(c.rows)
}

// logDeterminant adds up the logarithms of the pivots of Gaussian elimination, and their derivatives.
// Each row holds n entries and then the n derivatives of those, and is overwritten.
func logDeterminant(rows [][]complex128) (log, slope complex128, ok bool) {
	n := len(rows)
	size := func(x complex128) float64 { return math.Abs(real(x)) + math.Abs(imag(x)) }
	for k := range n {
		best := k
		for i := k + 1; i < n; i++ {
			if size(rows[i][k]) > size(rows[best][k]) {
				best = i
			}
		}
		if best != k {
			rows[k], rows[best] = rows[best], rows[k]
			log += complex(0, math.Pi) // a swap changes the sign
		}
		pivot := rows[k]
		if !(size(pivot[k]) > 0) {
			return 0, 0, false
		}
		log += cmplx.Log(pivot[k])
		slope += pivot[n+k] / pivot[k]
		for _, row := range rows[k+1:] {
			factor := row[k] / pivot[k]
			factorSlope := (row[n+k] - factor*pivot[n+k]) / pivot[k]
			if factor == 0 && factorSlope == 0 {
				continue
			}
			for j := k + 1; j < n; j++ {
				row[j] -= factor * pivot[j]
				row[n+j] -= factor*pivot[n+j] + factorSlope*pivot[j]
			}
		}
	}
	return log, slope, !cmplx.IsNaN(log) && !cmplx.IsNaN(slope)
}

// vanishesAtZero reports whether zero is, within rounding, a root beyond those that are divided out. In a
// population that everyone leaves after a fixed time it is one for all values.
func (c *characteristic) vanishesAtZero() bool {
	c.fill(0, 1)
	n, scale := len(c.rows), c.system.scale()
	scaled := mat.NewDense(n, n, nil)
	for i, row := range c.rows {
		size := scale
		if i >= n-c.system.Zeros {
			size = 1 + scale*c.system.LongestLag() // the row was divided by z
		}
		for j := range n {
			scaled.Set(i, j, real(row[j])/size)
		}
	}
	var svd mat.SVD
	return svd.Factorize(scaled, mat.SVDNone) && svd.Values(nil)[n-1] < rounding
}
