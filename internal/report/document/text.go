package document

// This file lays out a document for a terminal: blocks are indented under their heading, labels stand in a column,
// and figures are left out.

import (
	"fmt"
	"io"
	"strings"
)

// Widths in columns.
const (
	// The names of entries and their labels have a least width, so that those of several entries line up.
	entryNameWidth, entryLabelWidth = 3, 13
	labelGap                        = 2 // after a label, and between the columns of a table
	matrixGap                       = 3 // between the columns of a matrix
)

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
		name := indent + pad(block.Name, entryNameWidth) + " "
		writeRows(b, name, pad("", width(name)), block.Rows, entryLabelWidth)
	case Matrix:
		writeMatrix(b, indent, block)
	case Finding:
		wrap(b, indent+block.Place+"  "+block.Verdict+"  ", block.Statement.String())
		writeRows(b, indent+"    ", indent+"    ", block.Rows, 0)
	case Table:
		writeTable(b, indent, block)
	}
}

// writeRows writes the very first line after one prefix and all others after indent. The column of labels is at least
// labelWidth wide.
func writeRows(b *strings.Builder, first, indent string, rows Rows, labelWidth int) {
	for _, row := range rows {
		labelWidth = max(labelWidth, width(row.Label))
	}
	if labelWidth > 0 {
		labelWidth += labelGap
	}
	prefix := first
	for _, row := range rows {
		label := row.Label
		for _, line := range row.Lines {
			wrap(b, prefix+pad(label, labelWidth), line.String())
			prefix, label = indent, ""
		}
	}
}

// columnWidths returns the width of the widest cell in each column.
func columnWidths(cells [][]string, columns int) []int {
	widths := make([]int, columns)
	for _, row := range cells {
		for j, cell := range row {
			widths[j] = max(widths[j], width(cell))
		}
	}
	return widths
}

// writeMatrix writes a grid if that fits, and else the entries that are not zero, one to a line.
func writeMatrix(b *strings.Builder, indent string, m Matrix) {
	lead := indent
	if m.Name != "J" { // The Jacobian has a section of its own, whose heading names it.
		lead += m.Name + " = "
	}
	cells := make([][]string, len(m.Entries))
	for i, row := range m.Entries {
		for _, e := range row {
			cells[i] = append(cells[i], e.String())
		}
	}
	columns := columnWidths(cells, len(cells))
	total := width(lead+"[  ]") - matrixGap
	for _, columnWidth := range columns {
		total += columnWidth + matrixGap
	}
	for i, row := range cells {
		if total > Width {
			writeSparseRow(b, indent, m, i)
			continue
		}
		for j := range row {
			row[j] = pad(row[j], columns[j])
		}
		fmt.Fprintf(b, "%s[ %s ]\n", lead, strings.Join(row, pad("", matrixGap)))
		lead = pad("", width(lead))
	}
}

// writeSparseRow writes the entries of row i that are not zero, with equal ones in one equation.
func writeSparseRow(b *strings.Builder, indent string, m Matrix, i int) {
	for _, columns := range m.EqualEntries(i) {
		var places []string
		for _, j := range columns {
			places = append(places, fmt.Sprintf("%s[%s, %s]", m.Name, m.Names[i], m.Names[j]))
		}
		wrap(b, indent, strings.Join(places, " = ")+" = "+m.Entries[i][columns[0]].String())
	}
}

// writeTable lines up the columns, and wraps the last.
func writeTable(b *strings.Builder, indent string, t Table) {
	rows := [][]string{t.Headings}
	for _, cells := range t.Cells {
		var row []string
		for _, cell := range cells {
			row = append(row, cell.String())
		}
		rows = append(rows, row)
	}
	columns := columnWidths(rows, len(t.Headings))
	for _, row := range rows {
		prefix, last := indent, len(row)-1
		for j, cell := range row[:last] {
			prefix += pad(cell, columns[j]+labelGap)
		}
		wrap(b, prefix, row[last])
	}
}

// Text returns the rows for a terminal, with a column of labels that is at least so wide.
func (rows Rows) Text(indent string, labels int) string {
	var b strings.Builder
	writeRows(&b, indent, indent, rows, labels)
	return b.String()
}
