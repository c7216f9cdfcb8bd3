package poly

import (
	"math/big"
	"slices"

	"epic/internal/symbolic/budget"
)

// This file has the polynomials in one variable with big coefficients that factoring needs: over the
// integers, and modulo a large number such as a power of a prime.

// A dense polynomial has one variable and integer coefficients, lowest power first.
type dense []*big.Int

func newDense(length int) dense {
	d, numbers := make(dense, length), make([]big.Int, length)
	for i := range d {
		d[i] = &numbers[i]
	}
	return d
}

// dense lists the coefficients, read-only, of a polynomial in at most one variable.
func (r *Ring) dense(p Poly) dense {
	n := p.TotalDegree() + 1
	r.Meter.Spend(budget.Work(30).Times(n) + budget.Memory(40*n))
	d := newDense(n)
	for _, t := range p.terms {
		d[totalDegree(t.Powers)] = t.Coef
	}
	return d
}

func (d dense) degree() int { return len(d) - 1 }

func (d dense) lead() *big.Int { return d[len(d)-1] }

// poly returns d as a polynomial in v.
func (d dense) poly(v Var) Poly {
	terms, powers := make([]Term, 0, len(d)), make([]Power, len(d))
	for e, c := range slices.Backward(d) {
		if c.Sign() != 0 {
			powers[e] = Power{v, int32(e)}
			terms = append(terms, Term{c, powers[e : e+min(e, 1) : e+1]})
		}
	}
	return Poly{terms}
}

// modulo returns the image of d in a field.
func (d dense) modulo(f field) modPoly {
	image := make(modPoly, len(d))
	for i, c := range d {
		image[i] = f.reduce(c)
	}
	return image.trim()
}

func (a modPoly) dense() dense {
	d := newDense(len(a))
	for i, c := range a {
		d[i].SetUint64(c)
	}
	return d
}

// residues is arithmetic on dense polynomials modulo an integer. It does not trim them.
type residues struct {
	ring    *Ring
	modulus *big.Int
}

// charge pays for so many products and reductions of coefficients.
func (z residues) charge(products, reductions int) {
	n := wordsOf(z.modulus)
	z.ring.spend(products+3*reductions, 15+mulCost(n, n))
}

// mulAdd returns c + sign*a*b.
func (z residues) mulAdd(c dense, sign int, a, b dense) dense {
	size := max(len(c), len(a)+len(b)-1)
	z.charge(len(a)*len(b), size)
	sum, product := newDense(size), new(big.Int)
	for i, x := range a {
		for j, y := range b {
			sum[i+j].Add(sum[i+j], product.Mul(x, y))
		}
	}
	for i, x := range sum {
		if sign < 0 {
			x.Neg(x)
		}
		if i < len(c) {
			x.Add(x, c[i])
		}
		x.Mod(x, z.modulus)
	}
	return sum
}

func (z residues) mul(a, b dense) dense { return z.mulAdd(nil, 1, a, b) }

// divide returns the quotient and remainder of a by a monic b.
func (z residues) divide(a, b dense) (quotient, remainder dense) {
	n := b.degree()
	if len(a) <= n {
		return nil, a
	}
	z.charge((len(a)-n)*n, len(a))
	work, product := newDense(len(a)), new(big.Int)
	for i, x := range a {
		work[i].Set(x)
	}
	for i, top := range slices.Backward(work) {
		top.Mod(top, z.modulus)
		for j := 0; i >= n && j < n; j++ {
			work[i-n+j].Sub(work[i-n+j], product.Mul(top, b[j]))
		}
	}
	return work[n:], work[:n]
}

// signed overwrites a residue with the integer of least magnitude that it stands for.
func (z residues) signed(x *big.Int) *big.Int {
	if below := new(big.Int).Sub(x, z.modulus); below.CmpAbs(x) < 0 {
		x.Set(below)
	}
	return x
}
