package analysisreport

// This file words the stability of an equilibrium for general parameters: its eigenvalues as far as they have
// formulas, and the condition under which it is stable.

import (
	"slices"

	"epic/ast"
	"epic/internal/analysis/equilibria"
	"epic/internal/analysis/stability"
	"epic/internal/report/document"
)

// eigenvalues lists those with a formula, then pairs that share a square root, then the roots of larger factors.
func eigenvalues(s stability.Result) []document.Line {
	multiplicity := map[string]int{}
	var distinct []*ast.Expr
	for _, e := range s.Eigenvalues {
		if multiplicity[e.String()] == 0 {
			distinct = append(distinct, e)
		}
		multiplicity[e.String()]++
	}
	var lines []document.Line
	for _, e := range distinct {
		line := document.Math(e)
		if n := multiplicity[e.String()]; n > 1 {
			line = line.Text(" (%d times)", n)
		}
		lines = append(lines, line)
	}
	for _, pair := range s.Pairs {
		if pair.Square != nil {
			lines = append(lines, opposites(pair.Square))
		} else {
			lines = append(lines, quadraticRoots(pair.Sum, pair.Radicand))
		}
	}
	for _, p := range s.Polynomials {
		monic := slices.Concat([]*ast.Expr{ast.Int(1)}, p.Coefficients)
		lines = append(lines, document.Text("the roots of ").Math(polynomial(monic, "λ")))
	}
	if s.Unlisted > 0 && len(lines) > 0 {
		lines = append(lines, document.Text("and %d without a short formula", s.Unlisted))
	}
	return packed(abridged(lines))
}

// opposites returns ± sqrt(square).
func opposites(square *ast.Expr) document.Line {
	root := ast.New(ast.OpSqrt, square)
	return document.Spelled("± "+root.String(), ast.Named(ast.OpWord, document.PlusMinus, root))
}

// quadraticRoots returns (sum ± sqrt(radicand))/2.
func quadraticRoots(sum, radicand *ast.Expr) document.Line {
	root := ast.New(ast.OpSqrt, radicand)
	both := ast.New(ast.OpDiv, ast.Named(ast.OpWord, document.PlusMinus, sum, root), ast.Int(2))
	return document.Spelled("("+sum.String()+" ± "+root.String()+")/2", both)
}

// stabilityVerdict returns a row such as "stable if  R0 < 1". No member of a family is stable, since its neighbours
// stay where they are, so a family is said to attract.
func stabilityVerdict(e equilibria.Equilibrium) (label string, line document.Line) {
	label = "stable"
	if len(e.Free) > 0 {
		label = "attracts"
	}
	// A condition in the names of the reproduction numbers is preferred, unless the answer is always or never.
	condition := e.Stability.Condition
	isSettled := condition != nil && (condition.Op() == ast.OpTrue || condition.Op() == ast.OpFalse)
	if e.Stability.InNumbers != nil && !isSettled {
		condition = e.Stability.InNumbers
	}
	switch {
	case condition == nil:
		return "stability", document.Text("no general condition was found")
	case condition.Op() == ast.OpFalse && e.Stability.Neutral:
		return "stability", document.Text("never stable by linearisation: an eigenvalue lies on the border")
	case condition.Op() == ast.OpFalse && e.Stability.Borderline:
		return "stability", document.Text("never stable by linearisation: not every eigenvalue decays")
	case condition.Op() == ast.OpFalse:
		return label, document.Text("never")
	case condition.Op() == ast.OpTrue && e.FeasibleIf.Op() == ast.OpTrue:
		return label, document.Text("always")
	case condition.Op() == ast.OpTrue:
		return label, document.Text("whenever it exists")
	}
	return label + " if", conditionLine(condition)
}
