package epic

import (
	"context"
	"io"
	"math"
	"slices"

	"epic/ast"
	"epic/internal/report/analysisreport"
	"epic/internal/report/findings"
	"epic/internal/run/analyze"
)

// An Analysis is what Analyze found. Its formulas use the model's names, the totals of its
// conserved sums, and the names in Where. Lists of compartments are in the model's order.
type Analysis struct {
	// Where are the model's definitions and epic's abbreviations, each after those that it uses.
	Where    []ast.Definition
	Jacobian [][]*ast.Expr
	// R0 is nil if the model has none, or none in closed form. R0Value is NaN if it is not known.
	R0      *ast.Expr
	R0Value float64
	// Equilibria are those for generic parameters. Complete says that there are proved to be no others.
	Equilibria []Equilibrium
	Complete   bool
	// States are the feasible equilibria at the model's values. StatesComplete is like Complete.
	States         []State
	StatesComplete bool

	whole *findings.Analysis
}

// An Equilibrium is a formula for each compartment, which may use other compartments and Root.
// A compartment that only keeps a count is set aside, and stands for itself.
type Equilibrium struct {
	Point []*ast.Expr
	Free  []int // the compartments that span a family
	// Root, unless it is "", names any real root of the polynomial with the Coefficients, highest first.
	Root         string
	Coefficients []*ast.Expr
	FeasibleIf   *ast.Expr
	// StableIf is when a feasible point is stable, leaving out the directions along a family. It is
	// nil if no condition was found.
	StableIf *ast.Expr
}

// A State is an equilibrium in numbers.
type State struct {
	Point       []float64    // NaN for what varies in a family, and for what only keeps a count
	Eigenvalues []complex128 // without the zeros of conserved sums
	Stability   string       // "stable", "unstable", "marginal", or "" if it is not known
	Kind        string       // "node", "saddle", "spiral", "centre", "degenerate", or ""
}

// Analyze finds a model's Jacobian, R0, equilibria and their stability, with at most about five
// seconds of exact work. What that does not reach is left out, and the only error is the context's.
func Analyze(ctx context.Context, m *ast.Model) (*Analysis, error) {
	whole, err := analyze.Run(ctx, m, analyze.DefaultBudget)
	if err != nil {
		return nil, err
	}
	a := &Analysis{Where: whole.Where, Jacobian: whole.Jacobian, R0Value: math.NaN(), Complete: whole.General.Gap == nil, whole: whole}
	if r := whole.R0; r != nil {
		if a.R0 = r.Formula; r.Value != nil {
			a.R0Value = r.Value.Float
		}
	}
	for _, e := range whole.General.Equilibria {
		found := Equilibrium{Point: slices.Clone(e.Point), Free: e.Free, FeasibleIf: e.FeasibleIf, StableIf: e.Stability.Condition}
		for _, i := range whole.Counters {
			found.Point[i] = ast.Name(m.Compartments[i].Name)
		}
		if e.Root != nil {
			found.Root, found.Coefficients = e.Root.Name, e.Root.Coefficients
		}
		a.Equilibria = append(a.Equilibria, found)
	}
	if whole.AtValues != nil {
		a.StatesComplete = whole.AtValues.Gap == nil
		for _, s := range whole.AtValues.States {
			point := slices.Clone(s.Point)
			for _, i := range whole.AtValues.Counters {
				point[i] = math.NaN()
			}
			a.States = append(a.States, State{point, s.Eigenvalues, string(s.Stability), string(s.Kind)})
		}
	}
	return a, nil
}

// WriteText writes the report of "epic analyze".
func (a *Analysis) WriteText(w io.Writer) error { return analysisreport.Document(a.whole).WriteText(w) }

// WriteJSON writes what "epic analyze --json" does, which holds more than the fields of a.
func (a *Analysis) WriteJSON(w io.Writer) error { return analysisreport.WriteJSON(w, a.whole) }
