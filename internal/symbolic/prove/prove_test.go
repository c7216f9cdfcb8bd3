package prove_test

import (
	"context"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"epic/ast"
	"epic/internal/modeltest"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
	"epic/internal/symbolic/prove"
)

var ranges = []struct {
	name string
	ast.Range
}{
	{"a", field.Positive.Range()},
	{"b", field.Positive.Range()},
	{"x", field.NonNegative.Range()},
	{"p", ast.Range{Lo: new(big.Rat), Hi: big.NewRat(1, 1)}},
	{"r", ast.Range{}},
	{"c", field.Positive.Range()},
}

func newProver() prove.Prover {
	f := field.New(budget.New(context.Background(), budget.Unlimited))
	for _, r := range ranges {
		f.Declare(field.Symbol{Name: r.name, Range: r.Range})
	}
	return prove.Prover{Field: f, Effort: 100 * budget.Millisecond}
}

func atoms(t *testing.T, p prove.Prover, text string) []prove.Atom {
	t.Helper()
	e := modeltest.Expr(t, text)
	var all []prove.Atom
	ast.Walk(e, func(node *ast.Expr) bool {
		if node.Op().IsComparison() {
			x, err := p.Field.Read(ast.Sub(node.Arg(0), node.Arg(1)))
			if err != nil {
				t.Fatal(err)
			}
			all = append(all, p.Is(x, field.SignsFor(node.Op())))
		}
		return node.Op() == ast.OpAnd
	})
	return all
}

func TestImpossible(t *testing.T) {
	for text, want := range map[string]bool{
		"a > b and b > c and c > a":                   true,
		"a^2 + b^2 < 2*a*b":                           true,
		"a^2 + b^2 <= 2*a*b":                          false, // a = b
		"a^3 + b^3 + c^3 < 3*a*b*c":                   true,
		"a*p > a":                                     true,
		"a*p >= a":                                    false, // p = 1
		"a*x <= 0":                                    false, // x = 0
		"r^2 + r + 1 <= 0":                            true,
		"(a - 1000)^2 <= 1e-30":                       false,
		"sqrt(a^2 + b) <= a":                          true,
		"sqrt(r^2) < r":                               true,
		"a*x^2 + b*x = c and x*b >= c":                true,
		"a*b > c*(a + b) and a < c":                   true,
		"min(a, b) > max(a, c)":                       true,
		"exp(-a) >= 1":                                true,
		"(a - b)*(b - c) > 0 and a > b and c > a":     true,
		"a/(1 + a) > b/(1 + b) and b > a*(1 + 1e-40)": true,
		"a/(1 + a) < b/(1 + b) and b < a*(1 + 1e-40)": false,
	} {
		p := newProver()
		if got := p.Impossible(atoms(t, p, text)...); got != want {
			t.Errorf("Impossible(%s) = %v", text, got)
		}
	}
}

func TestSimplifyDropsWhatFollows(t *testing.T) {
	p := newProver()
	simple, possible := p.Simplify(nil, atoms(t, p, "c*(a - b)/(a + c - b) > 0 and 1/(a + c - b) > 0 and 2*a > b"))
	if got := conjunction(p, simple).String(); !possible || got != "a > b" {
		t.Errorf("got %s", got)
	}
}

// TestNothingPossibleIsRefuted builds conditions that a chosen point meets, often on their borders.
func TestNothingPossibleIsRefuted(t *testing.T) {
	rng, p := rand.New(rand.NewPCG(1, 2)), newProver()
	p.Effort = 3 * budget.Millisecond
	f := p.Field
	for range 4000 {
		var point []*big.Rat
		for _, r := range ranges {
			x := big.NewRat(-9, 1)
			for x.Cmp(big.NewRat(-9, 1)) == 0 || !r.Contains(x) {
				x = big.NewRat(rng.Int64N(7)-2, 1+rng.Int64N(2))
			}
			point = append(point, x)
		}
		value := func(q poly.Poly) *big.Rat { return q.EvalRat(func(v poly.Var) *big.Rat { return point[v] }) }
		var conditions []prove.Atom
		for range 1 + rng.IntN(4) {
			q := poly.Int(1)
			for range 1 + rng.IntN(2) {
				var sum poly.Poly
				for range 1 + rng.IntN(3) {
					term := poly.Int(rng.Int64N(7) - 3)
					for range rng.IntN(3) {
						term = f.Mul(term, poly.Variable(poly.Var(rng.IntN(len(ranges)))))
					}
					sum = f.Add(sum, term)
				}
				if rng.IntN(3) == 0 {
					sum = f.Minus(sum.Frac(), poly.Rat(value(sum))).Num()
				}
				q = f.Mul(q, sum)
			}
			others := field.Signs(1<<rng.IntN(3)) & field.Signs(rng.IntN(8))
			conditions = append(conditions, prove.Atom{Poly: q, Signs: field.SignsOf(value(q).Sign()) | others})
		}
		if p.Impossible(slices.Clone(conditions)...) {
			t.Fatalf("%v is called impossible, but holds at %v", conjunction(p, conditions), point)
		}
	}
}

func conjunction(p prove.Prover, atoms []prove.Atom) *ast.Expr {
	conditions := make([]*ast.Expr, len(atoms))
	for i, a := range atoms {
		conditions[i] = p.Write(a)
	}
	return ast.And(conditions...)
}
