package bifurcate

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// An expansion is the changes of a model near an equilibrium, to third order and in balanced units.
type expansion struct {
	*problem
	at       sample
	units    []float64
	jacobian *mat.Dense
	step     float64 // of the differences of the Jacobian that give the higher derivatives
}

// criticality tells whether the cycles born at a Hopf or flip point are supercritical, by the cubic
// coefficient of its normal form (Kuznetsov, Elements of Applied Bifurcation Theory, 5.4). It gives
// no direction if two step sizes disagree, as they do where the coefficient is zero.
func (p *problem) criticality(at joint, mode complex128) Direction {
	if p.structure.Delayed || len(at.curve.free) > 0 {
		return ""
	}
	e := expansion{problem: p, at: at.sample}
	for i, x := range at.x {
		e.units = append(e.units, math.Abs(x)+1e-3*p.typical[i])
	}
	e.jacobian = e.jacobianAt(make([]float64, len(at.x)), 0)
	var found []float64
	for _, e.step = range []float64{1e-3, 3.3e-4} {
		found = append(found, e.cubic(mode))
	}
	switch {
	case !(math.Abs(found[0]-found[1]) < 0.05*math.Abs(found[0])) || math.Abs(found[0]) < 1e-7*cmplx.Abs(mode):
		return ""
	case found[0] < 0:
		return Forward
	}
	return Backward
}

// jacobianAt returns the Jacobian a distance along v from the equilibrium.
func (e *expansion) jacobianAt(v []float64, distance float64) *mat.Dense {
	x := slices.Clone(e.at.x)
	for i := range x {
		x[i] += distance * v[i] * e.units[i]
	}
	e.linear.Set(e.at.p)
	j := e.linear.Jacobian(x)
	j.Apply(func(row, column int, slope float64) float64 { return slope * e.units[column] / e.units[row] }, j)
	return j
}

// derivative returns the first or second derivative of the Jacobian along v, times w.
func (e *expansion) derivative(order int, v []float64, w []complex128) []complex128 {
	product, size := make([]complex128, len(w)), 0.0
	for _, x := range v {
		size = max(size, math.Abs(x))
	}
	if size == 0 {
		return product
	}
	h := e.step / size
	ahead, behind := e.jacobianAt(v, h), e.jacobianAt(v, -h)
	for i := range w {
		for j, x := range w {
			slope := (ahead.At(i, j) - behind.At(i, j)) / (2 * h)
			if order == 2 {
				slope = (ahead.At(i, j) - 2*e.jacobian.At(i, j) + behind.At(i, j)) / (h * h)
			}
			product[i] += complex(slope, 0) * x
		}
	}
	return product
}

func parts(v []complex128) (re, im []float64) {
	for _, z := range v {
		re, im = append(re, real(z)), append(im, imag(z))
	}
	return re, im
}

func conjugate(v []complex128) []complex128 {
	c := make([]complex128, len(v))
	for i, z := range v {
		c[i] = cmplx.Conj(z)
	}
	return c
}

// sum returns a + factor*b.
func sum(a []complex128, factor complex128, b []complex128) []complex128 {
	total := slices.Clone(a)
	for i, z := range b {
		total[i] += factor * z
	}
	return total
}

// second is the bilinear form of the second derivatives.
func (e *expansion) second(u, v []complex128) []complex128 {
	re, im := parts(u)
	return sum(e.derivative(1, re, v), 1i, e.derivative(1, im, v))
}

// resolve solves (shift - Jacobian)*x = b, or the transposed system. For b within the conserved
// totals, so is x.
func (e *expansion) resolve(shift complex128, b []complex128, transposed bool) []complex128 {
	n := len(b)
	re, im := parts(b)
	m := mat.NewDense(2*n, 2*n, nil)
	for i := range n {
		for j := range n {
			entry := -e.jacobian.At(i, j)
			if transposed {
				entry = -e.jacobian.At(j, i)
			}
			if i == j {
				entry += real(shift)
			}
			m.Set(i, j, entry)
			m.Set(n+i, n+j, entry)
		}
		m.Set(i, n+i, -imag(shift))
		m.Set(n+i, i, imag(shift))
	}
	var x mat.VecDense
	solution := make([]complex128, n)
	// A nearly singular system is wanted: that is how the eigenvectors are found.
	if _ = x.SolveVec(m, mat.NewVecDense(2*n, append(re, im...))); x.Len() == 2*n {
		for i := range solution {
			solution[i] = complex(x.AtVec(i), x.AtVec(n+i))
		}
	}
	return solution
}

// eigenvector runs inverse iteration.
func (e *expansion) eigenvector(mode complex128, transposed bool) []complex128 {
	v := make([]complex128, len(e.units))
	for i := range v {
		v[i] = complex(1+math.Sin(float64(3*i+1))/2, 0)
	}
	for range 3 {
		v = e.resolve(mode*(1+1e-9), v, transposed)
		largest := slices.MaxFunc(v, func(a, b complex128) int { return int(math.Copysign(1, cmplx.Abs(a)-cmplx.Abs(b))) })
		v = sum(make([]complex128, len(v)), 1/largest, v)
	}
	return v
}

// cubic returns a number that is negative for a supercritical bifurcation. In discrete time the mode is the multiplier less 1.
func (e *expansion) cubic(mode complex128) float64 {
	q, left := e.eigenvector(mode, false), e.eigenvector(mode, true)
	back, double, turn := conjugate(q), 2*mode, complex(1, 0)
	if e.model.Discrete {
		double, turn = (1+mode)*(1+mode)-1, cmplx.Conj(1+mode)
	}
	// The third derivatives on q, q and its conjugate, by polarisation.
	re, im := parts(q)
	both := slices.Clone(re)
	for i := range both {
		both[i] += im[i]
	}
	onRe, onIm := e.derivative(2, re, back), e.derivative(2, im, back)
	terms := sum(sum(sum(make([]complex128, len(q)), 1-1i, onRe), -1-1i, onIm), 1i, e.derivative(2, both, back))
	// A shift just off zero passes over the zero eigenvalues of conserved sums.
	nearZero := complex(1e-9*cmplx.Abs(mode), 0)
	if imag(mode) == 0 {
		double = nearZero
	}
	terms = sum(terms, 2, e.second(q, e.resolve(nearZero, e.second(q, back), false)))
	terms = sum(terms, 1, e.second(back, e.resolve(double, e.second(q, q), false)))
	var projected, norm complex128
	for i, weight := range left {
		projected, norm = projected+weight*terms[i], norm+weight*q[i]
	}
	return real(turn * projected / norm)
}
