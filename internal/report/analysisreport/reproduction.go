package analysisreport

import (
	"errors"

	"epic/ast"
	"epic/internal/analysis/reproduction"
	"epic/internal/phrase"
	"epic/internal/report/document"
)

func (r reporter) reproduction() document.Section {
	n := r.R0
	if n == nil {
		return r.noReproduction()
	}
	infected := pick(r.names, n.Infected)
	s := document.Section{Heading: document.Text("Reproduction number (infected: %s)", list(infected))}
	var lines []document.Line
	for _, strain := range n.Strains {
		delete(r.unexplained, strain.Name)
		line := document.Math(ast.Name(strain.Name)).Text(" = the spectral radius of ").Then(nextGeneration())
		if strain.Formula != nil {
			line = definition(ast.Definition{Name: strain.Name, Expr: strain.Formula})
		}
		lines = append(lines, withValue(line, strain.Value))
	}
	lines = abridged(lines)
	if len(n.Strains) != 1 {
		line := document.Text("R0 = the largest of these")
		if n.Formula != nil && len(n.Strains) <= maxListed {
			line = document.Equation("R0", n.Formula)
		}
		lines = append(lines, withValue(line, n.Value))
	}
	if n.Susceptible != nil {
		lines = append(lines, withValue(document.Text("with everyone susceptible, ").Math(n.Susceptible), n.SusceptibleValue))
	} else if n.SusceptibleValue != nil {
		lines = append(lines, withValue(document.Text("with everyone susceptible, R0"), n.SusceptibleValue))
	}
	s.Blocks = r.explained([]document.Block{document.Rows{{Lines: lines}}}, lines...)
	if free := pick(r.names, n.DependsOn); len(free) > 0 && n.Value != nil {
		s.Blocks = append(s.Blocks, paragraph("The disease-free states form a family; the value is at the initial %s.", series(free)))
	}
	if emptied := pick(r.names, n.Emptied); len(emptied) > 0 {
		s.Blocks = append(s.Blocks, paragraph("%s %s 0 in every disease-free state, but not at the start. So R0, its thresholds and the early growth do not describe an outbreak from the initial values.",
			series(emptied), phrase.Agree(len(emptied), "is", "are")))
	}
	if len(infected) > maxMatrix && n.F != nil || countNonZero(n.F) > maxFilled {
		s.Blocks = append(s.Blocks, paragraph("F and V have %d rows; --json lists them.", len(infected)))
	} else if n.F != nil {
		split := document.Text("New infections ").Then(document.MatrixSymbol("F")).Text(" and transitions ").Then(document.MatrixSymbol("V")).Text(", at the disease-free state:")
		s.Blocks = r.explained(append(s.Blocks, document.Paragraph(split),
			document.Matrix{Name: "F", Names: infected, Entries: n.F}, document.Matrix{Name: "V", Names: infected, Entries: n.V}), entries(n.F, n.V))
	}
	return s
}

func nextGeneration() document.Line {
	f, v := document.MatrixSymbol("F")[0].Math, document.MatrixSymbol("V")[0].Math
	return document.Spelled("F times the inverse of V", ast.New(ast.OpMul, f, ast.New(ast.OpPow, v, ast.Int(-1))))
}

func (r reporter) noReproduction() document.Section {
	s := document.Section{Heading: document.Text("Reproduction number")}
	switch {
	case errors.Is(r.NoR0, reproduction.ErrTimed):
	case errors.Is(r.NoR0, reproduction.ErrNoInfection), errors.Is(r.NoR0, reproduction.ErrNoExit):
		s.Blocks = append(s.Blocks, paragraph("None: %v.", r.NoR0))
	default:
		s.Blocks = append(s.Blocks, paragraph("Not found: %s.", reason(r.NoR0)))
	}
	return s
}
