package groebner

import (
	"context"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/poly"
)

const z poly.Var = 30

func newRing() *poly.Ring { return poly.NewRing(budget.New(context.Background(), 8*budget.Second)) }

// parse reads the numerators of expressions in a, b, c and so on, which semicolons part.
func parse(r *poly.Ring, text string) []poly.Poly {
	var convert func(ast.Expr) poly.Frac
	convert = func(tree ast.Expr) poly.Frac {
		switch n := tree.(type) {
		case *ast.BasicLit:
			x, _ := new(big.Rat).SetString(n.Value)
			return poly.Rat(x)
		case *ast.Ident:
			return poly.Variable(poly.Var(n.Name[0] - 'a')).Frac()
		case *ast.ParenExpr:
			return convert(n.X)
		}
		n := tree.(*ast.BinaryExpr)
		return map[token.Token]func(f, g poly.Frac) poly.Frac{
			token.ADD: r.Plus, token.SUB: r.Minus, token.MUL: r.Times, token.QUO: r.Over,
		}[n.Op](convert(n.X), convert(n.Y))
	}
	var polys []poly.Poly
	for part := range strings.FieldsFuncSeq(text, func(c rune) bool { return c == ';' }) {
		tree, err := parser.ParseExpr(part)
		if err != nil {
			panic(err)
		}
		polys = append(polys, convert(tree).Num())
	}
	return polys
}

func firstVars(n int) []poly.Var {
	vars := make([]poly.Var, n)
	for i := range vars {
		vars[i] = poly.Var(i)
	}
	return vars
}

func vanishes(r *poly.Ring, p poly.Poly, c Component) bool {
	for i, value := range c.Values {
		p = r.SubstCleared(p, poly.Var(i), value.Num(), value.Den())
	}
	_, divides := r.Divide(p, c.Minimal)
	return divides
}

// count checks by substitution that the components are solutions, and by the values of a linear
// form that none comes twice. It returns their number, or -1 for infinitely many.
func count(t *testing.T, r *poly.Ring, equations, nonzero []poly.Poly, n int) int {
	t.Helper()
	components, finite := SolveFinite(r, equations, nonzero, firstVars(n), z)
	if !finite {
		return -1
	}
	total, values := 0, poly.Int(1)
	for _, c := range components {
		if _, factors := r.Factor(c.Minimal); len(factors) != 1 || factors[0].Exp != 1 {
			t.Fatalf("%v is reducible", c.Minimal)
		}
		if slices.ContainsFunc(equations, func(p poly.Poly) bool { return !vanishes(r, p, c) }) ||
			slices.ContainsFunc(nonzero, func(p poly.Poly) bool { return vanishes(r, p, c) }) {
			t.Fatalf("%v does not solve %v", c, equations)
		}
		form := poly.Variable(z + 1).Frac()
		for i, value := range c.Values {
			if vanishes(r, value.Den(), c) {
				t.Fatalf("%v divides by zero", c)
			}
			form = r.Plus(form, r.Times(value, r.Pow(poly.Int(1009), i).Frac()))
		}
		total, values = total+c.Minimal.Degree(z), r.Mul(values, r.Resultant(c.Minimal, form.Num(), z))
	}
	if !r.GCD(values, r.Derivative(values, z+1)).IsConst() {
		t.Fatalf("a solution of %v comes twice in %v", equations, components)
	}
	return total
}

const (
	cyclic5 = "a+b+c+d+e; a*b+b*c+c*d+d*e+e*a; a*b*c+b*c*d+c*d*e+d*e*a+e*a*b; a*b*c*d+b*c*d*e+c*d*e*a+d*e*a*b+e*a*b*c; a*b*c*d*e-1"
	// Tuberculosis with treatment and standard incidence.
	tuberculosis = "100 - 0.02*a - 13*a*c/(a+b+c+d); (13*a+6*d)*c/(a+b+c+d) - 0.62*b + 0.1*c; 0.1*b - 1.02*c; 0.5*b + 0.9*c - 0.02*d - 6*d*c/(a+b+c+d)"
	dengue       = "0.4 - 3.75e-5*a*g - a/25000; 3.75e-5*a*g - 0.20004*b; b/5 - (1/6+1/25000)*c; c/6 - d/25000; 5000 - 3.75e-5*e*c - e/4; 3.75e-5*e*c - 0.35*f; f/10 - g/4"
)

