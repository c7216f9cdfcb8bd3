package bifurcatereport

import (
	"fmt"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/analysis/bifurcate"
	"epic/internal/phrase"
	"epic/internal/report/document"
)

// Digits of a critical value, and of other numbers.
const (
	pointDigits = 10
	rangeDigits = 6
	stateDigits = 4
)

const stableHeading = "Locally stable equilibria"

// Document returns the diagram as a report.
func Document(d *bifurcate.Diagram) document.Document {
	doc := document.Document{Title: strings.Join(d.Model.Files, ", ") + ": " + axisWords(d.Axis)}
	doc.Sections = append(doc.Sections, branchSection(d))
	if len(d.Branches) > 0 {
		doc.Sections = append(doc.Sections, pointSection(d), stableSection(d))
	}
	if notes := notes(d); len(notes) > 0 {
		doc.Sections = append(doc.Sections, document.Section{Blocks: notes})
	}
	return doc
}

func heading(noun string, count int, gap error) document.Line {
	switch {
	case gap == nil && count == 0:
		return document.Text("%s (there are none)", noun)
	case gap == nil:
		return document.Text("%s (%d; there are no others)", noun, count)
	case count == 0:
		return document.Text("%s (none found; there may be some)", noun)
	}
	return document.Text("%s (%d found; there may be others)", noun, count)
}

func state(m *ast.Model, x []float64) string {
	var values []string
	for i, c := range m.Compartments {
		values = append(values, c.Name+" = "+phrase.Rounded(x[i], stateDigits))
	}
	return list(values)
}

func between(axis bifurcate.Axis, from, to float64) string {
	digits := rangeDigits
	for digits < 16 && phrase.Rounded(from, digits) == phrase.Rounded(to, digits) {
		digits += 2
	}
	return fmt.Sprintf("%s < %s < %s", phrase.Rounded(min(from, to), digits), axis.Name(), phrase.Rounded(max(from, to), digits))
}

func branchSection(d *bifurcate.Diagram) document.Section {
	section := document.Section{Heading: heading("Branches of feasible equilibria", len(d.Branches), d.BranchGap)}
	for k, b := range d.Branches {
		about := title(d.Model, d.Infected, b.Present)
		if b.Closed {
			about += "; a closed curve"
		}
		if len(b.Free) > 0 {
			about += "; of a family, the member at the initial " + list(names(d.Model, b.Free))
		}
		rows := document.Rows{{Label: "kind", Lines: []document.Line{document.Text("%s", about)}}}
		end := func(label string, s bifurcate.Segment, at int) {
			where := "unbounded"
			if s.States[at] != nil {
				where = state(d.Model, s.States[at])
			}
			if !b.Closed {
				rows = append(rows, document.Row{Label: label, Lines: []document.Line{document.Text("%s = %s: %s", d.Axis.Name(), phrase.Rounded(s.Values[at], rangeDigits), where)}})
			}
		}
		end("from", b.Segments[0], 0)
		for _, s := range b.Segments {
			line := document.Text("%s", between(d.Axis, s.Values[0], s.Values[len(s.Values)-1]))
			if d.Delayed && s.Growing >= bifurcate.ManyModes {
				line = line.Text(" (%d or more growing modes; further Hopf points are passed over)", s.Growing)
			} else if s.Growing > 1 {
				line = line.Text(" (%d growing modes)", s.Growing)
			}
			rows = append(rows, document.Row{Label: stabilityWord(s.Stability), Lines: []document.Line{line}})
		}
		last := b.Segments[len(b.Segments)-1]
		end("to", last, len(last.Values)-1)
		section.Blocks = append(section.Blocks, document.Entry{Name: branchName(k), Rows: rows})
	}
	return section
}

func pointSection(d *bifurcate.Diagram) document.Section {
	gap := d.PointGap
	if gap == nil {
		gap = d.BranchGap
	}
	section := document.Section{Heading: heading("Bifurcations", len(d.Points), gap)}
	for k, p := range d.Points {
		value := document.Text("%s, at %s", kindWords(d.Model, p), d.Axis.Name())
		if short := phrase.Rounded(p.Value, pointDigits); p.Exact == nil || len(p.Exact.RatString()) > 16 {
			value = value.Text(" ≈ %s", short)
		} else if digits, ends := p.Exact.FloatPrec(); ends {
			value = value.Text(" = %s", p.Exact.FloatString(digits))
		} else {
			value = value.Text(" = %s ≈ %s", p.Exact.RatString(), short)
		}
		section.Blocks = append(section.Blocks, document.Entry{Name: fmt.Sprintf("P%d", k+1), Rows: document.Rows{
			{Label: "kind", Lines: []document.Line{value}},
			{Label: "state", Lines: []document.Line{document.Text("%s", state(d.Model, p.State))}},
			{Label: "there", Lines: []document.Line{document.Text("%s", meaning(p))}},
		}})
	}
	return section
}

