package ode

import (
	"math"
	"math/cmplx"

	"epic/internal/numeric/sparse"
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

func transform(m *[3][3]float64, v [3]float64) (w [3]float64) {
	for i, row := range m {
		w[i] = row[0]*v[0] + row[1]*v[1] + row[2]*v[2]
	}
	return w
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
	for i, z := range m.z {
		c := transform(&radauDense, z)
		s.Y1[i], s.curves[i] = s.Y0[i]+z[2], polynomial{s.Y0[i], c[0], c[1], c[2]}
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
			if !finite(x) { // as for sqrt at 0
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
		p := m.previous[i]
		p[0] = 0
		for j, c := range radauNodes {
			m.z[i][j] = p.at(1+c*stretch) - p.at(1)
		}
	}
}

// collocate solves for z by simplified Newton iterations. It returns their number, or 0 if they fail.
func (m *Radau) collocate(s *Step, h float64) (iterations, worst int) {
	if !m.factor(s, h) {
		return 0, 0
	}
	m.predict(s, h)
	enough := max(1e-15/m.tolerance.Relative, 0.003)
	last := math.Inf(1)
	for iterations = 1; iterations <= maxNewton; iterations++ {
		var change float64
		change, worst = m.correct(s, h)
		rate := change / last
		switch {
		case !finite(change):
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
	shift := radauComplex / complex(h, 0)
	for i := range m.z {
		g, w := transform(&radauInverseT, m.rates[i]), transform(&radauInverseT, m.z[i])
		m.u[i] = g[0] - radauReal/h*w[0]
		m.w[i] = complex(g[1], g[2]) - shift*complex(w[1], w[2])
	}
	m.real.Solve(m.u)
	m.complex.Solve(m.w)
	for i := range m.z {
		if !finite(m.u[i]) || cmplx.IsNaN(m.w[i]) {
			return math.Inf(1), i
		}
		z, d := &m.z[i], transform(&radauT, [3]float64{m.u[i], real(m.w[i]), imag(m.w[i])})
		z[0], z[1], z[2] = z[0]+d[0], z[1]+d[1], z[2]+d[2]
		size := max(math.Abs(d[0]), math.Abs(d[1]), math.Abs(d[2]))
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
	for i, z := range m.z {
		m.u[i] = s.F0[i] + (radauError[0]*z[0]+radauError[1]*z[1]+radauError[2]*z[2])/h
		m.v[i] = f.Rate[i] - s.curves[i].slope(worstFraction)/h
	}
	m.real.Solve(m.u)
	m.real.Solve(m.v)
	f.At(s.T1, s.Y1, s.F1)
	var out Outcome
	for i := range m.z {
		e := max(math.Abs(m.u[i]), math.Abs(m.v[i])) / m.tolerance.allowed(i, s.Y0[i], s.Y1[i])
		if !finite(e) || !finite(s.F1[i]) {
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
		m.u[i] = math.Sin(float64(i*i + 1))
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
