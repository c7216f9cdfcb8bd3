package decide

import (
	"math/big"
	"testing"

	"epic/ast"
	"epic/internal/modeltest"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
)

// problem returns one in which x and y are real states, and all other names are positive parameters.
func problem(t *testing.T, given, goal string) Problem {
	t.Helper()
	p := Problem{Given: modeltest.Expr(t, given), Goal: modeltest.Expr(t, goal)}
	for _, name := range p.names() {
		v := Variable{Name: name, Range: field.Positive.Range()}
		if name == "x" || name == "y" {
			v = Variable{Name: name, State: true}
		}
		p.Variables = append(p.Variables, v)
	}
	return p
}

func metered(t *testing.T, work func(*budget.Meter)) {
	t.Helper()
	meter := budget.New(t.Context(), budget.Second)
	if err := meter.Try(budget.Unlimited, func() { work(meter) }); err != nil {
		t.Fatal(err)
	}
}

func outcome(r Result) string {
	switch {
	case r.Undefined:
		return "undefined"
	case r.Empty:
		return "vacuous"
	case r.Proved:
		return "proved"
	case r.Witness != nil:
		return "refuted"
	}
	return "open"
}

func TestKnownAnswers(t *testing.T) {
	for _, test := range []struct{ given, goal, want string }{
		{"1 > 0", "(a + b)/2 >= sqrt(a*b)", "proved"},
		{"1 > 0", "(a + b)/2 > sqrt(a*b)", "refuted"},
		{"1 > 0", "ln(a) <= a - 1", "proved"},
		{"1 > 0", "exp(x) > 1 + x", "refuted"},
		{"1 > 0", "sin(2*x) = 2*sin(x)*cos(x)", "proved"},
		{"1 > 0", "max(x, y) + min(x, y) = x + y", "proved"},
		{"x*(a - x) = 0", "x >= 0", "proved"},
		{"x^2 + y^2 = 1 and x*y = 1/4", "abs(x + y) > 1", "proved"},
		{"exp(x) = 2 + x", "x > 0", "refuted"},
		{"x > a and x < 0", "x = 7", "vacuous"},
		{"x < 0", "sqrt(x) = 7", "undefined"},
	} {
		metered(t, func(meter *budget.Meter) {
			if got := outcome(Decide(meter, problem(t, test.given, test.goal))); got != test.want {
				t.Errorf("given %s: %s is %s, want %s", test.given, test.goal, got, test.want)
			}
		})
	}
}

func TestEachStrategySettlesItsKindOfProblem(t *testing.T) {
	tests := map[string]struct{ given, goal, want string }{
		"direct":         {"a > b", "a^2 > b^2", "proved"},
		"named sums":     {"1 > 0", "(a + b)*(c + d)*(g + h) > (a + b)*(c + d)*g", "proved"},
		"abstraction":    {"x > 0", "(a + b*c)*x + (a*b + c) > 0", "proved"},
		"caller":         {"1 > 0", "a > 0", "proved"},
		"second round":   {"1 > 0", "a < 1000", "refuted"},
		"radicals":       {"x^2 + a^2*x = b^2 and x > 0", "x < b", "proved"},
		"specialisation": {"a*x = b", "x < 2", "refuted"},
		"last rounds":    {"1 > 0", "a + 1/a >= 2", "proved"},
	}
	for _, s := range strategies {
		test, ok := tests[s.name]
		if !ok {
			t.Fatalf("%s has no test", s.name)
		}
		metered(t, func(meter *budget.Meter) {
			d := &decision{meter: meter, problem: problem(t, test.given, test.goal), result: Result{Tries: 1}}
			d.callerProves = func() bool { return true }
			s.run(d)
			if got := outcome(d.result); got != test.want {
				t.Errorf("by %s, %s is %s, want %s", s.name, test.goal, got, test.want)
			}
		})
	}
}

func TestWitnessIsExact(t *testing.T) {
	metered(t, func(meter *budget.Meter) {
		w := Decide(meter, problem(t, "x > 0", "x^3 != 2")).Witness
		if w == nil {
			t.Fatal("the cube root of 2 was not found")
		}
		k := w.Assignments()[0].Polynomial
		if len(k) != 4 || new(big.Rat).Quo(k[0], k[3]).Cmp(big.NewRat(-2, 1)) != 0 {
			t.Errorf("x is a root of %v", k)
		}
		if holds, known := w.Holds(modeltest.Expr(t, "x^6 = 4")); !holds || !known {
			t.Errorf("x^6 = 4 holds: %v, known: %v", holds, known)
		}
	})
}

func TestSolvedGivesOnlyASoleSolution(t *testing.T) {
	metered(t, func(meter *budget.Meter) {
		values, complete := Solved(meter, problem(t, "x + y = 3 and x - y = 1", "1 > 0"))
		if !complete || !ast.Equal(values["x"], ast.Int(2)) || !ast.Equal(values["y"], ast.Int(1)) {
			t.Errorf("got %v, complete: %v", values, complete)
		}
		if values, complete := Solved(meter, problem(t, "x^2 = 1", "1 > 0")); complete {
			t.Errorf("x^2 = 1 is solved by %v alone", values)
		}
	})
}
