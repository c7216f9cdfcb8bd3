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
	// The first meaning of a name stands.
	add := func(name string, e *ast.Expr) {
		if !slices.ContainsFunc(all, func(d ast.Definition) bool { return d.Name == name }) {
			all = append(all, ast.Definition{Name: name, Expr: e})
		}
	}
	effective := newEffectiveNames(a)
	define := func(name string, e *ast.Expr) {
		if e != nil {
			add(name, ast.Substitute(e, effective.strains))
		}
	}
	for _, c := range a.Conserved {
		if c.Naming == structure.NewName {
			define(c.Name, c.Sum)
		}
	}
	if r0 := a.R0; r0 != nil {
		for _, strain := range r0.Strains {
			define(effective.shown(strain.Name), strain.Formula)
		}
		define(effective.shown("R0"), largest(r0.Strains))
		if r0.Susceptible != nil {
			for _, strain := range r0.Susceptible.Strains {
				define(strain.Name, strain.Formula)
			}
		}
		if r0.F != nil {
			define("F", listOfLists(r0.F))
			define("V", listOfLists(r0.V))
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
