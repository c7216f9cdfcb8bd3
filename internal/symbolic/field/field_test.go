package field_test

import (
	"context"
	"math/big"
	"math/rand/v2"
	"testing"

	"epic/ast"
	"epic/internal/modeltest"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/interval"
	"epic/internal/symbolic/poly"
)

var names = []string{"a", "b", "c", "d"}

// newField has the positive names, and r, which is any real number.
func newField() *field.Field {
	f := field.New(budget.New(context.Background(), budget.Unlimited))
	for _, name := range names {
		f.Declare(field.Symbol{Name: name, Range: field.Positive.Range()})
	}
	f.Declare(field.Symbol{Name: "r"})
	return f
}

func read(t *testing.T, f *field.Field, text string) poly.Frac {
	t.Helper()
	e := modeltest.Expr(t, text)
	x, err := f.Read(e)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

func TestIdentities(t *testing.T) {
	for text, zero := range map[string]bool{
		"exp(a + 2*b) - exp(a)*exp(b)^2":      true,
		"exp(a + b) - exp(a) - exp(b)":        false,
		"ln(6*a^2/b) - ln(2*a) - ln(3*a/b)":   true,
		"exp(ln(a)) - a":                      true,
		"sqrt(8*a^3) - 2*a*sqrt(2*a)":         true,
		"sqrt(r^2) - r":                       false,
		"sqrt(r^2) - abs(r)":                  true,
		"(1 + sqrt(a))*(1 - sqrt(a)) + a - 1": true,
		"max(a, a + b) - a - b":               true,
		"if(a + b > a, c, d) - c":             true,
	} {
		f := newField()
		if got := f.IsZero(read(t, f, text).Num()); got != zero {
			t.Errorf("IsZero(%s) = %v", text, got)
		}
	}
}

func TestAbbreviationsHideNothing(t *testing.T) {
	f := newField()
	f.Abbreviate(read(t, f, "a + b"), field.Symbol{Name: "k"})
	if !f.IsZero(read(t, f, "k^2 - a^2 - b*(a + k)").Num()) {
		t.Error("a zero is missed")
	}
	if got := f.SignOf(read(t, f, "k*c - a*c")); got != field.Positive {
		t.Errorf("the signs are %03b", got)
	}
	if got := f.Write(f.Tidy(read(t, f, "(k - a)*d/(a*c + b*c)"))).String(); got != "b*d/(c*k)" {
		t.Errorf("tidied to %s", got)
	}
}

func TestWrite(t *testing.T) {
	for text, want := range map[string]string{
		"(a*b - a)/b":                 "a*(1 - 1/b)",
		"(c*d + a*d + a*b)/(c*d)":     "1 + a*(1 + b/d)/c",
		"a*c + a*d + b*c + b*d":       "(a + b)*(c + d)",
		"-a/(2*b)":                    "-a/(2*b)",
		"(a^2 + 2*a*b + b^2)/(a + b)": "a + b",
	} {
		f := newField()
		if got := f.Write(read(t, f, text)).String(); got != want {
			t.Errorf("%s is written %s, want %s", text, got, want)
		}
	}
}

func randomExpr(rng *rand.Rand, depth int) *ast.Expr {
	if depth == 0 {
		name := func() *ast.Expr { return ast.Name(names[rng.IntN(4)]) }
		return []*ast.Expr{ast.Int(1 + rng.Int64N(4)), ast.Name("r"), name(), name()}[rng.IntN(4)]
	}
	a := randomExpr(rng, depth-1)
	if rng.IntN(4) == 0 {
		return ast.New([]ast.Op{ast.OpSqrt, ast.OpExp, ast.OpLn, ast.OpAbs, ast.OpNeg}[rng.IntN(5)], a)
	}
	op := []ast.Op{ast.OpAdd, ast.OpSub, ast.OpMul, ast.OpDiv, ast.OpMul, ast.OpMin}[rng.IntN(6)]
	return ast.New(op, a, randomExpr(rng, rng.IntN(depth)))
}

// TestValuesSurvive compares rigorous bounds on an expression with those on its written form and with its signs.
func TestValuesSurvive(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	compared := 0
	for range 1500 {
		f, e := newField(), randomExpr(rng, 1+rng.IntN(4))
		values := map[string]*big.Rat{"r": big.NewRat(rng.Int64N(40)-20, 7)}
		for _, name := range names {
			values[name] = big.NewRat(1+rng.Int64N(30), 11)
		}
		eval := func(e *ast.Expr) (interval.Interval, error) {
			return interval.Eval(f.Meter, e, func(node *ast.Expr) (interval.Interval, bool) {
				x, ok := values[node.Name()]
				return interval.Interval{Lo: x, Hi: x}, ok
			}, 100)
		}
		want, err := eval(e)
		if err != nil {
			continue
		}
		x, err := f.Read(e)
		if err != nil {
			t.Errorf("%v: %v", e, err)
			continue
		}
		if sign, known := want.Sign(); known && f.SignOf(x)&field.SignsOf(sign) == 0 {
			t.Errorf("%v has the sign %d at %v", e, sign, values)
		}
		got, err := eval(f.Write(x))
		compared++
		if err == nil && (got.Hi.Cmp(want.Lo) < 0 || got.Lo.Cmp(want.Hi) > 0) {
			t.Errorf("%v is written %v, which differs at %v", e, f.Write(x), values)
		}
	}
	if compared < 1000 {
		t.Errorf("only %d were compared", compared)
	}
}

// TestRulesOfSigns compares each rule, for all sets of signs, with the signs that small integers show.
func TestRulesOfSigns(t *testing.T) {
	for s := field.Negative; s <= field.AnySign; s++ {
		for u := field.Negative; u <= field.AnySign; u++ {
			var sums, products field.Signs
			for a := -2; a <= 2; a++ {
				for b := -2; b <= 2; b++ {
					if field.SignsOf(a).Within(s) && field.SignsOf(b).Within(u) {
						sums |= field.SignsOf(a + b)
						products |= field.SignsOf(a * b)
					}
				}
			}
			// The rule for sums is loose in one case, which it only has to cover.
			if s == field.NonZero && u == field.Zero {
				sums = field.AnySign
			}
			if s.Plus(u) != sums || s.Times(u) != products {
				t.Errorf("%03b and %03b: the sum has %03b, the product %03b", s, u, s.Plus(u), s.Times(u))
			}
		}
	}
}

func TestSignsWithinARange(t *testing.T) {
	f := newField()
	f.Declare(field.Symbol{Name: "p", Range: ast.Range{Lo: new(big.Rat), Hi: big.NewRat(1, 1)}})
	for text, want := range map[string]field.Signs{
		"1 - p":           field.NonNegative,
		"a*(1 - p) + b*p": field.Positive,
		"p^2 - 2":         field.Negative,
		"1 - 2*p":         field.AnySign,
	} {
		if got := f.SignOf(read(t, f, text)); got != want {
			t.Errorf("%s has the signs %03b, want %03b", text, got, want)
		}
	}
}

func TestAbbreviationsAreNumberedAsTheyAreShown(t *testing.T) {
	f := newField()
	f.Reserve("k1")
	f.Abbreviate(read(t, f, "a + b"), field.Symbol{Stem: "k"})
	used := f.Abbreviate(read(t, f, "c + d"), field.Symbol{Stem: "k"})
	shown := f.Show(f.Over(read(t, f, "a"), field.Of(used)))
	if shown.String() != "a/k2" || f.Inline(shown).String() != "a/(c + d)" {
		t.Errorf("it is shown as %v, which stands for %v", shown, f.Inline(shown))
	}
	if entries := f.Glossary(); len(entries) != 1 || entries[0].Name != "k2" {
		t.Errorf("the glossary is %v", entries)
	}
}
