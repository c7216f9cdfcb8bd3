package poly

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"epic/internal/symbolic/budget"
)

func newTestRing() *Ring { return NewRing(budget.New(context.Background(), 60*budget.Second)) }

// parse reads an expanded polynomial such as "3*a^2*b - c + 1", in which a is variable 0.
func parse(text string) Poly {
	var terms []Term
	for term := range strings.SplitSeq(strings.NewReplacer(" - ", " + -1*").Replace(text), " + ") {
		t := Term{Coef: big.NewInt(1)}
		for factor := range strings.SplitSeq(term, "*") {
			if n, ok := new(big.Int).SetString(factor, 10); ok {
				t.Coef.Mul(t.Coef, n)
				continue
			}
			exp, _ := strconv.Atoi(strings.TrimPrefix(factor[1:], "^"))
			t.Powers = appendProduct(nil, t.Powers, []Power{{Var(factor[0] - 'a'), int32(max(1, exp))}}, 1)
		}
		terms = append(terms, t)
	}
	return FromTerms(terms)
}

// A source makes random test inputs.
type source struct{ *rand.Rand }

func newSource() source { return source{rand.New(rand.NewPCG(7, 11))} }

// A shape describes random polynomials: each variable is in a term with the given chance.
type shape struct {
	vars, degree, terms, bits int
	chance                    float64
}

var shapes = []shape{
	{1, 6, 5, 4, 0.9}, {1, 9, 8, 200, 0.9}, {2, 3, 5, 3, 0.7}, {2, 4, 6, 90, 0.8}, {3, 2, 6, 31, 0.6},
	{4, 2, 8, 2, 0.6}, {8, 1, 6, 2, 0.3}, {12, 2, 6, 62, 0.3}, {40, 3, 4, 3, 0.3},
}

func (s source) integer(bits int) *big.Int {
	n := new(big.Int)
	for range bits {
		n.SetBit(n.Lsh(n, 1), 0, s.UintN(2))
	}
	if n.Add(n, bigOne); s.IntN(2) == 0 {
		n.Neg(n)
	}
	return n
}

// poly returns a polynomial that is not zero.
func (s source) poly(sh shape) Poly {
	terms := make([]Term, 1+sh.terms/2+s.IntN(sh.terms/2+1))
	for i := range terms {
		terms[i].Coef = s.integer(sh.bits)
		for v := range sh.vars {
			if s.Float64() < sh.chance {
				terms[i].Powers = append(terms[i].Powers, Power{Var(v), 1 + s.Int32N(int32(sh.degree))})
			}
		}
	}
	if p := FromTerms(terms); !p.IsZero() {
		return p
	}
	return one
}

func (s source) point() func(Var) *big.Rat {
	values := make([]*big.Rat, 64)
	for i := range values {
		values[i] = big.NewRat(s.Int64N(2001)-1000, 1+s.Int64N(50))
	}
	return func(v Var) *big.Rat { return values[v] }
}

// valueAt evaluates term by term, sharing no code with the package.
func valueAt(p Poly, at func(Var) *big.Rat) *big.Rat {
	sum := new(big.Rat)
	for _, t := range p.Terms() {
		num, den := new(big.Int).Set(t.Coef), big.NewInt(1)
		for _, w := range t.Powers {
			for range w.Exp {
				num.Mul(num, at(w.Var).Num())
				den.Mul(den, at(w.Var).Denom())
			}
		}
		sum.Add(sum, new(big.Rat).SetFrac(num, den))
	}
	return sum
}

// schoolProduct multiplies every term by every other.
func schoolProduct(a, b Poly) Poly {
	var terms []Term
	for _, s := range a.Terms() {
		for _, t := range b.Terms() {
			terms = append(terms, Term{new(big.Int).Mul(s.Coef, t.Coef), appendProduct(nil, s.Powers, t.Powers, 1)})
		}
	}
	return FromTerms(terms)
}

func wantPoly(t *testing.T, what string, got, want Poly) {
	t.Helper()
	if !got.Equal(want) || got.Key() != want.Key() {
		t.Fatalf("%s = %v, want %v", what, got, want)
	}
}

func wantRat(t *testing.T, what string, got, want *big.Rat) {
	t.Helper()
	if got.Cmp(want) != 0 {
		t.Fatalf("%s = %v, want %v", what, got, want)
	}
}

