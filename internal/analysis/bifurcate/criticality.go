package bifurcate

// This file tells whether the cycles born at a Hopf or flip point are stable, by the sign of the cubic
// coefficient of its normal form (Kuznetsov, Elements of Applied Bifurcation Theory, section 5.4). Let J, B
// and C be the first, second and third derivatives of the changes, q the eigenvector of the crossing mode
// z, q' its conjugate, and p the left eigenvector with p.q = 1. The sign is that of the real part of
//
//	p . (C(q, q, q') + 2*B(q, (0 - J)^-1 B(q, q')) + B(q', (2*z - J)^-1 B(q, q))).
//
// For a map with the multiplier m = 1 + z, m^2 - 1 stands for 2*z, and the whole is multiplied by the
// conjugate of m. B and C come from differences of the exact Jacobian.

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	// The coefficient is taken with two relative steps, and believed if the results agree to this share.
	longStep, shortStep, stepsAgree = 1e-3, 3.3e-4, 0.05
	// leastCubic is the share of the mode below which the coefficient is the rounding of a zero.
	leastCubic = 1e-7
	// absentUnit is the unit of a compartment that is zero, as a share of its typical size.
	absentUnit = 1e-3
	// offEigenvalue is the relative shift that keeps a system at an eigenvalue just solvable.
	offEigenvalue = 1e-9
)

// criticality returns Forward for a supercritical point and Backward for a subcritical one. It gives no
// direction if the coefficient cannot be told from zero, nor with delays or in a family.
func (p *problem) criticality(j joint, mode complex128) Direction {
	if p.structure.Delayed || len(j.curve.free) > 0 {
		return ""
	}
	long := p.expandAt(j.at, longStep).cubicCoefficient(mode)
	short := p.expandAt(j.at, shortStep).cubicCoefficient(mode)
	agree := math.Abs(long-short) < stepsAgree*math.Abs(long)
	switch {
	case !agree || math.Abs(long) < leastCubic*cmplx.Abs(mode):
		return ""
	case long < 0:
		return Forward
	}
	return Backward
}

// An expansion is the changes of a model near an equilibrium to third order, with each compartment in
// units of its own size.
type expansion struct {
	problem  *problem
	at       sample
	units    []float64
	jacobian *mat.Dense
	step     float64 // of the differences
}

func (p *problem) expandAt(at sample, step float64) *expansion {
	e := &expansion{problem: p, at: at, step: step}
	for i, x := range at.state {
		e.units = append(e.units, math.Abs(x)+absentUnit*p.typical[i])
	}
	e.jacobian = e.jacobianAlong(make([]float64, len(at.state)), 0)
	return e
}

// cubicCoefficient evaluates the formula above, up to a positive factor.
func (e *expansion) cubicCoefficient(mode complex128) float64 {
	q, left := eigenvector(mode, e.jacobian), eigenvector(mode, e.jacobian.T())
	conjugate := make([]complex128, len(q))
	for i, z := range q {
		conjugate[i] = cmplx.Conj(z)
	}
	// A shift just off zero passes over the zero eigenvalues of conserved sums.
	nearZero := complex(offEigenvalue*cmplx.Abs(mode), 0)
	doubled, factor := 2*mode, complex(1, 0)
	if e.problem.model.Discrete {
		doubled, factor = (1+mode)*(1+mode)-1, cmplx.Conj(1+mode)
	}
	if imag(mode) == 0 { // at a flip the multiplier's square is 1
		doubled = nearZero
	}
	meanShift := resolvent(nearZero, e.jacobian, e.second(q, conjugate))
	secondHarmonic := resolvent(doubled, e.jacobian, e.second(q, q))
	terms := e.third(q, conjugate)
	cmplxs.AddScaled(terms, 2, e.second(q, meanShift))
	cmplxs.Add(terms, e.second(conjugate, secondHarmonic))
	var projected, norm complex128
	for i, weight := range left {
		projected += weight * terms[i]
		norm += weight * q[i]
	}
	return real(factor * projected / norm)
}

