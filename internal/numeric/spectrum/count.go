package spectrum

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/cblas128"
	"gonum.org/v1/gonum/mat"
)

// A characteristic evaluates det(z*I - Now - the sum of Matrix*exp(-z*Lag))/z^Zeros, up to a constant factor.
type characteristic struct {
	Linear
	// turn is orthogonal, and leaves the rows that vanish at z = 0 last. now and past are turned by it.
	turn *mat.Dense
	now  *mat.Dense
	past []*mat.Dense
	rows [][]complex128 // the matrix, and beside it its derivative by z
	// steepest is where the last count came nearest to a root, going by the slope of the logarithm.
	steepest complex128
}

func newCharacteristic(s Linear) (*characteristic, bool) {
	n := s.size()
	c := &characteristic{Linear: s, turn: mat.NewDense(n, n, nil)}
	for i := range n {
		c.turn.Set(i, i, 1)
		c.rows = append(c.rows, make([]complex128, 2*n))
	}
	if s.Zeros > 0 {
		u, ok := s.leftVectors()
		if !ok {
			return nil, false
		}
		c.turn.Copy(u.T())
	}
	turned := func(m *mat.Dense) *mat.Dense {
		var product mat.Dense
		product.Mul(c.turn, m)
		return &product
	}
	c.now = turned(s.Now)
	for _, p := range s.Past {
		c.past = append(c.past, turned(p.Matrix))
	}
	return c, true
}

// window returns (1 - exp(-z*lag))/z and its derivative, without cancellation near zero.
func window(z complex128, lag float64) (value, slope complex128) {
	tau := complex(lag, 0)
	if x := z * tau; cmplx.Abs(x) < 0.1 {
		for k, term := complex(1, 0), complex(1, 0); real(k) < 12; k++ {
			value, slope = value+term, slope-term*k/(k+1)
			term *= -x / (k + 1)
		}
		return tau * value, tau * tau * slope
	}
	decay := cmplx.Exp(-z * tau)
	value = (1 - decay) / z
	return value, (tau*decay - value) / z
}

// fill sets rows. A row that vanishes at zero is divided by z; the delays count with the given sign.
func (c *characteristic) fill(z, sign complex128) {
	n := c.size()
	for i, row := range c.rows {
		for j := range n {
			unit := complex(c.turn.At(i, j), 0)
			if row[j], row[n+j] = z*unit-complex(c.now.At(i, j), 0), unit; i >= n-c.Zeros {
				row[j], row[n+j] = unit, 0
			}
		}
	}
	for k, p := range c.Past {
		decay := sign * cmplx.Exp(-z*complex(p.Lag, 0))
		value, slope := -decay, complex(p.Lag, 0)*decay
		for i, row := range c.rows {
			if i == n-c.Zeros && sign == 1 {
				value, slope = window(z, p.Lag)
			} else if i == n-c.Zeros {
				value = (1 - decay) / z
			}
			for j, a := range c.past[k].RawRowView(i) {
				row[j] += complex(a, 0) * value
				row[n+j] += complex(a, 0) * slope
			}
		}
	}
}

// at returns the logarithm of the function and the derivative of that, or false at a root.
func (c *characteristic) at(z, sign complex128) (log, slope complex128, ok bool) {
	c.fill(z, sign)
	n, rows := c.size(), c.rows
	size := func(x complex128) float64 { return math.Abs(real(x)) + math.Abs(imag(x)) }
	for k := range n {
		best := k
		for i := k + 1; i < n; i++ {
			if size(rows[i][k]) > size(rows[best][k]) {
				best = i
			}
		}
		if rows[k], rows[best] = rows[best], rows[k]; best != k {
			log += complex(0, math.Pi)
		}
		pivot := rows[k]
		if !(size(pivot[k]) > 0) {
			return 0, 0, false
		}
		log, slope = log+cmplx.Log(pivot[k]), slope+pivot[n+k]/pivot[k]
		// Each entry carries its derivative through the elimination.
		for _, row := range rows[k+1:] {
			factor := row[k] / pivot[k]
			change := (row[n+k] - factor*pivot[n+k]) / pivot[k]
			for j := k + 1; j < n && (factor != 0 || change != 0); j++ {
				row[j] -= factor * pivot[j]
				row[n+j] -= factor*pivot[n+j] + change*pivot[j]
			}
		}
	}
	return log, slope, !cmplx.IsNaN(log) && !cmplx.IsNaN(slope)
}

func wrapped(z complex128) complex128 { return complex(real(z), math.Remainder(imag(z), 2*math.Pi)) }

// maxCountWork bounds the steps of one count, times the cube of the size.
const maxCountWork = 2e7

