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

func TestKindsOfGain(t *testing.T) {
	kinds := []string{"contact", "birth", "growth", "release", "move"}
	for name, c := range map[string]struct{ model, want string }{
		"latent stage":       {"S -> E : b*S*I; E -> I : s*E; I -> : g*I", "E: contact, I: move"},
		"vectors":            {"I' = b*(1 - I)*Z - g*I; Z' = c*(1 - Z)*I - m*Z", "I: contact, Z: contact"},
		"virus":              {"-> T : l; T -> U : k*T*V; U -> : d*U; -> V : p*U; V -> : c*V", "U: contact, V: release"},
		"water":              {"-> S : l; S -> I : b*S*W; I -> : g*I; -> W : x*I + r*W; W -> : d*W", "I: contact, W: release, W: growth"},
		"infected young":     {"-> S : r*S + (1 - p)*r*I; -> I : p*r*I; S -> I : b*S*I; I -> : g*I; S -> : m*S", "I: birth, I: contact"},
		"a stated infection": {"S -> E : b*S*I; E -> I : s*E; I -> : g*I; infection s*E", "I: contact"},
	} {
		s := of(t, c.model)
		var got []string
		for _, i := range s.Infected {
			for _, gain := range s.Gains[i] {
				got = append(got, s.Model.Compartments[i].Name+": "+kinds[gain.Kind])
			}
		}
		if strings.Join(got, ", ") != c.want {
			t.Errorf("%s: got %v, want %s", name, got, c.want)
		}
	}
}

func TestWhyATotalHasItsName(t *testing.T) {
	for values, want := range map[string]structure.Naming{
		"":                                 structure.ByIncidence,
		"N = S + I":                        structure.Defined,
		"N = 9; S(0) = N - 1; I(0) = 1":    structure.Declared,
		"N = 9; S(0) = 8; I(0) = 1":        structure.ByValue,
		"N = 9; S(0) = 0.9; I(0) = 0.1":    structure.Proportions,
		"N = 9; S(0) = 4; I(0) = 1; b = 5": structure.NewName,
	} {
		if got := of(t, "S -> I : b*S*I/N\n"+values).Conserved[0].Naming; got != want {
			t.Errorf("%q: got %v, want %v", values, got, want)
		}
	}
}

func TestWhatChangesNothingIsRemoved(t *testing.T) {
	for model, want := range map[string]string{
		"I' = b*max(I, 0)":              "b*I",
		"I' = b*abs(I)":                 "b*I",
		"I' = if(I > 0, b*I, 0)":        "b*I",
		"I' = if(I > 0, b, 0)":          "if(I > 0, b, 0)",
		"I' = max(I - b, 0)":            "max(I - b, 0)",
		"I' = b*I; d = 2; assume b = d": "d*I",
	} {
		if got := of(t, model).Changes[0].String(); got != want {
			t.Errorf("%s: got %s, want %s", model, got, want)
		}
	}
}

func TestAZeroCanMakeASiphon(t *testing.T) {
	s := of(t, "S' = 1 - S - b*S*I; I' = e + b*S*I - I; e = 0; b = 0")
	if len(s.Infected) != 0 {
		t.Errorf("with imported cases, %v are infected", s.Names(s.Infected))
	}
	if got := s.Names(s.WithZeros([]string{"e"}).Infected); fmt.Sprint(got) != "[I]" {
		t.Errorf("without them, %v are infected", got)
	}
	off := of(t, "S' = 1 - S - b*S*I; I' = b*S*I - I; b = 0").AtValues()
	if got := off.Names(off.Infected); fmt.Sprint(got) != "[I]" {
		t.Errorf("without transmission, %v are infected", got)
	}
}

func TestPopulationsOfHostsAndVectors(t *testing.T) {
	s := of(t, "S -> I : b*S*W/N; I -> R : g*I; -> U : l; U -> W : c*U*I/N; U -> : m*U; W -> : m*W")
	var got []string
	for _, p := range s.Populations() {
		got = append(got, fmt.Sprint(s.Names(p.Members), s.Names(p.Naive)))
	}
	if want := "[S I R] [S], [U W] [U]"; strings.Join(got, ", ") != want {
		t.Errorf("got %v, want %s", got, want)
	}
	// Only the vectors have births. Without the infection, the infected hosts start as recovered.
	if got := fmt.Sprint(s.Replenished(), s.HealthyStart()); got != "[false false false true false] [S 0 R + I U 0]" {
		t.Errorf("got %s", got)
	}
}

func TestAPopulationWithOneDeathRateRelaxes(t *testing.T) {
	const rest = "; -> S : l; S -> I : b*S*I; S -> : m*S"
	s := of(t, "I -> : m*I"+rest)
	if got := s.Relaxing(); len(got) != 1 || got[0].Rate != "m" || fmt.Sprint(got[0].Weights) != "[1 1]" {
		t.Errorf("got %v", got)
	}
	if got := of(t, "I -> : (m + a)*I"+rest).Relaxing(); len(got) != 0 {
		t.Errorf("with deaths from the disease, got %v", got)
	}
}
