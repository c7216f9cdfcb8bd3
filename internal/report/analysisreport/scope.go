package analysisreport

import (
	"math/big"

	"epic/ast"
	"epic/internal/model/structure"
	"epic/internal/phrase"
	"epic/internal/report/document"
)

// scope says what kind of model this is, where that limits the report.
func (r reporter) scope() (s document.Section) {
	s.Topic = "Scope"
	if r.Model.Discrete {
		s.Blocks = append(s.Blocks, paragraph("Time is discrete: an equilibrium is a fixed point, and is stable if its eigenvalues lie inside the unit circle."))
	}
	if len(r.Model.Events) > 0 {
		s.Blocks = append(s.Blocks, paragraph("Equilibria, stability and R0 are those of the model before any event."))
	}
	if r.Timed && r.R0 != nil {
		s.Blocks = append(s.Blocks, paragraph("The rates depend on t, but not at these values. For the equilibria and their stability, leave out the terms with t."))
	} else if r.Timed {
		s.Blocks = append(s.Blocks, paragraph("The rates depend on t, so equilibria, stability and R0 do not apply. Use epic simulate, or give the terms with t constant values."))
	}
	if len(r.Missing) > 0 {
		s.Blocks = append(s.Blocks, paragraph("Formulas only: %s %s no value.", series(r.Missing), phrase.Agree(len(r.Missing), "has", "have")))
	}
	if assumed := r.assumed(); len(assumed) > 0 {
		s.Blocks = append(s.Blocks, document.Paragraph(document.Text("Assumed throughout: ").Then(document.Join(abridged(assumed), ", ")).Text(".")))
	}
	for _, what := range r.Withheld {
		s.Blocks = append(s.Blocks, paragraph("Withheld, since it failed a check: %s.", what))
	}
	return s
}

// assumed returns the conditions on the parameters, other than their signs, on which statements may rest.
func (r reporter) assumed() (lines []document.Line) {
	for _, p := range r.Model.Parameters {
		if line := narrowed(p); line != nil {
			lines = append(lines, line)
		}
	}
	for _, condition := range r.Model.Assumptions {
		lines = append(lines, document.Math(condition))
	}
	return lines
}

// narrowed writes a parameter's range as "0.2 <= beta <= 0.6", or returns nil if that only gives its sign.
func narrowed(p ast.Parameter) document.Line {
	r, name := p.Range, ast.Name(p.Name)
	below := func(open bool) ast.Op { return map[bool]ast.Op{true: ast.OpLt, false: ast.OpLe}[open] }
	switch {
	case (r.Lo == nil || r.Lo.Sign() == 0) && (r.Hi == nil || r.Hi.Sign() == 0):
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
	return document.Math(ast.New(below(r.LoOpen), decimal(r.Lo), name)).Text(" %s ", below(r.HiOpen)).Math(decimal(r.Hi))
}

// decimal writes a number with a point, if its digits end.
func decimal(x *big.Rat) *ast.Expr {
	if digits, ends := x.FloatPrec(); ends && x.Sign() > 0 {
		return ast.Literal(x, x.FloatString(digits))
	}
	return ast.Number(x)
}

func (r reporter) conserved() document.Section {
	if len(r.Conserved)+len(r.AlsoConserved) == 0 {
		return document.Section{}
	}
	var lines []document.Line
	for _, c := range r.Conserved {
		line := withValue(document.Math(ast.New(ast.OpEq, c.Sum, c.Conserved.Total())), c.Total)
		switch c.Naming {
		case structure.ByValue:
			line = line.Text(", as the initial values add up to %s", c.Name)
		case structure.Proportions:
			line = line.Text(", as the initial values are proportions")
		case structure.ByIncidence:
			line = line.Text(", taken to be so as %s divides the incidence", c.Name)
		default:
		}
		lines = append(lines, line)
	}
	for _, c := range r.AlsoConserved {
		lines = append(lines, withValue(document.Math(c.Sum), c.Total).Text(", only at these values"))
	}
	return document.Section{
		Heading: document.Text("Conserved (each sum's zero eigenvalue is left out below)"),
		Blocks:  []document.Block{document.Rows{{Lines: abridged(lines)}}},
	}
}
