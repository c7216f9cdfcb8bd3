package analysisreport

// This file words the section on R0: the number of each strain and of them all, notes on how it was taken, and the
// matrices F and V of which it is the spectral radius of F V⁻¹.

import (
	"errors"
	"slices"

	"epic/ast"
	"epic/internal/analysis/reproduction"
	"epic/internal/model/exact"
	"epic/internal/report/document"
	"epic/internal/report/findings"
	"epic/internal/symbolic/budget"
)

func (r reporter) reproduction() document.Section {
	r0 := r.analysis.R0
	if r0 == nil {
		return document.Section{Heading: document.Text("Reproduction number"), Blocks: whyNoR0(r.analysis)}
	}
	infected := pick(r.names, r0.Infected)
	heading := document.Text("Reproduction number (infected: %s)", list(infected))
	if r0.Invader {
		heading = document.Text("Invasion number (of %s)", list(infected))
	}
	for _, strain := range r0.Strains {
		r.abbreviations.markDefined(strain.Name)
	}
	lines := numberLines(r0.Strains, "R0", r0.Formula, r0.Value)
	if whole := r0.Susceptible; whole != nil {
		lines = slices.Concat(numberLines(whole.Strains, "R0", largest(whole.Strains), whole.Value), r.effectiveLines())
	}
	blocks := r.abbreviations.afterBlocks([]document.Block{document.Rows{{Lines: lines}}}, lines...)
	blocks = append(blocks, r.readingNotes()...)
	switch {
	case isTooLarge(r0.F):
		blocks = append(blocks, paragraph("F and V have %d rows; --json lists them.", len(infected)))
	case r0.F != nil:
		blocks = append(blocks, matricesCaption(r0),
			document.Matrix{Name: "F", Names: infected, Entries: r0.F},
			document.Matrix{Name: "V", Names: infected, Entries: r0.V})
		blocks = r.abbreviations.afterBlocks(blocks, entries(r0.F, r0.V))
	}
	return document.Section{Heading: heading, Blocks: blocks}
}

// numberLines gives the number of each strain and, unless there is just one, that of them all under a name.
func numberLines(strains []findings.Strain, name string, overall *ast.Expr, value *exact.Number) []document.Line {
	var lines []document.Line
	for _, strain := range strains {
		line := symbol(strain.Name).Text(" = the spectral radius of ").Then(nextGenerationMatrix())
		if strain.Formula != nil {
			line = definition(strain.Name, strain.Formula)
		}
		lines = append(lines, withValue(line, strain.Value))
	}
	lines = abridged(lines)
	if len(strains) == 1 {
		return lines
	}
	line := symbol(name).Text(" = the largest of these")
	if overall != nil && len(strains) <= maxListed {
		line = document.Equation(name, overall)
	}
	return append(lines, withValue(line, value))
}

// largest returns the maximum of the symbols of several strains, or nil if there are not several.
func largest(strains []findings.Strain) *ast.Expr {
	if len(strains) < 2 {
		return nil
	}
	var names []*ast.Expr
	for _, strain := range strains {
		names = append(names, ast.Name(strain.Name))
	}
	return ast.New(ast.OpMax, names...)
}

// effectiveLines gives the numbers in the free compartments, which follow those of a wholly susceptible population.
func (r reporter) effectiveLines() []document.Line {
	r0 := r.analysis.R0
	strains := slices.Clone(r0.Strains)
	for k, strain := range strains {
		strains[k].Name = r.effective.shown(strain.Name)
	}
	lines := numberLines(strains, r.effective.shown("R0"), largest(strains), r0.Value)
	if r0.Value != nil && r0.AtStart == nil {
		last := len(lines) - 1
		lines[last] = lines[last].Text(" at the start")
	}
	return lines
}

// matricesCaption says what F and V hold, and where they are taken.
func matricesCaption(r0 *findings.R0) document.Block {
	gains, place := "New infections ", "at the disease-free state"
	switch {
	case r0.Invader:
		gains, place = "Births ", "at the state without it"
	case r0.Basis == reproduction.AtStart:
		place = "at the start"
	}
	f, v := document.MatrixSymbol("F"), document.MatrixSymbol("V")
	return document.Paragraph(document.Text("%s", gains).Then(f).Text(" and transitions ").Then(v).Text(", %s:", place))
}

func nextGenerationMatrix() document.Line {
	f, v := document.MatrixSymbol("F")[0].Math, document.MatrixSymbol("V")[0].Math
	return document.Spelled("F times the inverse of V", ast.New(ast.OpMul, f, ast.New(ast.OpPow, v, ast.Int(-1))))
}

// whyNoR0 tells a model that has no R0 from one whose R0 was not found.
func whyNoR0(a *findings.Analysis) []document.Block {
	switch why := a.NoR0; {
	case errors.Is(why, reproduction.ErrTimed):
		return nil // The section on the scope has said so.
	case a.Invader && !errors.Is(why, budget.ErrSpent):
		return []document.Block{paragraph("None: the model has no disease, " +
			"and no state at rest was found that an invader could be measured at.")}
	case errors.Is(why, reproduction.ErrNoInfection), errors.Is(why, reproduction.ErrNoExit):
		return []document.Block{paragraph("None: %v.", why)}
	default:
		return []document.Block{paragraph("Not found: %s.", reason(why))}
	}
}
