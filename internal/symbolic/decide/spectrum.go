package decide

// This file compiles a property of the eigenvalues of a matrix to signs of polynomials in its entries.
// The matrix is split into its diagonal blocks, and the characteristic polynomial of each into its
// factors, so that the criteria are of low degree. Each polynomial is monic, and given by its
// coefficients from the constant one up.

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
	matrix matrix.Matrix
	// isMetzler says that no entry off the diagonal is negative; in discrete time, none at all.
	isMetzler bool
	// factors are those of the characteristic polynomial. They are nil until they are needed.
	factors [][]poly.Frac
}

// A side gives the conditions that some eigenvalues lie on one side of the border of stability.
type side struct {
	strictly *formula    // All lie on that side.
	weakly   *formula    // All lie on that side or on the border.
	criteria []poly.Frac // These are the quantities whose signs were asked for.
}

// and returns the conditions for the eigenvalues of both a and b.
func (a side) and(b side) side {
	return side{allOf(a.strictly, b.strictly), allOf(a.weakly, b.weakly), slices.Concat(a.criteria, b.criteria)}
}

// spectral returns the condition that a list of rows has a property.
func (c *compiler) spectral(property Spectral, list *ast.Expr) *formula {
	s := c.spectrumOf(list)
	if s == nil {
		return never
	}
	forAllFactors := func(condition func([]poly.Frac) *formula) *formula {
		return allOf(mapSlice(s.blocks, func(b *block) *formula {
			return allOf(mapSlice(c.factorsOf(b), condition)...)
		})...)
	}
	switch property {
	case Stable:
		return c.shrinking(s).strictly
	case Unstable:
		return c.shrinking(s).weakly.not()
	case Saddle:
		return allOf(c.shrinking(s).weakly.not(), c.growing(s).weakly.not())
	case Centre:
		return forAllFactors(c.hasRootsOnBorder)
	default:
	}
	kind := forAllFactors(c.hasRealRoots)
	if property == Spiral {
		kind = kind.not()
	}
	return allOf(anyOf(c.shrinking(s).strictly, c.growing(s).strictly), kind)
}

// spectralMargin returns the condition that none of the inequalities behind a property is on its boundary.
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
				criteria = append(criteria, c.solver.realRootCriteria(k)...)
			}
		}
	}
	return allOf(mapSlice(criteria, c.margin)...)
}

// spectrumOf returns the blocks of a list of rows, or nil if an entry is nowhere defined.
func (c *compiler) spectrumOf(list *ast.Expr) *spectrum {
	if s, known := c.spectra[list]; known {
		return s
	}
	var s *spectrum
	if m, ok := c.readMatrix(list); ok {
		s = &spectrum{}
		for _, members := range matrix.Matrix(m).Blocks() {
			part := matrix.Matrix(m).Part(members)
			// Up to two rows, the coefficients are as short as the minors.
			s.blocks = append(s.blocks, &block{matrix: part, isMetzler: len(part) > 2 && c.isMetzler(part)})
		}
	}
	c.spectra[list] = s
	return s
}

// entryEffort bounds the work to show that one entry is not negative.
const entryEffort = 5 * budget.Millisecond

func (c *compiler) isMetzler(m matrix.Matrix) bool {
	s := c.solver
	for i, row := range m {
		for j, entry := range row {
			if i == j && !s.problem.Discrete {
				continue
			}
			if !s.excluded(allOf(allOf(c.facts...), s.hasSign(entry, field.Negative)), entryEffort) {
				return false
			}
		}
	}
	return true
}

func (c *compiler) factorsOf(b *block) [][]poly.Frac {
	if b.factors == nil {
		s := c.solver
		var factors [][]poly.Frac
		for _, k := range matrix.Factors(s.field, b.matrix, s.z, false) {
			factors = append(factors, mapSlice(k, s.normal))
		}
		b.factors = factors
	}
	return b.factors
}

// shrinking returns the conditions that the eigenvalues lie on the stable side.
func (c *compiler) shrinking(s *spectrum) side {
	all := side{strictly: always, weakly: always}
	for _, b := range s.blocks {
		if b.isMetzler {
			all = all.and(c.solver.metzlerStable(b.matrix))
			continue
		}
		for _, k := range c.factorsOf(b) {
			all = all.and(c.solver.leftOfAxis(c.solver.inContinuousTime(k)))
		}
	}
	return all
}

// growing returns the conditions that the eigenvalues lie on the unstable side. The roots of p(z)
// are right of the axis where those of p(-z) are left of it.
func (c *compiler) growing(s *spectrum) side {
	all := side{strictly: always, weakly: always}
	for _, b := range s.blocks {
		for _, k := range c.factorsOf(b) {
			mirrored := slices.Clone(c.solver.inContinuousTime(k))
			for power := len(k) - 2; power >= 0; power -= 2 {
				mirrored[power] = mirrored[power].Neg()
			}
			one := c.solver.leftOfAxis(mirrored)
			if c.solver.problem.Discrete { // The leading coefficient may then have either sign.
				other := c.solver.leftOfAxis(mapSlice(mirrored, poly.Frac.Neg))
				one.strictly = anyOf(one.strictly, other.strictly)
				one.weakly = anyOf(one.weakly, other.weakly)
			}
			all = all.and(one)
		}
	}
	return all
}

