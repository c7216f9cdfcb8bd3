package algebraic

import (
	"math"
	"math/big"
	"slices"

	"epic/internal/symbolic/budget"
)

// A chart is a polynomial whose positive roots x are the roots (a*x + b)/(c*x + d) of another.
type chart struct {
	p          integers
	a, b, c, d *big.Int
}

// positiveRoots isolates, in ascending order, the positive roots of an irreducible p of degree
// 2 or more. It expands them in continued fractions until Descartes' rule of signs counts
// one or none (Akritas and Strzeboński 2005). No root is rational, so none falls on a cut.
func positiveRoots(m *budget.Meter, p integers) []*bracket {
	var found []*bracket
	todo := []chart{{p.clone(), big.NewInt(1), new(big.Int), new(big.Int), big.NewInt(1)}}
	for len(todo) > 0 {
		c := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		switch c.p.signChanges() {
		case 0:
		case 1:
			found = append(found, newBracket(m, p, c.at(m, -c.p.reversed().rootBound()), c.at(m, c.p.rootBound())))
		default:
			if exp := -c.p.reversed().rootBound(); exp >= 0 { // no root is below 2^exp
				c.stretch(m, uint(exp))
				c.advance(m)
				todo = append(todo, c)
				continue
			}
			below := chart{c.p.reversed(), new(big.Int).Set(c.b), new(big.Int).Set(c.a), new(big.Int).Set(c.d), new(big.Int).Set(c.c)}
			below.advance(m)
			c.advance(m)
			todo = append(todo, c, below)
		}
	}
	slices.SortFunc(found, func(a, b *bracket) int { return a.lower().Cmp(b.lower()) })
	return found
}

// stretch puts x * 2^exp in place of x.
func (c chart) stretch(m *budget.Meter, exp uint) {
	m.Spend(budget.Product(c.p.bitLen()+int(exp)*len(c.p), 0).Times(len(c.p)))
	for k, x := range c.p {
		x.Lsh(x, exp*uint(k))
	}
	c.a.Lsh(c.a, exp)
	c.c.Lsh(c.c, exp)
}

// advance puts x + 1 in place of x.
func (c chart) advance(m *budget.Meter) {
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
func (c chart) at(m *budget.Meter, exp int) *big.Rat {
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

// rootBound returns an exponent such that 2 to it is above the positive roots of p, whose
// signs change. Each term against the leading sign is outweighed by a half, a quarter and
// so on of the higher term that does so soonest (Akritas, Strzeboński and Vigklas 2008).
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
