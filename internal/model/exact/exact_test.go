package exact_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"epic/ast"
	"epic/internal/model/exact"
	"epic/internal/model/structure"
	"epic/internal/modeltest"
	"epic/internal/symbolic/budget"
	"epic/internal/symbolic/field"
	"epic/internal/symbolic/poly"
)

const (
	sis       = "S -> I: b*S*I; I -> S: g*I; S(0) = N - 1; I(0) = 1; N = 100; b = 1/200; g = 1/4"
	sirBirths = "S' = A - b*S*I - m*S; I' = b*S*I - g*I - m*I; R' = g*I - m*R"
)

func general(t *testing.T, text string) *exact.System {
	t.Helper()
	meter := budget.New(t.Context(), budget.Unlimited)
	return exact.General(meter, structure.Of(meter, modeltest.Model(t, text)))
}

// equal reports whether each of got has the value of its part of want, a list of formulas with commas between.
func equal(t *testing.T, s *exact.System, got []poly.Frac, want string) bool {
	t.Helper()
	return slices.EqualFunc(got, strings.Split(want, ","), func(x poly.Frac, text string) bool {
		y, err := s.PlainReader(nil).Read(modeltest.Expr(t, text))
		if err != nil {
			t.Fatal(err)
		}
		return s.Field.Same(x, y)
	})
}

func coordinates(s *exact.System, p exact.Point) (values []poly.Frac) {
	for _, v := range s.States {
		values = append(values, p[v])
	}
	return values
}

func TestSolveFindsTheTextbookEquilibria(t *testing.T) {
	for model, points := range map[string][]string{
		sis:                            {"N, 0", "g/b, N - g/b"},
		sirBirths:                      {"A/m, 0, 0", "(g + m)/b, A/(g + m) - m/b, g*(A/(g + m) - m/b)/m"},
		"x' = x*(a*exp(-x) - d)":       {"0", "ln(a/d)"},
		"x' = a - x*y; y' = x*y - d*y": {"d, a/d"},
	} {
		s := general(t, model)
		branches, rational, err := s.Solve(exact.Search{})
		if err != nil || !rational || len(branches) != len(points) {
			t.Fatalf("%s: %d branches, rational %v, error %v", model, len(branches), rational, err)
		}
		for _, want := range points {
			isWanted := func(b exact.Branch) bool { return equal(t, s, coordinates(s, b.Point), want) }
			if !slices.ContainsFunc(branches, isWanted) {
				t.Errorf("%s: no branch is %s", model, want)
			}
		}
	}
}

func TestSearchWithoutInfectedLeavesTheSusceptibleFree(t *testing.T) {
	s := general(t, "S -> I: b*S*I; I -> R: g*I")
	branches, _, err := s.Solve(exact.Search{Empty: s.Infected})
	if err != nil || len(branches) != 1 {
		t.Fatalf("%d branches, error %v", len(branches), err)
	}
	if b := branches[0]; !s.IsDiseaseFree(b) || !slices.Equal(b.Free, s.States[:1]) || !s.IsEquilibrium(b.Point) {
		t.Errorf("got %+v", b)
	}
}

func TestReducedJacobianLacksTheZeroOfTheSum(t *testing.T) {
	s := general(t, sis)
	diseaseFree := exact.Point{s.States[0]: s.Totals[0], s.States[1]: {}}
	full, err := s.Jacobian(s.Reader(diseaseFree), s.All())
	if err != nil {
		t.Fatal(err)
	}
	if reduced := s.Reduce(full); !equal(t, s, slices.Concat(reduced...), "b*N - g") {
		t.Errorf("got %v", reduced)
	}
}

func TestWrittenJacobianKeepsTheNamesOfDefinitions(t *testing.T) {
	jacobian, err := general(t, "x' = a - x/P; y' = -y; P = x + y").WrittenJacobian()
	if got := fmt.Sprint(jacobian[0][1], " and ", jacobian[1]); err != nil || got != "x/P^2 and [0 -1]" {
		t.Errorf("got %s, error %v", got, err)
	}
}

func TestEachPieceHoldsOnItsSideOfTheSwitch(t *testing.T) {
	s := general(t, "x' = a - min(x, c)")
	pieces := s.Pieces()
	if len(pieces) != 2 {
		t.Fatalf("got %d pieces", len(pieces))
	}
	for k, want := range []struct{ region, rate string }{{"[x <= c]", "a - x"}, {"[x > c]", "a - c"}} {
		rate, err := pieces[k].Reader(nil).Read(pieces[k].Change(0))
		if err != nil || fmt.Sprint(pieces[k].Region) != want.region || !equal(t, s, []poly.Frac{rate}, want.rate) {
			t.Errorf("where %v the rate is %v, error %v", pieces[k].Region, pieces[k].Change(0), err)
		}
	}
}

func TestValues(t *testing.T) {
	s := general(t, sis)
	if n, ok := s.Value(modeltest.Expr(t, "b*S/g")); !ok || n.Float != 1.98 || n.Exact == nil {
		t.Errorf("b*S/g is %+v", n)
	}
	if n, ok := s.Value(modeltest.Expr(t, "sqrt(2*g)")); !ok || n.Float != math.Sqrt(0.5) || n.Exact != nil {
		t.Errorf("sqrt(2*g) is %+v", n)
	}
	if holds, known := s.Holds(modeltest.Expr(t, "b*N >= 2*g")); !holds || !known {
		t.Error("an equality of rational numbers was not decided")
	}
	if got := fmt.Sprint(exact.Missing(general(t, sirBirths+"; A = 1; g = 2").Structure)); got != "[b m]" {
		t.Errorf("missing are %s", got)
	}
}

func TestRoundingsEncloseAnIrrationalConstant(t *testing.T) {
	meter := budget.New(t.Context(), budget.Unlimited)
	st := structure.Of(meter, modeltest.Model(t, "x' = a - x; a = sqrt(2)"))
	for rounding, want := range map[exact.Rounding]int{exact.Down: -1, exact.Up: 1} {
		s, err := exact.AtValues(meter, st, rounding)
		if err != nil {
			t.Fatal(err)
		}
		excess, _ := s.Reader(nil).Read(s.Fold(modeltest.Expr(t, "a*a - 2")))
		if value, ok := excess.Rat(); !ok || !s.Approximate || value.Sign() != want {
			t.Errorf("rounded %v, a^2 - 2 is %v", rounding, value)
		}
	}
}

func TestQuadraticFormulaGivesTheLargerRoot(t *testing.T) {
	s := general(t, sis)
	formula := s.QuadraticFormula([]poly.Frac{field.Int(-1), field.Int(-1), field.Int(1)})
	if n, ok := s.Value(formula); !ok || n.Float != math.Phi {
		t.Errorf("%v is %v, want the golden ratio", formula, n.Float)
	}
}

func TestAbbreviationKeepsTheValue(t *testing.T) {
	const long = "alpha*beta*gamma + beta*delta^2*kappa + gamma^2*kappa*mu + mu^3*alpha + alpha^2*delta*rho + rho*mu*beta"
	s := general(t, "x' = "+long+" - x")
	x, _ := s.PlainReader(nil).Read(modeltest.Expr(t, long))
	short := s.Abbreviator().Abbreviate(x)
	if written := s.Field.Show(short); written.Op() != ast.OpName || !s.Field.Same(short, x) {
		t.Errorf("got %v", written)
	}
}
