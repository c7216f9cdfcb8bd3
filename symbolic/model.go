package symbolic

import (
	"context"
	"fmt"
	"math"
	"slices"

	"epic/ast"
	"epic/internal/report/findings"
	"epic/internal/run/analyze"
	"epic/internal/run/formulas"
)

// A ReproductionNumber is the mean number of cases that one case causes where nobody else is infected.
type ReproductionNumber struct {
	// Formula is nil if there is no closed form. Beside the parameters, it may use the totals of conserved
	// sums. Where the rates do not fix how many are susceptible, as in SIR without births, it is that of a wholly
	// susceptible population. Only if the model has no such thing may it hold a compartment, for its initial value.
	Formula *ast.Expr
	Value   float64 // at the model's values, or NaN if some are missing
}

// R0 finds the basic reproduction number, with at most about five seconds of exact work. The error is
// the context's, or says why the model has none.
func R0(ctx context.Context, m *ast.Model) (ReproductionNumber, error) {
	analysis, err := analyze.Run(ctx, m, analyze.DefaultBudget)
	if err != nil {
		return ReproductionNumber{}, err
	}
	if analysis.R0 == nil {
		return ReproductionNumber{}, fmt.Errorf("there is no R0: %w", analysis.NoR0)
	}
	formula, value := formulas.R0(analysis)
	if whole := analysis.R0.Susceptible; whole != nil {
		formula, value = whole.Formula(), math.NaN()
		if whole.Value != nil {
			value = whole.Value.Float
		}
	}
	return ReproductionNumber{Formula: writerOf(analysis)(formula), Value: value}, nil
}

// An Equilibrium is a formula for each compartment, in the model's order. Beside the parameters, the
// formulas may use the totals of conserved sums, other compartments and Root.
// A compartment that only keeps a count is set aside, and stands for itself.
type Equilibrium struct {
	Point []*ast.Expr
	Free  []int // the compartments that span a family
	// Root, unless it is "", names any real root of the polynomial with the Coefficients, highest first.
	Root         string
	Coefficients []*ast.Expr
	// FeasibleIf is when the point lies in the ranges of the compartments.
	FeasibleIf *ast.Expr
	// StableIf is when a feasible point is stable, leaving out the directions along a family. It is
	// nil if no condition was found.
	StableIf *ast.Expr
}

// Equilibria finds the equilibria for generic parameters, with at most about five seconds of exact work.
// Complete says that there are proved to be no others. The only error is the context's.
func Equilibria(ctx context.Context, m *ast.Model) (found []Equilibrium, complete bool, err error) {
	analysis, err := analyze.Run(ctx, m, analyze.DefaultBudget)
	if err != nil {
		return nil, false, err
	}
	writeOut := writerOf(analysis)
	all, complete := formulas.Equilibria(analysis)
	for _, e := range all {
		e.Point = mapped(e.Point, writeOut)
		e.Coefficients = mapped(e.Coefficients, writeOut)
		e.FeasibleIf = writeOut(e.FeasibleIf)
		e.StableIf = writeOut(e.StableIf)
		found = append(found, Equilibrium(e))
	}
	return found, complete, nil
}

// writerOf returns a function that writes out the abbreviations of an analysis, so that a formula means
// something by itself. It takes nil to nil. A total such as N = S + I stays, since formulas take it for a constant.
func writerOf(analysis *findings.Analysis) func(*ast.Expr) *ast.Expr {
	abbreviations := slices.DeleteFunc(slices.Clone(analysis.Where), func(d ast.Definition) bool {
		return slices.ContainsFunc(analysis.Conserved, func(c findings.Conserved) bool { return c.Name == d.Name })
	})
	inline := (&ast.Model{Definitions: abbreviations}).Inliner()
	return func(e *ast.Expr) *ast.Expr {
		if e == nil {
			return nil
		}
		return inline(e)
	}
}

func mapped(exprs []*ast.Expr, f func(*ast.Expr) *ast.Expr) []*ast.Expr {
	var results []*ast.Expr
	for _, e := range exprs {
		results = append(results, f(e))
	}
	return results
}