// meaning says in a sentence what happens at a point.
func meaning(p bifurcate.Point) string {
	var branches, parts []string
	for _, k := range p.Branches {
		branches = append(branches, branchName(k))
	}
	if len(branches) == 0 {
		return "a branch touches the end of the range"
	}
	switch {
	case p.Kind == bifurcate.Fold:
		parts = append(parts, branches[0]+" turns back: two equilibria meet and vanish")
	case p.Below != p.Above:
		parts = append(parts, fmt.Sprintf("%s goes from %s to %s", branches[0], stabilityWord(p.Below), stabilityWord(p.Above)))
	case p.Below != "":
		parts = append(parts, fmt.Sprintf("%s is %s on both sides", branches[0], p.Below))
	}
	if len(branches) > 1 {
		parts = append(parts, branches[0]+" meets "+list(branches[1:]))
	}
	switch {
	case p.Kind == bifurcate.Hopf && p.Direction == bifurcate.Backward:
		parts = append(parts, "an unstable cycle shrinks to the equilibrium, with a period of "+phrase.Rounded(p.Period, stateDigits))
	case p.Kind == bifurcate.Hopf:
		parts = append(parts, "the oscillation has a period of "+phrase.Rounded(p.Period, stateDigits))
	case p.Kind == bifurcate.Flip:
		parts = append(parts, "the oscillation has a period of two steps")
	case p.Kind == bifurcate.Border:
		parts = append(parts, "the derivatives of the rates jump")
	case p.Kind == bifurcate.Threshold:
		parts = append(parts, "other members of the family have other thresholds")
	case p.Direction == bifurcate.Vertical:
		parts = append(parts, "at this value alone it lies on a whole curve of equilibria")
	case len(branches) == 1 && (p.Kind == bifurcate.Transcritical || p.Kind == bifurcate.Pitchfork):
		parts = append(parts, "the curve that crosses it is not feasible, or lies outside the range")
	case p.Direction == bifurcate.Backward:
		parts = append(parts, "the new equilibria lie on the side where it is the more stable")
	}
	return strings.Join(parts, "; ")
}

func stableSection(d *bifurcate.Diagram) document.Section {
	var rows document.Rows
	for _, s := range d.Stretches() {
		var stable []string
		for _, k := range s.Stable {
			stable = append(stable, fmt.Sprintf("%s (%s)", branchName(k), title(d.Model, d.Infected, d.Branches[k].Present)))
		}
		words := strings.Join(stable, ", ")
		switch {
		case len(stable) == 0 && s.Known:
			words = "none"
		case len(stable) == 0:
			words = "linearisation does not decide"
		case !s.Known:
			words += ", and perhaps another"
		}
		rows = append(rows, document.Row{Label: between(d.Axis, s.From, s.To), Lines: []document.Line{document.Text("%s", words)}})
	}
	return document.Section{Heading: document.Text(stableHeading), Blocks: []document.Block{rows}}
}

func notes(d *bifurcate.Diagram) []document.Block {
	var blocks []document.Block
	note := func(format string, args ...any) {
		blocks = append(blocks, document.Paragraph(document.Text(format, args...)))
	}
	if d.BranchGap != nil {
		note("A branch may have been missed: %v.", d.BranchGap)
	}
	if d.PointGap != nil {
		note("Stability was sampled in floating point, because %v. Two changes close together may have been missed.", d.PointGap)
	}
	if d.Transit {
		note("The equilibria form families. These are the members that the initial history can lead to, judged without the zero roots along the families.")
	}
	if slices.ContainsFunc(d.Branches, func(b bifurcate.Branch) bool { return len(b.Free) > 0 }) {
		note("A member of a family counts as stable if the family attracts there: the zero eigenvalues along it are left out.")
		note("The model need not come to rest at the member that is shown.")
	}
	if len(d.Counters) > 0 {
		note("%s.", phrase.SetAside(d.Counters))
	}
	if len(d.Model.Events) > 0 {
		note("Equilibria and stability are those of the model before any event.")
	}
	return blocks
}
