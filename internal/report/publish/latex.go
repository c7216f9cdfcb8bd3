package publish

import (
	_ "embed"
	"slices"
	"strings"
	"unicode"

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
)

// An article is a report in LaTeX.
type article struct{ *report }

func (a *article) write() {
	a.printf("%s\n\\begin{document}\n{\\LARGE\\bfseries %s\\par}\n", preamble, escapeLaTeX(a.title))
	for _, section := range a.sections {
		if name, remark := splitHeading(section.Heading); remark != nil {
			a.printf("\n\\topic{%s \\remark{%s}}\n", a.line(name, textRoom), a.line(remark, labelRoom))
		} else if name.String() != "" {
			a.printf("\n\\topic{%s}\n", a.line(name, textRoom))
		}
		for _, block := range section.Blocks {
			a.WriteByte('\n')
			a.block(block)
		}
	}
	a.WriteString("\n\\end{document}\n")
}

func (a *article) block(block document.Block) {
	switch block := block.(type) {
	case document.Paragraph:
		a.printf("%s\n", a.line(document.Line(block), textRoom))
	case document.Rows:
		a.rows(block)
	case document.Entry:
		a.printf("\\entry{%s}\n", a.line(words(block.Name), textRoom))
		a.rows(block.Rows)
	case document.Finding:
		a.printf("\\begin{finding}{%s}{%s} %s\n%s\\end{finding}\n",
			escapeLaTeX(block.Verdict), escapeLaTeX(block.Place), a.line(block.Statement, labelRoom), a.items(block.Rows, labelRoom))
	case document.Matrix:
		a.matrix(block)
	case document.Table:
		a.table(block)
	case document.Figure:
		a.printf("\\reportfigure{%s}{%s}\n", a.pictures[block.Name].file, a.line(block.Caption, labelRoom))
	}
}

func (a *article) rows(rows document.Rows) {
	environment, room := "lines", float64(textRoom-4)
	if hasLabels(rows) {
		environment, room = "labelled", labelRoom
	}
	if items := a.items(rows, room); items != "" { // LaTeX refuses an empty list
		a.printf("\\begin{%s}\n%s\\end{%[1]s}\n", environment, items)
	}
}

