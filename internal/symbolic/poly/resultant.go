package poly

import "slices"

// This file eliminates a variable v from two polynomials. Their resultant is free of v, and vanishes
// where they have a common root or both lose their leading term. Inside the file, a polynomial is the list
// of its coefficients in v, the lowest power first.

// PseudoRem returns the remainder, as polynomials in v, of c^k * a divided by b, where
// c is the leading coefficient of b. It raises k only at steps where c does not divide.
func (r *Ring) PseudoRem(a, b Poly, v Var) Poly {
	if b.IsZero() {
		panic("poly: division by zero")
	}
	rest, by := r.coeffs(a, v), r.coeffs(b, v)
	if len(rest) < len(by) {
		return a
	}
	lead := by[len(by)-1]
	for len(rest) >= len(by) {
		if q, ok := r.Divide(rest[len(rest)-1], lead); ok {
			rest = r.cancelTop(rest, one, q, by)
		} else {
			rest = r.cancelTop(rest, lead, rest[len(rest)-1], by)
		}
	}
	return r.FromCoeffs(v, rest)
}

// cancelTop overwrites the coefficients a with those of s*a - t*v^k*b, one fewer, as the top cancels.
func (r *Ring) cancelTop(a []Poly, s, t Poly, b []Poly) []Poly {
	r.spend(len(a), 10)
	k := len(a) - len(b)
	a, t = a[:len(a)-1], t.Neg()
	for i := range a {
		a[i] = r.Mul(a[i], s)
		if i >= k {
			a[i] = r.Add(a[i], r.Mul(t, b[i-k]))
		}
	}
	return a
}

// maxBezoutDegree bounds the Bézout matrix, whose expansion by minors is exponential in its size.
const maxBezoutDegree = 10

// Resultant returns the determinant of the Sylvester matrix of a and b in v, or 0 if either is 0.
func (r *Ring) Resultant(a, b Poly, v Var) Poly {
	if a.IsZero() || b.IsZero() {
		return Poly{}
	}
	s, t := r.coeffs(a, v), r.coeffs(b, v)
	m, n := len(s)-1, len(t)-1
	switch {
	case m < n && m*n%2 == 1:
		return r.Resultant(b, a, v).Neg()
	case m < n:
		return r.Resultant(b, a, v)
	case n == 0:
		return r.Pow(b, m)
	case n == 1:
		return r.horner(s, t[0], t[1].Neg())
	case m <= maxBezoutDegree && len(lcmPowers(a.degrees(), b.degrees())) > 2:
		return r.bezout(s, t)
	}
	return r.subresultant(s, t)
}

// bezout returns the resultant as the determinant of the hybrid Bézout matrix, whose size is
// the degree of a, no less than that of b. In many variables this beats any method that divides.
func (r *Ring) bezout(a, b []Poly) Poly {
	m, n := len(a)-1, len(b)-1
	rows := make([][]Poly, m)
	for i := range m - n {
		rows[i] = make([]Poly, m)
		copy(rows[i][i:], b)
	}
	// Each further row is v times the one before, plus a[m-k]*v^(m-n)*b - b[n-k]*a.
	row := make([]Poly, m)
	for k := range n {
		row = slices.Concat([]Poly{{}}, row[:m-1])
		for j := range row {
			row[j] = r.Sub(row[j], r.Mul(b[n-k], a[j]))
			if j >= m-n {
				row[j] = r.Add(row[j], r.Mul(a[m-k], b[j-m+n]))
			}
		}
		rows[m-n+k] = row
	}
	return r.expandMinors(rows)
}

// subresultant returns the resultant by the remainder sequence of Collins (1967) and Brown (1971). The
// degree of a is no less than that of b. It is Euclid's algorithm with pseudo-remainders, each of which is
// known to be divisible by g*h^gap. Here gap is the fall in degree, g the last divisor's leading
// coefficient, and h that of its subresultant. Dividing by that keeps the coefficients from exploding.
func (r *Ring) subresultant(a, b []Poly) Poly {
	g, h, negate := one, one, false
	for len(b) > 1 {
		gap, lead := len(a)-len(b), b[len(b)-1]
		if len(a)%2 == 0 && len(b)%2 == 0 { // Swapping two polynomials of odd degree changes the sign.
			negate = !negate
		}
		for len(a) >= len(b) {
			a = r.cancelTop(a, lead, a[len(a)-1], b)
		}
		for len(a) > 0 && a[len(a)-1].IsZero() {
			a = a[:len(a)-1]
		}
		divisor := r.Mul(g, r.Pow(h, gap))
		for i := range a {
			a[i] = r.exact(a[i], divisor)
		}
		a, b, g = b, a, lead
		if gap > 0 {
			h = r.exact(r.Pow(g, gap), r.Pow(h, gap-1))
		}
	}
	if len(b) == 0 {
		return Poly{}
	}
	result := r.exact(r.Pow(b[0], len(a)-1), r.Pow(h, len(a)-2))
	if negate {
		return result.Neg()
	}
	return result
}
