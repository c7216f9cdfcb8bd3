package ode

import (
	"math"

	"epic/internal/numeric/sparse"
	"epic/internal/operator"
)

// Radau IIA is a collocation method: its step is the cubic that starts at y and satisfies the equation at three
// nodes. If z[j] is the rise of the cubic to node j, and A the matrix of the method, then
//
//	z[j] = h * (sum over k of A[j][k] * f(t + node[k]*h, y + z[k])).
//
// These 3n equations are solved by Newton's method with a Jacobian J that is kept for as many steps as it serves.
// In the eigenbasis of A they fall apart into one real and one complex system of n, each of the form shift*I - J.

// The control of the step size.
const (
	// The next step is radauSafety times the one that would just meet the tolerance, so that few are rejected.
	radauSafety = 0.85
	// maxRadauFactor is the most that a step grows, since the estimate holds only for steps of like size.
	maxRadauFactor = 8
	// divergedFactor shrinks a step for which Newton's method fails, and so gives no estimate of the error.
	divergedFactor = 0.4
	// A factor between these two is taken as 1, which saves two factorisations.
	keepSizeAbove, keepSizeBelow = 0.95, 1.2
	// The factors still serve a step whose size differs by this share, as it does by the rounding of t.
	sameSizeShare = 1e-6
	// The estimates of the error are of order 3 and the result of order 5. So they may exceed the tolerance, by
	// this number over its cube root, as in Hairer and Wanner's RADAU5.
	estimateSlack = 0.1
)

// The control of Newton's method. Changes are measured in tolerances.
const (
	// maxNewton bounds the iterations. It is cheaper to shorten a step that needs more.
	maxNewton = 7
	// The Jacobian is renewed after a step that took more iterations than this.
	quickNewton = 2
	// The iterations end once the error left is below newtonShare of the tolerance, or below the relative
	// error newtonRounding, which rounding does not let them beat.
	newtonShare, newtonRounding = 0.01, 1e-15
	// Changes that have stopped shrinking below this size are rounding, and not divergence.
	stalledChange = 0.3
)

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

	entries   []float64 // of the Jacobian
	entriesT  float64   // the time of entries, or NaN if they must be computed anew
	factoredH float64   // the step size of the factors, or 0 if there are none
	realLU    *sparse.LU[float64]
	complexLU *sparse.LU[complex128]

	z, rates [][3]float64 // each compartment's rise to the three nodes, and its rates there
	u, v     []float64    // room for real right-hand sides and solutions
	w        []complex128 // and for a complex one

	previous   []polynomial // the last good step, which predicts the next
	start, end float64      // its times
}

// NewRadau returns the method for a field. It follows later changes to f and tol.
func NewRadau(f *Field, tol *Tolerance, j Jacobian) *Radau {
	n := len(f.State)
	m := &Radau{
		field: f, tolerance: tol, jacobian: j, entries: make([]float64, len(j.Pattern.Cells)),
		realLU: sparse.NewLU[float64](j.Pattern), complexLU: sparse.NewLU[complex128](j.Pattern),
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
	if iterations == 0 && m.entriesT != s.T0 { // an old Jacobian may be to blame
		m.entriesT = math.NaN()
		iterations, worst = m.collocate(s, h)
	}
	if iterations == 0 {
		return Outcome{Error: math.Inf(1), Factor: divergedFactor, Worst: worst}
	}
	clear(s.curves)
	for i := range m.z {
		z, p := &m.z[i], &s.curves[i]
		p[1], p[2], p[3] = transform(&radauDense, z[0], z[1], z[2])
		p[0], s.Y1[i] = s.Y0[i], s.Y0[i]+z[2]
	}
	s.taken(nil)
	out := m.estimate(s, h)
	fourthRoot := math.Sqrt(math.Sqrt(out.Error))
	out.Factor = min(maxRadauFactor, max(MinFactor, radauSafety/fourthRoot))
	if out.Error > 1 {
		return out
	}
	copy(m.previous, s.curves)
	m.start, m.end = s.T0, s.T1
	if iterations > quickNewton {
		m.entriesT = math.NaN()
	} else if keepSizeAbove < out.Factor && out.Factor < keepSizeBelow {
		out.Factor = 1
	}
	return out
}

// factor renews the Jacobian and its factors where they are out of date. It reports false if a matrix is singular.
func (m *Radau) factor(s *Step, h float64) bool {
	if math.IsNaN(m.entriesT) {
		m.jacobian.Eval(s.T0, s.Y0, m.entries)
		for i, x := range m.entries {
			if !operator.Finite(x) { // as for sqrt at 0
				m.entries[i] = 0
			}
		}
		m.entriesT, m.factoredH = s.T0, 0
	}
	if math.Abs(h-m.factoredH) > sameSizeShare*h {
		m.factoredH = 0
		if !m.realLU.Factor(radauReal/h, m.entries) || !m.complexLU.Factor(radauComplex/complex(h, 0), m.entries) {
			return false
		}
		m.factoredH = h
	}
	return true
}

// predict starts z from the cubic of the last step, carried on beyond its end, or else from 0.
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

// collocate solves for z by simplified Newton iterations. It returns their number, or 0 if they fail, and the
// compartment that changed most in the last.
func (m *Radau) collocate(s *Step, h float64) (iterations, worst int) {
	if !m.factor(s, h) {
		return 0, 0
	}
	m.predict(s, h)
	enough := max(newtonRounding/m.tolerance.Relative, newtonShare)
	last := math.Inf(1)
	for iterations = 1; iterations <= maxNewton; iterations++ {
		var change float64
		change, worst = m.correct(s, h)
		// If the changes go on shrinking at this rate, the error left is the sum of a geometric series.
		rate := change / last
		hasConverged := iterations > 1 && rate < 1 && change*rate/(1-rate) <= enough
		isTiny := change <= enough/10 // so that no rate is needed
		switch {
		case !operator.Finite(change):
			return 0, worst
		case isTiny || hasConverged, rate >= 1 && change < stalledChange:
			return iterations, worst
		case rate >= 1 && iterations > quickNewton:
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
	// Solve (shift*I - J)*correction = g - shift*w, where g and w are the rates and z in the eigenbasis.
	realShift, shift := radauReal/h, radauComplex/complex(h, 0)
	for i := range m.z {
		rates, z := &m.rates[i], &m.z[i]
		g0, g1, g2 := transform(&radauInverseT, rates[0], rates[1], rates[2])
		w0, w1, w2 := transform(&radauInverseT, z[0], z[1], z[2])
		m.u[i] = g0 - realShift*w0
		m.w[i] = complex(g1, g2) - shift*complex(w1, w2)
	}
	m.realLU.Solve(m.u)
	m.complexLU.Solve(m.w)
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
// The first comes from the embedded result, and the second from how far the cubic misses the equation between the
// nodes. Both are filtered through the real factors, which damps them where the compartment is stiff.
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
	m.realLU.Solve(m.u)
	m.realLU.Solve(m.v)
	f.At(s.T1, s.Y1, s.F1)
	slack := max(1, estimateSlack/math.Cbrt(m.tolerance.Relative))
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

// Decay sets rates to the sizes of the diagonal of the last Jacobian, which say how fast each compartment forgets
// an error of its own.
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
	// The first rounds turn the vector towards the fastest mode, and the mean growth of the rest is the estimate.
	const settling, counted = 4, 4
	const goldenHash = 2654435769 // 2^32 over the golden ratio, whose multiples scatter evenly
	for i := range m.u {          // numbers from -1 to 1 in no order, so that no mode is missed
		m.u[i] = float64(int32(uint32(i+1)*goldenHash)) / (1 << 31)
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
