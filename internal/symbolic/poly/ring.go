package poly

import (
	"math"
	"math/big"
	"math/rand/v2"

	"epic/internal/symbolic/budget"
)

// maxExponent is the highest power of a variable, whatever the budget.
const maxExponent = 1 << 20

// termBytes is the memory that a new term takes beside its digits and powers.
const termBytes = 64

// A Ring carries the meter that algebra charges, and its caches.
// It is not safe for concurrent use, and stays valid when the meter unwinds.
type Ring struct {
	Meter *budget.Meter

	random  *rand.Rand
	fields  []field             // modulo the largest primes from Prime down, found as they are needed
	factors map[string][]Factor // of the polynomials factored so far, by their keys
	sums    accumulator         // the memory that each product and quotient reuses
}

// NewRing returns a ring that charges m.
func NewRing(m *budget.Meter) *Ring {
	return &Ring{Meter: m, random: rand.New(rand.NewPCG(1, 2)), factors: map[string][]Factor{}}
}

// spend charges for count steps of the given cost.
func (r *Ring) spend(count, each int) { r.Meter.Spend(budget.Work(each).Times(count)) }

// refuse unwinds as if the budget had ended.
func (r *Ring) refuse() { r.Meter.Spend(budget.Unlimited * 2) }

// reserve refuses a polynomial of so many terms, each of so many words, if it is too large to hold.
func (r *Ring) reserve(terms, words int) { r.Meter.Hold(terms, 64*words) }

// grow is reserve for a polynomial that had fewer terms before, and charges for the memory of the new ones.
func (r *Ring) grow(before, terms, words int) {
	r.reserve(terms, words)
	each := termBytes + 8*words
	r.Meter.Spend(budget.Memory(terms*each) - budget.Memory(before*each))
}

// scan charges for a pass over the monomials of p.
func (r *Ring) scan(p Poly) { r.spend(1, 60+15*p.Len()+6*p.powerCount()) }

// words returns the length of the longest coefficient in units of 64 bits.
func (p Poly) words() int { return p.bitLen()/64 + 1 }

// bitLen returns the length of the longest coefficient.
func (p Poly) bitLen() int {
	longest := 0
	for _, t := range p.terms {
		longest = max(longest, t.Coef.BitLen())
	}
	return longest
}

func wordsOf(x *big.Int) int { return x.BitLen()/64 + 1 }

// mulCost is the work to multiply, or exactly divide, numbers of a and b words.
func mulCost(a, b int) int { return int(budget.WordProduct(a, b)) }

// Primitive is [Poly.Primitive] within the budget.
func (r *Ring) Primitive(p Poly) (*big.Int, Poly) {
	content := r.foldContent(new(big.Int), p)
	if p.LeadSign() < 0 {
		content.Neg(content)
	}
	return content, r.divideCoefs(p, content)
}

// foldContent sets g to the gcd of g and the coefficients of p. The cost of a gcd of long numbers
// depends on its result, so the worst case must be affordable before, and the true one is charged after.
func (r *Ring) foldContent(g *big.Int, p Poly) *big.Int {
	for i := 0; i < p.Len() && g.Cmp(bigOne) != 0; i++ {
		before, length := g.BitLen(), p.terms[i].Coef.BitLen()
		long := min(before, length) >= 64
		if long {
			r.Meter.Afford(budget.GCD(before, length))
		}
		r.spend(1, mulCost(before/64+1, length/64+1))
		Poly{p.terms[i : i+1]}.foldContent(g)
		if long {
			r.Meter.Spend(budget.PartialGCD(min(before, length), g.BitLen()))
		}
	}
	return g
}

// divideCoefs is [Poly.divideCoefs] within the budget.
func (r *Ring) divideCoefs(p Poly, c *big.Int) Poly {
	if c.Cmp(bigOne) != 0 {
		r.spend(p.Len(), 30+mulCost(p.words(), wordsOf(c)))
		r.grow(0, p.Len(), 0)
	}
	return p.divideCoefs(c)
}

