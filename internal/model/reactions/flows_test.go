package reactions_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"epic/ast"
	"epic/dsl"
	"epic/internal/model/reactions"
	"epic/internal/modeltest"
	"epic/internal/numeric/code"
)

func describe(n reactions.Network) []string {
	var lines []string
	for _, f := range n.Flows {
		arrow := "->"
		if f.Driven {
			arrow = "~>"
		}
		lines = append(lines, strings.TrimSpace(fmt.Sprintf("%s %s %s: %s", f.From, arrow, f.To, f.Rate)))
	}
	slices.Sort(lines)
	return lines
}

func TestOf(t *testing.T) {
	for name, c := range map[string]struct{ model, want string }{
		"factors in another order": {"S' = -b*S*I; I' = I*S*b - g*I", "I -> : g*I; S -> I: I*S*b"},
		"a sum of rates":           {"E' = -(s + mu + d)*E; I' = s*E", "E -> : (mu + d)*E; E -> I: s*E"},
		"a named sum of rates":     {"E' = -k*E; I' = s*E; k = s + mu", "E -> : mu*E; E -> I: s*E"},
		"shares that add up":       {"Y' = -v*Y; A' = p*v*Y; Z' = (1 - p)*v*Y", "Y -> A: p*v*Y; Y -> Z: (1 - p)*v*Y"},
		"a share that is lost":     {"T' = -k*V*T; U' = (1 - n)*k*V*T", "T -> : n*k*V*T; T -> U: (1 - n)*k*V*T"},
		"a numeric share":          {"A' = -k*A; B' = 0.3*k*A", "A -> : 0.7*k*A; A -> B: 0.3*k*A"},
		"exchange":                 {"A' = k*(B - A); B' = k*(A - B)", "A -> B: k*A; B -> A: k*B"},
		"production":               {"U' = -d*U; V' = n*d*U", "U -> : d*U; U ~> V: n*d*U"},
		"logistic growth is whole": {"x' = r*x*(1 - x/K)", "-> x: r*x*(1 - x/K)"},
		"discrete time":            {"S(t+1) = S*exp(-b*I); I(t+1) = S*(1 - exp(-b*I))", "I -> : I; S -> I: S*(1 - exp(-b*I))"},
		"written flows":            {"S -> I : b*S; I -> : g*I; I -> : d*I", "I -> : (g + d)*I; S -> I: b*S"},
	} {
		t.Run(name, func(t *testing.T) {
			m, _, err := dsl.Parse(name, c.model)
			if err != nil {
				t.Fatal(err)
			}
			if got := strings.Join(describe(reactions.Of(m)), "; "); got != c.want {
				t.Errorf("got  %s\nwant %s", got, c.want)
			}
		})
	}
}

// imbalance returns a compartment whose flows do not add up to its equation at random values, or "".
func imbalance(m *ast.Model) (string, error) {
	n := reactions.Of(m)
	var exprs []*ast.Expr
	for _, c := range m.Compartments {
		exprs = append(exprs, c.Rate)
	}
	for _, f := range n.Flows {
		exprs = append(exprs, f.Rate)
	}
	f, err := code.NewFunction(m, exprs...)
	if err != nil {
		return "", err
	}
	random, state := rand.New(rand.NewPCG(3, 4)), make([]float64, len(m.Compartments))
	for _, values := range [][]float64{f.Parameters, state} {
		for i := range values {
			values[i] = 0.2 + random.Float64()
		}
	}
	f.Refresh()
	values := f.At(0.3, state)
	for i, c := range m.Compartments {
		rest := values[i]
		if m.Discrete {
			rest -= state[i]
		}
		for k, flow := range n.Flows {
			if flow.To == c.Name {
				rest -= values[len(state)+k]
			} else if flow.From == c.Name && !flow.Driven {
				rest += values[len(state)+k]
			}
		}
		if !(math.Abs(rest) < 1e-9) {
			return fmt.Sprint(c.Name, " in ", describe(n)), nil
		}
	}
	return "", nil
}

func TestExamplesAddUp(t *testing.T) {
	paths, _ := filepath.Glob("../../../examples/*.epi")
	paths = slices.DeleteFunc(paths, func(path string) bool { return strings.Contains(path, "derivation") })
	if len(paths) == 0 {
		t.Fatal("no examples")
	}
	for _, path := range paths {
		m, _, err := dsl.Load([]string{path})
		if err != nil {
			t.Fatal(err)
		}
		if wrong, err := imbalance(m); wrong != "" || err != nil {
			t.Errorf("%s: %s %v", path, wrong, err)
		}
	}
}

func TestRandomEquationsAddUp(t *testing.T) {
	factor := rapid.SampledFrom([]string{
		"A", "B", "C", "A", "B", "k", "p", "2", "0.5", "f",
		"(1 - p)", "(k + m)", "(A - B)", "(1/m)", "exp(-m)", "(1 - A/m)",
	})
	rapid.Check(t, func(t *rapid.T) {
		left := rapid.SampledFrom([]string{"%s' = 0", "%s(t+1) = 0"}).Draw(t, "time")
		text := "f = k*B + m\n"
		for _, name := range []string{"A", "B", "C"} {
			text += fmt.Sprintf(left, name)
			for range rapid.IntRange(1, 4).Draw(t, "terms") {
				text += rapid.SampledFrom([]string{" + ", " - "}).Draw(t, "sign")
				text += strings.Join(rapid.SliceOfN(factor, 1, 3).Draw(t, "factors"), "*")
			}
			text += "\n"
		}
		m := modeltest.Model(t, text)
		if wrong, err := imbalance(m); wrong != "" || err != nil {
			t.Fatalf("%s%s %v", text, wrong, err)
		}
	})
}

func TestOneGroup(t *testing.T) {
	m := modeltest.Model(t, "for i in 1..9: x[i]' = D*(x[max(i-1, 1)] - 2*x[i] + x[min(i+1, 9)])")
	got := strings.Join(describe(reactions.Of(m).OneGroup()), "; ")
	if want := "x[4] -> x[5]: D*x[4]; x[5] -> x[4]: D*x[5]; x[5] -> x[6]: D*x[5]; x[6] -> x[5]: D*x[6]"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}
