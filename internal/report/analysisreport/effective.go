package analysisreport

import (
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/report/findings"
)

// effectiveNames rename the reproduction numbers where the disease-free states form a family.
//
// For an SIR model without births, the analysis finds R0 = beta*S/gamma, for any S. A reader expects R0 to be that of
// a wholly susceptible population, beta*N/gamma. So the text keeps the name for that, and calls the analysis's number
// the effective one: Re, or Re_I1 for the strain R_I1. The zero value renames nothing.
type effectiveNames struct {
	overall string               // for R0
	strains map[string]*ast.Expr // by the symbol of a strain; any other R0 in a formula is the user's own
}

func newEffectiveNames(a *findings.Analysis) effectiveNames {
	if a.R0 == nil || a.R0.Susceptible == nil {
		return effectiveNames{}
	}
	stem := "Re"
	isTaken := func(name string) bool { return name == stem || strings.HasPrefix(name, stem+"_") }
	for slices.ContainsFunc(allNames(a), isTaken) {
		stem += "f"
	}
	names := effectiveNames{overall: stem, strains: map[string]*ast.Expr{}}
	for _, strain := range a.R0.Strains {
		name := stem
		if len(a.R0.Strains) > 1 {
			name += "_" + strings.TrimPrefix(strain.Name, "R_")
		}
		names.strains[strain.Name] = ast.Name(name)
	}
	return names
}

// shown returns what the text calls the number of a strain, or "R0".
func (n effectiveNames) shown(name string) string {
	if effective := n.strains[name]; effective != nil {
		return effective.Name()
	}
	if name == "R0" && n.overall != "" {
		return n.overall
	}
	return name
}

func allNames(a *findings.Analysis) []string {
	names := a.Model.CompartmentNames()
	for _, p := range a.Model.Parameters {
		names = append(names, p.Name)
	}
	for _, d := range a.Where {
		names = append(names, d.Name)
	}
	return names
}
