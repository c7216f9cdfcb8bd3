package spectrum

import (
	"math"
	"math/cmplx"

	"epic/internal/symbolic/algebraic"
	"epic/internal/symbolic/matrix"
)

// rounding is the error of a computed eigenvalue as a share of the size of its matrix. It is about 500
// times the machine's precision, which allows for the sums that make the entries and for a moderately
// ill-conditioned eigenvalue.
const rounding = 1e-13

// Noise returns the distance from the border within which rounding could have decided on which side an
// eigenvalue lies. The scale is the size of the matrix, for which [Radius] will do. A caller who knows the
// matrix less well than to rounding, because it was taken at an inexact state, uses the larger error.
func Noise(scale float64) float64 { return rounding * scale }

// Radius returns the largest modulus among the eigenvalues.
func Radius(values []complex128) float64 {
	radius := 0.0
	for _, z := range values {
		radius = max(radius, cmplx.Abs(z))
	}
	return radius
}

// A Border is the curve in the complex plane that parts the modes that grow from those that decay.
type Border int

// The borders.
const (
	// ImaginaryAxis is the border for the Jacobian of a flow, x' = f(x).
	ImaginaryAxis Border = iota
	// UnitCircle is the border for the Jacobian of a map, x(t+1) = f(x).
	UnitCircle
	// ShiftedCircle is the border for the Jacobian of a map's change, f(x) - x. Its centre is -1.
	ShiftedCircle
)

// BorderOfChanges returns the border for the Jacobian of the change in unit time.
func BorderOfChanges(discrete bool) Border {
	if discrete {
		return ShiftedCircle
	}
	return ImaginaryAxis
}

// Growth returns the distance of z from the border, positive on the side where modes grow.
func (b Border) Growth(z complex128) float64 {
	switch b {
	case UnitCircle:
		return cmplx.Abs(z) - 1
	case ShiftedCircle:
		// This is |1 + z| - 1, in a form that keeps the digits of a small z.
		return (2*real(z) + real(z)*real(z) + imag(z)*imag(z)) / (1 + cmplx.Abs(1+z))
	}
	return real(z)
}

// A Count says how many modes grow. Its zero value says that nothing is known.
type Count struct {
	// Growing is the number of modes that surely grow.
	Growing int
	// Clear says that all the others surely decay.
	Clear bool
	// Nearest is the mode that is nearest to the border, and Margin is its distance from it. With delays
	// they are estimates, and are set only if Clear is.
	Nearest complex128
	Margin  float64
}

// Stability returns the verdict, which is "" if rounding could have decided it.
func (c Count) Stability() matrix.Stability {
	switch {
	case c.Growing > 0:
		return matrix.Unstable
	case c.Clear:
		return matrix.Stable
	}
	return ""
}

// Count counts the eigenvalues that lie beyond the border by more than the noise.
func (b Border) Count(values []complex128, noise float64) Count {
	count := Count{Margin: math.Inf(1)}
	for _, z := range values {
		growth := b.Growth(z)
		if growth > noise {
			count.Growing++
		}
		if math.Abs(growth) < count.Margin {
			count.Nearest, count.Margin = z, math.Abs(growth)
		}
	}
	count.Clear = count.Margin > noise
	return count
}

// leastTurn is the imaginary part, as a share of the modulus, from which an eigenvalue counts as complex.
// Rounding can split a double real eigenvalue into a pair, by about the square root of the precision.
const leastTurn = 1e-6

// Classify returns the stability and the kind of an equilibrium with the given eigenvalues. If one is
// within the noise of the border there is no kind, and a stability only if another surely grows.
func (b Border) Classify(values []complex128, noise float64) (matrix.Stability, matrix.Kind) {
	count := b.Count(values, noise)
	if !count.Clear {
		return count.Stability(), ""
	}
	// The sides have been decided, so a map's modes can be entered as those of a flow.
	sides := algebraic.Spectrum{Values: values, Positive: count.Growing, Negative: len(values) - count.Growing}
	for _, z := range values {
		if math.Abs(imag(z)) > leastTurn*cmplx.Abs(z) {
			sides.Complex++
		}
	}
	return matrix.Classify(sides, false)
}
