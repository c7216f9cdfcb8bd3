package plots

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"epic/ast"
	"epic/internal/model/reactions"
	"epic/internal/report/figure"
)

// The most that a drawn flow diagram holds. DOT has no limit.
const (
	MaxBoxes  = 60
	MaxArrows = 200
)

// Flow returns the flow diagram of a network. Of one with many indexed groups it shows one.
func Flow(n reactions.Network) (figure.Diagram, error) {
	const mostWhole = 18
	if len(n.Compartments) > mostWhole {
		n = n.OneGroup()
	}
	if len(n.Compartments) > MaxBoxes || len(n.Flows) > MaxArrows {
		return figure.Diagram{}, fmt.Errorf("%d compartments and %d flows are too many to draw (the limits are %d and %d); write a .dot file instead",
			len(n.Compartments), len(n.Flows), MaxBoxes, MaxArrows)
	}
	var d figure.Diagram
	for _, name := range n.Compartments {
		d.Boxes = append(d.Boxes, figure.Math(name))
	}
	for _, f := range n.Flows {
		// The outside is in no list, and so gets the index figure.Outside.
		d.Arrows = append(d.Arrows, figure.Arrow{
			From: slices.Index(n.Compartments, f.From), To: slices.Index(n.Compartments, f.To),
			Label: figure.Math(shorten(f.Rate, 60)), Dashed: f.Driven,
		})
	}
	d.Note = figure.Join(where(n), figure.Words(flowNote(n)))
	return d, nil
}

// where spells out the definitions that the labels use, if they are few.
func where(n reactions.Network) figure.Text {
	const most = 6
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
	for _, d := range slices.Backward(n.Definitions) {
		if used[d.Name] {
			use(d.Expr)
			equations = append(equations, d.Name+" = "+shorten(d.Expr, 60))
		}
	}
	if len(equations) == 0 || len(equations) > most {
		return nil
	}
	return figure.Join(figure.Words("Here "), figure.Math(strings.Join(equations, ", ")), figure.Words(". "))
}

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
		if len(args) == 2 && args[1] == gap && args[0].Op() == e.Op() && len(args[0].Args()) == 2 && args[0].Arg(1) == gap {
			return args[0]
		}
		return ast.Named(e.Op(), e.Name(), args...)
	}
	return cut(e).String()
}

// DOT writes a network in the language of Graphviz, with rates as in the model language.
func DOT(w io.Writer, n reactions.Network, title string) error {
	var b strings.Builder
	b.WriteString("digraph flows {\n\trankdir=LR;\n\tnode [shape=box];\n")
	if title != "" {
		fmt.Fprintf(&b, "\tlabelloc=t;\n\tlabel=%s;\n", quote(title))
	}
	for _, name := range n.Compartments {
		fmt.Fprintf(&b, "\t%s;\n", quote(name))
	}
	for _, f := range n.Flows {
		from, to, style := quote(f.From), quote(f.To), ""
		// No compartment's name holds a space.
		if f.From == "" {
			from = quote("into " + f.To)
			fmt.Fprintf(&b, "\t%s [shape=point, style=invis];\n", from)
		}
		if f.To == "" {
			to = quote("out of " + f.From)
			fmt.Fprintf(&b, "\t%s [shape=point, style=invis];\n", to)
		}
		if f.Driven {
			style = ", style=dashed"
		}
		fmt.Fprintf(&b, "\t%s -> %s [label=%s%s];\n", from, to, quote(shorten(f.Rate, 1000)), style)
	}
	b.WriteString("}\n")
	_, err := io.WriteString(w, b.String())
	return err
}

// quote makes a DOT string in which Graphviz reads no escape and no entity.
func quote(text string) string {
	text = strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;").Replace(text) + `"`
}