// second returns B(u, v).
func (e *expansion) second(u, v []complex128) []complex128 {
	re, im := realAndImaginary(u)
	b := e.derivative(1, re, v)
	cmplxs.AddScaled(b, 1i, e.derivative(1, im, v))
	return b
}

// third returns C(u, u, v). Differences need real directions, so with u = a + i*b it uses
// C(u, u) = (1 - i)*C(a, a) - (1 + i)*C(b, b) + i*C(a + b, a + b).
func (e *expansion) third(u, v []complex128) []complex128 {
	a, b := realAndImaginary(u)
	both := floats.AddTo(make([]float64, len(a)), a, b)
	c := make([]complex128, len(u))
	cmplxs.AddScaled(c, 1-1i, e.derivative(2, a, v))
	cmplxs.AddScaled(c, -1-1i, e.derivative(2, b, v))
	cmplxs.AddScaled(c, 1i, e.derivative(2, both, v))
	return c
}

// derivative returns the first or second derivative of the Jacobian along v, times w.
func (e *expansion) derivative(order int, v []float64, w []complex128) []complex128 {
	product := make([]complex128, len(w))
	size := floats.Norm(v, math.Inf(1))
	if size == 0 {
		return product
	}
	h := e.step / size
	ahead, behind := e.jacobianAlong(v, h), e.jacobianAlong(v, -h)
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

// jacobianAlong returns the Jacobian a distance along v from the equilibrium.
func (e *expansion) jacobianAlong(v []float64, distance float64) *mat.Dense {
	x := slices.Clone(e.at.state)
	for i := range x {
		x[i] += distance * v[i] * e.units[i]
	}
	j := e.problem.jacobianAt(e.at.value, x)
	j.Apply(func(row, column int, slope float64) float64 { return slope * e.units[column] / e.units[row] }, j)
	return j
}

// eigenvector returns that of a for the mode, with a largest entry of 1, by inverse iteration.
func eigenvector(mode complex128, a mat.Matrix) []complex128 {
	const rounds = 3 // each gains about nine digits
	n, _ := a.Dims()
	v := make([]complex128, n)
	for i := range v {
		v[i] = complex(1+math.Sin(float64(3*i+1))/2, 0) // uneven, so that no symmetry hides the mode
	}
	for range rounds {
		v = resolvent(mode*(1+offEigenvalue), a, v)
		largest := slices.MaxFunc(v, func(x, y complex128) int { return cmp.Compare(cmplx.Abs(x), cmplx.Abs(y)) })
		cmplxs.Scale(1/largest, v)
	}
	return v
}

// resolvent solves (shift - a)*x = b, as a real system of twice the size. If b keeps the conserved totals,
// so does x.
func resolvent(shift complex128, a mat.Matrix, b []complex128) []complex128 {
	n := len(b)
	m := mat.NewDense(2*n, 2*n, nil)
	for i := range n {
		for j := range n {
			entry := -a.At(i, j)
			if i == j {
				entry += real(shift)
			}
			m.Set(i, j, entry)
			m.Set(n+i, n+j, entry)
		}
		m.Set(i, n+i, -imag(shift))
		m.Set(n+i, i, imag(shift))
	}
	re, im := realAndImaginary(b)
	x := mat.NewVecDense(2*n, nil)
	// A poor condition is reported as an error, but inverse iteration lives on it.
	_ = x.SolveVec(m, mat.NewVecDense(2*n, append(re, im...)))
	solution := make([]complex128, n)
	for i := range solution {
		solution[i] = complex(x.AtVec(i), x.AtVec(n+i))
	}
	return solution
}

func realAndImaginary(v []complex128) (re, im []float64) {
	return cmplxs.Real(make([]float64, len(v)), v), cmplxs.Imag(make([]float64, len(v)), v)
}
