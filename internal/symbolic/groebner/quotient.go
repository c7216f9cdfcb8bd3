package groebner

import (
	"math/big"
	"math/rand/v2"
	"slices"

	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/poly"
)

// A quotient is the ring of polynomials modulo an ideal with finitely many solutions. As a
// vector space it has one dimension for each of them, counted with multiplicity.
type quotient struct {
	*basis
	ring     *poly.Ring
	standard []monomial // a basis of the vector space

	// The standard monomials are at first those that no leading term divides, and index finds them.
	// A larger ideal keeps some, and a row of projection takes the parent's coordinates to each one's.
	index      map[string]int
	parent     *quotient
	projection []vector
}

// A vector is an element of a quotient, with integer coordinates over a positive denominator.
type vector struct {
	coords []*big.Int
	den    *big.Int
}

func newQuotient(ring *poly.Ring, b *basis) *quotient {
	q := &quotient{basis: b, ring: ring, index: map[string]int{}}
	visit := func(m monomial) {
		b.meter.Spend(3 * b.step())
		if _, seen := q.index[m.key()]; !seen && b.reducer(m) == nil {
			q.index[m.key()], q.standard = len(q.standard), append(q.standard, m)
			b.meter.Hold(len(q.standard)*len(q.standard), 0) // the matrices to come
		}
	}
	visit(b.one())
	for i, variables := 0, b.variables(); i < len(q.standard); i++ {
		for _, v := range variables {
			visit(q.standard[i].times(v))
		}
	}
	return q
}

func (q *quotient) vectorOf(p sum) vector {
	if q.parent != nil {
		v := q.parent.vectorOf(p)
		coords, den := q.apply(q.projection, v.coords)
		return vector{coords, q.mul(den, v.den)}
	}
	p, by := q.reduce(p, 0)
	g := q.gcd(by.num, by.den)
	if by.den.Sign() < 0 {
		g.Neg(g)
	}
	q.meter.Spend(q.step().Times(len(q.standard) + len(p)))
	v, num := vector{make([]*big.Int, len(q.standard)), q.quo(by.den, g)}, q.quo(by.num, g)
	for i := range v.coords {
		v.coords[i] = new(big.Int)
	}
	for _, t := range p {
		v.coords[q.index[t.key()]] = q.mul(t.coef, num)
	}
	return v
}

// multiplication returns the products of u with the standard monomials.
func (q *quotient) multiplication(u sum) []vector {
	rows := make([]vector, len(q.standard))
	for i, m := range q.standard {
		rows[i] = q.vectorOf(q.times(term{big.NewInt(1), m}, u))
	}
	return rows
}

// charPoly returns the characteristic polynomial of a multiplication. Its roots are the values of u at the solutions.
func (q *quotient) charPoly(rows []vector, z poly.Var) poly.Poly {
	m, dens := make([][]poly.Poly, len(rows)), make([]poly.Poly, len(rows))
	for i, row := range rows {
		q.meter.Spend(budget.Work(100).Times(len(rows)))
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
			q.meter.Spend(budget.Product(x.BitLen(), b[i].BitLen()))
			total.Add(total, product.Mul(x, b[i]))
		}
	}
	return total
}

// A probe is a column of polynomials in z, lowest power first: the adjugate of z less a multiplication, times a
// random column. At a simple eigenvalue it is a multiple, rarely 0, of the standard monomials at that solution.
type probe [][]*big.Int

// newProbe is Horner's rule on (f(z) - f(M))/(z - M), where M is the multiplication and f its characteristic polynomial.
func (q *quotient) newProbe(rows []vector, f []poly.Poly, random *rand.Rand) probe {
	start, column := make([]*big.Int, len(rows)), make([]*big.Int, len(rows))
	for i := range start {
		start[i], column[i] = big.NewInt(random.Int64N(1<<16)), new(big.Int)
	}
	p := make(probe, len(rows))
	for k := len(rows) - 1; k >= 0; k-- {
		next, extra := q.apply(rows, column)
		if extra.BitLen() > 1 { // keep everything over one denominator
			for _, numbers := range append(p[k+1:], start) {
				for i, x := range numbers {
					numbers[i] = q.mul(x, extra)
				}
			}
		}
		coef := f[k+1].Constant()
		for i, x := range next {
			x.Add(x, q.mul(coef, start[i]))
		}
		q.meter.Hold(len(rows)*len(rows), next[0].BitLen())
		p[k], column = next, next
	}
	return p
}

// apply returns the matrix times a column, over the least denominator.
func (q *quotient) apply(rows []vector, column []*big.Int) (product []*big.Int, den *big.Int) {
	product, den = make([]*big.Int, len(rows)), big.NewInt(1)
	for i, row := range rows {
		x := q.mul(q.dot(row.coords, column), den)
		g := q.gcd(row.den, x)
		product[i] = q.quo(x, g)
		if extra := q.quo(row.den, g); extra.BitLen() > 1 {
			den = q.mul(den, extra)
			for j := range i {
				product[j] = q.mul(product[j], extra)
			}
		}
	}
	return product, den
}

// read returns the polynomial in z that the probe gives for the coordinates of an element.
func (q *quotient) read(p probe, coords []*big.Int, z poly.Var) poly.Poly {
	coefs := make([]poly.Poly, len(p))
	for k, column := range p {
		coefs[k] = poly.Const(q.dot(coords, column))
	}
	return q.ring.FromCoeffs(z, coefs)
}

// compose returns a multiple of p(u), by Horner's rule.
func (q *quotient) compose(p []poly.Poly, u sum) sum {
	var value sum // over den
	den := big.NewInt(1)
	for _, c := range slices.Backward(p) {
		var next sum
		if !c.IsZero() {
			next = sum{{q.mul(c.Constant(), den), q.one()}}
		}
		for _, t := range u {
			next = q.plusMultiple(next, t, value)
		}
		v := q.vectorOf(next)
		value, den = nil, q.mul(den, v.den)
		for i, x := range v.coords {
			if x.Sign() != 0 {
				value = append(value, term{x, q.standard[i]})
			}
		}
		slices.SortFunc(value, descending)
	}
	_, value = q.primitive(value)
	return value
}

// modulo adds p to the ideal. Linear algebra does that with far shorter numbers than Buchberger's algorithm.
func (q *quotient) modulo(p sum) *quotient {
	n := len(q.standard)
	multiples := make([][]poly.Frac, n)
	for i, row := range q.multiplication(p) {
		for _, x := range slices.Backward(row.coords) { // so that the low monomials stay
			multiples[i] = append(multiples[i], poly.Const(x).Frac())
		}
	}
	part := &quotient{basis: q.basis, ring: q.ring, parent: q}
	for _, null := range slices.Backward(q.ring.NullSpace(multiples)) {
		slices.Reverse(null)
		free := slices.IndexFunc(null, func(f poly.Frac) bool { return !f.IsZero() })
		part.standard, part.projection = append(part.standard, q.standard[free]), append(part.projection, q.cleared(null))
	}
	return part
}

// cleared puts constants over one denominator.
func (q *quotient) cleared(numbers []poly.Frac) vector {
	v := vector{den: big.NewInt(1)}
	for _, f := range numbers {
		den := f.Den().Constant()
		v.den = q.mul(v.den, q.quo(den, q.gcd(den, v.den)))
	}
	for _, f := range numbers {
		v.coords = append(v.coords, q.mul(f.Num().Constant(), q.quo(v.den, f.Den().Constant())))
	}
	return v
}
