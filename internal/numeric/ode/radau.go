package ode

import (
	"math"

	"epic/internal/numeric/sparse"
	"epic/internal/operator"
)

// The constants of Radau IIA with three stages (Hairer and Wanner, Solving
// Ordinary Differential Equations II, section IV.8). In the basis radauT, the
// inverse of its matrix is one real number and one complex pair.
const (
	sqrt6        = 2.449489742783178098197284074705891
	radauReal    = 3.637834252744495732208418513577775
	radauComplex = 2.681082873627752133895790743211112 - 3.050430199247410569426377624787569i
	maxNewton    = 7
	// A cubic through the nodes is furthest from the solution here.
	worstFraction = 0.86
)

var (
	radauNodes = [3]float64{(4 - sqrt6) / 10, (4 + sqrt6) / 10, 1}
	radauError = [3]float64{(-13 - 7*sqrt6) / 3, (-13 + 7*sqrt6) / 3, -1.0 / 3}
	radauT     = [3][3]float64{
		{0.09443876248897524, -0.14125529502095421, 0.03002919410514742},
		{0.25021312296533332, 0.20412935229379994, -0.38294211275726192},
		{1, 1, 0},
	}
	radauInverseT = [3][3]float64{
		{4.17871859155190428, 0.32768282076106237, 0.52337644549944951},
		{-4.17871859155190428, -0.32768282076106237, 0.47662355450055044},
		{0.50287263494578682, -2.57192694985560522, 0.59603920482822492},
	}
	radauDense = [3][3]float64{
		{13.0/3 + 7*sqrt6/3, 13.0/3 - 7*sqrt6/3, 1.0 / 3},
		{-23.0/3 - 22*sqrt6/3, -23.0/3 + 22*sqrt6/3, -8.0 / 3},
		{10.0/3 + 5*sqrt6, 10.0/3 - 5*sqrt6, 10.0 / 3},
	}
)

// transform multiplies by a matrix. Go keeps numbers in registers, but not arrays.
func transform(m *[3][3]float64, a, b, c float64) (x, y, z float64) {
	return m[0][0]*a + m[0][1]*b + m[0][2]*c, m[1][0]*a + m[1][1]*b + m[1][2]*c, m[2][0]*a + m[2][1]*b + m[2][2]*c
}

// A Jacobian is the derivative of a field by the state. It need not be exact:
// a poor one costs steps, not accuracy.
type Jacobian struct {
	Pattern *sparse.Pattern
	Eval    func(t float64, y, entries []float64)
}

// Radau is the implicit method Radau IIA of order 5, which is L-stable.
type Radau struct {
	field     *Field
	tolerance *Tolerance
	jacobian  Jacobian

	entries  []float64
	entriesT float64 // the time of entries, or NaN if they must be computed anew
	factored float64 // the step size of the factors
	real     *sparse.LU[float64]
	complex  *sparse.LU[complex128]

	z, rates [][3]float64 // each compartment's rise to the three nodes, and its rates there
	u, v     []float64
	w        []complex128

	previous   []polynomial // the last good step, which predicts the next
	start, end float64      // its times
}

// NewRadau returns the method for a field. It follows later changes to f and tol.
func NewRadau(f *Field, tol *Tolerance, j Jacobian) *Radau {
	n := len(f.State)
	m := &Radau{
		field: f, tolerance: tol, jacobian: j, entries: make([]float64, len(j.Pattern.Cells)),
		real: sparse.NewLU[float64](j.Pattern), complex: sparse.NewLU[complex128](j.Pattern),
		z: make([][3]float64, n), rates: make([][3]float64, n),
		u: make([]float64, n), v: make([]float64, n), w: make([]complex128, n), previous: make([]polynomial, n),
	}
	m.Forget()
	return m
}

// Forget drops what earlier steps have left, as is needed after a jump.
func (m *Radau) Forget() { m.entriesT, m.end = math.NaN(), math.NaN() }

// Try attempts the step s.
func (m *Radau) Try(s *Step) Outcome {
	h := s.T1 - s.T0
	iterations, worst := m.collocate(s, h)
	if iterations == 0 && m.entriesT != s.T0 {
		m.entriesT = math.NaN()
		iterations, worst = m.collocate(s, h)
	}
	if iterations == 0 {
		return Outcome{Error: math.Inf(1), Factor: 0.4, Worst: worst}
	}
	clear(s.curves)
	for i := range m.z {
		z, p := &m.z[i], &s.curves[i]
		p[1], p[2], p[3] = transform(&radauDense, z[0], z[1], z[2])
		p[0], s.Y1[i] = s.Y0[i], s.Y0[i]+z[2]
	}
	s.taken(nil)
	out := m.estimate(s, h)
	out.Factor = min(8, max(0.2, 0.85/math.Sqrt(math.Sqrt(out.Error))))
	if out.Error > 1 {
		return out
	}
	copy(m.previous, s.curves)
	m.start, m.end = s.T0, s.T1
	if iterations > 2 {
		m.entriesT = math.NaN()
	} else if 0.95 < out.Factor && out.Factor < 1.2 {
		out.Factor = 1 // which saves two factorisations
	}
	return out
}

func (m *Radau) factor(s *Step, h float64) bool {
	if math.IsNaN(m.entriesT) {
		m.jacobian.Eval(s.T0, s.Y0, m.entries)
		for i, x := range m.entries {
			if !operator.Finite(x) { // as for sqrt at 0
				m.entries[i] = 0
			}
		}
		m.entriesT, m.factored = s.T0, 0
	}
	if math.Abs(h-m.factored) > 1e-6*h {
		m.factored = 0
		if !m.real.Factor(radauReal/h, m.entries) || !m.complex.Factor(radauComplex/complex(h, 0), m.entries) {
			return false
		}
		m.factored = h
	}
	return true
}

