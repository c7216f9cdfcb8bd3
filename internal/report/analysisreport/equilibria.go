package analysisreport

// This file words the section on equilibria. Each "general" equilibrium, a formula for generic parameters, has an
// entry: its point, when it exists, when it is stable, and last the "states" that it gives at the model's own values.
// A state that no formula gives has an entry of its own.

import (
	"slices"
	"strconv"
	"strings"

	"epic/ast"
	"epic/internal/analysis/equilibria"
	"epic/internal/phrase"
	"epic/internal/report/document"
	"epic/internal/symbolic/matrix"
)

func (r reporter) equilibria() document.Section {
	a := r.analysis
	if a.Timed {
		return document.Section{}
	}
	var blocks []document.Block
	for k := range a.General.Equilibria {
		blocks = append(blocks, r.entry(k))
	}
	for k, origin := range a.Origins {
		if origin >= 0 {
			continue
		}
		state := a.AtValues.States[k]
		rows := withRow(nil, r.stateLabel(state), document.Text("found at these values, without a general formula"))
		rows = append(rows, document.Row{Label: "here", Lines: r.state(state, true)})
		blocks = append(blocks, document.Entry{Name: a.StateName(k), Rows: rows})
	}
	if blocks == nil && a.General.Gap == nil {
		blocks = append(blocks, paragraph("None is feasible."))
	}
	return document.Section{Heading: r.equilibriaHeading(), Blocks: append(blocks, r.equilibriaNotes()...)}
}

// hasSpecialState reports whether there is a state at the values that no formula gives.
func (r reporter) hasSpecialState() bool { return slices.Contains(r.analysis.Origins, -1) }

// equilibriaHeading says whether the list is complete, and counts it if each entry is just one equilibrium.
func (r reporter) equilibriaHeading() document.Line {
	const local = `"stable" means locally`
	general, origins := r.analysis.General, r.analysis.Origins
	isSeveral := func(e equilibria.Equilibrium) bool { return e.Root != nil || len(e.Free) > 0 }
	shareAFormula := len(slices.Compact(slices.Sorted(slices.Values(origins)))) < len(origins)
	switch {
	case general.Gap != nil:
		return document.Text("Equilibria (there may be others; %s)", local)
	case r.hasSpecialState():
		return document.Text("Equilibria (%s)", local)
	case len(general.Equilibria) == 0:
		return document.Text("Equilibria")
	case shareAFormula || slices.ContainsFunc(general.Equilibria, isSeveral):
		return document.Text("Equilibria (there are no others; %s)", local)
	}
	return document.Text("Equilibria (%d; there are no others; %s)", len(general.Equilibria), local)
}

// equilibriaNotes say what the list leaves out or leaves open.
func (r reporter) equilibriaNotes() (notes []document.Block) {
	a := r.analysis
	note := func(format string, args ...any) { notes = append(notes, paragraph(format, args...)) }
	counters := a.Counters
	if a.AtValues != nil && len(a.AtValues.Counters) > len(counters) { // A rate of 0 can make more of them.
		counters = a.AtValues.Counters
	}
	if len(counters) > 0 {
		note("%s.", phrase.SetAside(pick(r.names, counters)))
	}
	if a.General.Gap != nil {
		note("The formulas may not be all: %s.", reason(a.General.Gap))
	}
	if a.AtValues == nil {
		return notes
	}
	switch {
	case a.AtValues.Gap != nil:
		note("At these values they were searched for numerically, from many starts, " +
			"and the search may have missed some.")
	case a.General.Gap != nil || r.hasSpecialState():
		note("At these values there are no others.")
	}
	if a.EndemicBelowThreshold() {
		note("R0 < 1 here, and yet an endemic state exists: bringing R0 below 1 may not end the disease.")
	}
	isMarginal := func(s equilibria.State) bool { return s.Stability == matrix.Marginal && len(s.Free) == 0 }
	if slices.ContainsFunc(a.AtValues.States, isMarginal) {
		note("At a marginal equilibrium, linearisation cannot decide: the terms of higher order do.")
	}
	return notes
}

