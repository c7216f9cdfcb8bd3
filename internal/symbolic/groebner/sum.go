package groebner

import (
	"math/big"
	"slices"

	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/poly"
)

// A term is an integer times a monomial.
type term struct {
	coef *big.Int
	monomial
}

func descending(a, b term) int { return b.compare(a.monomial) }

// A sum is an immutable polynomial, with its terms in descending order.
type sum []term

// bitLen returns the length of the longest coefficient.
func (p sum) bitLen() int {
	longest := 0
	for _, t := range p {
		longest = max(longest, t.coef.BitLen())
	}
	return longest
}

// A space is metered arithmetic on sums and their coefficients. The variables of a sum are some spare
// ones, which may stand for inverses, and then the unknowns.
type space struct {
	meter    *budget.Meter
	unknowns []poly.Var // ascending
	spare    int
}

// width is the number of variables.
func (s space) width() int { return s.spare + len(s.unknowns) }

// monomialBits is the memory that the exponents of a monomial take.
func (s space) monomialBits() int { return 32 * s.width() }

// step is the work of making or comparing a monomial.
func (s space) step() budget.Work { return budget.Work(30 + 3*s.width()) }

func (s space) one() monomial { return newMonomial(make([]int32, s.width())) }

func (s space) variable(i int) monomial {
	exps := make([]int32, s.width())
	exps[i] = 1
	return newMonomial(exps)
}

// sumOf converts a polynomial in the unknowns.
func (s space) sumOf(p poly.Poly) sum {
	s.meter.Spend(s.step().Times(4 * p.Len()))
	q := make(sum, p.Len())
	for k, t := range p.Terms() {
		exps := make([]int32, s.width())
		for _, w := range t.Powers {
			i, _ := slices.BinarySearch(s.unknowns, w.Var)
			exps[s.spare+i] = w.Exp
		}
		q[k] = term{t.Coef, newMonomial(exps)}
	}
	slices.SortFunc(q, descending)
	return q
}

// times returns t * p.
func (s space) times(t term, p sum) sum {
	s.meter.Spend((60 + s.step() + budget.Product(t.coef.BitLen(), p.bitLen())).Times(len(p)))
	s.meter.Hold(len(p), t.coef.BitLen()+p.bitLen()+s.monomialBits())
	q, coefs := make(sum, len(p)), make([]big.Int, len(p))
	for i, u := range p {
		q[i] = term{coefs[i].Mul(t.coef, u.coef), u.times(t.monomial)}
	}
	return q
}

// plusMultiple returns p + t*q.
func (s space) plusMultiple(p sum, t term, q sum) sum {
	var work scratch
	work.load(s, p)
	work.update(s, big.NewInt(1), t, q)
	return work.terms
}

// gcd returns the gcd of a and b. Euclid's steps end when they reach it, so their cost is known, and
// charged, only afterwards.
func (s space) gcd(a, b *big.Int) *big.Int {
	s.meter.Spend(budget.Product(a.BitLen(), b.BitLen()))
	s.meter.Afford(budget.GCD(a.BitLen(), b.BitLen()))
	g := new(big.Int).GCD(nil, nil, a, b)
	s.meter.Spend(budget.PartialGCD(min(a.BitLen(), b.BitLen()), g.BitLen()))
	return g
}

func (s space) quo(a, b *big.Int) *big.Int {
	s.meter.Spend(budget.Product(max(0, a.BitLen()-b.BitLen()), b.BitLen()))
	return new(big.Int).Quo(a, b)
}

func (s space) mul(a, b *big.Int) *big.Int {
	s.meter.Spend(budget.Product(a.BitLen(), b.BitLen()))
	return new(big.Int).Mul(a, b)
}

// cancelling returns the least x and y with x*a + y*b = 0.
func (s space) cancelling(a, b *big.Int) (x, y *big.Int) {
	g := s.gcd(a, b)
	y = s.quo(a, g)
	return s.quo(b, g), y.Neg(y)
}

// primitive splits p into a positive integer and a sum with coprime coefficients.
func (s space) primitive(p sum) (*big.Int, sum) {
	content := new(big.Int)
	for _, t := range p {
		content = s.gcd(content, t.coef)
		if content.BitLen() == 1 {
			return content, p
		}
	}
	if len(p) == 0 {
		return big.NewInt(1), nil
	}
	q := make(sum, len(p))
	for i, t := range p {
		q[i] = term{s.quo(t.coef, content), t.monomial}
	}
	return content, q
}