func (m *Radau) predict(s *Step, h float64) {
	clear(m.z)
	if m.end != s.T0 {
		return
	}
	stretch := h / (m.end - m.start)
	for i := range m.z {
		p := &m.previous[i]
		for j := range radauNodes {
			x := 1 + radauNodes[j]*stretch
			m.z[i][j] = x*(p[1]+x*(p[2]+x*p[3])) - (p[1] + p[2] + p[3])
		}
	}
}

// collocate solves for z by simplified Newton iterations. It returns their number, or 0 if they fail.
func (m *Radau) collocate(s *Step, h float64) (iterations, worst int) {
	if !m.factor(s, h) {
		return 0, 0
	}
	m.predict(s, h)
	enough := max(1e-15/m.tolerance.Relative, 0.01)
	last := math.Inf(1)
	for iterations = 1; iterations <= maxNewton; iterations++ {
		var change float64
		change, worst = m.correct(s, h)
		rate := change / last
		switch {
		case !operator.Finite(change):
			return 0, worst
		case change <= enough/10, iterations > 1 && rate < 1 && change*rate/(1-rate) <= enough:
			return iterations, worst
		case rate >= 1 && change < 0.3: // rounding allows no better
			return iterations, worst
		case rate >= 1 && iterations > 2:
			return 0, worst
		}
		last = change
	}
	return 0, worst
}

// correct makes one iteration, and returns its largest change in tolerances.
func (m *Radau) correct(s *Step, h float64) (change float64, worst int) {
	f := m.field
	for j, c := range radauNodes {
		*f.Time = min(s.T0+c*h, s.T1)
		for i := range m.z {
			f.State[i] = s.Y0[i] + m.z[i][j]
		}
		f.Eval()
		for i, rate := range f.Rate {
			m.rates[i][j] = rate
		}
	}
	realShift, shift := radauReal/h, radauComplex/complex(h, 0)
	for i := range m.z {
		rates, z := &m.rates[i], &m.z[i]
		g0, g1, g2 := transform(&radauInverseT, rates[0], rates[1], rates[2])
		w0, w1, w2 := transform(&radauInverseT, z[0], z[1], z[2])
		m.u[i], m.w[i] = g0-realShift*w0, complex(g1, g2)-shift*complex(w1, w2)
	}
	m.real.Solve(m.u)
	m.complex.Solve(m.w)
	for i := range m.z {
		z := &m.z[i]
		d0, d1, d2 := transform(&radauT, m.u[i], real(m.w[i]), imag(m.w[i]))
		z[0], z[1], z[2] = z[0]+d0, z[1]+d1, z[2]+d2
		size := max(math.Abs(d0), math.Abs(d1), math.Abs(d2))
		if !operator.Finite(size) {
			return math.Inf(1), i
		}
		if e := size / m.tolerance.allowed(i, s.Y0[i], s.Y0[i]+z[2]); e > change {
			change, worst = e, i
		}
	}
	return change, worst
}

// estimate takes the larger of the error at the end and that of the dense
// output. In a stiff compartment the first can be tiny while the second is not.
func (m *Radau) estimate(s *Step, h float64) Outcome {
	f := m.field
	*f.Time = s.T0 + worstFraction*h
	for i := range s.curves {
		f.State[i] = s.curves[i].at(worstFraction)
	}
	f.Eval()
	for i := range m.z {
		z := &m.z[i]
		m.u[i] = s.F0[i] + (radauError[0]*z[0]+radauError[1]*z[1]+radauError[2]*z[2])/h
		m.v[i] = f.Rate[i] - s.curves[i].slope(worstFraction)/h
	}
	m.real.Solve(m.u)
	m.real.Solve(m.v)
	f.At(s.T1, s.Y1, s.F1)
	// The estimates are of order 3 and the result of order 5, so they may exceed the tolerance.
	slack := max(1, 0.1/math.Cbrt(m.tolerance.Relative))
	var out Outcome
	for i := range m.z {
		e := max(math.Abs(m.u[i]), math.Abs(m.v[i])) / (slack * m.tolerance.allowed(i, s.Y0[i], s.Y1[i]))
		if !operator.Finite(e) || !operator.Finite(s.F1[i]) {
			return Outcome{Error: math.Inf(1), Worst: i}
		}
		if e > out.Error {
			out.Error, out.Worst = e, i
		}
	}
	return out
}

// Decay sets rates to the sizes of the diagonal of the last Jacobian.
func (m *Radau) Decay(rates []float64) {
	clear(rates)
	for k, cell := range m.jacobian.Pattern.Cells {
		if cell.Row == cell.Column {
			rates[cell.Row] = math.Abs(m.entries[k])
		}
	}
}

// Stiffness estimates the size of the last step times the spectral radius of the Jacobian, by the power method.
func (m *Radau) Stiffness(s *Step) float64 {
	const settling, counted = 4, 4
	for i := range m.u {
		m.u[i] = float64(int32(uint32(i+1)*2654435769)) / (1 << 31) // scattered, so that no mode is missed
	}
	growth := 1.0
	for round := range settling + counted {
		clear(m.v)
		for k, cell := range m.jacobian.Pattern.Cells {
			m.v[cell.Row] += m.entries[k] * m.u[cell.Column]
		}
		size := 0.0
		for _, x := range m.v {
			size = max(size, math.Abs(x))
		}
		if size == 0 {
			return 0
		}
		for i, x := range m.v {
			m.u[i] = x / size
		}
		if round >= settling {
			growth *= size
		}
	}
	return s.width * math.Pow(growth, 1.0/counted)
}
