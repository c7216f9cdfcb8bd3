package spectrum

// This file counts the roots of a characteristic function f right of a vertical line, by the argument
// principle. The contour goes up the line and closes by a large arc on the right. On the arc f is close
// to z^degree, so its turn there is known in closed form, and f(conj z) = conj f(z), so only the upper
// half of the line has to be walked. With top a point on the line beyond all those roots,
//
//	count = (degree*arg(top) + arg(f(top)/top^degree) - the turn of f on the way up to top) / pi.

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/cblas128"
)

// besideZero is the share of the system's rates by which a count keeps clear of a root at zero. Rounding
// moves a double root by the square root of the machine's precision.
const besideZero = 1e-7

// Count counts the modes of the system that grow.
func (s Linear) Count() Count {
	if len(s.Past) == 0 {
		values, err := s.eigenvalues()
		if err != nil {
			return Count{}
		}
		return ImaginaryAxis.Count(values, Noise(s.scale()))
	}
	c, ok := newCharacteristic(s)
	if !ok {
		return Count{}
	}
	edge := 0.0
	if c.vanishesAtZero() {
		edge = besideZero * min(s.scale(), 1/s.LongestLag())
	}
	growing, steepest, ok := c.countRightOf(edge)
	switch {
	case !ok:
		return Count{}
	case edge > 0:
		return Count{Growing: growing}
	}
	nearest := c.estimateRoot(steepest)
	return Count{Growing: growing, Clear: true, Nearest: nearest, Margin: math.Abs(real(nearest))}
}

// wholeTolerance is how far from a whole number the formula's result may be. The phase at the top is summed
// only to phaseTolerance, so the result is not exact.
const wholeTolerance = 0.3

// countRightOf returns how many roots have a real part above edge, and the point of the line at which the
// logarithm of f is steepest, which lies beside the nearest root. It returns false if a root lies on the
// line, or the phase turns too often to follow.
func (c *characteristic) countRightOf(edge float64) (count int, steepest complex128, ok bool) {
	walk, ok := c.walkUp(edge)
	if !ok {
		return 0, 0, false
	}
	degree := float64(c.system.size() - c.system.Zeros)
	roots := (degree*cmplx.Phase(walk.top) + c.system.phaseBeyondRoots(walk.top) - walk.turn) / math.Pi
	isWhole := roots > -wholeTolerance && math.Abs(roots-math.Round(roots)) < wholeTolerance
	return int(math.Round(roots)), walk.steepest, isWhole
}

// A phaseWalk is the result of following f up a vertical line from the real axis.
type phaseWalk struct {
	top      complex128 // where it ended, beyond all roots right of the line
	turn     float64    // the change of the phase of f, with all its full turns
	steepest complex128 // where f'/f was largest
}

// The control of the steps of a walk. Angles are in radians.
const (
	// A walk takes at most baseSteps + maxWalkWork/(n^3 + stepOverhead) steps for n unknowns.
	baseSteps, maxWalkWork, stepOverhead = 1000, 2e7, 100
	// firstDelayTurn and maxDelayTurn bound the turn of exp(-z*lag) in the first step and in any.
	firstDelayTurn, maxDelayTurn = 0.3, 0.5
	// leastDelayTurn ends a walk that starts on a root, where the steps would shrink for ever.
	leastDelayTurn = 1e-30
	// A determinant multiplies up to n delayed terms, which shortens the step by sqrt(n) up to this n.
	maxDelayFactors = 9
	// From this turn of exp(-z*lag) on, it pays to test whether the delays still matter.
	negligibleFromTurn = 20
	// maxPolynomialTurn bounds the change of log z^n in one step, where they do not.
	maxPolynomialTurn = 0.1
	// A root that was passed unseen would make the logarithm miss its prediction, or bend, by more than these.
	maxMiss, maxBend = 0.3, 0.7
	// The factors by which a step follows one that was taken, and one that was refused.
	stepGrowth, stepCut = 1.6, 2.5
)