// Add returns a + b.
func (r *Ring) Add(a, b Poly) Poly {
	if a.IsZero() {
		return b
	}
	if b.IsZero() {
		return a
	}
	r.grow(0, a.Len()+b.Len(), 0)
	r.spend(a.Len()+b.Len()+2, 30)
	s, t := a.terms, b.terms
	sum := make([]Term, 0, len(s)+len(t))
	made, words := 0, 0 // the new coefficients, and their length in all
	for len(s) > 0 && len(t) > 0 {
		switch comparePowers(s[0].Powers, t[0].Powers) {
		case 1:
			sum, s = append(sum, s[0]), s[1:]
		case -1:
			sum, t = append(sum, t[0]), t[1:]
		default:
			x, y := s[0].Coef, t[0].Coef
			if cancels := x.Sign() != y.Sign() && x.CmpAbs(y) == 0; !cancels {
				c := new(big.Int).Add(x, y)
				sum = append(sum, Term{c, s[0].Powers})
				made++
				words += wordsOf(c)
			}
			s, t = s[1:], t[1:]
		}
	}
	// This charge comes after the work, which is safe because the work was only one pass.
	r.Meter.Spend(budget.Work(50*made+5*words) + budget.Memory(8*words))
	return Poly{append(append(sum, s...), t...)}
}

// Sub returns a - b.
func (r *Ring) Sub(a, b Poly) Poly {
	r.spend(b.Len(), 30)
	r.grow(0, b.Len(), 0)
	return r.Add(a, b.Neg())
}

// Scale returns c * a.
func (r *Ring) Scale(a Poly, c *big.Int) Poly {
	if c.Sign() == 0 || a.IsZero() {
		return Poly{}
	}
	if c.Cmp(bigOne) == 0 {
		return a
	}
	words := a.words()
	r.grow(0, a.Len(), words+wordsOf(c))
	r.spend(a.Len()+1, 30+mulCost(words, wordsOf(c)))
	terms, coefs := make([]Term, a.Len()), newNumbers(a.Len())
	for i, t := range a.terms {
		if t.Coef.BitLen()+c.BitLen() < 64 {
			coefs[i].SetInt64(t.Coef.Int64() * c.Int64())
		} else {
			coefs[i].Mul(t.Coef, c)
		}
		terms[i] = Term{&coefs[i], t.Powers}
	}
	return Poly{terms}
}

// Pow returns a^n, where n is not negative.
func (r *Ring) Pow(a Poly, n int) Poly {
	switch {
	case n < 0:
		panic("poly: negative power of a polynomial")
	case n == 0:
		return one
	case n == 1 || a.IsZero():
		return a
	case a.Len() == 1:
		root := r.Pow(a, n/2)
		return r.Mul(r.Mul(root, root), r.Pow(a, n%2))
	}
	// A hopeless power is refused at once. With k independent terms, it has at least as many terms as
	// (x1 + ... + xk)^n, which is n + k - 1 choose k - 1.
	r.spend(1, 40*a.powerCount())
	terms := 1.0
	for k := range max(2, a.independentTerms()) - 1 {
		terms = min(terms*(float64(n)+float64(k+1))/float64(k+1), math.MaxInt32)
	}
	r.reserve(int(terms), n/64)
	power := a
	for range n - 1 { // for sparse polynomials this beats squaring (Fateman 1974)
		power = r.Mul(power, a)
	}
	return power
}

// independentTerms counts the terms that bring in a variable which no later term has.
// No product of their monomials equals another.
func (p Poly) independentTerms() int {
	seen, count := map[Var]bool{}, 0
	for i := p.Len() - 1; i >= 0; i-- {
		before := len(seen)
		for _, w := range p.terms[i].Powers {
			seen[w.Var] = true
		}
		if len(seen) > before || i == p.Len()-1 {
			count++
		}
	}
	return count
}

// Derivative returns the partial derivative of a by v.
func (r *Ring) Derivative(a Poly, v Var) Poly {
	r.scan(a)
	var terms []Term
	for _, t := range a.terms {
		if e := exponent(t.Powers, v); e > 0 {
			r.spend(1, 80+5*wordsOf(t.Coef))
			if e > 1 {
				t.Coef = new(big.Int).Mul(t.Coef, big.NewInt(int64(e)))
			}
			terms = append(terms, t)
		}
	}
	return Poly{terms}.shift([]Power{{v, 1}}, -1)
}

// FromCoeffs returns the sum of coeffs[k] * v^k.
func (r *Ring) FromCoeffs(v Var, coeffs []Poly) Poly {
	var terms []Term
	for k, c := range coeffs {
		r.spend(c.Len(), 150)
		if k > 0 {
			c = r.Mul(c, monomial([]Power{{v, int32(k)}}))
		}
		terms = append(terms, c.terms...)
	}
	return sumTerms(terms)
}

// coeffs is [Poly.Coeffs] within the budget.
func (r *Ring) coeffs(p Poly, v Var) []Poly {
	r.scan(p)
	size := p.Degree(v) + 1 + p.Len()
	r.Meter.Spend(budget.Work(30).Times(size) + budget.Memory(32*size))
	return p.Coeffs(v)
}
