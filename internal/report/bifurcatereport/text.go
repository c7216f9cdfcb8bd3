package bifurcatereport

// This file writes a diagram in words. A branch is one connected curve of equilibria, and a segment is a part
// of it with one stability. A gap is the reason why something may have been missed, and is nil only where the
// list is proved complete: the headings and notes rest on that, so that the report claims no more than is known.

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"epic/ast"
	"epic/internal/analysis/bifurcate"
	"epic/internal/phrase"
	"epic/internal/report/document"
)

// Document returns the diagram as a report: its branches, its bifurcations, which equilibria are stable
// where, and what all that does not say.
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

// heading says how many there are of something, and whether that is proved to be all.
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

func oneLineRow(label string, line document.Line) document.Row {
	return document.Row{Label: label, Lines: []document.Line{line}}
}

func stateWords(m *ast.Model, x []float64) string {
	var values []string
	for i, c := range m.Compartments {
		values = append(values, c.Name+" = "+phrase.Rounded(x[i], stateDigits))
	}
	return list(values)
}

// intervalWords writes "a < p < b", with enough digits to tell the ends apart.
func intervalWords(axis bifurcate.Axis, from, to float64) string {
	const allDigits = 16
	digits := rangeDigits
	for digits < allDigits && phrase.Rounded(from, digits) == phrase.Rounded(to, digits) {
		digits += 2
	}
	lo, hi := phrase.Rounded(min(from, to), digits), phrase.Rounded(max(from, to), digits)
	return fmt.Sprintf("%s < %s < %s", lo, axis.Name(), hi)
}

func branchSection(d *bifurcate.Diagram) document.Section {
	section := document.Section{Heading: heading("Branches of feasible equilibria", len(d.Branches), d.BranchGap)}
	for k, b := range d.Branches {
		section.Blocks = append(section.Blocks, document.Entry{Name: branchName(k), Rows: branchRows(d, b)})
	}
	return section
}

// branchRows describes a branch in order along it. A closed one has no ends to give.
func branchRows(d *bifurcate.Diagram, b bifurcate.Branch) document.Rows {
	kind := title(d.Subject, b.Present)
	if b.Closed {
		kind += "; a closed curve"
	}
	if len(b.Free) > 0 {
		kind += "; of a family, the member at the initial " + list(names(d.Model, b.Free))
	}
	rows := document.Rows{oneLineRow("kind", document.Text("%s", kind))}
	if !b.Closed {
		rows = append(rows, oneLineRow("from", sampleLine(d, b.Segments[0], 0)))
	}
	for _, s := range b.Segments {
		line := document.Text("%s", intervalWords(d.Axis, s.Values[0], s.Values[len(s.Values)-1]))
		switch {
		case d.Delayed && s.Growing >= bifurcate.ManyModes:
			line = line.Text(" (%d or more growing modes; further Hopf points are passed over)", s.Growing)
		case s.Growing > 1:
			line = line.Text(" (%d growing modes)", s.Growing)
		}
		rows = append(rows, oneLineRow(stabilityWord(s.Stability), line))
	}
	if !b.Closed {
		last := b.Segments[len(b.Segments)-1]
		rows = append(rows, oneLineRow("to", sampleLine(d, last, len(last.Values)-1)))
	}
	return rows
}

// sampleLine gives the k-th value of a segment, and the state there.
func sampleLine(d *bifurcate.Diagram, s bifurcate.Segment, k int) document.Line {
	state := "unbounded"
	if s.States[k] != nil {
		state = stateWords(d.Model, s.States[k])
	}
	return document.Text("%s = %s: %s", d.Axis.Name(), phrase.Rounded(s.Values[k], rangeDigits), state)
}

func pointSection(d *bifurcate.Diagram) document.Section {
	section := document.Section{Heading: heading("Bifurcations", len(d.Points), cmp.Or(d.PointGap, d.BranchGap))}
	for k, p := range d.Points {
		kind := document.Text("%s, at %s", kindWords(d.Model, p), d.Axis.Name()).Text(" %s", valueWords(p))
		section.Blocks = append(section.Blocks, document.Entry{Name: fmt.Sprintf("P%d", k+1), Rows: document.Rows{
			oneLineRow("kind", kind),
			oneLineRow("state", document.Text("%s", stateWords(d.Model, p.State))),
			oneLineRow("there", document.Text("%s", meaning(p))),
		}})
	}
	return section
}

// maxFractionLength is the number of characters above which a fraction tells less than its decimals.
const maxFractionLength = 16

