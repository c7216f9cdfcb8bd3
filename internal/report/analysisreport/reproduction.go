package analysisreport

import (
	"errors"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/analysis/reproduction"
	"epic/internal/model/exact"
	"epic/internal/report/document"
	"epic/internal/report/findings"
	"epic/internal/symbolic/budget"
)

func (r reporter) reproduction() document.Section {
	n := r.R0
	if n == nil {
		return r.noReproduction()
	}
	infected := pick(r.names, n.Infected)
	s := document.Section{Heading: document.Text("Reproduction number (infected: %s)", list(infected))}
	if n.Invader {
		s.Heading = document.Text("Invasion number (of %s)", list(infected))
	}
	for _, strain := range n.Strains {
		delete(r.unexplained, strain.Name)
	}
	lines := r.numberLines(n.Strains, "R0", n.Formula, n.Value)
	if whole := n.Susceptible; whole != nil {
		lines = slices.Concat(r.numberLines(whole.Strains, "R0", largest(whole.Strains), whole.Value), r.effectiveLines())
	}
	s.Blocks = r.explained([]document.Block{document.Rows{{Lines: lines}}}, lines...)
	s.Blocks = append(s.Blocks, r.readingNotes()...)
	if len(infected) > maxMatrix && n.F != nil || countNonZero(n.F) > maxFilled {
		s.Blocks = append(s.Blocks, paragraph("F and V have %d rows; --json lists them.", len(infected)))
	} else if n.F != nil {
		s.Blocks = r.explained(append(s.Blocks, r.splitCaption(),
			document.Matrix{Name: "F", Names: infected, Entries: n.F}, document.Matrix{Name: "V", Names: infected, Entries: n.V}), entries(n.F, n.V))
	}
	return s
}

// numberLines gives the number of each strain and, unless there is just one, that of them all.
func (r reporter) numberLines(strains []findings.Strain, name string, formula *ast.Expr, value *exact.Number) []document.Line {
	var lines []document.Line
	for _, strain := range strains {
		line := document.Math(ast.Name(strain.Name)).Text(" = the spectral radius of ").Then(nextGeneration())
		if strain.Formula != nil {
			line = definition(ast.Definition{Name: strain.Name, Expr: strain.Formula})
		}
		lines = append(lines, withValue(line, strain.Value))
	}
	lines = abridged(lines)
	if len(strains) == 1 {
		return lines
	}
	line := document.Math(ast.Name(name)).Text(" = the largest of these")
	if formula != nil && len(strains) <= maxListed {
		line = document.Equation(name, formula)
	}
	return append(lines, withValue(line, value))
}

func largest(strains []findings.Strain) *ast.Expr {
	var names []*ast.Expr
	for _, strain := range strains {
		names = append(names, ast.Name(strain.Name))
	}
	if len(names) < 2 {
		return nil
	}
	return ast.New(ast.OpMax, names...)
}

// effectiveLines gives the numbers in the free compartments, which follow those of a wholly susceptible population.
func (r reporter) effectiveLines() []document.Line {
	n := r.R0
	strains := slices.Clone(n.Strains)
	for k, strain := range strains {
		strains[k].Name = r.shownName(strain.Name)
	}
	lines := r.numberLines(strains, r.shownName("R0"), largest(strains), n.Value)
	if last := len(lines) - 1; n.Value != nil && n.AtStart == nil {
		lines[last] = lines[last].Text(" at the start")
	}
	return lines
}

// effectiveNames returns what the text calls the numbers in the free compartments, where it keeps
// R0 for that of a wholly susceptible population: Re, or Re_I1 for the strain R_I1.
func effectiveNames(a *findings.Analysis) map[string]*ast.Expr {
	if a.R0 == nil || a.R0.Susceptible == nil {
		return nil
	}
	stem := "Re"
	isTaken := func(name string) bool { return name == stem || strings.HasPrefix(name, stem+"_") }
	for slices.ContainsFunc(allNames(a), isTaken) {
		stem += "f"
	}
	if len(a.R0.Strains) == 1 {
		return map[string]*ast.Expr{a.R0.Strains[0].Name: ast.Name(stem), "R0": ast.Name(stem)}
	}
	names := map[string]*ast.Expr{"R0": ast.Name(stem)}
	for _, strain := range a.R0.Strains {
		names[strain.Name] = ast.Name(stem + "_" + strings.TrimPrefix(strain.Name, "R_"))
	}
	return names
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

// shownName returns what the text calls the number of a strain, or "R0".
func (r reporter) shownName(name string) string {
	if effective := r.effective[name]; effective != nil {
		return effective.Name()
	}
	return name
}

// strainNames returns the renaming of the strains' symbols in formulas. A name R0 that is none of
// them is the user's own.
func (r reporter) strainNames() map[string]*ast.Expr {
	names := map[string]*ast.Expr{}
	for k := 0; r.effective != nil && k < len(r.R0.Strains); k++ {
		name := r.R0.Strains[k].Name
		names[name] = r.effective[name]
	}
	return names
}

func (r reporter) splitCaption() document.Block {
	gains, place := "New infections ", "at the disease-free state"
	switch {
	case r.R0.Invader:
		gains, place = "Births ", "at the state without it"
	case r.R0.Basis == reproduction.AtStart:
		place = "at the start"
	}
	line := document.Text("%s", gains).Then(document.MatrixSymbol("F")).Text(" and transitions ").Then(document.MatrixSymbol("V"))
	return document.Paragraph(line.Text(", %s:", place))
}

func nextGeneration() document.Line {
	f, v := document.MatrixSymbol("F")[0].Math, document.MatrixSymbol("V")[0].Math
	return document.Spelled("F times the inverse of V", ast.New(ast.OpMul, f, ast.New(ast.OpPow, v, ast.Int(-1))))
}

func (r reporter) noReproduction() document.Section {
	s := document.Section{Heading: document.Text("Reproduction number")}
	switch {
	case errors.Is(r.NoR0, reproduction.ErrTimed):
	case r.Invader && !errors.Is(r.NoR0, budget.ErrSpent):
		s.Blocks = append(s.Blocks, paragraph("None: the model has no disease, and no state at rest was found that an invader could be measured at."))
	case errors.Is(r.NoR0, reproduction.ErrNoInfection), errors.Is(r.NoR0, reproduction.ErrNoExit):
		s.Blocks = append(s.Blocks, paragraph("None: %v.", r.NoR0))
	default:
		s.Blocks = append(s.Blocks, paragraph("Not found: %s.", reason(r.NoR0)))
	}
	return s
}
