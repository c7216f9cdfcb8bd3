package groebner

import (
	"math/big"
	"math/rand/v2"
	"slices"

	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/poly"
)

// This file is linear algebra in the quotient ring Q[x]/I, for an ideal I with finitely many solutions.
// The monomials that no leading term of its Gröbner basis divides, the standard monomials, are a basis
// of that ring as a vector space. Multiplying by a polynomial u is then a matrix M. At each solution,
// the values of the standard monomials form an eigenvector of M, and the value of u is its eigenvalue.

// A quotient is the ring of polynomials modulo an ideal with finitely many solutions. As a
// vector space it has one dimension for each of them, counted with multiplicity.
type quotient struct {
	basis    *basis
	space    space // that of the basis
	ring     *poly.Ring
	standard []monomial

	// index gives the place of each standard monomial, if the ideal is that of the basis.
	index map[string]int

	// If the ideal is larger, the quotient keeps only some standard monomials of its parent. Each row of
	// the projection takes coordinates in the parent to the coordinate of one of those.
	parent     *quotient
	projection []vector
}

// A vector is an element of a quotient, with integer coordinates over a positive denominator.
type vector struct {
	coords []*big.Int
	den    *big.Int
}

// newQuotient lists the standard monomials of a finite basis, by a breadth-first search from 1.
func newQuotient(ring *poly.Ring, b *basis) *quotient {
	q := &quotient{basis: b, space: b.space, ring: ring, index: map[string]int{}}
	visit := func(m monomial) {
		b.meter.Spend(3 * b.step())
		if _, seen := q.index[m.key()]; !seen && b.reducer(m) == nil {
			q.index[m.key()] = len(q.standard)
			q.standard = append(q.standard, m)
			b.meter.Hold(len(q.standard)*len(q.standard), 0) // for the matrices to come
		}
	}
	visit(b.one())
	variables := b.variables()
	for i := 0; i < len(q.standard); i++ {
		for _, v := range variables {
			visit(q.standard[i].times(v))
		}
	}
	return q
}

// vectorOf returns the coordinates of p: the coefficients of its remainder by the basis.
func (q *quotient) vectorOf(p sum) vector {
	if q.parent != nil {
		v := q.parent.vectorOf(p)
		coords, den := q.apply(q.projection, v.coords)
		return vector{coords, q.space.mul(den, v.den)}
	}
	p, by := q.basis.reduce(p, 0)
	g := q.space.gcd(by.num, by.den)
	if by.den.Sign() < 0 {
		g.Neg(g)
	}
	q.space.meter.Spend(q.space.step().Times(len(q.standard) + len(p)))
	v := vector{coords: make([]*big.Int, len(q.standard)), den: q.space.quo(by.den, g)}
	num := q.space.quo(by.num, g)
	for i := range v.coords {
		v.coords[i] = new(big.Int)
	}
	for _, t := range p {
		v.coords[q.index[t.key()]] = q.space.mul(t.coef, num)
	}
	return v
}

// multiplication returns the matrix of multiplying by u. Row i is u times standard monomial i.
func (q *quotient) multiplication(u sum) []vector {
	rows := make([]vector, len(q.standard))
	for i, m := range q.standard {
		rows[i] = q.vectorOf(q.space.times(term{big.NewInt(1), m}, u))
	}
	return rows
}

// charPoly returns the primitive characteristic polynomial, in z, of the multiplication by some u.
// Its roots are the values of u at the solutions.
func (q *quotient) charPoly(rows []vector, z poly.Var) poly.Poly {
	m, dens := make([][]poly.Poly, len(rows)), make([]poly.Poly, len(rows))
	for i, row := range rows {
		q.space.meter.Spend(budget.Work(100).Times(len(rows)))
		for _, c := range row.coords {
			m[i] = append(m[i], poly.Const(c))
		}
		dens[i] = poly.Const(row.den)
	}
	_, f := q.ring.Primitive(q.ring.Pencil(m, dens, z))
	return f
}

func (q *quotient) dot(a, b []*big.Int) *big.Int {
	total, product := new(big.Int), new(big.Int)
	for i, x := range a {
		if x.Sign() != 0 && b[i].Sign() != 0 {
			q.space.meter.Spend(budget.Product(x.BitLen(), b[i].BitLen()))
			total.Add(total, product.Mul(x, b[i]))
		}
	}
	return total
}

// startRange bounds the entries of the random column. The larger it is, the more seldom an eigenvector
// is missed and another column is needed, and the longer the numbers are.
const startRange = 1 << 16

// An adjugateColumn is adj(z*I - M)*s, for a multiplication M and a random column s. It is a column of
// polynomials in z, stored as one column of integers for each power, the lowest first. Since
// (z*I - M)*adj(z*I - M) = det(z*I - M)*I, it is an eigenvector when z is a simple eigenvalue, or rarely 0.
type adjugateColumn [][]*big.Int

