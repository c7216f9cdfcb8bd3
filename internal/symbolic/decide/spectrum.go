package decide

import (
	"slices"

	"epic/ast"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/matrix"
	"epic/internal/symbolic/poly"
)

// A spectrum is the diagonal blocks of a matrix in block-triangular form.
type spectrum struct{ blocks []*block }

type block struct {
	matrix  matrix.Matrix
	metzler bool          // no entry off the diagonal is negative; in discrete time, none at all
	factors [][]poly.Frac // of the characteristic polynomial; nil until they are needed
}

// A side says where some eigenvalues lie against the border of stability.
type side struct {
	strictly, weakly *formula // all lie on this side; or there or on the border
	criteria         []poly.Frac
}

func (c *compiler) spectrumOf(list *ast.Expr) *spectrum {
	if s, known := c.spectra[list]; known {
		return s
	}
	var s *spectrum
	if m, ok := c.readMatrix(list); ok {
		s = &spectrum{}
		for _, members := range matrix.Matrix(m).Blocks() {
			part := matrix.Matrix(m).Part(members)
			s.blocks = append(s.blocks, &block{matrix: part, metzler: len(part) > 2 && c.isMetzler(part)})
		}
	}
	c.spectra[list] = s
	return s
}

func (c *compiler) isMetzler(m matrix.Matrix) bool {
	for i, row := range m {
		for j, entry := range row {
			if (i != j || c.Discrete) && !c.excluded(allOf(allOf(c.facts...), c.is(entry, field.Negative)), 5*budget.Millisecond) {
				return false
			}
		}
	}
	return true
}

func (c *compiler) factorsOf(b *block) [][]poly.Frac {
	if b.factors == nil {
		var factors [][]poly.Frac
		for _, k := range matrix.Factors(c.Field, b.matrix, c.z, false) {
			factors = append(factors, each(k, c.normal))
		}
		b.factors = factors
	}
	return b.factors
}

// spectral returns the condition that a matrix has a property.
func (c *compiler) spectral(property Spectral, list *ast.Expr) *formula {
	s := c.spectrumOf(list)
	if s == nil {
		return never
	}
	overFactors := func(of func([]poly.Frac) *formula) *formula {
		return allOf(each(s.blocks, func(b *block) *formula { return allOf(each(c.factorsOf(b), of)...) })...)
	}
	switch property {
	case Stable:
		return c.shrinking(s).strictly
	case Unstable:
		return c.shrinking(s).weakly.not()
	case Saddle:
		return allOf(c.shrinking(s).weakly.not(), c.growing(s).weakly.not())
	case Centre:
		return overFactors(c.turns)
	default:
	}
	straight := overFactors(c.hasRealRoots)
	return allOf(anyOf(c.shrinking(s).strictly, c.growing(s).strictly), pick(property == Node, straight, straight.not()))
}

// spectralMargin returns the condition that none of the inequalities behind a property is on its
// boundary.
func (c *compiler) spectralMargin(property Spectral, list *ast.Expr) *formula {
	s := c.spectrumOf(list)
	if s == nil || property == Centre {
		return always
	}
	criteria := c.shrinking(s).criteria
	if property != Stable && property != Unstable {
		criteria = append(criteria, c.growing(s).criteria...)
	}
	if property == Node || property == Spiral {
		for _, b := range s.blocks {
			for _, k := range c.factorsOf(b) {
				criteria = append(criteria, c.realCriteria(k)...)
			}
		}
	}
	return allOf(each(criteria, c.margin)...)
}

func both(a, b side) side {
	return side{allOf(a.strictly, b.strictly), allOf(a.weakly, b.weakly), slices.Concat(a.criteria, b.criteria)}
}

func (c *compiler) shrinking(s *spectrum) side {
	all := side{strictly: always, weakly: always}
	for _, b := range s.blocks {
		if b.metzler {
			all = both(all, c.byMinors(b.matrix))
			continue
		}
		for _, k := range c.factorsOf(b) {
			all = both(all, c.leftOfAxis(c.onHalfPlane(k)))
		}
	}
	return all
}

func (c *compiler) growing(s *spectrum) side {
	all := side{strictly: always, weakly: always}
	for _, b := range s.blocks {
		for _, k := range c.factorsOf(b) {
			mirrored := slices.Clone(c.onHalfPlane(k))
			for power := len(k) - 2; power >= 0; power -= 2 {
				mirrored[power] = mirrored[power].Neg()
			}
			one := c.leftOfAxis(mirrored)
			if c.Discrete { // the leading coefficient may have either sign
				other := c.leftOfAxis(each(mirrored, poly.Frac.Neg))
				one.strictly, one.weakly = anyOf(one.strictly, other.strictly), anyOf(one.weakly, other.weakly)
			}
			all = both(all, one)
		}
	}
	return all
}

