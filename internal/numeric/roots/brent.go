package roots

import "math"

// Brent returns, to full precision, a place between a and b at which f changes sign, which may be a jump or
// a pole. It returns false if f has one sign at both ends or gives NaN.
//
// It interpolates while that converges faster than bisection (Brent, Algorithms for Minimization without
// Derivatives, chapter 4).
func Brent(f func(float64) float64, a, b float64) (root float64, ok bool) {
	const epsilon = 0x1p-52 // the spacing of floating-point numbers
	fa, fb := f(a), f(b)
	isBracket := min(fa, fb) <= 0 && max(fa, fb) >= 0
	if !allFinite([]float64{a, b}) || !isBracket {
		return 0, false
	}
	// b is the best guess, a the one before, and the root lies between b and c.
	c, fc := a, fa
	step, earlierStep := b-a, b-a
	for !math.IsNaN(fb) {
		if math.Abs(fc) < math.Abs(fb) {
			a, b, c = b, c, b
			fa, fb, fc = fb, fc, fb
		}
		tolerance, bisection := epsilon*math.Abs(b)+tiny, c/2-b/2
		if fb == 0 || math.Abs(bisection) <= tolerance {
			return b, true
		}
		interpolation := (a - b) * (fb / (fb - fa)) // the secant
		if a != c {                                 // with three points, inverse quadratic interpolation
			interpolation = interpolation*(fc/(fc-fa)) + (c-b)*(fa/(fc-fa))*(fb/(fc-fb))
		}
		// It must stay in the first three quarters of the bracket, and halve the step before the last.
		share := interpolation / bisection
		staysInside := 0 <= share && share < 1.5
		shrinks := math.Abs(interpolation) < math.Abs(earlierStep)/2 && math.Abs(earlierStep) >= tolerance
		if staysInside && shrinks {
			earlierStep, step = step, interpolation
		} else {
			earlierStep, step = bisection, bisection
		}
		a, fa = b, fb
		b += math.Copysign(max(math.Abs(step), tolerance), bisection)
		fb = f(b)
		if (fb > 0) == (fc > 0) {
			c, fc = a, fa
			step, earlierStep = b-a, b-a
		}
	}
	return 0, false
}
