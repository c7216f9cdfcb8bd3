package structure_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"epic/internal/model/structure"
	"epic/internal/modeltest"
	"epic/internal/symbolic/budget"
)

func of(t *testing.T, text string) *structure.Structure {
	t.Helper()
	m := modeltest.Model(t, text)
	return structure.Of(budget.New(context.Background(), budget.Unlimited), m)
}

func TestInfected(t *testing.T) {
	for name, c := range map[string]struct{ model, want string }{
		"latent stage":    {"S -> E : b*S*I; E -> I : s*E; I -> R : g*I", "E I"},
		"two strains":     {"X' = a*(1 - X - Y)*X - X; Y' = b*(1 - X - Y)*Y - Y", "X Y"},
		"factored rate":   {"S' = m - S*(b*I + m); I' = I*(b*S - g)", "I"},
		"logistic hosts":  {"S' = r*S*(1 - S) - m*S - b*S*I; I' = b*S*I - g*I", "I"},
		"births from all": {"N = S + I; S' = r*N*(1 - N) - m*S - b*S*I; I' = b*S*I - g*I", "I"},
		"immune cells":    {"x' = 1 - x - b*x*y; y' = b*x*y - y - y*z; z' = c*y*z - z", "y"},
		"saturated cure":  {"S -> I : b*S*I; I -> R : c*I/(1 + I); R -> S : w*R", "I"},
		"crowded vectors": {"S -> I : b*S*W; I -> S : g*I; -> U : U + W; U -> W : c*U*I; U -> : U*(U + W); W -> : W*(U + W)", "I W"},
		"coinfection":     {"-> S : 1; S -> A : S*(A + C); S -> B : S*(B + C); A -> C : A*(B + C); B -> C : B*(A + C); A -> : A; B -> : B; C -> : C", "A B C"},
		"a term of zero":  {"-> S : 1; S -> A : S*A; S -> B : S*B; A -> B : 0*A*B; A -> : A; B -> : B", "A B"},
		"immigration":     {"S' = 1 - S - S*I; I' = e + S*I - I", ""},
		"a spillover":     {"N = S + E + I; -> S : N*(1 - N); S -> E : b*S*I + e*S; E -> I : E; S -> : m*S; I -> : I", ""},
		"juveniles":       {"-> J : r*(S + I)/(1 + S + I); J -> S : J; S -> I : b*S*I; S -> : m*S; I -> : I", "I"},
		"water":           {"-> S : 1; S -> I : S*W/(1 + W); I -> : I; -> W : x*I + r*W*(1 - W); W -> : d*W", "I W"},
		"competition":     {"x' = x*(a - x - y); y' = y*(b - y - c*x)", ""},
	} {
		if s := of(t, c.model); strings.Join(s.Names(s.Infected), " ") != c.want {
			t.Errorf("%s: got %v, want %s", name, s.Names(s.Infected), c.want)
		}
	}
}

func TestInvaders(t *testing.T) {
	for model, want := range map[string]bool{
		"x' = x*(1 - x) - a*x*y; y' = c*a*x*y - d*y": true,
		"x' = x*(1 - x) - a*x*y; y' = a*x*y - d*y":   false,
	} {
		if s := of(t, model); s.Invader != want || strings.Join(s.Names(s.Infected), " ") != "y" {
			t.Errorf("%s: got %v, %v", model, s.Names(s.Infected), s.Invader)
		}
	}
}

func TestCounters(t *testing.T) {
	for model, want := range map[string]string{
		"S -> I : b*S*I; I -> R : g*I":                     "",
		"S -> I : b*S*I; I -> R : g*I; -> C : b*S*I":       "C",
		"-> S : 1; S -> I : b*S*I; S -> : S; I -> D : g*I": "D",
		"I(t+1) = b*I*(1 - I); C(t+1) = C + I":             "C",
	} {
		if s := of(t, model); strings.Join(s.Names(s.Counters), " ") != want {
			t.Errorf("%s: got %v, want %s", model, s.Names(s.Counters), want)
		}
	}
}

func TestConserved(t *testing.T) {
	for model, want := range map[string]string{
		"S -> I : b*S*I; I -> R : g*I":                                         "N = S + I + R",
		"M = S + I; S' = m*M - m*S - S*I/M; I' = S*I/M - m*I":                  "M = S + I",
		"S -> I : S*I/P; S(0) = P - 1; I(0) = 1; P = 9":                        "P = S + I",
		"S -> I : S*I/N; S(0) = 8; I(0) = 1; N = 9":                            "N = S + I",
		"A' = -2*A^2 + 2*B; B' = A^2 - B":                                      "N = A + 2*B",
		"S' = a*C - E*S; E' = (a + b)*C - E*S; C' = E*S - (a + b)*C; P' = b*C": "N1 = E + C, N2 = S + C + P",
		"S' = -S*I + I(t - 1); I' = S*I - I":                                   "",
		"S' = -S*exp(I); I' = S*exp(I) - 1e-30*I":                              "",
	} {
		var got []string
		for _, c := range of(t, model).Conserved {
			got = append(got, fmt.Sprint(c.Name, " = ", c.Sum))
		}
		if strings.Join(got, ", ") != want {
			t.Errorf("%s: got %v, want %s", model, got, want)
		}
	}
}