// valueWords gives the value of a point as "= 0.25", "= 1/3 ≈ 0.3333333333" or "≈ 1.414213562".
func valueWords(p bifurcate.Point) string {
	rounded := "≈ " + phrase.Rounded(p.Value, pointDigits)
	if p.Exact == nil || len(p.Exact.RatString()) > maxFractionLength {
		return rounded
	}
	if digits, terminates := p.Exact.FloatPrec(); terminates {
		return "= " + p.Exact.FloatString(digits)
	}
	return "= " + p.Exact.RatString() + " " + rounded
}

// meaning says in a sentence what happens at a point.
func meaning(p bifurcate.Point) string {
	if len(p.Branches) == 0 {
		return "a branch touches the end of the range"
	}
	var branches, clauses []string
	for _, k := range p.Branches {
		branches = append(branches, branchName(k))
	}
	main, others := branches[0], branches[1:]
	switch {
	case p.Kind == bifurcate.Fold:
		clauses = append(clauses, main+" turns back: two equilibria meet and vanish")
	case p.Below != p.Above:
		clauses = append(clauses, main+" goes from "+stabilityWord(p.Below)+" to "+stabilityWord(p.Above))
	case p.Below != "":
		clauses = append(clauses, main+" is "+stabilityWord(p.Below)+" on both sides")
	}
	if len(others) > 0 {
		clauses = append(clauses, main+" meets "+list(others))
	}
	if clause := particulars(p); clause != "" {
		clauses = append(clauses, clause)
	}
	return strings.Join(clauses, "; ")
}

// particulars returns what is special to the kind of a point, or "".
func particulars(p bifurcate.Point) string {
	isCrossing := p.Kind == bifurcate.Transcritical || p.Kind == bifurcate.Pitchfork
	switch {
	case p.Kind == bifurcate.Hopf && p.Direction == bifurcate.Backward:
		return "an unstable cycle shrinks to the equilibrium, with a period of " + phrase.Rounded(p.Period, stateDigits)
	case p.Kind == bifurcate.Hopf:
		return "the oscillation has a period of " + phrase.Rounded(p.Period, stateDigits)
	case p.Kind == bifurcate.Flip:
		return "the oscillation has a period of two steps"
	case p.Kind == bifurcate.Border:
		return "the derivatives of the rates jump"
	case p.Kind == bifurcate.Threshold:
		return "other members of the family have other thresholds"
	case p.Direction == bifurcate.Vertical:
		return "at this value alone it lies on a whole curve of equilibria"
	case isCrossing && len(p.Branches) == 1:
		return "the curve that crosses it is not feasible, or lies outside the range"
	case p.Direction == bifurcate.Backward:
		return "the new equilibria lie on the side where it is the more stable"
	}
	return ""
}

func stableSection(d *bifurcate.Diagram) document.Section {
	var rows document.Rows
	for _, s := range d.Stretches() {
		var stable []string
		for _, k := range s.Stable {
			stable = append(stable, branchName(k)+" ("+title(d.Subject, d.Branches[k].Present)+")")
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
		rows = append(rows, oneLineRow(intervalWords(d.Axis, s.From, s.To), document.Text("%s", words)))
	}
	return document.Section{Heading: document.Text(stableHeading), Blocks: []document.Block{rows}}
}

// notes says what may have been missed, and how the results are to be read where that is not plain.
func notes(d *bifurcate.Diagram) []document.Block {
	var blocks []document.Block
	note := func(text string) { blocks = append(blocks, document.Paragraph(document.Text("%s", text))) }
	if d.BranchGap != nil {
		note("A branch may have been missed: " + d.BranchGap.Error() + ".")
	}
	if d.PointGap != nil {
		note("Stability was sampled in floating point, because " + d.PointGap.Error() +
			". Two changes close together may have been missed.")
	}
	if d.Transit {
		note("The equilibria form families. These are the members that the initial history can lead to, " +
			"judged without the zero roots along the families.")
	}
	if slices.ContainsFunc(d.Branches, func(b bifurcate.Branch) bool { return len(b.Free) > 0 }) {
		note("A member of a family counts as stable if the family attracts there: " +
			"the zero eigenvalues along it are left out.")
		note("The model need not come to rest at the member that is shown.")
	}
	if len(d.Counters) > 0 {
		note(phrase.SetAside(d.Counters) + ".")
	}
	if len(d.Model.Events) > 0 {
		note("Equilibria and stability are those of the model before any event.")
	}
	return blocks
}
