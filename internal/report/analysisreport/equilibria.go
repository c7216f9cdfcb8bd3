package analysisreport

import (
	"slices"
	"strconv"
	"strings"

	"epic/ast"
	"epic/internal/analysis/equilibria"
	"epic/internal/analysis/stability"
	"epic/internal/phrase"
	"epic/internal/report/document"
	"epic/internal/symbolic/matrix"
)

func (r reporter) equilibria() document.Section {
	if r.Timed {
		return document.Section{}
	}
	general := r.General.Equilibria
	s := document.Section{Heading: r.heading()}
	for k, e := range general {
		s.Blocks = append(s.Blocks, r.entry(k, e))
	}
	for k, origin := range r.Origins {
		if state := r.AtValues.States[k]; origin < 0 {
			zero := func(i int) bool { return state.Point[i] == 0 }
			s.Blocks = append(s.Blocks, document.Entry{Name: r.StateName(k), Rows: document.Rows{
				{Label: r.label(zero, len(state.Free)), Lines: []document.Line{document.Text("found at these values, without a general formula")}},
				{Label: "here", Lines: r.state(state, true)},
			}})
		}
	}
	if len(s.Blocks) == 0 && r.General.Gap == nil {
		s.Blocks = append(s.Blocks, paragraph("None is feasible."))
	}
	s.Blocks = append(s.Blocks, r.notes()...)
	return s
}

// heading counts the equilibria if each entry below it is one, for any values at which it exists.
func (r reporter) heading() document.Line {
	const local = `"stable" means locally`
	general := r.General.Equilibria
	isMany := func(e equilibria.Equilibrium) bool { return e.Root != nil || len(e.Free) > 0 }
	switch special := slices.Contains(r.Origins, -1); {
	case r.General.Gap != nil:
		return document.Text("Equilibria (there may be others; %s)", local)
	case special:
		return document.Text("Equilibria (%s)", local)
	case len(general) == 0:
		return document.Text("Equilibria")
	case slices.ContainsFunc(general, isMany) || len(slices.Compact(slices.Sorted(slices.Values(r.Origins)))) < len(r.Origins):
		return document.Text("Equilibria (there are no others; %s)", local)
	}
	return document.Text("Equilibria (%d; there are no others; %s)", len(general), local)
}

func (r reporter) notes() (notes []document.Block) {
	if counters := r.counters(); len(counters) > 0 {
		notes = append(notes, paragraph("%s.", phrase.SetAside(pick(r.names, counters))))
	}
	if gap := r.General.Gap; gap != nil {
		notes = append(notes, paragraph("The formulas may not be all: %s.", reason(gap)))
	}
	if r.AtValues == nil {
		return notes
	}
	if gap := r.AtValues.Gap; gap != nil {
		notes = append(notes, paragraph("At these values they were searched for numerically, from many starts, and the search may have missed some."))
	} else if r.General.Gap != nil || slices.Contains(r.Origins, -1) {
		notes = append(notes, paragraph("At these values there are no others."))
	}
	if r.EndemicBelowThreshold() {
		notes = append(notes, paragraph("R0 < 1 here, and yet an endemic state exists: bringing R0 below 1 may not end the disease."))
	}
	if slices.ContainsFunc(r.AtValues.States, func(s equilibria.State) bool { return s.Stability == matrix.Marginal && len(s.Free) == 0 }) {
		notes = append(notes, paragraph("At a marginal equilibrium, linearisation cannot decide: the terms of higher order do."))
	}
	return notes
}

// counters returns the compartments that are set aside, in general or at the values.
func (r reporter) counters() []int {
	if r.AtValues != nil && len(r.AtValues.Counters) > len(r.Counters) {
		return r.AtValues.Counters
	}
	return r.Counters
}

// label names an equilibrium by which compartments are present.
func (r reporter) label(isZero func(int) bool, free int) string {
	var present []string
	for i, name := range r.names {
		if !isZero(i) {
			present = append(present, name)
		}
	}
	label, epidemic := "interior", r.IsEpidemic() && (len(present) > 0 || !r.R0.HasHosts)
	if epidemic {
		present = nil
		for _, strain := range r.R0.Strains {
			if slices.ContainsFunc(strain.Compartments, func(i int) bool { return !isZero(i) }) {
				present = append(present, r.names[strain.Compartments[0]])
			}
		}
		label = "endemic"
	}
	switch only := strings.Join(present, ", ") + " only"; {
	case len(present) == 0 && epidemic && slices.ContainsFunc(r.R0.Infected, func(i int) bool { return !isZero(i) }):
		label = "boundary"
	case len(present) == 0 && epidemic:
		label = "disease-free"
	case len(present) == 0:
		label = "origin"
	case epidemic && len(present) == len(r.R0.Strains) && len(present) > 1:
		label = "coexistence"
	case epidemic && len(present) == len(r.R0.Strains), len(present) == len(r.names)-len(r.Counters):
	case len(only) <= 13:
		label = only
	default:
		label = "boundary"
	}
	if free > 0 && label == "interior" {
		return "family"
	}
	return label
}

