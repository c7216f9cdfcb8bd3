package publish

import (
	"strings"
	"unicode"

	"epic/internal/report/document"
	"epic/internal/report/typeset"
)

// gitHubRoom is the room for a formula in ems. GitHub never breaks one.
const gitHubRoom = 36

// A markdown writes a report in GitHub's Markdown. Formulas stand in $`…`$, where Markdown's own rules cannot reach.
type markdown writer

func (m markdown) write(title string, sections []document.Section) {
	m.out.printf("# %s\n", escapeMarkdown(title))
	for _, section := range sections {
		if section.Heading.String() != "" {
			m.out.printf("\n## %s\n", m.line(section.Heading))
		}
		for _, block := range section.Blocks {
			m.out.write("\n")
			m.block(block)
		}
	}
}

func (m markdown) block(block document.Block) {
	switch block := block.(type) {
	case document.Paragraph:
		m.out.printf("%s\n", m.line(document.Line(block)))
	case document.Rows:
		m.rows(block)
	case document.Entry:
		m.out.printf("### %s\n\n", m.line(words(block.Name)))
		m.rows(block.Rows)
	case document.Finding:
		verdict, place := escapeMarkdown(block.Verdict), escapeMarkdown(block.Place)
		m.out.printf("**%s** (%s): %s\n", verdict, place, m.line(block.Statement))
		m.rows(block.Rows)
	case document.Matrix:
		m.matrix(block)
	case document.Table:
		m.table(block)
	case document.Figure:
		drawn := m.pictures[block.Name]
		m.out.printf("![%s](%s)\n\n", escapeMarkdown(block.Caption.String()), drawn.file)
		m.out.printf("**Figure %d.** %s\n", drawn.number, m.line(block.Caption))
	}
}

// rows writes a list. A label with several lines gets a list of its own.
func (m markdown) rows(rows document.Rows) {
	for _, row := range rows {
		prefix := "- "
		if row.Label != "" {
			prefix += m.line(words(row.Label)) + ": "
			if len(row.Lines) > 1 {
				m.out.printf("%s\n", strings.TrimSpace(prefix))
				prefix = "  - "
			}
		}
		for _, line := range row.Lines {
			m.out.printf("%s%s\n", prefix, m.line(line))
		}
	}
}

func (m markdown) matrix(matrix document.Matrix) {
	if grid := m.setter.Matrix(matrix); grid.Width() <= pageRoom {
		m.out.printf("```math\n%s\n```\n", grid.TeX(typeset.MathJax))
		return
	}
	for _, entry := range m.setter.Entries(matrix) {
		m.out.printf("- %s\n", formulaMarkdown(entry))
	}
	if others := otherEntries(matrix); others != nil {
		m.out.printf("\n%s\n", m.line(others))
	}
}

func (m markdown) table(t document.Table) {
	m.setter = m.setter.Flat()
	for _, heading := range t.Headings {
		m.out.printf("| %s ", escapeMarkdown(heading))
	}
	m.out.printf("|\n%s|\n", strings.Repeat("| --- ", len(t.Headings)))
	for _, cells := range t.Cells {
		for _, cell := range cells {
			m.out.printf("| %s ", m.line(cell))
		}
		m.out.write("|\n")
	}
}

func (m markdown) line(line document.Line) string {
	var b strings.Builder
	for _, run := range m.setter.Line(line) {
		switch {
		case run.Math != nil && run.Math.Numeral() != "":
			b.WriteString(escapeMarkdown(run.Math.Numeral()))
		case run.Math != nil:
			b.WriteString(formulaMarkdown(*run.Math))
		case run.Code:
			b.WriteString(codeSpan(printable(run.Text)))
		default:
			b.WriteString(escapeMarkdown(run.Text))
		}
	}
	return unlisted(strings.TrimSpace(b.String()))
}

// unlisted keeps a line from being taken for an item of a list, or for a rule.
func unlisted(line string) string {
	rest := strings.TrimLeft(line, "0123456789")
	digits := strings.TrimSuffix(line, rest)
	marker, _, _ := strings.Cut(rest, " ")
	isNumbered := digits != "" && (marker == "." || marker == ")")
	isBulletOrRule := strings.IndexAny(line, "-+=") == 0
	if isNumbered || isBulletOrRule {
		return digits + `\` + rest
	}
	return line
}

// formulaMarkdown writes a wide formula as several, each with as many pieces as fit, so that a line may end between.
func formulaMarkdown(b typeset.Box) string {
	formula := func(tex string) string { return "$`" + strings.TrimSpace(tex) + "`$" }
	if b.Width() <= gitHubRoom {
		return formula(b.TeX(typeset.MathJax))
	}
	var formulas []string
	tex, width := "", 0.0
	for _, piece := range b.Pieces(gitHubRoom) {
		if tex != "" && width+piece.Width() > gitHubRoom {
			formulas = append(formulas, formula(tex))
			tex, width = "", 0
		}
		tex += " " + piece.TeX(typeset.MathJax)
		width += piece.Width()
	}
	return strings.Join(append(formulas, formula(tex)), " ")
}

// codeSpan puts text between more backticks than it has in a row.
func codeSpan(text string) string {
	if !strings.Contains(text, "`") {
		return "`" + text + "`"
	}
	ticks := "``"
	for strings.Contains(text, ticks) {
		ticks += "`"
	}
	return ticks + " " + text + " " + ticks
}

// escapeMarkdown makes text safe. GitHub looks for formulas, mentions and addresses after it has
// resolved escapes, so only a span of their own keeps $ and @ out of its sight.
func escapeMarkdown(text string) string {
	var b strings.Builder
	characters := []rune(printable(text))
	for i, r := range characters {
		// GitHub makes links of http://… and www.…, and pictures of :name:.
		startsLink := r == ':' && i+1 < len(characters) && !unicode.IsSpace(characters[i+1])
		followsWWW := r == '.' && i >= len("www") && strings.EqualFold(string(characters[i-len("www"):i]), "www")
		switch {
		case r == typeset.Quad: // GitHub starts a formula only after a plain space.
			b.WriteString("&ensp; ")
		case r == '$' || r == '@':
			b.WriteString("<span>" + string(r) + "</span>")
		case strings.ContainsRune("\\`*_[]<>#|~&", r) || startsLink || followsWWW:
			b.WriteString(`\` + string(r))
		default:
			b.WriteRune(r)
		}
	}
	return b.String()
}
