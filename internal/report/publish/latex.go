package publish

import (
	_ "embed"
	"slices"
	"strings"

	"epic/internal/report/document"
	"epic/internal/report/typeset"
)

//go:embed preamble.tex
var preamble string

// The room for a formula in ems: across the text, beside a label, and in a table's cell.
const (
	textRoom  = 41
	labelRoom = 31
	cellRoom  = 14
	listRoom  = textRoom - 4 // in a list without labels
	gridRoom  = textRoom + 5 // for a matrix, which \fit shrinks to the width of the text
	// A column of a table has a gap after it, and its formulas are cut well short of its greatest width.
	columnGap, cellFormulaRoom = 1, 0.7 * cellRoom
)

// The mean widths in ems of a letter of text and of a heading.
const letterWidth, headingLetterWidth = 0.55, 0.6

// An article writes a report in LaTeX, with the commands and environments that preamble.tex defines.
type article writer

func (a article) write(title string, sections []document.Section) {
	a.out.printf("%s\n\\begin{document}\n{\\LARGE\\bfseries %s\\par}\n", preamble, escapeLaTeX(title))
	for _, section := range sections {
		if name, remark := splitHeading(section.Heading); remark != nil {
			a.out.printf("\n\\topic{%s \\remark{%s}}\n", a.line(name, textRoom), a.line(remark, labelRoom))
		} else if name.String() != "" {
			a.out.printf("\n\\topic{%s}\n", a.line(name, textRoom))
		}
		for _, block := range section.Blocks {
			a.out.write("\n")
			a.block(block)
		}
	}
	a.out.write("\n\\end{document}\n")
}

func (a article) block(block document.Block) {
	switch block := block.(type) {
	case document.Paragraph:
		a.out.printf("%s\n", a.line(document.Line(block), textRoom))
	case document.Rows:
		a.rows(block)
	case document.Entry:
		a.out.printf("\\entry{%s}\n", a.line(words(block.Name), textRoom))
		a.rows(block.Rows)
	case document.Finding:
		verdict, place := escapeLaTeX(block.Verdict), escapeLaTeX(block.Place)
		a.out.printf("\\begin{finding}{%s}{%s} %s\n%s\\end{finding}\n",
			verdict, place, a.line(block.Statement, labelRoom), a.items(block.Rows, labelRoom))
	case document.Matrix:
		a.matrix(block)
	case document.Table:
		a.table(block)
	case document.Figure:
		a.out.printf("\\reportfigure{%s}{%s}\n", a.pictures[block.Name].file, a.line(block.Caption, labelRoom))
	}
}

func (a article) rows(rows document.Rows) {
	environment, room := "lines", float64(listRoom)
	if hasLabels(rows) {
		environment, room = "labelled", labelRoom
	}
	if items := a.items(rows, room); items != "" { // LaTeX refuses an empty list.
		a.out.printf("\\begin{%s}\n%s\\end{%[1]s}\n", environment, items)
	}
}

// items returns an \item for each line of the rows. The first line of a row bears its label.
func (a article) items(rows document.Rows, room float64) string {
	var items strings.Builder
	for _, row := range rows {
		label := ""
		if row.Label != "" {
			label = "[{" + a.line(words(row.Label), cellRoom) + "}]"
		}
		for _, line := range row.Lines {
			items.WriteString(`\item` + label + " " + a.line(line, room) + "\n")
			label = ""
		}
	}
	return items.String()
}