func (r reporter) entry(k int, e equilibria.Equilibrium) document.Entry {
	var rows document.Rows
	add := func(label string, lines ...document.Line) {
		if len(lines) > 0 {
			rows = append(rows, document.Row{Label: label, Lines: lines})
		}
	}
	explain := func() {
		var lines []document.Line
		for _, row := range rows {
			lines = append(lines, row.Lines...)
		}
		add("where", r.where(lines...)...)
	}
	add(r.label(func(i int) bool { return e.Point[i].IsInt(0) }, len(e.Free)), r.point(e)...)
	if e.Root != nil {
		add("for each root", rootLine(e.Root))
	}
	if e.FeasibleIf.Op() != ast.OpTrue {
		add("exists if", conditionLine(e.FeasibleIf))
	}
	explain()
	if e.Root != nil {
		add("rule of signs", countLines(e.Root)...)
	}
	if !r.Delayed {
		add("eigenvalues", eigenvalues(e.Stability)...)
		add(r.verdict(e))
		explain()
	} else {
		add("roots of", r.characteristic(k)...)
		explain()
	}
	if r.AtValues != nil {
		add("here", r.here(k)...)
	}
	return document.Entry{Name: "E" + strconv.Itoa(k), Rows: rows}
}

func (r reporter) point(e equilibria.Equilibrium) []document.Line {
	var lines []document.Line
	var zeros []string
	for i, name := range r.names {
		if e.Point[i].IsInt(0) && !slices.Contains(r.Counters, i) {
			zeros = append(zeros, name)
		}
	}
	for i, name := range r.names {
		if !slices.Contains(e.Free, i) && !slices.Contains(r.Counters, i) && (len(zeros) <= 3 || !e.Point[i].IsInt(0)) {
			lines = append(lines, definition(ast.Definition{Name: name, Expr: e.Point[i]}))
		}
	}
	lines = abridged(lines)
	if tooMany(zeros) {
		lines = append(lines, document.Text("0 for %s", list(zeros)))
	} else if len(zeros) > 3 {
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
		sum = ast.Add(sum, ast.Mul(c, ast.Pow(ast.Name(z), ast.Int(int64(len(coefficients)-1-i)))))
	}
	return sum
}

func rootLine(root *equilibria.Root) document.Line {
	line := document.Text("%s of ", root.Name).Math(polynomial(root.Coefficients, root.Name))
	if root.Meaning != nil {
		line = line.Text("; %s is ", root.Name).Math(root.Meaning)
	}
	return line
}

func countLines(root *equilibria.Root) []document.Line {
	var lines []document.Line
	for _, c := range root.Counts {
		var numbers []string
		for _, n := range c.Possible {
			numbers = append(numbers, strconv.Itoa(n))
		}
		line := document.Text("%s positive %s", strings.Join(numbers, " or "), phrase.Agree(slices.Max(c.Possible), "root", "roots"))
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

func eigenvalues(s stability.Result) []document.Line {
	var lines []document.Line
	times := map[string]int{}
	for _, e := range s.Eigenvalues {
		times[e.String()]++
	}
	for _, e := range s.Eigenvalues {
		line := document.Math(e)
		if n := times[e.String()]; n == 0 {
			continue
		} else if n > 1 {
			line = line.Text(" (%d times)", n)
		}
		lines, times[e.String()] = append(lines, line), 0
	}
	for _, pair := range s.Pairs {
		if pair.Square != nil {
			root := ast.New(ast.OpSqrt, pair.Square)
			lines = append(lines, document.Spelled("± "+root.String(), ast.Named(ast.OpWord, document.PlusMinus, root)))
		} else {
			root := ast.New(ast.OpSqrt, pair.Radicand)
			both := ast.New(ast.OpDiv, ast.Named(ast.OpWord, document.PlusMinus, pair.Sum, root), ast.Int(2))
			lines = append(lines, document.Spelled("("+pair.Sum.String()+" ± "+root.String()+")/2", both))
		}
	}
	for _, p := range s.Polynomials {
		lines = append(lines, document.Text("the roots of ").Math(polynomial(append([]*ast.Expr{ast.Int(1)}, p.Coefficients...), "λ")))
	}
	if s.Unlisted > 0 && len(lines) > 0 {
		lines = append(lines, document.Text("and %d without a short formula", s.Unlisted))
	}
	return packed(abridged(lines))
}

func (r reporter) verdict(e equilibria.Equilibrium) (label string, line document.Line) {
	condition, label := e.Stability.Condition, "stable"
	if len(e.Free) > 0 {
		label = "attracts"
	}
	if e.Stability.InNumbers != nil && (condition == nil || condition.Op() != ast.OpTrue && condition.Op() != ast.OpFalse) {
		condition = e.Stability.InNumbers
	}
	switch {
	case condition == nil:
		return "stability", document.Text("no general condition was found")
	case condition.Op() == ast.OpFalse && e.Stability.Neutral:
		return "stability", document.Text("never stable by linearisation: an eigenvalue lies on the border")
	case condition.Op() == ast.OpFalse && e.Stability.Borderline:
		return "stability", document.Text("never stable by linearisation: not every eigenvalue decays")
	case condition.Op() == ast.OpFalse:
		return label, document.Text("never")
	case condition.Op() == ast.OpTrue && e.FeasibleIf.Op() == ast.OpTrue:
		return label, document.Text("always")
	case condition.Op() == ast.OpTrue:
		return label, document.Text("whenever it exists")
	}
	return label + " if", conditionLine(condition)
}

// conditionLine leaves out the middle of many conditions, and the whole of a very long one.
func conditionLine(condition *ast.Expr) document.Line {
	parts := ast.Conjuncts(condition)
	line := document.Math(condition)
	if n := len(parts); n > maxIndexed {
		line = document.Math(ast.And(parts[:2]...)).Text(" and … %d more (see --json) … and ", n-3).Math(parts[n-1])
	}
	if len(line.String()) > maxFormula {
		return document.Text("a long condition holds (see --json)")
	}
	return line
}
