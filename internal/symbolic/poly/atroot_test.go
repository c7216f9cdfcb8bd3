package poly

import "testing"

func TestAtRoot(t *testing.T) {
	r := newTestRing()
	for _, c := range []struct{ num, den, minimal, wantNum, wantDen string }{
		{"a^2 + 1", "a", "2*a - 3", "13", "6"},
		{"1", "a + 1", "a^2 - 2", "a - 1", "1"},
		{"a^3 - 2", "a", "a^3 - 2", "0", "1"},
		{"1", "a", "a^3 - 2", "a^2", "2"},
	} {
		got, _ := r.AtRoot(parse(c.num), parse(c.den), parse(c.minimal))
		wantFrac(t, "value", got, r.Quo(parse(c.wantNum), parse(c.wantDen)))
	}
	minimal := r.Add(newSource().poly(shape{1, 5, 10, 200, 0.9}), parse("a^6 + 1"))
	slope := r.Derivative(minimal, 0)
	got, _ := r.AtRoot(r.Add(minimal, parse("a^2 + 7*a")), r.Mul(slope, parse("a")), minimal)
	wantFrac(t, "value", got, r.Quo(parse("a + 7"), slope))
	if got, ok := r.AtRoot(one, parse("a^4 - 4"), parse("a^2 - 2")); ok {
		t.Errorf("1/0 = %v", got)
	}
}

func TestCancelAtRoot(t *testing.T) {
	r, minimal := newTestRing(), parse("b^2 - 2")
	for _, c := range [][3]string{
		{"a^2 - 2", "a^2 - a*b + a - b", "a - b"},
		{"a^2 - 2", "a^2 - 3", "1"},
		{"a - b", "a - 2305843009213693952*b", "1"}, // Prime is unlucky
		{"a^4 + 1", "a^3*b + 2*a^2 + a*b", "a^2 + a*b + 1"},
	} {
		got, _, _ := r.CancelAtRoot(parse(c[0]), parse(c[1]), 0, minimal)
		want := parse(c[2])
		if !r.divides(minimal, r.Sub(got, r.Mul(got.leadIn(0), want))) || r.divides(minimal, got) {
			t.Errorf("the gcd of %s and %s is %v, want %v", c[0], c[1], got, want)
		}
	}
}
