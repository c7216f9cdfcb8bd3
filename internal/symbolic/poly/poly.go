package poly

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math/big"
	"slices"
	"strings"
)

// A Var names a variable. It is small and not negative.
type Var int32

// A Power is a variable raised to a positive exponent.
type Power struct {
	Var Var
	Exp int32
}

// A Term is a coefficient times powers in ascending order of Var.
// Polynomials share the parts of their terms, so those are read-only.
type Term struct {
	Coef   *big.Int
	Powers []Power
}

// A Poly is an immutable polynomial. The zero value is 0.
type Poly struct {
	terms []Term // in descending lexicographic order, the lowest Var weighing most
}

var (
	bigOne = big.NewInt(1)
	one    = Poly{[]Term{{Coef: bigOne}}}
)

// Int returns the constant n.
func Int(n int64) Poly { return constant(big.NewInt(n)) }

// Const returns the constant c.
func Const(c *big.Int) Poly { return constant(new(big.Int).Set(c)) }

// constant is Const for a number that will not change.
func constant(c *big.Int) Poly {
	if c.Sign() == 0 {
		return Poly{}
	}
	return Poly{[]Term{{Coef: c}}}
}

// Variable returns the polynomial v.
func Variable(v Var) Poly { return monomial([]Power{{v, 1}}) }

func monomial(powers []Power) Poly { return Poly{[]Term{{bigOne, powers}}} }

// FromTerms returns the sum of terms, which may come in any order.
// It keeps their coefficients and powers, which must not change afterwards.
func FromTerms(terms []Term) Poly { return sumTerms(slices.Clone(terms)) }

// sumTerms is FromTerms for a slice that it may overwrite.
func sumTerms(terms []Term) Poly {
	slices.SortFunc(terms, func(s, t Term) int { return comparePowers(t.Powers, s.Powers) })
	merged := terms[:0]
	for _, t := range terms {
		if last := len(merged) - 1; last >= 0 && slices.Equal(merged[last].Powers, t.Powers) {
			merged[last].Coef = new(big.Int).Add(merged[last].Coef, t.Coef)
		} else {
			merged = append(merged, t)
		}
	}
	return Poly{slices.DeleteFunc(merged, func(t Term) bool { return t.Coef.Sign() == 0 })}
}

// IsZero reports whether p is 0.
func (p Poly) IsZero() bool { return len(p.terms) == 0 }

// IsConst reports whether p holds no variable.
func (p Poly) IsConst() bool { return p.IsZero() || len(p.terms[0].Powers) == 0 }

func (p Poly) isOne() bool {
	return len(p.terms) == 1 && p.IsConst() && p.terms[0].Coef.Cmp(bigOne) == 0
}

// Constant returns a copy of the constant term.
func (p Poly) Constant() *big.Int {
	if p.IsZero() || len(p.last().Powers) > 0 {
		return new(big.Int)
	}
	return new(big.Int).Set(p.last().Coef)
}

func (p Poly) last() Term { return p.terms[len(p.terms)-1] }

// Len returns the number of terms.
func (p Poly) Len() int { return len(p.terms) }

// Terms returns the terms, read-only, the leading one first. The order is
// lexicographic, and the lowest Var weighs most.
func (p Poly) Terms() []Term { return slices.Clip(p.terms) }

// Vars returns the variables of p in ascending order.
func (p Poly) Vars() []Var { return varsOf(p.lcmOfMonomials(make([]Power, 0, 16))) }

// degrees returns the highest power of each variable.
func (p Poly) degrees() []Power {
	if p.IsConst() {
		return nil
	}
	return p.lcmOfMonomials(make([]Power, 0, 8))
}

// lcmOfMonomials overwrites highest with its least common multiple with the monomials of p.
func (p Poly) lcmOfMonomials(highest []Power) []Power {
	for _, t := range p.terms {
		highest = lcmPowers(highest, t.Powers)
	}
	return highest
}

// Has reports whether v occurs in p.
func (p Poly) Has(v Var) bool {
	return slices.ContainsFunc(p.terms, func(t Term) bool { return exponent(t.Powers, v) > 0 })
}

// Degree returns the highest exponent of v, which is 0 for the zero polynomial.
func (p Poly) Degree(v Var) int {
	degree := 0
	for _, t := range p.terms {
		degree = max(degree, exponent(t.Powers, v))
	}
	return degree
}

// TotalDegree returns the highest sum of exponents in a term.
func (p Poly) TotalDegree() int {
	degree := 0
	for _, t := range p.terms {
		degree = max(degree, totalDegree(t.Powers))
	}
	return degree
}

// LeadSign returns the sign of the leading coefficient, or 0 for zero.
func (p Poly) LeadSign() int {
	if p.IsZero() {
		return 0
	}
	return p.terms[0].Coef.Sign()
}

