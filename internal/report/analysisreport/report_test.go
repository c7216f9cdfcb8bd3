package analysisreport_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"epic/ast"
	"epic/internal/analysis/equilibria"
	"epic/internal/analysis/stability"
	"epic/internal/model/exact"
	"epic/internal/modeltest"
	"epic/internal/report/analysisreport"
	"epic/internal/report/findings"
	"epic/internal/symbolic/matrix"
)

// sis returns the textbook's analysis of the SIS model at b = 3 and g = d = 1/2, written out here and not computed.
func sis(t *testing.T) *findings.Analysis {
	t.Helper()
	var (
		b, i, k1, r0 = ast.Name("b"), ast.Name("I"), ast.Name("k1"), ast.Name("R0")
		zero, one    = ast.Int(0), ast.Int(1)
		formula      = ast.Div(b, k1)
		three        = &exact.Number{Float: 3, Exact: ast.Int(3)}
		half         = &exact.Number{Float: 0.5}
		always       = ast.New(ast.OpTrue)
	)
	state := func(point float64, exactly *ast.Expr, eigenvalue float64) equilibria.State {
		s := equilibria.State{Point: []float64{point}, Exact: []*ast.Expr{exactly}}
		s.Eigenvalues, s.ExactEigenvalues = []complex128{complex(eigenvalue, 0)}, []*ast.Expr{nil}
		s.Stability = matrix.Stable
		if eigenvalue > 0 {
			s.Stability = matrix.Unstable
		}
		return s
	}
	return &findings.Analysis{
		Model:  modeltest.Model(t, "I' = b*I*(1 - I) - (g + d)*I; b = 3; g = 0.5; d = 0.5"),
		Values: []*exact.Number{three, half, half},
		Where: []ast.Definition{
			{Name: "k1", Expr: ast.Add(ast.Name("g"), ast.Name("d"))}, {Name: "R0", Expr: formula},
		},
		Jacobian: [][]*ast.Expr{{ast.Sub(ast.Mul(b, ast.Sub(one, ast.Mul(ast.Int(2), i))), k1)}},
		R0: &findings.R0{
			Infected: []int{0}, Formula: formula, Value: three, F: [][]*ast.Expr{{b}}, V: [][]*ast.Expr{{k1}},
			Strains: []findings.Strain{{Name: "R0", Compartments: []int{0}, Formula: formula, Value: three}},
		},
		General: equilibria.General{Equilibria: []equilibria.Equilibrium{
			{
				Point: []*ast.Expr{zero}, FeasibleIf: always,
				Stability: stability.Result{Condition: ast.New(ast.OpLt, r0, one)},
			},
			{
				Point: []*ast.Expr{ast.Sub(one, ast.Div(one, r0))}, FeasibleIf: ast.New(ast.OpGt, r0, one),
				Stability: stability.Result{Condition: always},
			},
		}},
		AtValues: &equilibria.AtValues{States: []equilibria.State{
			state(0, zero, 2), state(2.0/3, ast.Div(ast.Int(2), ast.Int(3)), -2),
		}},
		Origins: []int{0, 1},
		Fate: &findings.Fate{
			Kind: findings.AtRest, Start: []float64{0.1}, Rest: []float64{2.0 / 3}, State: 1, Reached: []bool{true},
		},
	}
}

// text returns the report below its title.
func text(t *testing.T, a *findings.Analysis) string {
	t.Helper()
	var out strings.Builder
	if err := analysisreport.Document(a).WriteText(&out); err != nil {
		t.Fatal(err)
	}
	_, body, _ := strings.Cut(out.String(), "\n")
	return body
}

func holds(t *testing.T, report string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(strings.Join(strings.Fields(report), " "), part) {
			t.Errorf("%q is not in\n%s", part, report)
		}
	}
}

// The abbreviation k1 is defined once, where it is first used, and sections with nothing to say are left out.
func TestText(t *testing.T) {
	const want = `
Jacobian (rows and columns I)
  [ b*(1 - 2*I) - k1 ]
  where  k1 = g + d

Reproduction number (infected: I)
  R0 = b/k1 = 3
  New infections F and transitions V, at the disease-free state:
  F = [ b ]
  V = [ k1 ]

Equilibria (2; there are no others; "stable" means locally)
  E0  disease-free   I = 0
      stable if      R0 < 1
      here           unstable; eigenvalue 2

  E1  endemic        I = 1 - 1/R0
      exists if      R0 > 1
      stable         whenever it exists
      here           I = 2/3 ≈ 0.6667: stable; eigenvalue -2

Simulated from I = 0.1, the model settles at E1: the infection persists.
`
	if got := text(t, sis(t)); got != want {
		t.Errorf("got%s", got)
	}
}

func TestWhatIsIncompleteIsSaid(t *testing.T) {
	a := sis(t)
	a.General.Equilibria, a.General.Gap = a.General.Equilibria[:1], fmt.Errorf("the rates are not rational")
	a.Origins[1] = -1
	a.Withheld = []string{"the final size"}
	holds(t, text(t, a), "there may be others", "E1 endemic found at these values, without a general formula",
		"The formulas may not be all: the rates are not rational.", "failed a check: the final size.")
}

func TestR0IsKeptForAWhollySusceptiblePopulation(t *testing.T) {
	a := sis(t)
	a.R0.Susceptible = &findings.Susceptible{Strains: []findings.Strain{{Name: "R0", Formula: ast.Name("b")}}}
	holds(t, text(t, a), "R0 = b Re = b/k1 = 3", "stable if Re < 1", "I = 1 - 1/Re")
	meanings := map[string]string{}
	for _, d := range analysisreport.Glossary(a) {
		meanings[d.Name] = d.Expr.String()
	}
	if meanings["R0"] != "b" || meanings["Re"] != "b/k1" || meanings["V"] != "[[k1]]" {
		t.Errorf("the glossary has %v", meanings)
	}
}

func TestTheTextAbridgesWhatTheJSONHasInFull(t *testing.T) {
	a := sis(t)
	long := ast.Name(strings.Repeat("x", 700))
	a.General.Equilibria[1].Point[0] = long
	for i := range 20 {
		a.Missing = append(a.Missing, fmt.Sprint("p", i))
	}
	holds(t, text(t, a), "I has 700 characters (see --json)", "p0, p1, p2, …, p19; 20 in all have no value")

	var out strings.Builder
	if err := analysisreport.WriteJSON(&out, a); err != nil {
		t.Fatal(err)
	}
	holds(t, out.String(), `"I": "`+long.String()+`"`, `"stable_if": "R0 < 1"`, `"conserved": []`, `"outbreak": null`)
	var got struct {
		R0   struct{ Value float64 }
		Fate struct{ State map[string]float64 }
	}
	err := json.Unmarshal([]byte(out.String()), &got)
	if err != nil || got.R0.Value != 3 || got.Fate.State["I"] != 2.0/3 {
		t.Errorf("got %+v: %v", got, err)
	}
}
