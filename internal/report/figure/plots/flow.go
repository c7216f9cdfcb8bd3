package plots

import (
	"fmt"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/model/reactions"
	"epic/internal/report/figure"
)

// Limits on what a drawn flow diagram holds. DOT has none.
const (
	maxBoxes, maxArrows = 60, 200
	// maxWhole is the number of compartments above which only one of the indexed groups is drawn.
	maxWhole = 18
	// labelNodes is the size of an expression that fits beside an arrow.
	labelNodes = 60
	// maxSpelledOut is the most definitions that fit in the note.
	maxSpelledOut = 6
)

// Flow returns the flow diagram of a network. Of one with many indexed groups it shows one.
func Flow(n reactions.Network) (figure.Diagram, error) {
	if len(n.Compartments) > maxWhole {
		n = n.OneGroup()
	}
	if len(n.Compartments) > maxBoxes || len(n.Flows) > maxArrows {
		const problem = "%d compartments and %d flows are too many to draw (the limits are %d and %d); " +
			"write a .dot file instead"
		return figure.Diagram{}, fmt.Errorf(problem, len(n.Compartments), len(n.Flows), maxBoxes, maxArrows)
	}
	var d figure.Diagram
	for _, name := range n.Compartments {
		d.Boxes = append(d.Boxes, figure.Math(name))
	}
	for _, f := range n.Flows {
		// The outside is in no list, and so gets the index figure.Outside.
		d.Arrows = append(d.Arrows, figure.Arrow{
			From: slices.Index(n.Compartments, f.From), To: slices.Index(n.Compartments, f.To),
			Label: figure.Math(shorten(f.Rate, labelNodes)), Dashed: f.Driven,
		})
	}
	d.Note = figure.Join(definitionsNote(n), figure.Words(flowNote(n)))
	return d, nil
}

// definitionsNote spells out the definitions that the labels use, if they are few.
func definitionsNote(n reactions.Network) figure.Text {
	used := map[string]bool{}
	use := func(e *ast.Expr) {
		for _, name := range ast.Names(e) {
			used[name] = true
		}
	}
	for _, f := range n.Flows {
		use(f.Rate)
	}
	var equations []string
	// A definition uses only earlier ones, so one pass from the last finds all that are needed.
	for _, d := range slices.Backward(n.Definitions) {
		if used[d.Name] {
			use(d.Expr)
			equations = append(equations, d.Name+" = "+shorten(d.Expr, labelNodes))
		}
	}
	if len(equations) == 0 || len(equations) > maxSpelledOut {
		return nil
	}
	return figure.Join(figure.Words("Here "), figure.Math(strings.Join(equations, ", ")), figure.Words(". "))
}

// flowNote says how the diagram is to be read, where that is not plain.
func flowNote(n reactions.Network) string {
	var notes []string
	if n.Group != "" {
		notes = append(notes, "Only the flows of group "+n.Group+" are shown.")
	}
	if n.PerStep {
		notes = append(notes, "Flows are amounts in one step.")
	}
	if slices.ContainsFunc(n.Flows, func(f reactions.Flow) bool { return f.Driven }) {
		notes = append(notes, "A dashed arrow takes nothing from its source.")
	}
	return strings.Join(notes, " ")
}

// shorten prints about room nodes of e, and "…" for the rest. In full, its text can be exponentially long.
func shorten(e *ast.Expr, room int) string {
	gap := ast.Name("…")
	endsInGap := func(e *ast.Expr) bool { return len(e.Args()) == 2 && e.Arg(1) == gap }
	var cut func(e *ast.Expr) *ast.Expr
	cut = func(e *ast.Expr) *ast.Expr {
		if room <= 0 {
			return gap
		}
		if len(e.Args()) == 0 {
			room -= 2 // an operator comes with each leaf
			return e
		}
		args := make([]*ast.Expr, len(e.Args()))
		for i, arg := range e.Args() {
			args[i] = cut(arg)
		}
		shortened := ast.Named(e.Op(), e.Name(), args...)
		if endsInGap(shortened) && args[0].Op() == e.Op() && endsInGap(args[0]) {
			return args[0] // a + … + … is a + …
		}
		return shortened
	}
	return cut(e).String()
}
