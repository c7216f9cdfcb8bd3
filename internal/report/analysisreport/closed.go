package analysisreport

import (
	"math"
	"slices"

	"epic/ast"
	"epic/internal/analysis/outbreak"
	"epic/internal/analysis/solution"
	"epic/internal/phrase"
	"epic/internal/report/document"
)

// section returns rows under a heading, with the abbreviations that they are the first to use.
func (r reporter) section(heading document.Line, rows document.Rows) document.Section {
	rows = slices.DeleteFunc(rows, func(row document.Row) bool { return len(row.Lines) == 0 })
	if len(rows) == 0 {
		return document.Section{}
	}
	var lines []document.Line
	for _, row := range rows {
		lines = append(lines, row.Lines...)
	}
	if definitions := r.where(lines...); len(definitions) > 0 {
		rows = append(rows, document.Row{Label: "where", Lines: definitions})
	}
	if rows[0].Label != "" {
		return document.Section{Heading: heading, Blocks: []document.Block{rows}}
	}
	return document.Section{Heading: heading, Blocks: slices.DeleteFunc([]document.Block{rows[:1], rows[1:]}, func(b document.Block) bool {
		rows, _ := b.(document.Rows)
		return len(rows) == 0
	})}
}

// formulaAfter returns a formula after its lead, or says that it is too long to show.
func formulaAfter(lead document.Line, e *ast.Expr) document.Line {
	if length := len(e.String()); length > maxFormula {
		return lead.Text("a formula of %d characters (see --json)", length)
	}
	return lead.Math(e)
}

func (r reporter) invariants() document.Section {
	var lines []document.Line
	for _, h := range r.ClosedForms.Invariants {
		lines = append(lines, formulaAfter(nil, h.Formula))
	}
	until := ""
	if len(r.Model.Events) > 0 {
		until = ", between events"
	}
	heading := document.Text("First %s (constant along every solution%s)", phrase.Agree(len(lines), "integral", "integrals"), until)
	return r.section(heading, document.Rows{{Lines: abridged(lines)}})
}

func (r reporter) solution() document.Section {
	c := r.ClosedForms
	var rows document.Rows
	if c.Solution != nil {
		rows = append(rows, document.Row{Lines: r.solved(c.Solution, nil)})
	}
	for _, alone := range c.Alone {
		rows = append(rows, document.Row{Label: r.names[alone.Compartment] + " alone", Lines: r.solved(alone.Solution, alone.Absent)})
	}
	s := r.section(document.Text("Solution from the initial values"), rows)
	if c.Gap != nil {
		s.Blocks = append(s.Blocks, paragraph("There may be more closed forms: %s.", reason(c.Gap)))
	}
	return s
}

// maxConditions is the most conditions of the form a != b that are listed.
const maxConditions = 3

func (r reporter) solved(s *solution.Solution, absent []int) (lines []document.Line) {
	for i, formula := range s.Formulas {
		if formula != nil && !slices.Contains(absent, i) {
			lines = append(lines, formulaAfter(document.Math(ast.Name(r.names[i])).Text(" = "), formula))
		}
	}
	lines = abridged(lines)
	var limits []document.Line
	isUnequal := func(e *ast.Expr) bool { return e.Op() == ast.OpNe }
	conditions := slices.DeleteFunc(slices.Clone(s.Conditions), isUnequal)
	many := len(s.Conditions)-len(conditions) > maxConditions
	if !many {
		conditions = s.Conditions
	}
	if len(conditions) > 0 {
		limits = append(limits, formulaAfter(document.Text("if "), ast.And(conditions...)))
	}
	if many {
		limits = append(limits, document.Text("if no denominator is zero"))
	}
	if !math.IsInf(s.Until, 0) {
		limits = append(limits, document.Text("until t ≈ %s", rounded(s.Until)))
	}
	if len(limits) == 0 {
		return lines
	}
	if len(lines) == 1 {
		return packed(append(lines, document.Join(limits, ", ")))
	}
	return append(lines, document.Join(limits, ", "))
}

// peaked returns the compartments that are infected, or that rise and fall again.
func peaked(infected []int, c *outbreak.Course) (compartments []int) {
	for i, peak := range c.Peaks {
		if slices.Contains(infected, i) || peak.Value > (1+1e-6)*max(c.Start[i], c.Final[i]) {
			compartments = append(compartments, i)
		}
	}
	return compartments
}

func (r reporter) outbreak() document.Section {
	o := r.ClosedForms.Outbreak
	var peaks, ends, formulas, equations []document.Line
	if c := o.Course; c != nil && (o.Finals != nil || slices.ContainsFunc(o.Infected, func(i int) bool { return c.Peaks[i].T > 0 })) {
		for _, i := range peaked(o.Infected, c) {
			if peak := c.Peaks[i]; peak.T > 0 {
				peaks = append(peaks, document.Math(ast.Name(r.names[i])).Text(" ≈ %s at t ≈ %s", rounded(peak.Value), rounded(peak.T)))
			} else if peak.Value > 0 {
				peaks = append(peaks, document.Math(ast.Name(r.names[i])).Text(" is largest at the start"))
			}
		}
		for i, x := range c.Final {
			if x != 0 {
				ends = append(ends, document.Math(ast.Name(r.names[i])).Text(" ≈ %s", rounded(x)))
			}
		}
	}
	for _, peak := range o.Peaks {
		line := formulaAfter(document.Math(ast.Name(r.names[peak.Compartment])).Text(" = "), peak.Size.General).Text(", when ").Math(peak.At)
		if o.Course == nil {
			line = line.Text(", if it rises at first")
		}
		formulas = append(formulas, line)
	}
	for _, final := range o.Finals {
		equations = append(equations, formulaAfter(nil, final.Equation.General))
	}
	return r.section(document.Text("Outbreak"), document.Rows{
		{Label: "peak", Lines: append(packed(abridged(peaks)), formulas...)},
		{Label: "final size", Lines: append(packed(abridged(ends)), abridged(equations)...)},
	})
}
