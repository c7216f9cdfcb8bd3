package poly

import (
	"math/big"
	"slices"
	"testing"

	"epic/internal/symbolic/budget"
)

// irreducible returns a^n + 2*q + 2, where q has a lower degree in a and only even coefficients,
// with an odd multiple of a^n. Eisenstein's criterion at 2 makes it irreducible.
func (s source) irreducible(r *Ring, sh shape) Poly {
	q := s.poly(sh)
	lead := new(big.Int).Lsh(s.integer(sh.bits), 1)
	top := Term{lead.Add(lead, bigOne), []Power{{0, int32(q.Degree(0) + 1)}}}
	_, p := FromTerms(append(r.Scale(q, big.NewInt(4)).Terms(), top, Term{Coef: big.NewInt(2)})).Primitive()
	return p
}

// tangled returns an irreducible polynomial with no simple leading coefficient: it is
// u*v + w in a new variable v, with u and w irreducible and distinct.
func (s source) tangled(r *Ring, sh shape) Poly {
	u, w := s.irreducible(r, sh), s.irreducible(r, sh)
	if u.Equal(w) {
		return u
	}
	return r.Add(r.Mul(u, Variable(Var(sh.vars))), w).positive()
}

func expand(r *Ring, content *big.Int, factors []Factor) Poly {
	p := Const(content)
	for _, f := range factors {
		p = r.Mul(p, r.Pow(f.Poly, f.Exp))
	}
	return p
}

func wantFactors(t *testing.T, r *Ring, want []Factor) {
	t.Helper()
	slices.SortFunc(want, func(f, g Factor) int { return f.Poly.Compare(g.Poly) })
	p := expand(r, big.NewInt(-6), want)
	content, got := r.Factor(p)
	same := func(f, g Factor) bool { return f.Exp == g.Exp && f.Poly.Equal(g.Poly) }
	if content.Int64() != -6 || !slices.EqualFunc(got, want, same) {
		t.Fatalf("got %v * %v, want %v", content, got, want)
	}
}

func TestFactorGivesBackIrreducibles(t *testing.T) {
	s := newSource()
	for _, sh := range shapes {
		for round := range 12 {
			r := newTestRing()
			var want []Factor
			for i := range 1 + round%3 {
				f := Factor{s.irreducible(r, sh), 1}
				if round%2 == 1 && sh.vars < 12 {
					f.Poly = s.tangled(r, sh)
				}
				if i == 0 && round%4 == 0 {
					f.Exp = 2
				}
				if !slices.ContainsFunc(want, func(g Factor) bool { return g.Poly.Equal(f.Poly) }) {
					want = append(want, f)
				}
			}
			wantFactors(t, r, want)
		}
	}
}

func TestFactorHardCases(t *testing.T) {
	for _, texts := range [][]string{
		{"a^4 + 1", "a^4 - 10*a^2 + 1", "a^8 - 40*a^6 + 352*a^4 - 960*a^2 + 576"}, // split modulo every prime
		{"a - 1", "a + 1", "a^2 + 1", "a^2 + a + 1", "a^2 - a + 1", "a^4 - a^2 + 1"},
		{"a - b", "a + b", "a^2 + b^2", "a^4 + b^4", "a", "c"},
		{"a + b + c", "a^2 + b^2 + c^2 - a*b - a*c - b*c"},
		{"a*b + c*d", "a*c + b*d", "a*d + b*c"},
		{"a^2 - b", "a^2 - b^3", "a^2 - 2*b^2"},
		{"a + 1", "a + 2305843009213693952", "2305843009213693951*a + 1"}, // Prime is unlucky
		{"2305843009213693951*a*b + 1", "a*b + a + b", "a*b + a + 2305843009213693952*b"},
	} {
		for _, top := range []int{1, 3} {
			var want []Factor
			for i, text := range texts {
				want = append(want, Factor{parse(text), 1 + i%top})
			}
			wantFactors(t, newTestRing(), want)
		}
	}
}

func TestGCD(t *testing.T) {
	r, s := newTestRing(), newSource()
	for _, sh := range shapes {
		for round := range 25 {
			g, a := s.poly(sh), s.poly(sh)
			b := r.Add(r.Mul(a, s.poly(sh)), one) // coprime to a
			if round%3 == 0 {
				a = r.Mul(a, a)
			}
			wantPoly(t, "gcd", r.GCD(r.Mul(g, a), r.Mul(g, b)), g.positive())
		}
	}
}

func TestLiftingAloneFindsTheGCD(t *testing.T) {
	r, s := newTestRing(), newSource()
	for _, sh := range shapes[:6] {
		u, v := s.tangled(r, sh), s.tangled(r, sh)
		g := r.Mul(u, v) // shares a factor with both cofactors
		a, b := r.Mul(g, u), r.Mul(g, v)
		got, ok := r.gcdByLifting(a, b, g.degrees(), 0)
		if !ok {
			t.Fatalf("no gcd of %v and %v", a, b)
		}
		wantPoly(t, "gcd", got, g)
	}
}

func TestRingSurvivesASpentBudget(t *testing.T) {
	r, s := newTestRing(), newSource()
	want := []Factor{{s.tangled(r, shapes[2]), 2}, {s.tangled(r, shapes[2]), 1}, {parse("b^2 + 1"), 1}}
	p, stops := expand(r, bigOne, want), 0
	for limit := budget.Microsecond; r.Meter.Try(limit, func() { r.Factor(p) }) != nil; limit += limit / 8 {
		stops++
	}
	if stops < 10 {
		t.Errorf("the budget ended only %d times", stops)
	}
	wantFactors(t, r, want)
}