// matrix writes a grid where that fits, and elsewhere a list of entries, in two columns if they are many and short.
func (a article) matrix(m document.Matrix) {
	if grid := a.setter.Matrix(m); grid.Width() <= gridRoom && len(m.Names) <= typeset.MostColumns {
		a.out.printf("\\[ \\fit{$%s$} \\]\n", grid.TeX(typeset.LaTeX))
		return
	}
	entries := a.setter.Entries(m)
	list := "\\begin{lines}\n"
	for _, entry := range entries {
		list += `\item ` + formulaLaTeX(entry, listRoom) + "\n"
	}
	list += "\\end{lines}\n"
	const many = 8
	isLong := func(entry typeset.Box) bool { return entry.Width() > textRoom/2-columnGap }
	switch {
	case len(entries) >= many && !slices.ContainsFunc(entries, isLong):
		a.out.printf("\\begin{multicols}{2}\n%s\\end{multicols}\n", list)
	case len(entries) > 0:
		a.out.write(list)
	}
	a.out.printf("%s\n", a.line(otherEntries(m), textRoom))
}

// table writes a table that may run over several pages, with a few rows at least on its first and its last.
func (a article) table(t document.Table) {
	a.setter = a.setter.Flat()
	a.out.write(`\begin{longtable}[l]{`)
	for _, width := range a.columnWidths(t) {
		a.out.printf("L{%.1fem}", width)
	}
	a.out.write("}\n\\toprule\n")
	var headings []document.Line
	for _, heading := range t.Headings {
		headings = append(headings, document.Line{{Text: heading, Style: document.Quoted}})
	}
	a.tableRow(headings, false)
	a.out.write("\\midrule\\endhead\\bottomrule\\endfoot\n")
	const fewestRows = 3
	for i, cells := range t.Cells {
		written, left := i+1, len(t.Cells)-1-i
		a.tableRow(cells, left > 0 && min(written, left) < fewestRows)
	}
	a.out.write("\\end{longtable}\n")
}

// columnWidths gives each column the width that its cells need, within a limit, and the last one what is left.
func (a article) columnWidths(t document.Table) []float64 {
	const leastParts = 2.5 // A column before the last takes at most one such part of what is left.
	var widths []float64
	left := float64(textRoom)
	for j, heading := range t.Headings {
		width := headingLetterWidth * float64(len(heading))
		for _, cells := range t.Cells {
			width = max(width, a.width(cells[j]))
		}
		if j < len(t.Headings)-1 {
			width = min(width, cellRoom, left/leastParts)
		}
		width = min(width, left-columnGap)
		left -= width + columnGap
		widths = append(widths, width)
	}
	return widths
}

// tableRow writes a row, and may forbid the page to end after it.
func (a article) tableRow(cells []document.Line, keepWithNext bool) {
	var texts []string
	for _, cell := range cells {
		texts = append(texts, a.line(cell, cellFormulaRoom))
	}
	end := `\\`
	if keepWithNext {
		end = `\\*`
	}
	a.out.printf("%s %s\n", strings.Join(texts, " & "), end)
}

// width estimates that of a line in ems.
func (a article) width(line document.Line) float64 {
	width := 0.0
	for _, run := range a.setter.Line(line) {
		width += letterWidth * float64(len(run.Text))
		if run.Math != nil {
			width += run.Math.Width()
		}
	}
	return width
}

func (a article) line(line document.Line, room float64) string {
	var b strings.Builder
	for _, run := range a.setter.Line(line) {
		switch {
		case run.Math != nil:
			b.WriteString(formulaLaTeX(*run.Math, room))
		case run.Code:
			b.WriteString(`\texttt{` + escapeLaTeX(run.Text) + "}")
		default:
			b.WriteString(escapeLaTeX(run.Text))
		}
	}
	return b.String()
}

// formulaLaTeX writes a formula in the line. TeX breaks it after operators by itself, and elsewhere only at a \brk.
func formulaLaTeX(b typeset.Box, room float64) string {
	if b.Width() <= room {
		return "$" + b.TeX(typeset.LaTeX) + "$"
	}
	var pieces []string
	for _, piece := range b.Pieces(room) {
		pieces = append(pieces, piece.TeX(typeset.LaTeX))
	}
	return "$" + strings.Join(pieces, "\\brk\n  ") + "$"
}