// inContinuousTime returns a polynomial whose roots lie left of the imaginary axis where those of k
// are stable. In discrete time it need not be monic.
func (s *solver) inContinuousTime(k []poly.Frac) []poly.Frac {
	if s.problem.Discrete {
		return matrix.ToHalfPlane(s.field, k)
	}
	return k
}

// arePositive returns the conditions that xs are all positive, and that none is negative.
func (s *solver) arePositive(xs []poly.Frac) side {
	return side{allOf(s.haveSign(xs, field.Positive)...), allOf(s.haveSign(xs, field.NonNegative)...), xs}
}

// hurwitzEffort bounds the work on the determinants of one polynomial, beyond which its
// coefficients alone must do.
const hurwitzEffort = 400 * budget.Millisecond

// leftOfAxis applies the Routh-Hurwitz conditions. Polynomials with roots on the axis are limits
// of stable ones, so they meet the weak conditions, which up to degree 3 also suffice.
func (s *solver) leftOfAxis(k []poly.Frac) side {
	degree := len(k) - 1
	left := s.arePositive(k)
	if degree <= 2 || left.weakly == never {
		return left
	}
	determinants := side{strictly: unknown, weakly: unknown}
	_ = s.meter.Try(min(hurwitzEffort, s.meter.Left()/3), func() {
		// The criteria begin with every other coefficient, and those were asked for above.
		determinants = s.arePositive(matrix.Criteria(s.field, k, false)[(degree+1)/2:])
	})
	left = left.and(determinants)
	if degree > 3 || s.problem.Discrete {
		left.weakly = allOf(left.weakly, anyOf(left.strictly, unknown))
	}
	return left
}

// metzlerStable uses that a Metzler matrix is stable exactly when its negative is an M-matrix, whose
// leading minors are positive. If only the last is zero, it is a singular M-matrix, and no eigenvalue grows.
func (s *solver) metzlerStable(m matrix.Matrix) side {
	if s.problem.Discrete { // A matrix without negative entries shrinks exactly when m - I is stable.
		m = mapSlice(m, slices.Clone)
		for i := range m {
			m[i][i] = s.field.Minus(m[i][i], field.Int(1))
		}
	}
	minors := matrix.Minors(s.field, m)
	positive := s.haveSign(minors, field.Positive)
	necessary := allOf(s.haveSign(minors, field.NonNegative)...)
	sufficient := allOf(positive[:len(m)-1]...)
	return side{strictly: allOf(positive...), weakly: allOf(necessary, anyOf(sufficient, unknown)), criteria: minors}
}

// realRootCriteria returns quantities of which none is negative exactly when all roots are real.
// That is when the Hankel matrix of the roots' power sums is positive semidefinite (Hermite), and so
// when the coefficients of its own characteristic polynomial alternate in sign.
func (s *solver) realRootCriteria(k []poly.Frac) []poly.Frac {
	f, n := s.field, len(k)-1
	if n < 2 {
		return nil
	}
	// Newton's identities give each power sum from those before it.
	sums := []poly.Frac{field.Int(int64(n))}
	for power := 1; power <= 2*n-2; power++ {
		var sum poly.Frac
		for i := 1; i <= min(power, n); i++ {
			earlier := field.Int(int64(power))
			if i < power {
				earlier = sums[power-i]
			}
			sum = f.Minus(sum, f.Times(k[n-i], earlier))
		}
		sums = append(sums, s.normal(sum))
	}
	hankel := matrix.NewMatrix(n)
	for i := range hankel {
		copy(hankel[i], sums[i:])
	}
	if n <= 3 { // There is at most one complex pair, which the discriminant shows.
		return []poly.Frac{f.Det(hankel)}
	}
	criteria := f.CharPoly(hankel)[:n]
	for power := n - 1; power >= 0; power -= 2 {
		criteria[power] = criteria[power].Neg()
	}
	return criteria
}

func (c *compiler) hasRealRoots(k []poly.Frac) *formula {
	return allOf(c.solver.haveSign(c.solver.realRootCriteria(k), field.NonNegative)...)
}

// hasRootsOnBorder returns the condition that all roots lie on the border of stability and none is
// real. The polynomial is then one in z^2, whose roots in z^2 are real and negative.
func (c *compiler) hasRootsOnBorder(k []poly.Frac) *formula {
	s := c.solver
	k = s.inContinuousTime(k)
	lead := s.normal(k[len(k)-1])
	if hasOddDegree := len(k)%2 == 0; hasOddDegree || lead.IsZero() {
		return never
	}
	conditions := []*formula{s.hasSign(lead, field.NonZero)}
	var inSquare []poly.Frac
	for power, x := range k {
		x = s.field.Over(x, lead)
		wanted := field.Zero
		if power%2 == 0 {
			wanted = field.Positive
			inSquare = append(inSquare, x)
		}
		conditions = append(conditions, s.hasSign(x, wanted))
	}
	hasSigns := allOf(conditions...)
	if hasSigns == never {
		return never
	}
	return allOf(hasSigns, c.hasRealRoots(inSquare))
}