// newAdjugateColumn uses that adj(z*I - M) = (f(z) - f(M))/(z*I - M), where f is the characteristic
// polynomial of M. By Horner's rule, the column of z^k is M times that of z^(k+1), plus f[k+1]*s.
func (q *quotient) newAdjugateColumn(rows []vector, f []poly.Poly, random *rand.Rand) adjugateColumn {
	start, column := make([]*big.Int, len(rows)), make([]*big.Int, len(rows))
	for i := range start {
		start[i], column[i] = big.NewInt(random.Int64N(startRange)), new(big.Int)
	}
	p := make(adjugateColumn, len(rows))
	for k := len(rows) - 1; k >= 0; k-- {
		next, den := q.apply(rows, column)
		if den.BitLen() > 1 { // Only the direction matters, so all else is scaled up to the new denominator.
			for _, numbers := range append(p[k+1:], start) {
				for i, x := range numbers {
					numbers[i] = q.space.mul(x, den)
				}
			}
		}
		coef := f[k+1].Constant()
		for i, x := range next {
			x.Add(x, q.space.mul(coef, start[i]))
		}
		q.space.meter.Hold(len(rows)*len(rows), next[0].BitLen())
		p[k], column = next, next
	}
	return p
}

// apply returns the matrix times a column, over the least denominator.
func (q *quotient) apply(rows []vector, column []*big.Int) (product []*big.Int, den *big.Int) {
	product, den = make([]*big.Int, len(rows)), big.NewInt(1)
	for i, row := range rows {
		x := q.space.mul(q.dot(row.coords, column), den)
		g := q.space.gcd(row.den, x)
		product[i] = q.space.quo(x, g)
		if extra := q.space.quo(row.den, g); extra.BitLen() > 1 {
			den = q.space.mul(den, extra)
			for j := range i {
				product[j] = q.space.mul(product[j], extra)
			}
		}
	}
	return product, den
}

// entryOf returns the polynomial in z that, at a simple eigenvalue, is in proportion to the value at that
// solution of the element with the given coordinates. The factor is the same for every element.
func (q *quotient) entryOf(p adjugateColumn, coords []*big.Int, z poly.Var) poly.Poly {
	coefs := make([]poly.Poly, len(p))
	for k, column := range p {
		coefs[k] = poly.Const(q.dot(coords, column))
	}
	return q.ring.FromCoeffs(z, coefs)
}

// compose returns a multiple of p(u), by Horner's rule. p is constant coefficients, the lowest power first.
func (q *quotient) compose(p []poly.Poly, u sum) sum {
	var value sum // The value so far is value/den.
	den := big.NewInt(1)
	for _, c := range slices.Backward(p) {
		var next sum
		if !c.IsZero() {
			next = sum{{q.space.mul(c.Constant(), den), q.space.one()}}
		}
		for _, t := range u {
			next = q.space.plusMultiple(next, t, value)
		}
		v := q.vectorOf(next)
		value, den = nil, q.space.mul(den, v.den)
		for i, x := range v.coords {
			if x.Sign() != 0 {
				value = append(value, term{x, q.standard[i]})
			}
		}
		slices.SortFunc(value, descending)
	}
	_, value = q.space.primitive(value)
	return value
}

// modulo returns the quotient by the ideal with p added. Its coordinates are the linear forms that vanish
// on all multiples of p. Linear algebra finds those with far shorter numbers than Buchberger's algorithm.
func (q *quotient) modulo(p sum) *quotient {
	multiples := make([][]poly.Frac, len(q.standard))
	for i, row := range q.multiplication(p) {
		// The columns are reversed, so that the high monomials become pivots and the low ones stay.
		for _, x := range slices.Backward(row.coords) {
			multiples[i] = append(multiples[i], poly.Const(x).Frac())
		}
	}
	part := &quotient{basis: q.basis, space: q.space, ring: q.ring, parent: q}
	for _, null := range slices.Backward(q.ring.NullSpace(multiples)) {
		slices.Reverse(null)
		free := slices.IndexFunc(null, func(f poly.Frac) bool { return !f.IsZero() })
		part.standard = append(part.standard, q.standard[free])
		part.projection = append(part.projection, q.cleared(null))
	}
	return part
}

// cleared puts constants over one denominator.
func (q *quotient) cleared(numbers []poly.Frac) vector {
	v := vector{den: big.NewInt(1)}
	for _, f := range numbers {
		den := f.Den().Constant()
		v.den = q.space.mul(v.den, q.space.quo(den, q.space.gcd(den, v.den)))
	}
	for _, f := range numbers {
		v.coords = append(v.coords, q.space.mul(f.Num().Constant(), q.space.quo(v.den, f.Den().Constant())))
	}
	return v
}
