package solution_test

import (
	"math"
	"testing"

	"epic/ast"
	"epic/internal/analysis/solution"
	"epic/internal/model/exact"
	"epic/internal/model/structure"
	"epic/internal/modeltest"
	"epic/internal/report/notation"
	"epic/internal/symbolic/budget"
)

func solve(t *testing.T, text string) (*exact.System, *solution.Solution) {
	t.Helper()
	meter := budget.New(t.Context(), budget.Unlimited)
	s := exact.General(meter, structure.Of(meter, modeltest.Model(t, text)))
	return s, solution.Find(s, notation.New(s, nil), nil)
}

// Each case gives the value of the last compartment at t = 1.
func TestKnownSolutions(t *testing.T) {
	for name, c := range map[string]struct {
		model string
		want  float64
	}{
		"decay":        {"x' = -k*x; k = 2; x(0) = 3", 3 * math.Exp(-2)},
		"two stages":   {"x' = -a*x; y' = a*x - b*y; a = 1; b = 2; x(0) = 1", math.Exp(-1) - math.Exp(-2)},
		"equal stages": {"x' = -a*x; y' = a*x - b*y; a = 2; b = 2; x(0) = 1", 2 * math.Exp(-2)},
		"rotation":     {"x' = -w*y; y' = w*x; w = 1.5; x(0) = 1", math.Sin(1.5)},
		"forced":       {"x' = t - x; x(0) = 0", math.Exp(-1)},
		"logistic":     {"x' = r*x*(1 - x/K); r = 1; K = 4; x(0) = 1", 4 / (1 + 3*math.Exp(-1))},
		"SIS":          {"S -> I: b*S*I; I -> S: g*I; b = 0.2; g = 1; S(0) = 9; I(0) = 1", 5 / (1 + 4*math.Exp(-1))},
		"hyperbola":    {"x' = -a*x^2; a = 3; x(0) = 1", 0.25},
		"tangent":      {"x' = 1 + x^2; x(0) = 0", math.Tan(1)},
		"Bernoulli":    {"x' = x - x^3; x(0) = 0.5", 1 / math.Sqrt(1+3*math.Exp(-2))},
		"Gompertz":     {"x' = -x*ln(x); x(0) = 2", math.Pow(2, math.Exp(-1))},
	} {
		s, found := solve(t, c.model)
		if found == nil || found.Formulas[len(s.States)-1] == nil {
			t.Errorf("%s: no solution", name)
			continue
		}
		formula := found.Formulas[len(s.States)-1]
		atOne := ast.Rewrite(formula, func(node *ast.Expr) *ast.Expr {
			if node.Op() == ast.OpTime {
				return ast.Int(1)
			}
			return node
		})
		if got, ok := s.Value(atOne); !ok || math.Abs(got.Float-c.want) > 1e-14 {
			t.Errorf("%s: %v is %v, want %v", name, formula, got.Float, c.want)
		}
		for _, condition := range found.Conditions {
			if holds, _ := s.Holds(condition); !holds {
				t.Errorf("%s: %v fails at the model's own values", name, condition)
			}
		}
	}
}

func TestTangentEndsAtItsPole(t *testing.T) {
	if _, found := solve(t, "x' = 1 + x^2; x(0) = 0"); math.Abs(found.Until-math.Pi/2) > 1e-14 {
		t.Errorf("it ends at %v", found.Until)
	}
}

func TestNoSolutionIsMadeUp(t *testing.T) {
	for _, model := range []string{"S -> I: b*S*I; I -> R: g*I", "x' = -x(t - 1)", "x(t+1) = x/2"} {
		if _, found := solve(t, model); found != nil {
			t.Errorf("%s: got %v", model, found.Formulas)
		}
	}
}
