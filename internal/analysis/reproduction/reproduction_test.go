package reproduction_test

import (
	"math"
	"testing"

	"epic/ast"
	"epic/internal/analysis/reproduction"
	"epic/internal/model/exact"
	"epic/internal/model/structure"
	"epic/internal/modeltest"
	"epic/internal/symbolic/budget"
)

func find(t *testing.T, text string) *reproduction.Number {
	t.Helper()
	meter := budget.New(t.Context(), budget.Unlimited)
	n, err := reproduction.Find(exact.General(meter, structure.Of(meter, modeltest.Model(t, text))))
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func TestTextbookFormulas(t *testing.T) {
	for name, c := range map[string]struct{ model, want string }{
		"SEIR with births": {
			"S' = l - m*S - b*S*I; E' = b*S*I - (s + m)*E; I' = s*E - (g + m)*I",
			"b*s*l/(m*(s + m)*(g + m))",
		},
		"Ross and Macdonald": {"I' = a*(1 - I)*Z - g*I; Z' = b*(1 - Z)*I - m*Z", "sqrt(a*b/(g*m))"},
		"two groups": {
			"X' = (1 - X)*(a*X + b*Y) - X; Y' = (1 - Y)*(c*X + d*Y) - Y",
			"(a + d + sqrt((a - d)^2 + 4*b*c))/2",
		},
		"two strains":          {"X' = a*(1 - X - Y)*X - g*X; Y' = b*(1 - X - Y)*Y - m*Y", "max(a/g, b/m)"},
		"a growing population": {"N = S + I; S' = r*N - b*S*I/N + g*I; I' = b*S*I/N - g*I", "b/(g + r)"},
	} {
		n := find(t, c.model)
		if n.Formula == nil {
			t.Errorf("%s has no formula", name)
			continue
		}
		f := n.System.Field
		got := f.Inline(n.Formula)
		gap, err := f.Read(ast.Sub(got, modeltest.Expr(t, c.want)))
		if err != nil || !f.IsZero(gap.Num()) {
			t.Errorf("%s: got %v, %v; want %s", name, got, err, c.want)
		}
	}
}

func TestWhereTheNumberIsTaken(t *testing.T) {
	const rates = "\nb = 0.6; g = 0.2; S(0) = 0.5; I(0) = 0.01"
	for name, c := range map[string]struct {
		model string
		basis reproduction.Basis
		want  float64
	}{
		"births":             {"S' = 2 - S - b*S*I; I' = b*S*I - g*I", reproduction.AtEquilibrium, 6},
		"all are vaccinated": {"S -> I : b*S*I; S -> R : S; I -> R : g*I", reproduction.AtStart, 1.5},
		"too few hosts":      {"S' = 4*S^2 - 3*S - S^3 - b*S*I; I' = b*S*I - g*I", reproduction.AtEquilibrium, 9},
		"endless growth":     {"S' = (S + I)/10 - b*S*I/(S + I); I' = b*S*I/(S + I) - g*I", reproduction.InProportions, 2},
	} {
		n := find(t, c.model+rates)
		if r := n.Reading; r.Basis != c.basis || math.Abs(r.Value/c.want-1) > 1e-9 {
			t.Errorf("%s: got %v on basis %d, want %v on %d", name, r.Value, r.Basis, c.want, c.basis)
		}
		if !n.Reading.AgreesWithGrowth(n.System.Model) {
			t.Errorf("%s: the number disagrees with the growth of the infected", name)
		}
	}
}

func TestAStateWithoutAFormulaGetsAName(t *testing.T) {
	// S0 is the root of x = exp(-x), the omega constant.
	n := find(t, "S' = exp(-S) - S - b*S*I; I' = b*S*I - I; b = 1")
	value, ok := n.Value()
	if len(n.Implicit) != 1 || !ok || math.Abs(value.Float-0.5671432904097838) > 1e-9 {
		t.Errorf("got %v, with %d names", value.Float, len(n.Implicit))
	}
}

func TestAWhollySusceptiblePopulation(t *testing.T) {
	n := find(t, "S -> I : b*S*I/N; I -> R : g*I; b = 0.6; g = 0.2; N = 100; S(0) = 49; I(0) = 1; R(0) = 50")
	whole := n.WhollySusceptible()
	if whole == nil {
		t.Fatal("there is no such number")
	}
	if math.Abs(n.Reading.Value-1.47) > 1e-9 || math.Abs(whole.Reading.Value-3) > 1e-9 {
		t.Errorf("got %v at the start and %v with all susceptible", n.Reading.Value, whole.Reading.Value)
	}
	if _, formula := whole.Formula(n, n.Strains[0]); formula.String() != "b/g" {
		t.Errorf("the formula is %v", formula)
	}
	if atAll, atStart := n.HerdPower(whole.Reading), n.HerdPower(n.Reading); atAll != 1 || atStart != 0 {
		t.Errorf("the powers for herd immunity are %d and %d, want 1 and 0", atAll, atStart)
	}
}

func TestRadius(t *testing.T) {
	for name, c := range map[string]struct {
		f, v []float64
		want float64
	}{
		"a latent stage":    {[]float64{0, 6, 0, 0}, []float64{2, 0, -1, 1}, 3},
		"competing strains": {[]float64{1, 0, 0, 6}, []float64{2, 0, 0, 3}, 2},
		"a cycle":           {[]float64{0, 8, 2, 0}, []float64{1, 0, 0, 4}, 2},
		"no infections":     {[]float64{0, 0, 0, 0}, []float64{1, 0, 0, 1}, 0},
	} {
		if got := reproduction.Radius(2, c.f, c.v); !(math.Abs(got-c.want) < 1e-12) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
	if got := reproduction.Radius(2, []float64{1, 0, 0, 1}, []float64{1, -1, -1, 1}); !math.IsNaN(got) {
		t.Errorf("a singular V gives %v", got)
	}
}
