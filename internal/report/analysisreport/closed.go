package analysisreport

// This file words what is known in closed form of the model's course in time: its first integrals, its solution, and
// the peak and final size of an outbreak.

import (
	"math"
	"slices"

	"epic/ast"
	"epic/internal/analysis/outbreak"
	"epic/internal/analysis/solution"
	"epic/internal/phrase"
	"epic/internal/report/document"
	"epic/internal/report/findings"
)

func (r reporter) invariants() document.Section {
	var lines []document.Line
	for _, invariant := range r.analysis.ClosedForms.Invariants {
		lines = append(lines, formula(invariant.Formula))
	}
	limit := ""
	if len(r.analysis.Model.Events) > 0 {
		limit = ", between events"
	}
	noun := phrase.Agree(len(lines), "integral", "integrals")
	heading := document.Text("First %s (constant along every solution%s)", noun, limit)
	return r.section(heading, document.Rows{{Lines: abridged(lines)}})
}

func (r reporter) solution() document.Section {
	closed := r.analysis.ClosedForms
	var rows document.Rows
	if closed.Solution != nil {
		rows = withRow(rows, "", r.solutionLines(closed.Solution, nil)...)
	}
	for _, alone := range closed.Alone {
		rows = withRow(rows, r.names[alone.Compartment]+" alone", r.solutionLines(alone.Solution, alone.Absent)...)
	}
	s := r.section(document.Text("Solution from the initial values"), rows)
	if closed.Gap != nil {
		s.Blocks = append(s.Blocks, paragraph("There may be more closed forms: %s.", reason(closed.Gap)))
	}
	return s
}

// solutionLines gives the formula of each compartment that has one and is not absent, and then where they hold.
func (r reporter) solutionLines(s *solution.Solution, absent []int) []document.Line {
	var lines []document.Line
	for i, e := range s.Formulas {
		if e != nil && !slices.Contains(absent, i) {
			lines = append(lines, r.symbol(i).Text(" = ").Then(formula(e)))
		}
	}
	lines = abridged(lines)
	switch limits := solutionLimits(s); {
	case limits == nil:
		return lines
	case len(lines) == 1:
		return packed(append(lines, limits))
	default:
		return append(lines, limits)
	}
}

// solutionLimits says under which conditions and until when a solution holds, or returns nil if it always does.
func solutionLimits(s *solution.Solution) document.Line {
	const maxUnequal = 3 // conditions of the form a != b that are listed
	conditions := s.Conditions
	others := slices.DeleteFunc(slices.Clone(conditions), func(e *ast.Expr) bool { return e.Op() == ast.OpNe })
	manyUnequal := len(conditions)-len(others) > maxUnequal
	if manyUnequal {
		conditions = others
	}
	var limits []document.Line
	if len(conditions) > 0 {
		limits = append(limits, document.Text("if ").Then(formula(ast.And(conditions...))))
	}
	if manyUnequal {
		limits = append(limits, document.Text("if no denominator is zero"))
	}
	if !math.IsInf(s.Until, 0) {
		limits = append(limits, document.Text("until t ≈ %s", rounded(s.Until)))
	}
	return document.Join(limits, ", ")
}

// outbreak gives the peaks and final sizes: first the numbers of a simulation, and then the formulas.
func (r reporter) outbreak() document.Section {
	o := r.analysis.ClosedForms.Outbreak
	peaks, finals := r.outbreakNumbers(o)
	for _, peak := range o.Peaks {
		line := r.symbol(peak.Compartment).Text(" = ").Then(formula(peak.Size.General)).Text(", when ").Math(peak.At)
		if o.Course == nil {
			line = line.Text(", if it rises at first")
		}
		peaks = append(peaks, line)
	}
	var equations []document.Line
	for _, final := range o.Finals {
		equations = append(equations, formula(final.Equation.General))
	}
	return r.section(document.Text("Outbreak"), document.Rows{
		{Label: "peak", Lines: peaks},
		{Label: "final size", Lines: append(finals, abridged(equations)...)},
	})
}

// outbreakNumbers gives the peaks and the end of the simulated course. It gives nothing for an infection that only
// declines, unless there is an equation of the final size that the numbers go with.
func (r reporter) outbreakNumbers(o findings.Outbreak) (peaks, finals []document.Line) {
	course := o.Course
	if course == nil {
		return nil, nil
	}
	rises := func(i int) bool { return course.Peaks[i].T > 0 }
	if o.Finals == nil && !slices.ContainsFunc(o.Infected, rises) {
		return nil, nil
	}
	for _, i := range peaked(o.Infected, course) {
		switch peak := course.Peaks[i]; {
		case rises(i):
			peaks = append(peaks, r.symbol(i).Text(" ≈ %s at t ≈ %s", rounded(peak.Value), rounded(peak.T)))
		case peak.Value > 0:
			peaks = append(peaks, r.symbol(i).Text(" is largest at the start"))
		}
	}
	for i, x := range course.Final {
		if x != 0 {
			finals = append(finals, r.symbol(i).Text(" ≈ %s", rounded(x)))
		}
	}
	return packed(abridged(peaks)), packed(abridged(finals))
}

// peaked returns the compartments that are infected, or that rise and fall again.
func peaked(infected []int, c *outbreak.Course) (compartments []int) {
	const margin = 1e-6 // A smaller share above both ends may be the integrator's error.
	for i, peak := range c.Peaks {
		if slices.Contains(infected, i) || peak.Value > (1+margin)*max(c.Start[i], c.Final[i]) {
			compartments = append(compartments, i)
		}
	}
	return compartments
}
