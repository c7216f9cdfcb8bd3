package field

import (
	"math/big"
	"slices"

	"epic/ast"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/poly"
)

// This file bounds the sign of a formula from the ranges of its symbols. The rule of signs gives those of
// each term, and of their sum if they agree. Where they do not, each variable is first changed so that
// its range becomes the positive numbers: 1 - p, with p = u/(1 + u) between 0 and 1, is 1/(1 + u).

// Signs is a set of signs.
type Signs uint8

// The sets of signs.
const (
	Negative Signs = 1 << iota
	Zero
	Positive

	NonNegative = Zero | Positive
	NonPositive = Zero | Negative
	NonZero     = Negative | Positive
	AnySign     = Negative | Zero | Positive
)

// SignsOf returns the set that holds the sign of n alone.
func SignsOf(n int) Signs {
	switch {
	case n < 0:
		return Negative
	case n > 0:
		return Positive
	}
	return Zero
}

// Within reports whether each sign of s is one of t.
func (s Signs) Within(t Signs) bool { return s&^t == 0 }

// Strict reports whether s is Positive or Negative.
func (s Signs) Strict() bool { return s == Positive || s == Negative }

// Not returns the other signs.
func (s Signs) Not() Signs { return AnySign &^ s }

// Neg returns the signs of the negatives.
func (s Signs) Neg() Signs { return s&Zero | (s&Negative)<<2 | (s&Positive)>>2 }

// Times returns the signs that a product can have.
func (s Signs) Times(t Signs) Signs {
	product := (s | t) & Zero
	if s&Positive != 0 {
		product |= t & NonZero
	}
	if s&Negative != 0 {
		product |= t.Neg() & NonZero
	}
	return product
}

// Plus returns the signs that a sum can have.
func (s Signs) Plus(t Signs) Signs {
	if s == Zero {
		return t
	}
	sum := (s|t)&NonZero | s&t&Zero
	if sum&NonZero == NonZero {
		return AnySign
	}
	return sum
}

// Pow returns the signs that a power with the positive exponent n can have.
func (s Signs) Pow(n int) Signs {
	if n%2 == 0 && s&Negative != 0 {
		return s&Zero | Positive
	}
	return s
}

// Range returns the smallest range that holds all numbers with these signs.
func (s Signs) Range() ast.Range {
	var r ast.Range
	if s&Negative == 0 {
		r.Lo, r.LoOpen = new(big.Rat), s&Zero == 0
	}
	if s&Positive == 0 {
		r.Hi, r.HiOpen = new(big.Rat), s&Zero == 0
	}
	return r
}

// SignsIn returns the signs of the numbers in r.
func SignsIn(r ast.Range) Signs {
	var s Signs
	if r.Lo == nil || r.Lo.Sign() < 0 {
		s |= Negative
	}
	if r.Hi == nil || r.Hi.Sign() > 0 {
		s |= Positive
	}
	if r.Contains(new(big.Rat)) {
		s |= Zero
	}
	return s
}

// TermSigns returns the signs that p can have, judging each term by the signs of its variables.
func TermSigns(p poly.Poly, of func(poly.Var) Signs) Signs {
	sum := Zero
	for _, term := range p.Terms() {
		s := SignsOf(term.Coef.Sign())
		for _, power := range term.Powers {
			s = s.Times(of(power.Var).Pow(int(power.Exp)))
		}
		sum = sum.Plus(s)
		if sum == AnySign {
			break
		}
	}
	return sum
}

// VarSigns returns the signs in the range of v.
func (f *Field) VarSigns(v poly.Var) Signs { return f.varSigns[v] }

// SignOf returns signs among which that of x lies wherever x is defined. It is quick, and misses
// what the prover finds.
func (f *Field) SignOf(x poly.Frac) Signs {
	num := f.Sign(x.Num())
	if num == AnySign || num == Zero {
		return num
	}
	return num.Times(f.Sign(x.Den()) &^ Zero)
}

// signWork bounds the work for the sign of one polynomial, since signs are asked for at every step.
const signWork = 30 * budget.Millisecond

