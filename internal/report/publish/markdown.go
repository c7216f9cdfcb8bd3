package publish

import (
	"strings"
	"unicode"

	"epic/internal/report/document"
	"epic/internal/report/typeset"
)

// gitHubRoom is the room for a formula in ems. GitHub never breaks one.
const gitHubRoom = 36

// A markdown is a report in GitHub's Markdown. Formulas stand in $`…`$, where Markdown's own rules cannot reach them.
type markdown struct{ *report }

func (m *markdown) write() {
	m.printf("# %s\n", escapeMarkdown(m.title))
	for _, section := range m.sections {
		if section.Heading.String() != "" {
			m.printf("\n## %s\n", m.line(section.Heading))
		}
		for _, block := range section.Blocks {
			m.WriteByte('\n')
			m.block(block)
		}
	}
}

func (m *markdown) block(block document.Block) {
	switch block := block.(type) {
	case document.Paragraph:
		m.printf("%s\n", m.line(document.Line(block)))
	case document.Rows:
		m.rows(block)
	case document.Entry:
		m.printf("### %s\n\n", m.line(words(block.Name)))
		m.rows(block.Rows)
	case document.Finding:
		m.printf("**%s** (%s): %s\n", escapeMarkdown(block.Verdict), escapeMarkdown(block.Place), m.line(block.Statement))
		m.rows(block.Rows)
	case document.Matrix:
		m.matrix(block)
	case document.Table:
		m.table(block)
	case document.Figure:
		drawn := m.pictures[block.Name]
		m.printf("![%s](%s)\n\n**Figure %d.** %s\n", escapeMarkdown(block.Caption.String()), drawn.file, drawn.number, m.line(block.Caption))
	}
}

func (m *markdown) rows(rows document.Rows) {
	for _, row := range rows {
		prefix := "- "
		if row.Label != "" {
			if prefix = "- " + m.line(words(row.Label)) + ": "; len(row.Lines) > 1 {
				m.printf("%s\n", strings.TrimSpace(prefix))
				prefix = "  - "
			}
		}
		for _, line := range row.Lines {
			m.printf("%s%s\n", prefix, m.line(line))
		}
	}
}

func (m *markdown) matrix(matrix document.Matrix) {
	if grid := m.Matrix(matrix); grid.Width() <= pageRoom {
		m.printf("```math\n%s\n```\n", grid.TeX(typeset.MathJax))
		return
	}
	for _, entry := range m.Entries(matrix) {
		m.printf("- %s\n", formulaMarkdown(entry))
	}
	if others := otherEntries(matrix); others != nil {
		m.printf("\n%s\n", m.line(others))
	}
}

func (m *markdown) table(t document.Table) {
	defer m.flatten()()
	for _, heading := range t.Headings {
		m.printf("| %s ", escapeMarkdown(heading))
	}
	m.printf("|\n%s|\n", strings.Repeat("| --- ", len(t.Headings)))
	for _, cells := range t.Cells {
		for _, cell := range cells {
			m.printf("| %s ", m.line(cell))
		}
		m.WriteString("|\n")
	}
}

func (m *markdown) line(line document.Line) string {
	var b strings.Builder
	for _, run := range m.Line(line) {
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
	if digits != "" && (marker == "." || marker == ")") || digits == "" && rest != "" && strings.ContainsRune("-+=", rune(rest[0])) {
		return digits + `\` + rest
	}
	return line
}

func formulaMarkdown(b typeset.Box) string {
	if b.Width() <= gitHubRoom {
		return "$`" + b.TeX(typeset.MathJax) + "`$"
	}
	var formulas []string
	var text string
	width := 0.0
	for _, piece := range b.Pieces(gitHubRoom) {
		if width += piece.Width(); width > gitHubRoom && text != "" {
			formulas, text, width = append(formulas, text), "", piece.Width()
		}
		text += " " + piece.TeX(typeset.MathJax)
	}
	for i, formula := range append(formulas, text) {
		formulas = append(formulas[:i], "$`"+strings.TrimSpace(formula)+"`$")
	}
	return strings.Join(formulas, " ")
}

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
		switch {
		case r == typeset.Quad: // GitHub starts a formula only after a plain space
			b.WriteString("&ensp; ")
		case r == '$' || r == '@':
			b.WriteString("<span>" + string(r) + "</span>")
		case strings.ContainsRune("\\`*_[]<>#|~&", r),
			r == ':' && i+1 < len(characters) && !unicode.IsSpace(characters[i+1]),
			r == '.' && i >= 3 && strings.EqualFold(string(characters[i-3:i]), "www"):
			b.WriteString(`\` + string(r))
		default:
			b.WriteRune(r)
		}
	}
	return b.String()
}
