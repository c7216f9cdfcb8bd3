package bifurcate

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"epic/ast"
	"epic/internal/modeltest"
	"epic/internal/symbolic/budget"
)

// Each value is known in closed form.
var closedForms = []struct {
	name, model string
	lo, hi      float64
	branches    int
	points      []expected
}{
	{"isola", "x' = x*(1 - (x-3)^2 - 100*(p-2)^2)", 0.1, 5, 2, []expected{{"fold", 1.9}, {"fold", 2.1}}},
	{"threshold", "S' = 0.1 - p*S*I - 0.1*S; I' = p*S*I - 0.3*I", 0.1, 1, 2, []expected{{"forward transcritical", 0.3}}},
	{"threshold from above", "S' = 0.1 - S*I - 0.1*S; I' = S*I - p*I", 0.1, 2, 2, []expected{{"forward transcritical", 1}}},
	{"backward", "x' = x*(p - 2 + 2*x - x^2)", 0.1, 3, 2, []expected{{"fold", 1}, {"backward transcritical", 2}}},
	{"half a pitchfork", "x' = x*(p - 1 - x^2)", 0.1, 5, 2, []expected{{"forward pitchfork", 1}}},
	{"subcritical pitchfork", "x' = x*(p - 1 + x^2 - x^4); assume x real", 0.1, 2, 2, []expected{{"fold", 0.75}, {"fold", 0.75}, {"backward pitchfork", 1}}},
	{"toggle switch", "x' = p/(1 + y^3) - x; y' = p/(1 + x^3) - y", 0.1, 5, 2, []expected{{"forward pitchfork", 1.5 / math.Cbrt(2)}}},
	{"crossing curves", "x' = (x - p^2)*(2*p + 1 - x)", 0.1, 4, 2, []expected{{"transcritical", 1 + math.Sqrt2}}},
	{"Brusselator", "x' = 1.5 - (p+1)*x + x^2*y; y' = p*x - x^2*y", 0.1, 5, 1, []expected{{"forward hopf", 3.25}}},
	{"Lorenz", "x' = 10*(y-x); y' = x*(p-z) - y; z' = x*y - 8/3*z; assume x real; assume y real; assume z real", 0.5, 30, 2,
		[]expected{{"forward pitchfork", 1}, {"backward hopf", 470.0 / 19}, {"backward hopf", 470.0 / 19}}},
	{"neutral saddle", "x' = y; y' = x + (p-1)*y; assume x real; assume y real", 0.1, 2, 1, nil},
	{"brief oscillation", "x' = (1e-8 - (p-1)^2)*x - y; y' = x + (1e-8 - (p-1)^2)*y; assume x real; assume y real", 0.1, 2, 1,
		[]expected{{"hopf", 0.9999}, {"hopf", 1.0001}}},
	{"pole", "x' = 1 - (p-1)*x; assume x real", 0.1, 3, 2, nil},
	{"line of equilibria", "x' = x*(p*(1-x-y) - 1); y' = y*(2*(1-x-y) - 1)", 1.5, 3, 3, []expected{{"vertical transcritical", 2}, {"vertical transcritical", 2}}},
	{"logistic map", "x(t+1) = p*x*(1 - x)", 0.5, 4, 2, []expected{{"forward transcritical", 1}, {"forward flip", 3}}},
	{"delayed logistic map", "x(t+1) = p*x*(1 - y); y(t+1) = x", 0.5, 3, 2, []expected{{"forward transcritical", 1}, {"forward hopf", 2}}},
	{"conserved total", "S' = -0.01*S*I + I/2; I' = 0.01*S*I - I/2; S(0) = p - 1; I(0) = 1", 2, 200, 2, []expected{{"forward transcritical", 50}}},
	{"family", "S' = -p*S*I; I' = p*S*I - I/2; R' = I/2; S(0) = 10; I(0) = 1", 0.01, 1, 1, []expected{{"threshold", 0.05}}},
	{"Ricker map", "x(t+1) = x*exp(p*(1 - x))", 0.5, 3, 2, []expected{{"forward flip", 2}}},
	{"tangent exponential", "x' = p*exp(x) - x; x(0) = 1", 0.1, 1, 1, []expected{{"fold", 1 / math.E}}},
	{"corner", "x' = 2 - p - abs(x - 3); x(0) = 1", 0.1, 3, 1, []expected{{"fold", 2}}},
	{"survival", "S' = 1 - S*I - S; I' = 3*exp(-p)*S*I - I", 0.1, 2, 2, []expected{{"forward transcritical", math.Log(3)}}},
	{"delayed logistic", "x' = x*(1 - x(t - p))", 0.1, 9, 2, []expected{{"hopf", math.Pi / 2}, {"hopf", 5 * math.Pi / 2}}},
}

func TestClosedForms(t *testing.T) {
	for _, c := range closedForms {
		for route, limit := range map[string]budget.Work{"algebra": ample, "continuation": none} {
			t.Run(c.name+"/"+route, func(t *testing.T) {
				d := diagram(t, modeltest.Model(t, c.model+"\np = 2"), axis("p", c.lo, c.hi), limit)
				if len(d.Branches) != c.branches {
					t.Errorf("%d branches, want %d", len(d.Branches), c.branches)
				}
				wantPoints(t, d, c.points)
				compareWithScan(t, d, 5)
				if limit == none && d.BranchGap == nil {
					t.Error("a numerical search is called complete")
				}
			})
		}
	}
}