// Neg returns -p.
func (p Poly) Neg() Poly {
	terms, coefs := make([]Term, p.Len()), make([]big.Int, p.Len())
	for i, t := range p.terms {
		terms[i] = Term{negated(&coefs[i], t.Coef), t.Powers}
	}
	return Poly{terms}
}

// negated makes z a read-only -x that shares the digits of x.
func negated(z, x *big.Int) *big.Int {
	z.SetBits(x.Bits())
	if x.Sign() > 0 {
		z.Neg(z)
	}
	return z
}

// positive returns whichever of p and -p has a positive leading coefficient.
func (p Poly) positive() Poly {
	if p.LeadSign() < 0 {
		return p.Neg()
	}
	return p
}

// Equal reports whether p and q are the same polynomial.
func (p Poly) Equal(q Poly) bool { return p.Compare(q) == 0 }

// Compare is a total order: shorter polynomials come first, then those in lower variables.
func (p Poly) Compare(q Poly) int {
	if c := cmp.Compare(p.Len(), q.Len()); c != 0 {
		return c
	}
	return slices.CompareFunc(p.terms, q.terms, func(s, t Term) int {
		return cmp.Or(comparePowers(t.Powers, s.Powers), s.Coef.Cmp(t.Coef))
	})
}

// Key returns a compact string that equal polynomials, and only they, share.
func (p Poly) Key() string { return string(p.appendKey(make([]byte, 0, 16*p.Len()+1))) }

// appendKey writes the number of terms, and for each the signed length of its coefficient, the words of
// that, and its powers. An exponent is never 0, so a 0 ends the term.
func (p Poly) appendKey(key []byte) []byte {
	key = binary.AppendUvarint(key, uint64(p.Len()))
	for _, t := range p.terms {
		key = binary.AppendVarint(key, int64(t.Coef.Sign()*len(t.Coef.Bits())))
		for _, w := range t.Coef.Bits() {
			key = binary.AppendUvarint(key, uint64(w))
		}
		for _, w := range t.Powers {
			key = binary.AppendUvarint(key, uint64(w.Exp))
			key = binary.AppendUvarint(key, uint64(w.Var))
		}
		key = append(key, 0)
	}
	return key
}

// String writes p for debugging, with variables named x0, x1 and so on.
func (p Poly) String() string {
	if p.IsZero() {
		return "0"
	}
	terms := make([]string, p.Len())
	for i, t := range p.terms {
		terms[i] = t.Coef.String()
		for _, w := range t.Powers {
			terms[i] += fmt.Sprintf("*x%d", w.Var)
			if w.Exp > 1 {
				terms[i] += fmt.Sprintf("^%d", w.Exp)
			}
		}
		terms[i] = strings.TrimPrefix(terms[i], "1*")
	}
	return strings.NewReplacer("+ -1*", "- ", "+ -", "- ").Replace(strings.Join(terms, " + "))
}

// Primitive splits p into an integer and a polynomial with coprime
// coefficients, the leading one positive. Zero gives 0 and 0.
func (p Poly) Primitive() (content *big.Int, q Poly) {
	content = p.foldContent(new(big.Int))
	if p.LeadSign() < 0 {
		content.Neg(content)
	}
	return content, p.divideCoefs(content)
}

// foldContent sets g to the gcd of g and the coefficients of p.
func (p Poly) foldContent(g *big.Int) *big.Int {
	for _, t := range p.terms {
		switch {
		case g.Cmp(bigOne) == 0:
			return g
		case g.IsUint64() && t.Coef.BitLen() < 64:
			n := t.Coef.Int64()
			g.SetUint64(gcd64(uint64(max(n, -n)), g.Uint64()))
		default:
			g.GCD(nil, nil, g, t.Coef)
		}
	}
	return g
}

func gcd64(a, b uint64) uint64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// divideCoefs divides p by a divisor of all its coefficients.
func (p Poly) divideCoefs(c *big.Int) Poly {
	if c.CmpAbs(bigOne) == 0 {
		if c.Sign() < 0 {
			return p.Neg()
		}
		return p
	}
	terms, coefs := make([]Term, p.Len()), newNumbers(p.Len())
	for i, t := range p.terms {
		terms[i] = Term{coefs[i].Quo(t.Coef, c), t.Powers}
	}
	return Poly{terms}
}

// newNumbers returns n zeros with room for one word each, in two allocations.
func newNumbers(n int) []big.Int {
	numbers, words := make([]big.Int, n), make([]big.Word, n)
	for i := range numbers {
		numbers[i].SetBits(words[i : i : i+1])
	}
	return numbers
}