// onHalfPlane returns, in discrete time, the coefficients of (1 - w)^n * p((1 + w)/(1 - w)),
// whose roots lie left of the axis where those of p lie inside the unit circle.
func (c *compiler) onHalfPlane(k []poly.Frac) []poly.Frac {
	if !c.Discrete {
		return k
	}
	w, one := poly.Variable(c.z), poly.Int(1)
	mapped := make([]poly.Frac, len(k))
	for power, x := range k {
		for i, weight := range c.Mul(c.Pow(c.Add(one, w), power), c.Pow(c.Sub(one, w), len(k)-1-power)).Coeffs(c.z) {
			mapped[i] = c.Plus(mapped[i], c.Times(x, weight.Frac()))
		}
	}
	return mapped
}

// hurwitzEffort bounds the work on the determinants of one polynomial, beyond which its
// coefficients alone must do.
const hurwitzEffort = 400 * budget.Millisecond

// leftOfAxis applies the Routh-Hurwitz conditions. Polynomials with roots on the axis are limits
// of stable ones, so they meet the weak conditions, which up to degree 3 also suffice.
func (c *compiler) leftOfAxis(k []poly.Frac) side {
	n := len(k) - 1
	have := func(xs []poly.Frac, signs field.Signs) *formula {
		return allOf(each(xs, func(x poly.Frac) *formula { return c.is(x, signs) })...)
	}
	s := side{have(k, field.Positive), have(k, field.NonNegative), k}
	if n <= 2 || s.weakly == never {
		return s
	}
	determinants := side{strictly: unknown, weakly: unknown}
	_ = c.Meter.Try(min(hurwitzEffort, c.Meter.Left()/3), func() {
		// Criteria gives every other coefficient first.
		xs := matrix.Criteria(c.Field, k, false)[(n+1)/2:]
		determinants = side{have(xs, field.Positive), have(xs, field.NonNegative), xs}
	})
	s = both(s, determinants)
	if n > 3 || c.Discrete {
		s.weakly = allOf(s.weakly, anyOf(s.strictly, unknown))
	}
	return s
}

// byMinors uses that a Metzler matrix is stable exactly when its negative is an M-matrix. If only
// the last minor is zero, that is a singular M-matrix, and no eigenvalue grows.
func (c *compiler) byMinors(m matrix.Matrix) side {
	if c.Discrete {
		m = each(m, slices.Clone)
		for i := range m {
			m[i][i] = c.Minus(m[i][i], field.Int(1))
		}
	}
	minors := matrix.Minors(c.Field, m)
	positive := each(minors, func(x poly.Frac) *formula { return c.is(x, field.Positive) })
	weakly := allOf(each(minors, func(x poly.Frac) *formula { return c.is(x, field.NonNegative) })...)
	return side{allOf(positive...), allOf(weakly, anyOf(allOf(positive[:len(m)-1]...), unknown)), minors}
}

// realCriteria returns quantities of which none is negative exactly when all roots of a monic
// polynomial are real. That is when the Hankel matrix of the roots' power sums is positive
// semidefinite (Hermite), and so when its own characteristic polynomial alternates.
func (c *compiler) realCriteria(k []poly.Frac) []poly.Frac {
	n := len(k) - 1
	if n < 2 {
		return nil
	}
	sums := []poly.Frac{field.Int(int64(n))}
	for power := 1; power <= 2*n-2; power++ { // Newton's identities
		var sum poly.Frac
		for i := 1; i <= min(power, n); i++ {
			sum = c.Minus(sum, c.Times(k[n-i], pick(i == power, field.Int(int64(power)), sums[(power-i)%len(sums)])))
		}
		sums = append(sums, c.normal(sum))
	}
	hankel := matrix.NewMatrix(n)
	for i := range hankel {
		copy(hankel[i], sums[i:])
	}
	if n <= 3 { // there is at most one complex pair, which the discriminant shows
		return []poly.Frac{c.Det(hankel)}
	}
	criteria := c.CharPoly(hankel)[:n]
	for power := n - 1; power >= 0; power -= 2 {
		criteria[power] = criteria[power].Neg()
	}
	return criteria
}

func (c *compiler) hasRealRoots(k []poly.Frac) *formula {
	return allOf(each(c.realCriteria(k), func(x poly.Frac) *formula { return c.is(x, field.NonNegative) })...)
}

// turns returns the condition that all roots lie on the border and none is real: the polynomial
// is one in the square, with negative roots.
func (c *compiler) turns(k []poly.Frac) *formula {
	k = c.onHalfPlane(k)
	lead := c.normal(k[len(k)-1])
	if len(k)%2 == 0 || lead.IsZero() {
		return never
	}
	conditions := []*formula{c.is(lead, field.NonZero)}
	var even []poly.Frac
	for power, x := range k {
		x = c.Over(x, lead)
		conditions = append(conditions, c.is(x, pick(power%2 == 0, field.Positive, field.Zero)))
		if power%2 == 0 {
			even = append(even, x)
		}
	}
	if allOf(conditions...) == never {
		return never
	}
	return allOf(allOf(conditions...), c.hasRealRoots(even))
}
