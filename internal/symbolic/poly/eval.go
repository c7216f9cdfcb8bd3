package poly

import (
	"math"
	"math/big"
	"slices"
)

// This file puts numbers in place of variables: modulo a prime, in floating point, or exactly.

// Prime is the modulus of [Poly.EvalMod], [MulMod] and [InvMod].
const Prime = 1<<61 - 1

// mersenne is newField(Prime), written out so that start-up does no work. Its reciprocal and shift are
// the constants with which a product is reduced without a division.
var mersenne = field{p: Prime, reciprocal: 8, shift: 3}

// MulMod returns a*b modulo Prime.
func MulMod(a, b uint64) uint64 { return mersenne.mul(a%Prime, b%Prime) }

// InvMod returns the inverse of a modulo Prime, or 0 if there is none.
func InvMod(a uint64) uint64 { return mersenne.inv(a % Prime) }

// EvalMod returns the value of p modulo Prime.
func (p Poly) EvalMod(value func(Var) uint64) uint64 {
	f, sum := mersenne, uint64(0)
	for _, t := range p.terms {
		product := f.reduce(t.Coef)
		for _, w := range t.Powers {
			product = f.mul(product, f.pow(value(w.Var)%Prime, uint64(w.Exp)))
		}
		sum = f.add(sum, product)
	}
	return sum
}

// EvalFloat returns the value of p, and the sum of the terms' magnitudes,
// to which the rounding error is proportional.
func (p Poly) EvalFloat(value func(Var) float64) (sum, sumOfAbsoluteTerms float64) {
	for _, t := range p.terms {
		product, _ := t.Coef.Float64()
		for _, w := range t.Powers {
			x := value(w.Var)
			if w.Exp > 1 {
				x = math.Pow(x, float64(w.Exp))
			}
			product = float64(product * x) // the conversion forbids fusing, which varies between machines
		}
		sum += product
		sumOfAbsoluteTerms += math.Abs(product)
	}
	return sum, sumOfAbsoluteTerms
}

// EvalRat returns the exact value of p. [Ring.Specialize] does the same within a budget.
func (p Poly) EvalRat(value func(Var) *big.Rat) *big.Rat {
	point := newRationalPoint(p, value)
	sum, product := new(big.Int), new(big.Int)
	for _, t := range p.terms {
		sum.Add(sum, point.weigh(product, t))
	}
	return new(big.Rat).SetFrac(sum, point.denominator())
}

// A rationalPoint gives values to some variables of a polynomial. It works over
// one common denominator, so that no term needs a gcd.
type rationalPoint struct {
	degrees []Power // of the variables that have a value
	values  []*big.Rat
	weights [][]*big.Int // num^e * den^(degree-e) for each variable and e, filled on demand
	spare   big.Int
}

func newRationalPoint(p Poly, value func(Var) *big.Rat) *rationalPoint {
	point := new(rationalPoint)
	for _, w := range p.degrees() {
		if x := value(w.Var); x != nil {
			point.degrees = append(point.degrees, w)
			point.values = append(point.values, x)
			point.weights = append(point.weights, make([]*big.Int, w.Exp+1))
		}
	}
	return point
}

// weight returns value i to the power e, times its denominator to the degree of that variable.
func (pt *rationalPoint) weight(i int, e int32) *big.Int {
	if pt.weights[i][e] == nil {
		w := intPow(pt.values[i].Num(), int(e))
		pt.weights[i][e] = w.Mul(w, intPow(pt.values[i].Denom(), int(pt.degrees[i].Exp-e)))
	}
	return pt.weights[i][e]
}

// weigh sets z to the numerator of the coefficient that t has at the point.
func (pt *rationalPoint) weigh(z *big.Int, t Term) *big.Int {
	z.Set(t.Coef)
	powers := t.Powers
	for i, w := range pt.degrees {
		for len(powers) > 0 && powers[0].Var < w.Var {
			powers = powers[1:]
		}
		if len(powers) > 0 && powers[0].Var == w.Var {
			z.Set(pt.spare.Mul(z, pt.weight(i, powers[0].Exp)))
		} else if !pt.values[i].IsInt() {
			z.Set(pt.spare.Mul(z, pt.weight(i, 0)))
		}
	}
	return z
}

// denominator returns the common one: the product of each value's denominator to its degree.
func (pt *rationalPoint) denominator() *big.Int {
	product := big.NewInt(1)
	for i := range pt.degrees {
		product.Mul(product, pt.weight(i, 0))
	}
	return product
}

// words bounds the length by which weigh grows a coefficient.
func (pt *rationalPoint) words() int {
	length := 0
	for i, x := range pt.values {
		length += int(pt.degrees[i].Exp) * max(x.Num().BitLen(), x.Denom().BitLen())
	}
	return length/64 + 1
}

func intPow(x *big.Int, n int) *big.Int { return new(big.Int).Exp(x, big.NewInt(int64(n)), nil) }

// Specialize puts numbers in place of variables, and leaves those whose value is nil.
func (r *Ring) Specialize(p Poly, value func(Var) *big.Rat) Frac {
	r.scan(p)
	point := newRationalPoint(p, value)
	if len(point.degrees) == 0 {
		return p.Frac()
	}
	// The meter is charged first: for the memory of the result, and then for each power and each term.
	growth, count := point.words(), len(point.degrees)
	r.grow(0, p.Len(), p.words()+growth)
	r.spend(totalDegree(point.degrees), 4)
	r.spend(min(totalDegree(point.degrees), p.powerCount())+count, 200) // the weights
	r.spend(p.Len(), 100+20*count+2*mulCost(p.words()+growth, growth))
	groups := p.Collect(func(v Var) bool { return exponent(point.degrees, v) == 0 })
	terms, product := make([]Term, len(groups)), new(big.Int)
	for i, g := range groups {
		terms[i] = Term{new(big.Int), g.Powers}
		for _, t := range g.Coef.terms {
			terms[i].Coef.Add(terms[i].Coef, point.weigh(product, t))
		}
	}
	terms = slices.DeleteFunc(terms, func(t Term) bool { return t.Coef.Sign() == 0 })
	return r.Quo(Poly{terms}, constant(point.denominator()))
}
