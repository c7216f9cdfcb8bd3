package roots

import "math"

// Brent returns, to full precision, a place between a and b at which f changes
// sign, which may be a jump or a pole. It returns false if f has one sign at both ends or gives NaN.
//
// It interpolates while that converges faster than bisection (Brent, Algorithms
// for Minimization without Derivatives, chapter 4).
func Brent(f func(float64) float64, a, b float64) (root float64, ok bool) {
	fa, fb := f(a), f(b)
	if !allFinite([]float64{a, b}) || !(min(fa, fb) <= 0 && max(fa, fb) >= 0) {
		return 0, false
	}
	// b is the best guess, a the one before, and the root lies between b and c.
	c, fc := a, fa
	step, earlier := b-a, b-a
	for !math.IsNaN(fb) {
		if math.Abs(fc) < math.Abs(fb) {
			a, fa, b, fb, c, fc = b, fb, c, fc, b, fb
		}
		tolerance, half := 0x1p-52*math.Abs(b)+1e-300, c/2-b/2
		if fb == 0 || math.Abs(half) <= tolerance {
			return b, true
		}
		guess := (a - b) * (fb / (fb - fa))
		if a != c { // inverse quadratic interpolation
			guess = guess*(fc/(fc-fa)) + (c-b)*(fa/(fc-fa))*(fb/(fc-fb))
		}
		if share := guess / half; 0 <= share && share < 1.5 && math.Abs(guess) < math.Abs(earlier)/2 && math.Abs(earlier) >= tolerance {
			earlier, step = step, guess
		} else {
			earlier, step = half, half
		}
		a, fa = b, fb
		b += math.Copysign(max(math.Abs(step), tolerance), half)
		if fb = f(b); (fb > 0) == (fc > 0) {
			c, fc = a, fa
			step, earlier = b-a, b-a
		}
	}
	return 0, false
}