// generalName returns the name of general equilibrium k.
func generalName(k int) string { return "E" + strconv.Itoa(k) }

// entry describes general equilibrium k.
func (r reporter) entry(k int) document.Entry {
	a := r.analysis
	e := a.General.Equilibria[k]
	label := r.label(func(i int) bool { return !e.Point[i].IsInt(0) }, len(e.Free) > 0)
	rows := withRow(nil, label, r.point(e)...)
	if e.Root != nil {
		rows = withRow(rows, "for each root", rootLine(e.Root))
	}
	if e.FeasibleIf.Op() != ast.OpTrue {
		rows = withRow(rows, "exists if", conditionLine(e.FeasibleIf))
	}
	rows = r.abbreviations.afterRows(rows)
	if e.Root != nil {
		rows = withRow(rows, "rule of signs", rootCounts(e.Root)...)
	}
	if a.Delayed {
		rows = withRow(rows, "roots of", r.characteristic(k)...)
	} else {
		rows = withRow(rows, "eigenvalues", eigenvalues(e.Stability)...)
		label, verdict := stabilityVerdict(e)
		rows = withRow(rows, label, verdict)
	}
	rows = r.abbreviations.afterRows(rows)
	if a.AtValues != nil {
		rows = withRow(rows, "here", r.statesOf(k)...)
	}
	return document.Entry{Name: generalName(k), Rows: rows}
}

// point gives the coordinates of an equilibrium. Many zeros are gathered at the end.
func (r reporter) point(e equilibria.Equilibrium) []document.Line {
	const maxSingleZeros = 3
	isCounter := func(i int) bool { return slices.Contains(r.analysis.Counters, i) }
	var zeros []string
	for i, name := range r.names {
		if e.Point[i].IsInt(0) && !isCounter(i) {
			zeros = append(zeros, name)
		}
	}
	gathersZeros := len(zeros) > maxSingleZeros
	var lines []document.Line
	for i, name := range r.names {
		isGathered := gathersZeros && e.Point[i].IsInt(0)
		if !isGathered && !isCounter(i) && !slices.Contains(e.Free, i) {
			lines = append(lines, definition(name, e.Point[i]))
		}
	}
	lines = abridged(lines)
	switch {
	case tooMany(zeros):
		lines = append(lines, document.Text("0 for %s", list(zeros)))
	case gathersZeros:
		lines = append(lines, document.Text("%s = 0", strings.Join(zeros, " = ")))
	}
	if len(e.Free) > 0 {
		lines = append(lines, document.Text("for any %s", series(pick(r.names, e.Free))))
	}
	return packed(lines)
}

// polynomial writes coefficients, from the highest down, as one in z.
func polynomial(coefficients []*ast.Expr, z string) *ast.Expr {
	sum := ast.Int(0)
	for i, c := range coefficients {
		degree := ast.Int(int64(len(coefficients) - 1 - i))
		sum = ast.Add(sum, ast.Mul(c, ast.Pow(ast.Name(z), degree)))
	}
	return sum
}

// rootLine gives the polynomial in whose root a point is written.
func rootLine(root *equilibria.Root) document.Line {
	line := document.Text("%s of ", root.Name).Math(polynomial(root.Coefficients, root.Name))
	if root.Meaning != nil {
		line = line.Text("; %s is ", root.Name).Math(root.Meaning)
	}
	return line
}

// rootCounts says how many positive roots Descartes's rule of signs allows, case by case.
func rootCounts(root *equilibria.Root) []document.Line {
	var lines []document.Line
	for _, c := range root.Counts {
		var numbers []string
		for _, n := range c.Possible {
			numbers = append(numbers, strconv.Itoa(n))
		}
		noun := phrase.Agree(slices.Max(c.Possible), "root", "roots")
		line := document.Text("%s positive %s", strings.Join(numbers, " or "), noun)
		if c.When.Op() != ast.OpTrue {
			line = line.Text(" if ").Math(c.When)
		}
		if c.TwoIf != nil {
			line = line.Text(": 2 if also ").Math(c.TwoIf)
		}
		lines = append(lines, line)
	}
	return lines
}
