package eliminate_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"epic/internal/modeltest"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/eliminate"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

// TestSolve has the unknowns x and y, which are not negative, and the positive a, b and k = a + b.
func TestSolve(t *testing.T) {
	for _, c := range []struct{ equations, nonZero, want string }{
		{"x*(a - x), y*(x - b)", "1", "(0, 0); (a, 0)"},
		{"x*(1 - x), x*(2 - y)", "1", "(0, y); (1, 2)"},
		{"x + y + a, x - y", "1", ""},
		{"x*(x - a), y - x", "x + y", "(a, a)"},
		{"x^2 - a, y - x - 1", "1", "degree 2"},
		{"x^2 - a, y^2 - b", "1", "degree 4"},
		{"x^2 + y^2 - a, x*y - b", "1", "degree 4"},
		{"(k - a - b)*x + y - 1, x - y", "1", "(1, 1)"},
		{"x^2 - k*x + a*b, y", "x - a", "(b, 0)"},
	} {
		f := field.New(budget.New(context.Background(), budget.Unlimited))
		read := func(text string) poly.Frac {
			e := modeltest.Expr(t, text)
			x, err := f.Read(e)
			if err != nil {
				t.Fatal(err)
			}
			return x
		}
		f.Declare(field.Symbol{Name: "a", Range: field.Positive.Range()})
		f.Declare(field.Symbol{Name: "b", Range: field.Positive.Range()})
		f.Abbreviate(read("a + b"), field.Symbol{Name: "k"})
		var p eliminate.Problem
		for _, name := range []string{"x", "y"} {
			unknown := field.Symbol{Name: name, Range: field.NonNegative.Range(), Varies: true}
			p.Unknowns = append(p.Unknowns, f.Declare(unknown))
		}
		for text := range strings.SplitSeq(c.equations, ",") {
			p.Equations = append(p.Equations, read(text))
		}
		p.NonZero = []poly.Poly{read(c.nonZero).Num()}
		solutions, err := eliminate.Solve(f, p)
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, s := range solutions {
			values, err := s.Values(f)
			if err != nil {
				t.Fatal(err)
			}
			text := fmt.Sprintf("(%v, %v)", f.Write(values[p.Unknowns[0]]), f.Write(values[p.Unknowns[1]]))
			if s.HasRoot() {
				text = fmt.Sprint("degree ", s.Minimal.Degree(s.Root))
			}
			for _, e := range p.Equations {
				rest, _ := f.Substitute(e, values)
				if s.HasRoot() {
					rest = f.Remainder(rest.Num(), s.Minimal, s.Root)
				}
				if !f.IsZero(rest.Num()) {
					t.Errorf("%s: %s leaves %v", c.equations, text, f.Write(rest))
				}
			}
			got = append(got, text)
		}
		slices.Sort(got)
		if strings.Join(got, "; ") != c.want {
			t.Errorf("%s: got %v, want %s", c.equations, got, c.want)
		}
	}
}