// Sign is SignOf for a polynomial.
func (f *Field) Sign(p poly.Poly) Signs {
	s := TermSigns(p, f.VarSigns)
	if s.Strict() || p.Len() <= 1 {
		return s
	}
	key := p.Key()
	if known, ok := f.signs[key]; ok {
		return known
	}
	isAlias := func(v poly.Var) bool { return f.symbols[v].Kind == Alias }
	// An attempt that runs out leaves the signs that were known.
	_ = f.Meter.Try(signWork, func() {
		if f.takesBothSigns(p) {
			return
		}
		s &= f.signInRanges(p)
		if !s.Strict() && slices.ContainsFunc(p.Vars(), isAlias) {
			x := f.Expand(p.Frac())
			s &= f.signInRanges(x.Num()).Times(f.signInRanges(x.Den()) &^ Zero)
		}
	})
	f.signs[key] = s
	return s
}

// signInRanges maps each range onto the positive numbers before it looks at the terms. An end of a
// range that the map misses is judged by itself.
func (f *Field) signInRanges(p poly.Poly) Signs {
	var ends Signs
	signs := map[poly.Var]Signs{}
	mapped := p
	for _, v := range p.Vars() {
		chart := ChartOf(v, f.symbols[v].Range)
		signs[v] = chart.Signs
		mapped = chart.Apply(f.Ring, mapped)
		if chart.Missed != nil {
			ends |= f.signInRanges(f.Subst(p, v, poly.Rat(chart.Missed)).Num())
		}
	}
	return ends | TermSigns(mapped, func(v poly.Var) Signs { return signs[v] })
}

// A Chart writes a variable as Num/Den in a new variable with the same number, which takes any
// value with one of Signs. Den is positive.
type Chart struct {
	Var      poly.Var
	Num, Den poly.Poly
	Signs    Signs
	Missed   *big.Rat // the end of a closed interval, which the new variable does not reach
}

// ChartOf returns a chart for v in the range r.
func ChartOf(v poly.Var, r ast.Range) Chart {
	c := Chart{Var: v, Num: poly.Variable(v), Den: poly.Int(1), Signs: AnySign}
	line := func(constant, slope *big.Int) poly.Poly {
		return poly.FromTerms([]poly.Term{{Coef: constant}, {Coef: slope, Powers: []poly.Power{{Var: v, Exp: 1}}}})
	}
	// The new variable u is 0 at the near end. That is a closed end if there is one, since u never
	// reaches the far end.
	near, far, open := r.Lo, r.Hi, r.LoOpen
	onlyTopIsClosed := r.Hi != nil && r.LoOpen && !r.HiOpen
	if r.Lo == nil || onlyTopIsClosed {
		near, far, open = r.Hi, r.Lo, r.HiOpen
	}
	if near == nil {
		return c
	}
	c.Signs = NonNegative
	if open {
		c.Signs = Positive
	}
	if far == nil {
		// v = near + u, or near - u
		slope := near.Denom()
		if r.Lo == nil {
			slope = new(big.Int).Neg(slope)
		}
		c.Num, c.Den = line(near.Num(), slope), poly.Const(near.Denom())
		return c
	}
	// v = (near + far*u)/(1 + u)
	scale := new(big.Int).Mul(near.Denom(), far.Denom())
	c.Num = line(new(big.Int).Mul(near.Num(), far.Denom()), new(big.Int).Mul(far.Num(), near.Denom()))
	c.Den = line(scale, scale)
	if !r.LoOpen && !r.HiOpen {
		c.Missed = far
	}
	return c
}

// Apply returns a polynomial in the new variable that has the sign of p.
func (c Chart) Apply(r *poly.Ring, p poly.Poly) poly.Poly {
	isIdentity := c.Den.IsConst() && c.Num.Equal(poly.Variable(c.Var))
	if isIdentity || !p.Has(c.Var) {
		return p
	}
	return r.SubstCleared(p, c.Var, c.Num, c.Den)
}