func TestArithmetic(t *testing.T) {
	r, s := newTestRing(), newSource()
	for _, sh := range shapes {
		for range 30 {
			a, b, at := s.poly(sh), s.poly(sh), s.point()
			x, y, product := valueAt(a, at), valueAt(b, at), r.Mul(a, b)
			wantRat(t, "value", a.EvalRat(at), x)
			wantRat(t, "difference", valueAt(r.Sub(a, b), at), new(big.Rat).Sub(x, y))
			wantRat(t, "product", product.EvalRat(at), new(big.Rat).Mul(x, y))
			wantPoly(t, "product", product, schoolProduct(a, b))
			wantPoly(t, "cube", r.Pow(a, 3), schoolProduct(a, schoolProduct(a, a)))
			wantPoly(t, "quotient", r.exact(product, b), a)
			wantPoly(t, "coefficients", r.FromCoeffs(1, product.Coeffs(1)), product)
			wantPoly(t, "product rule", r.Derivative(product, 0),
				r.Add(r.Mul(r.Derivative(a, 0), b), r.Mul(a, r.Derivative(b, 0))))
			if spoilt := r.Add(product, parse("a^2 - a")); b.Len() > 2 && r.divides(b, spoilt) {
				t.Fatalf("%v divides %v", b, spoilt)
			}
		}
	}
}

func TestSumsThatOverflowAWord(t *testing.T) {
	coeffs := slices.Repeat([]Poly{Int(math.MaxInt32)}, 20)
	r := newTestRing()
	p := r.FromCoeffs(0, coeffs)
	wantPoly(t, "square", r.Mul(p, p.Neg()), schoolProduct(p, p.Neg()))
	wantPoly(t, "quotient", r.exact(r.Mul(p, p), p), p)
}

func TestInspection(t *testing.T) {
	p := parse("-6*a^2*c + 4*a*b^3 - 2*c + 10")
	content, q := p.Primitive()
	wantPoly(t, "content", Const(content), Int(-2))
	if got := q.String(); got != "3*x0^2*x2 - 2*x0*x1^3 + x2 - 5" {
		t.Errorf("primitive part %s", got)
	}
	hasDegrees := p.Degree(1) == 3 && p.TotalDegree() == 4
	hasVars := !p.Has(3) && slices.Equal(p.Vars(), []Var{0, 1, 2})
	if !hasDegrees || !hasVars || p.Constant().Int64() != 10 {
		t.Errorf("wrong degrees, variables or constant of %v", p)
	}
	groups := p.Collect(func(v Var) bool { return v == 2 })
	wantPoly(t, "coefficient of c", groups[0].Coef, parse("-6*a^2 - 2"))
	wantPoly(t, "rest", groups[1].Coef, parse("4*a*b^3 + 10"))
	if value, size := p.EvalFloat(func(Var) float64 { return 2 }); value != 22 || size != 126 {
		t.Errorf("EvalFloat = %v, %v", value, size)
	}
	if got := p.Neg().EvalMod(func(Var) uint64 { return 2 }); got != Prime-22 {
		t.Errorf("EvalMod = %v", got)
	}
}

func TestFieldAgainstBigInt(t *testing.T) {
	r, s := newTestRing(), newSource()
	if mersenne != newField(Prime) || MulMod(InvMod(12345), 12345) != 1 {
		t.Fatal("wrong arithmetic modulo Prime")
	}
	for _, f := range []field{newField(3), newField(101), r.field(0), r.field(1), r.field(30)} {
		p := new(big.Int).SetUint64(f.p)
		if !p.ProbablyPrime(0) {
			t.Fatalf("%v is not prime", p)
		}
		for range 500 {
			x, y := s.integer(130), s.integer(60)
			got := f.mul(f.reduce(x), f.reduce(y))
			if x.Mod(x.Mul(x, y), p).Uint64() != got || got != 0 && f.mul(got, f.inv(got)) != 1 {
				t.Fatalf("modulo %v: got %v, want %v", p, got, x)
			}
		}
	}
}

func TestBlowUpsAreRefusedAtOnce(t *testing.T) {
	for _, c := range []struct {
		base string
		exp  int
	}{{"a + b + c + d", 100000}, {"a + b + c + d", 1000}, {"a + 1", math.MaxInt}, {"a^1000", 1 << 22}} {
		r := newTestRing()
		err := r.Meter.Try(budget.Unlimited, func() { r.Pow(parse(c.base), c.exp) })
		if !errors.Is(err, budget.ErrSpent) || r.Meter.Used() > budget.Millisecond {
			t.Errorf("(%s)^%d: %v after %d", c.base, c.exp, err, r.Meter.Used())
		}
	}
}