// With I < c the endemic state has I = A/k - d/b, where k = d + g + r, so the corner is at b = d*k/(A - k*c).
func TestRangeThatEndsOnACorner(t *testing.T) {
	const treatment = "S' = A - d*S - p*S*I; I' = p*S*I - (d + g)*I - r*min(I, c); p = 1; g = 0.1\n"
	for values, a := range map[string]Axis{
		"A = 1; d = 0.1; r = 0.8; c = 0.5": axis("p", 0.01, 0.2),
		"A = 1; d = 0.2; r = 1.2; c = 0.5": axis("p", 0.75, 1.2),
		"A = 1; d = 0.1; r = 0.8; c = 0.6": axis("p", 0.15, 0.25),
	} {
		d := diagram(t, modeltest.Model(t, treatment+values), a, ample)
		if len(d.Branches) != 2 {
			t.Errorf("%s: %d branches, want the disease-free and the endemic", values, len(d.Branches))
		}
		compareWithScan(t, d, 5)
	}
}

func TestPointAtTheEndOfTheRange(t *testing.T) {
	d := diagram(t, modeltest.Model(t, "x' = x*(p - 1 - x); p = 2"), axis("p", 1, 2), ample)
	wantPoints(t, d, []expected{{"forward transcritical", 1}})
	if d.BranchGap != nil || d.PointGap != nil {
		t.Errorf("gaps %v and %v, want none", d.BranchGap, d.PointGap)
	}
}

func TestInitialValue(t *testing.T) {
	m := modeltest.Model(t, "S' = -0.01*S*I + I/2; I' = 0.01*S*I - I/2; S(0) = 3; I(0) = 1")
	d := diagram(t, m, Axis{ast.Named(ast.OpInitial, "S"), new(big.Rat), big.NewRat(100, 1)}, ample)
	wantPoints(t, d, []expected{{"forward transcritical", 49}})
}

// With a fixed period of immunity, z^2 + b*z + b*gamma*(1 - exp(-z*tau)) has the root i*w at a Hopf
// point, where b is beta*I.
func TestImmunityThatWanes(t *testing.T) {
	m := modeltest.Model(t, "S' = -S*I/2 + I(t - tau)/5; I' = S*I/2 - I/5; tau = 1; S(0) = 0.9; I(0) = 0.001")
	d := diagram(t, m, axis("tau", 1, 100), ample)
	if len(d.Points) != 1 || d.Points[0].Kind != Hopf {
		t.Fatalf("points %v, want one Hopf point", summary(d))
	}
	p := d.Points[0]
	tau, w, b := p.Value, 2*math.Pi/p.Period, p.State[1]/2
	if miss := math.Hypot(-w*w+b/5*(1-math.Cos(w*tau)), b*w+b/5*math.Sin(w*tau)); miss > 1e-12 {
		t.Errorf("the characteristic function is %g from zero", miss)
	}
	if want := (0.501 + 0.001*tau/5) / (1 + tau/5); math.Abs(p.State[1]-want) > 1e-12 {
		t.Errorf("I = %v, and the initial history leads to %v", p.State[1], want)
	}
}

func TestNoVerdictWithoutALinearisation(t *testing.T) {
	m := modeltest.Model(t, "S' = 0.02 - 2*S*I^p - 0.02*S; I' = 2*S*I^p - 0.22*I; p = 2; S(0) = 1; I(0) = 0.01")
	d := diagram(t, m, axis("p", 0.5, 2), ample)
	below, _ := d.StableAt(0.7)
	above, _ := d.StableAt(1.8)
	if slices.Contains(below, 0) || !slices.Contains(above, 0) {
		t.Errorf("stable branches %v and %v; the disease-free one is stable only above p = 1", below, above)
	}
}

func TestRefusals(t *testing.T) {
	for model, want := range map[string]string{
		"x' = p*sin(t) - x; p = 1":                     "depend on t",
		"x' = p - q*x; p = 1":                          "no value for q",
		"x' = 1 - x; x(0) = p; p = 1":                  "no equilibrium depends on it",
		"x' = x*y(t - p) - x(t - p)*y; y' = -y; p = 1": "conserved",
	} {
		_, err := Run(t.Context(), modeltest.Model(t, model), axis("p", 1, 2), ample)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error %v, want one with %q", model, err, want)
		}
	}
}

// Of two strains that exclude each other, the one with the larger rate wins if that is above 1.
func TestPlane(t *testing.T) {
	m := modeltest.Model(t, "x' = x*(a*(1-x-y) - 1); y' = y*(b*(1-x-y) - 1); a = 1; b = 1")
	plane, err := RunPlane(t.Context(), m, axis("a", 0.2, 3), axis("b", 0.2, 3), 9, ample)
	if err != nil || plane.Gap != nil {
		t.Fatal(err, plane)
	}
	for _, row := range plane.Rows {
		for a := 0.25; a < 3; a += 0.1234 {
			var want []int
			if b := row.Value; a > max(b, 1) {
				want = []int{0}
			} else if b > 1 {
				want = []int{1}
			}
			if got := plane.Regimes[row.RegimeAt(a)].Stable; len(got) != 1 || !slices.Equal(got[0], want) {
				t.Fatalf("at a = %v, b = %v the stable are %v, want %v", a, row.Value, got, want)
			}
		}
	}
}

func TestRandomModelsAgreeWithAScan(t *testing.T) {
	generator := rapid.Custom(func(t *rapid.T) string {
		k := func() int { return rapid.IntRange(-9, 9).Draw(t, "coefficient") }
		const model = "x' = x*(p + %d.1 + %d.3*x + %d.7*y - x^2); y' = y*(%d.9 + %d.1*x - y) + %d/7; p = 1"
		return fmt.Sprintf(model, k(), k(), k(), k(), k(), max(0, k()))
	})
	for seed := range 12 {
		text := generator.Example(seed)
		t.Run(text, func(t *testing.T) {
			compareWithScan(t, diagram(t, modeltest.Model(t, text), axis("p", 0.1, 20), ample), 6)
		})
	}
}
