package poly

import (
	"math/big"
	"testing"
)

func fracAt(f Frac, at func(Var) *big.Rat) *big.Rat {
	return new(big.Rat).Quo(valueAt(f.Num(), at), valueAt(f.Den(), at))
}

func wantFrac(t *testing.T, what string, got, want Frac) {
	t.Helper()
	if !got.Equal(want) || got.Key() != want.Key() {
		t.Fatalf("%s = %v, want %v", what, got, want)
	}
}

func TestFracAgainstOneBigQuotient(t *testing.T) {
	r, s := newTestRing(), newSource()
	for _, sh := range []shape{{1, 3, 3, 3, 0.7}, {3, 2, 3, 2, 0.4}, {6, 1, 3, 1, 0.3}} {
		for range 60 {
			shared := s.poly(sh)
			a, b, c, d := s.poly(sh), r.Mul(shared, s.poly(sh)), s.poly(sh), r.Mul(shared, s.poly(sh))
			f, g := r.Quo(a, b), r.Quo(c, d)
			wantFrac(t, "sum", r.Plus(f, g), r.Quo(r.Add(r.Mul(a, d), r.Mul(b, c)), r.Mul(b, d)))
			wantFrac(t, "difference", r.Minus(r.Plus(f, g), g), f)
			wantFrac(t, "ratio", r.Over(f, g), r.Quo(r.Mul(a, d), r.Mul(b, c)))
			wantFrac(t, "power", r.Raise(f, -2), r.Quo(r.Mul(b, b), r.Mul(a, a)))
			wantFrac(t, "derivative", r.FracDerivative(f, 0),
				r.Quo(r.Sub(r.Mul(r.Derivative(a, 0), b), r.Mul(a, r.Derivative(b, 0))), r.Mul(b, b)))
			wantFrac(t, "substitution", r.Subst(b, 0, g), r.Quo(r.SubstCleared(b, 0, c, d), r.Pow(d, b.Degree(0))))
		}
	}
}

func TestSubstitutionAgainstEvaluation(t *testing.T) {
	r, s, sh := newTestRing(), newSource(), shape{3, 2, 4, 5, 0.5}
	for range 40 {
		f, by, at := r.Quo(s.poly(sh), s.poly(sh)), r.Quo(s.poly(sh), s.poly(sh)), s.point()
		got, _ := r.SubstFrac(f, 1, by)
		wantRat(t, "value", fracAt(got, at), fracAt(f, func(v Var) *big.Rat {
			return []*big.Rat{at(0), fracAt(by, at), at(2)}[v]
		}))
		partly := r.Specialize(f.Num(), func(v Var) *big.Rat { return []*big.Rat{at(0), nil, at(2)}[v] })
		wantRat(t, "partial value", fracAt(partly, at), valueAt(f.Num(), at))
		value, _ := r.Specialize(f.Num(), at).Rat()
		wantRat(t, "whole value", value, valueAt(f.Num(), at))
	}
	if got, ok := r.SubstFrac(r.Quo(one, parse("a - b")), 0, Variable(1).Frac()); ok {
		t.Errorf("1/0 = %v", got)
	}
}