// countRightOf returns how many roots have a real part above edge, by the argument principle: the
// function's phase is followed up the line until it is beyond all such roots. It returns false if a
// root lies on the line, or the phase turns too often to follow.
func (c *characteristic) countRightOf(edge float64) (int, bool) {
	n, lag := float64(c.size()), c.LongestLag()
	top := 2*c.radius(edge) + math.Abs(edge)
	log, slope, ok := c.at(complex(edge, 0), 1)
	phase, height, step := 0.0, 0.0, min(0.3/lag, 1/cmplx.Abs(slope))
	c.steepest = complex(edge, 0)
	steepness := cmplx.Abs(slope)
	for left := 1000 + maxCountWork/(n*n*n+100); ok && height < top; left-- {
		if left < 0 || step < rounding*height || step < 1e-30/lag {
			return 0, false
		}
		faint := height*lag > 20 && c.isFaint(complex(edge, height), log)
		if faint {
			step = min(step, 0.1*height/n)
		} else {
			step = min(step, 0.5/(lag*math.Sqrt(min(n, 9))))
		}
		nextLog, nextSlope, defined := c.at(complex(edge, height+step), 1)
		// A root that was passed unseen would bend the logarithm, or spoil its agreement with the slopes.
		var expected, bend complex128
		if !faint || step*lag < 0.5 {
			expected, bend = complex(0, step/2)*(slope+nextSlope), complex(step, 0)*(nextSlope-slope)
		}
		miss := wrapped(nextLog - log - expected)
		if !defined || cmplx.Abs(miss) > 0.3 || cmplx.Abs(bend) > 0.7 {
			step /= 2.5
			continue
		}
		phase, height, step, log, slope = phase+imag(expected+miss), height+step, 1.6*step, nextLog, nextSlope
		if cmplx.Abs(slope) > steepness {
			c.steepest, steepness = complex(edge, height), cmplx.Abs(slope)
		}
	}
	if !ok {
		return 0, false
	}
	z, degree := complex(edge, height), n-float64(c.Zeros)
	count := (degree*cmplx.Phase(z) + c.phaseBeyondRoots(z) - phase) / math.Pi
	return int(math.Round(count)), count > -0.3 && math.Abs(count-math.Round(count)) < 0.3
}

// phaseBeyondRoots returns the phase of det(I - M/z), where M is Now and the delayed parts at z, and
// z is at least twice their norm. It sums the series for the trace of the logarithm.
func (c *characteristic) phaseBeyondRoots(z complex128) float64 {
	n := c.size()
	square := func() cblas128.General {
		return cblas128.General{Rows: n, Cols: n, Stride: n, Data: make([]complex128, n*n)}
	}
	m, power := square(), square()
	for k := range m.Data {
		m.Data[k] = complex(c.Now.At(k/n, k%n), 0) / z
		for _, p := range c.Past {
			m.Data[k] += complex(p.Matrix.At(k/n, k%n), 0) * cmplx.Exp(-z*complex(p.Lag, 0)) / z
		}
	}
	copy(power.Data, m.Data)
	phase := 0.0
	for k := 1; math.Ldexp(float64(n)/float64(k), 1-k) > 0.1; k++ {
		for i := range n {
			phase -= imag(power.Data[i*n+i]) / float64(k)
		}
		next := square()
		cblas128.Gemm(blas.NoTrans, blas.NoTrans, 1, power, m, 0, next)
		power = next
	}
	return phase
}

// isFaint reports whether the delays hardly matter at z, so that their turns need not be followed.
func (c *characteristic) isFaint(z, log complex128) bool {
	for _, sign := range []complex128{0, 1i, -1} {
		if other, _, ok := c.at(z, sign); !ok || cmplx.Abs(wrapped(other-log)) > 0.1 {
			return false
		}
	}
	return true
}

const (
	// rounding is the relative distance from the imaginary axis within which a root cannot be placed.
	rounding = 1e-13
	// besideZero is the share of the rate by which a count keeps clear of a root at zero. Rounding
	// moves a double root by the square root of the machine's precision.
	besideZero = 1e-7
)

// A Count is what the argument principle tells of the roots.
type Count struct {
	// Growing is how many surely have a positive real part.
	Growing int
	// Clear says that all the others have a negative one.
	Clear bool
	// Nearest estimates the root that is nearest to the imaginary axis. It is set only if Clear is.
	Nearest complex128
}

// Count counts the roots that grow.
func (s Linear) Count() Count {
	if len(s.Past) == 0 {
		return s.countEigenvalues()
	}
	c, ok := newCharacteristic(s)
	if !ok {
		return Count{}
	}
	edge := 0.0
	if c.vanishesAtZero() {
		edge = besideZero * min(s.Rate(), 1/s.LongestLag())
	}
	growing, ok := c.countRightOf(edge)
	switch {
	case !ok:
		return Count{}
	case edge > 0:
		return Count{Growing: growing}
	}
	return Count{Growing: growing, Clear: true, Nearest: c.rootNear(c.steepest)}
}

func (s Linear) countEigenvalues() Count {
	values, err := s.eigenvalues()
	count, noise := Count{Clear: err == nil}, rounding*s.Rate()
	for i, z := range values {
		if real(z) > noise {
			count.Growing++
		}
		if i == 0 || math.Abs(real(z)) < math.Abs(real(count.Nearest)) {
			count.Nearest = z
		}
		count.Clear = count.Clear && math.Abs(real(z)) > noise
	}
	return count
}

// vanishesAtZero reports whether zero is, within rounding, a root beyond those that are divided out. It is
// for all values where everyone leaves after a fixed time, and rounding would then decide the count.
func (c *characteristic) vanishesAtZero() bool {
	c.fill(0, 1)
	n, rate := c.size(), c.Rate()
	scaled := mat.NewDense(n, n, nil)
	for i, row := range c.rows {
		size := rate
		if i >= n-c.Zeros {
			size = 1 + rate*c.LongestLag() // of a row that was divided by z
		}
		for j := range n {
			scaled.Set(i, j, real(row[j])/size)
		}
	}
	var svd mat.SVD
	return svd.Factorize(scaled, mat.SVDNone) && svd.Values(nil)[n-1] < rounding
}

// rootNear returns the root that Newton's method reaches from z, or its first step if it strays.
func (c *characteristic) rootNear(z complex128) complex128 {
	const steps, settled = 8, 1e-3 // the last step, as a share of the root's distance from the axis
	first := z
	for k := range steps {
		_, slope, ok := c.at(z, 1)
		if !ok || slope == 0 {
			break
		}
		z -= 1 / slope
		if cmplx.Abs(1/slope) < settled*math.Abs(real(z)) {
			return z
		}
		if k == 0 {
			first = z
		}
	}
	return first
}
