package algebraic

import (
	"math/big"
	"slices"

	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/poly"
)

// This file has the dense polynomials in one variable that the package works with: Poly, with rational
// coefficients, for its callers, and integers for its own arithmetic. For gcds and factoring they are
// converted to the sparse ones of package poly.

// The variables of this package's sparse polynomials.
const (
	eigenVar poly.Var = iota // of a characteristic polynomial
	rootVar                  // stands for the Root
)

// A Poly is a polynomial in one variable, lowest power first. A nil coefficient is 0.
type Poly []*big.Rat

// A Ratio is a quotient of polynomials. A nil Den is 1, so the zero Ratio is 0.
type Ratio struct{ Num, Den Poly }

func isZero(c *big.Rat) bool { return c == nil || c.Sign() == 0 }

func (p Poly) trim() Poly {
	for len(p) > 0 && isZero(p[len(p)-1]) {
		p = p[:len(p)-1]
	}
	return p
}

func (f Ratio) isConst() bool { return len(f.Num.trim()) <= 1 && len(f.Den.trim()) <= 1 }

// cleared returns integer coefficients, and the least number by which p is multiplied to give them.
func (p Poly) cleared(m *budget.Meter) (integers, *big.Int) {
	p = p.trim()
	den, part := big.NewInt(1), new(big.Int)
	for _, c := range p {
		if !isZero(c) && !c.IsInt() {
			m.Spend(budget.GCD(den.BitLen(), c.Denom().BitLen()))
			den.Mul(den, part.Quo(c.Denom(), part.GCD(nil, nil, den, c.Denom())))
		}
	}
	q := make(integers, len(p))
	for k, c := range p {
		q[k] = new(big.Int)
		if !isZero(c) {
			m.Spend(2 * budget.Product(den.BitLen(), ratBits(c)))
			q[k].Mul(part.Quo(den, c.Denom()), c.Num())
		}
	}
	return q, den
}

// frac returns p as a function of rootVar.
func (p Poly) frac(ring *poly.Ring) poly.Frac {
	q, den := p.cleared(ring.Meter)
	return ring.Quo(q.sparse(rootVar), poly.Const(den))
}

func (f Ratio) frac(ring *poly.Ring) poly.Frac {
	if len(f.Den) == 0 {
		return f.Num.frac(ring)
	}
	return ring.Over(f.Num.frac(ring), f.Den.frac(ring))
}

// at returns p(x) as a quotient that is not in lowest terms.
func (p Poly) at(m *budget.Meter, x *big.Rat) (num, den *big.Int) {
	q, den := p.cleared(m)
	num, power := q.homogeneous(m, x.Num(), x.Denom())
	return num, den.Mul(den, power)
}

// integers is a polynomial with integer coefficients, lowest power first.
type integers []*big.Int

// integersOf lists the coefficients, read-only, of a polynomial in at most one variable.
func integersOf(p poly.Poly) integers {
	q := slices.Repeat(integers{new(big.Int)}, p.TotalDegree()+1)
	for _, t := range p.Terms() {
		if len(t.Powers) == 0 {
			q[0] = t.Coef
		} else {
			q[t.Powers[0].Exp] = t.Coef
		}
	}
	return q
}

func (p integers) degree() int { return len(p) - 1 }

func (p integers) bitLen() int {
	longest := 0
	for _, c := range p {
		longest = max(longest, c.BitLen())
	}
	return longest
}

// sparse returns p as a polynomial in v.
func (p integers) sparse(v poly.Var) poly.Poly {
	terms := make([]poly.Term, len(p))
	for k, c := range p {
		terms[k].Coef = c
		if k > 0 {
			terms[k].Powers = []poly.Power{{Var: v, Exp: int32(k)}}
		}
	}
	return poly.FromTerms(terms)
}

func (p integers) rationals() Poly {
	q := make(Poly, len(p))
	for k, c := range p {
		q[k] = new(big.Rat).SetInt(c)
	}
	return q
}

func (p integers) clone() integers {
	q := make(integers, len(p))
	for k, c := range p {
		q[k] = new(big.Int).Set(c)
	}
	return q
}

// mirrored returns p(-x).
func (p integers) mirrored() integers {
	q := p.clone()
	for k := 1; k < len(q); k += 2 {
		q[k].Neg(q[k])
	}
	return q
}

// reversed returns the polynomial of the reciprocals of the roots.
func (p integers) reversed() integers {
	q := p.clone()
	slices.Reverse(q)
	return q
}

// homogeneous returns p(num/den) as value/power, where power is den to the degree of p. It is Horner's
// rule without a division.
func (p integers) homogeneous(m *budget.Meter, num, den *big.Int) (value, power *big.Int) {
	value, power = new(big.Int), big.NewInt(1)
	term := new(big.Int)
	for k, c := range slices.Backward(p) {
		m.Spend(budget.Product(value.BitLen(), num.BitLen()) +
			budget.Product(power.BitLen(), c.BitLen()+den.BitLen()))
		value.Add(value.Mul(value, num), term.Mul(c, power))
		if k > 0 {
			power.Mul(power, den)
		}
	}
	return value, power
}

// atDyadic returns p(x * 2^exp) times a power of 2 that does not depend on x.
func (p integers) atDyadic(m *budget.Meter, x *big.Int, exp int) *big.Int {
	if exp > 0 {
		x, exp = new(big.Int).Lsh(x, uint(exp)), 0
	}
	m.Spend(budget.Product(p.bitLen()+max(x.BitLen(), -exp)*len(p)/2, x.BitLen()+128).Times(len(p)))
	value, product, term := new(big.Int), new(big.Int), new(big.Int)
	for k, c := range slices.Backward(p) {
		value.Add(product.Mul(value, x), term.Lsh(c, uint(-exp*(p.degree()-k))))
	}
	return value
}
