package poly

import (
	"math/big"
	"slices"
)

// A Frac is an immutable quotient of polynomials in lowest terms, whose
// denominator has a positive leading coefficient. The zero value is 0.
type Frac struct {
	num Poly
	den Poly // zero stands for 1
}

// Frac returns p / 1.
func (p Poly) Frac() Frac { return Frac{num: p} }

// Rat returns the constant x.
func Rat(x *big.Rat) Frac { return coprimeFrac(Const(x.Num()), Const(x.Denom())) }

// coprimeFrac returns num / den, given that they have no common factor.
func coprimeFrac(num, den Poly) Frac {
	switch {
	case den.IsZero():
		panic("poly: division by zero")
	case num.IsZero():
		return Frac{}
	case den.LeadSign() < 0:
		return Frac{num.Neg(), den.Neg()}
	}
	return Frac{num, den}
}

// Num returns the numerator.
func (f Frac) Num() Poly { return f.num }

// Den returns the denominator.
func (f Frac) Den() Poly {
	if f.den.IsZero() {
		return one
	}
	return f.den
}

// IsZero reports whether f is 0.
func (f Frac) IsZero() bool { return f.num.IsZero() }

func (f Frac) isConst() bool { return f.num.IsConst() && f.den.IsConst() }

// Rat returns the value of f, if it is constant.
func (f Frac) Rat() (*big.Rat, bool) {
	if !f.isConst() {
		return nil, false
	}
	x := new(big.Rat).SetInt(f.num.Constant())
	x.Denom().Set(f.Den().terms[0].Coef) // a reference into x; this spares SetFrac's gcd
	return x, true
}

// Neg returns -f.
func (f Frac) Neg() Frac { return Frac{f.num.Neg(), f.den} }

// Inv returns 1 / f, and panics if f is 0.
func (f Frac) Inv() Frac { return coprimeFrac(f.Den(), f.num) }

// Equal reports whether f and g are the same function.
func (f Frac) Equal(g Frac) bool { return f.num.Equal(g.num) && f.Den().Equal(g.Den()) }

// Vars returns the variables of f in ascending order.
func (f Frac) Vars() []Var {
	return varsOf(f.den.lcmOfMonomials(f.num.lcmOfMonomials(make([]Power, 0, 16))))
}

// Has reports whether v occurs in f.
func (f Frac) Has(v Var) bool { return f.num.Has(v) || f.den.Has(v) }

// Len returns the number of terms above and below the line, where a denominator of 1 counts as one.
func (f Frac) Len() int { return f.num.Len() + f.Den().Len() }

// Key returns a compact string that equal quotients, and only they, share.
func (f Frac) Key() string { return string(f.Den().appendKey(f.num.appendKey(nil))) }

// String writes f for debugging.
func (f Frac) String() string {
	if f.Den().isOne() {
		return f.num.String()
	}
	return "(" + f.num.String() + ")/(" + f.den.String() + ")"
}

// cancel returns the gcd of a and b, which is not zero, and what is left of each.
func (r *Ring) cancel(a, b Poly) (g, restA, restB Poly) {
	g = r.GCD(a, b)
	return g, r.exact(a, g), r.exact(b, g)
}

// Quo returns num / den, and panics if den is 0.
func (r *Ring) Quo(num, den Poly) Frac {
	if !num.IsZero() && !den.IsZero() {
		_, num, den = r.cancel(num, den)
	}
	return coprimeFrac(num, den)
}

// Plus returns f + g. With the denominators s*d and t*d, where d is their gcd, only a factor of d can
// cancel from the sum, so no gcd with the whole denominator is needed (Henrici 1956).
func (r *Ring) Plus(f, g Frac) Frac {
	switch {
	case f.IsZero():
		return g
	case g.IsZero():
		return f
	case f.Den().Equal(g.Den()):
		return r.Quo(r.Add(f.num, g.num), f.Den())
	}
	shared, s, t := r.cancel(f.Den(), g.Den())
	_, num, shared := r.cancel(r.Add(r.Mul(f.num, t), r.Mul(g.num, s)), shared)
	return coprimeFrac(num, r.Mul(r.Mul(s, t), shared))
}

// Minus returns f - g.
func (r *Ring) Minus(f, g Frac) Frac { return r.Plus(f, g.Neg()) }

// Times returns f * g. Both are in lowest terms, so factors can cancel only crosswise.
func (r *Ring) Times(f, g Frac) Frac {
	if f.IsZero() || g.IsZero() {
		return Frac{}
	}
	_, a, d := r.cancel(f.num, g.Den())
	_, c, b := r.cancel(g.num, f.Den())
	return coprimeFrac(r.Mul(a, c), r.Mul(b, d))
}

// Over returns f / g, and panics if g is 0.
func (r *Ring) Over(f, g Frac) Frac { return r.Times(f, g.Inv()) }

// Raise returns f^n, and panics if f is 0 and n negative.
func (r *Ring) Raise(f Frac, n int) Frac {
	if n < 0 {
		f, n = f.Inv(), -n
		if n < 0 {
			r.refuse() // The least int has no negative.
		}
	}
	return coprimeFrac(r.Pow(f.num, n), r.Pow(f.Den(), n))
}

// FracDerivative returns the partial derivative of f by v.
func (r *Ring) FracDerivative(f Frac, v Var) Frac {
	slope := r.Derivative(f.num, v)
	if !f.den.Has(v) {
		return r.Quo(slope, f.Den())
	}
	// A factor of the denominator that holds v gains one power, and only the others can cancel.
	shared, radical, denSlope := r.cancel(f.den, r.Derivative(f.den, v))
	_, num, shared := r.cancel(r.Sub(r.Mul(slope, radical), r.Mul(f.num, denSlope)), shared)
	return coprimeFrac(num, r.Mul(shared, r.Mul(radical, radical)))
}

// SubstCleared returns den^d * p(v = num/den), where d is the degree of p in v.
func (r *Ring) SubstCleared(p Poly, v Var, num, den Poly) Poly {
	r.spend(1+p.Len(), 10)
	if !p.Has(v) {
		return p
	}
	return r.horner(r.coeffs(p, v), num, den)
}

// horner returns the sum of coeffs[k] * num^k * den^(d-k), where d is the last k.
func (r *Ring) horner(coeffs []Poly, num, den Poly) Poly {
	sum, scale := coeffs[len(coeffs)-1], one
	for _, c := range slices.Backward(coeffs[:len(coeffs)-1]) {
		scale = r.Mul(scale, den)
		sum = r.Add(r.Mul(sum, num), r.Mul(c, scale))
	}
	return sum
}

// Subst returns p with by in place of v.
func (r *Ring) Subst(p Poly, v Var, by Frac) Frac {
	num, den := r.SubstCleared(p, v, by.num, by.Den()), one
	// Cancelling one power of the denominator at a time keeps the gcds small.
	for left := p.Degree(v); left > 0 && !num.IsZero(); left-- {
		shared, rest, below := r.cancel(num, by.Den())
		if shared.isOne() {
			return coprimeFrac(num, r.Mul(den, r.Pow(below, left)))
		}
		num, den = rest, r.Mul(den, below)
	}
	return coprimeFrac(num, den)
}

// SubstFrac returns f with by in place of v, or false if the denominator becomes 0.
func (r *Ring) SubstFrac(f Frac, v Var, by Frac) (Frac, bool) {
	if !f.Has(v) {
		return f, true
	}
	den := r.Subst(f.Den(), v, by)
	if den.IsZero() {
		return Frac{}, false
	}
	return r.Over(r.Subst(f.num, v, by), den), true
}
