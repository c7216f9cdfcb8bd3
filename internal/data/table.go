package data

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// A Table is a header and the rows below it. Cells are judged only when their
// column is asked for, so columns of no interest may hold anything.
type Table struct {
	File  string
	Sheet string   // "" for a text file
	Names []string // of the columns

	header          int // its line
	rows            []row
	options         Options
	separator       rune // 0 for a workbook
	assumedCodePage bool
}

// Line returns the line of the file, or the row of the sheet, on which row i stands.
func (t *Table) Line(i int) int { return t.rows[i].line }

// Errorf returns an error about a cell.
func (t *Table) Errorf(row, column int, format string, args ...any) error {
	problem := fmt.Sprintf("column %s: %s", cell{text: t.Names[column]}.quoted(), fmt.Sprintf(format, args...))
	return &Error{File: t.File, Line: t.Line(row), Column: column + 1, Problem: problem}
}

// arrange finds the header among the rows, and keeps the rows of data below it.
func (t *Table) arrange(rows []row) error {
	rows = slices.DeleteFunc(rows, row.blank)
	for _, r := range rows {
		if len(r.cells) > maxColumns && !(row{cells: r.cells[maxColumns:]}).blank() {
			return &Error{File: t.File, Line: r.line, Problem: fmt.Sprintf("more than the limit of %d columns; each time must have a row of its own", maxColumns)}
		}
	}
	at := findHeader(rows, t.options.Wanted)
	if at < 0 {
		return fileError(t.File, "no header found: a row with the names of two or more columns, such as day,cases, must stand above the data")
	}
	header := rows[at]
	t.header = header.line
	for _, c := range header.cells {
		t.Names = append(t.Names, strings.Join(strings.Fields(norm.NFC.String(c.text)), " "))
	}
	// Rows without a value are units above the data, or notes below it.
	body := slices.DeleteFunc(rows[at+1:], row.comment)
	first := slices.IndexFunc(body, row.hasValue)
	if first < 0 {
		return &Error{File: t.File, Line: header.line, Problem: "no rows of data stand below this header"}
	}
	body = body[first:]
	for !body[len(body)-1].hasValue() {
		body = body[:len(body)-1]
	}
	for _, r := range body {
		if t.separator != 0 && len(r.cells) > len(t.Names) && !(row{cells: r.cells[len(t.Names):]}).blank() {
			return &Error{File: t.File, Line: r.line, Problem: fmt.Sprintf(
				"%d cells, but the header on line %d names %d; put quotes around a cell that holds the separator %q",
				len(r.cells), header.line, len(t.Names), t.separator)}
		}
		if t.separator == ' ' && len(r.cells) < len(t.Names) {
			return &Error{File: t.File, Line: r.line, Problem: fmt.Sprintf(
				"%d cells, but the header on line %d names %d; where blanks separate the cells, write NA for a missing one",
				len(r.cells), header.line, len(t.Names))}
		}
	}
	t.rows = body
	return nil
}

// findHeader returns the row that names the most wanted columns and times, or
// failing that has the most text. It returns -1 if the table starts without one.
func findHeader(rows []row, wanted []string) int {
	known := map[string]bool{}
	for _, name := range wanted {
		known[fold(name)] = true
	}
	isKnown := func(c cell) bool { return c.text != "" && (known[fold(c.text)] || timeRank(c.text) != notTime) }
	best, bestScore := -1, []int{0, 0}
	for i, r := range rows[:min(len(rows), sampleRows)] {
		names := r.count(isKnown)
		if r.count(func(c cell) bool { return c.text != "" }) < 2 || r.comment() && names < 2 {
			continue
		}
		if score := []int{names, r.count(cell.isText) - r.values()}; slices.Compare(score, bestScore) > 0 {
			best, bestScore = i, score
		}
		if best >= 0 && bestScore[0] >= 2 && r.hasValue() && i > best {
			break // a later header would belong to a second table
		}
	}
	return best
}

// words returns the runs of letters and digits of a name, in lower case.
func words(name string) []string {
	return strings.FieldsFunc(strings.ToLower(norm.NFKC.String(name)), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !unicode.IsMark(r) && !strings.ContainsRune("%<>+", r)
	})
}

// fold drops what people vary in a name: in_bed, In Bed and IN-BED are one.
func fold(name string) string { return strings.Join(words(name), "") }

// Matches returns the columns that have a name: those spelled exactly so, or
// else those that differ only in letter case, blanks and punctuation.
func (t *Table) Matches(name string) []int {
	name = norm.NFC.String(strings.TrimSpace(name))
	folded := fold(name)
	var exact, loose []int
	for i, have := range t.Names {
		switch {
		case have == name && name != "":
			exact = append(exact, i)
		case folded != "" && fold(have) == folded:
			loose = append(loose, i)
		}
	}
	if exact != nil {
		return exact
	}
	return loose
}

// Column returns the one column that has a name.
func (t *Table) Column(name string) (int, error) {
	found := t.Matches(name)
	if len(found) == 1 {
		return found[0], nil
	}
	problem := fmt.Sprintf("no column is named %q; %s", name, t.Contents())
	if len(found) > 1 {
		problem = fmt.Sprintf("columns %d and %d are both named %q; rename one", found[0]+1, found[1]+1, name)
	}
	return 0, &Error{File: t.File, Line: t.header, Problem: problem}
}

// Contents lists the columns, for a message about one that was not found.
func (t *Table) Contents() string {
	const most = 20
	var names []string
	for _, name := range t.Names {
		if name != "" && len(names) <= most {
			names = append(names, cell{text: name}.quoted())
		}
	}
	if len(names) > most {
		names[most] = "…"
	}
	text := "the columns are " + strings.Join(names, ", ")
	if t.assumedCodePage {
		text += " (the file is not UTF-8 and was read as cp1252; name another code page with --encoding)"
	}
	return text
}
