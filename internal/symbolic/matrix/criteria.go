package matrix

import (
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
		criteria = append(criteria, k[n])
	}
	for i := 0; i < n; i += 2 {
		criteria = append(criteria, k[i])
	}
	for size := 1 + n%2; size < n; size += 2 {
		hurwitz := NewMatrix(size)
		for i := range size {
			for j := range size {
				if power := n - (2*j - i + 1); power >= 0 && power <= n {
					hurwitz[i][j] = k[power]
				}
			}
		}
		criteria = append(criteria, f.Det(hurwitz))
	}
	return criteria
}

// ToHalfPlane returns the coefficients of (1 - w)^n * p((1 + w)/(1 - w)).
func ToHalfPlane(f *field.Field, k []poly.Frac) []poly.Frac {
	n, w := len(k)-1, poly.Variable(0)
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
// term up and as often as it divides. Expand writes out abbreviations first, which may show more.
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
			continue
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
