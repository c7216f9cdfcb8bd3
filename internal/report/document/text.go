package document

import (
	"fmt"
	"io"
	"strings"
	"unicode/utf8"
)

// Width is the number of columns that text is wrapped to.
const Width = 100

// WriteText writes d for a terminal.
func (d Document) WriteText(w io.Writer) error {
	var b strings.Builder
	b.WriteString(d.Title + "\n")
	for _, section := range d.Sections {
		b.WriteString("\n")
		indent := ""
		if len(section.Heading) > 0 {
			wrap(&b, "", section.Heading.String())
			indent = "  "
		}
		for i, block := range section.Blocks {
			if i > 0 && (isEntry(block) || isEntry(section.Blocks[i-1])) {
				b.WriteString("\n")
			}
			writeBlock(&b, indent, block)
		}
	}
	_, err := io.WriteString(w, b.String())
	return err
}

func isEntry(block Block) bool {
	_, ok := block.(Entry)
	return ok
}

func writeBlock(b *strings.Builder, indent string, block Block) {
	switch block := block.(type) {
	case Paragraph:
		wrapAt(b, indent, indent, Line(block).String())
	case Rows:
		writeRows(b, indent, indent, block, 0)
	case Entry:
		name := indent + pad(block.Name, 3) + " "
		writeRows(b, name, pad("", width(name)), block.Rows, 13)
	case Matrix:
		writeMatrix(b, indent, block)
	case Finding:
		wrap(b, indent+block.Place+"  "+block.Verdict+"  ", block.Statement.String())
		writeRows(b, indent+"    ", indent+"    ", block.Rows, 0)
	case Table:
		writeTable(b, indent, block)
	}
}

func width(s string) int { return utf8.RuneCountInString(s) }

func pad(s string, columns int) string { return s + strings.Repeat(" ", max(0, columns-width(s))) }

func writeRows(b *strings.Builder, first, indent string, rows Rows, labels int) {
	for _, row := range rows {
		labels = max(labels, width(row.Label))
	}
	if labels > 0 {
		labels += 2
	}
	for _, row := range rows {
		label := row.Label
		for _, line := range row.Lines {
			wrap(b, first+pad(label, labels), line.String())
			first, label = indent, ""
		}
	}
}

// writeMatrix writes a grid if that fits, and else the entries that are not zero, one to a line.
func writeMatrix(b *strings.Builder, indent string, m Matrix) {
	lead := indent
	if m.Name != "J" {
		lead += m.Name + " = "
	}
	cells, columns, total := make([][]string, len(m.Entries)), make([]int, len(m.Entries)), width(lead)+1
	for i, row := range m.Entries {
		for j, e := range row {
			cells[i] = append(cells[i], e.String())
			columns[j] = max(columns[j], width(cells[i][j]))
		}
	}
	for _, columnWidth := range columns {
		total += columnWidth + 3
	}
	for i, row := range cells {
		if total > Width {
			writeSparseRow(b, indent, m, i)
			continue
		}
		for j := range row {
			row[j] = pad(row[j], columns[j])
		}
		fmt.Fprintf(b, "%s[ %s ]\n", lead, strings.Join(row, "   "))
		lead = pad("", width(lead))
	}
}

func writeSparseRow(b *strings.Builder, indent string, m Matrix, i int) {
	for _, columns := range m.EqualEntries(i) {
		var places []string
		for _, j := range columns {
			places = append(places, fmt.Sprintf("%s[%s, %s]", m.Name, m.Names[i], m.Names[j]))
		}
		wrap(b, indent, strings.Join(places, " = ")+" = "+m.Entries[i][columns[0]].String())
	}
}

func writeTable(b *strings.Builder, indent string, t Table) {
	rows, columns := [][]string{t.Headings}, make([]int, len(t.Headings))
	for _, cells := range t.Cells {
		var row []string
		for _, cell := range cells {
			row = append(row, cell.String())
		}
		rows = append(rows, row)
	}
	for _, row := range rows {
		for j, cell := range row {
			columns[j] = max(columns[j], width(cell))
		}
	}
	for _, row := range rows {
		prefix, last := indent, len(row)-1
		for j, cell := range row[:last] {
			prefix += pad(cell, columns[j]+2)
		}
		wrap(b, prefix, row[last])
	}
}

// wrap writes text after a prefix, with its later lines indented a little further.
func wrap(b *strings.Builder, prefix, text string) {
	wrapAt(b, prefix, pad("", width(prefix)+4), text)
}

func wrapAt(b *strings.Builder, prefix, hanging, text string) {
	for rest := []rune(text); ; prefix = hanging {
		cut := breakPoint(rest, max(Width-width(prefix), 30))
		b.WriteString(strings.TrimRight(prefix+string(rest[:cut]), " ") + "\n")
		if rest = rest[cut:]; len(rest) == 0 {
			return
		}
		if rest[0] == ' ' {
			rest = rest[1:]
		}
	}
}

// breakPoint returns where the first line of text ends: as late as it can, but rather outside
// brackets, after a comma or before an operator.
func breakPoint(text []rune, room int) int {
	if len(text) <= room {
		return len(text)
	}
	best, lowest, depth := 0, 0, 0
	for i, r := range text[:room+1] {
		cost := room - i + 12*depth
		switch {
		case r == '(' || r == '[':
			depth++
			continue
		case r == ')' || r == ']':
			depth--
			continue
		case i > 0 && (r == '*' || r == '/'):
			cost += 30
		case r != ' ' || i == 0:
			continue
		case strings.ContainsRune("+-=<>≈±", text[i-1]):
			cost += 40
		case i+1 < len(text) && strings.ContainsRune("=≈", text[i+1]):
			cost += 20
		}
		if best == 0 || cost <= lowest {
			best, lowest = i, cost
		}
	}
	if best == 0 {
		return room
	}
	return best
}

// Wrap returns text after a prefix, in lines of at most Width columns.
func Wrap(prefix, text string) string {
	var b strings.Builder
	wrap(&b, prefix, text)
	return b.String()
}

// Text returns the rows for a terminal, with a column of labels that is at least so wide.
func (rows Rows) Text(indent string, labels int) string {
	var b strings.Builder
	writeRows(&b, indent, indent, rows, labels)
	return b.String()
}
