package analysisreport

// This file words the sections that open the report, on the model as a whole: what limits the analysis, the Jacobian,
// and the conserved sums.

import (
	"math/big"

	"epic/ast"
	"epic/internal/model/structure"
	"epic/internal/report/document"
)

// scope says what kind of model this is, where that limits the report.
func (r reporter) scope() document.Section {
	a := r.analysis
	var notes []document.Block
	note := func(format string, args ...any) { notes = append(notes, paragraph(format, args...)) }
	if a.Model.Discrete {
		note("Time is discrete: an equilibrium is a fixed point, " +
			"and is stable if its eigenvalues lie inside the unit circle.")
	}
	if len(a.Model.Events) > 0 {
		note("Equilibria, stability and R0 are those of the model before any event.")
	}
	switch {
	case a.Timed && a.R0 != nil:
		note("The rates depend on t, but not at these values. " +
			"For the equilibria and their stability, leave out the terms with t.")
	case a.Timed:
		note("The rates depend on t, so equilibria, stability and R0 do not apply. " +
			"Use epic simulate, or give the terms with t constant values.")
	}
	if len(a.Missing) > 0 {
		note("Formulas only: %s no value.", subject(a.Missing, "has", "have"))
	}
	if assumed := assumptions(a.Model); len(assumed) > 0 {
		line := document.Text("Assumed throughout: ").Then(commaList(assumed)).Text(".")
		notes = append(notes, document.Paragraph(line))
	}
	for _, what := range a.Withheld {
		note("Withheld, since it failed a check: %s.", what)
	}
	return document.Section{Topic: "Scope", Blocks: notes}
}

// assumptions returns the conditions on the parameters, other than their signs, on which statements may rest.
func assumptions(m *ast.Model) (lines []document.Line) {
	for _, p := range m.Parameters {
		if line := rangeLine(p); line != nil {
			lines = append(lines, line)
		}
	}
	for _, condition := range m.Assumptions {
		lines = append(lines, document.Math(condition))
	}
	return lines
}

// rangeLine writes a parameter's range as "0.2 <= beta <= 0.6", or returns nil if that only gives its sign or value.
func rangeLine(p ast.Parameter) document.Line {
	r, name := p.Range, ast.Name(p.Name)
	isTrivial := func(bound *big.Rat) bool { return bound == nil || bound.Sign() == 0 }
	below := func(open bool) ast.Op {
		if open {
			return ast.OpLt
		}
		return ast.OpLe
	}
	switch {
	case isTrivial(r.Lo) && isTrivial(r.Hi):
		return nil
	case r.Lo == nil:
		return document.Math(ast.New(below(r.HiOpen), name, decimal(r.Hi)))
	case r.Hi == nil:
		return document.Math(ast.New(below(r.LoOpen), decimal(r.Lo), name))
	case r.Lo.Cmp(r.Hi) == 0 && p.Value != nil:
		return nil
	case r.Lo.Cmp(r.Hi) == 0:
		return document.Equation(p.Name, decimal(r.Lo))
	}
	lower := ast.New(below(r.LoOpen), decimal(r.Lo), name)
	return document.Math(lower).Text(" %s ", below(r.HiOpen)).Math(decimal(r.Hi))
}

// decimal writes a number with a point, if its digits end.
func decimal(x *big.Rat) *ast.Expr {
	if digits, ends := x.FloatPrec(); ends && x.Sign() > 0 {
		return ast.Literal(x, x.FloatString(digits))
	}
	return ast.Number(x)
}

func (r reporter) jacobian() document.Section {
	jacobian, size := r.analysis.Jacobian, len(r.names)
	var blocks []document.Block
	switch {
	case jacobian == nil:
		blocks = append(blocks, paragraph("Not found: the model is too large for the budget, or divides by zero."))
	case isTooLarge(jacobian):
		filled := countNonZero(jacobian)
		blocks = append(blocks, paragraph("%d of its %d entries are not zero; --json lists them.", filled, size*size))
	default:
		blocks = append(blocks, document.Matrix{Name: "J", Names: r.names, Entries: jacobian})
		blocks = r.abbreviations.afterBlocks(blocks, entries(jacobian))
	}
	if r.analysis.Delayed && jacobian != nil {
		blocks = append(blocks, paragraph("This is the sum of the derivatives by present and by delayed values."))
	}
	return document.Section{Heading: document.Text("Jacobian (rows and columns %s)", list(r.names)), Blocks: blocks}
}

// conserved lists the sums that never change, and says why a total has the name that it has.
func (r reporter) conserved() document.Section {
	var lines []document.Line
	for _, c := range r.analysis.Conserved {
		line := withValue(document.Math(ast.New(ast.OpEq, c.Sum, c.Conserved.Total())), c.Total)
		switch c.Naming {
		case structure.ByValue:
			line = line.Text(", as the initial values add up to %s", c.Name)
		case structure.Proportions:
			line = line.Text(", as the initial values are proportions")
		case structure.ByIncidence:
			line = line.Text(", taken to be so as %s divides the incidence", c.Name)
		}
		lines = append(lines, line)
	}
	for _, c := range r.analysis.AlsoConserved {
		lines = append(lines, withValue(document.Math(c.Sum), c.Total).Text(", only at these values"))
	}
	if lines == nil {
		return document.Section{}
	}
	return document.Section{
		Heading: document.Text("Conserved (each sum's zero eigenvalue is left out below)"),
		Blocks:  []document.Block{document.Rows{{Lines: abridged(lines)}}},
	}
}
