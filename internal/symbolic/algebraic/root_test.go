package algebraic

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"epic/internal/symbolic/budget"
)

func meter() *budget.Meter { return budget.New(context.Background(), 30*budget.Second) }

func rat(text string) *big.Rat {
	x, ok := new(big.Rat).SetString(text)
	if !ok {
		panic("not a number: " + text)
	}
	return x
}

// parse reads coefficients, lowest power first.
func parse(text string) Poly {
	var p Poly
	for _, field := range strings.Fields(text) {
		p = append(p, rat(field))
	}
	return p
}

func product(factors ...Poly) Poly {
	p := parse("1")
	for _, q := range factors {
		next := parse(strings.Repeat("0 ", len(p)+len(q)-1))
		for i, a := range p {
			for j, b := range q {
				next[i+j].Add(next[i+j], new(big.Rat).Mul(a, b))
			}
		}
		p = next
	}
	return p
}

var identity = Ratio{Num: parse("0 1")}

func sqrt2() *Root { return RealRoots(meter(), parse("-2 0 1"))[1] }

func TestRealRootsOfKnownFactors(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		factors, want := []Poly{parse("1 1 1")}, []float64(nil)
		for range 1 + random.IntN(5) {
			// (x - a)^2 - b, at a scale of its own
			a, b, unit := float64(random.IntN(9)-4), float64(random.IntN(6)), math.Ldexp(1, 60*(random.IntN(5)-2))
			factors = append(factors, Poly{
				new(big.Rat).SetFloat64((a*a - b) * unit * unit), new(big.Rat).SetFloat64(-2 * a * unit), rat("1"),
			})
			want = append(want, (a-math.Sqrt(b))*unit, (a+math.Sqrt(b))*unit)
		}
		slices.Sort(want)
		want = slices.Compact(want)
		roots := RealRoots(meter(), product(factors...))
		if len(roots) != len(want) {
			t.Fatalf("%v has %d roots, want %v", factors, len(roots), want)
		}
		for i, r := range roots {
			if got := r.Float(identity); math.Abs(got-want[i]) > 1e-14*math.Abs(want[i]) {
				t.Fatalf("root %d of %v is %g, want %g", i, factors, got, want[i])
			}
			x := new(big.Rat).SetFloat64(want[i])
			got, rational := r.Rat()
			if rational != (new(big.Float).SetRat(x).MinPrec() < 8) || rational && got.Cmp(x) != 0 {
				t.Fatalf("root %g of %v is given as %v", want[i], factors, got)
			}
		}
	}
}

// A product of 20 linear factors, plus a little, is irreducible and keeps its roots near theirs.
func TestIsolatesManyRootsOfAllScales(t *testing.T) {
	var factors []Poly
	var want []float64
	for k := range 20 {
		x := math.Ldexp(float64(2*k-19), 40*(k%7-3))
		factors, want = append(factors, Poly{new(big.Rat).SetFloat64(-x), rat("1")}), append(want, x)
	}
	p := product(factors...)
	p[0].Add(p[0], rat("1e-900"))
	var got []float64
	for _, r := range RealRoots(meter(), p) {
		got = append(got, r.Float(identity))
	}
	if slices.Sort(want); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestCloseRoots(t *testing.T) {
	// Mignotte's x^30 - 2*(1e20*x - 1)^2 has a root on each side of 1e-20, within 1e-320 of it.
	roots := RealRoots(meter(), parse("-2 4e20 -2e40 "+strings.Repeat("0 ", 27)+"1"))
	if len(roots) != 4 {
		t.Fatalf("%d roots, want 4", len(roots))
	}
	offset := Ratio{Num: parse("-1e-20 1")}
	if roots[1].Sign(offset) != -1 || roots[2].Sign(offset) != 1 || Between(roots[1], roots[2]).Cmp(rat("1e-20")) != 0 {
		t.Error("the close roots are not on either side of 1e-20")
	}
}

func TestSignAndValue(t *testing.T) {
	r := sqrt2()
	for _, c := range []struct {
		f    Ratio
		want float64
	}{
		{Ratio{}, 0},
		{identity, math.Sqrt2},
		{Ratio{Num: product(parse("-2 0 1"), parse("1/3 7"))}, 0},
		{Ratio{Num: parse("-2." + strings.Repeat("0", 99) + "1 0 1")}, -1e-100},
		{Ratio{parse("1"), parse("0 -1")}, -math.Sqrt2 / 2},
		{Ratio{Num: parse("0 1e-400")}, math.SmallestNonzeroFloat64},
	} {
		if got := r.Float(c.f); got != c.want || r.Sign(c.f) != new(big.Rat).SetFloat64(c.want).Sign() {
			t.Errorf("%v is %g with sign %d, want %g", c.f, got, r.Sign(c.f), c.want)
		}
	}
	for _, bits := range []int{0, 1, 53, 3000, 10} {
		lo, hi := r.Bounds(bits)
		width := new(big.Rat).Quo(new(big.Rat).Sub(hi, lo), lo)
		if width.Mul(width, new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(1), uint(bits)))).Cmp(rat("1")) > 0 ||
			lo.Mul(lo, lo).Cmp(rat("2")) >= 0 || hi.Mul(hi, hi).Cmp(rat("2")) <= 0 {
			t.Errorf("the bounds of %d bits are too wide or miss the root", bits)
		}
	}
}

func TestCompareAndBetween(t *testing.T) {
	again := RealRoots(meter(), product(parse("-6 0 3"), parse("-1 1")))
	if again[2].Compare(sqrt2()) != 0 || again[0].Compare(sqrt2()) != -1 {
		t.Error("roots of different polynomials compare wrongly")
	}
	at := func(text string) *Root { return Rational(meter(), rat(text)) }
	for _, c := range []struct {
		a, b *Root
		want string
	}{
		{nil, nil, "0"}, {at("0"), nil, "1"}, {nil, at("0"), "-1"}, {at("1"), nil, "2"}, {nil, at("-70"), "-100"},
		{at("0"), at("1"), "0.5"}, {sqrt2(), at("1.5"), "1.46"}, {at("-0.31"), at("-0.29"), "-0.3"},
		{at("2"), at("1e9"), "10"}, {at("-1"), at("0"), "-0.5"}, {at("0"), at("1e-30"), "5e-31"},
	} {
		if got := Between(c.a, c.b); got.Cmp(rat(c.want)) != 0 {
			t.Errorf("got %v, want %s", got, c.want)
		}
	}
}

func TestRootOutlivesItsBudget(t *testing.T) {
	m := meter()
	r := RealRoots(m, parse("-2 0 0 1"))[0]
	if err := m.Try(budget.Millisecond, func() { r.Bounds(20000) }); !errors.Is(err, budget.ErrSpent) {
		t.Errorf("got %v, want the end of the budget", err)
	}
	if got := r.Float(identity); got != math.Cbrt(2) {
		t.Errorf("got %g", got)
	}
}
