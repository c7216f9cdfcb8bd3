package operator

import "math"

// This file has the floating-point values that package math lacks, and helpers for all numerical code.
// A conversion float64(x*y) rounds the product, which keeps the compiler from fusing it with a sum. Results
// then have the same bits on every processor.

// log10 is exact at powers of ten, where math.Log10(1000) falls short of 3.
func log10(x float64) float64 {
	const nearlyWhole = 1e-12 // far above the error of math.Log10; it only saves calls of math.Pow10
	y := math.Log10(x)
	whole := math.Round(y)
	if math.Abs(y-whole) < nearlyWhole && math.Pow10(int(whole)) == x {
		return whole
	}
	return y
}

// mod has the sign of b, unlike math.Mod.
func mod(a, b float64) float64 { return a - float64(b*math.Floor(a/b)) }

// Truth returns 1 or 0.
func Truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// compared passes a NaN on, so that a condition cannot hide it.
func compared(holds bool, a, b float64) float64 {
	if math.IsNaN(a) || math.IsNaN(b) {
		return math.NaN()
	}
	return Truth(holds)
}

// and lets a false side guard an undefined one, as in N > 0 and I/N > 0.1.
func and(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	return a * b
}

// or follows from and by De Morgan's law, so a true side guards an undefined one.
func or(a, b float64) float64 { return 1 - and(1-a, 1-b) }

// Finite reports whether x is neither NaN nor infinite.
func Finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// FirstNonFinite returns the index of the first NaN or infinity, or -1.
func FirstNonFinite(values []float64) int {
	for i, x := range values {
		if !Finite(x) {
			return i
		}
	}
	return -1
}

// Dot returns the inner product. It rounds each product, so that every processor gives the same bits.
func Dot(a, b []float64) (sum float64) {
	for i, x := range a {
		sum += float64(x * b[i])
	}
	return sum
}
