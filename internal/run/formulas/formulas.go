package formulas

import (
	"math"
	"slices"

	"epic/ast"
	"epic/internal/report/findings"
)

// An Equilibrium has the very fields of the public types of that name, so that it converts to either.
// They are described there.
type Equilibrium struct {
	Point        []*ast.Expr
	Free         []int
	Root         string
	Coefficients []*ast.Expr
	FeasibleIf   *ast.Expr
	StableIf     *ast.Expr
}

// Equilibria returns the equilibria for generic parameters, and whether there are proved to be no others.
func Equilibria(a *findings.Analysis) (all []Equilibrium, complete bool) {
	for _, found := range a.General.Equilibria {
		e := Equilibrium{
			Point:      slices.Clone(found.Point),
			Free:       found.Free,
			FeasibleIf: found.FeasibleIf,
			StableIf:   found.Stability.Condition,
		}
		// A compartment that only keeps a count may be anything, so it stands for itself.
		for _, i := range a.Counters {
			e.Point[i] = ast.Name(a.Model.Compartments[i].Name)
		}
		if found.Root != nil {
			e.Root, e.Coefficients = found.Root.Name, found.Root.Coefficients
		}
		all = append(all, e)
	}
	return all, a.General.Gap == nil
}

// R0 returns the reproduction number as a formula, or nil if there is none, and at the model's values,
// or NaN if that is not known.
func R0(a *findings.Analysis) (formula *ast.Expr, value float64) {
	switch {
	case a.R0 == nil:
		return nil, math.NaN()
	case a.R0.Value == nil:
		return a.R0.Formula, math.NaN()
	}
	return a.R0.Formula, a.R0.Value.Float
}