func TestKnownCounts(t *testing.T) {
	for _, c := range []struct {
		equations, nonzero string
		unknowns, want     int
	}{
		{"", "", 0, 1}, {"0", "3", 0, 1}, {"1", "", 2, 0}, {"a", "0", 2, 0}, {"", "", 1, -1}, {"a", "", 2, -1},
		{"a*b", "a", 2, -1}, {"a*b; a*(a-1)", "a", 2, 1}, {"a*b - 1; a*a*b - a - 1", "", 2, 0},
		{"a*a - 2; b*b - 2; c*c - 3", "", 3, 8}, {"a*a - 2; b*b - 2", "a - b", 2, 2},
		{"a*a + b*b*b; b*b + a*a*a", "", 2, 6}, // the origin is fourfold
		{"a*a + b*b - 1; b - 1 + a*a/2", "", 2, 1},
		{"a*a - b*c; b*b - a*c; c*c - a*b", "", 3, -1}, {"a*a - b*c; b*b - a*c; c*c - a*b", "a*a*a - b*b*b", 3, 0},
		{"a*c - b*b; b - a*a; c + a*b - 2*a*a*a + (c - a*b)*(a + 7)", "", 3, -1},
		{"a*a + b + c - 1; a + b*b + c - 1; a + b + c*c - 1", "", 3, 5}, // Cox, Little and O'Shea, section 3.1
		{"a+b+c+d; a*b+b*c+c*d+d*a; a*b*c+b*c*d+c*d*a+d*a*b; a*b*c*d-1", "", 4, -1},
		{"a*(1-a)*(1-2*b); b*(1-b)*(4*a-1); c*(1-c)", "", 3, 10},
		{cyclic5, "", 5, 70}, {tuberculosis, "a+b+c+d", 4, 3}, {dengue, "", 7, 2},
	} {
		r := newRing()
		if got := count(t, r, parse(r, c.equations), parse(r, c.nonzero), c.unknowns); got != c.want {
			t.Errorf("%s with %q not zero has %d solutions, want %d", c.equations, c.nonzero, got, c.want)
		}
	}
}

// A triangular system with known roots keeps their number when its variables and its equations are mixed.
func TestDisguisedSystems(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	pieces := []struct {
		text  string
		roots int
	}{
		{"X - 3", 1}, {"X*X", 1}, {"X*X - 2", 2}, {"X*X + 1", 2},
		{"X*X - X", 2}, {"X*X*(X - 5)", 2}, {"X*X*X - X - 1", 3}, {"(X*X - 2)*(X*X - 2)", 2},
	}
	for range 60 {
		r, want := newRing(), 1
		small := func() int { return random.IntN(3) }
		var equations []poly.Poly
		first := fmt.Sprintf("(a + %d*b*c + %d)", small()/2, small())
		for _, x := range []string{first, fmt.Sprintf("(b - %d*c)", small()), "c"} {
			piece := pieces[random.IntN(len(pieces))]
			equations, want = append(equations, parse(r, strings.ReplaceAll(piece.text, "X", x))...), want*piece.roots
		}
		for i := range 2 {
			by := parse(r, fmt.Sprintf("%d*a + %d", small()/2, 1+small()))[0]
			equations[i] = r.Add(equations[i], r.Mul(by, equations[i+1]))
		}
		equations[2] = r.Sub(equations[2], equations[0])
		if got := count(t, r, equations, nil, 3); got != want {
			t.Fatalf("%v has %d solutions, want %d", equations, got, want)
		}
	}
}

// The solutions at which a polynomial vanishes and those at which it does not are all of them.
func TestNonzeroSplitsTheSolutions(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	draw := func(r *poly.Ring) poly.Poly {
		text := "0"
		for range 3 {
			text += fmt.Sprintf("%+d*%c*%c", random.IntN(5)-2, "abc"[random.IntN(3)], "abc11"[random.IntN(5)])
		}
		return parse(r, text)[0]
	}
	for range 200 {
		r := newRing()
		equations, p := []poly.Poly{draw(r), draw(r), draw(r)}, draw(r)
		off, on := count(t, r, equations, []poly.Poly{p}, 3), count(t, r, append(equations, p), nil, 3)
		want := off + on
		if off < 0 || on < 0 {
			want = -1
		}
		if got := count(t, r, equations, nil, 3); got != want {
			t.Fatalf("%v has %d solutions, but %d where %v is 0 and %d elsewhere", equations, got, on, p, off)
		}
	}
}

// groups returns the equilibrium equations of an SIS model of n groups that mix, which has 2^n solutions.
func groups(n int) string {
	random, text := rand.New(rand.NewPCG(2, 2)), ""
	for i := range n {
		force := "0"
		for j := range n {
			force += fmt.Sprintf(" + 0.%d*%c", 1+random.IntN(999), 'a'+j)
		}
		text += fmt.Sprintf("(%s)*(%d - %c) - %[3]c/%d;", force, 1+random.IntN(9), 'a'+i, 3+random.IntN(9))
	}
	return text
}

