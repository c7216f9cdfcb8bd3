package matrix

import (
	"slices"

	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// Criteria returns quantities that are all positive exactly when the roots of a monic polynomial,
// given from its constant term up, lie left of the imaginary axis, or in discrete time inside the
// unit circle. They are Liénard and Chipart's half of the Routh-Hurwitz conditions (Gantmacher,
// The Theory of Matrices), which a Möbius map of the circle turns into Jury's.
func Criteria(f *field.Field, k []poly.Frac, discrete bool) []poly.Frac {
	n := len(k) - 1
	var criteria []poly.Frac
	if discrete {
		k = ToHalfPlane(f, k)
		criteria = append(criteria, k[n]) // the mapped polynomial is no longer monic
	}
	// Every other coefficient and every other Hurwitz determinant suffice.
	for i := 0; i < n; i += 2 {
		criteria = append(criteria, k[i])
	}
	for size := 1 + n%2; size < n; size += 2 {
		criteria = append(criteria, f.Det(hurwitz(k, size)))
	}
	return criteria
}

// hurwitz returns the leading part of the Hurwitz matrix of a polynomial of degree n. Counting from 0,
// its entry in row i and column j is the coefficient of the power n - (2j - i + 1).
func hurwitz(k []poly.Frac, size int) Matrix {
	n, m := len(k)-1, NewMatrix(size)
	for i := range size {
		for j := range size {
			if power := n - (2*j - i + 1); power >= 0 && power <= n {
				m[i][j] = k[power]
			}
		}
	}
	return m
}

// ToHalfPlane returns the coefficients of (1 - w)^n * p((1 + w)/(1 - w)), where p has the coefficients k
// and the degree n. A root of p inside the unit circle becomes one left of the imaginary axis.
func ToHalfPlane(f *field.Field, k []poly.Frac) []poly.Frac {
	n := len(k) - 1
	w := poly.Variable(0) // any variable serves, since only its whole coefficients are used
	mapped := make([]poly.Frac, n+1)
	for power, c := range k {
		basis := f.Mul(f.Pow(f.Add(poly.Int(1), w), power), f.Pow(f.Sub(poly.Int(1), w), n-power))
		for i, weight := range basis.Coeffs(0) {
			mapped[i] = f.Plus(mapped[i], f.Times(c, weight.Frac()))
		}
	}
	return mapped
}

// Minors returns the leading principal minors of -m. If m has no negative entry off its diagonal,
// they are all positive exactly when it is stable (Berman and Plemmons 1994).
func Minors(f *field.Field, m Matrix) []poly.Frac {
	var minors []poly.Frac
	var leading []int
	for i := range m {
		leading = append(leading, i)
		minor := f.Det(m.Part(leading))
		if i%2 == 0 {
			minor = minor.Neg()
		}
		minors = append(minors, minor)
	}
	return minors
}

// Factors returns the monic factors of the characteristic polynomial of m, each from its constant
// term up and as often as it divides. The polynomial is in z, which m must not hold. If expand is set,
// abbreviations are written out first, which may show more factors.
func Factors(f *field.Field, m Matrix, z poly.Var, expand bool) [][]poly.Frac {
	k := f.CharPoly(m)
	var sum poly.Frac
	for power, c := range k {
		if expand {
			c = f.Expand(c)
		}
		if !f.IsZero(c.Num()) {
			sum = f.Plus(sum, f.Times(c, f.Raise(field.Of(z), power)))
		}
	}
	var monic [][]poly.Frac
	_, factors := f.Factor(sum.Num())
	for _, factor := range factors {
		whole := factor.Poly.Coeffs(z)
		if len(whole) < 2 {
			continue // a factor without z has no roots
		}
		coefficients := make([]poly.Frac, len(whole))
		for i, c := range whole {
			coefficients[i] = f.Quo(c, whole[len(whole)-1])
		}
		for range factor.Exp {
			monic = append(monic, coefficients)
		}
	}
	return monic
}

// Quotient returns k divided by the monic polynomial by. The remainder must be known to be zero.
func Quotient(f *field.Field, k, by []poly.Frac) []poly.Frac {
	rest, degree := slices.Clone(k), len(by)-1
	for i := len(k) - 1; i > degree; i-- {
		for j := range degree {
			rest[i-degree+j] = f.Minus(rest[i-degree+j], f.Times(rest[i], by[j]))
		}
	}
	return rest[degree:]
}
