package continuation

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"

	"epic/internal/operator"
)

// A System is n equations in n + 1 unknowns. Its methods never change a vector that they are given.
type System struct {
	// F sets f to the n residuals at z.
	F func(z, f []float64)
	// Jacobian sets the derivatives at z, in n rows of n + 1. They start as zeros.
	Jacobian func(z, j []float64)
	// Units returns, for each unknown, the positive change near z that counts as a length of 1. All
	// lengths and angles are measured in these, so the unknowns may differ in size by any amount.
	Units func(z []float64) []float64
	// Positive are unknowns that are wanted to a relative precision however small they get, because
	// another curve runs where they are zero.
	Positive []int
}

// A metric is the units of the unknowns near a point.
type metric []float64

func (m metric) dot(a, b []float64) float64 {
	sum := 0.0
	for k, unit := range m {
		sum += a[k] / unit * (b[k] / unit)
	}
	return sum
}

func (m metric) length(v []float64) float64      { return math.Sqrt(m.dot(v, v)) }
func (m metric) distance(a, b []float64) float64 { return m.length(chord(a, b)) }
func (m metric) cosine(a, b []float64) float64   { return m.dot(a, b) / (m.length(a) * m.length(b)) }

func (s *System) metricAt(z []float64) metric { return s.Units(z) }

// chord returns to - from.
func chord(from, to []float64) []float64 { return floats.SubTo(make([]float64, len(to)), to, from) }

// moved returns z + by*v.
func moved(z []float64, by float64, v []float64) []float64 {
	return floats.AddScaledTo(make([]float64, len(z)), z, by, v)
}

func negated(v []float64) []float64 { return floats.ScaleTo(make([]float64, len(v)), -1, v) }

// parameter returns the last entry of a vector.
func parameter(z []float64) float64 { return z[len(z)-1] }

func withParameter(z []float64, value float64) []float64 {
	z = slices.Clone(z)
	z[len(z)-1] = value
	return z
}

// alongParameter returns the vector of the given size in which only the parameter changes.
func alongParameter(size int) []float64 {
	v := make([]float64, size)
	v[size-1] = 1
	return v
}

// solveBordered returns the v that the Jacobian at z takes to the first n entries of right, and whose
// product with normal is the last. It overwrites right.
func (s *System) solveBordered(z, normal []float64, units metric, right []float64) ([]float64, bool) {
	size := len(z)
	m := blas64.General{Rows: size, Cols: size, Stride: size, Data: make([]float64, size*size)}
	border := size * (size - 1)
	s.Jacobian(z, m.Data[:border])
	// The matrix acts on v/units, and each row is scaled to a largest entry of 1.
	for row := range slices.Chunk(m.Data[:border], size) {
		floats.Mul(row, units)
	}
	floats.DivTo(m.Data[border:], normal, units)
	for i := range size {
		row := m.Data[i*size:][:size]
		scale := 1 / floats.Norm(row, math.Inf(1))
		floats.Scale(scale, row)
		right[i] *= scale
	}
	pivots := make([]int, size)
	if operator.FirstNonFinite(m.Data) >= 0 || !lapack64.Getrf(m, pivots) {
		return nil, false
	}
	lapack64.Getrs(blas.NoTrans, m, blas64.General{Rows: size, Cols: 1, Stride: 1, Data: right}, pivots)
	floats.Mul(right, units)
	return right, operator.FirstNonFinite(right) < 0
}

// tangent returns the direction of the curve at z, of length 1 and at an acute angle to side.
func (s *System) tangent(z, side []float64) ([]float64, bool) {
	units := s.metricAt(z)
	t, ok := s.solveBordered(z, side, units, alongParameter(len(z)))
	if !ok {
		return nil, false
	}
	floats.Scale(1/units.length(t), t)
	return t, true
}

// Limits on the corrector. Its starts are close, so it is not damped.
const (
	maxCorrections = 12
	// A correction below converged ends it.
	converged = 1e-12
	// A correction above this share of the last shows that Newton's method has stopped converging. If it is
	// below stalled, that is the work of rounding, and the point is good.
	leastContraction, stalled = 0.7, 1e-9
	// relativeWeight makes a positive unknown converge to converged/relativeWeight of itself.
	relativeWeight = 1e-6
	// tiny keeps a quotient finite.
	tiny = 1e-300
)

// correct returns the point of the curve that Newton's method reaches from z, at right angles to normal.
func (s *System) correct(z, normal []float64, units metric) ([]float64, bool) {
	last := math.Inf(1)
	for range maxCorrections {
		right := make([]float64, len(z))
		s.F(z, right[:len(z)-1])
		if floats.Norm(right, 1) == 0 {
			return z, true
		}
		floats.Scale(-1, right)
		step, ok := s.solveBordered(z, normal, units, right)
		if !ok {
			return z, false
		}
		size := units.length(step)
		for _, i := range s.Positive {
			size = max(size, relativeWeight*math.Abs(step[i])/(math.Abs(z[i])+tiny))
		}
		if size > leastContraction*last {
			return z, size < stalled
		}
		z, last = moved(z, 1, step), size
		if size < converged {
			return z, true
		}
	}
	return z, false
}

// Solve returns the point of the curve that Newton's method reaches from a close guess, at the same parameter.
func (s *System) Solve(guess []float64) ([]float64, bool) {
	return s.correct(guess, alongParameter(len(guess)), s.metricAt(guess))
}

// Between returns the point of the curve a share of the way from a to b, which are neighbours on it.
func (s *System) Between(a, b []float64, share float64) ([]float64, bool) {
	const rounding = 1e-14 // allows for a and b that are the same but for that
	along, units := chord(a, b), s.metricAt(a)
	guess := moved(a, share, along)
	z, ok := s.correct(guess, along, s.metricAt(guess))
	// A point that lies further from the chord than half its length belongs to another curve.
	return z, ok && units.distance(guess, z) <= units.length(along)/2+rounding
}

// samePoint is the distance within which two solutions are one. It leaves room for the digits that are lost
// where two curves cross.
const samePoint = 1e-6

// Passes reports whether the curve goes through the solution z on its way from a to its neighbour b.
func (s *System) Passes(a, b, z []float64) bool {
	along, offset, units := chord(a, b), chord(a, z), s.metricAt(z)
	share := units.dot(offset, along) / units.dot(along, along)
	isBeside := share > -stalled && share < 1+stalled
	if !isBeside || units.length(offset) > 2*units.length(along) {
		return false
	}
	on, ok := s.correct(moved(a, share, along), along, units)
	return ok && units.distance(on, z) < samePoint
}

// bisect narrows the stretch of the curve from a point at which a condition holds to one at which it fails.
func (s *System) bisect(good, bad []float64, halvings int, holds func(z []float64) bool) (_, _ []float64) {
	for range halvings {
		middle, ok := s.Between(good, bad, 0.5)
		if !ok {
			break
		}
		if holds(middle) {
			good = middle
		} else {
			bad = middle
		}
	}
	return good, bad
}
