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
	"epic/internal/run/formulas"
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
	a := &Analysis{Where: whole.Where, Jacobian: whole.Jacobian, whole: whole}
	a.R0, a.R0Value = formulas.R0(whole)
	equilibria, complete := formulas.Equilibria(whole)
	for _, e := range equilibria {
		a.Equilibria = append(a.Equilibria, Equilibrium(e))
	}
	a.Complete = complete
	a.States, a.StatesComplete = statesOf(whole)
	return a, nil
}

// statesOf returns the equilibria at the model's values, and whether there are proved to be no others.
func statesOf(whole *findings.Analysis) (states []State, complete bool) {
	if whole.AtValues == nil {
		return nil, false
	}
	for _, s := range whole.AtValues.States {
		point := slices.Clone(s.Point)
		for _, i := range whole.AtValues.Counters {
			point[i] = math.NaN()
		}
		states = append(states, State{
			Point:       point,
			Eigenvalues: s.Eigenvalues,
			Stability:   string(s.Stability),
			Kind:        string(s.Kind),
		})
	}
	return states, whole.AtValues.Gap == nil
}

// WriteText writes the report of "epic analyze".
func (a *Analysis) WriteText(w io.Writer) error { return analysisreport.Document(a.whole).WriteText(w) }

// WriteJSON writes what "epic analyze --json" does, which holds more than the fields of a.
func (a *Analysis) WriteJSON(w io.Writer) error { return analysisreport.WriteJSON(w, a.whole) }