func TestGroups(t *testing.T) {
	r := newRing()
	if got := count(t, r, parse(r, groups(3)), parse(r, "a"), 3); got != 7 {
		t.Errorf("%d solutions with infection, want 7", got)
	}
	equations := parse(r, groups(9))
	err := r.Meter.Try(20*budget.Millisecond, func() { SolveFinite(r, equations, nil, firstVars(9), z) })
	if !errors.Is(err, budget.ErrSpent) {
		t.Errorf("got %v, want the end of the budget", err)
	}
}

func TestValuesFollowTheOrderOfTheUnknowns(t *testing.T) {
	r := newRing()
	components, _ := SolveFinite(r, parse(r, "3*a - 1; a*c - 2"), nil, []poly.Var{2, 0}, z)
	if len(components) != 1 || fmt.Sprint(components[0].Values) != "[6 (1)/(3)]" {
		t.Errorf("got %v", components)
	}
}

func BenchmarkSolveFinite(b *testing.B) {
	for _, c := range []struct {
		name, equations, nonzero string
		unknowns                 int
	}{
		{"dengue", dengue, "", 7}, {"tuberculosis", tuberculosis, "a+b+c+d", 4}, {"cyclic5", cyclic5, "", 5},
		{"groups3", groups(3), "", 3}, {"groups4", groups(4), "", 4},
		{"groups5", groups(5), "", 5}, {"groups6", groups(6), "", 6},
		{"groups5AllInfected", groups(5), "a; b; c; d; e", 5},
		{"twoPatches", "10 - 0.01*a - a*(0.51*b/(a+b+c) + 0.07*e/(d+e+f)) + 0.003*c; a*(0.51*b/(a+b+c) + 0.07*e/(d+e+f)) - 0.153*b; b/7 - 0.013*c;" +
			"23 - 0.01*d - d*(0.11*b/(a+b+c) + 0.37*e/(d+e+f)) + 0.003*f; d*(0.11*b/(a+b+c) + 0.37*e/(d+e+f)) - 0.217*e; e/5 - 0.013*f", "a+b+c; d+e+f", 6},
		{"coinfection", "20 - 0.02*a - a*(0.4*(b+1.2*d) + 0.7*(c+1.1*d))/(a+b+c+d) + 0.2*c;" +
			"(0.4*a*(b+1.2*d) - 1.3*0.7*b*(c+1.1*d))/(a+b+c+d) - 0.12*b + 0.15*d;" +
			"(0.7*a*(c+1.1*d) - 1.1*0.4*c*(b+1.2*d))/(a+b+c+d) - 0.27*c;" +
			"(1.3*0.7*b*(c+1.1*d) + 1.1*0.4*c*(b+1.2*d))/(a+b+c+d) - 0.39*d", "a+b+c+d", 4},
		{"malaria", "0.033 + 1.1e-4*(a+b+c+d) + 5.5e-4*d - 0.022*9.5*g*a/(0.5*(e+f+g) + 19*(a+b+c+d)) - (1.6e-5 + 3e-7*(a+b+c+d))*a;" +
			"0.022*9.5*g*a/(0.5*(e+f+g) + 19*(a+b+c+d)) - (0.1 + 1.6e-5 + 3e-7*(a+b+c+d))*b; 0.1*b - (0.0035 + 9e-5 + 1.6e-5 + 3e-7*(a+b+c+d))*c;" +
			"0.0035*c - (5.5e-4 + 1.6e-5 + 3e-7*(a+b+c+d))*d; 0.13*(e+f+g) - 9.5*(0.48*c + 0.048*d)*e/(0.5*(e+f+g) + 19*(a+b+c+d)) - (0.033 + 2e-5*(e+f+g))*e;" +
			"9.5*(0.48*c + 0.048*d)*e/(0.5*(e+f+g) + 19*(a+b+c+d)) - (0.091 + 0.033 + 2e-5*(e+f+g))*f; 0.091*f - (0.033 + 2e-5*(e+f+g))*g",
			"0.5*(e+f+g) + 19*(a+b+c+d)", 7},
	} {
		b.Run(c.name, func(b *testing.B) {
			equations, nonzero := parse(newRing(), c.equations), parse(newRing(), c.nonzero)
			var r *poly.Ring
			solutions := 0
			for b.Loop() {
				r, solutions = newRing(), 0
				components, _ := SolveFinite(r, equations, nonzero, firstVars(c.unknowns), z)
				for _, c := range components {
					solutions += c.Minimal.Degree(z)
				}
			}
			b.ReportMetric(float64(r.Meter.Used()), "charged-ns")
			b.ReportMetric(float64(solutions), "solutions")
		})
	}
}