func (a *article) items(rows document.Rows, room float64) string {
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

func (a *article) matrix(m document.Matrix) {
	if grid := a.Matrix(m); grid.Width() <= textRoom+5 && len(m.Names) <= typeset.MostColumns {
		a.printf("\\[ \\fit{$%s$} \\]\n", grid.TeX(typeset.LaTeX))
		return
	}
	entries, list := a.Entries(m), ""
	for _, entry := range entries {
		list += `\item ` + formulaLaTeX(entry, textRoom-4) + "\n"
	}
	const fewest = 8 // that are worth two columns
	switch list = "\\begin{lines}\n" + list + "\\end{lines}\n"; {
	case len(entries) >= fewest && !slices.ContainsFunc(entries, func(b typeset.Box) bool { return b.Width() > textRoom/2-1 }):
		a.printf("\\begin{multicols}{2}\n%s\\end{multicols}\n", list)
	case len(entries) > 0:
		a.WriteString(list)
	}
	a.printf("%s\n", a.line(otherEntries(m), textRoom))
}

// table gives each column the width that its cells need, within a limit, and the last one what is left.
func (a *article) table(t document.Table) {
	defer a.flatten()()
	a.WriteString(`\begin{longtable}[l]{`)
	left := float64(textRoom)
	for j, heading := range t.Headings {
		width := 0.6 * float64(len(heading))
		for _, cells := range t.Cells {
			width = max(width, a.width(cells[j]))
		}
		if j < len(t.Headings)-1 {
			width = min(width, cellRoom, left/2.5)
		}
		width = min(width, left-1)
		left -= width + 1
		a.printf("L{%.1fem}", width)
	}
	a.WriteString("}\n\\toprule\n")
	var headings []document.Line
	for _, heading := range t.Headings {
		headings = append(headings, document.Line{{Text: heading, Style: document.Quoted}})
	}
	a.tableRow(headings, "")
	a.WriteString("\\midrule\\endhead\\bottomrule\\endfoot\n")
	const fewest = 3 // rows that a page holds of a table
	for i, cells := range t.Cells {
		if after := len(t.Cells) - 1 - i; after > 0 && (i+1 < fewest || after < fewest) {
			a.tableRow(cells, "*")
		} else {
			a.tableRow(cells, "")
		}
	}
	a.WriteString("\\end{longtable}\n")
}

// tableRow ends with a star if the page must not end there.
func (a *article) tableRow(cells []document.Line, star string) {
	var texts []string
	for _, cell := range cells {
		texts = append(texts, a.line(cell, cellRoom*0.7))
	}
	a.printf("%s \\\\%s\n", strings.Join(texts, " & "), star)
}

// width estimates that of a line in ems.
func (a *article) width(line document.Line) float64 {
	width := 0.0
	for _, run := range a.Line(line) {
		if width += 0.55 * float64(len(run.Text)); run.Math != nil {
			width += run.Math.Width()
		}
	}
	return width
}

func (a *article) line(line document.Line, room float64) string {
	var b strings.Builder
	for _, run := range a.Line(line) {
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

// formulaLaTeX writes a formula in the line. TeX breaks it after operators by itself, and needs leave elsewhere.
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

// escapeLaTeX makes text safe, keeps its characters from forming ligatures such as -- and <<, and
// lets a line end within a very long word.
func escapeLaTeX(text string) string {
	const longestWord = 24
	var b strings.Builder
	length := 0
	characters := []rune(printable(text))
	for i, r := range characters {
		if length++; unicode.IsSpace(r) {
			length = 0
		} else if length > longestWord || r > unicode.MaxLatin1 && length > longestWord/4 && !unicode.In(r, unicode.Latin, unicode.Greek, unicode.Cyrillic) {
			b.WriteString(`\allowbreak{}`)
		}
		switch name := textCommand(r); {
		case name != "":
			b.WriteString(`\` + name + "{}")
		case strings.ContainsRune("#$%&_{}", r):
			b.WriteString(`\` + string(r))
		case r == '[' || r == ']' || r == '*' && i == 0, // or \item and \\ would take them
			strings.ContainsRune("-,'", r) && i+1 < len(characters) && characters[i+1] == r:
			b.WriteString("{" + string(r) + "}")
			if r != '[' && r != ']' {
				b.WriteString(`\kern0pt{}`)
			}
		case r <= unicode.MaxASCII:
			b.WriteRune(r)
		case r == typeset.Quad:
			b.WriteString(`\quad `)
		case r == '−':
			b.WriteString("$-$")
		case '₀' <= r && r <= '₉':
			b.WriteString(`\textsubscript{` + string(r-'₀'+'0') + "}")
		case typeset.Command(r) != "":
			b.WriteString(`$\` + typeset.Command(r) + "$")
		default:
			b.WriteString(typeset.Letter(r))
		}
	}
	return b.String()
}

func textCommand(r rune) string {
	if i := strings.IndexRune("\\^~<>|\"`", r); i >= 0 {
		return "text" + [...]string{"backslash", "asciicircum", "asciitilde", "less", "greater", "bar", "quotedbl", "asciigrave"}[i]
	}
	if r == '…' {
		return "dots"
	}
	return ""
}

// Lacking returns the characters of d's names that the format can only show by their numbers.
func Lacking(d document.Document, format Format) string {
	if format != LaTeX {
		return ""
	}
	lacking := slices.DeleteFunc([]rune(strings.Join(d.Names, "")), func(r rune) bool {
		return r <= unicode.MaxLatin1 || unicode.In(r, unicode.Latin, unicode.Greek, unicode.Cyrillic, unicode.No) || typeset.Command(r) != ""
	})
	slices.Sort(lacking)
	return string(slices.Compact(lacking))
}
