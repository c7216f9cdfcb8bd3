package algebraic

import (
	"math"
	"math/big"
	"slices"

	"epic/internal/symbolic/budget"
)

// This file isolates the positive roots of a polynomial by continued fractions (Akritas and Strzeboński
// 2005). By Descartes' rule of signs, a polynomial whose coefficients change sign once has exactly one
// positive root, and one with no change has none. Any other is split: p(x + 1) has the roots above 1,
// and (x + 1)^n*p(1/(x + 1)) has those below. By Vincent's theorem this comes to an end.

// A mobius is a transformed polynomial p. Each of its positive roots x stands for the root
// (a*x + b)/(c*x + d) of the original one.
type mobius struct {
	p          integers
	a, b, c, d *big.Int
}

// positiveRoots isolates, in ascending order, the positive roots of an irreducible p of degree 2 or
// more. No root is rational, so none falls on a point at which the line is cut.
func positiveRoots(m *budget.Meter, p integers) []*bracket {
	var found []*bracket
	todo := []mobius{{p.clone(), big.NewInt(1), new(big.Int), new(big.Int), big.NewInt(1)}}
	for len(todo) > 0 {
		c := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		switch c.p.signChanges() {
		case 0:
		case 1:
			end := c.at(m, c.p.lowerRootBound())
			otherEnd := c.at(m, c.p.rootBound())
			found = append(found, newBracket(m, p, end, otherEnd))
		default:
			if exp := c.p.lowerRootBound(); exp >= 0 { // One step skips all up to 2^exp.
				c.stretch(m, uint(exp))
				c.shift(m)
				todo = append(todo, c)
				continue
			}
			below := c.reciprocal()
			below.shift(m)
			c.shift(m)
			todo = append(todo, c, below)
		}
	}
	slices.SortFunc(found, func(a, b *bracket) int { return a.lower().Cmp(b.lower()) })
	return found
}

// reciprocal returns a copy with 1/x in place of x.
func (c mobius) reciprocal() mobius {
	clone := func(x *big.Int) *big.Int { return new(big.Int).Set(x) }
	return mobius{p: c.p.reversed(), a: clone(c.b), b: clone(c.a), c: clone(c.d), d: clone(c.c)}
}

// stretch puts x * 2^exp in place of x.
func (c mobius) stretch(m *budget.Meter, exp uint) {
	m.Spend(budget.Product(c.p.bitLen()+int(exp)*len(c.p), 0).Times(len(c.p)))
	for k, x := range c.p {
		x.Lsh(x, exp*uint(k))
	}
	c.a.Lsh(c.a, exp)
	c.c.Lsh(c.c, exp)
}

// shift puts x + 1 in place of x. This Taylor shift is Horner's rule n times over, and needs only additions.
func (c mobius) shift(m *budget.Meter) {
	n := c.p.degree()
	m.Spend(budget.Work(12+(c.p.bitLen()+n)/80).Times(n*(n+12)/2) + 500)
	for i := range n {
		for k := n - 1; k >= i; k-- {
			c.p[k].Add(c.p[k], c.p[k+1])
		}
	}
	c.b.Add(c.b, c.a)
	c.d.Add(c.d, c.c)
}

// at returns the point that x = 2^exp stands for.
func (c mobius) at(m *budget.Meter, exp int) *big.Rat {
	combine := func(s, t *big.Int) *big.Int {
		sum := new(big.Int).Lsh(s, uint(max(exp, 0)))
		return sum.Add(sum, new(big.Int).Lsh(t, uint(max(-exp, 0))))
	}
	num, den := combine(c.a, c.b), combine(c.c, c.d)
	m.Spend(budget.GCD(num.BitLen(), den.BitLen()))
	return new(big.Rat).SetFrac(num, den)
}

func (p integers) signChanges() int {
	changes, last := 0, 0
	for _, c := range p {
		if s := c.Sign(); s != 0 {
			if s == -last {
				changes++
			}
			last = s
		}
	}
	return changes
}

// rootBound returns an exponent such that 2 to it is above the positive roots of p, whose signs change.
//
// It is the local-max quadratic bound (Akritas, Strzeboński and Vigklas 2008). Each term against the
// leading sign is paired with a share of a higher term that has the leading sign: a half the first time
// that term is used, then a quarter, and so on. Where every share outweighs its partner, p has no root.
// Each term takes the partner that outweighs it soonest.
func (p integers) rootBound() int {
	bound, lead, halvings := math.Inf(-1), p[p.degree()].Sign(), make([]int, len(p))
	for i := p.degree() - 1; i >= 0; i-- {
		if p[i].Sign() != -lead {
			continue
		}
		least, by := math.Inf(1), 0
		for j := i + 1; j < len(p); j++ {
			if p[j].Sign() != lead {
				continue
			}
			if exp := float64(p[i].BitLen()-p[j].BitLen()+2+halvings[j]) / float64(j-i); exp < least {
				least, by = exp, j
			}
		}
		halvings[by]++
		bound = max(bound, least)
	}
	return int(math.Ceil(bound))
}

// lowerRootBound returns an exponent such that 2 to it is below the positive roots of p, whose signs change.
func (p integers) lowerRootBound() int { return -p.reversed().rootBound() }