// walkUp follows the phase of f up the line Re z = edge, in steps short enough to lose no full turn.
func (c *characteristic) walkUp(edge float64) (phaseWalk, bool) {
	n, lag := float64(c.system.size()), c.system.LongestLag()
	top := 2*c.system.rootBound(edge) + math.Abs(edge)
	log, slope, ok := c.logAt(complex(edge, 0))
	if !ok {
		return phaseWalk{}, false
	}
	walk, steepness := phaseWalk{steepest: complex(edge, 0)}, cmplx.Abs(slope)
	height, step := 0.0, min(firstDelayTurn/lag, 1/cmplx.Abs(slope))
	for left := baseSteps + maxWalkWork/(n*n*n+stepOverhead); height < top; left-- {
		if left < 0 || step < Noise(height) || step < leastDelayTurn/lag {
			return phaseWalk{}, false
		}
		negligible := height*lag > negligibleFromTurn && c.delaysAreNegligible(complex(edge, height), log)
		if negligible {
			step = min(step, maxPolynomialTurn*height/n)
		} else {
			step = min(step, maxDelayTurn/(lag*math.Sqrt(min(n, maxDelayFactors))))
		}
		nextLog, nextSlope, defined := c.logAt(complex(edge, height+step))
		// The trapezoidal rule predicts the change, unless the step strides over ripples that spoil the slopes.
		var predicted, bend complex128
		if !negligible || step*lag < maxDelayTurn {
			predicted = complex(0, step/2) * (slope + nextSlope)
			bend = complex(step, 0) * (nextSlope - slope)
		}
		miss := principal(nextLog - log - predicted)
		if !defined || cmplx.Abs(miss) > maxMiss || cmplx.Abs(bend) > maxBend {
			step /= stepCut
			continue
		}
		walk.turn += imag(predicted + miss)
		height += step
		step *= stepGrowth
		log, slope = nextLog, nextSlope
		if cmplx.Abs(slope) > steepness {
			walk.steepest, steepness = complex(edge, height), cmplx.Abs(slope)
		}
	}
	walk.top = complex(edge, height)
	return walk, true
}

// principal returns a logarithm with its imaginary part between -pi and pi.
func principal(log complex128) complex128 {
	return complex(real(log), math.Remainder(imag(log), 2*math.Pi))
}

// phaseTolerance is an error of the phase that cannot change a count.
const phaseTolerance = 0.1

// delaysAreNegligible reports whether the logarithm of f at z stays about the same if the delayed terms
// are dropped or turned. Their own turns then need not be followed.
func (c *characteristic) delaysAreNegligible(z, log complex128) bool {
	for _, weight := range []complex128{0, 1i, -1} {
		c.fill(z, weight)
		other, _, ok := logDeterminant(c.rows)
		if !ok || cmplx.Abs(principal(other-log)) > phaseTolerance {
			return false
		}
	}
	return true
}

// phaseBeyondRoots returns the phase of det(I - A), for A = (Now + the sum of Matrix*exp(-z*Lag))/z with a
// norm of at most 1/2. The series log det(I - A) = -(the sum of trace(A^k)/k) keeps its full turns.
func (s Linear) phaseBeyondRoots(z complex128) float64 {
	n := s.size()
	square := func() cblas128.General {
		return cblas128.General{Rows: n, Cols: n, Stride: n, Data: make([]complex128, n*n)}
	}
	a, power := square(), square()
	for k := range a.Data {
		a.Data[k] = complex(s.Now.At(k/n, k%n), 0) / z
		for _, p := range s.Past {
			a.Data[k] += complex(p.Matrix.At(k/n, k%n), 0) * cmplx.Exp(-z*complex(p.Lag, 0)) / z
		}
	}
	copy(power.Data, a.Data)
	tailFrom := func(k int) float64 { return math.Ldexp(float64(n)/float64(k), 1-k) }
	phase := 0.0
	for k := 1; tailFrom(k) > phaseTolerance; k++ {
		for i := range n {
			phase -= imag(power.Data[i*n+i]) / float64(k)
		}
		next := square()
		cblas128.Gemm(blas.NoTrans, blas.NoTrans, 1, power, a, 0, next)
		power = next
	}
	return phase
}

// estimateRoot returns the root that Newton's method reaches from z, or its first step if it strays.
func (c *characteristic) estimateRoot(z complex128) complex128 {
	// The distance from the axis is what is wanted, and three digits of it are enough.
	const maxSteps, precision = 8, 1e-3
	first := z
	for k := range maxSteps {
		_, slope, ok := c.logAt(z)
		if !ok || slope == 0 {
			break
		}
		z -= 1 / slope
		if cmplx.Abs(1/slope) < precision*math.Abs(real(z)) {
			return z
		}
		if k == 0 {
			first = z
		}
	}
	return first
}
