package analysisreport

import (
	"slices"

	"epic/ast"
	"epic/internal/model/structure"
	"epic/internal/report/findings"
)

// Glossary returns the names that the text of an analysis brings in, with what they stand for. A
// matrix is a list of lists, and the root of a polynomial has no expression.
func Glossary(a *findings.Analysis) []ast.Definition {
	var all []ast.Definition
	add := func(name string, e *ast.Expr) {
		if !slices.ContainsFunc(all, func(d ast.Definition) bool { return d.Name == name }) {
			all = append(all, ast.Definition{Name: name, Expr: e})
		}
	}
	r := reporter{Analysis: a, effective: effectiveNames(a)}
	define := func(name string, e *ast.Expr) {
		if e != nil {
			add(name, ast.Substitute(e, r.strainNames()))
		}
	}
	for _, c := range a.Conserved {
		if c.Naming == structure.NewName {
			define(c.Name, c.Sum)
		}
	}
	if n := a.R0; n != nil {
		for _, strain := range n.Strains {
			define(r.shownName(strain.Name), strain.Formula)
		}
		define(r.shownName("R0"), largest(n.Strains))
		for k := 0; n.Susceptible != nil && k < len(n.Susceptible.Strains); k++ {
			define(n.Susceptible.Strains[k].Name, n.Susceptible.Strains[k].Formula)
		}
		if n.F != nil {
			define("F", listOfLists(n.F))
			define("V", listOfLists(n.V))
		}
	}
	for _, d := range a.Where[len(a.Model.Definitions):] {
		define(d.Name, d.Expr)
	}
	for _, e := range a.General.Equilibria {
		if e.Root != nil && a.Model.CompartmentIndex(e.Root.Name) < 0 {
			add(e.Root.Name, nil)
		}
	}
	return all
}

func listOfLists(rows [][]*ast.Expr) *ast.Expr {
	var lists []*ast.Expr
	for _, row := range rows {
		lists = append(lists, ast.New(ast.OpList, row...))
	}
	return ast.New(ast.OpList, lists...)
}
